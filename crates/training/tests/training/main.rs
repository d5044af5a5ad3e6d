mod learning;
mod linear;
mod model_file;
mod mutation;
mod simulated;

/// A model as release 0.1 wrote it, trained on simulated items. Every later release must open it
/// and predict the same, so this file is never written again.
const FIRST_RELEASE: &str = include_str!("../fixtures/model-v1.json");

/// The scores of an item whose MOVs all lie `damage` of the way from their best to their worst.
fn scores(damage: f64, i1: f64, i2: f64) -> impl Fn(&str) -> Option<f64> {
    move |key| match key {
        "i1" => Some(i1),
        "i2" => Some(i2),
        "odg" => Some(-0.8 - 2.4 * damage),
        "two_f" => Some(95.0 - 70.0 * damage),
        _ => {
            let (_, best, worst) = simulated::MOVS.iter().find(|mov| mov.0 == key)?;
            Some(best + (worst - best) * damage)
        }
    }
}
