//! A simulated panel. Its grades come from bitrate and noise, and never from a metric: agreement
//! with a metric would otherwise be built in.

use rand::{RngExt, SeedableRng};
use study::{Answer, Design, Grid, ImportedGrade, ItemId, Method, SystemKind, Writer};

use super::crowd::{CARELESS_ONE_IN, Member};
use super::listener::{Listener, Random, normal};
use crate::Result;

const SEED: u64 = 1116;

/// Lets `listeners` grade every item. `severity` tells how audible a system is: 0 is halfway down
/// the scale, and each halving of the bitrate adds 1.
pub fn simulate(
    writer: &Writer,
    design: &Design,
    listeners: u32,
    severity: impl Fn(&str) -> f64,
) -> Result<()> {
    let grid = writer.grid()?;
    let mut random = Random::seed_from_u64(SEED);
    // Some excerpts are harder than others, and more so for some systems.
    let excerpts: Vec<_> = grid.excerpts.iter().map(|_| 0.2 * normal(&mut random)).collect();
    let severities: Vec<_> = (grid.items.iter())
        .map(|item| {
            let own = match grid.system_of(item).kind {
                SystemKind::Tested | SystemKind::Known => severity(&grid.system_of(item).name),
                SystemKind::HiddenReference => f64::NEG_INFINITY,
                SystemKind::LowAnchor => 0.7,
                SystemKind::MidAnchor => 0.1,
            };
            own + excerpts[item.excerpt] + 0.1 * normal(&mut random)
        })
        .collect();

    let digits = listeners.to_string().len().max(2);
    for number in 1..=listeners {
        let id = writer.listener(&format!("SIM{number:0digits$}"), true)?;
        let mut listener = Listener::new(&mut random);
        if is_for_crowds(writer.method()) {
            let is_careless = number.is_multiple_of(CARELESS_ONE_IN);
            let mut member = Member { listener, is_careless, grid: &grid, severities: &severities };
            member.take_test(writer, id, &design.checks)?;
            continue;
        }
        for trial in trials(&mut listener, writer.method(), design, &grid, &severities) {
            writer.import_trial(id, &trial, &Answer::default())?;
        }
    }
    Ok(())
}

pub fn is_for_crowds(method: Method) -> bool {
    matches!(method, Method::Mos | Method::Dmos | Method::Preference)
}

fn trials(
    listener: &mut Listener,
    method: Method,
    design: &Design,
    grid: &Grid,
    severities: &[f64],
) -> Vec<Vec<(ItemId, ImportedGrade)>> {
    let one_trial_an_excerpt = method == Method::Mushra;
    let mut trials = vec![Vec::new(); if one_trial_an_excerpt { grid.excerpts.len() } else { 0 }];
    for (item, &severity) in grid.items.iter().zip(severities) {
        for _ in 0..design.repeats {
            let grade = (item.id, grade(listener, method, severity));
            if one_trial_an_excerpt {
                trials[item.excerpt].push(grade);
            } else {
                trials.push(vec![grade]);
            }
        }
    }
    trials
}

fn grade(listener: &mut Listener, method: Method, severity: f64) -> ImportedGrade {
    let annoyance = listener.annoyance(severity);
    // One who hears nothing has to guess.
    let is_right = listener.random.random_bool(1.0 - 0.5 * (-8.0 * annoyance).exp());
    match method {
        Method::Bs1116 => {
            let lowered = ((50.0 - 40.0 * annoyance).round() / 10.0).min(4.9);
            let (test, reference) = if is_right { (lowered, 5.0) } else { (5.0, lowered) };
            ImportedGrade::Pair { test, reference }
        }
        Method::Abx => ImportedGrade::Value(is_right.into()),
        _ => ImportedGrade::Value((100.0 - 100.0 * annoyance).round()),
    }
}

#[cfg(test)]
mod tests {
    use study::Study;

    use super::*;

    /// The grades of a poor system and of a good one, from a study without any audio to score.
    fn grades(method: Method) -> [Vec<f64>; 2] {
        let folder = tempfile::tempdir().unwrap();
        let mut study = Study::create(folder.path(), method).unwrap();
        let severity = |name: &str| if name == "poor" { 0.5 } else { -2.0 };
        let items = study.write(|writer| {
            let excerpt = writer.excerpt("harp")?;
            let item = |name| writer.item(excerpt, writer.system(name, None, None)?);
            let items = [item("poor")?, item("good")?];
            simulate(writer, &method.default_design(), 10, severity).map(|()| items)
        });
        let snapshot = study.snapshot().unwrap();
        assert!(snapshot.listeners.len() == 10 && snapshot.listeners.iter().all(|it| it.simulated));
        items.unwrap().map(|id| {
            let grades =
                snapshot.grades.iter().filter(|grade| snapshot.grid.items[grade.item].id == id);
            grades.map(|grade| grade.value).collect()
        })
    }

    #[test]
    fn the_panel_is_seeded_and_prefers_the_higher_bitrate() {
        let mean = |grades: &[f64]| grades.iter().sum::<f64>() / grades.len() as f64;
        for (method, least_difference) in [
            (Method::Bs1116, 2.0),
            (Method::Mushra, 50.0),
            (Method::Mos, 2.0),
            (Method::Preference, 0.6),
        ] {
            let [poor, good] = grades(method);
            assert!(mean(&good) - mean(&poor) > least_difference, "{poor:?} {good:?}");
            assert_eq!([poor, good], grades(method));
        }
        let [poor, good] = grades(Method::Abx);
        assert!(mean(&poor) > 0.9 && (0.4..0.7).contains(&mean(&good)));
    }
}
