//! The usual FLAC frames (RFC 9639, section 9), in a fraction of symphonia's time.
//!
//! Several residuals are read from one look at the bits. Each sample waits on the one before, so
//! the channels of several frames are predicted side by side.
//! symphonia still finds and checks the frames, and decodes any that this declines.

mod bits;

use fearless_simd::{dispatch, f64x8, prelude::*};

use crate::vectorised;
use bits::{Bits, LANES, Row, fold, unfold};

const MOST_BITS: u32 = 24;
const HIGHEST_ORDER: usize = 32;
/// The weights of the fixed predictors, by order.
const FIXED: [&[i32]; 5] = [&[], &[1], &[2, -1], &[3, -3, 1], &[4, -6, 4, -1]];

const LEFT_SIDE: u32 = 8;
const SIDE_RIGHT: u32 = 9;
const MID_SIDE: u32 = 10;

/// Frames are decoded together up to this many samples, so that a reader never gets far ahead.
const MOST_SAMPLES: usize = 40_000;

pub(super) struct Flac {
    channels: usize,
    bits: u32,
    padded: Vec<u8>,
    /// First the residuals, [folded](fold), and then the samples.
    rows: Vec<Row>,
    predictors: [Predictor; LANES],
}

#[derive(Clone, Copy)]
struct Header {
    length: usize,
    /// How the channels are paired.
    assignment: u32,
}

/// How a channel's samples follow from its residuals.
#[derive(Clone, Copy, Default)]
struct Predictor {
    /// The latest sample's first.
    weights: [i32; HIGHEST_ORDER],
    order: usize,
    shift: u32,
    wasted_bits: u32,
}

impl Flac {
    /// For mono and stereo of up to 24 bits.
    pub fn new(channels: usize, bits: u32) -> Option<Self> {
        (channels <= 2 && (4..=MOST_BITS).contains(&bits)).then(|| Self {
            channels,
            bits,
            padded: Vec::new(),
            rows: Vec::new(),
            predictors: Default::default(),
        })
    }

    /// How many frames [`Self::decode`] can take.
    pub fn frames_at_once(&self) -> usize {
        LANES / self.channels
    }

