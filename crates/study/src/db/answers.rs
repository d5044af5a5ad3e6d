//! Finished trials, their raw grades, and imported means.

use std::collections::HashMap;

use rusqlite::{Connection, Row, params};

use super::{Writer, checks, rows, value};
use crate::error::refuse;
use crate::ids::TrialId;
use crate::method::{Draw, Slot, Source};
use crate::panel::difference_grade;
use crate::{
    Answer, Check, Expected, Grade, Grid, ImportedGrade, ImportedMean, ItemId, Listener,
    ListenerId, Listening, Playback, Result, Scale, Trial,
};

/// A row of `grades`: what is known of one stimulus of a finished trial.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct RawGrade {
    pub grade: Option<f64>,
    pub imported_sdg: Option<f64>,
    pub listening: Option<Listening>,
}

const ANSWER_COLUMNS: &str = "started_at, answered_at, listening_session, comment, source,
    device, device_rate, resampled, gain_db, dropouts, device_bits, source_repeat, browser";
const GRADE_COLUMNS: &str = "grade, imported_sdg, listened_seconds, switches";

// Columns are read by number, since a large study has millions of these rows.
fn answer_from(row: &Row) -> rusqlite::Result<Answer> {
    let playback = match row.get(5)? {
        Some(device) => Some(Playback {
            device,
            browser: row.get(12)?,
            device_rate: row.get(6)?,
            device_bits: row.get(10)?,
            resampled: row.get(7)?,
            gain_db: row.get(8)?,
            dropouts: row.get(9)?,
        }),
        None => None,
    };
    Ok(Answer {
        started_at: row.get(0)?,
        answered_at: row.get(1)?,
        listening_session: row.get(2)?,
        comment: row.get(3)?,
        source: row.get(4)?,
        source_repeat: row.get(11)?,
        playback,
    })
}

fn raw_grade_from(row: &Row) -> rusqlite::Result<RawGrade> {
    let listening = row.get::<_, Option<f64>>(2)?.zip(row.get::<_, Option<u32>>(3)?);
    Ok(RawGrade {
        grade: row.get(0)?,
        imported_sdg: row.get(1)?,
        listening: listening.map(|(seconds, switches)| Listening { seconds, switches }),
    })
}

pub(crate) fn exist(connection: &Connection) -> Result<bool> {
    value(connection, "SELECT EXISTS (SELECT 1 FROM graded_items)", [])
}

pub(crate) fn of_trial(connection: &Connection, trial: TrialId) -> Result<(Answer, Vec<RawGrade>)> {
    let sql =
        format!("SELECT {ANSWER_COLUMNS} FROM answers JOIN trials ON id = trial_id WHERE id = ?");
    let answer = connection.prepare_cached(&sql)?.query_row([trial], answer_from)?;
    let sql = format!("SELECT {GRADE_COLUMNS} FROM grades WHERE trial_id = ? ORDER BY slot");
    Ok((answer, rows(connection, &sql, [trial], raw_grade_from)?))
}

