//! The FFT of real samples.
//!
//! The samples stand in rows of one vector. Each column is transformed on its own: pairs of rows go
//! through a complex FFT and are parted again. After a twist each row is transformed, many at once by
//! transposing them.

use std::array::from_fn;

use super::butterfly::{Complex, Lanes, Real, butterfly};
use super::columns::{Columns, Row, root_of_unity};
use crate::vector::*;

/// Takes the bins from 0 to half the length, inclusive, in no order. A few come twice.
pub trait Bins<V, T> {
    fn set_from(&mut self, first: usize, bins: Complex<V>);
    fn set_one(&mut self, bin: usize, value: [T; 2]);
}

/// The forward transform of 2 × `PAIRS` rows of `W` samples, without scaling.
#[repr(C, align(64))]
pub struct Fft<T, const W: usize, const PAIRS: usize> {
    twists: [Row<T, W>; PAIRS],
    /// For each column, its weights in the bins that come from the columns' highest frequency:
    /// first the real parts, and then the imaginary ones.
    highest: [[T; W]; W],
    /// What makes up for the delay of the odd rows, and for their being the imaginary part.
    turns: [[T; 2]; PAIRS],
    columns: Columns<T, PAIRS>,
}

impl<T: Real, const W: usize, const PAIRS: usize> Fft<T, W, PAIRS> {
    const ROWS: usize = 2 * PAIRS;
    pub const LENGTH: usize = Self::ROWS * W;

    pub fn new() -> Self {
        let twist = |row: usize| {
            let roots: [_; W] = from_fn(|column| root_of_unity(row * column, Self::LENGTH));
            // Parting the pairs doubles them.
            from_fn(|part| roots.map(|root| T::near(root[part] / 2.0)))
        };
        let highest = |column: usize, lane: usize| {
            let bin = PAIRS + lane % (W / 2) * Self::ROWS;
            T::near(root_of_unity(column * bin, Self::LENGTH)[lane / (W / 2)])
        };
        Self {
            twists: from_fn(twist),
            highest: from_fn(|column| from_fn(|lane| highest(column, lane))),
            turns: from_fn(|step| root_of_unity(step + PAIRS / 2, Self::ROWS).map(T::near)),
            columns: Columns::new(),
        }
    }

    /// `input` gives each row of samples, and `work` has room for all of them.
    #[inline(always)]
    pub fn transform<S: Simd, V: Lanes<S, T, W>>(
        &self,
        simd: S,
        input: impl Fn(usize) -> V,
        work: &mut [T],
        bins: &mut impl Bins<V, T>,
    ) {
        align_stack();
        let rows: &mut [Row<T, W>] = &mut work.as_chunks_mut().0.as_chunks_mut().0[..PAIRS];
        self.columns.transform(
            simd,
            #[inline(always)]
            |pair| Complex { re: input(2 * pair), im: input(2 * pair + 1) },
            rows,
        );
        for first_row in (0..PAIRS / W).map(|group| group * W) {
            self.transform_rows(simd, rows, first_row, bins);
        }
        let lowest = Complex::<V>::load(simd, &rows[0]);
        let (highest, mut sums) = (lowest.re - lowest.im, V::splat(simd, T::near(0.0)));
        for (column, weights) in self.highest.iter().enumerate() {
            sums = V::load_array_ref(simd, weights).mul_add(V::splat(simd, highest[column]), sums);
        }
        for index in 0..W / 2 {
            bins.set_one(PAIRS + index * Self::ROWS, [sums[index], sums[W / 2 + index]]);
        }
    }

    /// Finishes the bins that come from `W` frequencies of the columns, from `first` on.
    #[inline(always)]
    fn transform_rows<S: Simd, V: Lanes<S, T, W>>(
        &self,
        simd: S,
        rows: &[Row<T, W>],
        first: usize,
        bins: &mut impl Bins<V, T>,
    ) {
        assert!(first <= PAIRS - W);
        let rows = &rows[..PAIRS];
        let mut points = [Complex::<V>::zero(simd); W];
        let (mut re, mut im) = ([points[0].re; W], [points[0].im; W]);
        let row = |k: usize| &rows[self.columns.place(k)];
        unrolled::<W>(
            #[inline(always)]
            |lane| {
                let k = first + lane;
                let pair = Complex::<V>::load(simd, row(k));
                let mirror = Complex::<V>::load(simd, row(PAIRS - k)).conjugate();
                let parted = pair
                    .minus(mirror)
                    .times_plus(Complex::splat(simd, self.turns[k]), pair.plus(mirror));
                let twisted = parted.times(Complex::load(simd, &self.twists[k]));
                (re[lane], im[lane]) = (twisted.re, twisted.im);
            },
        );
        transpose(simd, &mut re);
        transpose(simd, &mut im);
        for lane in 0..W {
            points[lane] = Complex { re: re[lane], im: im[lane] };
        }
        butterfly(simd, &mut points);
        for index in 0..W / 2 {
            bins.set_from(index * Self::ROWS + first, points[index]);
            // Those beyond half the length are the mirror images of the bins that are still missing.
            let Complex { re, im } = points[W - 1 - index].conjugate();
            let mirrored = Complex { re: re.reverse(), im: im.reverse() };
            bins.set_from((index + 1) * Self::ROWS - first - (W - 1), mirrored);
        }
    }
}
