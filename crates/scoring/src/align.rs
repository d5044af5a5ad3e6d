//! Which part of each file is scored, and how.

use std::ops::Range;

use audio::{Finding, Levels, Search, Signal, decibels};

use crate::feed::Cut;
use crate::source::Source;
use crate::{Options, Preparation, warnings};

/// A vocoder keeps the timing but not the waveform. It shows by having the reference's length, to
/// within this.
const VOCODER_SECONDS: f64 = 0.12;

pub struct Plan {
    pub reference: Cut,
    pub test: Cut,
    pub delay: Option<i64>,
    pub out_of_step: bool,
    pub warnings: Vec<String>,
}

/// The search that the options ask for.
pub fn search(reference: &Source, options: &Options) -> Option<Search> {
    let aligns = options.preparation == Preparation::Align;
    aligns.then(|| Search::new(reference.rate(), options.max_delay))
}

/// The frames of the reference that have a counterpart at `delay`.
fn common(reference: &Source, test: &Source, delay: i64) -> Range<usize> {
    let ratio = f64::from(reference.rate()) / f64::from(test.rate());
    let within = |frame: i64| frame.clamp(0, reference.frames() as i64) as usize;
    within(-delay)..within((test.frames() as f64 * ratio).round() as i64 - delay)
}

/// How the reference and the test enter the metrics, as far as they are known.
pub fn cuts(reference: &Source, test: &Source, delay: Option<i64>, options: &Options) -> [Cut; 2] {
    let spans = if options.preparation == Preparation::AsIs {
        [0..reference.frames(), 0..test.frames()]
    } else {
        let (ratio, delay) =
            (f64::from(test.rate()) / f64::from(reference.rate()), delay.unwrap_or(0));
        let in_test = |frame: usize| ((frame as i64 + delay) as f64 * ratio).round() as usize;
        let common = common(reference, test, delay);
        [common.clone(), in_test(common.start)..in_test(common.end)]
    };
    spans.map(|span| Cut { span, channels: reference.channels().max(test.channels()), gain: 1.0 })
}

impl Plan {
    /// Finishes the `search`, which may have begun.
    pub fn new(
        reference: &mut Source,
        test: &mut Source,
        search: Option<Search>,
        options: &Options,
    ) -> audio::Result<Self> {
        reference.explore(f64::INFINITY)?;
        test.explore(f64::INFINITY)?;
        let alignment = search.map(|search| search.finish(reference, test)).transpose()?;
        let delay = alignment.as_ref().map(|alignment| alignment.delay);

        let mut warnings = warnings::of_files(reference, test);
        warnings.extend(alignment.iter().flat_map(|it| &it.findings).map(ToString::to_string));
        let shared = common(reference, test, delay.unwrap_or(0)).len();
        warnings.extend(warnings::of_lengths(reference, test, shared));
        let [reference_cut, test_cut] = cuts(reference, test, delay, options);
        let seconds = |file: &Source| file.frames() as f64 / f64::from(file.rate());
        let is_as_long = (seconds(test) - seconds(reference)).abs() <= VOCODER_SECONDS;
        // Audio that was inserted or lost is damage like any other: it gets a score and a warning.
        let out_of_step =
            alignment.iter().flat_map(|it| &it.findings).any(|finding| match finding {
                Finding::Unrelated => true,
                Finding::WeakMatch { .. } => !is_as_long,
                _ => false,
            });
        let mut plan =
            Self { reference: reference_cut, test: test_cut, delay, out_of_step, warnings };

        if options.match_level {
            let gain = rms(reference, &plan.reference.span)? / rms(test, &plan.test.span)?;
            if gain.is_normal() {
                plan.test.gain = gain as f32;
                plan.warnings.push(format!(
                    "the test signal's level was changed by {:+.2} dB, as asked",
                    decibels(gain)
                ));
            }
        }
        Ok(plan)
    }
}

fn rms(file: &mut Source, span: &Range<usize>) -> audio::Result<f64> {
    const BLOCK_FRAMES: usize = 8192;
    let (mut levels, mut block) = (Levels::default(), Vec::new());
    for start in span.clone().step_by(BLOCK_FRAMES) {
        block.resize(BLOCK_FRAMES.min(span.end - start) * file.channels(), 0.0);
        file.read(start as i64, &mut block)?;
        levels.add(&block);
    }
    Ok(levels.rms())
}
