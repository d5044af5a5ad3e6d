//! The fuzzy inference that turns I1 and I2 into the Fuzzy Quality Index.
//!
//! After Abanto-Leon, Kemper Vásquez and Telles Castillo, *A Novel Fuzzy Logic-Based Metric for
//! Audio Quality Assessment*. I1 is the mean similarity of two signals over the bands of the ear
//! model, and I2 is how unevenly it is spread over them. Both lie in 0…1.

/// The names of the five sets of each input, from the lowest to the highest.
pub const INPUT_SET_NAMES: [&str; 5] = ["LL", "LH", "M", "HL", "HH"];

/// The names of the four output sets.
pub const OUTPUT_SET_NAMES: [&str; 4] = ["Poor", "Medium", "Good", "High"];

/// The output sets, evenly spaced on 0…1, in the order of [`OUTPUT_SET_NAMES`].
pub const OUTPUT_SETS: [FuzzySet; 4] = {
    // 1 / (6 √(2 ln 2)), which makes neighbours cross at one half.
    const SIGMA: f64 = 0.141_553_633_381_336_5;
    [set(0.0, SIGMA), set(1.0 / 3.0, SIGMA), set(2.0 / 3.0, SIGMA), set(1.0, SIGMA)]
};

/// `RULES[a][b]` is the index of the output set that follows from set `a` of I1 and set `b` of I2.
pub const RULES: [[usize; 5]; 5] = {
    let (poor, medium, good, high) = (0, 1, 2, 3);
    [
        [medium, poor, poor, poor, poor],
        [medium, medium, poor, poor, poor],
        [good, good, medium, poor, poor],
        [high, high, good, medium, poor],
        [high, high, high, medium, poor],
    ]
};

/// The centroid is taken over this many equal steps from 0 to 1.
const STEPS: u16 = 1000;

/// A Gaussian fuzzy set.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct FuzzySet {
    /// Where the membership is 1.
    pub centre: f64,
    /// The standard deviation, above 0.
    pub sigma: f64,
}

const fn set(centre: f64, sigma: f64) -> FuzzySet {
    FuzzySet { centre, sigma }
}

impl FuzzySet {
    /// How far `x` belongs to the set, in 0…1.
    pub fn membership(&self, x: f64) -> f64 {
        // A Gaussian never reaches 0. If it underflowed, far from every set, there would be no centroid.
        (-0.5 * ((x - self.centre) / self.sigma).powi(2)).exp().max(f64::MIN_POSITIVE)
    }
}

/// The sets of both inputs, each in the order of [`INPUT_SET_NAMES`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct InputSets {
    /// The sets of I1.
    pub i1: [FuzzySet; 5],
    /// The sets of I2.
    pub i2: [FuzzySet; 5],
}

impl InputSets {
    /// The sets of the paper's Table II.
    pub const PAPER: Self = Self {
        i1: [
            set(0.3738, 0.0741),
            set(0.5066, 0.0651),
            set(0.6862, 0.0826),
            set(0.8110, 0.0625),
            set(0.8799, 0.0405),
        ],
        i2: [
            set(0.1697, 0.0543),
            set(0.2986, 0.0703),
            set(0.5313, 0.1040),
            set(0.6618, 0.0527),
            set(0.8343, 0.0903),
        ],
    };

    /// The FQI for the two inputs, with every step that led to it.
    pub fn infer(&self, i1: f64, i2: f64) -> Inference {
        let i1_memberships = memberships(&self.i1, i1);
        let i2_memberships = memberships(&self.i2, i2);
        let rule_strengths = i1_memberships.map(|a| i2_memberships.map(|b| a.min(b)));

        let mut output_heights = [0.0_f64; 4];
        for (&output, &strength) in RULES.as_flattened().iter().zip(rule_strengths.as_flattened()) {
            output_heights[output] = output_heights[output].max(strength);
        }

        let (moment, area) = output_curve(output_heights)
            .fold((0.0, 0.0), |(moment, area), (y, height)| (moment + y * height, area + height));
        let fqi = moment / area;
        Inference { rule_strengths, output_heights, fqi }
    }
}

/// How far `x` belongs to each of the five sets of one input.
///
/// The outer sets are shoulders: they stay at 1 beyond their centres.
pub fn memberships(sets: &[FuzzySet; 5], x: f64) -> [f64; 5] {
    let mut memberships = sets.map(|set| set.membership(x));
    if x < sets[0].centre {
        memberships[0] = 1.0;
    }
    if x > sets[4].centre {
        memberships[4] = 1.0;
    }
    memberships
}

/// An FQI and its working.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inference {
    /// The strength of each of the [`RULES`]: the smaller of its two memberships.
    pub rule_strengths: [[f64; 5]; 5],
    /// The height at which each output set is clipped: the strength of its strongest rule.
    pub output_heights: [f64; 4],
    /// The centroid of the output curve, from 0.113 (poor) to 0.887 (identical signals).
    pub fqi: f64,
}

impl Inference {
    /// The outline of the clipped output sets, as points (y, height) for y = 0, 0.001, …, 1.
    pub fn output_curve(&self) -> impl Iterator<Item = (f64, f64)> + use<> {
        output_curve(self.output_heights)
    }
}

fn output_curve(heights: [f64; 4]) -> impl Iterator<Item = (f64, f64)> {
    (0..=STEPS).map(move |step| {
        let y = f64::from(step) / f64::from(STEPS);
        let clipped = OUTPUT_SETS.iter().zip(heights).map(|(set, top)| set.membership(y).min(top));
        (y, clipped.fold(0.0, f64::max))
    })
}

#[cfg(test)]
mod tests {
    use testkit::assert_close;

    use super::*;

    #[test]
    fn check_values() {
        for (i1, i2, fqi) in [
            (1.0, 0.0, 0.886515),
            (0.88, 0.17, 0.839262),
            (0.8, 0.35, 0.634322),
            (0.7, 0.5, 0.410940),
            (0.55, 0.2, 0.428658),
            (0.9, 0.75, 0.325613),
            (0.3, 1.0, 0.112648),
        ] {
            assert_close(InputSets::PAPER.infer(i1, i2).fqi, fqi, 1e-6);
        }
    }

    #[test]
    fn neighbouring_output_sets_cross_at_one_half() {
        assert_close(OUTPUT_SETS[1].membership(0.5), 0.5, 1e-12);
        assert_close(OUTPUT_SETS[2].membership(0.5), 0.5, 1e-12);
    }

    #[test]
    fn the_working_shows_which_rule_fired() {
        let inference = InputSets::PAPER.infer(0.8110, 0.5313);
        assert_eq!(inference.rule_strengths[3][2], 1.0);
        assert_eq!(inference.output_heights[2], 1.0);
        let top = inference.output_curve().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        assert_close(top.0, 2.0 / 3.0, 0.001);
    }

    #[test]
    fn an_input_far_from_every_set_favours_no_output() {
        let narrow = [0.1, 0.3, 0.5, 0.7, 0.9].map(|centre| set(centre, 1e-4));
        assert_close(InputSets { i1: narrow, i2: narrow }.infer(0.2, 0.8).fqi, 0.5, 1e-9);
    }
}
