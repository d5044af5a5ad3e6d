//! One pass over a reference and its tests.

use metrics::{Scorer, Scores};

use crate::feed::{Feed, Measures};
use crate::{Error, Options};

/// A pair's scores, and what its reference and its test were like.
type Measured = Result<(Scores, [Measures; 2]), Error>;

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
    loop {
        reference.advance();
        tests.iter_mut().for_each(Feed::advance);
        scorer.push(reference.block(), &tests.iter().map(Feed::block).collect::<Vec<_>>())?;
        if reference.has_ended() || tests.iter().all(Feed::has_ended) {
            break;
        }
    }
    let (reference, pairs) = (reference.finish()?, scorer.finish().into_iter().zip(tests));
    Ok(pairs.map(|(scores, test)| Ok((scores, [reference.clone(), test.finish()?]))).collect())
}
