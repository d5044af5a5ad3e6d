//! The outline of a recording, for drawing.

use audio::{Audio, Signal};
use serde::Serialize;

use crate::Result;
use crate::prepare::read;

/// A file is read this many frames at a time, however long it is.
const BLOCK_FRAMES: usize = 1 << 15;

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Waveform {
    pub seconds: f64,
    /// The largest magnitude, in any channel, in each of a row of equal stretches. Full scale is 1.
    pub peaks: Vec<f32>,
}

impl Waveform {
    /// With `columns` peaks, or one for each frame if there are fewer frames.
    pub fn of(audio: &Audio, columns: usize) -> Self {
        Self::measure(audio, columns).expect("audio in memory can always be read")
    }

    pub(crate) fn measure(mut signal: impl Signal, columns: usize) -> Result<Self> {
        let frames = signal.frames();
        let columns = columns.min(frames);
        let edge = |column: usize| (column as u64 * frames as u64 / columns as u64) as usize;
        let mut peaks = vec![0f32; columns];
        for (column, peak) in peaks.iter_mut().enumerate() {
            let end = edge(column + 1);
            for start in (edge(column)..end).step_by(BLOCK_FRAMES) {
                let block = read(&mut signal, start as i64, BLOCK_FRAMES.min(end - start))?;
                *peak = peak.max(block.levels().peak() as f32);
            }
        }
        Ok(Self { seconds: frames as f64 / f64::from(signal.rate()), peaks })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_column_has_the_peak_of_its_stretch_in_any_channel() {
        let audio = Audio::new(8000, 2, vec![0.1, 0.0, 0.0, -0.5, 0.0, 0.0, 0.0, 0.0, 0.25, 0.2]);
        assert_eq!(Waveform::of(&audio, 2).peaks, [0.5, 0.25]);
        assert_eq!(Waveform::of(&audio, 100).peaks, [0.1, 0.5, 0.0, 0.0, 0.25]);
        assert_eq!(Waveform::of(&audio, 0), Waveform { seconds: 5.0 / 8000.0, peaks: vec![] });
    }
}
