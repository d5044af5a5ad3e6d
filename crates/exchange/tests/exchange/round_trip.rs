//! Any study, exported and imported into an empty one, gives the same report.

use analysis::Report;
use chrono::{DateTime, TimeDelta};
use progress::Progress;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use study::{
    Answer, CheckKind, Design, Expected, ImportedGrade, ImportedMean, Induction, ItemId, Method,
    Playback, Preparation, Profile, Result, Store, Study, Writer,
};

use crate::{Bench, noise};

#[rustfmt::skip]
const NAMES: [&str; 16] = [
    "harp", "Harp", "reference", "anchor35", "ref", "=SUM(A1)", "'-6 dB", "a, \"b\"; c", "007", "NA",
    "Flu\u{302}te", "Flûte", "two  spaces", "two\nlines", "音楽/..", "excerpt",
];

#[test]
fn an_imported_data_set_gives_the_same_report() {
    for seed in 0..48 {
        let (original, copy) = (Bench::new(), Bench::new());
        let mut random = ChaCha8Rng::seed_from_u64(seed as u64);
        let mut study = Study::create(&original.path("study"), Method::ALL[seed % 6]).unwrap();
        let store = (seed % 5 == 0).then(|| study.store().clone());
        study.write(|writer| fill(writer, store.as_ref(), &mut random)).unwrap();
        original.export("set").unwrap();
        if seed % 7 < 2 {
            Study::create(&copy.path("study"), Method::Bs1116).unwrap();
        }
        copy.import(&[original.path("set")]).unwrap_or_else(|error| panic!("seed {seed}: {error}"));

        let [before, after] = [&original, &copy].map(|bench| {
            Report::of(&mut bench.study(), analysis::Options::default(), &Progress::default())
                .unwrap()
        });
        assert_eq!(after.json(), before.json(), "seed {seed}");
        let [before, after] = [before.snapshot, after.snapshot].map(with_trials_by_position);
        assert_eq!(after.design, before.design, "seed {seed}");
        assert_eq!(after.grid, before.grid, "seed {seed}");
        assert_eq!(after.grades, before.grades, "seed {seed}");
        assert_eq!(after.checks, before.checks, "seed {seed}");
        assert_eq!(after.scores, before.scores, "seed {seed}");
        let people = |study: &study::Snapshot| -> Vec<_> {
            let facts = |l: &study::Listener| {
                (l.uid.clone(), l.planned, l.profile.clone(), l.exclusion_reason.clone())
            };
            study.listeners.iter().map(facts).collect()
        };
        assert_eq!(people(&after), people(&before), "seed {seed}");
        assert!(
            copy.import(&[original.path("set")]).unwrap().counts.nothing_is_new(),
            "seed {seed}"
        );
    }
}

/// A listener who has answered nothing but checks comes back after the others.
fn with_trials_by_position(mut study: study::Snapshot) -> study::Snapshot {
    let position = |trial: usize| study.trials[trial].position as usize;
    study.grades.iter_mut().for_each(|grade| grade.trial = position(grade.trial));
    study.checks.iter_mut().for_each(|check| check.trial = position(check.trial));
    study.checks.sort_by_key(|check| check.listener);
    study
}

fn names(most: usize, random: &mut ChaCha8Rng) -> Vec<&'static str> {
    let count = random.random_range(1..=most);
    NAMES.sample(random, count).copied().collect()
}

fn fill(writer: &Writer, store: Option<&Store>, random: &mut ChaCha8Rng) -> Result<()> {
    writer.set_design(&Design {
        title: names(1, random)[0].into(),
        repeats: random.random_range(1..4),
        easy_item_sdg: random.random_range(-4.0..0.0),
        scale: None,
        ..writer.method().default_design()
    })?;
    let excerpts = add_material(writer, store, random)?;
    if writer.method().scale().as_odg(0.0).is_some() && random.random_bool(0.25) {
        return excerpts.concat().into_iter().try_for_each(|item| {
            let mean = ImportedMean {
                mean: random.random_range(writer.method().scale().range()),
                ci95: random.random_bool(0.7).then(|| random.random()),
                n: random.random_bool(0.7).then(|| random.random_range(1..30)),
                simulated: random.random_bool(0.1),
            };
            writer.import_mean(item, &mean)
        });
    }
    names(7, random).into_iter().try_for_each(|code| add_listener(writer, code, &excerpts, random))
}

