//! A recording as the experimenter sees and hears it, before it is added.

use std::path::Path;

use audio::{Audio, AudioFile, Signal};
use progress::Progress;

use crate::prepare::read;
use crate::{MAX_MINUTES, Result, Span, Waveform};

/// The waveform of a file or a span of it, and its sound unless that is too long for a stimulus.
pub fn audition(
    file: &Path,
    span: Option<Span>,
    columns: usize,
    progress: &Progress,
) -> Result<(Waveform, Option<Audio>)> {
    let mut whole = AudioFile::open(file, progress)?;
    let (rate, length) = (whole.rate(), whole.frames());
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let frames = span.map_or(Ok(0..length), |span| span.frames(&name, rate, length))?;
    let mut part = audio::Span::new(&mut whole, frames.start as i64, frames.len());
    if frames.len() > (MAX_MINUTES * 60 * rate) as usize {
        return Ok((Waveform::measure(part, columns)?, None));
    }
    let audio = read(&mut part, 0, frames.len())?;
    Ok((Waveform::of(&audio, columns), Some(audio)))
}
