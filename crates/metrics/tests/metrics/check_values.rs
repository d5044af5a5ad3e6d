//! The synthetic pairs, against GstPEAQ's MOVs and a separate implementation of FQI.

use crate::signals::{A, B, Signal};
use crate::{advanced, check, on_every_instruction_set};

/// For A, B, A's reference against itself, and B at 75 dB.
const PEAQ: &[(&str, [f64; 4])] = &[
    ("BandwidthRefB", [798.865979, 753.792929, 801.164948, 753.792929]),
    ("BandwidthTestB", [667.670103, 600.474747, 801.164948, 600.474747]),
    ("TotalNMRB", [-15.3075494, -11.3043478, -146.129664, -10.6659526]),
    ("WinModDiff1B", [0.29690134, 1.46691966, 0.0, 2.27874242]),
    ("ADBB", [1.07646036, 2.48367275, 0.0, 2.21740744]),
    ("EHSB", [0.354362335, 3.36873037, 0.0, 3.36873037]),
    ("AvgModDiff1B", [0.216683721, 1.24427761, 0.0, 2.10856203]),
    ("AvgModDiff2B", [0.111947438, 0.604526656, 0.0, 0.697775391]),
    ("RmsNoiseLoudB", [0.0515208926, 0.0770150882, 0.0, 0.0533135428]),
    ("MFPDB", [0.999963559, 0.999970487, 0.0, 0.999970487]),
    ("RelDistFramesB", [0.103092784, 0.550505051, 0.0, 0.813131313]),
    ("di", [2.08380705, 1.55431873, 6.36813516, 1.66548181]),
    ("odg", [-0.244858861, -0.512746215, 0.212807846, -0.447915503]),
    ("RmsModDiffA", [14.1829318, 35.9931915, 0.0, 42.2293516]),
    ("RmsNoiseLoudAsymA", [0.0710902602, 0.309529228, 0.0, 0.266920643]),
    ("SegmentalNMRB", [-15.1466368, -11.5583582, -149.833325, -10.5282501]),
    ("AvgLinDistA", [0.498645282, 5.40180498, 4.01875505e-5, 3.33435779]),
    ("advanced_di", [2.65037626, 0.454148641, 6.28862526, 1.55982924]),
    ("advanced_odg", [-0.0570564558, -1.41117434, 0.212213753, -0.509418836]),
];

const FQI: &[(&str, [f64; 3])] = &[
    ("i1", [0.97789094, 0.94604388, 1.0]),
    ("i2", [0.13981891, 0.39019741, 0.0]),
    ("fqi", [0.884826, 0.767914, 0.886515]),
];

#[test]
fn the_pairs_are_the_ones_that_were_measured() {
    let sum =
        |signal: &Signal| signal.iter().flatten().map(|x| (x.abs() * 32768.0) as u64).sum::<u64>();
    let sums = [&A.reference, &A.test, &B.reference, &B.test].map(sum);
    assert_eq!(sums, [285_549_970, 285_162_776, 571_768_002, 513_748_120]);
}

#[test]
fn synthetic_pairs() {
    let cases = [
        ("A", &A.reference, &A.test, 92.0),
        ("B", &B.reference, &B.test, 92.0),
        ("identical", &A.reference, &A.reference, 92.0),
        ("B at 75 dB", &B.reference, &B.test, 75.0),
    ];
    for (column, (case, reference, test, level)) in cases.into_iter().enumerate() {
        let settings = advanced().with_level_db(level);
        for (case, scores) in on_every_instruction_set(case, settings, [reference, test]) {
            for (name, values) in PEAQ {
                check(&case, &scores, name, values[column]);
            }
            for (name, values) in FQI.iter().filter(|(_, values)| column < values.len()) {
                check(&case, &scores, name, values[column]);
            }
        }
    }
}
