//! Tells which of one listener's grades in a file the study holds already.
//!
//! Grades are matched one to one by item and value. So a file that was saved another way adds
//! nothing, one that has grown adds its new rows, and equal repeats within a file are all kept.
//! A grade of a numbered repeat is matched only with grades that can be of that repeat.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::batch::Numbering;

/// What a grade is of: an item, its rival in a preference, and whether the trial was a check.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Subject(u32, u32, bool);

impl Subject {
    pub fn new(item: usize, rival: Option<usize>, is_check: bool) -> Self {
        Self(item as u32, rival.unwrap_or(item) as u32, is_check)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Entry {
    item: Subject,
    /// Millionths absorb a spreadsheet's rounding noise.
    millionths: i32,
    repeat: Option<u32>,
}

impl Entry {
    pub fn new(item: Subject, value: f64, repeat: Option<u32>) -> Self {
        Self { item, millionths: millionths(value), repeat }
    }

    pub fn value(self) -> f64 {
        f64::from(self.millionths) / 1e6
    }
}

pub fn millionths(value: f64) -> i32 {
    (value * 1e6).round() as i32
}

pub enum Comparison {
    /// For each grade of the file, whether it is new.
    New(Vec<bool>),
    /// The file grades the same items again and agrees on none: all of it is new.
    Repeats,
    /// The file repeats some of the study's grades and contradicts this one. It may be a corrected
    /// copy or a second sitting.
    Contradiction { index: usize, held: Entry },
}

pub fn compare(held: &[Entry], given: &[Entry], numbering: Numbering) -> Comparison {
    if held.is_empty() {
        return Comparison::New(vec![true; given.len()]);
    }
    // How many grades there are of each item, value and repeat.
    let mut unmatched: BTreeMap<(Subject, i32, Option<u32>), u32> = BTreeMap::new();
    let (mut numbered, mut unnumbered) = (Vec::new(), HashMap::new());
    for &entry in held {
        let repeat = entry.repeat.filter(|_| numbering != Numbering::Count);
        match repeat {
            Some(repeat) => numbered.push((entry.item, repeat)),
            None => *unnumbered.entry(entry.item).or_default() += 1,
        }
        *unmatched.entry((entry.item, entry.millionths, repeat)).or_default() += 1;
    }
    numbered.sort_unstable();
    numbered.dedup();
    let is_first = |entry: &&Entry| entry.repeat <= Some(1);
    let from_the_first: HashSet<_> =
        given.iter().filter(is_first).map(|entry| entry.item).collect();
    // Grades that came without a number are taken for the earliest repeats that are not numbered.
    let may_lack_number =
        |item: Subject, repeat: u32| match (numbering, numbered.binary_search(&(item, repeat))) {
            (Numbering::Runs, _) => from_the_first.contains(&item),
            (_, Ok(_)) => false,
            (_, Err(place)) => {
                let taken = (place - numbered.partition_point(|&(other, _)| other < item)) as u32;
                unnumbered.get(&item).is_some_and(|&count: &u32| repeat - taken <= count)
            }
        };
    // The repeats that a held grade can have if it is the given one, the likelier first.
    let fitting = |given: &Entry| match given.repeat {
        None => [Some(None..=Some(u32::MAX)), None],
        Some(repeat) => [
            Some(Some(repeat)..=Some(repeat)),
            may_lack_number(given.item, repeat).then_some(None..=None),
        ],
    };

    let mut take = |given: &Entry| {
        let key = |repeat: &Option<u32>| (given.item, given.millionths, *repeat);
        let mut ranges = fitting(given).into_iter().flatten();
        let (&found, &count) = ranges
            .find_map(|range| unmatched.range(key(range.start())..=key(range.end())).next())?;
        if count > 1 { unmatched.insert(found, count - 1) } else { unmatched.remove(&found) }
    };
    let mut order = Vec::from_iter(0..given.len());
    order.sort_by_key(|&index| given[index].repeat);
    let mut is_new = vec![false; given.len()];
    order.into_iter().for_each(|index| is_new[index] = take(&given[index]).is_none());

    let left: BTreeMap<_, _> = unmatched
        .into_keys()
        .map(|(item, millionths, repeat)| ((item, repeat), Entry { item, millionths, repeat }))
        .collect();
    let mut new = given.iter().enumerate().filter(|&(index, _)| is_new[index]);
    let contradiction = new.find_map(|(index, entry)| {
        let key = |repeat: &Option<u32>| (entry.item, *repeat);
        let mut ranges = fitting(entry).into_iter().flatten();
        Some((
            index,
            *ranges.find_map(|range| left.range(key(range.start())..=key(range.end())).next())?.1,
        ))
    });
    match contradiction {
        None => Comparison::New(is_new),
        Some((index, _)) if given[index].repeat.is_none() && !is_new.contains(&false) => {
            Comparison::Repeats
        }
        Some((index, held)) => Comparison::Contradiction { index, held },
    }
}
