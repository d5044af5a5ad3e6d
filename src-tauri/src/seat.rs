//! A listener in the app's booth: joins its steps to the player, and loads the next trial ahead.

use std::sync::Arc;
use std::thread::{self, JoinHandle};

use audio::Audio;
use booth::{Booth, CheckSignal, Heard, Programme, Reply, Request, Step};
use player::{Manner, Player};
use study::{Listening, Playback};

use crate::failure::Result;

/// Enough for the width of a window.
pub const WAVEFORM_COLUMNS: usize = 900;

type Loading = JoinHandle<study::Result<Vec<Arc<Audio>>>>;

pub struct Seat {
    pub booth: Booth,
    /// What the player holds, with the waveform of its open reference.
    loaded: Option<(Programme, Vec<f32>)>,
    ahead: Option<(Programme, Loading)>,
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

    pub fn ask(&mut self, player: &mut Player, request: Request) -> Result<Reply> {
        let heard = self.peaks().map(|_| heard(player));
        let reply = self.booth.ask(request, heard)?;
        if let Reply::View(view) = &reply {
            player.set_gain(view.gain_db)?;
        }
        Ok(reply)
    }

    /// `None` unless the player holds the present step's stimuli.
    fn peaks(&self) -> Option<&Vec<f32>> {
        let (loaded, peaks) = self.loaded.as_ref()?;
        (*loaded == self.booth.programme()).then_some(peaks)
    }

    /// Puts the present step's stimuli in the player, and gives the open reference's waveform.
    pub fn load(&mut self, player: &mut Player) -> Result<Vec<f32>> {
        if let Some(peaks) = self.peaks() {
            return Ok(peaks.clone());
        }
        self.loaded = None;
        let (programme, store) = (self.booth.programme(), self.booth.store().clone());
        let ahead = self.ahead.take_if(|(ahead, _)| *ahead == programme);
        let ready = ahead.and_then(|(_, loading)| loading.join().ok()?.ok());
        let buttons =
            ready.map_or_else(|| programme.load(&store), Ok).inspect_err(|_| player.unload())?;
        let waveform =
            |reference: &Arc<Audio>| material::Waveform::of(reference, WAVEFORM_COLUMNS).peaks;
        let manner = self.manner()?;
        let drawn = buttons.first().filter(|_| programme.first_is_open && !manner.to_the_end);
        let peaks = drawn.map(waveform).unwrap_or_default();
        if buttons.is_empty() {
            player.unload();
        } else {
            // Only the device can be at fault here. The player keeps the stimuli until it is back.
            let _ = player.load(buttons, manner);
        }
        self.loaded = Some((programme, peaks.clone()));

        let next = self.booth.programme_ahead();
        if next.as_ref() != self.ahead.as_ref().map(|(ahead, _)| ahead) {
            self.ahead = next.map(|next| (next.clone(), thread::spawn(move || next.load(&store))));
        }
        Ok(peaks)
    }

    fn manner(&self) -> Result<Manner> {
        let is_trial = matches!(self.booth.step()?, Step::Trial(_));
        Ok(Manner {
            fade: self.booth.fade(),
            restarts: self.booth.restarts_on_switch(),
            to_the_end: is_trial && self.booth.briefing().hear_to_end,
        })
    }

    /// Loops a signal of the sound check, or with `None` falls silent.
    pub fn play_check(&mut self, player: &mut Player, signal: Option<CheckSignal>) -> Result<()> {
        let Some(sound) = signal.and_then(|signal| self.booth.check_signal(signal)) else {
            player.pause();
            return Ok(());
        };
        let sound = sound.load(self.booth.store())?;
        let whole = player::Loop { start: 0.0, end: sound.seconds() };
        player.load(vec![Arc::new(sound)], self.booth.fade())?;
        player.set_loop(Some(whole));
        Ok(player.play(0)?)
    }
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
        ended: stimuli.iter().map(|usage| usage.to_the_end).collect(),
        playback: Playback {
            device,
            browser: None,
            device_rate,
            device_bits,
            resampled,
            gain_db,
            dropouts,
        },
    }
}
