//! How fast each band's envelope moves (clause 3.2), and how two signals differ in that (4.2).

use crate::bands::Bands;
use crate::vector::*;

pub struct Tables<const V: usize> {
    poles: Vectors<V>,
    frames_per_second: f32,
    /// The envelope at which a band has half of its full weight.
    half_weight: Vectors<V>,
}

impl<const V: usize> Tables<V> {
    /// `level_weight` is the Recommendation's `levWt`.
    pub fn new(bands: &Bands<V>, level_weight: f64) -> Self {
        let noise = |band: usize| f64::from(bands.internal_noise[band]);
        Self {
            poles: bands.poles(0.050, 0.008),
            frames_per_second: bands.frames_per_second() as f32,
            half_weight: Vectors::tabulate(|band| level_weight * noise(band).powf(0.3)),
        }
    }
}

/// The state of one channel of one signal.
#[derive(Clone, Default)]
pub struct Modulation<const V: usize> {
    previous: Vectors<V>,
    mean: Vectors<V>,
    mean_speed: Vectors<V>,
    pub depth: Vectors<V>,
}

impl<const V: usize> Modulation<V> {
    #[simd]
    pub fn update<S: Simd>(&mut self, simd: S, tables: &Tables<V>, envelope: &Vectors<V>) {
        for v in 0..V {
            let (pole, envelope) = (tables.poles.get(simd, v), envelope.get(simd, v));
            let step = (envelope - self.previous.get(simd, v)).abs();
            let speed =
                self.mean_speed.smooth(v, pole, step.mul_add(tables.frames_per_second, TINY));
            let mean = self.mean.smooth(v, pole, envelope);
            self.depth.set(v, speed / mean.mul_add(1.0 / 0.3, 1.0));
            self.previous.set(v, envelope);
        }
    }

    /// The weight of this frame of a reference in averages over time.
    #[inline(always)]
    pub fn weight<S: Simd>(&self, simd: S, bands: &Bands<V>, tables: &Tables<V>) -> f64 {
        let mut sum = splat(simd, 0.0);
        for v in 0..V {
            let mean = self.mean.get(simd, v);
            let weight = mean / (mean + tables.half_weight.get(simd, v));
            sum = weight.mul_add(bands.present.get(simd, v), sum);
        }
        total(sum)
    }
}

/// One of the Recommendation's ways of comparing modulations.
pub struct Difference {
    offset: f32,
    /// The weight of modulation that was lost, against 1 for modulation that was added.
    loss_weight: f32,
}

impl Difference {
    pub const FIRST: Self = Self { offset: 1.0, loss_weight: 1.0 };
    pub const SECOND: Self = Self { offset: 0.01, loss_weight: 0.1 };

    /// In per cent, averaged over the bands.
    #[inline(always)]
    pub fn between<S: Simd, const V: usize>(
        &self,
        simd: S,
        bands: &Bands<V>,
        reference: &Modulation<V>,
        test: &Modulation<V>,
    ) -> f64 {
        let mut sum = splat(simd, 0.0);
        for v in 0..V {
            let reference = reference.depth.get(simd, v);
            let added = test.depth.get(simd, v) - reference;
            let difference = added.max(added * -self.loss_weight) / (reference + self.offset);
            sum = difference.mul_add(bands.present.get(simd, v), sum);
        }
        100.0 / bands.count() as f64 * total(sum)
    }
}
