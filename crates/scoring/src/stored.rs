//! Scoring a study's items, on the very files that listeners hear.

use std::collections::BTreeSet;

use progress::Progress;
use study::{Scoring, Study};

use crate::{Options, Pair, Preparation, Scored, score_pairs};

const OUT_OF_STEP: &str = "The item does not follow its reference's timing, and these metrics \
                           compare the two moment by moment.";

/// Computes the scores that the study lacks. Each is stored as it comes, so after a cancellation
/// the next call goes on from there. A missing or altered stimulus is an error, but only once
/// everything else is scored. An item that was stored whole is scored if it follows its reference.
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
    let grid = study.grid()?;
    let unaligned = grid.items.iter().filter(|item| item.is_unaligned());
    let unaligned: BTreeSet<_> = unaligned.filter_map(|item| grid.pair(item)).collect();
    let (whole, in_step): (Vec<_>, Vec<_>) =
        missing.into_iter().partition(|[reference, test]| unaligned.contains(&(reference, test)));
    for (pairs, preparation) in [(in_step, Preparation::Aligned), (whole, Preparation::Align)] {
        if pairs.is_empty() {
            continue;
        }
        let (files, options) =
            (Vec::from_iter(pairs.iter().map(files)), Options { preparation, ..options });
        score_pairs(&files, &options, progress, |index, outcome| {
            let mut scored = outcome.map_err(|error| study::Error::Refused(error.to_string()))?;
            if scored.out_of_step {
                scored = Scored::absent(OUT_OF_STEP, advanced);
            }
            let (scores, warnings) = (&scored.scores, &scored.warnings);
            study.keep_scores(&pairs[index], &Scoring { level_db, advanced, scores, warnings })
        })?;
    }
    faults.pop_first().map_or(Ok(()), |(_, fault)| Err(fault))
}
