//! From band powers to excitation: internal noise, spreading and smearing (clauses 2.1.6 to 2.1.9).

use std::f64::consts::LOG2_10;

use fearless_simd::{dispatch, f32x8, f32x16};

use super::FINE;
use super::grouping::{self, FLOOR};
use crate::bands::{Bands, Excitation, from_db};
use crate::fft::Lanes;
use crate::vector::*;

/// The skirts of different bands add up as their powers to this exponent.
const MIXING: f32 = 0.4;

pub struct Tables<const V: usize> {
    pub bands: Bands<V>,
    /// log₂ of the upward ratio from one band to the next, at 0 dB.
    upward: Vectors<V>,
    /// What each doubling of a band's power adds to `upward`.
    upward_per_doubling: f32,
    /// The number of bands from each band to the top.
    reach: Vectors<V>,
    /// The area of each band's lower skirt.
    lower_area: Vectors<V>,
    /// The downward ratio, to the `MIXING`, over 1, 2, 4 and 8 bands.
    downward: [f32; 4],
    /// The same from the first band of the next vector to each lane.
    downward_from_next: Vectors<1>,
    /// The reciprocal of what spreading makes of a flat pattern.
    normaliser: Vectors<V>,
    pub poles: Vectors<V>,
    /// The masking threshold as a share of the excitation.
    pub mask: Vectors<V>,
}

impl<const V: usize> Tables<V> {
    /// For bands that are `width` Bark wide.
    pub fn new(width: f64) -> Self {
        let bands = grouping::bands(width);
        let down = from_db(-27.0 * width);
        let down_over = |steps: usize| down.powf(f64::from(MIXING) * steps as f64);
        let mut tables = Self {
            upward: bands.table(|centre| (-24.0 - 230.0 / centre) * width / 10.0 * LOG2_10),
            upward_per_doubling: (0.2 * width) as f32,
            reach: Vectors::tabulate(|band| bands.count().saturating_sub(band) as f64),
            lower_area: Vectors::tabulate(|band| {
                down * (1.0 - down.powi(band as i32)) / (1.0 - down)
            }),
            downward: [1, 2, 4, 8].map(|steps| down_over(steps) as f32),
            downward_from_next: Vectors::tabulate(|lane| down_over(LANES - lane)),
            normaliser: Vectors::default(),
            poles: bands.poles(0.030, 0.008),
            mask: Vectors::tabulate(|band| from_db(-(0.25 * band as f64 * width).max(3.0))),
            bands,
        };
        let flat = Vectors::tabulate(|_| 1.0);
        let flat = dispatch!(simd::level(), simd => tables.spread(simd, &flat));
        tables.normaliser = Vectors::tabulate(|band| 1.0 / f64::from(flat[band]));
        tables
    }

    /// The sum of every band's two skirts, each to the `MIXING`.
    #[simd]
    pub fn spread<S: Simd>(&self, simd: S, pattern: &Vectors<V>) -> Vectors<V> {
        let [mut levels, mut areas, mut peaks, mut ratios] = [Vectors::<V>::default(); 4];
        for v in 0..V {
            levels.set(v, log2(pattern.get(simd, v)));
        }
        for v in 0..V {
            let slope =
                levels.get(simd, v).mul_add(self.upward_per_doubling, self.upward.get(simd, v));
            ratios.set(v, exp2(slope * MIXING));
            // The upper skirt's area is a geometric series, whose ratio must not be exactly 1.
            let slope = slope.abs().max(1e-10).copysign(slope);
            let at_top = (slope * self.reach.get(simd, v)).max(-60.0);
            areas.set(v, self.lower_area.get(simd, v) + exp2_minus_1(at_top) / exp2_minus_1(slope));
        }
        for v in 0..V {
            levels.set(v, levels.get(simd, v) - log2(areas.get(simd, v)));
        }
        for v in 0..V {
            peaks.set(v, exp2(levels.get(simd, v) * MIXING) * self.bands.present.get(simd, v));
        }

        let mut spread = if const { S::f32s::LEN == 16 } {
            upper_skirts::<S, f32x16<S>, 16, V>(simd, &peaks, &ratios)
        } else {
            upper_skirts::<S, f32x8<S>, 8, V>(simd, &peaks, &ratios)
        };
        let mut from_above = 0.0;
        for v in (0..V).rev() {
            let peaks = peaks.get(simd, v);
            let within = suffix_sums(peaks, self.downward);
            let skirts = self.downward_from_next.get(simd, 0).mul_add(from_above, within);
            from_above = skirts[0];
            spread.set(v, spread.get(simd, v) + (skirts - peaks));
        }
        spread
    }

