//! How an import's time and memory grow with each dimension of a table. Each step is ten times the
//! last, so linear growth shows as a steady number of items a second.

use std::fmt::Write;
use std::fs;

use divan::counter::ItemsCount;
use divan::{AllocProfiler, Bencher};
use earwitness_exchange::{Options, import};
use progress::Progress;

#[global_allocator]
static ALLOCATOR: AllocProfiler = AllocProfiler::system();

fn main() {
    divan::main();
}

fn time(bencher: Bencher, grades: usize, table: &str) {
    let prepare = || {
        let folder = tempfile::tempdir().expect("a scratch folder");
        fs::write(folder.path().join("table.csv"), table).expect("a scratch file");
        folder
    };
    bencher.counter(ItemsCount::new(grades)).with_inputs(prepare).bench_refs(|folder| {
        let (study, files) = (folder.path().join("study"), [folder.path().join("table.csv")]);
        let summary = import(&study, &files, &Options::default(), &Progress::default());
        assert_eq!(summary.expect("the table is sound").counts.grades.new, grades);
    });
}

fn long(grades: usize, names: impl Fn(usize) -> (usize, usize)) -> String {
    (0..grades).fold("listener,excerpt,system,mos\n".into(), |mut table, index| {
        let (listener, item) = names(index);
        _ = writeln!(table, "L{listener},e{},s{},{}", item / 10, item % 10, 1 + index % 5);
        table
    })
}

#[divan::bench(args = [1000, 10_000, 100_000], sample_count = 3)]
fn listeners(bencher: Bencher, count: usize) {
    time(bencher, 2 * count, &long(2 * count, |index| (index / 2, index % 2)));
}

#[divan::bench(args = [1000, 10_000, 100_000], sample_count = 3)]
fn items(bencher: Bencher, count: usize) {
    time(bencher, 2 * count, &long(2 * count, |index| (index % 2, index / 2)));
}

#[divan::bench(args = [1000, 10_000, 100_000], sample_count = 3)]
fn repeats(bencher: Bencher, count: usize) {
    time(bencher, count, &long(count, |_| (0, 0)));
}

#[divan::bench(args = [160, 1600, 16_000], sample_count = 3)]
fn columns(bencher: Bencher, count: usize) {
    let listeners: String = (0..count).map(|number| format!(",L{number}")).collect();
    let rows: String =
        (0..10).map(|number| format!("e{number},s{}\n", ",4".repeat(count))).collect();
    time(bencher, 10 * count, &format!("excerpt,system{listeners}\n{rows}"));
}
