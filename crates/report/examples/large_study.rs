//! Times the report on large simulated studies, from opening the study to the finished HTML.
//!
//!     cargo run --release -p earwitness-report --example large_study [FOLDER]
//!
//! With a folder, the studies are kept there.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use analysis::{Options, Report};
use audio::Audio;
use progress::Progress;
use study::{Answer, ImportedGrade, Method, Preparation, Study};

const SYSTEMS: usize = 20;
const RUNS: usize = 3;
/// Listeners and excerpts: the base size, and ten times it in either direction.
const SIZES: [(usize, usize); 3] = [(200, 25), (200, 250), (2000, 25)];

fn main() -> Result<(), Box<dyn Error>> {
    let scratch = tempfile::tempdir()?;
    let root = std::env::args_os().nth(1).map_or(scratch.path().to_owned(), PathBuf::from);
    for (listeners, excerpts) in SIZES {
        let items = excerpts * SYSTEMS;
        let folder = root.join(format!("{listeners}x{items}"));
        if !Study::exists(&folder) {
            build(&folder, listeners, excerpts)?;
        }
        let (mut best, mut bytes) = (Duration::MAX, 0);
        for _ in 0..RUNS {
            let start = Instant::now();
            let mut study = Study::open(&folder)?;
            let report = Report::of(&mut study, Options::default(), &Progress::default())?;
            bytes = earwitness_report::document(&report).html().len();
            best = best.min(start.elapsed());
        }
        println!("{listeners} listeners × {items} items: {best:.2?}, {} kB of HTML", bytes / 1000);
    }
    Ok(())
}

/// Evenly spread from −0.5 to 0.5, and the same for the same index.
fn noise(index: usize) -> f64 {
    ((index as f64 * 12.9898).sin() * 43_758.545_3).rem_euclid(1.0) - 0.5
}

/// Half a second of a tone with noise on it. The excerpts share their audio, so that scoring is brief.
fn tone(noise_level: f64) -> Audio {
    let sample = |at: usize| (0.3 * (at as f64 * 0.06).sin() + noise_level * noise(at)) as f32;
    Audio::new(48_000, 1, (0..24_000).map(sample).collect())
}

fn build(folder: &Path, listeners: usize, excerpts: usize) -> study::Result<()> {
    let mut study = Study::create(folder, Method::Bs1116)?;
    let reference = study.store().put(&tone(0.0))?;
    let stimulus = |system| study.store().put(&tone(0.02 * 0.75_f64.powi(system as i32)));
    let stimuli = (0..SYSTEMS).map(stimulus).collect::<study::Result<Vec<_>>>()?;
    study.write(|writer| {
        let mut items = Vec::new();
        for excerpt in 0..excerpts {
            let excerpt = writer.excerpt(&format!("excerpt {excerpt}"))?;
            writer.set_reference(excerpt, &reference, None, 0)?;
            for (system, stimulus) in stimuli.iter().enumerate() {
                let (codec, bitrate) = (format!("codec {}", system % 4), 32 * (1 + system / 4));
                let name = format!("{codec} {bitrate}k");
                let id = writer.system(&name, Some(&codec), Some(bitrate as f64))?;
                let item = writer.item(excerpt, id)?;
                writer.set_stimulus(item, stimulus, &Preparation::default())?;
                items.push((item, -3.0 + 0.14 * system as f64 + 0.8 * noise(items.len())));
            }
        }
        for listener in 0..listeners {
            let id = writer.listener(&format!("L{listener:04}"), true)?;
            for (index, &(item, quality)) in items.iter().enumerate() {
                let sdg = quality + noise((listener + 1) * items.len() + index);
                writer.import_trial(
                    id,
                    &[(item, ImportedGrade::Value(sdg))],
                    &Answer::default(),
                )?;
            }
        }
        Ok::<_, study::Error>(())
    })?;
    scoring::score_missing(&mut study, false, &Progress::default())
}
