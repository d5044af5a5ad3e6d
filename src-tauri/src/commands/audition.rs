//! What the experimenter hears at the desk, and the picture of a pair's noise.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use audio::Audio;
use material::{Span, Waveform};
use progress::Progress;
use report::{Noise, NoisePicture};
use serde::{Deserialize, Serialize};
use study::{ExcerptId, ItemId};
use tauri::State;
use ts_rs::TS;

use crate::failure::{Failure, Result};
use crate::seat::WAVEFORM_COLUMNS;
use crate::state::{App, REFUSED_IN_BOOTH};

const FADE: Duration = Duration::from_millis(20);
const MOMENT_SECONDS: f64 = 1.5;

/// What the experimenter wants to hear. Of a pair, the reference comes first.
#[derive(Deserialize, TS)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Audition {
    File { file: PathBuf, span: Option<Span> },
    Excerpt { id: ExcerptId },
    Item { id: ItemId },
    Files { reference: PathBuf, test: PathBuf, delay: i64 },
}

#[derive(Serialize, TS)]
pub struct Auditioned {
    /// Of the first stimulus.
    waveform: Waveform,
    /// The file was left out of the player, and only a span of it can be heard.
    too_long: bool,
    /// There is one stimulus, and nothing to compare it with.
    alone: bool,
    /// Of a pair for which the metrics are defined.
    picture: Option<NoisePicture>,
}

/// The stimuli, of which there are none if they are too long.
struct Sounds {
    waveform: Waveform,
    stimuli: Vec<Audio>,
    title: String,
}

impl Sounds {
    fn new(stimuli: Vec<Audio>, title: String) -> Self {
        Self { waveform: Waveform::of(&stimuli[0], WAVEFORM_COLUMNS), stimuli, title }
    }

    fn of_file(file: &Path, span: Option<Span>, progress: &Progress) -> Result<Self> {
        let (waveform, sound) = material::audition(file, span, WAVEFORM_COLUMNS, progress)?;
        Ok(Self { waveform, stimuli: Vec::from_iter(sound), title: String::new() })
    }

    fn load(app: &App, what: Audition, progress: &Progress) -> Result<Self> {
        let no_audio = || Failure::new("the study has no audio for this");
        match what {
            Audition::File { file, span } => Self::of_file(&file, span, progress),
            Audition::Excerpt { id } => {
                let study = app.study()?;
                let grid = study.grid()?;
                let reference = grid.excerpt(id).and_then(|excerpt| excerpt.reference.as_ref());
                Ok(Self::new(
                    vec![study.store().load(reference.ok_or_else(no_audio)?)?],
                    String::new(),
                ))
            }
            Audition::Item { id } => {
                let study = app.study()?;
                let grid = study.grid()?;
                let item = grid.item(id).ok_or_else(no_audio)?;
                let Some((reference, test)) = grid.pair(item).filter(|_| !item.is_unaligned())
                else {
                    let alone = study.store().load(item.stimulus.as_ref().ok_or_else(no_audio)?)?;
                    return Ok(Self::new(vec![alone], String::new()));
                };
                let title =
                    Noise::title(&grid.excerpts[item.excerpt].name, &grid.system_of(item).name);
                Ok(Self::new(
                    vec![study.store().load(reference)?, study.store().load(test)?],
                    title,
                ))
            }
            Audition::Files { reference, test, delay } => {
                let name = |file: &Path| file.file_name().unwrap_or_default().display().to_string();
                let title = Noise::title(&name(&reference), &name(&test));
                let (first, second) = (
                    Self::of_file(&reference, None, progress)?,
                    Self::of_file(&test, None, progress)?,
                );
                let ([reference], [test]) = (&first.stimuli[..], &second.stimuli[..]) else {
                    return Ok(Self { stimuli: Vec::new(), ..first });
                };
                Ok(Self::new(in_step(reference, test, delay)?.into(), title))
            }
        }
    }

