//! Splits examples into folds, keeping each recording whole.

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::Example;

pub(crate) struct Split<'a> {
    pub training: Vec<&'a Example>,
    pub held_out: Vec<&'a Example>,
}

pub(crate) fn count_recordings(examples: &[&Example]) -> usize {
    by_recording(examples).len()
}

/// One split for each of `folds` folds of about equal size, or for each recording if they are fewer.
pub(crate) fn splits<'a>(examples: &[&'a Example], folds: usize, seed: u64) -> Vec<Split<'a>> {
    let mut recordings = by_recording(examples);
    recordings.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    recordings.sort_by_key(|recording| std::cmp::Reverse(recording.len()));

    let mut folds: Vec<Vec<&Example>> = vec![Vec::new(); folds.min(recordings.len())];
    for recording in recordings {
        if let Some(smallest) = folds.iter_mut().min_by_key(|fold| fold.len()) {
            smallest.extend(recording);
        }
    }
    (0..folds.len())
        .map(|fold| Split {
            training: [folds[..fold].concat(), folds[fold + 1..].concat()].concat(),
            held_out: folds[fold].clone(),
        })
        .collect()
}

fn by_recording<'a>(examples: &[&'a Example]) -> Vec<Vec<&'a Example>> {
    let mut recordings: BTreeMap<&str, Vec<&Example>> = BTreeMap::new();
    for example in examples {
        recordings.entry(&example.recording).or_default().push(example);
    }
    recordings.into_values().collect()
}
