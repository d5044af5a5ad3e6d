//! `--plot`: the picture of one pair.

use std::path::{Path, PathBuf};

use anyhow::Context;
use progress::Progress;
use report::Noise;
use scoring::{NoiseMap, Pair};

const WAVEFORM_COLUMNS: usize = 700;

/// The suffix is insisted on, so that `--plot a.wav b.wav c.wav` cannot overwrite a recording.
pub fn parse_file(text: &str) -> Result<PathBuf, &'static str> {
    let is_svg = Path::new(text).extension().is_some_and(|it| it.eq_ignore_ascii_case("svg"));
    is_svg.then(|| text.into()).ok_or("give a file whose name ends in .svg")
}

pub fn save(
    file: &Path,
    pair: &Pair,
    map: Option<NoiseMap>,
    progress: &Progress,
) -> anyhow::Result<()> {
    let unmeasured =
        || format!("{} was not written, since the pair could not be measured", file.display());
    let map = map.with_context(unmeasured)?;
    let (waveform, _) = material::audition(&pair.reference, None, WAVEFORM_COLUMNS, progress)?;
    let noise = Noise::new(map, waveform.seconds, waveform.peaks).with_context(unmeasured)?;
    let [reference, test] = [&pair.reference, &pair.test]
        .map(|it| it.file_name().unwrap_or_default().to_string_lossy());
    Ok(report::save(file, &noise.svg(&Noise::title(&reference, &test)))?)
}
