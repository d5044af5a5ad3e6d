//! Training with its whole cross-validation, on simulated items: ten for each excerpt.

#[path = "../tests/training/simulated.rs"]
mod simulated;

use earwitness_training::{Options, train};
use progress::Progress;

fn main() {
    divan::main();
}

#[divan::bench(consts = [false, true], args = [200, 400, 2000], sample_count = 1)]
fn items<const REFIT_FQI: bool>(bencher: divan::Bencher, items: usize) {
    let data = simulated::data_set(items / 10, 10, 0.3, 1);
    let options = Options { refit_fqi: REFIT_FQI, ..Options::default() };
    bencher.bench(|| train(&data, options, &Progress::default()).expect("the data suffice"));
}
