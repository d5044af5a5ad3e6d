use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;

use audio::Audio;
use serde::{Deserialize, Serialize};

use crate::engine::Command;
use crate::error::{GAIN_RANGE_DB, MAX_STIMULI};
use crate::output::Output;
use crate::programme::Programme;
use crate::usage::Usage;
use crate::{Device, Error, Manner, device, loudspeakers};

/// As BS.1534 asks.
const MIN_LOOP_SECONDS: f64 = 0.5;

/// The part of the stimuli that repeats, in seconds.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Loop {
    pub start: f64,
    pub end: f64,
}

/// Where playback stands. It follows a command within one buffer.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "PlayerStatus"))]
pub struct Status {
    /// In seconds.
    pub position: f64,
    /// Of the stimulus that was chosen last.
    pub duration: f64,
    /// The stimulus that sounds or is being faded to. In a pause, the one that `resume` plays.
    pub stimulus: Option<usize>,
    pub playing: bool,
    pub loop_region: Option<Loop>,
    pub gain_db: f64,
    /// Stimuli are loaded, but there is no device to play them until `reconnect` succeeds.
    pub device_lost: bool,
}

/// Plays one set of stimuli at a time. It opens no device until something is loaded.
#[derive(Default)]
pub struct Player {
    device_id: Option<String>,
    hold: Hold,
    gain_db: f64,
    output: Option<Output>,
    loaded: Option<Loaded>,
}

/// What keeps another device from standing in for the chosen one. "The default" and a sound server
/// are only ways to a device, and may lead to another at any time.
#[derive(Default)]
enum Hold {
    /// Nothing was chosen, so any device will do.
    #[default]
    Free,
    /// The next device that opens is the chosen one.
    Next,
    On(Device),
    /// The way led to another device when it was last tried.
    Missing(Device),
}

impl Hold {
    fn admit(&mut self, device: &Device) -> Result<(), Error> {
        match self {
            Self::Free => Ok(()),
            Self::On(held) | Self::Missing(held) if held.id != device.id => {
                let (before, now) = (held.name.clone(), device.name.clone());
                *self = Self::Missing(held.clone());
                Err(Error::OutputChanged { before, now })
            }
            _ => {
                *self = Self::On(device.clone());
                Ok(())
            }
        }
    }
}

/// All that outlives a device.
struct Loaded {
    stimuli: Vec<Arc<Audio>>,
    manner: Manner,
    loop_region: Option<Loop>,
    chosen: Option<usize>,
    /// What the present device plays.
    programme: Option<Arc<Programme>>,
    /// Counts only while there is no programme.
    position: f64,
    /// Without what the present programme has counted.
    usage: Usage,
}

impl Player {
    /// Moves to one of [`devices`](crate::devices), or to the system's default, and pauses.
    /// Position, loop and usage are kept. A missing device is waited for, never stood in for.
    pub fn choose_device(&mut self, id: Option<String>) -> Result<(), Error> {
        (self.device_id, self.hold) = (id, Hold::Next);
        self.close_device();
        device::find(self.device_id.as_deref())?;
        self.reconnect()
    }

    /// Whether the choice now leads to another device, which must itself be chosen to be used.
    pub fn output_has_changed(&self) -> bool {
        matches!(self.hold, Hold::Missing(_))
    }

    /// Replaces the stimuli: paused, at the start, without a loop.
    ///
    /// If only the device fails, the stimuli stay loaded for [`reconnect`](Self::reconnect).
    pub fn load(
        &mut self,
        stimuli: Vec<Arc<Audio>>,
        manner: impl Into<Manner>,
    ) -> Result<(), Error> {
        let manner = manner.into();
        if !(1..=MAX_STIMULI).contains(&stimuli.len()) {
            return Err(Error::StimulusCount(stimuli.len()));
        }
        let shape = |audio: &Audio| {
            (audio.rate, audio.channels, (!manner.restarts).then(|| audio.frames()))
        };
        let (rate, channels, frames) = shape(&stimuli[0]);
        if stimuli.iter().any(|audio| shape(audio) != (rate, channels, frames)) {
            return Err(Error::UnequalStimuli);
        }
        if stimuli.iter().any(|audio| audio.frames() == 0) {
            return Err(Error::EmptyStimuli);
        }
        self.send(Command::Pause);
        if self.output.as_ref().is_some_and(|output| !output.suits(rate, channels)) {
            self.close_device();
        }
        let usage = Usage::unused(stimuli.len());
        self.loaded = Some(Loaded {
            stimuli,
            manner,
            loop_region: None,
            chosen: None,
            programme: None,
            position: 0.0,
            usage,
        });
        self.reconnect()
    }

    /// Fades out, lets go of the stimuli and frees the device for other programs.
    pub fn unload(&mut self) {
        self.close_device();
        self.loaded = None;
    }

