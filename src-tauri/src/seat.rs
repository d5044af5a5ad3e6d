//! A listener in the booth: joins the study's steps to the player, and loads the next trial ahead.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use audio::Audio;
use player::Player;
use serde::{Deserialize, Serialize};
use study::booth::{Booth, Briefing, Heard, Response, Step};
use study::{Listening, Playback, Stimulus, Store};
use ts_rs::TS;

use crate::failure::Result;

/// Enough for the width of a window.
pub const WAVEFORM_COLUMNS: usize = 900;

/// Everything that the booth's screen is sent about a step. See [`Step`] for what it must lack.
#[derive(Serialize, TS)]
pub struct BoothView {
    briefing: Briefing,
    step: Step,
    /// The waveform of the open reference.
    peaks: Vec<f32>,
    /// Why the step's audio could not be read.
    problem: Option<String>,
}

#[derive(Serialize, TS)]
pub struct Readiness {
    heard: Vec<bool>,
    missing: Option<String>,
}

#[derive(Deserialize, TS)]
#[serde(tag = "signal", rename_all = "snake_case")]
pub enum CheckSignal {
    Excerpt,
    Noise { channel: usize, channels: usize },
}

type Sounds = BTreeMap<String, Arc<Audio>>;

pub struct Seat {
    pub booth: Booth,
    /// The step whose stimuli the player holds, with its waveform.
    loaded: Option<(Step, Vec<f32>)>,
    ahead: Option<JoinHandle<Sounds>>,
}

impl Seat {
    pub fn new(booth: Booth, player: &mut Player) -> Result<Self> {
        let (device, gain_db) = booth.sound()?;
        player.unload();
        player.set_gain(gain_db)?;
        // The booth shows a missing device, and offers the others.
        let _ = player.choose_device(device);
        Ok(Self { booth, loaded: None, ahead: None })
    }

    /// The present step, with its stimuli in the player.
    pub fn view(&mut self, player: &mut Player) -> Result<BoothView> {
        let step = self.booth.step()?;
        let mut place = step.clone();
        if let Step::Trial(trial) = &mut place {
            // Feedback is given on the same stimuli, which play on.
            trial.feedback = None;
        }
        let mut problem = None;
        if self.loaded.as_ref().is_none_or(|(loaded, _)| *loaded != place) {
            self.loaded = None;
            match self.load(player) {
                Ok(peaks) => self.loaded = Some((place, peaks)),
                Err(error) => {
                    player.unload();
                    problem = Some(error.to_string());
                }
            }
        }
        let peaks = self.loaded.as_ref().map(|(_, peaks)| peaks.clone()).unwrap_or_default();
        Ok(BoothView { briefing: self.booth.briefing().clone(), step, peaks, problem })
    }

    fn load(&mut self, player: &mut Player) -> study::Result<Vec<f32>> {
        let stimuli = self.booth.stimuli();
        let ready = self.ahead.take().and_then(|loading| loading.join().ok()).unwrap_or_default();
        let sounds = read(self.booth.store(), &stimuli, &ready)?;
        let buttons: Vec<_> =
            stimuli.iter().map(|stimulus| Arc::clone(&sounds[&stimulus.hash])).collect();
        let peaks = buttons
            .first()
            .map(|reference| material::Waveform::of(reference, WAVEFORM_COLUMNS).peaks);
        if buttons.is_empty() {
            player.unload();
        } else {
            // Only the device can be at fault here. The player keeps the stimuli until it is back.
            let _ = player.load(buttons, self.booth.fade());
        }

        let (store, next) = (self.booth.store().clone(), self.booth.stimuli_ahead());
        // A file that cannot be read is reported when its trial comes.
        self.ahead = Some(thread::spawn(move || read(&store, &next, &ready).unwrap_or_default()));
        Ok(peaks.unwrap_or_default())
    }

    pub fn readiness(&self, player: &Player, response: &Response) -> Readiness {
        let listening = heard(player).stimuli;
        Readiness {
            heard: listening.iter().map(|one| one.seconds > 0.0).collect(),
            missing: self.booth.missing(response, &listening),
        }
    }

    pub fn answer(
        &mut self,
        player: &Player,
        number: usize,
        response: &Response,
        comment: &str,
    ) -> Result<()> {
        Ok(self.booth.answer(number, response, comment, heard(player))?)
    }

    /// Loops a signal of the sound check, or with `None` falls silent.
    pub fn play_check(&mut self, player: &mut Player, signal: Option<CheckSignal>) -> Result<()> {
        let stimuli = self.booth.stimuli();
        let (Some(signal), Step::SoundCheck { .. }, Some(excerpt)) =
            (signal, self.booth.step()?, stimuli.first())
        else {
            player.pause();
            return Ok(());
        };
        let sound = match signal {
            CheckSignal::Excerpt => self.booth.store().load(excerpt)?,
            CheckSignal::Noise { channel, channels } => player::pink_noise(
                excerpt.sample_rate,
                channels.clamp(1, audio::MAX_CHANNELS),
                channel,
            ),
        };
        let whole = player::Loop { start: 0.0, end: sound.seconds() };
        player.load(vec![Arc::new(sound)], self.booth.fade())?;
        player.set_loop(Some(whole));
        Ok(player.play(0)?)
    }
}

/// Reads each different file once, in the order of their names, so that the work is the same for
/// every draw.
fn read(store: &Store, stimuli: &[Stimulus], ready: &Sounds) -> study::Result<Sounds> {
    let distinct: BTreeMap<_, _> =
        stimuli.iter().map(|stimulus| (&stimulus.hash, stimulus)).collect();
    let sound = |(hash, stimulus): (&String, _)| {
        let audio =
            ready.get(hash).cloned().map_or_else(|| store.load(stimulus).map(Arc::new), Ok)?;
        Ok((hash.clone(), audio))
    };
    distinct.into_iter().map(sound).collect()
}

fn heard(player: &Player) -> Heard {
    let player::Usage { stimuli, dropouts, device, device_rate, device_bits, resampled, gain_db } =
        player.usage();
    let listening = |usage: &player::StimulusUsage| Listening {
        seconds: usage.seconds,
        switches: usage.switches,
    };
    Heard {
        stimuli: stimuli.iter().map(listening).collect(),
        playback: Playback { device, device_rate, device_bits, resampled, gain_db, dropouts },
    }
}
