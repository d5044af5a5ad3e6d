//! Many pairs, on many threads or many machines.

use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::{Mutex, PoisonError, mpsc};
use std::{iter, thread};

use progress::{Cancelled, Progress};

use crate::group::score_group;
use crate::measure::Help;
use crate::source::Input;
use crate::{Options, Outcome};

/// More tests would save little more of the reference's analysis, and would hold back the rows.
const LARGEST_TASK: usize = 32;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pair {
    pub reference: PathBuf,
    pub test: PathBuf,
}

/// Scores every pair, going on past those that fail.
///
/// `deliver` gets each pair's index and outcome on the calling thread, in order, as soon as that
/// pair and all before it are done. An error from it stops the batch.
pub fn score_pairs<E: From<Cancelled>>(
    pairs: &[Pair],
    options: &Options,
    progress: &Progress,
    deliver: impl FnMut(usize, Outcome) -> Result<(), E>,
) -> Result<(), E> {
    let inputs = pairs.iter().map(|pair| (Input::File(&pair.reference), Input::File(&pair.test)));
    score_inputs(&inputs.collect::<Vec<_>>(), options, progress, deliver)
}

/// Like [`score_pairs`], for pairs of a reference and a test that may be in memory.
pub fn score_inputs<E: From<Cancelled>>(
    pairs: &[(Input, Input)],
    options: &Options,
    progress: &Progress,
    deliver: impl FnMut(usize, Outcome) -> Result<(), E>,
) -> Result<(), E> {
    progress.begin("Scoring", pairs.len());
    let available = options.thread_count();
    let threads = available.min(pairs.len()).max(1);
    let help = Help::if_spare(available / threads);
    let tasks = Mutex::new(tasks(pairs, threads).into_iter());
    // `None` once there is no task left, or the work is cancelled.
    let do_next_task = || {
        let task = tasks.lock().unwrap_or_else(PoisonError::into_inner).next()?;
        let tests: Vec<_> = task.iter().map(|&index| pairs[index].1).collect();
        let outcomes = score_group(pairs[task[0]].0, &tests, options, help, progress).ok()?;
        progress.advance(task.len());
        Some(task.into_iter().zip(outcomes))
    };
    if threads == 1 {
        return deliver_in_order(iter::from_fn(do_next_task).flatten(), pairs.len(), deliver);
    }
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for sender in vec![sender; threads] {
            scope.spawn(move || {
                iter::from_fn(do_next_task).try_for_each(|done| sender.send(done).ok())
            });
        }
        deliver_in_order(receiver.into_iter().flatten(), pairs.len(), deliver)
    })
}

fn deliver_in_order<E: From<Cancelled>>(
    outcomes: impl Iterator<Item = (usize, Outcome)>,
    count: usize,
    mut deliver: impl FnMut(usize, Outcome) -> Result<(), E>,
) -> Result<(), E> {
    let (mut early, mut due) = (HashMap::new(), 0);
    for (index, outcome) in outcomes {
        early.insert(index, outcome);
        while let Some(outcome) = early.remove(&due) {
            deliver(due, outcome)?;
            due += 1;
        }
    }
    if due == count { Ok(()) } else { Err(Cancelled.into()) }
}

/// The pairs' indices, gathered by reference wherever they stand in the list.
fn tasks(pairs: &[(Input, Input)], threads: usize) -> Vec<Vec<usize>> {
    let mut tasks: Vec<Vec<usize>> = Vec::new();
    let mut open: HashMap<_, usize> = HashMap::new();
    for (index, (reference, _)) in pairs.iter().enumerate() {
        match open.get(&reference.identity()) {
            Some(&task) if tasks[task].len() < LARGEST_TASK => tasks[task].push(index),
            _ => {
                open.insert(reference.identity(), tasks.len());
                tasks.push(vec![index]);
            }
        }
    }
    // The last round is shared out evenly, even if a reference is then analysed more than once.
    let last_round = tasks.split_off(tasks.len().saturating_sub(1) / threads * threads);
    let share = last_round.iter().map(Vec::len).sum::<usize>().div_ceil(threads);
    for task in last_round {
        tasks.extend(task.chunks(share).map(<[usize]>::to_vec));
    }
    tasks
}

/// One of several consecutive parts of a list, written `I/N` with I counted from 1.
/// The parts in order are the whole list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    number: u32,
    count: u32,
}

impl Shard {
    /// This shard's rows in a list of `length`.
    pub fn rows(self, length: usize) -> Range<usize> {
        let edge =
            |number: u32| (length as u128 * u128::from(number) / u128::from(self.count)) as usize;
        edge(self.number - 1)..edge(self.number)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('/').map(|(number, count)| (number.parse(), count.parse()));
        match parts {
            Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => {
                Ok(Self { number, count })
            }
            _ => Err("write I/N with I from 1 to N, such as 3/8"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each letter is a pair's reference.
    fn tasks_of(references: &str, threads: usize) -> Vec<Vec<usize>> {
        let file = |index: usize| Input::File(references[index..=index].as_ref());
        tasks(&Vec::from_iter((0..references.len()).map(|at| (file(at), file(at)))), threads)
    }

    #[test]
    fn tests_share_their_reference_unless_a_thread_would_stand_idle() {
        assert_eq!(tasks_of("abab", 1), [[0, 2], [1, 3]]);
        assert_eq!(tasks_of("abab", 2), [[0, 2], [1, 3]]);
        assert_eq!(tasks_of("aaaa", 1), [[0, 1, 2, 3]]);
        assert_eq!(tasks_of("aaaa", 2), [[0, 1], [2, 3]]);
        assert_eq!(tasks_of("aabbcc", 2), [&[0, 1][..], &[2, 3], &[4], &[5]]);
        assert!(tasks_of("", 2).is_empty());
    }

    #[test]
    fn shards_in_order_are_the_whole_list() {
        for (length, count) in [(0, 3), (2, 5), (10, 3), (7, 1)] {
            let shard = |number| format!("{number}/{count}").parse::<Shard>().unwrap();
            assert!((1..=count).flat_map(|number| shard(number).rows(length)).eq(0..length));
        }
    }
}
