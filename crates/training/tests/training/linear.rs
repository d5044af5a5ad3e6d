use earwitness_training::{
    Candidate, DataSet, Example, Kind, MissingScore, Model, Options, Scores, train,
};
use progress::Progress;
use serde_json::{Value, json};
use testkit::assert_close;

use crate::simulated::{MOVS, data_set};

/// The entry of a fixed table, from 0 to 1.
fn entry(item: usize, column: usize) -> f64 {
    ((item * item * (column + 2) + item * (3 * column + 1) + 5 * column) % 23) as f64 / 23.0
}

/// FQI never varies.
fn score(item: usize, key: &str) -> Option<f64> {
    match key {
        "odg" => Some(-4.0 * entry(item, 11)),
        "two_f" => Some(100.0 * entry(item, 12)),
        "i1" | "i2" => Some(0.5),
        _ => Some(entry(item, MOVS.iter().position(|mov| mov.0 == key)?)),
    }
}

pub fn trained(data: &DataSet) -> Model {
    let options = Options { kind: Kind::Linear, steady: true, ..Options::default() };
    train(data, options, &Progress::default()).expect("training succeeds").model
}

/// Five excerpts, so that each is a fold.
fn table() -> DataSet {
    let example = |item: usize| {
        let at = |column| entry(item, column);
        Example {
            recording: (item % 5).to_string(),
            excerpt: (item % 5).to_string(),
            system: (item / 5).to_string(),
            codec: "codec".into(),
            bitrate: None,
            grade: -0.3 - 1.5 * at(2) - 2.0 * at(11) * at(11) + 0.5 * at(12) - at(13) / 2.0,
            odg: -4.0 * at(11),
            two_f: 100.0 * at(12),
            scores: Scores::look_up(|key| score(item, key)).expect("every score is there"),
        }
    };
    DataSet { examples: (0..40).map(example).collect(), ..DataSet::default() }
}

/// The expected values are from scikit-learn's `StandardScaler` and `Ridge`, and NumPy's `polyfit`.
#[test]
fn it_matches_an_independent_ridge() {
    let model = Model::from_json(trained(&table()).to_json().as_bytes()).unwrap();
    for (item, odg) in [(0, -1.376972031909), (7, -1.207783069656), (22, -1.409286369669)] {
        assert_close(model.predict(|key| score(item, key)).unwrap().odg, odg, 1e-9);
    }
    let far =
        model.predict(|key| if key == "TotalNMRB" { Some(9.0) } else { score(3, key) }).unwrap();
    assert_close(far.odg, -3.011987573909, 1e-9);
    assert_eq!(far.outside_range, ["TotalNMRB"]);

    let overall = &model.held_out().overall;
    let linear = overall.linear.as_ref().unwrap();
    assert_close(linear.pearson.unwrap(), 0.943907028734, 1e-9);
    assert_close(linear.mse, 0.088721904266, 1e-9);
    assert_close(overall.two_f_line.as_ref().unwrap().mse, 0.743850741352, 1e-9);
    let without_two_f = |key: &str| score(0, key).filter(|_| key != "two_f");
    assert_eq!(model.predict(without_two_f), Err(MissingScore("two_f")));
}

#[test]
fn its_grades_stay_on_the_scale() {
    let mut data = table();
    data.examples.iter_mut().for_each(|it| it.grade = if it.odg > -2.0 { 1.0 } else { -5.0 });
    let model = trained(&data);
    let with_odg = |odg| model.predict(|key| if key == "odg" { Some(odg) } else { score(0, key) });
    assert_eq!([-4.0, 0.0].map(|odg| with_odg(odg).unwrap().odg), [-4.0, 0.0]);
}

#[test]
fn a_line_that_does_as_well_is_named() {
    let mut data = data_set(6, 6, 0.3, 8);
    data.examples.iter_mut().for_each(|example| example.two_f = 100.0 + 25.0 * example.grade);
    let model = trained(&data);
    let ranking = model.held_out().ranking.as_ref().unwrap();
    assert_eq!((ranking.best, ranking.saved), (Candidate::TwoFLine, Candidate::Linear));
    assert!(ranking.verdict.contains("no better than a line on 2f"), "{}", ranking.verdict);
}

#[test]
fn damage_to_its_file_is_named() {
    let file: Value = serde_json::from_str(&trained(&table()).to_json()).unwrap();
    assert_eq!(file["version"], 2);
    let twelve = json!(file["inputs"].as_array().unwrap()[..12]);
    for (pointer, value, words) in [
        ("/version", json!(1), "version is 1"),
        ("/inputs", twelve, "should have 14 inputs"),
        ("/linear/intercept", json!(0.0), "checksum"),
        ("/linear/weights", json!([1.0]), "length 14"),
    ] {
        let mut file = file.clone();
        *file.pointer_mut(pointer).unwrap() = value;
        let message = Model::from_json(file.to_string().as_bytes()).unwrap_err().to_string();
        assert!(message.contains("damaged") && message.contains(words), "{pointer}: {message}");
    }
}