    /// Appends the samples of the first frames to `out`. Returns their number, which is 0 if it
    /// declines the very first.
    pub fn decode<'a>(
        &mut self,
        frames: impl Iterator<Item = &'a [u8]>,
        out: &mut Vec<f32>,
    ) -> usize {
        let (mut headers, mut longest) = (Vec::new(), 0);
        for frame in frames.take(self.frames_at_once()) {
            let Some(header) = self.read(frame, headers.len() * self.channels) else { break };
            headers.push(header);
            longest = longest.max(header.length);
            if (headers.len() + 1) * longest * self.channels > MOST_SAMPLES {
                break;
            }
        }
        let used = &self.predictors[..headers.len() * self.channels];
        let predict = match used.iter().map(|predictor| predictor.order).max() {
            None => return 0,
            Some(0..=4) => predict::<4>,
            Some(5..=8) => predict::<8>,
            Some(9..=12) => predict::<12>,
            Some(_) => predict::<HIGHEST_ORDER>,
        };
        predict(&self.predictors, &mut self.rows[..longest]);
        for (index, &header) in headers.iter().enumerate() {
            self.append(header, index * self.channels, out);
        }
        headers.len()
    }

    /// Puts a frame's residuals and predictors into the lanes from `first` on.
    fn read(&mut self, frame: &[u8], first: usize) -> Option<Header> {
        let mut input = Bits::new(frame, &mut self.padded);
        let header = header(&mut input, self.channels, self.bits)?;
        self.rows.resize(header.length.max(self.rows.len()), [0; LANES]);
        for channel in 0..self.channels {
            let is_side =
                matches!((header.assignment, channel), (SIDE_RIGHT, 0) | (LEFT_SIDE | MID_SIDE, 1));
            let (bits, lane) = (self.bits + u32::from(is_side), first + channel);
            self.predictors[lane] =
                subframe(&mut input, bits, lane, &mut self.rows[..header.length])?;
        }
        (input.position <= 8 * frame.len()).then_some(header)
    }

    fn append(&self, Header { length, assignment }: Header, first: usize, out: &mut Vec<f32>) {
        let (rows, spare_bits) = (&self.rows[..length], 32 - self.bits);
        let scaled = move |sample: i32| (sample << spare_bits) as f32 / 2_147_483_648.0;
        let wasted_bits = |lane: usize| self.predictors[lane].wasted_bits;
        if self.channels == 1 {
            let wasted_bits = wasted_bits(first);
            return out.extend(rows.iter().map(|row| scaled(row[first] << wasted_bits)));
        }
        let (before, wasted_bits) = (out.len(), [wasted_bits(first), wasted_bits(first + 1)]);
        out.resize(before + 2 * length, 0.0);
        let frames = out[before..].as_chunks_mut().0.iter_mut().zip(rows);
        let pair = first / 2 % (LANES / 2);
        vectorised(
            #[inline(always)]
            move || {
                for (frame, row) in frames {
                    let [a, b] = row.as_chunks().0[pair];
                    let (a, b) = (a << wasted_bits[0], b << wasted_bits[1]);
                    let mid = a << 1 | b & 1;
                    let (left, right) = match assignment {
                        LEFT_SIDE => (a, a.wrapping_sub(b)),
                        SIDE_RIGHT => (a.wrapping_add(b), b),
                        MID_SIDE => (mid.wrapping_add(b) >> 1, mid.wrapping_sub(b) >> 1),
                        _ => (a, b),
                    };
                    *frame = [scaled(left), scaled(right)];
                }
            },
        );
    }
}

/// `None` unless the frame has the stream's format.
fn header(input: &mut Bits, channels: usize, bits: u32) -> Option<Header> {
    let (sync, length_code, rate_code) = (input.read(16)?, input.read(4)?, input.read(4)?);
    let (assignment, depth_code) = (input.read(4)?, input.read(4)? >> 1);
    let has_channels = match assignment {
        LEFT_SIDE..=MID_SIDE => channels == 2,
        _ => assignment as usize + 1 == channels,
    };
    let depth = [bits, 8, 12, 0, 16, 20, 24, 32][depth_code as usize];
    if sync >> 1 != 0x7ffc || !has_channels || depth != bits {
        return None;
    }
    // The frame's number is coded as in UTF-8.
    let further_bytes = (input.read(8)? as u8).leading_ones().saturating_sub(1);
    input.position += 8 * further_bytes as usize;
    let length = match length_code {
        0 => return None,
        1 => 192,
        2..=5 => 144 << length_code,
        6 => input.read(8)? + 1,
        7 => input.read(16)? + 1,
        _ => 1 << length_code,
    };
    let rate_bits = match rate_code {
        12 => 8,
        13 | 14 => 16,
        _ => 0,
    };
    // The header's checksum follows the rate.
    input.position += rate_bits + 8;
    Some(Header { length: length as usize, assignment })
}

