//! Studies whose stimuli can be told apart in a recording.

use std::f32::consts::TAU;
use std::path::PathBuf;

use audio::Audio;
use rand::{RngExt, SeedableRng};
use study::{Design, Listening, Method, Playback, Preparation, Study};

use super::Rig;

pub const RATE: u32 = 48_000;

/// The audio of one excerpt by the name of its system, with any "reference" first.
pub struct Stimuli(pub Vec<(String, Audio)>);

/// A stereo tone over a little noise. Its two channels are never near zero together, so only a
/// fade is silent.
pub fn tone(hertz: u32, seconds: u32) -> Audio {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(hertz.into());
    let frame = |frame: u32| {
        let cycle = (u64::from(frame) * u64::from(hertz) % u64::from(RATE)) as f32 / RATE as f32;
        let (sine, cosine) = (TAU * cycle).sin_cos();
        [sine, cosine].map(|wave| 0.3 * wave + random.random_range(-0.002..0.002))
    };
    Audio::new(RATE, 2, (0..seconds * RATE).flat_map(frame).collect())
}

/// What a player reports once each of so many buttons has played to its end.
pub fn all_heard(buttons: usize) -> booth::Heard {
    let playback = Playback {
        device: "DAC".into(),
        browser: None,
        device_rate: RATE,
        device_bits: None,
        resampled: None,
        gain_db: 0.0,
        dropouts: None,
    };
    let stimuli = vec![Listening { seconds: 12.0, switches: 1 }; buttons];
    booth::Heard { stimuli, ended: vec![true; buttons], playback }
}

impl Rig {
    /// A study of one excerpt, `secret-excerpt`, through the systems `secret-system-1`, `-2`, ….
    pub fn study(
        &self,
        method: Method,
        systems: u32,
        design: impl FnOnce(&mut Design),
    ) -> (PathBuf, Stimuli) {
        self.study_of(method, systems, design, |number| Some(tone(220 + 37 * number, 12)))
    }

    /// Its stimuli last under a second. If the method needs no reference there is none, and the
    /// items differ in length.
    pub fn short_study(
        &self,
        method: Method,
        systems: u32,
        design: impl FnOnce(&mut Design),
    ) -> (PathBuf, Stimuli) {
        self.study_of(method, systems, design, |number| {
            let frames = RATE / 2 + if method.needs_reference() { 0 } else { 4001 * number };
            let exists = number > 0 || method.needs_reference();
            exists.then(|| tone(220 + 37 * number, 1).cut(0, frames as usize))
        })
    }

    /// `sound` gives the audio of each system by its number, and the reference for 0.
    fn study_of(
        &self,
        method: Method,
        systems: u32,
        design: impl FnOnce(&mut Design),
        sound: impl Fn(u32) -> Option<Audio>,
    ) -> (PathBuf, Stimuli) {
        let folder = self.path(&format!("study-{method}"));
        let fill = |study: &mut Study| -> Result<Stimuli, Box<dyn std::error::Error>> {
            let (store, mut chosen) = (study.store().clone(), study.design()?);
            design(&mut chosen);
            let reference = sound(0);
            study.write(|writer| {
                let excerpt = writer.excerpt("secret-excerpt")?;
                if let Some(reference) = &reference {
                    writer.set_reference(excerpt, &store.put(reference)?, None, 0)?;
                }
                for number in 1..=systems {
                    let system = writer.system(&format!("secret-system-{number}"), None, None)?;
                    let stimulus = store.put(&sound(number).expect("an item"))?;
                    writer.set_stimulus(
                        writer.item(excerpt, system)?,
                        &stimulus,
                        &Preparation::default(),
                    )?;
                }
                writer.set_design(&chosen)
            })?;
            material::set_method(study, method, &progress::Progress::default())?;

            let grid = study.grid()?;
            let mut stimuli =
                Vec::from_iter(reference.map(|audio| ("reference".to_owned(), audio)));
            for (item, stimulus) in
                grid.items.iter().filter_map(|item| Some((item, item.stimulus.as_ref()?)))
            {
                stimuli.push((grid.system_of(item).name.clone(), store.load(stimulus)?));
            }
            Ok(Stimuli(stimuli))
        };
        let (_, stimuli) = Study::build(&folder, method, fill).expect("the study is built");
        (folder, stimuli)
    }
}
