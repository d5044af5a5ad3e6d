//! Studies whose stimuli can be told apart in a recording.

use std::f32::consts::TAU;
use std::path::PathBuf;

use audio::Audio;
use rand::{RngExt, SeedableRng};
use study::{Design, Method, Preparation, Study};

use super::Rig;

pub const RATE: u32 = 48_000;

/// The audio of one excerpt by the name of its system, with "reference" first.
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

impl Rig {
    /// A study of one excerpt, `secret-excerpt`, through the systems `secret-system-1`, `-2`, ….
    pub fn study(
        &self,
        method: Method,
        systems: u32,
        design: impl FnOnce(&mut Design),
    ) -> (PathBuf, Stimuli) {
        let folder = self.path(&format!("study-{method}"));
        let fill = |study: &mut Study| -> Result<Stimuli, Box<dyn std::error::Error>> {
            let (store, mut chosen) = (study.store().clone(), study.design()?);
            design(&mut chosen);
            let reference = tone(220, 12);
            study.write(|writer| {
                let excerpt = writer.excerpt("secret-excerpt")?;
                writer.set_reference(excerpt, &store.put(&reference)?, None, 0)?;
                for number in 1..=systems {
                    let system = writer.system(&format!("secret-system-{number}"), None, None)?;
                    let stimulus = store.put(&tone(220 + 37 * number, 12))?;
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
            let mut stimuli = vec![("reference".to_owned(), reference)];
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