/// Every finished trial but the practice, and a grade for each item in them or their check.
pub(crate) fn all(
    connection: &Connection,
    grid: &Grid,
    listeners: &[Listener],
) -> Result<(Vec<Trial>, Vec<Grade>, Vec<Check>)> {
    let listener_index: HashMap<_, _> =
        listeners.iter().map(|listener| listener.id).zip(0..).collect();
    let item_index: HashMap<_, _> = grid.items.iter().map(|item| item.id).zip(0..).collect();
    let sql = format!(
        "SELECT {ANSWER_COLUMNS}, id, listener_id, position
         FROM trials JOIN answers ON trial_id = id WHERE NOT practice ORDER BY id"
    );
    let (mut trials, mut trial_ids) = (Vec::new(), Vec::<TrialId>::new());
    let mut statement = connection.prepare(&sql)?;
    let mut found = statement.query([])?;
    while let Some(row) = found.next()? {
        if let Some(&listener) = listener_index.get(&row.get::<_, ListenerId>(14)?) {
            trial_ids.push(row.get(13)?);
            trials.push(Trial { listener, position: row.get(15)?, answer: answer_from(row)? });
        }
    }

    let answered = |(id, expected): (_, Option<Expected>)| {
        let trial = trial_ids.binary_search(&id).ok()?;
        let listener = trials[trial].listener;
        Some(Check { trial, listener, expected: expected?, grades: Vec::new() })
    };
    let mut checks: Vec<Check> =
        checks::all(connection)?.into_iter().filter_map(answered).collect();

    let sql = format!(
        "SELECT {GRADE_COLUMNS}, trial_id, item_id, label
         FROM grades JOIN trial_stimuli USING (trial_id, slot)
         WHERE grade IS NOT NULL OR imported_sdg IS NOT NULL ORDER BY trial_id, slot"
    );
    let mut grades = Vec::with_capacity(trials.len());
    let mut hidden_reference_grades = vec![None; trials.len()];
    let mut statement = connection.prepare(&sql)?;
    let mut found = statement.query([])?;
    while let Some(row) = found.next()? {
        let Ok(trial) = trial_ids.binary_search(&row.get(4)?) else { continue };
        let RawGrade { grade, imported_sdg, listening } = raw_grade_from(row)?;
        let item = row.get::<_, Option<ItemId>>(5)?.and_then(|id| item_index.get(&id).copied());
        let check = checks.binary_search_by_key(&trial, |check| check.trial);
        match (item.zip(grade.or(imported_sdg)), check) {
            (None, _) => hidden_reference_grades[trial] = grade,
            (Some(graded), Ok(check)) => checks[check].grades.push(graded),
            (Some((item, value)), Err(_)) => grades.push(Grade {
                trial,
                listener: trials[trial].listener,
                item,
                value,
                test_grade: None,
                reference_grade: None,
                label: row.get(6)?,
                listening,
            }),
        }
    }
    for grade in &mut grades {
        if let Some(reference) = hidden_reference_grades[grade.trial] {
            (grade.test_grade, grade.reference_grade) = (Some(grade.value), Some(reference));
            grade.value = difference_grade(grade.value, reference);
        }
    }
    Ok((trials, grades, checks))
}

fn is_preference(grades: &[(ItemId, ImportedGrade)]) -> bool {
    let [(a, first), (b, second)] = grades else { return false };
    a != b && [(1.0, 0.0), (0.0, 1.0), (0.5, 0.5)].contains(&(first.value(), second.value()))
}

