//! Decoding with symphonia.

use std::collections::VecDeque;
use std::fmt;
use std::io::ErrorKind;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::{
    CODEC_ID_AAC, CODEC_ID_ALAC, CODEC_ID_MP3, CODEC_ID_VORBIS,
};
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as Fault;
use symphonia::core::formats::{FormatOptions, FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;
use symphonia::core::packet::Packet;
use symphonia::default::formats::{
    AdtsReader, AiffReader, FlacReader, IsoMp4Reader, MpaReader, OggReader, WavReader,
};

use super::container::Container;
use super::flac::Flac;
use super::ogg::Losses;
use super::part::Part;
use super::{edit_list, he_aac};
use crate::{Damage, Error, Result, Speakers};

/// Lossy containers count their length loosely, so a shortfall of a few packets is no damage.
const LOOSE_FRAMES: u64 = 4096;
/// More than any codec's packet, so that a false duration cannot make much silence.
const LONGEST_PACKET: u64 = 65_536;
/// A jump of more than this is no lost part, but a stream that was cut from a longer one.
const LONGEST_GAP_SECONDS: u64 = 120;

const AAC_PACKET: u64 = 1024;
const HE_AAC: &str = "is HE-AAC";
const SURROUND_VORBIS: &str = "is Vorbis with more than two channels";

/// Why a file is one for ffmpeg. Its text follows "which".
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Obstacle {
    Known(&'static str),
    Unknown,
    Joined,
    Malformed,
}

pub(super) struct Native {
    file: PathBuf,
    container: Container,
    reader: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    /// A faster way through most FLAC frames.
    flac: Option<Flac>,
    track: u32,
    pub rate: u32,
    pub channels: usize,
    pub speakers: Option<Speakers>,
    /// Packets that were read ahead and not yet decoded, each with the frames missing before it.
    queue: VecDeque<(u64, Packet)>,
    /// What ended the reading ahead. The packets before it are decoded first.
    fault_ahead: Option<Fault>,
    /// Where the FLAC frames that were read end, by their numbers.
    read_until: Option<u64>,
    ogg_losses: Losses,
    has_ended: bool,
    ends_abruptly: bool,
    /// The decoded frames that the encoder added at the start and at the end.
    padding: [Range<u64>; 2],
    claimed_frames: u64,
    decoded_frames: u64,
    /// Whether to put silence for what cannot be read, or to leave the file to ffmpeg.
    conceals: bool,
    lost: Vec<Range<u64>>,
}

impl Native {
    pub fn open(file: &Path, container: Container, part: Part) -> Result<Self, Obstacle> {
        let source = MediaSourceStream::new(Box::new(part), Default::default());
        guarded(|| Self::probe(file, container, source)).map_err(Obstacle::from)
    }

    fn probe(
        file: &Path,
        container: Container,
        source: MediaSourceStream<'static>,
    ) -> Result<Self, Fault> {
        let no_audio = || Fault::Unsupported("no audio track");
        let options = FormatOptions::default();
        let reader: Box<dyn FormatReader> = match container {
            Container::Wav => Box::new(WavReader::try_new(source, options)?),
            Container::Aiff => Box::new(AiffReader::try_new(source, options)?),
            Container::Flac => Box::new(FlacReader::try_new(source, options)?),
            Container::Mp4 => Box::new(IsoMp4Reader::try_new(source, options)?),
            Container::Ogg => Box::new(OggReader::try_new(source, options)?),
            Container::Mpeg => Box::new(MpaReader::try_new(source, options)?),
            Container::Adts => Box::new(AdtsReader::try_new(source, options)?),
            Container::OggOpus | Container::Asf | Container::Other => return Err(no_audio()),
        };
        let track = reader.default_track(TrackType::Audio).ok_or_else(no_audio)?.clone();
        let params = track.codec_params.as_ref().and_then(|p| p.audio()).ok_or_else(no_audio)?;

        // Without a header symphonia guesses an MP3 file's length, and would trim it to the guess.
        let (is_mp3, is_aac) = (params.codec == CODEC_ID_MP3, params.codec == CODEC_ID_AAC);
        let options = AudioDecoderOptions::default().gapless(!is_mp3);
        let decoder = symphonia::default::get_codecs().make_audio_decoder(params, &options)?;
        let length_is_guessed = (is_mp3 && track.delay.is_none()) || container == Container::Adts;
        let claimed_frames = track.num_frames.filter(|_| !length_is_guessed).unwrap_or(0);
        let mut padding = [0..0, 0..0];
        if let (true, Some(delay)) = (is_mp3, track.delay.map(u64::from)) {
            let end = delay + track.num_frames.unwrap_or(u64::MAX / 2);
            padding = [0..delay, end..end + u64::from(track.padding.unwrap_or(0))];
        }

        let is_ogg = container == Container::Ogg;
        let ogg_losses = if is_ogg { Losses::of(file, track.id)? } else { Losses::default() };
        let mut native = Self {
            file: file.into(),
            container,
            reader,
            decoder,
            flac: None,
            track: track.id,
            rate: params.sample_rate.unwrap_or(0),
            channels: 0,
            speakers: None,
            queue: VecDeque::new(),
            fault_ahead: None,
            read_until: (container == Container::Flac && claimed_frames > 0).then_some(0),
            ogg_losses,
            has_ended: false,
            ends_abruptly: false,
            padding,
            claimed_frames,
            decoded_frames: 0,
            // ffmpeg would decode a bad MP3 frame to noise without a word.
            conceals: container == Container::Mpeg,
            lost: Vec::new(),
        };

        native.read_ahead(if is_aac { he_aac::PACKETS } else { 1 })?;
        if is_aac && he_aac::has_sbr(native.queue.iter().map(|(_, packet)| &*packet.data)) {
            return Err(Fault::Unsupported(HE_AAC));
        }

        // Only decoding shows the true format, and whether symphonia is up to this stream.
        let (_, first) = native.queue.front().ok_or(Fault::DecodeError("no packets"))?;
        let mut trial = symphonia::default::get_codecs().make_audio_decoder(params, &options)?;
        let spec = trial.decode(first)?.spec().clone();
        (native.rate, native.channels) = (spec.rate(), spec.channels().count());
        // For other codecs symphonia makes the positions up from the number of channels.
        if let (Channels::Positioned(mask), CODEC_ID_ALAC) = (spec.channels(), params.codec) {
            native.speakers = Speakers::unusual(mask.bits() as u32, native.channels);
        }
        if let (Container::Flac, Some(bits)) = (container, params.bits_per_sample) {
            native.flac = Flac::new(native.channels, bits);
        }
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

    /// Whether ffmpeg, if it is there, may know more: of an upper band in HE-AAC that looks unlike
    /// any we know, of the channels' loudspeakers, or of the encoder's delay.
    pub fn is_second_best(&self) -> bool {
        match self.decoder.codec_params().codec {
            _ if self.channels > 2 => true,
            CODEC_ID_AAC => self.rate <= he_aac::HIGHEST_CORE_RATE,
            codec => self.container == Container::Mp4 && codec != CODEC_ID_ALAC,
        }
    }

    /// Whether it can go on past this obstacle, which from now on it then does.
    pub fn agrees_to_conceal(&mut self, obstacle: Obstacle) -> bool {
        obstacle == Obstacle::Malformed && !std::mem::replace(&mut self.conceals, true)
    }

    /// Appends the next frames to `out`, and says whether there were any.
    pub fn append(&mut self, out: &mut Vec<f32>) -> Result<Result<bool, Obstacle>> {
        match guarded(|| self.decode_packet(out)) {
            Err(Fault::IoError(cause)) if cause.raw_os_error().is_some() => {
                Err(Error::reading(&self.file, cause))
            }
            other => Ok(other.map_err(Obstacle::from)),
        }
    }

    pub fn claimed_frames(&self) -> Option<usize> {
        usize::try_from(self.claimed_frames).ok().filter(|&frames| frames > 0)
    }

    /// The parts that were silenced, in seconds.
    pub fn lost(&self) -> Vec<Range<f64>> {
        let seconds =
            |frame: u64| frame.saturating_sub(self.padding[0].end) as f64 / f64::from(self.rate);
        self.lost.iter().map(|part| seconds(part.start)..seconds(part.end)).collect()
    }

    pub fn shortfall(&self) -> Option<Damage> {
        let is_short = self.decoded_frames + LOOSE_FRAMES < self.claimed_frames;
        Damage::cut_off(self.decoded_frames, self.claimed_frames, self.rate)
            .filter(|_| is_short || self.ends_abruptly)
            .or(self.ogg_losses.lacks_ending.then_some(Damage::NoEnding))
    }

    fn read_ahead(&mut self, packets: usize) -> Result<(), Fault> {
        while self.queue.len() < packets && !self.has_ended {
            match self.reader.next_packet() {
                Ok(Some(packet)) if packet.track_id != self.track => {}
                Ok(Some(packet)) => {
                    let gap = self.flac_gap_before(&packet);
                    self.queue.push_back((gap, packet));
                }
                Ok(None) => self.end(false)?,
                Err(Fault::IoError(cause)) if cause.kind() == ErrorKind::UnexpectedEof => {
                    self.end(true)?;
                }
                Err(fault) => return Err(fault),
            }
        }
        Ok(())
    }

    /// FLAC's frames are numbered, and symphonia skips those that it cannot read.
    fn flac_gap_before(&mut self, packet: &Packet) -> u64 {
        if self.container != Container::Flac {
            return 0;
        }
        let start = packet.pts.get().unsigned_abs();
        let expected = self.read_until.replace(start + packet.dur.get()).unwrap_or(start);
        let gap = self.credible(start.saturating_sub(expected));
        if expected == 0 && gap > LONGEST_PACKET { 0 } else { gap }
    }

    /// If the next packet is the first after lost Ogg pages, notes how much is missing before it.
    fn find_ogg_gap(&mut self) -> Result<(), Fault> {
        let Some((_, next)) = self.queue.front() else { return Ok(()) };
        let start = next.pts.get().saturating_add_unsigned(next.trim_start.get());
        let Some(hole) = self.ogg_losses.holes.pop_front_if(|hole| hole.start <= start) else {
            return Ok(());
        };
        self.read_ahead(hole.next_packets)?;
        let page = self.queue.iter().take(hole.next_packets);
        let present: u64 = page.map(|(_, packet)| packet.dur.get()).sum();
        let gap = hole.next_end.abs_diff(hole.start).saturating_sub(present);
        self.queue[0].0 = self.credible(gap).max(1);
        Ok(())
    }

    fn credible(&self, gap: u64) -> u64 {
        if gap <= LONGEST_GAP_SECONDS * u64::from(self.rate) { gap } else { 0 }
    }

    fn end(&mut self, is_abrupt: bool) -> Result<(), Fault> {
        (self.has_ended, self.ends_abruptly) = (true, is_abrupt);
        // symphonia takes stray bytes after FLAC's last frame for a part of it, and drops that frame.
        match self.read_until.map(|read| self.claimed_frames.saturating_sub(read)) {
            Some(1..LONGEST_PACKET) if !self.conceals => Err(Fault::DecodeError("it ends early")),
            _ => Ok(()),
        }
    }

    fn decode_packet(&mut self, out: &mut Vec<f32>) -> Result<bool, Fault> {
        if self.fault_ahead.is_none() {
            let packets = self.flac.as_ref().map_or(1, Flac::frames_at_once);
            self.fault_ahead = self.read_ahead(packets).err();
        }
        if let Some(fault) = self.fault_ahead.take_if(|_| self.queue.is_empty()) {
            return Err(fault);
        }
        self.find_ogg_gap()?;
        let (before, start) = (out.len(), self.decoded_frames);
        let unbroken = self.queue.iter().take_while(|(gap, _)| *gap == 0).map(|it| &*it.1.data);
        let flac_frames = self.flac.as_mut().map_or(0, |flac| flac.decode(unbroken, out));
        let Some((gap, packet)) = self.queue.front_mut() else { return Ok(false) };
        let silence = if *gap > 0 {
            let piece = (*gap).min(LONGEST_PACKET);
            *gap -= piece;
            piece
        } else if flac_frames > 0 {
            self.queue.drain(..flac_frames);
            0
        } else {
            let silence = match self.decoder.decode(packet) {
                Ok(block) => {
                    if (block.spec().rate(), block.spec().channels().count())
                        != (self.rate, self.channels)
                    {
                        return Err(Fault::ResetRequired);
                    }
                    out.resize(before + block.samples_interleaved(), 0.0);
                    block.copy_to_slice_interleaved(&mut out[before..]);
                    0
                }
                Err(Fault::DecodeError(_) | Fault::IoError(_)) if self.conceals => {
                    packet.dur.get().min(LONGEST_PACKET)
                }
                Err(fault) => return Err(fault),
            };
            self.queue.pop_front();
            silence
        };
        if silence > 0 {
            out.resize(before + silence as usize * self.channels, 0.0);
            self.lost.push(start..start + silence);
        }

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

impl From<Fault> for Obstacle {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Unsupported(known @ (HE_AAC | SURROUND_VORBIS)) => Self::Known(known),
            Fault::Unsupported(_) => Self::Unknown,
            Fault::ResetRequired => Self::Joined,
            _ => Self::Malformed,
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Known(words) => words,
            Self::Unknown => "no built-in decoder reads",
            Self::Joined => "is several streams joined end to end",
            Self::Malformed => "is unusual, cut off or damaged",
        })
    }
}
