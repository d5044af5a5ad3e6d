//! Applies the filters to a chunk at a time, by fast convolution (overlap-save).
//!
//! Tap by tap they cost 43 656 multiplications a tick. Here all filters share one FFT. An output is
//! wanted only at the ticks, so the 32 bins that alias to one frequency are added up first, and the
//! way back is 32 times shorter. Each lane is one filter.

use std::sync::LazyLock;

use fearless_simd::{dispatch, f32x8, f32x16};

use super::dc_rejection::{self, DcRejection};
use super::design::{self, DELAY};
use super::{BANDS, BLOCK, Rows, TICKS};
use crate::SAMPLE_RATE;
use crate::chunk::{CHUNK, HISTORY};
use crate::fft::{Bins, Columns, Complex, Fft, Lanes, Row};
use crate::vector::*;

/// The earlier samples that are transformed with a chunk. They cover the longest filter.
const OVERLAP: usize = CHUNK / 2;
const LENGTH: usize = OVERLAP + CHUNK;

/// The length of the way back. Bins that lie this far apart alias to one frequency.
const FOLD: usize = LENGTH / BLOCK;
/// This many stretches of that length reach half the sample rate.
const MOST_STRETCHES: usize = BLOCK / 2;

/// The samples are taken this much earlier, which puts the filters' middle at the start of a block.
const LEAD: usize = DELAY % BLOCK;
/// The block at which that middle lies for the first tick of a chunk.
const FIRST_TICK: usize = (OVERLAP + LEAD - DELAY) / BLOCK;

pub type Narrow = Bank<8, { LENGTH / 16 }>;
static NARROW: LazyLock<Narrow> = LazyLock::new(Bank::new);
static WIDE: LazyLock<Bank<16, { LENGTH / 32 }>> = LazyLock::new(Bank::new);

/// The complex output of every filter at every tick of a chunk.
pub type Outputs = [Rows<2>; BANDS];

/// The bins from 0 to half the length, inclusive.
#[derive(Clone, Default)]
struct Spectrum([Vectors<{ LENGTH / 2 / LANES + 1 }>; 2]);

impl<S: Simd, V: ExtractToken<S = S> + SimdFloat<S, Element = f32>> Bins<V, f32> for Spectrum {
    #[inline(always)]
    fn set_from(&mut self, first: usize, bins: Complex<V>) {
        bins.re.store_slice(&mut self.0[0][first..][..V::LEN]);
        bins.im.store_slice(&mut self.0[1][first..][..V::LEN]);
    }

    #[inline(always)]
    fn set_one(&mut self, bin: usize, [re, im]: [f32; 2]) {
        (self.0[0][bin], self.0[1][bin]) = (re, im);
    }
}

#[derive(Clone, Default)]
pub struct Scratch {
    /// First the samples, and then the folded bins of each group of filters.
    input: Vectors<{ LENGTH / LANES }>,
    work: Vectors<{ LENGTH / LANES }>,
    spectrum: Spectrum,
}

/// The state of one channel of one signal.
#[derive(Clone, Default)]
pub struct Filters {
    dc_rejection: DcRejection,
    overlap: Vectors<{ OVERLAP / LANES }>,
}

impl Filters {
    /// Filters a channel of a chunk, scaled by `gain`.
    #[simd]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        scratch: &mut Scratch,
        samples: &[f32],
        gain: f32,
        outputs: &mut Outputs,
    ) {
        static DC: LazyLock<dc_rejection::Tables> = LazyLock::new(dc_rejection::Tables::new);
        let (earlier, new) = scratch.input.split_at_mut(OVERLAP);
        self.dc_rejection.filter(simd, &DC, &samples[HISTORY - LEAD..], gain, new);
        earlier.copy_from_slice(&self.overlap);
        self.overlap.copy_from_slice(&new[CHUNK - OVERLAP..]);
        if const { S::f32s::LEN == 16 } {
            WIDE.apply::<S, f32x16<S>>(simd, scratch, outputs);
        } else {
            NARROW.apply::<S, f32x8<S>>(simd, scratch, outputs);
        }
    }
}

