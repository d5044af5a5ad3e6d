//! `earwitness report`, on studies made by `earwitness import`.

use std::fs;

use serde_json::Value;
use tempfile::TempDir;
use testkit::{assert_close, outside_data};

use crate::run;

const GRADES: &str = "listener,excerpt,system,sdg\nL1,e,a,-1\nL1,e,b,-3\nL2,e,a,-2\nL2,e,b,-3.5\n";

fn small_study() -> TempDir {
    let folder = TempDir::new().expect("a folder");
    fs::write(folder.path().join("grades.csv"), GRADES).expect("a table");
    run(folder.path(), &["import", "study", "grades.csv"]).succeeds();
    folder
}

fn report_on(table: &str, options: &[&str]) -> Value {
    let folder = TempDir::new().expect("a folder");
    run(folder.path(), &["import", "study", &outside_data(table).to_string_lossy()]).succeeds();
    let args = [&["report", "study", "--format", "json"], options].concat();
    run(folder.path(), &args).succeeds().json()
}

/// The row of `table` that has all of `keys`.
#[track_caller]
fn find<'a>(table: &'a Value, keys: &[(&str, Value)]) -> &'a Value {
    let mut rows = table.as_array().expect("an array").iter();
    rows.find(|row| keys.iter().all(|(key, value)| row[key] == *value)).expect("such a row")
}

#[track_caller]
fn check(row: &Value, expected: &[(&str, f64)], tolerance: f64) {
    for &(key, expected) in expected {
        assert_close(row[key].as_f64().unwrap_or(f64::NAN), expected, tolerance);
    }
}

#[test]
fn results_go_to_the_output_or_a_file_and_warnings_apart() {
    let folder = small_study();
    let report = |options: &[&str]| run(folder.path(), &[&["report", "study"], options].concat());
    let table = report(&[]).succeeds();
    assert!(table.stdout.contains("-3.25") && table.stderr.contains("no audio"), "{table:?}");
    let csv = report(&["--format", "csv", "--csv-table", "systems"]).succeeds().stdout;
    assert!(csv.starts_with("system,codec,n,mean,ci95") && csv.contains("\na,a,2,-1.5,"), "{csv}");

    let html = report(&["--format", "html", "-o", "report.html", "--plots", "plots"]).succeeds();
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(html.stdout.is_empty() && read("report.html").starts_with("<!doctype html>"));
    assert!(read("plots/systems.svg").contains("<svg xmlns="));
}

