//! Decoding with symphonia.

use std::collections::VecDeque;
use std::io::ErrorKind;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_MP3, CODEC_ID_VORBIS};
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as Fault;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;
use symphonia::core::packet::Packet;

use super::{Stream, edit_list, he_aac, open_file};
use crate::{Damage, Error, Result};

/// Lossy containers count their length loosely, so a shortfall of a few packets is no damage.
const LOOSE_FRAMES: u64 = 4096;
/// More than any codec's packet, so that a false duration cannot make much silence.
const LONGEST_PACKET: u64 = 65_536;

const AAC_PACKET: u64 = 1024;
const HE_AAC: &str = "which is HE-AAC";
const SURROUND_VORBIS: &str = "which is Vorbis with more than two channels";

pub(super) struct Native {
    file: PathBuf,
    reader: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track: u32,
    rate: u32,
    channels: usize,
    /// Packets that were read ahead and not yet decoded.
    queue: VecDeque<Packet>,
    /// The decoded frames that the encoder added at the start and at the end.
    padding: [Range<u64>; 2],
    claimed_frames: u64,
    decoded_frames: u64,
    bad_packets: usize,
    ends_abruptly: bool,
}

impl Native {
    /// The inner error says, in words that follow the file's name, why this is a file for ffmpeg.
    pub fn open(file: &Path) -> Result<Result<Self, String>> {
        let source = MediaSourceStream::new(Box::new(open_file(file)?.0), Default::default());
        Ok(guarded(|| Self::probe(file, source)).map_err(|fault| match fault {
            Fault::Unsupported(known @ (HE_AAC | SURROUND_VORBIS)) => known.into(),
            Fault::Unsupported(_) => "which no built-in decoder reads".into(),
            _ => "which is unusual, cut off or damaged".into(),
        }))
    }

    fn probe(file: &Path, source: MediaSourceStream<'static>) -> Result<Self, Fault> {
        let probe = symphonia::default::get_probe();
        let reader = probe.probe(&Hint::new(), source, Default::default(), Default::default())?;
        let no_audio = || Fault::Unsupported("no audio track");
        let track = reader.default_track(TrackType::Audio).ok_or_else(no_audio)?.clone();
        let params = track.codec_params.as_ref().and_then(|p| p.audio()).ok_or_else(no_audio)?;

        // Without a header symphonia guesses an MP3 file's length, and would trim it to the guess.
        let (is_mp3, is_aac) = (params.codec == CODEC_ID_MP3, params.codec == CODEC_ID_AAC);
        let options = AudioDecoderOptions::default().gapless(!is_mp3);
        let decoder = symphonia::default::get_codecs().make_audio_decoder(params, &options)?;
        let length_is_guessed =
            (is_mp3 && track.delay.is_none()) || (is_aac && params.extra_data.is_none());
        let claimed_frames = track.num_frames.filter(|_| !length_is_guessed).unwrap_or(0);
        let mut padding = [0..0, 0..0];
        if let (true, Some(delay)) = (is_mp3, track.delay.map(u64::from)) {
            let end = delay + track.num_frames.unwrap_or(u64::MAX / 2);
            padding = [0..delay, end..end + u64::from(track.padding.unwrap_or(0))];
        }

        let mut native = Self {
            file: file.into(),
            reader,
            decoder,
            track: track.id,
            rate: 0,
            channels: 0,
            queue: VecDeque::new(),
            padding,
            claimed_frames,
            decoded_frames: 0,
            bad_packets: 0,
            ends_abruptly: false,
        };

        for _ in 0..if is_aac { he_aac::PACKETS } else { 1 } {
            let packet = native.next_packet()?;
            native.queue.extend(packet);
        }
        if is_aac && he_aac::has_sbr(native.queue.iter().map(|packet| &*packet.data)) {
            return Err(Fault::Unsupported(HE_AAC));
        }

        // Only decoding shows the true format, and whether symphonia is up to this stream.
        let first = native.queue.front().ok_or(Fault::DecodeError("no packets"))?;
        let mut trial = symphonia::default::get_codecs().make_audio_decoder(params, &options)?;
        let spec = trial.decode(first)?.spec().clone();
        (native.rate, native.channels) = (spec.rate(), spec.channels().count());
        if is_aac && let Some(audible) = edit_list::audible(file, track.id, native.rate) {
            // The end is given only roughly, so its whole packet is kept.
            let end = audible.end.checked_next_multiple_of(AAC_PACKET).unwrap_or(u64::MAX);
            native.padding = [0..audible.start, end..u64::MAX];
        }
        match native.channels {
            0 => Err(no_audio()),
            // symphonia 0.6 undoes chained channel coupling in the wrong order (Vorbis I, 4.3.5).
            3.. if params.codec == CODEC_ID_VORBIS => Err(Fault::Unsupported(SURROUND_VORBIS)),
            _ => Ok(native),
        }
    }

