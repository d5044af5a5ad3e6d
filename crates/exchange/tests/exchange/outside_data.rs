//! Real files of other people.

use std::fs;

use testkit::outside_data;

use crate::{Bench, check_noted};

fn imported(bench: &Bench, name: &str) -> earwitness_exchange::Summary {
    let files = [outside_data(name)];
    let summary = bench.import(&files).expect("the file is sound");
    assert!(bench.import(&files).expect("it is still sound").counts.nothing_is_new());
    summary
}

/// The cells of a table that has no quotes.
fn rows(name: &str) -> Vec<Vec<String>> {
    let text = fs::read_to_string(outside_data(name)).expect("the table is there");
    text.lines().skip(1).map(|line| line.split(',').map(String::from).collect()).collect()
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn abchr_results_give_the_published_grades() {
    let mut bench = Bench::new();
    bench.options.listener = Some("L01".into());
    let folders = [
        ("LAME MP3 192 kbps", "MP3"),
        ("Musepack 192 kbps Q5.5", "Musepack"),
        ("Apple AAC 192 kbps", "AAC-LC"),
        ("Opus 182 real 192", "Opus"),
        ("aotuv 192 kbps", "Vorbis"),
        ("exhale m9 192 kbps", "xHE-AAC"),
    ];
    bench.options.systems = folders.map(|(folder, codec)| (folder.into(), codec.into())).into();
    imported(&bench, "grades/abchr");

    // The expected table names each excerpt after its result file, such as "002 Eig.txt".
    let study = bench.snapshot();
    assert_eq!((study.grid.excerpts.len(), study.grades.len()), (12, 72));
    for row in rows("grades/abchr.expected.csv") {
        let is_it = |grade: &&study::Grade| {
            let file = study.trials[grade.trial].answer.source.as_deref().unwrap();
            let system = study.grid.system_of(&study.grid.items[grade.item]);
            file[4..] == format!("{}.txt", row[1]) && system.name == row[2]
        };
        let grade = study.grades.iter().find(is_it).unwrap_or_else(|| panic!("no {row:?}"));
        assert_eq!(grade.value, row[4].parse::<f64>().unwrap(), "{row:?}");
    }
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn grade_tables_arrive_whole() {
    for name in ["bs1116-complete", "bs1116-incomplete", "mushra-sisec08"] {
        let (bench, name) = (Bench::new(), format!("grades/{name}.csv"));
        imported(&bench, &name);
        let describe = |row: Vec<String>| {
            format!("{} {}", row[..3].join("/"), row[3].parse::<f64>().unwrap() + 0.0)
        };
        let mut expected: Vec<_> = rows(&name).into_iter().map(describe).collect();
        expected.sort();
        assert_eq!(bench.grades(), expected);
    }
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn webmushra_results_that_were_clicked_through() {
    let summary = imported(&Bench::new(), "grades/webmushra-bs1116.csv");
    assert_eq!((summary.counts.listeners.new, summary.counts.grades.new), (1, 11));
    check_noted(&summary, "may have clicked through");
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn published_means_with_their_audio() {
    let bench = Bench::new();
    bench.import(&[outside_data("itu/grades.csv")]).unwrap();
    let grid = bench.snapshot().grid;
    assert_eq!(grid.items.len(), 8);
    for (item, row) in grid.items.iter().zip(rows("itu/grades.csv")) {
        let mean = item.imported_mean.unwrap();
        assert_eq!((mean.mean, mean.ci95), (row[5].parse().unwrap(), row[6].parse().ok()));
        assert_eq!(grid.system_of(item).codec, row[2]);
        assert_eq!(grid.pair(item).unwrap().1.sample_rate, 48_000);
    }
}

#[test]
#[ignore = "needs EARWITNESS_TEST_DATA"]
fn published_grades_and_metrics_from_one_table() {
    let text = fs::read_to_string(outside_data("grades/published-correlations.csv")).unwrap();
    let text = text.replacen("page,sound,median_normalised_rating", "excerpt,system,mushra", 1);
    let mut bench = Bench::new();
    check_noted(&bench.accepts(&text), "\"APS\": not read");
    bench.options.columns = Some(earwitness_exchange::Columns::Metrics);
    assert_eq!(bench.accepts(&text).counts.scores.new, 4 * (text.lines().count() - 1));
    assert_eq!(bench.snapshot().scores[0].imported["APS"], 54.1379);
}
