//! Expected figures are from R 4, unless a test names another source.

mod conduct;
mod documents;
mod grades;
mod methods;
mod validation;

use earwitness_report::{Options, Report};
use serde_json::Value;
use study::{Answer, ImportedGrade, ImportedMean, Method, Snapshot, Study};

/// Listener, excerpt, system and grade. A system's codec is the first word of its name.
type Row = (String, String, String, f64);

/// Four listeners' SDGs of the systems a, b and c on two excerpts.
fn panel() -> Vec<Row> {
    let sdgs = [
        [-0.2, -1.1, -2.4, 0.1, -1.6, -2.9],
        [0.3, -0.8, -1.9, -0.4, -1.0, -3.1],
        [-0.1, -1.5, -2.2, 0.2, -1.2, -2.0],
        [-0.5, -0.9, -2.8, 0.0, -1.9, -3.3],
    ];
    let cells = (0..4).flat_map(|listener| (0..6).map(move |item| (listener, item)));
    cells
        .map(|(listener, item)| {
            let (code, excerpt) = (format!("L{}", listener + 1), format!("e{}", item / 3 + 1));
            row(&code, &excerpt, ["a", "b", "c"][item % 3], sdgs[listener][item])
        })
        .collect()
}

fn row(listener: &str, excerpt: &str, system: &str, grade: f64) -> Row {
    (listener.into(), excerpt.into(), system.into(), grade)
}

fn snapshot_after(method: Method, fill: impl Fn(&study::Writer) -> study::Result<()>) -> Snapshot {
    let folder = tempfile::tempdir().expect("a folder");
    let mut study = Study::create(folder.path(), method).expect("a study");
    study.write(fill).expect("the study takes it");
    study.snapshot().expect("a snapshot")
}

fn item(writer: &study::Writer, excerpt: &str, system: &str) -> study::Result<study::ItemId> {
    writer.item(writer.excerpt(excerpt)?, writer.system(system, system.split(' ').next(), None)?)
}

fn graded(method: Method, rows: &[Row]) -> Snapshot {
    snapshot_after(method, |writer| {
        rows.iter().try_for_each(|(listener, excerpt, system, grade)| {
            let grades = [(item(writer, excerpt, system)?, ImportedGrade::Value(*grade))];
            writer.import_trial(writer.listener(listener, false)?, &grades, &Answer::default())
        })
    })
}

/// One item for each mean and interval. The first four are of the codec x, and the rest of y.
fn means(method: Method, means: &[f64], ci95: &[f64]) -> Snapshot {
    snapshot_after(method, |writer| {
        means.iter().zip(ci95).enumerate().try_for_each(|(index, (&mean, &ci95))| {
            let item = item(writer, &format!("e{index}"), if index < 4 { "x" } else { "y" })?;
            let mean = ImportedMean { mean, ci95: Some(ci95), n: None, simulated: false };
            writer.import_mean(item, &mean)
        })
    })
}

fn set_scores(snapshot: &mut Snapshot, key: &str, values: &[f64]) {
    for (scores, &value) in snapshot.scores.iter_mut().zip(values) {
        scores.computed.insert(key.into(), Ok(value));
    }
}

fn set_imported(snapshot: &mut Snapshot, name: &str, values: &[f64]) {
    for (scores, &value) in snapshot.scores.iter_mut().zip(values) {
        scores.imported.insert(name.into(), value);
    }
}

fn unscreened() -> Options {
    Options { no_screening: true, ..Options::default() }
}

fn report(snapshot: &Snapshot, options: Options) -> Report {
    Report::new(snapshot.clone(), options).expect("a report")
}

fn json(snapshot: &Snapshot, options: Options) -> Value {
    serde_json::from_str(&report(snapshot, options).json()).expect("JSON")
}

#[track_caller]
fn check(row: &Value, expected: &[(&str, f64)]) {
    for &(key, expected) in expected {
        let actual = row[key].as_f64().unwrap_or_else(|| panic!("no {key} in {row}"));
        testkit::assert_close(actual, expected, 1e-5);
    }
}

#[track_caller]
fn warns(json: &Value, words: &str) {
    assert!(json["warnings"].to_string().contains(words), "no {words:?} in {:#}", json["warnings"]);
}