    fn noise(&self, progress: &Progress) -> Result<Option<Noise>> {
        let [reference, test] = &self.stimuli[..] else { return Ok(None) };
        let options = scoring::Options { noise_map: true, ..scoring::Options::prepared(false) };
        let scored = scoring::score(reference.into(), test.into(), &options, progress)??;
        let Waveform { seconds, peaks } = self.waveform.clone();
        Ok(scored.noise_map.and_then(|map| Noise::new(map, seconds, peaks)))
    }
}

/// The part that both have, at the reference's rate. `delay` is in its frames.
fn in_step(reference: &Audio, test: &Audio, delay: i64) -> Result<[Audio; 2]> {
    let (test, channels) = (test.resampled(reference.rate), reference.channels.max(test.channels));
    let start = delay.saturating_neg().max(0);
    let end = (test.frames() as i64).saturating_sub(delay).min(reference.frames() as i64);
    if end <= start {
        return Err(Failure::new("the two files have no part in common"));
    }
    let cut = |audio: &Audio, from| {
        let part = audio.cut(from, (end - start) as usize).with_channels(channels);
        part.ok_or(Failure::new(
            "the two files have different channels, so they cannot be compared",
        ))
    };
    Ok([cut(reference, start)?, cut(&test, start + delay)?])
}

/// Loads the player.
#[tauri::command]
pub async fn audition(app: State<'_, App>, what: Audition) -> Result<Auditioned> {
    app.at_desk(move |app, progress| {
        let sounds = Sounds::load(app, what, progress)?;
        let noise = sounds.noise(progress)?;
        let picture = noise.as_ref().map(Noise::picture);
        let Sounds { waveform, stimuli, title } = sounds;
        app.shown.lock().noise = noise.map(|noise| (noise, title));
        let (too_long, alone) = (stimuli.is_empty(), stimuli.len() == 1);
        if !too_long {
            // A missing device is reported when the user presses play; the rest is of use without one.
            let stimuli = stimuli.into_iter().map(Arc::new).collect();
            let _ = app.with_desk_player(|player| player.load(stimuli, FADE));
        }
        Ok(Auditioned { waveform, too_long, alone, picture })
    })
    .await
}

/// Loops the moment, with the stimuli taking turns.
#[tauri::command]
pub async fn play_moment(app: State<'_, App>, seconds: f64) -> Result<()> {
    let reach = MOMENT_SECONDS / 2.0;
    let region = player::Loop { start: seconds - reach, end: seconds + reach };
    app.run(move |app| {
        let played = app.with_desk_player(|player| {
            player.reconnect()?;
            player.take_turns(region)
        });
        Ok(played.ok_or(Failure::new(REFUSED_IN_BOOTH))??)
    })
    .await
}

#[tauri::command]
pub async fn save_noise_picture(app: State<'_, App>, file: PathBuf) -> Result<()> {
    app.at_desk(move |app, _| {
        let svg = app.shown.lock().noise.as_ref().map(|(noise, title)| noise.svg(title));
        Ok(report::save(&file, &svg.ok_or(Failure::new("no picture is on show"))?)?)
    })
    .await
}

#[tauri::command]
pub async fn end_audition(app: State<'_, App>) -> Result<()> {
    app.run(|app| {
        app.with_desk_player(player::Player::unload);
        Ok(())
    })
    .await
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_files_are_cut_to_what_they_share() {
        let mono = |samples: &[f32]| Audio::new(8000, 1, samples.into());
        let reference = mono(&[1.0, 2.0, 3.0, 4.0]);
        for (test, delay, shared) in [
            (&[0.0, 0.0, 1.0, 2.0, 3.0][..], 2, &[1.0, 2.0, 3.0][..]),
            (&[2.0, 3.0, 4.0, 5.0], -1, &[2.0, 3.0, 4.0]),
        ] {
            let both = in_step(&reference, &mono(test), delay).unwrap();
            assert_eq!(both.map(|audio| audio.samples), [shared, shared]);
        }
        assert!(in_step(&reference, &reference, 4).is_err());
    }
}
