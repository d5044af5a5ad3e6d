//! Level and pattern adaptation, which discount gain and linear distortion (clause 3.1).

use crate::bands::{Bands, Blur};
use crate::vector::*;

/// The factors for the reference and the test that turn the louder down to the level of the other.
#[inline(always)]
pub fn match_levels<S: Simd, const V: usize>(
    simd: S,
    bands: &Bands<V>,
    [reference, test]: [&Vectors<V>; 2],
) -> [f32; 2] {
    let (mut shared, mut of_test) = (splat(simd, 0.0), splat(simd, 0.0));
    for v in 0..V {
        let (present, test) = (bands.present.get(simd, v), test.get(simd, v));
        shared = (reference.get(simd, v) * test).sqrt().mul_add(present, shared);
        of_test = test.mul_add(present, of_test);
    }
    let ratio = (shared.reduce_sum() / of_test.reduce_sum()).powi(2);
    if ratio > 1.0 { [1.0 / ratio, 1.0] } else { [1.0, ratio] }
}

pub struct Tables<const V: usize> {
    poles: Vectors<V>,
    blur: Blur<V>,
}

impl<const V: usize> Tables<V> {
    /// `neighbours` marks the bands over which the correction is averaged, as for [`Blur`].
    pub fn new(bands: &Bands<V>, neighbours: [f32; 8]) -> Self {
        Self { poles: bands.poles(0.050, 0.008), blur: Blur::new(bands, neighbours) }
    }
}

/// The state of one channel of a pair. Each array holds the reference's and then the test's.
#[derive(Clone, Default)]
pub struct Adaptation<const V: usize> {
    mean: [Vectors<V>; 2],
    cross: Vectors<V>,
    auto: Vectors<V>,
    correction: [Vectors<V>; 2],
    pub adapted: [Vectors<V>; 2],
}

impl<const V: usize> Adaptation<V> {
    #[simd]
    pub fn update<S: Simd>(
        &mut self,
        simd: S,
        bands: &Bands<V>,
        tables: &Tables<V>,
        excitations: [&Vectors<V>; 2],
    ) {
        for (mean, excitation) in self.mean.iter_mut().zip(excitations) {
            for v in 0..V {
                mean.smooth(v, tables.poles.get(simd, v), excitation.get(simd, v));
            }
        }
        let gains = match_levels(simd, bands, self.mean.each_ref());

        let mut ratios = [Vectors::<V>::default(); 2];
        for v in 0..V {
            let pole = tables.poles.get(simd, v);
            let reference = excitations[0].get(simd, v) * gains[0];
            let test = excitations[1].get(simd, v) * gains[1];
            let cross = pole.mul_add(self.cross.get(simd, v), test * reference);
            let auto = pole.mul_add(self.auto.get(simd, v), reference * reference);
            self.cross.set(v, cross);
            self.auto.set(v, auto);
            ratios[0].set(v, (cross / auto).min(1.0));
            ratios[1].set(v, (auto / cross).min(1.0));
        }

        for (signal, ratios) in ratios.iter_mut().enumerate() {
            tables.blur.apply(simd, ratios);
            for v in 0..V {
                let pole = tables.poles.get(simd, v);
                let correction = self.correction[signal].smooth(v, pole, ratios.get(simd, v));
                let levelled = excitations[signal].get(simd, v) * gains[signal];
                self.adapted[signal].set(v, levelled * correction);
            }
        }
    }
}