/// Gives every sample of a channel a residual, so that all kinds of subframe are predicted alike.
fn subframe(input: &mut Bits, bits: u32, lane: usize, rows: &mut [Row]) -> Option<Predictor> {
    let kind = input.read(7)? as usize;
    let wasted_bits = if input.read(1)? == 1 { input.unary()?.checked_add(1)? } else { 0 };
    let bits = bits.checked_sub(wasted_bits)?;
    let mut predictor = Predictor { wasted_bits, ..Predictor::default() };
    let order = match kind {
        0 => {
            let constant = input.signed(bits)?;
            rows.iter_mut().for_each(|row| row[lane] = fold(constant));
            return Some(predictor);
        }
        1 => return input.plain(bits, lane, rows).map(|()| predictor),
        8..=12 => kind - 8,
        32..=63 => kind - 31,
        _ => return None,
    };
    input.plain(bits, lane, rows.get_mut(..order)?)?;
    if kind < 32 {
        predictor.weights[..order].copy_from_slice(FIXED[order]);
    } else {
        let precision = Some(input.read(4)? + 1).filter(|&precision| precision < 16)?;
        predictor.shift = u32::try_from(input.signed(5)?).ok()?;
        for weight in &mut predictor.weights[..order] {
            *weight = input.signed(precision)?;
        }
    }
    for index in (1..order).rev() {
        let earlier = rows[..index].iter().rev().zip(predictor.weights);
        let sum: i64 =
            earlier.map(|(row, weight)| i64::from(unfold(row[lane])) * i64::from(weight)).sum();
        let sample = &mut rows[index][lane];
        *sample = fold((i64::from(unfold(*sample)) - (sum >> predictor.shift)).try_into().ok()?);
    }

    let parameter_bits = Some(input.read(2)? + 4).filter(|&bits| bits <= 5)?;
    let partitions = 1 << input.read(4)?;
    if !rows.len().is_multiple_of(partitions) {
        return None;
    }
    for (index, partition) in rows.chunks_exact_mut(rows.len() / partitions).enumerate() {
        let partition = partition.get_mut(if index == 0 { order } else { 0 }..)?;
        match input.read(parameter_bits)? {
            escape if escape + 1 == 1 << parameter_bits => {
                let bits = input.read(5)?;
                input.plain(bits, lane, partition)?;
            }
            parameter @ 0..=10 => input.rice::<4>(parameter, lane, partition)?,
            parameter => input.rice::<2>(parameter, lane, partition)?,
        }
    }
    Some(Predictor { order, ..predictor })
}

/// Turns residuals into samples, with up to `N` weights. Double precision holds every sum exactly:
/// 25 bits of a sample, 15 of a weight and 5 for their number.
fn predict<const N: usize>(predictors: &[Predictor; LANES], rows: &mut [Row]) {
    /// Adding this to a whole number leaves it in the low bits.
    const TO_INTEGER: f64 = (3_u64 << 51) as f64;
    let weights: [[f64; LANES]; N] = std::array::from_fn(|index| {
        predictors.each_ref().map(|it| f64::from(it.weights[index]) / f64::from(1 << it.shift))
    });
    dispatch!(simd::level(), simd => {
        // What the samples before the latest add to the coming predictions, from index 1 on.
        let mut sums = [f64x8::splat(simd, 0.0); N];
        let mut samples = sums[0];
        for row in rows {
            let mut residuals = [0.0; LANES];
            for lane in 0..LANES {
                residuals[lane] = unfold(row[lane]).into();
            }
            let (latest, residuals) = (samples, f64x8::load_array(simd, residuals));
            samples = latest.mul_add(weights[0], sums[1] + residuals).floor();
            for index in 1..N {
                let later = if index + 1 < N { sums[index + 1] } else { f64x8::splat(simd, -0.0) };
                sums[index] = latest.mul_add(weights[index], later);
            }
            let whole = samples + TO_INTEGER;
            for lane in 0..LANES {
                row[lane] = whole[lane].to_bits() as i32;
            }
        }
    });
}

#[cfg(test)]
mod tests {
    use std::fs::File;
    use std::path::Path;
    use std::process::Command;

    use symphonia::core::formats::FormatReader;
    use symphonia::core::io::MediaSourceStream;
    use symphonia::default::formats::FlacReader;

    use super::*;
    use crate::Audio;

