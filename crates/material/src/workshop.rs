//! What every change of the material works with.

use progress::Progress;
use rayon::prelude::*;
use study::{Grid, Method, Store, Study};

use crate::prepared::{Prepared, PreparedExcerpt};
use crate::{Error, Result, error};

/// A study as it stood when the work began, in a form that threads can share.
pub(crate) struct Workshop<'a> {
    pub grid: Grid,
    pub method: Method,
    pub store: Store,
    pub progress: &'a Progress,
}

impl<'a> Workshop<'a> {
    pub fn new(study: &Study, progress: &'a Progress) -> Result<Self> {
        Self::for_method(study, study.method()?, progress)
    }

    /// For a change that also gives the study this method.
    pub fn for_method(study: &Study, method: Method, progress: &'a Progress) -> Result<Self> {
        Ok(Self { grid: study.grid()?, method, store: study.store().clone(), progress })
    }

    /// Works on several excerpts at once. `work` may spread over the excerpt's items in turn.
    pub fn for_each<T: Sync>(
        &self,
        excerpts: &[T],
        work: impl Fn(&T) -> Result<PreparedExcerpt> + Sync,
    ) -> Result<Prepared> {
        Ok(Prepared { excerpts: self.in_batches(excerpts, work)?, whole: Vec::new() })
    }

    pub fn in_batches<T: Sync, U: Send>(
        &self,
        excerpts: &[T],
        work: impl Fn(&T) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        let mut results: Vec<Result<_>> = Vec::new();
        // A thread that waits for an excerpt's items would begin further excerpts meanwhile, and
        // hold all their references in memory. Batches put a bound on that.
        for batch in excerpts.chunks(2 * rayon::current_num_threads()) {
            self.progress.check()?;
            results.par_extend(batch.par_iter().map(&work));
            if results.iter().any(|result| result.as_ref().is_err_and(Error::would_recur)) {
                break;
            }
        }
        self.progress.check()?;
        error::all(results)
    }
}