/// The filters in groups of `W`, with the two transforms.
pub struct Bank<const W: usize, const PAIRS: usize> {
    forward: Fft<f32, W, PAIRS>,
    back: Columns<f32, FOLD>,
    /// From the highest bands down, so that any idle lanes are in the cheapest group.
    groups: Vec<Group<W>>,
}

impl<const W: usize, const PAIRS: usize> Bank<W, PAIRS> {
    pub fn new() -> Self {
        let (fft, mut scratch) = (Fft::new(), Box::<Scratch>::default());
        let bands: Vec<usize> = (0..BANDS).collect();
        let groups = bands.rchunks(W).map(|bands| Group::new(bands, &fft, &mut scratch)).collect();
        Self { forward: Fft::new(), back: Columns::new(), groups }
    }

    #[inline(always)]
    fn apply<S: Simd, V: Lanes<S, f32, W>>(
        &self,
        simd: S,
        scratch: &mut Scratch,
        outputs: &mut Outputs,
    ) {
        transform::<S, V, W, PAIRS>(simd, &self.forward, scratch);
        let [folded, work] = [&mut scratch.input, &mut scratch.work]
            .map(|memory| -> &mut [Row<f32, W>] { memory.as_chunks_mut().0.as_chunks_mut().0 });
        let (folded, work) = (&mut folded[..FOLD], &mut work[..FOLD]);
        for (group, outputs) in self.groups.iter().zip(outputs.rchunks_mut(W)) {
            group.fold::<S, V>(simd, &scratch.spectrum, folded);
            self.back.transform(
                simd,
                #[inline(always)]
                |row| Complex::<V>::load(simd, &folded[row]),
                work,
            );
            for first in (0..TICKS / W).map(|square| square * W) {
                for part in 0..2 {
                    let mut square = [V::splat(simd, 0.0); W];
                    for (tick, bands) in (FIRST_TICK + first..).zip(&mut square) {
                        *bands = V::load_array_ref(simd, &work[self.back.place(tick)][part]);
                    }
                    transpose(simd, &mut square);
                    for (lane, ticks) in square.iter().enumerate() {
                        if let Some(output) = outputs.get_mut(lane) {
                            ticks.store_slice(&mut output[part][first..][..W]);
                        }
                    }
                }
            }
        }
    }
}

/// From the scratch's input to its spectrum.
#[inline(always)]
fn transform<S: Simd, V: Lanes<S, f32, W>, const W: usize, const PAIRS: usize>(
    simd: S,
    fft: &Fft<f32, W, PAIRS>,
    Scratch { input, work, spectrum }: &mut Scratch,
) {
    let rows = input.as_chunks::<W>().0;
    fft.transform(
        simd,
        #[inline(always)]
        |row| V::load_array_ref(simd, &rows[row]),
        work,
        spectrum,
    );
}

/// The filters' responses at two bins and at their negatives. Each filter is conjugate about its
/// middle, so they are real.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Weights<const W: usize>([[[f32; W]; 2]; 2]);

/// Neighbouring filters, one in each lane.
struct Group<const W: usize> {
    /// The stretches of [`FOLD`] bins that any of the filters lets through.
    stretches: usize,
    /// For each frequency up to half the fold, in each stretch, at the two [`aliases`].
    weights: Vec<Weights<W>>,
}

/// The bins of the first stretch that alias to a frequency and to its negative.
#[inline(always)]
fn aliases(frequency: usize) -> [usize; 2] {
    [frequency, FOLD - frequency]
}

impl<const W: usize> Group<W> {
    fn new(bands: &[usize], fft: &Fft<f32, 8, { LENGTH / 16 }>, scratch: &mut Scratch) -> Self {
        let reach = bands.iter().map(|&band| design::reach(band)).fold(0.0, f64::max);
        let stretches = (reach / f64::from(SAMPLE_RATE) * BLOCK as f64).ceil() as usize;
        let stretches = stretches.min(MOST_STRETCHES);
        let mut weights = vec![Weights([[[0.0; W]; 2]; 2]); (FOLD / 2 + 1) * stretches];
        for (lane, &band) in bands.iter().enumerate() {
            // The real part is even and the imaginary part odd, so one real FFT takes both.
            scratch.input.fill(0.0);
            for (distance, [re, im]) in design::half_response(band).enumerate() {
                scratch.input[distance] = ((re + im) / LENGTH as f64) as f32;
                scratch.input[(LENGTH - distance) % LENGTH] = ((re - im) / LENGTH as f64) as f32;
            }
            dispatch!(simd::level(), simd => transform::<_, f32x8<_>, _, _>(simd, fft, scratch));
            let [even, odd] = &scratch.spectrum.0;
            for (frequency, weights) in weights.chunks_exact_mut(stretches).enumerate() {
                for (stretch, weights) in weights.iter_mut().enumerate() {
                    for ([plus, minus], bin) in weights.0.iter_mut().zip(aliases(frequency)) {
                        let bin = stretch * FOLD + bin;
                        (plus[lane], minus[lane]) = (even[bin] - odd[bin], even[bin] + odd[bin]);
                    }
                }
            }
        }
        Self { stretches, weights }
    }

