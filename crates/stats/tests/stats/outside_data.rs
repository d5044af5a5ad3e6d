use std::collections::{BTreeMap, HashMap};

use earwitness_stats::*;
use serde_json::Value;
use testkit::{assert_close, outside_data};

fn rows(file: &str) -> Vec<HashMap<String, String>> {
    let mut reader = csv::Reader::from_path(outside_data(file)).expect("the table opens");
    reader.deserialize().map(|row| row.expect("the row is whole")).collect()
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn a_real_panel_matches_scipy_and_statsmodels() -> Result<()> {
    let text = std::fs::read_to_string(outside_data("grades/bs1116-complete.expected.json"));
    let expected: Value = serde_json::from_str(&text.unwrap()).unwrap();
    let each = |key: &str| expected[key].as_array().unwrap();
    let check = |found: f64, expected: &Value| {
        let expected = expected.as_f64().unwrap();
        assert_close(found, expected, expected.abs() * 1e-7);
    };
    let grades: BTreeMap<[String; 3], f64> = rows("grades/bs1116-complete.csv")
        .iter()
        .map(|row| {
            let cell = ["listener", "system", "excerpt"].map(|column| row[column].clone());
            (cell, row["sdg"].parse().unwrap())
        })
        .collect();
    let select = |wanted: &dyn Fn(&[String; 3]) -> bool| -> Vec<f64> {
        grades.iter().filter(|(cell, _)| wanted(cell)).map(|(_, &grade)| grade).collect()
    };
    let of_item = |system: &str, excerpt: &str| select(&|[_, s, e]| s == system && e == excerpt);

    for item in each("items") {
        let grades = of_item(item["system"].as_str().unwrap(), item["excerpt"].as_str().unwrap());
        check(mean(&grades)?, &item["mean"]);
        check(ci95(&grades)?, &item["ci95"]);
    }
    for listener in each("listeners") {
        let is_hard = |system: &str, excerpt: &str| mean(&of_item(system, excerpt)).unwrap() > -2.0;
        let test = t_test(&select(&|[l, s, e]| listener["id"] == *l && is_hard(s, e)))?;
        check(test.t, &listener["t"]);
        check(test.p_below(), &listener["p"]);
    }
    let anova = repeated_measures_anova(&select(&|_| true), 4, 5)?;
    for (effect, row) in
        [anova.system?, anova.excerpt?, anova.interaction?].iter().zip(each("anova"))
    {
        check(effect.f, &row["f"]);
        check(effect.df2, &row["df2"]);
        check(effect.p, &row["p"]);
    }
    Ok(())
}

/// Ward et al., ICASSP 2018.
#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn published_correlations_and_errors_are_reproduced() -> Result<()> {
    let rows = rows("grades/published-correlations.csv");
    let column =
        |name: &str| -> Vec<f64> { rows.iter().map(|row| row[name].parse().unwrap()).collect() };
    let grades = column("median_normalised_rating");
    for (metric, r) in [("APS", 0.88), ("TPS", 0.79), ("SAR", 0.65), ("ISR", 0.28)] {
        assert_close(pearson(&column(metric), &grades)?, r, 0.005);
    }
    for (metric, error) in [("APS", 11.9), ("SAR", 18.7)] {
        let line = Mapping::linear(&column(metric), &grades)?;
        let mapped: Vec<f64> = column(metric).into_iter().map(|score| line.apply(score)).collect();
        assert_close(rmse(&mapped, &grades, line.parameters() as f64)?, error, 0.05);
    }
    Ok(())
}
