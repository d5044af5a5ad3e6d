//! Tells which of one listener's grades in a file the study holds already.
//!
//! Grades are matched one to one by item and value. So a file that was saved another way adds
//! nothing, one that has grown adds its new rows, and equal repeats within a file are all kept.
//! A grade of a numbered repeat is matched only with grades that can be of that repeat.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::batch::Numbering;

#[derive(Debug, Clone, Copy)]
pub struct Entry {
    item: usize,
    /// Millionths absorb a spreadsheet's rounding noise.
    millionths: i32,
    repeat: Option<u32>,
}

impl Entry {
    pub fn new(item: usize, value: f64, repeat: Option<u32>) -> Self {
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
    let mut unmatched: HashMap<usize, Vec<Entry>> = HashMap::new();
    let (mut numbered, mut unnumbered) = (BTreeSet::new(), HashMap::new());
    for &entry in held {
        let repeat = entry.repeat.filter(|_| numbering != Numbering::Count);
        match repeat {
            Some(repeat) => _ = numbered.insert((entry.item, repeat)),
            None => *unnumbered.entry(entry.item).or_default() += 1,
        }
        unmatched.entry(entry.item).or_default().push(Entry { repeat, ..entry });
    }
    let is_first = |entry: &&Entry| entry.repeat <= Some(1);
    let from_the_first: HashSet<_> =
        given.iter().filter(is_first).map(|entry| entry.item).collect();
    // Grades that came without a number are taken for the earliest repeats that are not numbered.
    let may_lack_number = |item: usize, repeat: u32| match numbering {
        Numbering::Runs => from_the_first.contains(&item),
        _ if numbered.contains(&(item, repeat)) => false,
        _ => {
            let taken = numbered.range((item, 0)..(item, repeat)).count() as u32;
            unnumbered.get(&item).is_some_and(|&count: &u32| repeat - taken <= count)
        }
    };
    let could_be = |given: &Entry, held: &Entry| match (given.repeat, held.repeat) {
        (None, _) => true,
        (Some(repeat), None) => may_lack_number(given.item, repeat),
        (Some(given), Some(held)) => given == held,
    };

    let mut take = |given: &Entry| {
        let candidates = unmatched.get_mut(&given.item)?;
        let is_same = |held: &Entry| held.millionths == given.millionths && could_be(given, held);
        let by_number =
            candidates.iter().position(|held| held.repeat == given.repeat && is_same(held));
        Some(candidates.swap_remove(by_number.or_else(|| candidates.iter().position(is_same))?))
    };
    let mut order = Vec::from_iter(0..given.len());
    order.sort_by_key(|&index| given[index].repeat);
    let mut is_new = vec![false; given.len()];
    order.into_iter().for_each(|index| is_new[index] = take(&given[index]).is_none());

    let mut new = given.iter().enumerate().filter(|&(index, _)| is_new[index]);
    let contradiction = new.find_map(|(index, entry)| {
        Some((index, *unmatched.get(&entry.item)?.iter().find(|held| could_be(entry, held))?))
    });
    match contradiction {
        None => Comparison::New(is_new),
        Some((index, _)) if given[index].repeat.is_none() && !is_new.contains(&false) => {
            Comparison::Repeats
        }
        Some((index, held)) => Comparison::Contradiction { index, held },
    }
}
