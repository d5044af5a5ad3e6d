//! Correlations over items that err together by excerpt: each excerpt is left out in turn.

use std::collections::BTreeMap;

use crate::sample::{at_least, centred};
use crate::{Estimate, Interval, Result, Undefined, pearson};

const LEAST_EXCERPTS: usize = 4;

/// The interval of Pearson's correlation. `excerpts` says which excerpt each item is of.
pub fn pearson_interval_over_excerpts(
    x: &[f64],
    y: &[f64],
    excerpts: &[usize],
) -> Result<Interval> {
    let (whole, left_out) = fisher_z(x, y, excerpts)?;
    let Interval { low, high } = jackknife(whole, &left_out).interval();
    Ok(Interval { low: low.tanh(), high: high.tanh() })
}

/// The difference of two metrics' correlations with the same grades, after Fisher's transformation.
pub fn correlation_difference(
    [first, second]: [&[f64]; 2],
    grades: &[f64],
    excerpts: &[usize],
) -> Result<Estimate> {
    let (first, second) = (fisher_z(first, grades, excerpts)?, fisher_z(second, grades, excerpts)?);
    let left_out: Vec<f64> = first.1.iter().zip(&second.1).map(|(a, b)| a - b).collect();
    let difference = jackknife(first.0 - second.0, &left_out);
    if difference.se < 1e-9 { Err(Undefined::SameMetric) } else { Ok(difference) }
}

fn jackknife(value: f64, left_out: &[f64]) -> Estimate {
    let groups = left_out.len() as f64;
    let squares: f64 = centred(left_out).iter().map(|one| one * one).sum();
    Estimate { value, se: (squares * (groups - 1.0) / groups).sqrt(), df: groups - 1.0 }
}

/// atanh r over all items, and without each excerpt.
fn fisher_z(x: &[f64], y: &[f64], excerpts: &[usize]) -> Result<(f64, Vec<f64>)> {
    assert_eq!(x.len(), excerpts.len(), "each item has an excerpt");
    let r = pearson(x, y)?;
    let (mut all, mut by_excerpt) = ([0.0; 6], BTreeMap::<usize, [f64; 6]>::new());
    for ((x, y), &excerpt) in centred(x).into_iter().zip(centred(y)).zip(excerpts) {
        for sums in [&mut all, by_excerpt.entry(excerpt).or_default()] {
            let terms = [1.0, x, y, x * x, y * y, x * y];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
    }
    at_least(LEAST_EXCERPTS, by_excerpt.len(), "excerpts")?;
    let z = |r: f64| if r.abs() < 1.0 - 1e-12 { Ok(r.atanh()) } else { Err(Undefined::Perfect) };
    let without = |own: &[f64; 6]| {
        let [n, x, y, xx, yy, xy] = std::array::from_fn(|at| all[at] - own[at]);
        let (xx, yy) = (xx - x * x / n, yy - y * y / n);
        if xx <= 1e-12 * all[3] || yy <= 1e-12 * all[4] {
            return Err(Undefined::OneExcerptVaries);
        }
        z((xy - x * y / n) / (xx * yy).sqrt())
    };
    Ok((z(r)?, by_excerpt.values().map(without).collect::<Result<_>>()?))
}
