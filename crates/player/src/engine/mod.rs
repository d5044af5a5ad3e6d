//! The switching engine: an endless source of interleaved samples, steered through a queue.
//!
//! It runs in the audio callback, so it never allocates, frees, locks or reads a file. Whatever
//! would break the waveform (a switch, a seek, a pause, the end of a loop, other stimuli) waits for
//! the silence between a fade down and a fade up, as BS.1116 and BS.1534 ask. The engine never
//! compares stimuli, so a switch to the hidden reference is like any other.

mod gain;
mod remote;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};

use crate::programme::Programme;
use gain::Gain;
pub(crate) use remote::Remote;

pub(crate) enum Command {
    /// Replaces the stimuli, paused and without a loop. The commands after it wait their turn.
    Load {
        programme: Arc<Programme>,
        /// The stimulus that sounded last, when a trial goes on after a lost device.
        sounded: Option<usize>,
    },
    Play(usize),
    /// Plays from the start, or from the loop's.
    Restart(usize),
    Pause,
    Seek(usize),
    Loop(Option<Range<usize>>),
    /// Each pass of the loop is of the next stimulus, until one is asked for or the loop is changed.
    TakeTurns,
    Gain(f32),
}

/// What the engine and its device tell each other and the [`Remote`], whatever is loaded.
#[derive(Default)]
pub(crate) struct Pulse {
    /// Frames made so far.
    pub frames: AtomicU64,
    /// Frames made since the last one that was not silence.
    pub silent_frames: AtomicU64,
    /// Times that the device ran dry.
    pub underruns: AtomicU32,
}

pub(crate) struct Engine {
    commands: rtrb::Consumer<Command>,
    pulse: Arc<Pulse>,
    deck: Option<Deck>,
    gain: Gain,
    frame: Vec<f32>,
    next_channel: usize,
    frames: u64,
    silent_frames: u64,
    underruns: u32,
}

/// A programme, and where playback stands in it.
struct Deck {
    programme: Arc<Programme>,
    position: usize,
    region: Option<Range<usize>>,
    /// How many steps of the ramp lie below: 0 is silence, and the ramp's length is full level.
    /// Never more than the frames left, so a fade down always ends inside the stimuli.
    level: usize,
    playing: bool,
    sounding: Option<usize>,
    /// What the next silence is to bring.
    switch_to: Option<usize>,
    seek_to: Option<usize>,
    takes_turns: bool,
}

impl Engine {
    pub fn new(rate: u32, channels: usize) -> (Self, Remote) {
        let (remote, commands) = Remote::new();
        let engine = Self {
            commands,
            pulse: Arc::clone(remote.pulse()),
            deck: None,
            gain: Gain::unity(rate),
            frame: vec![0.0; channels],
            next_channel: 0,
            frames: 0,
            silent_frames: 0,
            underruns: 0,
        };
        (engine, remote)
    }

    fn make_frame(&mut self) {
        self.take_commands();
        let underruns = self.pulse.underruns.load(Relaxed);
        let gain = self.gain.next();
        let was_sounding = self.silent_frames == 0;
        self.frame.fill(0.0);
        self.silent_frames += 1;
        if let Some(deck) = &mut self.deck {
            if deck.play_frame(gain, &mut self.frame) {
                self.silent_frames = 0;
            }
            // An underrun in a pause cannot be heard.
            if was_sounding && underruns != self.underruns {
                deck.programme.meter.dropouts.fetch_add(underruns - self.underruns, Relaxed);
            }
            deck.report();
        }
        self.underruns = underruns;
        self.frames += 1;
        self.pulse.frames.store(self.frames, Relaxed);
        self.pulse.silent_frames.store(self.silent_frames, Relaxed);
    }

    fn take_commands(&mut self) {
        while let Ok(next) = self.commands.peek() {
            let audible = self.deck.as_mut().filter(|deck| deck.level > 0);
            let is_audible = audible.is_some();
            if let (Command::Load { .. }, Some(deck)) = (next, audible) {
                deck.playing = false;
                return;
            }
            let Ok(command) = self.commands.pop() else { return };
            match (command, &mut self.deck) {
                // The remote holds on to the old programme, so letting go of it frees nothing.
                (Command::Load { programme, sounded }, _) => {
                    self.deck = Some(Deck::new(programme, sounded));
                }
                (Command::Gain(gain), _) if is_audible => self.gain.glide_to(gain),
                (Command::Gain(gain), _) => self.gain.jump_to(gain),
                (Command::Play(stimulus), Some(deck)) => deck.play(stimulus),
                (Command::Restart(stimulus), Some(deck)) => {
                    deck.seek_to = Some(deck.start());
                    deck.play(stimulus);
                }
                (Command::Pause, Some(deck)) => deck.playing = false,
                (Command::Seek(position), Some(deck)) => deck.seek_to = Some(position),
                (Command::Loop(region), Some(deck)) => {
                    (deck.region, deck.takes_turns) = (region, false)
                }
                (Command::TakeTurns, Some(deck)) => deck.takes_turns = true,
                (_, None) => {}
            }
        }
    }
}

