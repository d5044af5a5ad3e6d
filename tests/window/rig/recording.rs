//! What reached the sound output, sample for sample.

use std::io::Read;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};

use audio::Audio;

use super::{Process, RATE, Stimuli, wait_for};

/// So many frames in a row of a noisy stimulus occur nowhere else.
const SIGNATURE_FRAMES: usize = 64;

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
        let bytes = self.bytes.lock().expect("the recording");
        bytes[start * 8..end * 8]
            .as_chunks()
            .0
            .iter()
            .map(|&sample| f32::from_le_bytes(sample))
            .collect()
    }

    pub fn wait(&self, seconds: f64) {
        let end = self.frames() + (seconds * f64::from(RATE)) as usize;
        wait_for("more sound", || (self.frames() >= end).then_some(()));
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
            let signature = samples[dip..].last_chunk::<{ 2 * SIGNATURE_FRAMES }>()?;
            let mut named = stimuli.0.iter();
            named
                .find(|(_, audio)| Self::locate(signature, audio).is_some())
                .map(|(name, _)| name.as_str())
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
