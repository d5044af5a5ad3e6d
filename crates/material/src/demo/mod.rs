//! A study to try the product with, made of synthesised music.

mod crowd;
mod excerpts;
mod impairments;
mod listener;
mod panel;
mod studio;

use std::path::Path;

use audio::{Codec, Encoder, Ffmpeg};
use progress::Progress;
use rayon::prelude::*;
use study::{Checks, Design, Method, Preparation, Study};

use crate::check::Reference;
use crate::prepared::{PreparedExcerpt, PreparedItem, SystemLabel};
use crate::workshop::Workshop;
use crate::{Error, Outcome, Result, system_name};
use excerpts::PIECES;
use impairments::Impairment;

/// Each codec with its bitrates from plainly audible to transparent, and its stand-in.
const CODECS: [(Codec, [u32; 3], Impairment); 4] = [
    (Codec::Mp3, [64, 112, 256], Impairment::LowPass),
    (Codec::Aac, [48, 96, 192], Impairment::PreEcho),
    (Codec::Vorbis, [48, 80, 192], Impairment::Holes),
    (Codec::Wma, [48, 96, 192], Impairment::Hiss),
];
/// The most trials that a listener is given.
const TRIALS: u32 = 12;
/// Six right out of six is significant at 5 %.
const ABX_REPEATS: u32 = 6;

/// One codec at one of its bitrates, or the impairment that stands in for that.
struct Step<'a> {
    /// An index into [`CODECS`], and one into its bitrates.
    codec: usize,
    rung: usize,
    ffmpeg: Option<&'a Ffmpeg>,
}

/// Makes the demo in `folder`, which must be new or empty. After a fault or a cancellation no
/// study is left there.
///
/// It has just the items of one short test. With `simulated_listeners` it has the full grid, which
/// each of them has graded; a real listener's test is then a share of it.
pub fn demo(
    folder: &Path,
    method: Method,
    simulated_listeners: u32,
    progress: &Progress,
) -> Result<(Study, Outcome)> {
    Study::build(folder, method, |study| {
        let ffmpeg = Ffmpeg::find(progress);
        let (ffmpeg, mut warnings) = match ffmpeg {
            Err(absence @ audio::Error::NeedsFfmpeg { .. }) => (None, vec![absence.to_string()]),
            found => (Some(found?), Vec::new()),
        };
        let steps = steps(method, ffmpeg.as_ref());
        let stand_ins = stand_ins(&steps);
        warnings.splice(..0, stand_ins.clone());

        let is_full = simulated_listeners > 0;
        let wanted = |piece: usize| {
            steps.iter().filter(move |step| is_full || step.is_in_short_test(method, piece))
        };
        let pieces: Vec<_> = (0..PIECES.len()).collect();
        progress
            .begin("Making the demo", pieces.iter().map(|&piece| 1 + wanted(piece).count()).sum());
        let workshop = Workshop::new(study, progress)?;
        let prepared = workshop
            .for_each(&pieces, |&piece| workshop.make_excerpt(piece, wanted(piece).collect()))?;

        let design = design(method, is_full, stand_ins);
        let outcome = study.write(|writer| {
            writer.set_design(&design)?;
            // In the ladder's order, whichever excerpt has them first.
            let items = || prepared.excerpts.iter().flat_map(|excerpt| &excerpt.items);
            for name in steps
                .iter()
                .map(Step::name)
                .filter(|name| items().any(|it| it.system.name == *name))
            {
                writer.system(&name, None, None)?;
            }
            prepared.write(writer)
        })?;
        // A change of its own, since MUSHRA's hidden references exist only once the first is done.
        let severity =
            |name: &str| steps.iter().find(|step| step.name() == name).map_or(0.0, Step::severity);
        study.write(|writer| panel::simulate(writer, &design, simulated_listeners, severity))?;
        progress.check()?;
        // The items' own warnings are in the grid. Low bitrates are meant to sound poor here.
        Ok::<_, Error>(Outcome { warnings: warnings.into_iter().collect(), ..outcome })
    })
}

fn steps(method: Method, ffmpeg: Option<&Ffmpeg>) -> Vec<Step<'_>> {
    let rungs = |codec: usize| match method {
        // MUSHRA is for audible faults, and a trial has room for nine systems.
        Method::Mushra => 0..2,
        // The pairs grow with the square of the systems.
        Method::Preference => codec % 2..codec % 2 + 1,
        _ => 0..3,
    };
    let codecs = CODECS.iter().enumerate().flat_map(|(index, (codec, ..))| {
        let ffmpeg = ffmpeg.filter(|ffmpeg| ffmpeg.codecs().contains(codec));
        rungs(index).map(move |rung| Step { codec: index, rung, ffmpeg })
    });
    codecs.collect()
}

