//! The mixed model on simulated panels, at (listeners, systems, excerpts, grades of each listener).

use divan::Bencher;
use earwitness_stats::{MixedModel, Observation};
use rand::seq::index::sample;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const SIZES: [(usize, usize, usize, usize); 7] = [
    (200, 20, 25, 500),
    (200, 20, 25, 450),
    (200, 2, 250, 450),
    (2000, 20, 25, 50),
    (2000, 20, 50, 50),
    (2000, 25, 100, 50),
    (550, 20, 25, 450),
];

fn main() {
    divan::main();
}

#[divan::bench(args = SIZES, sample_count = 1)]
fn fit(bencher: Bencher, (listeners, systems, excerpts, each): (usize, usize, usize, usize)) {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut effects = |count: usize, reach: f64| -> Vec<f64> {
        (0..count).map(|_| random.random_range(-reach..reach)).collect()
    };
    let (of_listener, of_excerpt) = (effects(listeners, 0.8), effects(excerpts, 0.8));
    let (tastes, moods) = (effects(listeners * systems, 0.4), effects(listeners * excerpts, 0.5));
    let of_item = effects(systems * excerpts, 0.6);
    let mut grades = Vec::new();
    for listener in 0..listeners {
        for item in sample(&mut random, systems * excerpts, each) {
            let (system, excerpt) = (item % systems, item / systems);
            let own = tastes[listener * systems + system] + moods[listener * excerpts + excerpt];
            let shared = -0.1 * system as f64 + of_excerpt[excerpt] + of_item[item];
            let grade = shared + of_listener[listener] + own + random.random_range(-0.8..0.8);
            grades.push(Observation { listener, excerpt, system, grade });
        }
    }
    bencher.bench(|| MixedModel::fit(&grades, &|| true).expect("it converges"));
}