/// The items of each excerpt.
fn add_material(
    writer: &Writer,
    store: Option<&Store>,
    random: &mut ChaCha8Rng,
) -> Result<Vec<Vec<ItemId>>> {
    let most = if store.is_some() { 2 } else { 5 };
    let mut systems = Vec::new();
    for name in names(most, random) {
        let bitrate = random.random_bool(0.5).then(|| random.random_range(8.0..320.0));
        systems.push(writer.system(name, ["mp3", "+aac"].choose(random).copied(), bitrate)?);
    }
    let metrics = ["visqol", "odg", "mean", "test", "-snr"].sample(random, 2).collect::<Vec<_>>();
    let mut excerpts = Vec::new();
    for (name, seed) in names(most, random).into_iter().zip(1..) {
        let (excerpt, mut items) = (writer.excerpt(name)?, Vec::new());
        let has_reference = writer.method().needs_reference() || random.random();
        if let Some(store) = store.filter(|_| has_reference) {
            writer.set_reference(
                excerpt,
                &store.put(&noise(seed, 1.0))?,
                Some("take.flac"),
                480,
            )?;
        }
        for &system in &systems {
            let item = writer.item(excerpt, system)?;
            if let Some(store) = store {
                let stimulus = store.put(&noise(seed, random.random_range(0.3..0.9)))?;
                let warnings = vec!["It is quieter.".into()];
                writer.set_stimulus(
                    item,
                    &stimulus,
                    &Preparation { warnings, ..Default::default() },
                )?;
            }
            for metric in &metrics {
                writer.import_score(item, metric, random.random_range(-5.0..5.0), "scores.csv")?;
            }
            items.push(item);
        }
        excerpts.push(items);
    }
    Ok(excerpts)
}

fn add_listener(
    writer: &Writer,
    code: &str,
    excerpts: &[Vec<ItemId>],
    random: &mut ChaCha8Rng,
) -> Result<()> {
    let listener = writer.listener(code, random.random_bool(0.1))?;
    let (group, experience) = (names(1, random)[0].into(), "ten years".into());
    writer.set_profile(listener, &Profile { group, experience, notes: String::new() })?;
    writer.set_exclusion(listener, random.random_bool(0.2).then_some("-had a cold"))?;
    if random.random_bool(0.2) {
        writer.set_planned(listener, 50)?;
        writer.set_induction(listener, Induction::Skipped)?;
        writer
            .add_intake(listener, &study::Intake { headphone_attempts: 2, ..Default::default() })?;
    }
    let mut clock = DateTime::UNIX_EPOCH;
    let method = writer.method();
    let screen = if method == Method::Mushra { random.random_range(2..6) } else { 1 };
    for items in excerpts.iter().cycle().take(random.random_range(0..=3 * excerpts.len())) {
        for shown in items.chunks(screen) {
            let mut grades: Vec<_> = shown.iter().map(|&i| (i, grade(method, random))).collect();
            if method == Method::Preference {
                let Some(&rival) = items.choose(random).filter(|&&it| it != shown[0]) else {
                    continue;
                };
                grades.push((rival, ImportedGrade::Value(1.0 - grades[0].1.value())));
            }
            let started_at = Some(clock);
            clock += TimeDelta::milliseconds(random.random_range(1000..400_000));
            let playback = random.random_bool(0.8).then(|| Playback {
                device: "headphones".into(),
                browser: random.random_bool(0.3).then(|| "Firefox 128 on Linux".into()),
                device_rate: 48_000,
                device_bits: random.random_bool(0.5).then_some(32),
                resampled: [None, Some(false), Some(true)][random.random_range(0..3)],
                gain_db: -6.5,
                dropouts: random.random_range(0..3u32).checked_sub(1),
            });
            let (answered_at, listening_session) = (Some(clock), Some(1));
            let answer = Answer {
                started_at,
                answered_at,
                listening_session,
                playback,
                ..Answer::default()
            };
            let has_checks = matches!(method, Method::Mos | Method::Dmos | Method::Preference);
            if has_checks && random.random_bool(0.2) {
                let kind = if random.random() { CheckKind::Known } else { CheckKind::Attention };
                let expected = Expected { kind, low: 1.0, high: random.random_range(1.0..5.0) };
                let values = Vec::from_iter(grades.iter().map(|&(item, it)| (item, it.value())));
                writer.import_check(listener, &values, expected, &answer)?;
            } else {
                writer.import_trial(listener, &grades, &answer)?;
            }
        }
    }
    Ok(())
}

fn grade(method: Method, random: &mut ChaCha8Rng) -> ImportedGrade {
    let lowered = f64::from(random.random_range(10..=50)) / 10.0;
    match (method, random.random_range(0..6)) {
        (Method::Abx, draw) => ImportedGrade::Value((draw > 1).into()),
        (Method::Preference, draw) => ImportedGrade::Value(f64::from(draw % 3) / 2.0),
        (Method::Bs1116, 0) => ImportedGrade::Pair { test: 5.0, reference: lowered },
        (Method::Bs1116, 1..5) => ImportedGrade::Pair { test: lowered, reference: 5.0 },
        _ => ImportedGrade::Value(random.random_range(method.scale().range())),
    }
}
