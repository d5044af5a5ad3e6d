//! A random order that avoids the same excerpt twice in a row wherever it can.

use std::collections::HashMap;
use std::hash::Hash;

use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

/// Enough random swaps, for each trial, to forget how the first order was made.
const SWAPS_PER_TRIAL: usize = 30;

/// `previous` is the key of the trial that comes before them all.
pub(super) fn arrange<T, K: Copy + Eq + Hash>(
    mut trials: Vec<T>,
    key: impl Fn(&T) -> K,
    previous: Option<K>,
    random: &mut dyn Rng,
) -> Vec<T> {
    trials.shuffle(random);
    spread(&mut trials, &key, previous);
    mix(&mut trials, &key, previous, random);
    trials
}

/// Reaches the fewest repetitions possible. A key that fills over half of what is left must be
/// taken whenever it may be; otherwise any other key than the last will do.
fn spread<T, K: Copy + Eq + Hash>(
    trials: &mut [T],
    key: impl Fn(&T) -> K,
    mut previous: Option<K>,
) {
    let mut left: HashMap<K, usize> = HashMap::new();
    for trial in trials.iter() {
        *left.entry(key(trial)).or_default() += 1;
    }
    for place in 0..trials.len() {
        let rest = &mut trials[place..];
        let allowed = || (0..rest.len()).filter(|&index| Some(key(&rest[index])) != previous);
        let urgent = allowed().find(|&index| 2 * left[&key(&rest[index])] > rest.len());
        let chosen = urgent.or_else(|| allowed().next()).unwrap_or(0);
        rest.swap(0, chosen);
        let taken = key(&rest[0]);
        left.entry(taken).and_modify(|count| *count -= 1);
        previous = Some(taken);
    }
}

/// Swaps and reversals that add no repetition. Each is as likely as its undoing, so the walk tends
/// to the uniform distribution over the best orders, which `spread` alone does not give.
fn mix<T, K: Copy + Eq>(
    trials: &mut [T],
    key: impl Fn(&T) -> K,
    previous: Option<K>,
    random: &mut dyn Rng,
) {
    let repetitions = |trials: &[T], first: usize, last: usize| {
        let mut joints = vec![first, first + 1, last, last + 1];
        joints.sort_unstable();
        joints.dedup();
        let before =
            |joint: usize| joint.checked_sub(1).map_or(previous, |index| Some(key(&trials[index])));
        joints
            .into_iter()
            .filter(|&joint| joint < trials.len() && before(joint) == Some(key(&trials[joint])))
            .count()
    };
    for _ in 0..SWAPS_PER_TRIAL * trials.len() {
        let (a, b) = (random.random_range(0..trials.len()), random.random_range(0..trials.len()));
        let (first, last, reverse) = (a.min(b), a.max(b), random.random::<bool>());
        let step = |trials: &mut [T]| {
            if reverse { trials[first..=last].reverse() } else { trials.swap(first, last) }
        };
        let before = repetitions(trials, first, last);
        step(trials);
        if repetitions(trials, first, last) > before {
            step(trials);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    proptest! {
        #![proptest_config(testkit::seeded(128))]

        #[test]
        fn repetitions_are_the_fewest_possible(counts in prop::collection::vec(1usize..9, 1..6), seed: u64) {
            let trials: Vec<(usize, usize)> =
                counts.iter().enumerate().flat_map(|(key, &count)| (0..count).map(move |n| (key, n))).collect();

            let mut order = arrange(trials.clone(), |trial| trial.0, None, &mut ChaCha8Rng::seed_from_u64(seed));

            // The others can part the commonest key into at most (others + 1) runs.
            let commonest = *counts.iter().max().unwrap();
            let unavoidable = commonest.saturating_sub(trials.len() - commonest + 1);
            prop_assert_eq!(order.windows(2).filter(|pair| pair[0].0 == pair[1].0).count(), unavoidable);
            order.sort_unstable();
            prop_assert_eq!(order, trials);
        }
    }

    #[test]
    fn every_best_order_is_equally_likely() {
        // Three excerpts with two trials each have 30 patterns without a repetition (OEIS A114938).
        let (patterns, plans) = (30, 3000);
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut seen: HashMap<Vec<u8>, f64> = HashMap::new();
        for _ in 0..plans {
            *seen
                .entry(arrange(vec![0, 0, 1, 1, 2, 2], |&key| key, None, &mut random))
                .or_default() += 1.0;
        }

        let expected = f64::from(plans / patterns);
        let chi_square: f64 =
            seen.values().map(|count| (count - expected).powi(2) / expected).sum();
        assert_eq!(seen.len(), patterns as usize);
        assert!(
            chi_square < 58.3,
            "χ² = {chi_square} is beyond the 99.9 % point for 29 degrees of freedom"
        );
    }

    #[test]
    fn a_resumed_plan_does_not_repeat_the_last_excerpt() {
        let mut random = ChaCha8Rng::seed_from_u64(2);
        for _ in 0..50 {
            assert_ne!(arrange(vec![0, 1, 2], |&key| key, Some(1), &mut random)[0], 1);
        }
    }
}
