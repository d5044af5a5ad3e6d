//! Complex numbers in vectors of either precision, and their shortest transforms.

use std::f64::consts::FRAC_1_SQRT_2;

use fearless_simd::SimdFloatElement;

use crate::vector::*;

pub trait Real: SimdFloatElement + From<f32> {
    /// The error that rounding in an FFT seldom exceeds in a bin's magnitude, as a share of the
    /// root of the spectrum's total power. Double precision counts as exact.
    const ROUNDING: f32;

    fn near(value: f64) -> Self;
    fn single(self) -> f32;
}

impl Real for f32 {
    const ROUNDING: f32 = 2e-8;

    #[inline(always)]
    fn near(value: f64) -> Self {
        value as f32
    }

    #[inline(always)]
    fn single(self) -> f32 {
        self
    }
}

impl Real for f64 {
    const ROUNDING: f32 = 0.0;

    #[inline(always)]
    fn near(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn single(self) -> f32 {
        self as f32
    }
}

/// A vector of `W` numbers.
pub trait Lanes<S: Simd, T, const W: usize>: SimdFloat<S, Element = T, Array = [T; W]> {}

impl<S: Simd, T, const W: usize, V> Lanes<S, T, W> for V where
    V: SimdFloat<S, Element = T, Array = [T; W]>
{
}

/// A complex number in each lane.
#[derive(Clone, Copy)]
pub struct Complex<V> {
    pub re: V,
    pub im: V,
}

impl<S: Simd, V: ExtractToken<S = S> + SimdFloat<S, Element: Real>> Complex<V> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self::splat(simd, [Real::near(0.0); 2])
    }

    #[inline(always)]
    pub fn splat(simd: S, [re, im]: [V::Element; 2]) -> Self {
        Self { re: V::splat(simd, re), im: V::splat(simd, im) }
    }

    #[inline(always)]
    pub fn load(simd: S, [re, im]: &[V::Array; 2]) -> Self {
        Self { re: V::load_array_ref(simd, re), im: V::load_array_ref(simd, im) }
    }

    #[inline(always)]
    pub fn store(self, [re, im]: &mut [V::Array; 2]) {
        self.re.store_array(re);
        self.im.store_array(im);
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        Self {
            re: self.re.mul_sub(other.re, self.im * other.im),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }

    #[inline(always)]
    pub fn times_plus(self, factor: Self, term: Self) -> Self {
        Self {
            re: self.re.mul_sub(factor.re, self.im.mul_sub(factor.im, term.re)),
            im: self.re.mul_add(factor.im, self.im.mul_add(factor.re, term.im)),
        }
    }

    #[inline(always)]
    pub fn conjugate(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    #[inline(always)]
    pub fn power(self) -> V {
        self.re.mul_add(self.re, self.im * self.im)
    }

    /// Times e^(−2πi · `steps` / 16), for fewer than 8 steps.
    #[inline(always)]
    fn turned(self, simd: S, steps: usize) -> Self {
        const COS: f64 = 0.923_879_532_511_286_7;
        const SIN: f64 = 0.382_683_432_365_089_8;
        let Self { re, im } = self;
        let half = <V::Element as Real>::near(FRAC_1_SQRT_2);
        let rest = match steps % 4 {
            0 => self,
            1 => self.times(Self::splat(simd, [Real::near(COS), Real::near(-SIN)])),
            2 => Self { re: (re + im) * half, im: (im - re) * half },
            _ => self.times(Self::splat(simd, [Real::near(SIN), Real::near(-COS)])),
        };
        if steps < 4 { rest } else { Self { re: rest.im, im: -rest.re } }
    }
}

/// The transform of 4, 6, 8 or 16 points, in each lane.
#[inline(always)]
pub fn butterfly<S: Simd, V: SimdFloat<S, Element: Real>>(simd: S, points: &mut [Complex<V>]) {
    match *points {
        [a, b, c, d] => points.copy_from_slice(&four(simd, [a, b, c, d])),
        [a, b, c, d, e, f] => {
            // Two and three share no factor, so in this order the parts need no turning.
            let even = three(simd, [a.plus(d), c.plus(f), e.plus(b)]);
            let odd = three(simd, [a.minus(d), c.minus(f), e.minus(b)]);
            points.copy_from_slice(&[even[0], odd[1], even[2], odd[0], even[1], odd[2]]);
        }
        [a, b, c, d, e, f, g, h] => points.copy_from_slice(&eight(simd, [a, b, c, d, e, f, g, h])),
        [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p] => {
            let even = eight(simd, [a, c, e, g, i, k, m, o]);
            join(simd, even, eight(simd, [b, d, f, h, j, l, n, p]), points);
        }
        _ => unreachable!("no butterfly has this many points"),
    }
}

#[inline(always)]
fn eight<S: Simd, V: SimdFloat<S, Element: Real>>(
    simd: S,
    mut points: [Complex<V>; 8],
) -> [Complex<V>; 8] {
    let [a, b, c, d, e, f, g, h] = points;
    join(simd, four(simd, [a, c, e, g]), four(simd, [b, d, f, h]), &mut points);
    points
}

#[inline(always)]
fn four<S: Simd, V: SimdFloat<S, Element: Real>>(
    simd: S,
    mut points: [Complex<V>; 4],
) -> [Complex<V>; 4] {
    let [a, b, c, d] = points;
    join(simd, [a.plus(c), a.minus(c)], [b.plus(d), b.minus(d)], &mut points);
    points
}

#[inline(always)]
fn three<S: Simd, V: SimdFloat<S, Element: Real>>(
    simd: S,
    [a, b, c]: [Complex<V>; 3],
) -> [Complex<V>; 3] {
    let cos = V::splat(simd, Real::near(-0.5));
    let sin = V::splat(simd, Real::near(0.866_025_403_784_438_6));
    let (sum, difference) = (b.plus(c), b.minus(c));
    let (re, im) = (sum.re.mul_add(cos, a.re), sum.im.mul_add(cos, a.im));
    [
        a.plus(sum),
        Complex { re: difference.im.mul_add(sin, re), im: difference.re.mul_add(-sin, im) },
        Complex { re: difference.im.mul_add(-sin, re), im: difference.re.mul_add(sin, im) },
    ]
}

/// From the transforms of the even and the odd points to that of all.
#[inline(always)]
fn join<S: Simd, V: SimdFloat<S, Element: Real>, const HALF: usize>(
    simd: S,
    even: [Complex<V>; HALF],
    odd: [Complex<V>; HALF],
    bins: &mut [Complex<V>],
) {
    for bin in 0..HALF {
        let odd = odd[bin].turned(simd, bin * 8 / HALF);
        (bins[bin], bins[bin + HALF]) = (even[bin].plus(odd), even[bin].minus(odd));
    }
}