fn stand_ins(steps: &[Step]) -> Option<String> {
    let missing = steps.iter().filter(|step| step.ffmpeg.is_none());
    let mut missing: Vec<_> = missing.map(|step| CODECS[step.codec].0.name()).collect();
    missing.dedup();
    (!missing.is_empty()).then(|| {
        format!(
            "Built-in impairments stand in for {}, because no ffmpeg with these encoders was found.",
            missing.join(", ")
        )
    })
}

fn design(method: Method, is_full: bool, stand_ins: Option<String>) -> Design {
    let purpose = "A demonstration on five synthesised excerpts, not a comparison of codecs.";
    let defaults = method.default_design();
    let repeats = if method == Method::Abx { ABX_REPEATS } else { 1 };
    let is_for_crowds = panel::is_for_crowds(method);
    let has_crowd = is_full && is_for_crowds;
    let careless = has_crowd.then(|| {
        format!("One simulated listener in {} answers at random.", crowd::CARELESS_ONE_IN)
    });
    let purpose = [purpose.to_owned()].into_iter().chain(stand_ins).chain(careless);
    Design {
        title: format!("{} demo", method.name()),
        purpose: Vec::from_iter(purpose).join(" "),
        repeats,
        share: (is_for_crowds || is_full && method != Method::Mushra).then_some(TRIALS / repeats),
        allow_neither: method == Method::Preference,
        checks: if has_crowd { crowd::checks(method) } else { Checks::default() },
        practice_trials: defaults.practice_trials.min(2),
        ..defaults
    }
}

impl Step<'_> {
    fn name(&self) -> String {
        let (codec, bitrates, impairment) = CODECS[self.codec];
        let (amounts, unit) = impairment.amounts();
        match self.ffmpeg {
            Some(_) => system_name(codec.name(), bitrates[self.rung]),
            None => format!("{} {} {unit}", impairment.name(), amounts[self.rung]),
        }
    }

    /// For the simulated panel, to which 56 kbit/s is halfway down the scale whatever the codec.
    fn severity(&self) -> f64 {
        (56.0 / f64::from(CODECS[self.codec].1[self.rung])).log2()
    }

    /// Every codec gets three items or more, which a correlation needs, spread over the pieces.
    /// ABX spends its trials on two items: an easy one and a harder one.
    fn is_in_short_test(&self, method: Method, piece: usize) -> bool {
        match method {
            Method::Mushra => self.rung == (self.codec + piece) % 2,
            Method::Abx => [(0, 0, 0), (1, 1, 1)].contains(&(self.codec, self.rung, piece)),
            Method::Preference => true,
            Method::Bs1116 | Method::Mos | Method::Dmos => {
                piece == (self.codec + 2 * self.rung) % PIECES.len()
            }
        }
    }
}

impl Workshop<'_> {
    fn make_excerpt(&self, piece: usize, steps: Vec<&Step>) -> Result<PreparedExcerpt> {
        let (name, synthesise) = PIECES[piece];
        let reference = Reference::new(synthesise());
        self.progress.advance(1);
        let items = steps.into_par_iter().map(|step| {
            self.progress.check()?;
            let item = self.make_item(&reference, step);
            self.progress.advance(1);
            item
        });
        let mut excerpt = PreparedExcerpt {
            name: name.into(),
            previous: None,
            reference: self.store.put(&reference.audio)?,
            source: None,
            damage: None,
            start_frame: 0,
            gain_db: 0.0,
            items: items.collect::<Result<_>>()?,
            warnings: Vec::new(),
        };
        self.add_anchors(&mut excerpt, &reference)?;
        Ok(excerpt)
    }

    fn make_item(&self, reference: &Reference, step: &Step) -> Result<PreparedItem> {
        let (codec, bitrates, impairment) = CODECS[step.codec];
        if let Some(ffmpeg) = step.ffmpeg {
            return self
                .encode(&Encoder::Ffmpeg(ffmpeg.clone(), codec, bitrates[step.rung]), reference);
        }
        let audio = impairment.apply(&reference.audio, impairment.amounts().0[step.rung]);
        let mut preparation = Preparation::default();
        reference.check(&audio, &mut preparation);
        let system = SystemLabel {
            name: step.name(),
            codec: Some(impairment.name().into()),
            bitrate_kbps: None,
        };
        Ok(PreparedItem { system, stimulus: self.store.put(&audio)?, preparation })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_test_has_twelve_trials_at_most_and_three_items_for_each_codec() {
        for method in Method::ALL {
            let steps = steps(method, None);
            let pieces = |step: &Step| {
                (0..PIECES.len()).filter(|&piece| step.is_in_short_test(method, piece)).count()
            };
            let items = |codec| steps.iter().filter(|it| it.codec == codec).map(pieces).sum();
            let items: Vec<usize> = (0..CODECS.len()).map(items).collect();
            match method {
                Method::Abx => assert_eq!(items.iter().sum::<usize>() * ABX_REPEATS as usize, 12),
                Method::Mushra | Method::Preference => assert_eq!(items, [5; 4]),
                _ => assert_eq!(items, [3; 4]),
            }
        }
    }
}
