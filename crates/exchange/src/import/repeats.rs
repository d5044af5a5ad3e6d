//! Tells which of one listener's grades in a file the study holds already.
//!
//! Grades are matched one to one by item and value. So a file that was saved another way adds
//! nothing, one that has grown adds its new rows, and equal repeats within a file are all kept.

use std::collections::HashMap;

/// An item's index and a grade in millionths, which absorbs a spreadsheet's rounding noise.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key {
    item: usize,
    millionths: i32,
}

impl Key {
    pub fn new(item: usize, value: f64) -> Self {
        Self { item, millionths: (value * 1e6).round() as i32 }
    }

    pub fn value(self) -> f64 {
        f64::from(self.millionths) / 1e6
    }
}

pub enum Comparison {
    /// For each grade of the file, whether it is new.
    New(Vec<bool>),
    /// The file grades the same items again and agrees on none: all of it is new.
    Repeats,
    /// The file repeats some of the study's grades and contradicts this one. It may be a corrected
    /// copy or a second sitting.
    Contradiction { index: usize, held: Key },
}

/// `given` has each grade of the file with the number of its repeat, if the file says.
pub fn compare(held: &[Key], given: &[(Key, Option<u32>)]) -> Comparison {
    let mut unmatched = counts(held.iter().copied());
    if given.iter().all(|(key, _)| take(&mut unmatched, key)) {
        return Comparison::New(vec![false; given.len()]);
    }
    let repeats_held = counts(held.iter().map(|key| key.item));
    let is_later = |&(key, repeat): &(Key, Option<u32>)| {
        repeat.is_some_and(|repeat| repeat > repeats_held.get(&key.item).copied().unwrap_or(0))
    };
    let mut unmatched = counts(held.iter().copied());
    let is_new: Vec<_> =
        given.iter().map(|grade| is_later(grade) || !take(&mut unmatched, &grade.0)).collect();

    let left_over = held.iter().filter(|key| unmatched[key] > 0);
    let left_over: HashMap<_, _> = left_over.map(|key| (key.item, *key)).collect();
    let contradiction = given.iter().enumerate().find_map(|(index, grade)| {
        let held = left_over.get(&grade.0.item).filter(|_| is_new[index] && !is_later(grade))?;
        Some((index, *held))
    });
    match contradiction {
        None => Comparison::New(is_new),
        Some((index, _)) if given[index].1.is_none() && !is_new.contains(&false) => {
            Comparison::Repeats
        }
        Some((index, held)) => Comparison::Contradiction { index, held },
    }
}

fn counts<T: Eq + std::hash::Hash>(values: impl Iterator<Item = T>) -> HashMap<T, u32> {
    let mut counts = HashMap::new();
    values.for_each(|value| *counts.entry(value).or_default() += 1);
    counts
}

fn take(counts: &mut HashMap<Key, u32>, key: &Key) -> bool {
    counts.get_mut(key).filter(|count| **count > 0).map(|count| *count -= 1).is_some()
}