    /// Weights the bins and adds up those that alias. Each sum goes to the negative of its
    /// frequency, so that a forward transform is the way back.
    #[inline(always)]
    fn fold<S: Simd, V: Lanes<S, f32, W>>(
        &self,
        simd: S,
        Spectrum([re, im]): &Spectrum,
        folded: &mut [Row<f32, W>],
    ) {
        let mut rest = &self.weights[..];
        for frequency in 0..FOLD / 2 + 1 {
            let weights;
            (weights, rest) = rest.split_at(self.stretches);
            let mut sums = [[Complex::<V>::zero(simd); 2]; 2];
            for (stretch, weights) in (0..MOST_STRETCHES).zip(weights) {
                for (alias, bin) in aliases(frequency).into_iter().enumerate() {
                    let bin = stretch * FOLD + bin;
                    let bin = Complex::<V>::splat(simd, [re[bin], im[bin]]);
                    for (sum, weight) in sums[alias].iter_mut().zip(&weights.0[alias]) {
                        let weight = V::load_array_ref(simd, weight);
                        sum.re = bin.re.mul_add(weight, sum.re);
                        sum.im = bin.im.mul_add(weight, sum.im);
                    }
                }
            }
            // A real signal's bin at a negative frequency is the conjugate of the positive one.
            let [[plus, minus], [mirror_plus, mirror_minus]] = sums;
            plus.plus(mirror_minus.conjugate()).store(&mut folded[(FOLD - frequency) % FOLD]);
            mirror_plus.plus(minus.conjugate()).store(&mut folded[frequency]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signals::B;

    #[test]
    fn every_output_is_that_of_the_filter_applied_tap_by_tap() {
        // From silence through an onset, so that a tick that came too early or late would show.
        let signal = &B.test[1][9 * CHUNK - HISTORY..12 * CHUNK];
        let chunks = || signal.windows(HISTORY + CHUNK).step_by(CHUNK);
        for level in simd::levels() {
            let (tables, mut high_pass) = (dc_rejection::Tables::new(), DcRejection::default());
            let (mut filters, mut scratch) = (Filters::default(), Scratch::default());
            let (mut outputs, mut heard) = ([Rows::default(); BANDS], vec![0.0; OVERLAP]);
            for chunk in chunks() {
                let start = heard.len();
                heard.resize(start + CHUNK, 0.0);
                dispatch!(level, simd => {
                    high_pass.filter(simd, &tables, &chunk[HISTORY..], 1.0, &mut heard[start..]);
                    filters.run(simd, &mut scratch, chunk, 1.0, &mut outputs);
                });
                for (band, [re, im]) in outputs.iter().enumerate() {
                    let taps: Vec<_> = design::half_response(band).collect();
                    for tick in 0..TICKS {
                        let middle = start + tick * BLOCK - DELAY;
                        let mut sum = [taps[0][0] * f64::from(heard[middle]), 0.0];
                        for (distance, tap) in taps.iter().enumerate().skip(1) {
                            let [before, after] =
                                [middle - distance, middle + distance].map(|t| f64::from(heard[t]));
                            sum[0] += tap[0] * (before + after);
                            sum[1] += tap[1] * (before - after);
                        }
                        // 120 dB under full scale.
                        testkit::assert_close(re[tick].into(), sum[0], 1e-6);
                        testkit::assert_close(im[tick].into(), sum[1], 1e-6);
                    }
                }
            }
            assert!(heard.iter().any(|sample| sample.abs() > 0.1));
        }
    }
}
