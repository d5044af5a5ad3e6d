//! The bootstrap and the permutation test of ITU-R BS.1534-3. One seed always gives one result.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use statrs::function::factorial::ln_binomial;

use crate::sample::{check, rounding_noise, sorted};
use crate::{Interval, Result, quartiles};

const DRAWS: usize = 10_000;

/// The percentile interval of the mean.
pub fn bootstrap_interval(values: &[f64], seed: u64) -> Result<Interval> {
    check(values, 2, "values")?;
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut draw = || values[random.random_range(0..values.len())];
    let mut mean = || values.iter().map(|_| draw()).sum::<f64>() / values.len() as f64;
    let means = sorted(&Vec::from_iter((0..DRAWS).map(|_| mean())));
    Ok(Interval { low: means[DRAWS / 40], high: means[DRAWS - 1 - DRAWS / 40] })
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MedianTest {
    /// The first sample's median less the second's.
    pub difference: f64,
    /// The share of random splits whose medians lie at least as far apart, either way round. The
    /// split that was observed counts among them, so it is never 0.
    pub p: f64,
}

pub fn permutation_test(first: &[f64], second: &[f64], seed: u64) -> Result<MedianTest> {
    let difference = quartiles(first)?.median - quartiles(second)?.median;
    let pool = Pool::new(sorted(&[first, second].concat()), first.len());
    let least = difference.abs() - rounding_noise(&pool.values);
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let as_far = (0..DRAWS).filter(|_| pool.split(&mut random).abs() >= least).count();
    Ok(MedianTest { difference, p: (as_far + 1) as f64 / (DRAWS + 1) as f64 })
}

/// Both medians of a random split lie near the pool's middle. So a split draws how many of the
/// lower half go to the first sample, and then deals out values from the middle outwards only
/// until it has the medians: about √n of them, where a shuffle would deal all n.
struct Pool {
    /// Rising.
    values: Vec<f64>,
    sizes: [usize; 2],
    /// How many of the lower half can go to the first sample, with the chance of that or fewer.
    shares: Vec<(usize, f64)>,
}

impl Pool {
    fn new(values: Vec<f64>, first: usize) -> Self {
        let (all, lower) = (values.len(), values.len() / 2);
        let ways = |of: usize, taken: usize| ln_binomial(of as u64, taken as u64);
        let counts = first.saturating_sub(all - lower)..=first.min(lower);
        let shares = counts.scan(0.0, |chance, count| {
            *chance +=
                (ways(lower, count) + ways(all - lower, first - count) - ways(all, first)).exp();
            Some((count, *chance))
        });
        Self { shares: shares.collect(), sizes: [first, all - first], values }
    }

    /// The difference of the medians.
    fn split(&self, random: &mut ChaCha8Rng) -> f64 {
        let (lower, upper) = self.values.split_at(self.values.len() / 2);
        let chance: f64 = random.random();
        let at = self.shares.partition_point(|&(_, so_far)| so_far < chance);
        let (share, _) = self.shares[at.min(self.shares.len() - 1)];
        let below = [share, lower.len() - share];
        let above = [0, 1].map(|sample| self.sizes[sample] - below[sample]);
        self.deal(lower.iter().rev(), below, random) + self.deal(upper.iter(), above, random)
    }

    /// Deals one half outwards, and gives what its values add to the difference of the medians.
    /// `left` is how many of them each sample is still to get.
    fn deal<'a>(
        &self,
        mut values: impl Iterator<Item = &'a f64>,
        mut left: [usize; 2],
        random: &mut ChaCha8Rng,
    ) -> f64 {
        // A sample's two middle values have this many others beyond them, from either end.
        let middles = self.sizes.map(|size| [(size - 1) / 2, size / 2]);
        let mut difference = 0.0;
        while (left[0] > middles[0][0] || left[1] > middles[1][0])
            && let Some(value) = values.next()
        {
            let sample = usize::from(random.random_range(0..left[0] + left[1]) >= left[0]);
            left[sample] -= 1;
            let hits = middles[sample].iter().filter(|&&beyond| beyond == left[sample]).count();
            difference += [0.5, -0.5][sample] * hits as f64 * value;
        }
        difference
    }
}