impl Writer<'_> {
    /// `grades` has an entry for each slot of the trial.
    pub(crate) fn insert_answer(
        &self,
        trial: TrialId,
        answer: &Answer,
        grades: &[RawGrade],
    ) -> Result<()> {
        let playback = answer.playback.as_ref();
        self.execute(
            "INSERT INTO answers (trial_id, answered_at, listening_session, comment, source, source_repeat,
                 device, device_rate, device_bits, resampled, gain_db, dropouts, browser)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            params![
                trial,
                answer.answered_at,
                answer.listening_session,
                answer.comment,
                answer.source,
                answer.source_repeat,
                playback.map(|playback| &playback.device),
                playback.map(|playback| playback.device_rate),
                playback.and_then(|playback| playback.device_bits),
                playback.and_then(|playback| playback.resampled),
                playback.map(|playback| playback.gain_db),
                playback.and_then(|playback| playback.dropouts),
                playback.and_then(|playback| playback.browser.as_ref()),
            ],
        )?;
        for (slot, raw) in (0u32..).zip(grades) {
            let (seconds, switches) =
                raw.listening.map(|heard| (heard.seconds, heard.switches)).unzip();
            self.execute(
                "INSERT INTO grades VALUES (?, ?, ?, ?, ?, ?)",
                params![trial, slot, raw.grade, raw.imported_sdg, seconds, switches],
            )?;
        }
        Ok(())
    }

    /// Adds a finished trial from outside the booth, whether or not the study has its like. Its
    /// items are of one excerpt, an SDG is alone in its trial, and a preference has two.
    pub fn import_trial(
        &self,
        listener: ListenerId,
        grades: &[(ItemId, ImportedGrade)],
        answer: &Answer,
    ) -> Result<()> {
        self.import(listener, grades, None, answer)
    }

    /// As [`Writer::import_trial`], for a trial that tested the listener.
    pub fn import_check(
        &self,
        listener: ListenerId,
        grades: &[(ItemId, f64)],
        expected: Expected,
        answer: &Answer,
    ) -> Result<()> {
        let Expected { low, high, .. } = expected;
        if !self.method().rules().procedure().suits_crowds() {
            refuse!("A {} study cannot hold checks", self.method().name());
        }
        if !(low.is_finite() && high.is_finite() && low <= high) {
            refuse!("A check cannot expect a grade from {low} to {high}");
        }
        let grades = grades.iter().map(|&(item, grade)| (item, ImportedGrade::Value(grade)));
        self.import(listener, &Vec::from_iter(grades), Some(expected), answer)
    }

    fn import(
        &self,
        listener: ListenerId,
        grades: &[(ItemId, ImportedGrade)],
        check: Option<Expected>,
        answer: &Answer,
    ) -> Result<()> {
        let scale = self.scale()?;
        let Some((first_item, _)) = grades.first() else { return Ok(()) };
        if scale == Scale::Sdg && grades.len() > 1 {
            refuse!("A BS.1116 trial has one item, not {}", grades.len());
        }
        if scale == Scale::Preference && !is_preference(grades) {
            refuse!("A preference is between two different items, graded 1 and 0, or 0.5 each");
        }
        let (mut slots, mut raw_grades) = (Vec::new(), Vec::new());
        let mut push = |source, grade, imported_sdg| {
            slots.push(Slot { label: None, source });
            raw_grades.push(RawGrade { grade, imported_sdg, listening: None });
        };
        for &(item, grade) in grades {
            match (grade, scale) {
                (ImportedGrade::Value(sdg), Scale::Sdg) => {
                    push(Source::Item(item), None, Some(scale.checked(sdg)?));
                }
                (ImportedGrade::Value(value), _) => {
                    push(Source::Item(item), Some(scale.checked(value)?), None);
                }
                // The two grades of a BS.1116 trial have the range of a MOS.
                (ImportedGrade::Pair { test, reference }, Scale::Sdg) => {
                    push(Source::Item(item), Some(Scale::Mos.checked(test)?), None);
                    push(Source::HiddenReference, Some(Scale::Mos.checked(reference)?), None);
                }
                (ImportedGrade::Pair { .. }, _) => {
                    refuse!("A {} study cannot hold BS.1116 grades", self.method().name());
                }
            }
        }
        let excerpt =
            value(self.connection, "SELECT excerpt_id FROM items WHERE id = ?", [first_item])?;
        let trial =
            self.append_trial(listener, false, &Draw { excerpt, slots, check }, answer.started_at)?;
        self.insert_answer(trial, answer, &raw_grades)
    }

    /// Adds a published mean. The same one again changes nothing, and another one is refused.
    pub fn import_mean(&self, item: ItemId, imported: &ImportedMean) -> Result<()> {
        let ImportedMean { mean, ci95, n, simulated } = *imported;
        let sql = "INSERT INTO imported_means VALUES (?, ?, ?, ?, ?)
                   ON CONFLICT DO UPDATE SET ci95 = coalesce(ci95, excluded.ci95),
                       n = coalesce(n, excluded.n), simulated = max(simulated, excluded.simulated)
                   RETURNING mean";
        let mean = self.scale()?.checked(mean)?;
        let stored: f64 = value(self.connection, sql, params![item, mean, ci95, n, simulated])?;
        if stored != mean {
            refuse!(
                "An item's mean is already {stored} and cannot become {mean}. Import into a new study"
            );
        }
        Ok(())
    }
}