    /// Whether this could be HE-AAC that looks unlike any we know.
    pub fn may_lack_upper_band(&self) -> bool {
        self.decoder.codec_params().codec == CODEC_ID_AAC && self.rate <= he_aac::HIGHEST_CORE_RATE
    }

    fn next_packet(&mut self) -> Result<Option<Packet>, Fault> {
        loop {
            match self.reader.next_packet() {
                Ok(Some(packet)) if packet.track_id != self.track => {}
                Err(Fault::IoError(cause)) if cause.kind() == ErrorKind::UnexpectedEof => {
                    self.ends_abruptly = true;
                    return Ok(None);
                }
                other => return other,
            }
        }
    }

    fn decode_packet(&mut self, out: &mut Vec<f32>) -> Result<bool, Fault> {
        let packet = match self.queue.pop_front() {
            None => self.next_packet()?,
            queued => queued,
        };
        let Some(packet) = packet else { return Ok(false) };
        let before = out.len();
        match self.decoder.decode(&packet) {
            Ok(block) => {
                if (block.spec().rate(), block.spec().channels().count())
                    != (self.rate, self.channels)
                {
                    return Err(Fault::ResetRequired);
                }
                out.resize(before + block.samples_interleaved(), 0.0);
                block.copy_to_slice_interleaved(&mut out[before..]);
            }
            // Silence keeps what follows in its place.
            Err(Fault::DecodeError(_) | Fault::IoError(_)) => {
                self.bad_packets += 1;
                let frames = packet.dur.get().min(LONGEST_PACKET) as usize;
                out.resize(before + frames * self.channels, 0.0);
            }
            Err(fault) => return Err(fault),
        }
        let start = self.decoded_frames;
        self.decoded_frames += ((out.len() - before) / self.channels) as u64;
        let index = |frame: u64| {
            before + (frame.clamp(start, self.decoded_frames) - start) as usize * self.channels
        };
        for padding in self.padding.iter().rev() {
            out.drain(index(padding.start)..index(padding.end));
        }
        Ok(true)
    }
}

/// One hostile file must not end a batch, whatever it does to a decoder.
fn guarded<T>(work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(Fault::DecodeError("the decoder gave up")))
}

impl Stream for Native {
    fn rate(&self) -> u32 {
        self.rate
    }

    fn channels(&self) -> usize {
        self.channels
    }

    fn append(&mut self, out: &mut Vec<f32>) -> Result<bool> {
        guarded(|| self.decode_packet(out)).map_err(|fault| match fault {
            Fault::IoError(cause) => Error::reading(&self.file, cause),
            Fault::ResetRequired => {
                Error::unsupported(&self.file, "it is several streams joined end to end")
            }
            Fault::Unsupported(feature) => Error::unsupported(&self.file, feature),
            other => Error::malformed(&self.file, other.to_string()),
        })
    }

    fn claimed_frames(&self) -> Option<usize> {
        usize::try_from(self.claimed_frames).ok().filter(|&frames| frames > 0)
    }

    fn damage(&self) -> Option<Damage> {
        let is_short = self.decoded_frames + LOOSE_FRAMES < self.claimed_frames;
        Damage::cut_off(self.decoded_frames, self.claimed_frames, self.rate)
            .filter(|_| is_short || self.ends_abruptly)
            .or((self.bad_packets > 0).then_some(Damage::BadPackets { count: self.bad_packets }))
    }
}
