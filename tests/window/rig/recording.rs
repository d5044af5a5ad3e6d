//! What reached the sound output, sample for sample.
//!
//! The sound server plays in real time, so a stall of the machine puts silence into a [`Recording`].
//! It puts none into the [`Tap`], whose only clock is the samples themselves.

use std::io::Read;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};

use audio::Audio;

use super::{Process, RATE, Stimuli, wait_for};

/// So many frames in a row of a noisy stimulus occur nowhere else.
const SIGNATURE_FRAMES: usize = 64;
/// Longer than any fade.
const FADE_FRAMES: usize = 1000;

/// The stereo samples that the app has handed to the device since it opened it.
pub struct Tap(pub(super) PathBuf);

impl Tap {
    pub fn samples(&self) -> Vec<f32> {
        let bytes = std::fs::read(&self.0).expect("the tap's file");
        samples_of(&bytes[..bytes.len() / 8 * 8])
    }
}

fn samples_of(bytes: &[u8]) -> Vec<f32> {
    bytes.as_chunks().0.iter().map(|&sample| f32::from_le_bytes(sample)).collect()
}

/// The stereo frames that are not digital silence.
pub fn without_silence(samples: &[f32]) -> Vec<f32> {
    samples.chunks(2).filter(|&frame| frame != [0.0; 2]).flatten().copied().collect()
}

pub struct Recording {
    bytes: Arc<Mutex<Vec<u8>>>,
    _recorder: Process,
}

impl Recording {
    pub(super) fn start(mut parec: Command) -> Self {
        parec.args([
            "-d",
            "booth.monitor",
            "--format=float32le",
            "--channels=2",
            "--latency-msec=20",
        ]);
        let mut recorder =
            Process::start(parec.arg(format!("--rate={RATE}")).stdout(Stdio::piped()));
        let mut output = recorder.0.stdout.take().expect("parec's output");
        let recording = Self { bytes: Arc::default(), _recorder: recorder };
        let bytes = Arc::clone(&recording.bytes);
        std::thread::spawn(move || {
            let mut block = [0; 4096];
            while let Ok(length @ 1..) = output.read(&mut block) {
                bytes.lock().expect("the recording").extend(&block[..length]);
            }
        });
        recording.wait(0.01);
        recording
    }

    pub fn frames(&self) -> usize {
        self.bytes.lock().expect("the recording").len() / 8
    }

    /// The stereo samples from frame `start` until now.
    pub fn since(&self, start: usize) -> Vec<f32> {
        let end = self.frames();
        samples_of(&self.bytes.lock().expect("the recording")[start * 8..end * 8])
    }

    pub fn wait(&self, seconds: f64) {
        let end = self.frames() + (seconds * f64::from(RATE)) as usize;
        wait_for("more sound", || (self.frames() >= end).then_some(()));
    }

    /// The next `seconds` that are not silence, however long they take to come.
    pub fn next_sound(&self, seconds: f64) -> Vec<f32> {
        let (start, samples) = (self.frames(), 2 * (seconds * f64::from(RATE)) as usize);
        wait_for("more sound", || Some(without_silence(&self.since(start)).get(..samples)?.into()))
    }

    /// The system that is sounding, known by its samples alone. A switch reaches the recording some
    /// time after its key, so this first waits for the dip that follows frame `pressed_at`.
    pub fn identify<'a>(&self, pressed_at: usize, stimuli: &'a Stimuli) -> &'a str {
        wait_for("a known stimulus after a switch", || {
            let samples = self.since(pressed_at);
            // A dropout is silent too, but cuts straight to zero where a dip fades.
            let is_dip = |run: &[f32]| {
                run.iter().all(|sample| sample.abs() < 1e-3)
                    && run.iter().any(|&sample| sample != 0.0)
            };
            let dip = samples.windows(16).position(is_dip)?;
            let sound = without_silence(&samples[dip / 2 * 2..]);
            // The stimulus may have faded out at its end before this had its turn to look.
            [0, FADE_FRAMES].into_iter().find_map(|back| {
                let signature = &sound[sound.len().checked_sub(2 * (SIGNATURE_FRAMES + back))?..];
                let mut named = stimuli.0.iter();
                let (name, _) =
                    named.find(|(_, audio)| Self::locate(signature, audio).is_some())?;
                Some(name.as_str())
            })
        })
    }

    /// The frame of `audio` at which `samples` begin, bit for bit.
    pub fn locate(samples: &[f32], audio: &Audio) -> Option<usize> {
        let signature = samples.get(..2 * SIGNATURE_FRAMES).filter(|start| start[0] != 0.0)?;
        let whole = &audio.samples;
        (0..audio.frames()).find(|frame| {
            whole[2 * frame] == signature[0] && whole[2 * frame..].starts_with(signature)
        })
    }
}