    /// The noise-to-mask ratio: its mean over the bands, and its maximum (clause 3.5).
    /// Each band of `worst` is raised to it.
    #[inline(always)]
    pub fn noise_to_mask<S: Simd>(
        &self,
        simd: S,
        noise: &Vectors<V>,
        ear: &Ear<V>,
        worst: &mut Vectors<V>,
    ) -> (f64, f32) {
        let (mut sum, mut greatest) = (splat(simd, 0.0), splat(simd, 0.0));
        for v in 0..V {
            let mask = ear.excitation.smeared.get(simd, v) * self.mask.get(simd, v);
            let ratio = noise.get(simd, v).max(FLOOR) * self.bands.present.get(simd, v) / mask;
            sum += ratio;
            worst.set(v, worst.get(simd, v).max(ratio));
            greatest = greatest.max(ratio);
        }
        (total(sum) / self.bands.count() as f64, greatest.reduce_max())
    }
}

/// In band b, the sum over j ≤ b of `peaks[j] · ratios[j]^(b − j)`.
///
/// A distance of Wq + r bands is q whole vectors, which costs no shuffle, and r lanes. The lanes
/// are shifted one at a time from the largest r down, as in Horner's rule. The sums stay in
/// registers, so the vectors have the processor's own width.
#[inline(always)]
fn upper_skirts<S: Simd, L: Lanes<S, f32, W>, const W: usize, const V: usize>(
    simd: S,
    peaks: &Vectors<V>,
    ratios: &Vectors<V>,
) -> Vectors<V> {
    const MOST: usize = 2 * FINE;
    let (peaks, ratios) = (peaks.as_chunks::<W>().0, ratios.as_chunks::<W>().0);
    let (zero, count) = (L::splat(simd, 0.0), peaks.len());
    // `near[r][v]` is the ratio to the r. `far[v][q]` is the peak times the ratio to the Wq.
    let (mut near, mut far) = ([[zero; MOST]; W], [[zero; MOST]; MOST]);
    unrolled::<MOST>(
        #[inline(always)]
        |v| {
            let Some(ratio) = ratios.get(v) else { return };
            let mut power = L::splat(simd, 1.0);
            for near in &mut near {
                near[v] = power;
                power *= L::load_array_ref(simd, ratio);
            }
            let mut skirt = L::load_array_ref(simd, &peaks[v]);
            for far in &mut far[v][..count - v] {
                *far = skirt;
                skirt *= power;
            }
        },
    );

    let mut sums = [zero; MOST];
    for near in near.iter().rev() {
        for v in (0..count).rev() {
            let below = if v > 0 { sums[v - 1] } else { zero };
            sums[v] = if W == 8 { below.slide::<7>(sums[v]) } else { below.slide::<15>(sums[v]) };
        }
        unrolled::<MOST>(
            #[inline(always)]
            |source| {
                for v in source..count {
                    sums[v] = near[source].mul_add(far[source][v - source], sums[v]);
                }
            },
        );
    }
    let mut skirts = Vectors::default();
    for (skirts, sum) in skirts.as_chunks_mut().0.iter_mut().zip(sums) {
        sum.store_array(skirts);
    }
    skirts
}

/// The state of one channel of one signal.
#[derive(Clone, Default)]
pub struct Ear<const V: usize> {
    /// The band powers with internal noise, before any spreading.
    pub pitch_pattern: Vectors<V>,
    decay: Vectors<V>,
    pub excitation: Excitation<V>,
}

impl<const V: usize> Ear<V> {
    #[simd]
    pub fn update<S: Simd>(&mut self, simd: S, tables: &Tables<V>, grouped: &Vectors<V>) {
        for v in 0..V {
            self.pitch_pattern
                .set(v, grouped.get(simd, v) + tables.bands.internal_noise.get(simd, v));
        }
        let spread = tables.spread(simd, &self.pitch_pattern);
        for v in 0..V {
            // Undoing `MIXING` is a power of 2.5 and the envelope one of 0.75, so roots will do.
            let mixed = spread.get(simd, v) * tables.normaliser.get(simd, v);
            let to_the_1_5 = mixed * mixed.sqrt();
            let unsmeared = mixed * to_the_1_5;
            let decay = self.decay.smooth(v, tables.poles.get(simd, v), unsmeared);
            self.excitation.smeared.set(v, decay.max(unsmeared));
            self.excitation.envelope.set(v, to_the_1_5.sqrt());
        }
    }
}
