//! Least-squares mappings from a metric's scale to the grades' (ITU-T P.1401).

use crate::sample::{centred, check_pairs, dot, is_constant, range};
use crate::{Result, Undefined};

/// The coefficients of u, u² and u³, where u is the score scaled to −1…1.
type Curve = [f64; 3];

const LINE: Curve = [1.0, 0.0, 0.0];

/// A cubic's slope is a parabola. If the best monotonic cubic is not flat at an inner point, it is
/// the free fit within one of these families.
const FAMILIES: [&[Curve]; 5] = [
    &[LINE],
    &[LINE, [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
    // Flat at the lower end, at the upper end, and at both.
    &[[2.0, 1.0, 0.0], [-3.0, 0.0, 1.0]],
    &[[-2.0, 1.0, 0.0], [-3.0, 0.0, 1.0]],
    &[[-3.0, 0.0, 1.0]],
];

/// A curve fitted from scores to grades.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Mapping {
    centre: f64,
    half_range: f64,
    offset: f64,
    curve: Curve,
    parameters: usize,
}

impl Mapping {
    pub fn linear(scores: &[f64], grades: &[f64]) -> Result<Self> {
        let points = Points::new(scores, grades, 2)?;
        Ok(points.mapping(points.fit(&[LINE]).ok_or(Undefined::NoVariance)?))
    }

    /// The best cubic that only rises, or only falls, over the range of the scores.
    pub fn monotonic_cubic(scores: &[f64], grades: &[f64]) -> Result<Self> {
        let points = Points::new(scores, grades, 4)?;
        let candidates = FAMILIES.iter().filter_map(|family| points.fit(family));
        let best = candidates
            .filter(is_monotonic)
            .chain(points.best_with_inner_plateau())
            .min_by(|a, b| points.misfit(a).total_cmp(&points.misfit(b)));
        Ok(points.mapping(best.ok_or(Undefined::NoVariance)?))
    }

    /// A cubic is monotonic only where it was fitted, so it stays level beyond those scores.
    pub fn apply(&self, score: f64) -> f64 {
        let u = (score - self.centre) / self.half_range;
        let u = if self.parameters > 2 { u.clamp(-1.0, 1.0) } else { u };
        self.offset + u * (self.curve[0] + u * (self.curve[1] + u * self.curve[2]))
    }

    /// The degrees of freedom that the fit used up: P.1401's d.
    pub fn parameters(&self) -> usize {
        self.parameters
    }
}

/// The sums that every fit needs, taken once.
struct Points {
    centre: f64,
    half_range: f64,
    parameters: usize,
    mean_grade: f64,
    mean_powers: Curve,
    /// Sums of products of the centred powers of u: with each other, and with the grades.
    gram: [Curve; 3],
    with_grades: Curve,
}

impl Points {
    fn new(scores: &[f64], grades: &[f64], parameters: usize) -> Result<Self> {
        check_pairs(scores, grades, parameters + 1, "items")?;
        if is_constant(scores) {
            return Err(Undefined::NoVariance);
        }
        let (low, high) = range(scores);
        let (centre, half_range) = (f64::midpoint(low, high), (high - low) / 2.0);
        let powers: [Vec<f64>; 3] =
            [1, 2, 3].map(|k| scores.iter().map(|x| ((x - centre) / half_range).powi(k)).collect());
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        let columns = powers.each_ref().map(|power| centred(power));
        Ok(Self {
            centre,
            half_range,
            parameters,
            mean_grade: mean(grades),
            mean_powers: powers.each_ref().map(|power| mean(power)),
            gram: columns.each_ref().map(|a| columns.each_ref().map(|b| dot(a, b))),
            with_grades: columns.each_ref().map(|column| dot(column, grades)),
        })
    }

    fn product(&self, a: &Curve, b: &Curve) -> f64 {
        dot(a, &self.gram.map(|row| dot(&row, b)))
    }

    /// The summed squared error, less a constant.
    fn misfit(&self, curve: &Curve) -> f64 {
        self.product(curve, curve) - 2.0 * dot(curve, &self.with_grades)
    }

    /// The best blend of `family`, by Gram-Schmidt. None if the scores cannot tell its members apart.
    fn fit(&self, family: &[Curve]) -> Option<Curve> {
        let add = |a: Curve, weight: f64, b: &Curve| [0, 1, 2].map(|k| a[k] + weight * b[k]);
        let mut basis: Vec<(Curve, f64)> = Vec::new();
        for member in family {
            let rest = basis.iter().fold(*member, |rest, (axis, norm)| {
                add(rest, -self.product(&rest, axis) / norm, axis)
            });
            let norm = self.product(&rest, &rest);
            if norm <= 1e-10 * self.gram[0][0] {
                return None;
            }
            basis.push((rest, norm));
        }
        Some(basis.iter().fold([0.0; 3], |curve, (axis, norm)| {
            add(curve, dot(axis, &self.with_grades) / norm, axis)
        }))
    }

    /// The best multiple of (u − t)³, with t searched on ever finer grids.
    fn best_with_inner_plateau(&self) -> Option<Curve> {
        let mut best = None;
        let (mut middle, mut step) = (0.0, 0.01);
        for _ in 0..4 {
            let (t, curve) = (-100..=100)
                .map(|k| (middle + f64::from(k) * step).clamp(-1.0, 1.0))
                .filter_map(|t| Some((t, self.fit(&[[3.0 * t * t, -3.0 * t, 1.0]])?)))
                .min_by(|a, b| self.misfit(&a.1).total_cmp(&self.misfit(&b.1)))?;
            (best, middle, step) = (Some(curve), t, step / 100.0);
        }
        best
    }

    fn mapping(&self, curve: Curve) -> Mapping {
        Mapping {
            centre: self.centre,
            half_range: self.half_range,
            offset: self.mean_grade - dot(&curve, &self.mean_powers),
            curve,
            parameters: self.parameters,
        }
    }
}

/// The slope is at its extremes at the two ends and at its vertex.
fn is_monotonic(&[a, b, c]: &Curve) -> bool {
    let vertex = if c == 0.0 { 0.0 } else { (-b / (3.0 * c)).clamp(-1.0, 1.0) };
    let (least, most) = range(&[-1.0, vertex, 1.0].map(|u| a + 2.0 * b * u + 3.0 * c * u * u));
    let slack = 1e-9 * (most - least);
    least >= -slack || most <= slack
}
