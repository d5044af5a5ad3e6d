//! One reference with its tests.

use std::path::Path;

use audio::{AudioFile, Signal};
use metrics::Scorer;
use progress::{Cancelled, Progress};

use crate::feed::Feed;
use crate::plan::Plan;
use crate::{Error, Options, Outcome, Scored, warnings};

/// Tests wait to share one analysis of the reference until they hold this many files or bytes.
const MOST_WAITING: usize = 32;
const MOST_WAITING_BYTES: usize = 32 << 20;

struct Waiting {
    /// Its place among the tests.
    index: usize,
    file: AudioFile,
    plan: Plan,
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
    let outcomes = match open(reference, progress) {
        Ok(mut reference) => score_opened(&mut reference, tests, options, progress),
        Err(error) => vec![Err(error); tests.len()],
    };
    // A read that was cancelled is no fault of its file.
    progress.check()?;
    Ok(outcomes)
}

fn open(file: &Path, progress: &Progress) -> Result<AudioFile, Error> {
    if file.as_os_str().is_empty() {
        Err(Error::Unnamed)
    } else {
        Ok(AudioFile::open(file, progress)?)
    }
}

fn score_opened(
    reference: &mut AudioFile,
    tests: &[impl AsRef<Path>],
    options: &Options,
    progress: &Progress,
) -> Vec<Outcome> {
    let mut outcomes = Vec::new();
    let mut waiting = Vec::new();
    for (index, test) in tests.iter().enumerate() {
        match open(test.as_ref(), progress) {
            Ok(file) if file.channels().max(reference.channels()) > 2 => {
                outcomes.push((index, Ok(surround(reference, &file, options))));
            }
            Ok(mut file) => match Plan::new(reference, &mut file, options) {
                Ok(plan) => waiting.push(Waiting { index, file, plan }),
                Err(error) => outcomes.push((index, Err(error.into()))),
            },
            Err(error) => outcomes.push((index, Err(error))),
        }
        let bytes: usize = waiting.iter().map(|test| test.file.bytes_in_memory()).sum();
        let is_due =
            index + 1 == tests.len() || waiting.len() == MOST_WAITING || bytes > MOST_WAITING_BYTES;
        while is_due && let Some(first) = waiting.first() {
            let cut = first.plan.reference.clone();
            let mut alike: Vec<_> =
                waiting.extract_if(.., |test| test.plan.reference == cut).collect();
            let scored = score_together(reference, &mut alike, options);
            let scored = scored.unwrap_or_else(|error| vec![Err(error); alike.len()]);
            outcomes.extend(alike.iter().map(|test| test.index).zip(scored));
        }
    }
    outcomes.sort_by_key(|(index, _)| *index);
    outcomes.into_iter().map(|(_, outcome)| outcome).collect()
}

fn surround(reference: &AudioFile, test: &AudioFile, options: &Options) -> Scored {
    let reason = format!(
        "PEAQ and FQI are defined for mono and stereo only, and this pair has {} channels. \
         Mix both files down, or score their channels in pairs.",
        reference.channels().max(test.channels())
    );
    Scored::undefined(&reason, options.advanced)
}

/// One pass over the reference, which every one of `tests` cuts alike.
fn score_together(
    reference: &mut AudioFile,
    tests: &mut [Waiting],
    options: &Options,
) -> Result<Vec<Outcome>, Error> {
    let cut = &tests[0].plan.reference;
    let mut scorer = Scorer::new(options.settings(), cut.channels, tests.len())?;
    let mut reference = Feed::new(reference, cut, options);
    let mut faults = vec![None; tests.len()];
    let (mut feeds, plans): (Vec<_>, Vec<_>) = tests
        .iter_mut()
        .map(|Waiting { file, plan, .. }| (Feed::new(file, &plan.test, options), &*plan))
        .unzip();
    loop {
        reference.advance()?;
        for (feed, fault) in feeds.iter_mut().zip(&mut faults) {
            if let Err(error) = feed.advance() {
                *fault = Some(Error::from(error));
            }
        }
        scorer.push(reference.block(), &feeds.iter().map(Feed::block).collect::<Vec<_>>())?;
        if reference.has_ended() || feeds.iter().all(Feed::has_ended) {
            break;
        }
    }

    let reference = reference.finish();
    let pairs = scorer.finish().into_iter().zip(feeds).zip(plans).zip(faults);
    let outcomes = pairs.map(|(((scores, feed), plan), fault)| {
        let mut warnings = plan.warnings.clone();
        warnings.extend(warnings::of_levels(&reference, &feed.finish(), options));
        warnings.extend(warnings::of_scores(&scores));
        fault.map_or_else(|| Ok(Scored::new(&scores, plan.delay, warnings)), Err)
    });
    Ok(outcomes.collect())
}
