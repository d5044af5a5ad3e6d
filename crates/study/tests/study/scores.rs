//! Scores are of the stored stimuli, and of nothing else.

use progress::Progress;
use rand::{RngExt, SeedableRng};

use super::*;

/// A second of noise as the reference, and one item for each gain. A gain of 1 is the reference itself.
fn noisy_study(gains: &[f32]) -> Lab {
    let lab = Lab::empty(Method::Bs1116);
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let noise =
        Audio::new(48_000, 1, (0..48_000).map(|_| random.random_range(-0.2..0.2)).collect());
    let mut study = lab.open();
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
    lab
}

fn score(lab: &Lab, advanced: bool) -> study::Result<()> {
    lab.open().score_missing(advanced, &Progress::default())
}

fn scored(lab: &Lab, key: &str) -> Vec<bool> {
    lab.open()
        .snapshot()
        .expect("a snapshot")
        .scores
        .iter()
        .map(|item| item.computed.contains_key(key))
        .collect()
}

#[test]
fn a_score_is_stored_with_its_version_and_an_undefined_one_with_its_reason() {
    let lab = noisy_study(&[1.0]);
    score(&lab, false).unwrap();

    let scores = &lab.open().snapshot().unwrap().scores[0].computed;
    // Identical signals have I1 = 1, and white noise gives PEAQ no bandwidth.
    testkit::assert_close(scores["i1"].clone().unwrap(), 1.0, 1e-6);
    assert!(scores["odg"].is_err());
    let settings =
        lab.sql()
            .query_row("SELECT metric_version, level_db FROM scorings", [], |row| row.try_into());
    assert_eq!(settings, Ok((study::METRIC_VERSION.to_owned(), 92.0)));
}

#[test]
fn only_what_is_missing_is_scored() {
    let lab = noisy_study(&[1.0, 0.5]);
    score(&lab, false).unwrap();
    lab.sql().execute("UPDATE scorings SET metric_version = 'older' WHERE id = 1", []).unwrap();
    assert_eq!(scored(&lab, "fqi").iter().filter(|&&has| has).count(), 1);

    let progress = Progress::default();
    lab.open().score_missing(false, &progress).unwrap();
    assert_eq!((progress.status().total, scored(&lab, "fqi")), (1, vec![true, true]));

    assert_eq!(scored(&lab, "advanced_odg"), [false, false]);
    score(&lab, true).unwrap();
    assert_eq!(scored(&lab, "advanced_odg"), [true, true]);
}

#[test]
fn a_new_stimulus_does_not_inherit_the_old_ones_scores() {
    let lab = noisy_study(&[0.5]);
    score(&lab, false).unwrap();
    let mut study = lab.open();
    let item = study.grid().unwrap().items[0].id;
    let other = study.store().put(&Audio::new(48_000, 1, vec![0.25; 48_000])).unwrap();
    study.write(|writer| writer.set_stimulus(item, &other, &Preparation::default())).unwrap();

    assert_eq!(scored(&lab, "fqi"), [false]);
}

#[test]
fn an_altered_file_is_not_scored_but_the_others_are() {
    let lab = noisy_study(&[0.5, 0.25]);
    let study = lab.open();
    let files: Vec<_> = study
        .grid()
        .unwrap()
        .items
        .iter()
        .map(|item| study.store().path(item.stimulus.as_ref().unwrap()))
        .collect();
    fs::copy(&files[1], &files[0]).unwrap();

    assert_refused(score(&lab, false), "has been altered");
    assert_eq!(scored(&lab, "fqi"), [false, true]);
}
