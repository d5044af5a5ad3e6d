//! From the MOVs to the grades: PEAQ's two networks (BS.1387 Annex 2, clause 6) and the 2f-model.

use crate::{Mov, OutOfRange, Peaq, Score, Scores, Undefined};

/// The names of PEAQ Basic's MOVs.
pub const BASIC_MOV_NAMES: [&str; 11] = BASIC.names();

/// The names of PEAQ Advanced's MOVs. `EHSB` is the same in both versions.
pub const ADVANCED_MOV_NAMES: [&str; 5] = ADVANCED.names();

const BANDWIDTH_REF: &str = "BandwidthRefB";
const BANDWIDTH_TEST: &str = "BandwidthTestB";

pub struct Network<const MOVS: usize, const NODES: usize> {
    inputs: [Input<NODES>; MOVS],
    biases: [f64; NODES],
    output_weights: [f64; NODES],
    output_bias: f64,
}

/// A MOV's name, the least and the greatest value in training, and its weight to each node.
struct Input<const NODES: usize>(&'static str, f64, f64, [f64; NODES]);

#[rustfmt::skip]
pub const BASIC: Network<11, 3> = Network {
    inputs: [
        Input(BANDWIDTH_REF,    393.916656,  921.0,      [-0.502657,  0.436333,   1.219602]),
        Input(BANDWIDTH_TEST,   361.965332,  881.131226, [ 4.307481,  3.246017,   1.123743]),
        Input("TotalNMRB",      -24.045116,   16.212030, [ 4.984241, -2.211189,  -0.192096]),
        Input("WinModDiff1B",     1.110661,  107.137772, [ 0.051056, -1.762424,   4.331315]),
        Input("ADBB",            -0.206623,    2.886017, [ 2.321580,  1.789971,  -0.754560]),
        Input("EHSB",             0.074318,   13.933351, [-5.303901, -3.452257, -10.814982]),
        Input("AvgModDiff1B",     1.113683,   63.257874, [ 2.730991, -6.111805,   1.519223]),
        Input("AvgModDiff2B",     0.950345, 1145.018555, [ 0.624950, -1.331523,  -5.955151]),
        Input("RmsNoiseLoudB",    0.029985,   14.819740, [ 3.102889,  0.871260,  -5.922878]),
        Input("MFPDB",            0.000101,    1.0,      [-1.051468, -0.939882,  -0.142913]),
        Input("RelDistFramesB",   0.0,         1.0,      [-1.804679, -0.503610,  -0.620456]),
    ],
    biases: [-2.518254, 0.654841, -2.207228],
    output_weights: [-3.817048, 4.107138, 4.629582],
    output_bias: -0.307594,
};

#[rustfmt::skip]
pub const ADVANCED: Network<5, 5> = Network {
    inputs: [
        Input("RmsModDiffA",       13.298751, 2166.5,      [21.211773, -39.913052, -1.382553, -14.545348,  -0.320899]),
        Input("RmsNoiseLoudAsymA",  0.041073,   13.24326,  [-8.981803,  19.956049,  0.935389,  -1.686586,  -3.238586]),
        Input("SegmentalNMRB",    -25.018791,   13.46708,  [ 1.633830,  -2.877505, -7.442935,   5.606502,  -1.783120]),
        Input("EHSB",               0.061560,   10.226771, [ 6.103821,  19.587435, -0.240284,   1.088213,  -0.511314]),
        Input("AvgLinDistA",        0.024523,   14.224874, [11.556344,   3.892028,  9.720441,  -3.287205, -11.031250]),
    ],
    biases: [1.330890, 2.686103, 2.096598, -1.327851, 3.087055],
    output_weights: [-4.696996, -3.289959, 7.004782, 6.651897, 4.009144],
    output_bias: -1.360308,
};

impl<const MOVS: usize, const NODES: usize> Network<MOVS, NODES> {
    const fn names(&self) -> [&'static str; MOVS] {
        let mut names = [""; MOVS];
        let mut index = 0;
        while index < MOVS {
            names[index] = self.inputs[index].0;
            index += 1;
        }
        names
    }

    pub fn grade(&self, values: [Score; MOVS]) -> Peaq {
        let di = self.distortion_index(values);
        Peaq { odg: di.map(|di| -3.98 + 4.2 * logistic(di)), di, movs: self.describe(values) }
    }

    fn distortion_index(&self, values: [Score; MOVS]) -> Score {
        if let Some(cause) = values.into_iter().filter_map(Result::err).min() {
            return Err(cause);
        }
        let mut nodes = self.biases;
        for (Input(_, least, greatest, weights), value) in self.inputs.iter().zip(values) {
            let scaled = (value? - least) / (greatest - least);
            for (node, weight) in nodes.iter_mut().zip(weights) {
                *node += weight * scaled;
            }
        }
        let outputs = nodes.into_iter().zip(self.output_weights);
        Ok(self.output_bias + outputs.map(|(node, weight)| weight * logistic(node)).sum::<f64>())
    }

    fn describe(&self, values: [Score; MOVS]) -> Vec<Mov> {
        use OutOfRange::{HeavyDamage, NarrowReference, Transparent};
        let mut narrow = false;
        let inputs = self.inputs.iter().zip(values);
        let movs = inputs.map(|(&Input(name, least, greatest, _), value)| {
            let below = value.is_ok_and(|value| value < least);
            let above = value.is_ok_and(|value| value > greatest);
            narrow |= name == BANDWIDTH_REF && below;
            // Damage lowers the bandwidth and raises every other MOV.
            let (if_below, if_above) = match name {
                BANDWIDTH_REF | BANDWIDTH_TEST if narrow => (NarrowReference, Transparent),
                BANDWIDTH_REF | BANDWIDTH_TEST => (HeavyDamage, Transparent),
                _ => (Transparent, HeavyDamage),
            };
            let out_of_range = below.then_some(if_below).or(above.then_some(if_above));
            Mov { name, value, out_of_range }
        });
        movs.collect()
    }
}

impl Scores {
    /// For a reference that was sampled at `rate` before it was brought to 48 kHz. If that cannot
    /// hold the 8.1 kHz which a frame needs to count, any bandwidth was found in leakage or rounding.
    #[doc(hidden)]
    #[must_use]
    pub fn for_reference_at(mut self, rate: u32) -> Self {
        if rate <= 16_200 {
            let mut values = std::array::from_fn(|index| self.basic.movs[index].value);
            for bandwidth in &mut values[..2] {
                *bandwidth = bandwidth.and(Err(Undefined::NoBandwidth));
            }
            self.basic = BASIC.grade(values);
        }
        self
    }
}

fn logistic(x: f64) -> f64 {
    1.0 / (1.0 + (-x).exp())
}

/// The 2f-model of Kastner and Herre, with their parameters for MOVs that follow Kabal's reading.
pub fn two_f(avg_mod_diff_1: Score, adb: Score) -> Score {
    let modulation = 56.1345 / (1.0 + (0.0282 * avg_mod_diff_1? + 0.8628).powi(2));
    Ok((modulation - 27.1451 * adb? + 86.3515).clamp(0.0, 100.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_f_check_values() {
        testkit::assert_close(two_f(Ok(20.0), Ok(1.5)).unwrap(), 64.1249, 1e-4);
        assert_eq!(two_f(Ok(0.0), Ok(0.0)), Ok(100.0));
        assert_eq!(two_f(Ok(500.0), Ok(3.5)), Ok(0.0));
    }

    #[test]
    fn a_narrow_test_signal_is_damage_only_if_the_reference_is_wide() {
        let flag = |reference, test| {
            let mut values = [Ok(1.0); 11];
            (values[0], values[1]) = (Ok(reference), Ok(test));
            BASIC.grade(values).movs[1].out_of_range
        };
        assert_eq!(flag(800.0, 600.0), None);
        assert_eq!(flag(900.0, 900.0), Some(OutOfRange::Transparent));
        assert_eq!(flag(800.0, 350.0), Some(OutOfRange::HeavyDamage));
        assert_eq!(flag(350.0, 350.0), Some(OutOfRange::NarrowReference));
    }
}
