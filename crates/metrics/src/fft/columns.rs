//! A complex FFT in each lane, which needs no shuffle.

use std::array::from_fn;
use std::f64::consts::TAU;

use super::butterfly::{Complex, Lanes, Real, butterfly};
use crate::vector::*;

/// e^(−2πi · `step` / `steps`).
pub fn root_of_unity(step: usize, steps: usize) -> [f64; 2] {
    let (sin, cos) = (TAU * step as f64 / steps as f64).sin_cos();
    [cos, -sin]
}

/// The real and the imaginary parts of `W` numbers.
pub type Row<T, const W: usize> = [[T; W]; 2];

/// The forward transform of each column of `N` rows, without scaling.
pub struct Columns<T, const N: usize> {
    roots: [[T; 2]; N],
    /// Where each frequency stands after splitting, which reverses its digits.
    places: [u16; N],
}

impl<T: Real, const N: usize> Columns<T, N> {
    /// The steps in which a column is split. The middle one is left out if it is 1.
    const RADICES: [usize; 3] = match N {
        16 => [4, 1, 4],
        32 => [4, 1, 8],
        64 => [8, 1, 8],
        128 => [8, 4, 4],
        144 => [4, 6, 6],
        256 => [8, 8, 4],
        288 => [8, 6, 6],
        _ => panic!("no transform has this length"),
    };

    pub fn new() -> Self {
        let [first, second, third] = Self::RADICES;
        let place =
            |k: usize| (k % first * second + k / first % second) * third + k / first / second;
        Self {
            roots: from_fn(|step| root_of_unity(step, N).map(T::near)),
            places: from_fn(|k| place(k) as u16),
        }
    }

    /// `input` gives each row. The result is in `rows`, each frequency at its [`Self::place`].
    #[inline(always)]
    pub fn transform<S: Simd, V: Lanes<S, T, W>, const W: usize>(
        &self,
        simd: S,
        input: impl Fn(usize) -> Complex<V>,
        rows: &mut [Row<T, W>],
    ) {
        let rows = &mut rows[..N];
        let [first, second, third] = Self::RADICES;
        let stride = N / first;
        for start in 0..stride {
            let mut points = [Complex::zero(simd); 8];
            for (index, point) in points[..first].iter_mut().enumerate() {
                *point = input(start + index * stride);
            }
            self.split(simd, &mut points[..first], start, rows);
        }
        if second > 1 {
            self.split_each::<S, V, W>(simd, rows, second, third);
        }
        self.split_each::<S, V, W>(simd, rows, third, 1);
    }

    /// The row that holds frequency `k`, counted round, after a transform.
    #[inline(always)]
    pub fn place(&self, k: usize) -> usize {
        usize::from(self.places[k % N]).min(N - 1)
    }

    /// Splits each transform of `radix` × `stride` rows into `radix` shorter ones.
    #[inline(always)]
    fn split_each<S: Simd, V: Lanes<S, T, W>, const W: usize>(
        &self,
        simd: S,
        rows: &mut [Row<T, W>],
        radix: usize,
        stride: usize,
    ) {
        for rows in rows.chunks_exact_mut(radix * stride) {
            for start in 0..stride {
                let mut points = [Complex::<V>::zero(simd); 8];
                for (index, point) in points[..radix].iter_mut().enumerate() {
                    *point = Complex::load(simd, &rows[start + index * stride]);
                }
                self.split(simd, &mut points[..radix], start, rows);
            }
        }
    }

    /// One step of decimation in frequency, on `points` that lie evenly over `rows` from `start` on.
    #[inline(always)]
    fn split<S: Simd, V: Lanes<S, T, W>, const W: usize>(
        &self,
        simd: S,
        points: &mut [Complex<V>],
        start: usize,
        rows: &mut [Row<T, W>],
    ) {
        let stride = rows.len() / points.len();
        butterfly(simd, points);
        for (index, &(mut point)) in points.iter().enumerate() {
            if index > 0 && stride > 1 {
                let root = self.roots[start * index * (N / rows.len()) % N];
                point = point.times(Complex::splat(simd, root));
            }
            point.store(&mut rows[start + index * stride]);
        }
    }
}
