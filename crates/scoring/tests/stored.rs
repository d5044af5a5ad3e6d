//! Scores are of the stored stimuli, and of nothing else.

use audio::Audio;
use earwitness_scoring::score_missing;
use progress::Progress;
use rand::{RngExt, SeedableRng};
use study::{Method, Preparation, Study, Writer};
use tempfile::TempDir;

/// A second of noise as the reference, and one item for each gain. A gain of 1 is the reference itself.
fn noisy_study(gains: &[f32]) -> (TempDir, Study) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let mut study = Study::create(folder.path(), Method::Bs1116).expect("a new study");
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let noise =
        Audio::new(48_000, 1, (0..48_000).map(|_| random.random_range(-0.2..0.2)).collect());
    let store = study.store().clone();
    let add = |writer: &Writer| {
        let excerpt = writer.excerpt("noise")?;
        writer.set_reference(excerpt, &store.put(&noise)?, None, 0)?;
        gains.iter().try_for_each(|&gain| {
            let mut louder = noise.clone();
            louder.amplify(gain);
            let item = writer.item(excerpt, writer.system(&gain.to_string(), None, None)?)?;
            writer.set_stimulus(item, &store.put(&louder)?, &Preparation::default())
        })
    };
    study.write(add).expect("the material is added");
    (folder, study)
}

fn score(study: &mut Study, advanced: bool) -> study::Result<()> {
    score_missing(study, advanced, &Progress::default())
}

fn sql(study: &Study) -> rusqlite::Connection {
    rusqlite::Connection::open(study.folder().join("study.sqlite")).expect("the database opens")
}

fn scored(study: &Study, key: &str) -> Vec<bool> {
    let scores = study.snapshot().expect("a snapshot").scores;
    scores.iter().map(|item| item.computed.contains_key(key)).collect()
}

#[test]
fn an_item_that_was_stored_whole_is_scored_only_if_it_follows_its_reference() {
    let (_folder, mut study) = noisy_study(&[]);
    let store = study.store().clone();
    let noise = store.load(study.grid().unwrap().excerpts[0].reference.as_ref().unwrap()).unwrap();
    let (late, mut other) = (noise.cut(-4_800, 60_000), noise.cut(0, 40_000));
    other.samples.reverse();
    let mut broken = noise.clone();
    broken.samples.splice(24_000..24_000, [0.0; 960]);
    let add = |writer: &Writer| {
        writer.set_method(Method::Mos)?;
        let items = [
            ("noise", "late", &late),
            ("noise", "other", &other),
            ("lone", "late", &late),
            ("noise", "broken", &broken),
        ];
        items.iter().try_for_each(|(excerpt, system, audio)| {
            let item = writer.item(writer.excerpt(excerpt)?, writer.system(system, None, None)?)?;
            let whole = Preparation { unaligned: true, ..Preparation::default() };
            writer.set_stimulus(item, &store.put(audio)?, &whole)
        })
    };
    study.write(add).unwrap();
    score(&mut study, false).unwrap();

    let study::Snapshot { scores, grid, .. } = study.snapshot().unwrap();
    // Once aligned the signals are identical, which gives I1 = 1.
    testkit::assert_close(scores[0].computed["i1"].clone().unwrap(), 1.0, 1e-6);
    assert!(scores[1].computed["i1"].clone().unwrap_err().contains("timing"));
    assert!(scores[2].computed.is_empty());
    assert!(grid.why_unscored(&grid.items[2]).unwrap().contains("no reference"));
    assert!(scores[3].computed["i1"].is_ok());
    assert!(scores[3].warnings.concat().contains("by +960 samples"), "{:?}", scores[3].warnings);
}

#[test]
fn a_score_is_stored_with_its_version_and_an_undefined_one_with_its_reason() {
    let (_folder, mut study) = noisy_study(&[1.0]);
    score(&mut study, false).unwrap();

    let scores = &study.snapshot().unwrap().scores[0].computed;
    // Identical signals have I1 = 1, and white noise gives PEAQ no bandwidth.
    testkit::assert_close(scores["i1"].clone().unwrap(), 1.0, 1e-6);
    assert!(scores["odg"].is_err());
    let settings =
        sql(&study)
            .query_row("SELECT metric_version, level_db FROM scorings", [], |row| row.try_into());
    assert_eq!(settings, Ok((study::METRIC_VERSION.to_owned(), 92.0)));
}

#[test]
fn only_what_is_missing_is_scored() {
    let (_folder, mut study) = noisy_study(&[1.0, 0.5]);
    score(&mut study, false).unwrap();
    sql(&study).execute("UPDATE scorings SET metric_version = 'older' WHERE id = 1", []).unwrap();
    assert_eq!(scored(&study, "fqi").iter().filter(|&&has| has).count(), 1);

    let progress = Progress::default();
    score_missing(&mut study, false, &progress).unwrap();
    assert_eq!((progress.status().total, scored(&study, "fqi")), (1, vec![true, true]));

    assert_eq!(scored(&study, "advanced_odg"), [false, false]);
    score(&mut study, true).unwrap();
    assert_eq!(scored(&study, "advanced_odg"), [true, true]);
}

#[test]
fn a_new_stimulus_does_not_inherit_the_old_ones_scores() {
    let (_folder, mut study) = noisy_study(&[0.5]);
    score(&mut study, false).unwrap();
    let item = study.grid().unwrap().items[0].id;
    let other = study.store().put(&Audio::new(48_000, 1, vec![0.25; 48_000])).unwrap();
    study.write(|writer| writer.set_stimulus(item, &other, &Preparation::default())).unwrap();

    assert_eq!(scored(&study, "fqi"), [false]);
}

#[test]
fn an_altered_file_is_not_scored_but_the_others_are() {
    let (_folder, mut study) = noisy_study(&[0.5, 0.25]);
    let items = study.grid().unwrap().items;
    let file = |index: usize| study.store().path(items[index].stimulus.as_ref().unwrap());
    std::fs::copy(file(1), file(0)).unwrap();

    assert!(score(&mut study, false).unwrap_err().to_string().contains("has been altered"));
    assert_eq!(scored(&study, "fqi"), [false, true]);
}