    /// Opens the device again if it was lost. Playback stays paused where it was.
    pub fn reconnect(&mut self) -> Result<(), Error> {
        self.notice_loss();
        let Some(loaded) = self.loaded.as_mut().filter(|loaded| loaded.programme.is_none()) else {
            return Ok(());
        };
        let output = match &mut self.output {
            Some(output) => output,
            none => {
                let first = &loaded.stimuli[0];
                let output = Output::open(self.device_id.as_deref(), first.rate, first.channels)?;
                self.hold.admit(&output.device)?;
                none.insert(output)
            }
        };
        loaded.attach(output);
        output.send(Command::Gain(linear(self.gain_db)));
        Ok(())
    }

    /// Plays the stimulus at `index`, from the common play position unless its [`Manner`] is another.
    pub fn play(&mut self, index: usize) -> Result<(), Error> {
        let restarts = self.loaded.as_ref().is_some_and(|loaded| loaded.restarts(index));
        self.start(index, if restarts { Command::Restart } else { Command::Play })
    }

    fn start(&mut self, index: usize, command: fn(usize) -> Command) -> Result<(), Error> {
        self.notice_loss();
        let loaded = self.loaded.as_mut().ok_or(Error::NothingLoaded)?;
        if index >= loaded.stimuli.len() {
            return Err(Error::NoSuchStimulus { index, count: loaded.stimuli.len() });
        }
        if loaded.programme.is_none() {
            return Err(Error::DeviceLost);
        }
        loaded.chosen = Some(index);
        self.send(command(index));
        Ok(())
    }

    /// Loops the region from its start, and plays each pass through the next stimulus. That ends
    /// when a stimulus is asked for, or the loop is changed.
    pub fn take_turns(&mut self, region: Loop) -> Result<(), Error> {
        self.set_loop(Some(region));
        let fitted = self.loaded.as_ref().and_then(|loaded| loaded.loop_region);
        self.seek(fitted.unwrap_or(region).start);
        self.play(0)?;
        self.send(Command::TakeTurns);
        Ok(())
    }

    pub fn pause(&mut self) {
        self.send(Command::Pause);
    }

    /// Goes on with the stimulus that was played last, or else the first.
    pub fn resume(&mut self) -> Result<(), Error> {
        let chosen = self.loaded.as_ref().and_then(|loaded| loaded.chosen);
        self.start(chosen.unwrap_or(0), Command::Play)
    }

    /// A position outside the loop leads to the loop's start.
    pub fn seek(&mut self, seconds: f64) {
        let Some(loaded) = self.loaded.as_mut().filter(|it| !it.manner.to_the_end) else { return };
        loaded.position = seconds.max(0.0).min(loaded.duration());
        if let Some(programme) = &loaded.programme {
            let frame = programme.frame_at(loaded.position);
            self.send(Command::Seek(frame));
        }
    }

    /// The region is moved inside the stimuli and lengthened to half a second if need be.
    pub fn set_loop(&mut self, region: Option<Loop>) {
        let Some(loaded) = self.loaded.as_mut().filter(|it| !it.manner.to_the_end) else { return };
        let shortest = loaded.stimuli.iter().map(|audio| audio.seconds()).fold(f64::MAX, f64::min);
        loaded.loop_region = region.map(|region| region.fitted_to(shortest));
        if let Some(programme) = &loaded.programme {
            let command = loop_command(programme, loaded.loop_region);
            self.send(command);
        }
    }

    /// One gain for all stimuli, which stays from one load to the next. 0 dB changes no bit.
    pub fn set_gain(&mut self, gain_db: f64) -> Result<(), Error> {
        if !GAIN_RANGE_DB.contains(&gain_db) {
            return Err(Error::Gain(gain_db));
        }
        self.gain_db = gain_db;
        self.send(Command::Gain(linear(gain_db)));
        Ok(())
    }

    /// Call this several times a second: it is also what notices a lost device.
    pub fn status(&mut self) -> Status {
        self.notice_loss();
        let idle = Status { gain_db: self.gain_db, ..Status::default() };
        let Some(loaded) = &self.loaded else { return idle };
        let programme = loaded.programme.as_deref();
        let playing = programme.filter(|programme| programme.meter.playing.load(Relaxed));
        Status {
            position: programme.map_or(loaded.position, Programme::position),
            duration: loaded.duration(),
            stimulus: playing.map(|it| it.meter.stimulus.load(Relaxed)).or(loaded.chosen),
            playing: playing.is_some(),
            loop_region: loaded.loop_region,
            device_lost: programme.is_none(),
            ..idle
        }
    }

