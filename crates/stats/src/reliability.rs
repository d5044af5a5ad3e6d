//! How well a panel agrees with itself.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::sample::{at_least, mean};
use crate::{Result, Undefined, pearson};

const SPLITS: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SplitHalf {
    /// The correlation between the item means of two halves of the panel, averaged over the splits.
    pub r: f64,
    /// The correlation to expect with a second panel of the full size (Spearman-Brown). Its square
    /// root is what a faultless metric would reach. None when `r` is not positive.
    pub whole_panel: Option<f64>,
    /// How many of the 100 random splits gave a correlation.
    pub splits: usize,
}

/// `listeners` holds each listener's grades as (item index, grade); any may be missing. Each split
/// uses the items that both halves graded.
pub fn split_half(listeners: &[Vec<(usize, f64)>], seed: u64) -> Result<SplitHalf> {
    let mut panel: Vec<&[(usize, f64)]> =
        listeners.iter().map(Vec::as_slice).filter(|grades| !grades.is_empty()).collect();
    at_least(2, panel.len(), "listeners")?;
    let items = listeners.iter().flatten().map(|&(item, _)| item + 1).max().unwrap_or(0);
    let whole = totals(&panel, items);

    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut correlations = Vec::with_capacity(SPLITS);
    let mut obstacle = Undefined::NoVariance;
    for _ in 0..SPLITS {
        panel.shuffle(&mut random);
        let half = totals(&panel[..panel.len() / 2], items);
        let (first, second): (Vec<f64>, Vec<f64>) = (half.iter().zip(&whole))
            .filter(|(half, whole)| half.count > 0.0 && half.count < whole.count)
            .map(|(half, whole)| {
                (half.sum / half.count, (whole.sum - half.sum) / (whole.count - half.count))
            })
            .unzip();
        let shared = at_least(3, first.len(), "items that both halves of the panel graded");
        match shared.and_then(|()| pearson(&first, &second)) {
            Ok(r) => correlations.push(r),
            Err(reason) => obstacle = reason,
        }
    }
    let r = mean(&correlations).map_err(|_| obstacle)?;
    let whole_panel = (r > 0.0).then(|| 2.0 * r / (1.0 + r));
    Ok(SplitHalf { r, whole_panel, splits: correlations.len() })
}

#[derive(Clone, Copy, Default)]
struct Total {
    sum: f64,
    count: f64,
}

fn totals(listeners: &[&[(usize, f64)]], items: usize) -> Vec<Total> {
    let mut totals = vec![Total::default(); items];
    for grades in listeners {
        for &(item, grade) in *grades {
            totals[item].sum += grade;
            totals[item].count += 1.0;
        }
    }
    totals
}