impl Iterator for Engine {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        if self.next_channel == 0 {
            self.make_frame();
        }
        let sample = self.frame[self.next_channel];
        self.next_channel = (self.next_channel + 1) % self.frame.len();
        Some(sample)
    }
}

impl Deck {
    fn new(programme: Arc<Programme>, sounding: Option<usize>) -> Self {
        Self {
            position: programme.meter.position.load(Relaxed),
            programme,
            region: None,
            level: 0,
            playing: false,
            sounding,
            switch_to: None,
            seek_to: None,
            takes_turns: false,
        }
    }

    fn chosen(&self) -> Option<usize> {
        self.switch_to.or(self.sounding)
    }

    fn start(&self) -> usize {
        self.region.as_ref().map_or(0, |region| region.start)
    }

    fn play(&mut self, stimulus: usize) {
        if !self.playing || self.chosen() != Some(stimulus) {
            self.switch_to = Some(stimulus);
        }
        (self.playing, self.takes_turns) = (true, false);
    }

    /// Fills `frame` and moves on, or returns false in a pause.
    fn play_frame(&mut self, gain: f32, frame: &mut [f32]) -> bool {
        if self.level == 0 {
            self.change_over();
        }
        let is_due =
            |&stimulus: &usize| self.level > 0 || (self.playing && self.frames_left(stimulus) > 0);
        let Some(stimulus) = self.sounding.filter(is_due) else { return false };
        // Both factors are exactly 1 at unity gain outside fades, which keeps every bit.
        let gain = gain * self.next_fade_gain(stimulus);
        let audio = &self.programme.stimuli[stimulus];
        let samples = &audio.samples[self.position * audio.channels..];
        for (output, route) in frame.iter_mut().zip(&self.programme.routes) {
            *output = route.map_or(0.0, |channel| samples[channel] * gain);
        }
        let counter = &self.programme.meter.counters[stimulus];
        if counter.reached.load(Relaxed) == self.position {
            counter.reached.store(self.position + 1, Relaxed);
        }
        counter.frames.fetch_add(1, Relaxed);
        self.position += 1;
        true
    }

    /// Does, in silence, whatever was waiting for it.
    fn change_over(&mut self) {
        if let Some(position) = self.seek_to.take() {
            self.position = position;
        }
        if self.frames_left(self.chosen().unwrap_or(0)) == 0 {
            self.position = self.start();
            self.playing &= self.region.is_some() || self.switch_to.is_some();
            if self.takes_turns && self.switch_to.is_none() {
                self.switch_to = self.sounding.map(|now| (now + 1) % self.programme.stimuli.len());
            }
        }
        if let Some(stimulus) = self.switch_to.take().filter(|_| self.playing) {
            if self.sounding != Some(stimulus) {
                self.programme.meter.counters[stimulus].switches.fetch_add(1, Relaxed);
            }
            self.sounding = Some(stimulus);
        }
    }

    /// Until the end of the loop or of the stimulus. None are left outside the loop.
    fn frames_left(&self, stimulus: usize) -> usize {
        let length = self.programme.lengths[stimulus];
        let span = self.region.as_ref().map_or(0..length, |it| it.start..it.end.min(length));
        if span.contains(&self.position) { span.end - self.position } else { 0 }
    }

    fn next_fade_gain(&mut self, stimulus: usize) -> f32 {
        let ramp = &self.programme.ramp;
        let interrupted = !self.playing || self.switch_to.is_some() || self.seek_to.is_some();
        let room = self.frames_left(stimulus).saturating_sub(1);
        let goal = if interrupted { 0 } else { ramp.len().min(room) };
        match self.level.cmp(&goal) {
            Ordering::Greater => {
                self.level -= 1;
                ramp[self.level]
            }
            Ordering::Less => {
                self.level += 1;
                ramp[self.level - 1]
            }
            Ordering::Equal => ramp[self.level.min(ramp.len() - 1)],
        }
    }

    fn report(&self) {
        let meter = &self.programme.meter;
        meter.position.store(self.seek_to.unwrap_or(self.position), Relaxed);
        meter.stimulus.store(self.chosen().unwrap_or(0), Relaxed);
        meter.playing.store(self.playing, Relaxed);
    }
}
