//! Scoring a study's items, on the very files that listeners hear.

use progress::Progress;
use study::{Scoring, Study};

use crate::{Options, Pair, score_pairs};

/// Computes the scores that the study lacks. Each is stored as it comes, so after a cancellation
/// the next call goes on from there. A missing or altered stimulus is an error, but only once
/// everything else is scored.
pub fn score_missing(study: &mut Study, advanced: bool, progress: &Progress) -> study::Result<()> {
    let options @ Options { level_db, .. } = Options::prepared(advanced);
    let mut missing = study.unscored(level_db, advanced)?;
    if missing.is_empty() {
        return Ok(());
    }
    let store = study.store().clone();
    let mut faults = store.faults(missing.iter().flatten(), progress)?;
    missing.retain(|pair| pair.iter().all(|stimulus| !faults.contains_key(&stimulus.hash)));
    let files = |[reference, test]: &[_; 2]| Pair {
        reference: store.path(reference),
        test: store.path(test),
    };
    score_pairs(
        &Vec::from_iter(missing.iter().map(files)),
        &options,
        progress,
        |index, outcome| {
            let scored = outcome.map_err(|error| study::Error::Refused(error.to_string()))?;
            let (scores, warnings) = (&scored.scores, &scored.warnings);
            study.keep_scores(&missing[index], &Scoring { level_db, advanced, scores, warnings })
        },
    )?;
    faults.pop_first().map_or(Ok(()), |(_, fault)| Err(fault))
}
