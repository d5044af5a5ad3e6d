//! What one simulated listener perceives.

use std::f64::consts::TAU;

use rand::RngExt;
pub use rand::rngs::Xoshiro256PlusPlus as Random;

pub struct Listener<'a> {
    strictness: f64,
    pub random: &'a mut Random,
}

impl<'a> Listener<'a> {
    pub fn new(random: &'a mut Random) -> Self {
        Self { strictness: 0.15 * normal(random), random }
    }

    /// From 0 for no fault to 1 for the worst.
    pub fn annoyance(&mut self, severity: f64) -> f64 {
        let perceived = severity + self.strictness + 0.2 * self.normal();
        1.0 / (1.0 + (-2.2 * perceived).exp())
    }

    pub fn normal(&mut self) -> f64 {
        normal(self.random)
    }
}

/// Box and Muller's method.
pub fn normal(random: &mut Random) -> f64 {
    let radius = (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt();
    radius * (TAU * random.random::<f64>()).cos()
}
