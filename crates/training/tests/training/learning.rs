use std::collections::HashMap;

use earwitness_training::{
    DataSet, HeldOut, Kind, Model, Options, Outcome, Scores, TrainError, train,
};
use progress::Progress;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use testkit::assert_close;

use crate::simulated::data_set;

const REFIT: Options = Options { kind: Kind::Network, steady: false, seed: 1, refit_fqi: true };

fn trained(data: &DataSet, options: Options) -> Outcome {
    train(data, options, &Progress::default()).expect("training succeeds")
}

fn refusal(data: &DataSet, options: Options) -> TrainError {
    train(data, options, &Progress::default()).expect_err("training is refused")
}

#[test]
fn damage_that_only_fqi_shows_is_credited_to_fqi() {
    let progress = Progress::default();
    let outcome = train(&data_set(12, 5, 0.5, 1), Options::default(), &progress).unwrap();
    let held_out = outcome.model.held_out();
    assert!(held_out.overall.modified_peaq.pearson.unwrap() > 0.95, "{held_out:#?}");
    assert!(held_out.overall.without_fqi.pearson.unwrap() < 0.85, "{held_out:#?}");
    for words in ["60 held-out items from 12 excerpts with simulated", "better than", "FQI helped"]
    {
        assert!(held_out.verdict.contains(words), "{}", held_out.verdict);
    }
    assert_eq!(held_out.codecs.iter().map(|row| row.items).collect::<Vec<_>>(), [36, 24]);

    let end = outcome.learning_curve.last().unwrap();
    assert_close(end.held_out_mse, held_out.overall.modified_peaq.mse, 1e-12);
    assert!(end.training_mse < outcome.learning_curve[0].training_mse / 10.0);
    assert_eq!(progress.status().done, progress.status().total);
}

#[test]
fn a_useless_fqi_is_said_to_add_nothing() {
    let outcome = trained(&data_set(8, 6, 0.0, 2), Options::default());
    let verdict = &outcome.model.held_out().verdict;
    assert!(verdict.contains("better than") && verdict.contains("added nothing"), "{verdict}");
}

#[test]
fn shuffled_grades_show_no_held_out_skill() {
    let mut data = data_set(8, 8, 0.3, 3);
    let mut grades: Vec<f64> = data.examples.iter().map(|example| example.grade).collect();
    grades.shuffle(&mut rand_chacha::ChaCha8Rng::seed_from_u64(3));
    data.examples.iter_mut().zip(grades).for_each(|(example, grade)| example.grade = grade);

    let outcome = trained(&data, Options::default());
    let held_out = outcome.model.held_out();
    // Chance alone gives 64 items an r above 0.25 one time in forty.
    assert!(held_out.overall.modified_peaq.pearson.unwrap() < 0.25, "{held_out:#?}");
    assert!(held_out.verdict.contains("should not be used"), "{}", held_out.verdict);

    let outcome =
        trained(&data, Options { kind: Kind::Linear, steady: true, ..Options::default() });
    let held_out = outcome.model.held_out();
    for figures in [held_out.overall.linear.as_ref().unwrap(), &held_out.overall.modified_peaq] {
        assert!(figures.pearson.unwrap() < 0.25, "{held_out:#?}");
    }
    assert!(held_out.verdict.contains("the linear model did little or no better"));
    assert!(held_out.ranking.as_ref().unwrap().verdict.contains("no better than a line"));
}

#[test]
fn a_steady_network_is_saved_whole_and_does_not_extrapolate() {
    let progress = Progress::default();
    let options = Options { steady: true, ..Options::default() };
    let model = train(&data_set(8, 6, 0.3, 7), options, &progress).unwrap().model;
    assert_eq!(progress.status().done, progress.status().total);
    assert!(model.held_out().overall.modified_peaq.pearson.unwrap() > 0.9);
    let odg = |damage| model.predict(crate::scores(damage, 0.7, 0.45)).unwrap().odg;
    assert!(odg(0.9) < odg(0.1) - 1.0);
    assert_eq!(odg(2.0), odg(50.0));

    let file: serde_json::Value = serde_json::from_str(&model.to_json()).unwrap();
    assert_eq!(
        (file["version"].as_u64(), file["networks"].as_array().unwrap().len()),
        (Some(2), 7)
    );
    assert_eq!(Model::from_json(model.to_json().as_bytes()), Ok(model));
}

