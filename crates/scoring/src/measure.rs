//! One pass over a reference and its tests.

use metrics::{Scorer, Scores};

use crate::feed::{Feed, Measures};
use crate::timeline::Timeline;
use crate::{Error, Options};

#[derive(Clone)]
pub struct Measurement {
    pub scores: Scores,
    pub reference: Measures,
    pub test: Measures,
    pub timeline: Timeline,
}

type Measured = Result<Measurement, Error>;

pub fn measure(reference: Feed, tests: Vec<Feed>, options: &Options) -> Vec<Measured> {
    let count = tests.len();
    pass(reference, tests, options).unwrap_or_else(|error| vec![Err(error); count])
}

fn pass(
    mut reference: Feed,
    mut tests: Vec<Feed>,
    options: &Options,
) -> Result<Vec<Measured>, Error> {
    let mut scorer = Scorer::new(options.settings(), reference.block().len(), tests.len())?;
    let (rate, start) = reference.origin();
    let mut timelines = vec![Timeline::new(rate, start, options); tests.len()];
    let watch = &mut |test: usize, frame: &_| timelines[test].add(frame);
    loop {
        reference.advance();
        tests.iter_mut().for_each(Feed::advance);
        let blocks: Vec<_> = tests.iter().map(Feed::block).collect();
        scorer.push_watching(reference.block(), &blocks, watch)?;
        if reference.has_ended() || tests.iter().all(Feed::has_ended) {
            break;
        }
    }
    let (reference, scores) = (reference.finish()?, scorer.finish_watching(watch));
    let pairs = scores.into_iter().zip(tests).zip(timelines).map(|((scores, test), timeline)| {
        let (scores, reference) = (scores.for_reference_at(rate), reference.clone());
        Ok(Measurement { scores, reference, test: test.finish()?, timeline })
    });
    Ok(pairs.collect())
}
