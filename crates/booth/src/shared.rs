use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use study::Study;

/// One connection to a study for any number of booths, which take turns at it.
#[derive(Clone)]
pub struct SharedStudy(Arc<Mutex<Study>>);

impl SharedStudy {
    /// A panic rolls its transaction back, so the study is sound after one.
    pub fn lock(&self) -> MutexGuard<'_, Study> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl From<Study> for SharedStudy {
    fn from(study: Study) -> Self {
        Self(Arc::new(Mutex::new(study)))
    }
}
