//! A simulated crowd for MOS, DMOS and preference, with checks and some listeners who fail them.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use study::{Answer, CheckKind, Checks, Expected, Grid, ImportedGrade, ItemId, Known, ListenerId};
use study::{Method, SystemKind, Writer};

use super::listener::Listener;
use crate::Result;

/// One listener in so many answers at random.
pub const CARELESS_ONE_IN: u32 = 10;
/// Within this difference of annoyance, two items are liked alike.
const ALIKE: f64 = 0.02;

/// A random answer passes half of a preference test's checks, so it needs more of them.
pub fn checks(method: Method) -> Checks {
    let known = Known { system: SystemKind::HIDDEN_REFERENCE_NAME.into(), low: 4.0, high: 5.0 };
    match method {
        Method::Preference => Checks { attention_trials: 8, ..Checks::default() },
        _ => {
            Checks { known: vec![known], known_trials: 2, attention_trials: 3, ..Checks::default() }
        }
    }
}

pub struct Member<'a, 'b> {
    pub listener: Listener<'a>,
    pub is_careless: bool,
    pub grid: &'b Grid,
    /// One for each item.
    pub severities: &'b [f64],
}

impl Member<'_, '_> {
    /// Judges every item or pair, with the checks mixed in.
    pub fn take_test(&mut self, writer: &Writer, id: ListenerId, checks: &Checks) -> Result<()> {
        let items = &self.grid.items;
        let pairs = (0..items.len()).flat_map(|a| (0..a).map(move |b| vec![a, b]));
        let tasks: Vec<Vec<usize>> = match writer.method() {
            Method::Preference => {
                pairs.filter(|pair| items[pair[0]].excerpt == items[pair[1]].excerpt).collect()
            }
            _ => (0..items.len()).map(|item| vec![item]).collect(),
        };
        let known = |task: &Vec<usize>| {
            let name = &self.grid.system_of(&items[task[0]]).name;
            let &Known { low, high, .. } = checks.known.iter().find(|it| it.system == *name)?;
            Some((task.clone(), Some(Expected { kind: CheckKind::Known, low, high })))
        };
        let (known, random) =
            (Vec::from_iter(tasks.iter().filter_map(known)), &mut *self.listener.random);
        let mut trials = Vec::from_iter(tasks.iter().map(|task| (task.clone(), None)));
        trials.extend(known.sample(random, checks.known_trials as usize).cloned());
        for task in tasks.sample(random, checks.attention_trials as usize) {
            let grade = any_grade(task, random);
            let expected = Expected { kind: CheckKind::Attention, low: grade, high: grade };
            trials.push((task.clone(), Some(expected)));
        }
        trials.shuffle(random);

        for (mut task, check) in trials {
            task.shuffle(self.listener.random);
            let first = self.answer(&task, check);
            let ids = task.iter().map(|&item| items[item].id);
            let grades: Vec<(ItemId, f64)> = ids.zip([first, 1.0 - first]).collect();
            let values = grades.iter().map(|&(item, grade)| (item, ImportedGrade::Value(grade)));
            match check {
                Some(expected) => writer.import_check(id, &grades, expected, &Answer::default())?,
                None => writer.import_trial(id, &Vec::from_iter(values), &Answer::default())?,
            }
        }
        Ok(())
    }

    /// The grade of the task's first item.
    fn answer(&mut self, task: &[usize], check: Option<Expected>) -> f64 {
        if self.is_careless {
            return any_grade(task, self.listener.random);
        } else if let Some(asked) = check.filter(|check| check.kind == CheckKind::Attention) {
            return asked.low;
        }
        let mut annoyance = |item: usize, scatter: f64| {
            self.listener.annoyance(self.severities[item]) + scatter * self.listener.normal()
        };
        match *task {
            [a, b] => match annoyance(b, 0.12) - annoyance(a, 0.12) {
                lead if lead.abs() < ALIKE => 0.5,
                lead => f64::from(lead > 0.0),
            },
            _ => (5.0 - 4.0 * annoyance(task[0], 0.11)).round().clamp(1.0, 5.0),
        }
    }
}

fn any_grade(task: &[usize], random: &mut impl RngExt) -> f64 {
    f64::from(if task.len() == 2 { random.random_range(0..=1) } else { random.random_range(1..=5) })
}
