//! Repeated-measures ANOVA of systems × excerpts, with listeners as subjects.

use ndarray::{Array1, Array2, ArrayView3, Axis};

use crate::cholesky::Cholesky;
use crate::distributions::f_above;
use crate::sample::{at_least, check, rounding_noise};
use crate::{Result, Undefined};

/// A factor with one level has no effect and no interaction, which leaves a one-way ANOVA.
#[derive(Debug, Clone, PartialEq)]
pub struct Anova {
    pub system: Result<Effect>,
    pub excerpt: Result<Effect>,
    pub interaction: Result<Effect>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Effect {
    pub f: f64,
    /// Uncorrected, as is `df2`.
    pub df1: f64,
    pub df2: f64,
    /// Assumes sphericity.
    pub p: f64,
    pub greenhouse_geisser: f64,
    pub huynh_feldt: f64,
    /// With both degrees of freedom multiplied by `huynh_feldt`.
    pub p_corrected: f64,
    pub partial_eta_squared: f64,
    pub multivariate: Result<Multivariate>,
}

/// Hotelling's test of an effect, which does not assume sphericity. Its `df1` is the effect's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Multivariate {
    pub t_squared: f64,
    pub f: f64,
    pub df2: f64,
    pub p: f64,
}

/// `grades` holds every cell of every listener, at `(listener * systems + system) * excerpts + excerpt`.
///
/// # Panics
/// If `grades` does not hold a whole number of listeners.
pub fn repeated_measures_anova(grades: &[f64], systems: usize, excerpts: usize) -> Result<Anova> {
    at_least(2, systems * excerpts, "items")?;
    let listeners = grades.len() / (systems * excerpts);
    assert_eq!(grades.len(), listeners * systems * excerpts, "every cell must be filled");
    at_least(2, listeners, "listeners")?;
    check(grades, 1, "grade")?;
    let noise = rounding_noise(grades);
    let grades = ArrayView3::from_shape((listeners, systems, excerpts), grades).expect("checked");

    // Each listener's share of each effect. These have the same sums of squares and products as
    // orthonormal contrasts would, without the cost of forming any.
    let overall = grades.sum_axis(Axis(2)).sum_axis(Axis(1)) / (systems * excerpts) as f64;
    let by_listener = overall.view().insert_axis(Axis(1));
    let by_system = grades.sum_axis(Axis(2)) / excerpts as f64 - by_listener;
    let by_excerpt = grades.sum_axis(Axis(1)) / systems as f64 - by_listener;
    let by_item = Array2::from_shape_fn((listeners, systems * excerpts), |(listener, item)| {
        let (system, excerpt) = (item / excerpts, item % excerpts);
        grades[[listener, system, excerpt]]
            - by_system[[listener, system]]
            - by_excerpt[[listener, excerpt]]
            - overall[listener]
    });

    // A listener's shares sum to zero along each factor, so its last level adds nothing.
    let free_systems = at_least(2, systems, "systems").map(|()| Vec::from_iter(0..systems - 1));
    let free_excerpts = at_least(2, excerpts, "excerpts").map(|()| Vec::from_iter(0..excerpts - 1));
    let free_items = free_systems.clone().and(free_excerpts.clone()).map(|_| {
        Vec::from_iter((0..(systems - 1) * excerpts).filter(|item| item % excerpts < excerpts - 1))
    });
    Ok(Anova {
        system: free_systems.and_then(|free| effect(by_system, &free, noise)),
        excerpt: free_excerpts.and_then(|free| effect(by_excerpt, &free, noise)),
        interaction: free_items.and_then(|free| effect(by_item, &free, noise)),
    })
}

/// `shares` has a row for each listener, and the `free` columns determine the rest.
fn effect(shares: Array2<f64>, free: &[usize], noise: f64) -> Result<Effect> {
    let df = free.len();
    let n = shares.nrows() as f64;
    let means = shares.sum_axis(Axis(0)) / n;
    let residuals = shares - &means;
    if residuals.iter().all(|residual| residual.abs() <= noise) {
        return Err(Undefined::NoVariance);
    }
    let effect_squares = n * means.dot(&means);
    let error_squares = sum_of_squares(&residuals);
    let (df1, df2) = (df as f64, df as f64 * (n - 1.0));
    let f = (effect_squares / df1) / (error_squares / df2);

    // RᵀR and RRᵀ have the same eigenvalues, so the smaller one gives tr(V²).
    let gram = if residuals.nrows() < residuals.ncols() {
        residuals.dot(&residuals.t())
    } else {
        residuals.t().dot(&residuals)
    };
    let greenhouse_geisser = (error_squares.powi(2) / (df1 * sum_of_squares(&gram))).min(1.0);
    let huynh_feldt = huynh_feldt(greenhouse_geisser, df1, n);
    Ok(Effect {
        f,
        df1,
        df2,
        p: f_above(f, df1, df2),
        greenhouse_geisser,
        huynh_feldt,
        p_corrected: f_above(f, df1 * huynh_feldt, df2 * huynh_feldt),
        partial_eta_squared: effect_squares / (effect_squares + error_squares),
        multivariate: multivariate(&means, &residuals, free, noise),
    })
}

fn multivariate(
    means: &Array1<f64>,
    residuals: &Array2<f64>,
    free: &[usize],
    noise: f64,
) -> Result<Multivariate> {
    at_least(free.len() + 1, residuals.nrows(), "listeners")?;
    let (n, df1) = (residuals.nrows() as f64, free.len() as f64);
    let residuals = residuals.select(Axis(1), free);
    let covariance = residuals.t().dot(&residuals) / (n - 1.0);
    let all_vary = covariance.diag().iter().all(|variance| variance.sqrt() > noise);
    let factor = Cholesky::new(covariance).filter(|_| all_vary).ok_or(Undefined::Singular)?;
    let whitened = factor.whitener.dot(&means.select(Axis(0), free));
    let t_squared = n * whitened.dot(&whitened);
    let f = t_squared * (n - df1) / (df1 * (n - 1.0));
    Ok(Multivariate { t_squared, f, df2: n - df1, p: f_above(f, df1, n - df1) })
}

fn sum_of_squares(matrix: &Array2<f64>) -> f64 {
    matrix.fold(0.0, |sum, value| sum + value * value)
}

fn huynh_feldt(greenhouse_geisser: f64, df: f64, listeners: f64) -> f64 {
    // With two listeners the formula is 0/0, and the cautious estimate stands.
    if listeners == 2.0 {
        return greenhouse_geisser;
    }
    let rank = df * greenhouse_geisser;
    ((listeners * rank - 2.0) / (df * (listeners - 1.0 - rank).max(0.0))).min(1.0)
}
