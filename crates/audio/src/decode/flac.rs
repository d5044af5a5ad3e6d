//! The usual FLAC frames (RFC 9639, section 9), in about half of symphonia's time.
//!
//! Several residuals are read from one look at the bits, and both channels are predicted at once.
//! symphonia still finds and checks the frames, and decodes any that this declines.

use fearless_simd::{dispatch, f64x2, prelude::*};

use crate::vectorised;

const MOST_BITS: u32 = 24;
const HIGHEST_ORDER: usize = 32;
/// The weights of the fixed predictors, by order.
const FIXED: [&[i32]; 5] = [&[], &[1], &[2, -1], &[3, -3, 1], &[4, -6, 4, -1]];

const LEFT_SIDE: u32 = 8;
const SIDE_RIGHT: u32 = 9;
const MID_SIDE: u32 = 10;

/// A value for each channel. In mono the second is 0.
type Pair = [i32; 2];

pub(super) struct Flac {
    channels: usize,
    bits: u32,
    /// The frame, with room to look beyond its end.
    padded: Vec<u8>,
    /// First its residuals, and then its samples.
    pairs: Vec<Pair>,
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
            pairs: Vec::new(),
        })
    }

    /// Appends the frame's samples to `out`, or leaves it as it is and gives `None`.
    pub fn decode(&mut self, frame: &[u8], out: &mut Vec<f32>) -> Option<()> {
        self.padded.clear();
        self.padded.extend_from_slice(frame);
        self.padded.extend([0; 8]);
        let mut input = Bits { bytes: &self.padded, position: 0 };
        let (length, assignment) = header(&mut input, self.channels, self.bits)?;
        self.pairs.resize(length, [0; 2]);
        let mut predictors = [Predictor::default(); 2];
        for (channel, predictor) in predictors.iter_mut().enumerate().take(self.channels) {
            let is_side =
                matches!((assignment, channel), (SIDE_RIGHT, 0) | (LEFT_SIDE | MID_SIDE, 1));
            *predictor =
                subframe(&mut input, self.bits + u32::from(is_side), channel, &mut self.pairs)?;
        }
        if input.position > 8 * frame.len() {
            return None;
        }
        let predict = match predictors[0].order.max(predictors[1].order) {
            0..=4 => predict::<4>,
            5..=8 => predict::<8>,
            9..=12 => predict::<12>,
            _ => predict::<HIGHEST_ORDER>,
        };
        predict(&predictors, &mut self.pairs);
        self.append(assignment, predictors.map(|predictor| predictor.wasted_bits), out);
        Some(())
    }

    fn append(&self, assignment: u32, wasted_bits: [u32; 2], out: &mut Vec<f32>) {
        let spare_bits = 32 - self.bits;
        let scaled = move |sample: i32| (sample << spare_bits) as f32 / 2_147_483_648.0;
        if self.channels == 1 {
            return out.extend(self.pairs.iter().map(|pair| scaled(pair[0] << wasted_bits[0])));
        }
        let before = out.len();
        out.resize(before + 2 * self.pairs.len(), 0.0);
        let frames = out[before..].as_chunks_mut().0.iter_mut().zip(&self.pairs);
        vectorised(
            #[inline(always)]
            move || {
                for (frame, pair) in frames {
                    let (a, b) = (pair[0] << wasted_bits[0], pair[1] << wasted_bits[1]);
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

/// The frame's length and how its channels are paired, if it has the stream's format.
fn header(input: &mut Bits, channels: usize, bits: u32) -> Option<(usize, u32)> {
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
    Some((length as usize, assignment))
}

/// Gives every sample of a channel a residual, so that all kinds of subframe are predicted alike.
fn subframe(input: &mut Bits, bits: u32, channel: usize, pairs: &mut [Pair]) -> Option<Predictor> {
    let kind = input.read(7)? as usize;
    let wasted_bits = if input.read(1)? == 1 { input.unary()?.checked_add(1)? } else { 0 };
    let bits = bits.checked_sub(wasted_bits)?;
    let mut predictor = Predictor { wasted_bits, ..Predictor::default() };
    let order = match kind {
        0 => {
            let constant = input.signed(bits)?;
            pairs.iter_mut().for_each(|pair| pair[channel] = constant);
            return Some(predictor);
        }
        1 => return input.plain(bits, channel, pairs).map(|()| predictor),
        8..=12 => kind - 8,
        32..=63 => kind - 31,
        _ => return None,
    };
    input.plain(bits, channel, pairs.get_mut(..order)?)?;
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
        let earlier = pairs[..index].iter().rev().zip(predictor.weights);
        let sum: i64 =
            earlier.map(|(pair, weight)| i64::from(pair[channel]) * i64::from(weight)).sum();
        let sample = &mut pairs[index][channel];
        *sample = (i64::from(*sample) - (sum >> predictor.shift)).try_into().ok()?;
    }

    let parameter_bits = Some(input.read(2)? + 4).filter(|&bits| bits <= 5)?;
    let partitions = 1 << input.read(4)?;
    if !pairs.len().is_multiple_of(partitions) {
        return None;
    }
    for (index, partition) in pairs.chunks_exact_mut(pairs.len() / partitions).enumerate() {
        let partition = partition.get_mut(if index == 0 { order } else { 0 }..)?;
        match input.read(parameter_bits)? {
            escape if escape + 1 == 1 << parameter_bits => {
                let bits = input.read(5)?;
                input.plain(bits, channel, partition)?;
            }
            parameter @ 0..=10 => input.rice::<4>(parameter, channel, partition)?,
            parameter => input.rice::<2>(parameter, channel, partition)?,
        }
    }
    Some(Predictor { order, ..predictor })
}

/// Turns residuals into samples, with up to `N` weights. Double precision holds every sum exactly:
/// 25 bits of a sample, 15 of a weight and 5 for their number.
fn predict<const N: usize>(predictors: &[Predictor; 2], pairs: &mut [Pair]) {
    /// Adding this to a whole number leaves it in the low bits.
    const TO_INTEGER: f64 = (3_u64 << 51) as f64;
    let weights: [[f64; 2]; N] = std::array::from_fn(|index| {
        predictors.each_ref().map(|it| f64::from(it.weights[index]) / f64::from(1 << it.shift))
    });
    dispatch!(simd::level(), simd => {
        // What the samples before the latest add to the coming predictions, from index 1 on.
        let mut sums = [f64x2::splat(simd, 0.0); N];
        let mut samples = sums[0];
        for pair in pairs {
            let residuals = f64x2::load_array(simd, [pair[0].into(), pair[1].into()]);
            let latest = samples;
            samples = latest.mul_add(weights[0], sums[1] + residuals).floor();
            for index in 1..N {
                let later = if index + 1 < N { sums[index + 1] } else { f64x2::splat(simd, -0.0) };
                sums[index] = latest.mul_add(weights[index], later);
            }
            let whole = samples + TO_INTEGER;
            *pair = [whole[0].to_bits() as i32, whole[1].to_bits() as i32];
        }
    });
}

#[derive(Clone, Copy)]
struct Bits<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl Bits<'_> {
    /// So many of the bits that `peek` gives are real.
    const PEEKED: u32 = 57;

    #[inline(always)]
    fn peek(&self) -> Option<u64> {
        let start = self.position / 8;
        let bytes = self.bytes.get(start..start + 8)?.try_into().ok()?;
        Some(u64::from_be_bytes(bytes) << (self.position % 8))
    }

    /// Up to 32 bits.
    #[inline(always)]
    fn read(&mut self, count: u32) -> Option<u32> {
        let value = self.peek()? >> 32 >> (32 - count);
        self.position += count as usize;
        Some(value as u32)
    }

    #[inline(always)]
    fn signed(&mut self, count: u32) -> Option<i32> {
        let spare = 32 - count;
        Some(self.read(count)?.wrapping_shl(spare).cast_signed().wrapping_shr(spare))
    }

    /// The number of zeros before the next one.
    #[inline(always)]
    fn unary(&mut self) -> Option<u32> {
        let start = self.position;
        loop {
            let zeros = self.peek()?.leading_zeros().min(Self::PEEKED);
            self.position += zeros as usize;
            if zeros < Self::PEEKED {
                self.position += 1;
                return u32::try_from(self.position - 1 - start).ok();
            }
        }
    }

    fn plain(&mut self, bits: u32, channel: usize, pairs: &mut [Pair]) -> Option<()> {
        pairs.iter_mut().try_for_each(|pair| self.signed(bits).map(|value| pair[channel] = value))
    }

    /// `N` codes nearly always lie within one look, so there is no branch to mispredict.
    fn rice<const N: usize>(
        &mut self,
        parameter: u32,
        channel: usize,
        pairs: &mut [Pair],
    ) -> Option<()> {
        let (mut input, channel) = (*self, channel % 2);
        // Not for vectors, but for the instructions on bits that come with them.
        *self = vectorised(
            #[inline(always)]
            move || {
                let (groups, rest) = pairs.as_chunks_mut::<N>();
                for group in groups {
                    let (mut bits, mut used) = (input.peek()?, 0);
                    for pair in &mut *group {
                        let zeros = bits.leading_zeros();
                        // The one that ends the zeros comes with the low bits, and counts as a zero.
                        let low = (bits.wrapping_shl(zeros) >> (63 - parameter)) as u32;
                        pair[channel] =
                            unfold(low.wrapping_add(zeros.wrapping_sub(1) << parameter));
                        bits = bits.wrapping_shl(parameter + 1).wrapping_shl(zeros);
                        used += zeros + parameter + 1;
                    }
                    input.position = if used <= Self::PEEKED {
                        input.position + used as usize
                    } else {
                        input.after_rice(parameter, channel, group)?
                    };
                }
                input.position = input.after_rice(parameter, channel, rest)?;
                Some(input)
            },
        )?;
        Some(())
    }

    /// Reads codes one by one, and gives the position after them.
    #[cold]
    fn after_rice(mut self, parameter: u32, channel: usize, pairs: &mut [Pair]) -> Option<usize> {
        for pair in pairs {
            pair[channel] = unfold(self.unary()? << parameter | self.read(parameter)?);
        }
        Some(self.position)
    }
}

/// From 0, 1, 2, 3, 4 to 0, −1, 1, −2, 2.
#[inline(always)]
fn unfold(folded: u32) -> i32 {
    (folded >> 1).cast_signed() ^ -(folded & 1).cast_signed()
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
            for frame in frames_of(&audio, options, folder.path()) {
                assert_eq!(decoder.decode(&frame, &mut decoded), Some(()), "{options}");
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
            assert_eq!(decoder.decode(&frame[..frame.len() - 3], &mut decoded), None);
            assert!(decoded.is_empty());
            frame[(2 + index % 40) % frame.len()] ^= (index * 37) as u8;
            let _ = decoder.decode(&frame, &mut decoded);
            assert!(decoded.iter().all(|sample| sample.abs() <= 1.0));
        }
    }
}
