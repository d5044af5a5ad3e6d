//! Takes one reference with its tests through every step.

use std::path::Path;

use audio::Signal;
use progress::{Cancelled, Progress};

use crate::align::{Plan, search};
use crate::feed::Feed;
use crate::measure::{Help, Measurement, measure};
use crate::source::{Input, Source};
use crate::{Error, Options, Outcome, Scored, stream, warnings};

/// Tests wait to share one analysis of the reference until they hold this many files or bytes.
const MOST_WAITING: usize = 32;
const MOST_WAITING_BYTES: usize = 32 << 20;

struct Waiting<'a> {
    /// Its place among the tests.
    index: usize,
    file: Source<'a>,
    plan: Plan,
}

/// Scores one pair, of files or of audio in memory. `progress` is only asked whether to stop.
pub fn score(
    reference: Input,
    test: Input,
    options: &Options,
    progress: &Progress,
) -> Result<Outcome, Cancelled> {
    let help = Help::if_spare(options.thread_count());
    Ok(score_group(reference, &[test], options, help, progress)?.remove(0))
}

/// Scores `tests` against one reference on this thread, and gives an outcome for each in order.
///
/// The reference is opened once, and analysed once for all the tests that cover the same span of
/// it. `progress` is only asked whether to stop.
pub fn score_tests(
    reference: &Path,
    tests: &[impl AsRef<Path>],
    options: &Options,
    progress: &Progress,
) -> Result<Vec<Outcome>, Cancelled> {
    let tests: Vec<_> = tests.iter().map(|test| Input::File(test.as_ref())).collect();
    score_group(Input::File(reference), &tests, options, Help::Alone, progress)
}

pub fn score_group(
    reference: Input,
    tests: &[Input],
    options: &Options,
    help: Help,
    progress: &Progress,
) -> Result<Vec<Outcome>, Cancelled> {
    let mut reference = match Source::open(reference, "reference", progress) {
        Ok(reference) => reference,
        Err(error) => return progress.check().map(|()| vec![Err(error); tests.len()]),
    };
    let (mut outcomes, mut waiting) = (Vec::new(), Vec::new());
    for (index, test) in tests.iter().enumerate() {
        match Source::open(*test, "test signal", progress) {
            Ok(file) if file.channels().max(reference.channels()) > 2 => {
                let channels = file.channels().max(reference.channels());
                outcomes.push((index, Ok(Scored::surround(channels, options.advanced))));
            }
            Ok(mut file) => match plan(&mut reference, &mut file, options, help) {
                Ok((plan, None)) => waiting.push(Waiting { index, file, plan }),
                Ok((plan, Some(measured))) => {
                    outcomes.push((index, Ok(scored(plan, measured, options))));
                }
                Err(error) => outcomes.push((index, Err(error))),
            },
            Err(error) => outcomes.push((index, Err(error))),
        }
        let bytes: usize = waiting.iter().map(|test| test.file.bytes_in_memory()).sum();
        let is_due =
            index + 1 == tests.len() || waiting.len() == MOST_WAITING || bytes > MOST_WAITING_BYTES;
        while is_due && let Some(cut) = waiting.first().map(|test| test.plan.reference.clone()) {
            let mut alike: Vec<_> =
                waiting.extract_if(.., |test| test.plan.reference == cut).collect();
            let mut feeds = vec![Feed::new(&mut reference, &cut, options)];
            feeds
                .extend(alike.iter_mut().map(|it| Feed::new(&mut it.file, &it.plan.test, options)));
            let measured = measure(feeds, options, help, |_| Ok(true));
            for (Waiting { index, plan, .. }, measured) in alike.into_iter().zip(measured) {
                outcomes.push((index, measured.map(|measured| scored(plan, measured, options))));
            }
        }
    }
    // A read that was cancelled is no fault of its file.
    progress.check()?;
    outcomes.sort_by_key(|(index, _)| *index);
    Ok(outcomes.into_iter().map(|(_, outcome)| outcome).collect())
}

/// With the measurement, where that comes in the same pass.
fn plan<'a>(
    reference: &mut Source<'a>,
    test: &mut Source<'a>,
    options: &Options,
    help: Help,
) -> Result<(Plan, Option<Measurement>), Error> {
    if stream::suits(reference, test, options) {
        return stream::plan_and_measure(reference, test, options, help);
    }
    Ok((Plan::new(reference, test, search(reference, options), options)?, None))
}

fn scored(plan: Plan, measured: Measurement, options: &Options) -> Scored {
    let mut warnings = plan.warnings;
    warnings.extend(warnings::of_levels(&measured.reference, &measured.test, options));
    warnings.extend(warnings::of_scores(&measured.scores));
    let (noise_map, windows) = measured.timeline.finish();
    Scored {
        noise_map,
        windows,
        out_of_step: plan.out_of_step,
        ..Scored::new(&measured.scores, plan.delay, warnings)
    }
}