/// If sets, scaling, decay, line or weights took anything from the held-out side, changing some of
/// its items would move the predictions for the rest.
#[test]
fn nothing_is_fitted_on_a_held_out_recording_whatever_its_names() {
    let mut data = data_set(5, 6, 0.3, 4);
    for example in &mut data.examples[..3] {
        example.excerpt = "another name".to_owned();
    }
    let before = trained(&data, REFIT);
    for example in &mut data.examples[..3] {
        example.grade = -4.0 - example.grade;
        (example.odg, example.two_f) = (0.0, 0.0);
        example.scores = Scores::look_up(|_| Some(0.1)).unwrap();
    }
    let after = trained(&data, REFIT);

    let named = |outcome: &Outcome, excerpt: &str| -> Vec<HeldOut> {
        outcome.held_out.iter().filter(|item| item.example.excerpt == excerpt).cloned().collect()
    };
    assert_eq!(named(&before, "excerpt 0").len(), 3);
    assert_eq!(named(&before, "excerpt 0"), named(&after, "excerpt 0"));
    assert_ne!(named(&before, "excerpt 1"), named(&after, "excerpt 1"));
    let mut folds = HashMap::new();
    for item in &before.held_out {
        assert_eq!(*folds.entry(&item.example.recording).or_insert(item.fold), item.fold);
    }
}

#[test]
fn only_the_seed_changes_the_model_not_threads_or_order() {
    let on_threads = |threads: usize, data: &DataSet, options: Options| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| trained(data, options))
    };
    let mut data = data_set(5, 6, 0.3, 5);
    let first = on_threads(1, &data, REFIT);
    data.examples.reverse();
    assert_eq!(on_threads(5, &data, REFIT), first);
    let reseeded = on_threads(2, &data, Options { seed: 2, ..REFIT });
    assert_ne!(reseeded.held_out, first.held_out);

    assert!(first.model.to_json().contains(r#""version": 1,"#), "the first release can read it");
    assert_eq!(*first.model.fuzzy_sets(), first.refit.unwrap().sets);
    assert_eq!(Model::from_json(first.model.to_json().as_bytes()), Ok(first.model));
}

#[test]
fn scores_that_never_vary_give_a_model_without_skill_and_no_refit() {
    let mut data = data_set(5, 6, 0.3, 6);
    for example in &mut data.examples {
        (example.odg, example.scores) = (-1.0, Scores::look_up(|_| Some(0.5)).unwrap());
    }
    assert_eq!(refusal(&data, REFIT), TrainError::TooFewPoints);

    let Outcome { model, refit, .. } = trained(&data, Options::default());
    assert_eq!(refit, None);
    assert_eq!(model.held_out().overall.peaq.undefined.as_deref(), Some("the values do not vary"));
    assert!(model.held_out().verdict.contains("should not be used"));
    assert_eq!(Model::from_json(model.to_json().as_bytes()), Ok(model));
}

#[test]
fn unusable_data_is_refused_with_what_is_needed() {
    let options = Options::default();
    for (excerpts, systems, has) in [(4, 20, "80 from 4"), (7, 4, "28 from 7"), (0, 1, "0 from 0")]
    {
        let message = refusal(&data_set(excerpts, systems, 0.3, 1), options).to_string();
        assert!(message.contains("at least 30") && message.contains(has), "{message}");
    }
    let mut data = data_set(5, 6, 0.3, 1);
    data.examples.iter_mut().for_each(|example| example.grade = -1.0);
    assert_eq!(refusal(&data, options), TrainError::GradesDoNotVary);
    data.examples[0].grade = f64::NAN;
    assert!(matches!(refusal(&data, options), TrainError::OffScale { .. }));
}

#[test]
fn training_stops_when_cancelled() {
    let progress = Progress::default();
    let data = data_set(20, 10, 0.3, 1);
    let outcome = std::thread::scope(|scope| {
        let training = scope.spawn(|| train(&data, Options::default(), &progress));
        while progress.status().done == 0 && !training.is_finished() {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        progress.cancel();
        training.join().unwrap()
    });
    assert!(matches!(outcome, Err(TrainError::Cancelled(_))));
    assert!(progress.status().done < progress.status().total);
}
