//! Decoding through ffmpeg, which writes 32-bit float WAV to a pipe.

use std::ops::Range;
use std::path::{Path, PathBuf};

use progress::Progress;

use super::Stream;
use super::container::Container;
use crate::ffmpeg::{Call, Ending, Log, Process};
use crate::wav::Header;
use crate::{Damage, Error, Result, Speakers};

const LONGEST_HEADER: usize = 4096;

/// ffmpeg's own Opus decoder differs audibly from the reference decoder at low bitrates.
const LIBOPUS: &str = "-codec:a libopus -request_sample_fmt flt";
/// Otherwise a FLAC frame with a wrong checksum is decoded to noise.
const DROP_BAD_FRAMES: &str = "-err_detect crccheck+explode";

/// A filter that fills each jump in the timestamps with silence, and prints where that starts and
/// ends. ffmpeg would close the gap that a lost packet leaves.
///
/// Timestamps also waver, by up to most of a packet in Vorbis, so a jump counts only if it is about
/// as long as the longest packet and leaves the timestamps ahead. One of minutes is no lost packet.
/// Variables: 0 the frames filled in, 1 and 3 how far ahead the last and this timestamp are, 2 the
/// longest packet, and 4 the jump, which is made whole packets where timestamps are coarse.
const KEEP_TIMELINE: &str = "-filter:a asetpts='\
    st(2,max(ld(2),S));\
    st(3,(T-STARTT)*SR-N-ld(0));\
    st(4,ld(3)-ld(1));\
    if(between(ld(4),max(0.9*ld(2),SR/200),120*SR)*gt(ld(3),ld(4)/2),\
        if(lt(abs(ld(4)-S*round(ld(4)/S)),SR/900),st(4,S*round(ld(4)/S)),st(4,round(ld(4))));\
        print(N+ld(0),16);\
        print(N+st(0,ld(0)+ld(4)),16);\
        st(3,ld(3)-ld(4)));\
    st(1,ld(3));\
    round((N+ld(0))/SR/TB)',aresample=async=1:min_hard_comp=0.001";

pub(super) struct Decoding {
    file: PathBuf,
    process: Process,
    header: Header,
    /// Received and not yet converted.
    bytes: Vec<u8>,
    frames: usize,
    /// Known at the end.
    log: Option<Log>,
}

impl Decoding {
    /// Reads `input`, and calls it `file`.
    pub fn start(
        file: &Path,
        input: &Path,
        container: Container,
        progress: &Progress,
    ) -> Result<Self> {
        let mut facts = String::new();
        if matches!(container, Container::Mp4 | Container::Ogg | Container::Other) {
            let call = Call::reading("", input).options("-codec:a copy -frames:a 0 -f framecrc -");
            (facts, _) = call.start(task(file), progress)?.run_to_end()?;
        }
        let codec = facts.lines().find_map(|line| line.strip_prefix("#codec_id 0: "));
        Self::start_as(file, input, container, codec, progress)
    }

    /// `codec` is ffmpeg's name for it, where the container does not tell.
    pub fn start_as(
        file: &Path,
        input: &Path,
        container: Container,
        codec: Option<&str>,
        progress: &Progress,
    ) -> Result<Self> {
        let options = match (container, codec) {
            (Container::OggOpus, _) | (_, Some("opus")) => LIBOPUS,
            (Container::Flac, _) | (_, Some("flac" | "wavpack" | "tta")) => DROP_BAD_FRAMES,
            _ => "",
        };
        // WMA's packets hold varying numbers of frames, and their timestamps are only a guide.
        let filter = if container == Container::Asf { "" } else { KEEP_TIMELINE };
        let run = |options| {
            let call = Call::reading(options, input).options(filter);
            Self::run(
                file,
                call.options("-codec:a pcm_f32le -f wav pipe:1").start(task(file), progress)?,
            )
        };
        match run(options)? {
            Err(reason) if reason.contains("Unknown decoder") => run("")?,
            started => started,
        }
        .map_err(|reason| refusal(file, &reason))
    }

    /// The inner error is ffmpeg's reason for refusing.
    fn run(file: &Path, mut process: Process) -> Result<Result<Self, String>> {
        let mut bytes = Vec::new();
        while bytes.len() < LONGEST_HEADER {
            let Some(block) = process.next_block()? else {
                if let Ending::Refused { reason } = process.finish()? {
                    return Ok(Err(reason));
                }
                break;
            };
            bytes.extend(block);
            if let Ok(Some(header)) = Header::read(&mut &*bytes) {
                bytes.drain(..header.start as usize);
                let file = file.into();
                return Ok(Ok(Self { file, process, header, bytes, frames: 0, log: None }));
            }
        }
        Err(process.failure("gave no audio".into()))
    }

    /// The parts that were filled with silence, in seconds.
    pub fn lost(&self) -> Vec<Range<f64>> {
        let rate = f64::from(self.header.rate);
        let jumps = self.log.iter().flat_map(|log| log.numbers.as_chunks().0);
        // The filter is also asked about the end of the stream, where there is nothing to fill.
        let filled = jumps.filter(|[_, end]| *end < self.frames as f64);
        filled.map(|[start, end]| start / rate..end / rate).collect()
    }
}

fn task(file: &Path) -> String {
    format!("decoding {}", file.display())
}

fn refusal(file: &Path, reason: &str) -> Error {
    if reason.contains("matches no streams") {
        Error::unsupported(file, "it has no audio track")
    } else if reason.contains("whitelist") {
        Error::unsupported(file, "it is not in an audio format")
    } else if reason.contains("moov atom not found") {
        Error::malformed(file, "its index is missing, as in a download that was cut off")
    } else {
        Error::unsupported(file, format!("it is not audio, or is badly damaged (ffmpeg: {reason})"))
    }
}

impl Stream for Decoding {
    fn rate(&self) -> u32 {
        self.header.rate
    }

    fn channels(&self) -> usize {
        self.header.channels
    }

    fn speakers(&self) -> Option<Speakers> {
        self.header.speakers
    }

    fn append(&mut self, out: &mut Vec<f32>) -> Result<bool> {
        if self.log.is_some() {
            return Ok(false);
        }
        while self.bytes.len() < self.header.frame_bytes() {
            if let Some(block) = self.process.next_block()? {
                self.bytes.extend(block);
                continue;
            }
            return match self.process.finish()? {
                Ending::Done(log) => {
                    self.log = Some(log);
                    Ok(false)
                }
                Ending::Refused { reason } => {
                    Err(Error::malformed(&self.file, format!("ffmpeg stopped part-way ({reason})")))
                }
            };
        }
        let (before, frames) = (out.len(), self.bytes.len() / self.header.frame_bytes());
        out.resize(before + frames * self.header.channels, 0.0);
        self.header.encoding.decode(&self.bytes, &mut out[before..]);
        self.bytes.drain(..frames * self.header.frame_bytes());
        self.frames += frames;
        Ok(true)
    }

    fn damage(&self) -> Option<Damage> {
        let complaint = self.log.as_ref()?.complaints.clone()?;
        Some(Damage::ReportedByFfmpeg { complaint })
    }
}
