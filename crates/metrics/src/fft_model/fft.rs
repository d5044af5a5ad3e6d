//! A complex FFT in double precision, eight points at a time.
//!
//! It is here because rustfft stops at AVX2, and spends much of its time shuffling real and
//! imaginary parts. The points stand in rows of eight. Each column is transformed on its own, which
//! needs no shuffle. After a twist each row is transformed, eight rows at once by transposing them.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};
use std::ops::{Add, Mul, Sub};

use fearless_simd::f64x8;

use crate::vector::*;

pub const WIDTH: usize = 8;
/// The rows of the longest transform, and of the only other one.
pub const MOST_ROWS: usize = 128;
const FEWEST_ROWS: usize = 16;

/// Eight complex numbers in memory.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Row {
    pub re: [f64; WIDTH],
    pub im: [f64; WIDTH],
}

impl Row {
    /// A row with the real and imaginary part `value(lane)` in each lane.
    pub fn tabulate(value: impl Fn(usize) -> [f64; 2]) -> Self {
        let values: [_; WIDTH] = std::array::from_fn(value);
        Self { re: values.map(|[re, _]| re), im: values.map(|[_, im]| im) }
    }

    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S) -> Complex<S> {
        Complex {
            re: f64x8::load_array_ref(simd, &self.re),
            im: f64x8::load_array_ref(simd, &self.im),
        }
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, value: Complex<S>) {
        value.re.store_array(&mut self.re);
        value.im.store_array(&mut self.im);
    }
}

/// e^(−2πi · `step` / `steps`).
pub fn root_of_unity(step: usize, steps: usize) -> [f64; 2] {
    let (sin, cos) = (TAU * step as f64 / steps as f64).sin_cos();
    [cos, -sin]
}

/// The forward transform of `ROWS` × 8 points, without scaling.
pub struct Fft<const ROWS: usize> {
    roots: [[f64; 2]; ROWS],
    twists: [Row; ROWS],
}

impl<const ROWS: usize> Fft<ROWS> {
    pub fn new() -> Self {
        const { assert!(ROWS == MOST_ROWS || ROWS == FEWEST_ROWS) };
        let twist = |row| Row::tabulate(|lane| root_of_unity(row * lane, ROWS * WIDTH));
        Self {
            roots: std::array::from_fn(|step| root_of_unity(step, ROWS)),
            twists: std::array::from_fn(twist),
        }
    }

    /// `input` is overwritten.
    #[simd]
    pub fn transform<S: Simd>(&self, simd: S, input: &mut [Row], output: &mut [Row]) {
        let (input, output) = (&mut input[..ROWS], &mut output[..ROWS]);
        let blocks = ROWS / FEWEST_ROWS;
        if blocks > 1 {
            self.split::<S, 8>(simd, input, ROWS);
        }
        self.split::<S, 4>(simd, input, FEWEST_ROWS);
        self.split::<S, 4>(simd, input, 4);

        for group in 0..ROWS / WIDTH {
            let zero = f64x8::splat(simd, 0.0);
            let (mut re, mut im) = ([zero; WIDTH], [zero; WIDTH]);
            for lane in 0..WIDTH {
                // Splitting has left each bin at its index with the digits reversed.
                let bin = group * WIDTH + lane;
                let place = bin % blocks * FEWEST_ROWS + bin / blocks % 4 * 4 + bin / blocks / 4;
                let twisted = input[place].get(simd) * self.twists[bin].get(simd);
                (re[lane], im[lane]) = (twisted.re, twisted.im);
            }
            let (re, im) = (transpose(re), transpose(im));
            let mut columns = [Complex { re: zero, im: zero }; WIDTH];
            for lane in 0..WIDTH {
                columns[lane] = Complex { re: re[lane], im: im[lane] };
            }
            butterfly(&mut columns);
            for (index, bins) in columns.into_iter().enumerate() {
                output[group + index * ROWS / WIDTH].set(bins);
            }
        }
    }

    /// Decimation in frequency: splits each transform of `length` rows into `RADIX` shorter ones.
    #[inline(always)]
    fn split<S: Simd, const RADIX: usize>(&self, simd: S, rows: &mut [Row], length: usize) {
        let stride = length / RADIX;
        for rows in rows.chunks_exact_mut(length) {
            for first in 0..stride {
                let mut points = [rows[first].get(simd); RADIX];
                for index in 1..RADIX {
                    points[index] = rows[first + index * stride].get(simd);
                }
                butterfly(&mut points);
                for (index, mut point) in points.into_iter().enumerate() {
                    if index > 0 && stride > 1 {
                        let [re, im] = self.roots[first * index * (ROWS / length)];
                        point = point
                            * Complex { re: f64x8::splat(simd, re), im: f64x8::splat(simd, im) };
                    }
                    rows[first + index * stride].set(point);
                }
            }
        }
    }
}

/// The transform of four or of eight points, in each lane.
#[inline(always)]
fn butterfly<S: Simd>(points: &mut [Complex<S>]) {
    if let [a, b, c, d, e, f, g, h] = *points {
        let (even, odd) = (four_points([a, c, e, g]), four_points([b, d, f, h]));
        let odd = [
            odd[0],
            odd[1].eighth_turn(),
            odd[2].quarter_turn(),
            odd[3].eighth_turn().quarter_turn(),
        ];
        for bin in 0..4 {
            (points[bin], points[bin + 4]) = (even[bin] + odd[bin], even[bin] - odd[bin]);
        }
    } else {
        let bins = four_points([points[0], points[1], points[2], points[3]]);
        points.copy_from_slice(&bins);
    }
}

#[inline(always)]
fn four_points<S: Simd>([a, b, c, d]: [Complex<S>; 4]) -> [Complex<S>; 4] {
    let (sums, differences) = ([a + c, b + d], [a - c, (b - d).quarter_turn()]);
    [
        sums[0] + sums[1],
        differences[0] + differences[1],
        sums[0] - sums[1],
        differences[0] - differences[1],
    ]
}

/// Eight complex numbers in registers.
#[derive(Clone, Copy)]
pub struct Complex<S: Simd> {
    pub re: f64x8<S>,
    pub im: f64x8<S>,
}

impl<S: Simd> Complex<S> {
    /// Times −i.
    #[inline(always)]
    pub fn quarter_turn(self) -> Self {
        Self { re: self.im, im: -self.re }
    }

    #[inline(always)]
    fn eighth_turn(self) -> Self {
        Self { re: (self.re + self.im) * FRAC_1_SQRT_2, im: (self.im - self.re) * FRAC_1_SQRT_2 }
    }

    #[inline(always)]
    pub fn power(self) -> f64x8<S> {
        self.re.mul_add(self.re, self.im * self.im)
    }
}

impl<S: Simd> Add for Complex<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<S: Simd> Sub for Complex<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<S: Simd> Mul for Complex<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re.mul_sub(other.re, self.im * other.im),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }
}
