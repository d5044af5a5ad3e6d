//! What every file is held to.

use std::path::Path;

use crate::{Error, MAX_CHANNELS, RATES, Result, vectorised};

/// 120 dB over full scale. No sound is meant by more, and its square would soon overflow.
const LARGEST_SAMPLE: f32 = 1e6;

pub(crate) fn check_format(file: &Path, rate: u32, channels: usize) -> Result<()> {
    let reason = if channels > MAX_CHANNELS {
        format!("it has {channels} channels, and the most is {MAX_CHANNELS}; mix it down")
    } else if !RATES.contains(&rate) {
        let (lowest, highest) = (RATES.start() / 1000, RATES.end() / 1000);
        format!("its sample rate of {rate} Hz is outside {lowest} to {highest} kHz; resample it")
    } else {
        return Ok(());
    };
    Err(Error::over_limit(file, reason))
}

/// `samples` begin at frame `start` of the file.
pub(crate) fn check_finite(
    file: &Path,
    samples: &[f32],
    start: usize,
    rate: u32,
    channels: usize,
) -> Result<()> {
    let is_sound = |sample: &f32| sample.abs() <= LARGEST_SAMPLE;
    // Without an early exit the usual case vectorises.
    if vectorised(
        #[inline(always)]
        || samples.iter().fold(true, |all, sample| all & is_sound(sample)),
    ) {
        return Ok(());
    }
    let index = samples.iter().take_while(|sample| is_sound(sample)).count();
    let seconds = (start + index / channels) as f64 / f64::from(rate);
    let what = match samples[index] {
        sample if sample.is_nan() => "not a number (NaN)".into(),
        sample => format!("{sample:e}, where full scale is 1"),
    };
    Err(Error::malformed(file, format!("the sample at {seconds:.3} s is {what}")))
}
