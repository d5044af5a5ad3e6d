//! The 40 filters (clause 2.2.5): complex tones under Hann windows.

use std::f64::consts::{PI, TAU};

use super::BANDS;
use crate::SAMPLE_RATE;
use crate::bands::{ear_gain_db, frequency, from_db, pitch};

#[rustfmt::skip]
const LENGTHS: [usize; BANDS] = [
    1456, 1438, 1406, 1362, 1308, 1244, 1176, 1104, 1030, 956, 884, 814, 748, 686, 626, 570, 520, 472, 430, 390,
    354, 320, 290, 262, 238, 214, 194, 176, 158, 144, 130, 118, 106, 96, 86, 78, 70, 64, 58, 52,
];

/// The middle of every filter is this many samples before its tick.
pub const DELAY: usize = 729;

/// Beyond this many, a Hann window's side lobes are under 1 / (π · 73³), or −122 dB.
const SIDE_LOBES: f64 = 73.0;

/// The distance between neighbouring filters, in Bark.
pub fn spacing() -> f64 {
    (pitch(18_000.0) - pitch(50.0)) / (BANDS - 1) as f64
}

pub fn centre(band: usize) -> f64 {
    frequency(pitch(50.0) + band as f64 * spacing())
}

/// The frequency, in Hz, above which the filter lets through nothing that counts.
pub fn reach(band: usize) -> f64 {
    centre(band) + SIDE_LOBES * f64::from(SAMPLE_RATE) / LENGTHS[band] as f64
}

/// The filter's taps from its middle outwards, with the gain of the outer and middle ear. Those
/// before the middle are their conjugates.
pub fn half_response(band: usize) -> impl Iterator<Item = [f64; 2]> {
    let length = LENGTHS[band] as f64;
    let radians = TAU * centre(band) / f64::from(SAMPLE_RATE);
    let gain = from_db(ear_gain_db(centre(band))).sqrt();
    (0..LENGTHS[band] / 2).map(move |distance| {
        let envelope = gain * 4.0 / length * (PI * distance as f64 / length).cos().powi(2);
        let (sin, cos) = (radians * distance as f64).sin_cos();
        [envelope * cos, envelope * sin]
    })
}