#[test]
fn wrong_calls_say_what_is_wrong_and_lose_nothing() {
    let folder = small_study();
    let report = |options: &[&str]| run(folder.path(), &[&["report", "study"], options].concat());
    report(&["--group", "new"]).fails_saying("no listener is in the group");
    report(&["--baseline", "c"]).fails_saying(r#"The study has "a" and "b""#);
    report(&["--margin", "-0.5"]).fails_saying("must be above 0");
    report(&["--model", "grades.csv"]).fails_saying("grades.csv");
    report(&["-o", "absent/report.txt"]).fails_saying("could not be written");
    report(&["-o", "study/study.sqlite"]).fails_saying("database");
    assert_eq!(report(&["--csv-table", "nothing"]).code, Some(2));
    report(&[]).succeeds();
    run(folder.path(), &["report", "elsewhere"]).fails_saying("is not a study");
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn a_complete_test_matches_scipy_and_statsmodels() {
    let report = report_on("grades/bs1116-complete.csv", &[]);
    let expected = fs::read(outside_data("grades/bs1116-complete.expected.json")).unwrap();
    let expected: Value = serde_json::from_slice(&expected).unwrap();
    for table in ["listeners", "items", "systems", "anova"] {
        let rows = expected[table].as_array().unwrap();
        assert_eq!(report[table].as_array().unwrap().len(), rows.len());
        for row in rows {
            let fields =
                || row.as_object().unwrap().iter().map(|(key, value)| (key.as_str(), value));
            let names = fields().filter(|(_, value)| !value.is_number());
            let names: Vec<_> = names.map(|(key, value)| (key, value.clone())).collect();
            for (key, number) in fields().filter_map(|(key, value)| Some((key, value.as_f64()?))) {
                check(find(&report[table], &names), &[(key, number)], 1e-6 * number.abs());
            }
        }
    }
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn the_mixed_model_matches_lmertest_on_real_panels() {
    for name in ["bs1116-complete", "bs1116-incomplete", "mushra-sisec08"] {
        let folder = TempDir::new().unwrap();
        let table = fs::read_to_string(outside_data(&format!("grades/{name}.csv"))).unwrap();
        let rows = Vec::from_iter(table.lines().filter(|row| !row.contains(",anchor,")));
        fs::write(folder.path().join("grades.csv"), rows.join("\n")).unwrap();
        run(folder.path(), &["import", "study", "grades.csv"]).succeeds();
        let args = ["report", "study", "--format", "json", "--no-screening"];
        let report = run(folder.path(), &args).succeeds().json();
        let expected = fs::read(outside_data(&format!("grades/{name}.mixed.json"))).unwrap();
        let (found, expected): (_, Value) =
            (&report["mixed_model"], serde_json::from_slice(&expected).unwrap());
        let close = |found: &Value, expected: &Value, key: &str, sign: f64, share: f64| {
            let number = sign * expected[key].as_f64().unwrap();
            check(found, &[(key, number)], share * number.abs() + 1e-9);
        };
        assert_eq!(found["n"], expected["n"]);
        for key in expected["variances"].as_object().unwrap().keys() {
            close(&found["variances"], &expected["variances"], key, 1.0, 0.002);
        }
        let estimate = |name: &Value| find(&found["systems"], &[("system", name.clone())]);
        let pairs = expected["pairs"].as_array().unwrap().iter().map(|pair| {
            let sign = pair["difference"].as_f64().unwrap().signum();
            let [first, second] =
                if sign > 0.0 { ["first", "second"] } else { ["second", "first"] };
            let names = [("first", pair[first].clone()), ("second", pair[second].clone())];
            (find(&found["pairs"], &names), pair, "difference", sign)
        });
        let systems = expected["systems"].as_array().unwrap().iter();
        let systems = systems.map(|system| (estimate(&system["system"]), system, "estimate", 1.0));
        for (found, expected, key, sign) in systems.chain(pairs) {
            close(found, expected, key, sign, 0.001);
            close(found, expected, "se", 1.0, 0.001);
            close(found, expected, "df", 1.0, 0.01);
        }
    }
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn lower_bounds_and_the_multivariate_test_match_scipy() {
    let report = report_on("grades/bs1116-complete.csv", &["--no-screening", "--margin", "0.8"]);
    for (name, bound, within) in [("128kbps_bl", -0.70315, true), ("128kbps_ours", -0.83734, false)]
    {
        let system = find(&report["systems"], &[("system", name.into())]);
        check(system, &[("lower_bound", bound)], 1e-5);
        assert_eq!(system["within_margin"], within);
    }
    check(&report["anova"][0], &[("t_squared", 44.056), ("f_multivariate", 11.422)], 1e-3);
    check(&report["anova"][0], &[("p_multivariate", 0.004_360), ("df2_multivariate", 7.0)], 1e-6);
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn a_missed_excerpt_leaves_one_listener_out_of_the_anova() {
    let report = report_on("grades/bs1116-incomplete.csv", &["--no-screening"]);
    check(find(&report["items"], &[("excerpt", "harpsichord".into())]), &[("n", 9.0)], 0.0);
    check(&report["systems"][0], &[("n", 10.0)], 0.0);
    check(&report["anova"][1], &[("df1", 4.0), ("df2", 32.0)], 0.0);
    assert!(report["warnings"].to_string().contains("The ANOVA leaves out L16"));
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn sisec_grades_match_r_and_keep_every_listener() {
    let report = report_on("grades/mushra-sisec08.csv", &[]);
    let listeners = report["listeners"].as_array().unwrap();
    assert_eq!(listeners.iter().filter(|listener| listener["kept"] == true).count(), 14);
    let system = |name: &str| find(&report["systems"], &[("system", name.into())]);
    check(system("Algo8"), &[("mean", 43.969_388), ("ci95", 2.836_472)], 1e-6);
    check(system("Algo8"), &[("q1", 32.0), ("median", 40.0), ("q3", 50.0)], 0.0);
    check(system("reference"), &[("mean", 99.994_898)], 1e-6);
    check(system("anchor"), &[("mean", 12.785_714)], 1e-6);
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn the_itu_items_give_the_known_agreement() {
    let report = report_on("itu/grades.csv", &["--advanced"]);
    let overall = |metric: &str| {
        find(&report["validation"], &[("metric", metric.into()), ("codec", Value::Null)])
    };
    check(overall("odg"), &[("n", 8.0), ("pearson", 0.975), ("mse", 0.076)], 0.001);
    check(overall("advanced_odg"), &[("pearson", 0.984), ("mse", 0.052)], 0.001);
    check(overall("fqi"), &[("pearson", 0.692)], 0.001);
    assert!(overall("fqi")["mse"].is_null());
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn tcd_voip_gives_the_known_agreement_for_each_fault() {
    let report = report_on("tcd-voip/grades.csv", &[]);
    let known = [
        ("CLIP", 14.0, 0.417, 2.962, 0.590),
        ("COMPSPKR", 14.0, 0.389, 3.088, 0.444),
        ("ECHO", 20.0, 0.837, 1.309, 0.857),
        ("NOISE", 24.0, 0.504, 2.785, 0.825),
    ];
    for (codec, n, pearson, mse, of_fqi) in known {
        let row = |metric: &str| {
            find(&report["validation"], &[("metric", metric.into()), ("codec", codec.into())])
        };
        // A delay of 0 and one of 1 sample fit these pairs equally well, and score a little apart.
        check(row("odg"), &[("n", n), ("pearson", pearson)], 0.001);
        check(row("odg"), &[("mse", mse)], 0.003);
        check(row("fqi"), &[("pearson", of_fqi)], 0.001);
    }
}
