use tables::words;

/// An axis has about this many steps between its ticks.
const STEPS: f64 = 5.0;

#[derive(Debug, Clone)]
pub struct Axis {
    pub label: String,
    pub low: f64,
    pub high: f64,
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// Spans the values, with ticks at round numbers.
    pub fn covering(label: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        // Anything larger would overflow the span.
        let drawable = values.into_iter().filter(|value| value.abs() < 1e300);
        let (mut low, mut high) = words::extent(drawable).unwrap_or((0.0, 1.0));
        if high - low <= 1e-9 * high.abs().max(1e-3) {
            let margin = 0.5_f64.max(0.1 * high.abs());
            (low, high) = (low - margin, high + margin);
        }
        let rough = (high - low) / STEPS;
        let power = 10_f64.powf(rough.log10().floor());
        let round = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= 0.8 * rough);
        let step = round.unwrap_or(10.0) * power;
        let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
        let ticks = ((low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64)
            .map(|index| index as f64 * step)
            .map(|value| (value, words::number(value, decimals)));
        Self::with_ticks(label, [low, high], ticks)
    }

    /// A margin at both ends keeps markers clear of the frame.
    pub fn with_ticks(
        label: impl Into<String>,
        [low, high]: [f64; 2],
        ticks: impl IntoIterator<Item = (f64, impl Into<String>)>,
    ) -> Self {
        let margin = 0.035 * (high - low);
        let ticks = ticks.into_iter().map(|(value, text)| (value, text.into())).collect();
        Self { label: label.into(), low: low - margin, high: high + margin, ticks }
    }

    /// How far along the axis a value lies, from 0 to 1. What is beyond it stops at its end.
    pub fn share(&self, value: f64) -> f64 {
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ticks(values: &[f64]) -> String {
        let axis = Axis::covering("", values.iter().copied());
        axis.ticks.into_iter().map(|(_, text)| text).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_at_any_scale() {
        assert_eq!(ticks(&[-4.0, 0.2]), "−4 −3 −2 −1 0");
        assert_eq!(ticks(&[0.0, 100.0]), "0 20 40 60 80 100");
        assert_eq!(ticks(&[0.0012, 0.0017]), "0.0012 0.0013 0.0014 0.0015 0.0016 0.0017");
        assert_eq!(ticks(&[3.0, 3.0]), "2.6 2.8 3.0 3.2 3.4");
    }
}
