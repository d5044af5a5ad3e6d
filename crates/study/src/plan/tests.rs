//! A simulated crowd, in which the draws are seeded as well as the answers.

use audio::Audio;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::db::answers::RawGrade;
use crate::method::Response;
use crate::{Answer, Checks, Known, Preparation};

/// Each system's true grade.
const SYSTEMS: [(&str, f64); 5] =
    [("hiss", 1.2), ("studio", 4.8), ("a", 2.5), ("b", 3.0), ("c", 3.8)];
const LISTENERS: usize = 50;
/// How often an honest listener's mind wanders, so that they guess.
const LAPSES: f64 = 0.03;

/// A coin passes half of all checks, so a preference test needs more of them.
fn checks(method: Method) -> Checks {
    let (bad, good, each) = match method {
        Method::Preference => ((0.0, 0.0), (1.0, 1.0), 12),
        _ => ((1.0, 2.0), (4.0, 5.0), 6),
    };
    let known = |system: &str, (low, high)| Known { system: system.into(), low, high };
    let known = vec![known("hiss", bad), known("studio", good)];
    Checks { known, known_trials: each, attention_trials: each, ..Checks::default() }
}

fn add_material(writer: &Writer) -> Result<()> {
    let sound = writer.store.put(&Audio::new(48_000, 1, vec![0.5]))?;
    for excerpt in 0..6 {
        let excerpt = writer.excerpt(&excerpt.to_string())?;
        writer.set_reference(excerpt, &sound, None, 0)?;
        for (system, _) in SYSTEMS {
            let item = writer.item(excerpt, writer.system(system, None, None)?)?;
            writer.set_stimulus(item, &sound, &Preparation::default())?;
        }
    }
    Ok(())
}

fn respond(planner: &Planner, draw: &Draw, guesses: bool, random: &mut ChaCha8Rng) -> Response {
    let hear = |item| {
        let name = &planner.grid.system_of(planner.grid.item(item).unwrap()).name;
        let quality = SYSTEMS.iter().find(|(system, _)| system == name).map_or(5.0, |it| it.1);
        if guesses {
            random.random_range(0.5..5.5)
        } else {
            quality + random.random_range(-1.0..1.0)
        }
    };
    let heard: Vec<f64> = draw.items().map(hear).collect();
    let attention = draw.check.filter(|check| check.kind == CheckKind::Attention && !guesses);
    let told = attention.and_then(|check| planner.procedure.demanded(planner.design, check));
    match heard[..] {
        [a, b] => Response::Choice { label: told.unwrap_or(if a > b { "A" } else { "B" }.into()) },
        _ => {
            let grade = told.map_or(heard[0].round().clamp(1.0, 5.0), |told| told.parse().unwrap());
            Response::Grades { grades: vec![grade] }
        }
    }
}

/// Every third listener answers at random.
fn simulate(writer: &Writer, design: &Design, random: &mut ChaCha8Rng) -> Result<()> {
    let grid = writer.grid()?;
    let planner = Planner::new(writer.method(), design, &grid)?;
    for number in 0..LISTENERS {
        let guesses = number % 3 == 0;
        let code = format!("{} {number}", if guesses { "random" } else { "honest" });
        let listener = db::listeners::get(writer.connection, writer.listener(&code, true)?)?;
        planner.complete(writer, &listener, random)?;
        for PlannedTrial { id, draw, .. } in
            db::trials::of_listener(writer.connection, listener.id)?
        {
            let response = respond(&planner, &draw, guesses || random.random_bool(LAPSES), random);
            let grades = planner.procedure.grade(design, &draw.slots, &response).unwrap();
            let raw = grades.into_iter().map(|grade| RawGrade { grade, ..RawGrade::default() });
            writer.insert_answer(id, &Answer::default(), &Vec::from_iter(raw))?;
        }
    }
    Ok(())
}

#[test]
fn in_a_simulated_crowd_those_who_answer_at_random_are_found_and_the_honest_are_kept() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for method in [Method::Mos, Method::Dmos, Method::Preference] {
        let folder = tempfile::tempdir().unwrap();
        let mut study = Study::create(folder.path(), method).unwrap();
        let design = Design { share: Some(6), checks: checks(method), ..method.default_design() };
        study
            .write(|writer| writer.set_design(&design).and_then(|()| add_material(writer)))
            .unwrap();
        study.write(|writer| simulate(writer, &design, &mut random)).unwrap();

        let snapshot = study.snapshot().unwrap();
        let verdicts = snapshot.screening(true, |_| true).verdicts;
        assert_eq!(verdicts.len(), LISTENERS);
        for (Listener { code, .. }, verdict) in snapshot.listeners.iter().zip(verdicts) {
            assert_eq!(verdict.kept, code.starts_with("honest"), "{method}: {code}, {verdict:?}");
            assert!(verdict.kept || verdict.reason.unwrap().starts_with("missed "));
        }
        assert!(snapshot.screening(false, |_| true).verdicts.iter().all(|verdict| verdict.kept));
    }
}