    /// Passages that each bring out another kind of subframe or of code.
    fn samples(channels: usize, bits: u32) -> Vec<f32> {
        let (mut state, scale) = (1_u32, (1 << (bits - 1)) as f32);
        let sample = |index: usize| {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let (frame, noise) = (index / channels, state.cast_signed() as f32 / 2e9);
            let pitch = 0.02 + 0.001 * (index % channels) as f32;
            let tone = (1..12).map(|k| (pitch * (frame * k * k) as f32).sin()).sum::<f32>() / 8.0;
            let sample = match frame / 9216 {
                0 => tone + 0.001 * noise,
                1 => -0.25,
                2 => noise,
                3 => (tone * 64.0).round() / 64.0,
                _ => noise / scale + f32::from(frame % 1000 == 999),
            };
            (sample * scale).round().clamp(-scale, scale - 1.0) / scale
        };
        (0..46_001 * channels).map(sample).collect()
    }

    fn frames_of(audio: &Audio, options: &str, folder: &Path) -> Vec<Box<[u8]>> {
        let (wav, flac) = (folder.join("a.wav"), folder.join("a.flac"));
        std::fs::write(&wav, audio.to_wav()).unwrap();
        let mut ffmpeg = Command::new("ffmpeg");
        ffmpeg.args(["-v", "error", "-y", "-i"]).arg(wav).args(options.split(' ')).arg(&flac);
        assert!(ffmpeg.status().unwrap().success());
        let source =
            MediaSourceStream::new(Box::new(File::open(flac).unwrap()), Default::default());
        let mut reader = FlacReader::try_new(source, Default::default()).unwrap();
        std::iter::from_fn(|| reader.next_packet().ok().flatten()).map(|it| it.data).collect()
    }

    #[test]
    fn every_kind_of_frame_gives_back_the_samples_that_were_encoded() {
        let folder = tempfile::tempdir().unwrap();
        for (channels, bits, rate, options) in [
            (2, 16, 44_100, "-compression_level 0 -ch_mode indep"),
            (2, 16, 48_000, "-compression_level 2 -ch_mode left_side -frame_size 192"),
            (2, 16, 11_025, "-compression_level 5 -ch_mode right_side -frame_size 725"),
            (2, 16, 12_000, "-compression_level 8 -ch_mode mid_side -frame_size 4096"),
            (2, 24, 96_000, "-min_prediction_order 32 -max_prediction_order 32"),
            (1, 24, 37_800, "-compression_level 8 -frame_size 100"),
        ] {
            let audio = Audio::new(rate, channels, samples(channels, bits));
            let (mut decoder, mut decoded) = (Flac::new(channels, bits).unwrap(), Vec::new());
            let frames = frames_of(&audio, options, folder.path());
            let mut rest = &frames[..];
            while !rest.is_empty() {
                let count = decoder.decode(rest.iter().map(|it| &**it), &mut decoded);
                assert!(count > 0, "{options}");
                rest = &rest[count..];
            }
            assert!(decoded == audio.samples, "{options}");
        }
    }

    #[test]
    fn a_cut_frame_is_declined_and_a_scrambled_one_does_no_harm() {
        let folder = tempfile::tempdir().unwrap();
        let audio = Audio::new(48_000, 2, samples(2, 16));
        let mut decoder = Flac::new(2, 16).unwrap();
        for (index, mut frame) in
            frames_of(&audio, "-frame_size 64", folder.path()).into_iter().enumerate()
        {
            let mut decoded = Vec::new();
            let cut = &frame[..frame.len() - 3];
            assert_eq!(decoder.decode([cut, &frame].into_iter(), &mut decoded), 0);
            assert!(decoded.is_empty());
            assert_eq!(decoder.decode([&frame, cut, &frame].into_iter(), &mut decoded), 1);
            assert!(audio.samples[index * 128..].starts_with(&decoded));
            frame[(2 + index % 40) % frame.len()] ^= (index * 37) as u8;
            decoder.decode([&*frame].into_iter(), &mut decoded);
            assert!(decoded.iter().all(|sample| sample.abs() <= 1.0));
        }
    }
}