    pub fn usage(&self) -> Usage {
        Usage {
            gain_db: self.gain_db,
            ..self.loaded.as_ref().map(Loaded::usage).unwrap_or_default()
        }
    }

    fn send(&mut self, command: Command) {
        if let Some(output) = &mut self.output {
            output.send(command);
        }
    }

    fn notice_loss(&mut self) {
        if self.output.as_mut().is_some_and(Output::is_lost) {
            self.close_device();
        }
    }

    fn close_device(&mut self) {
        if let Some(output) = self.output.take() {
            output.close();
        }
        if let Some(loaded) = &mut self.loaded {
            loaded.detach();
        }
    }
}

impl Drop for Player {
    fn drop(&mut self) {
        self.close_device();
    }
}

impl Loaded {
    fn duration(&self) -> f64 {
        let told = self.chosen.or((!self.manner.to_the_end).then_some(0));
        told.map_or(0.0, |index| self.stimuli[index].seconds())
    }

    fn restarts(&self, index: usize) -> bool {
        let is_heard = || self.usage().stimuli.get(index).is_some_and(|it| it.to_the_end);
        self.manner.restarts || (self.manner.to_the_end && !is_heard())
    }

    fn usage(&self) -> Usage {
        let mut usage = self.usage.clone();
        if let Some(programme) = &self.programme {
            programme.add_usage_to(&mut usage.stimuli);
            usage.add_dropouts(programme.meter.dropouts.load(Relaxed));
        }
        usage
    }

    fn attach(&mut self, output: &mut Output) {
        let resampled = self.stimuli[0].rate != output.rate;
        let stimuli =
            if resampled { resample_all(&self.stimuli, output.rate) } else { self.stimuli.clone() };
        let routes = loudspeakers::routes(stimuli[0].channels, output.channels);
        let programme = Arc::new(Programme::new(stimuli, routes, self.manner.fade));
        programme.meter.position.store(programme.frame_at(self.position), Relaxed);
        let sounded = self.chosen.filter(|&index| self.usage.stimuli[index].switches > 0);
        output.send(Command::Load { programme: Arc::clone(&programme), sounded });
        output.send(loop_command(&programme, self.loop_region));
        self.programme = Some(programme);
        let rates = (self.stimuli[0].rate, output.rate);
        self.usage.move_to(&output.device.name, rates, output.known);
    }

    fn detach(&mut self) {
        self.usage = self.usage();
        if let Some(programme) = self.programme.take() {
            // What a lost device cut short was not heard to its end.
            self.position = if self.manner.to_the_end { 0.0 } else { programme.position() };
        }
    }
}

impl Loop {
    /// `f64::min` and `max` also turn a NaN into a bound.
    fn fitted_to(self, duration: f64) -> Self {
        let start = self.start.min(self.end).min(duration - MIN_LOOP_SECONDS).max(0.0);
        let end = self.end.max(self.start).max(start + MIN_LOOP_SECONDS).min(duration);
        Self { start, end }
    }
}

fn loop_command(programme: &Programme, region: Option<Loop>) -> Command {
    Command::Loop(region.map(|it| programme.frame_at(it.start)..programme.frame_at(it.end)))
}

fn linear(gain_db: f64) -> f32 {
    10f64.powf(gain_db / 20.0) as f32
}

/// A stimulus that appears twice is resampled twice, so the time taken says nothing about them.
/// The threads are its own, so that it never waits for a pool that is busy scoring.
fn resample_all(stimuli: &[Arc<Audio>], rate: u32) -> Vec<Arc<Audio>> {
    thread::scope(|scope| {
        let jobs: Vec<_> =
            stimuli.iter().map(|audio| scope.spawn(move || audio.resampled(rate))).collect();
        jobs.into_iter().map(|job| Arc::new(job.join().expect("resampling cannot fail"))).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loop_lies_inside_the_stimuli_and_lasts_half_a_second() {
        for (asked, duration, expected) in [
            ((1.0, 3.0), 10.0, (1.0, 3.0)),
            ((3.0, 1.0), 10.0, (1.0, 3.0)),
            ((1.0, 1.1), 10.0, (1.0, 1.5)),
            ((9.9, 12.0), 10.0, (9.5, 10.0)),
            ((-2.0, -1.0), 10.0, (0.0, 0.5)),
            ((0.1, 0.2), 0.3, (0.0, 0.3)),
            ((f64::NAN, f64::NAN), 10.0, (9.5, 10.0)),
        ] {
            let fitted = Loop { start: asked.0, end: asked.1 }.fitted_to(duration);
            assert_eq!((fitted.start, fitted.end), expected, "{asked:?}");
        }
    }

    #[test]
    fn zero_decibels_is_exactly_unity() {
        assert_eq!(linear(0.0), 1.0);
        assert_eq!(linear(-20.0), 0.1);
    }
}
