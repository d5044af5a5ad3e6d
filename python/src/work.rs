//! Runs Rust's work without the GIL, where Ctrl-C can stop it.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use progress::Progress;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

const LOOK_UP_EVERY: Duration = Duration::from_millis(50);

/// Python's function of the stage, the steps done and their total.
pub type Reporter = Py<PyAny>;

/// The work has a thread of its own, since only the calling one can hear of a signal. A panic
/// becomes a `RuntimeError`.
pub fn run<T: Send>(
    py: Python,
    reporter: Option<&Reporter>,
    work: impl FnOnce(&Progress) -> PyResult<T> + Send,
) -> PyResult<T> {
    let progress = &Progress::default();
    let look_up = |py: Python| {
        py.check_signals()?;
        let status = progress.status();
        let report = |to: &Reporter| to.call1(py, (status.stage, status.done, status.total));
        reporter.map(report).transpose().map(drop)
    };
    let outcome = py.detach(|| {
        thread::scope(|scope| {
            let (is_running, has_ended) = mpsc::channel::<()>();
            let worker = thread::Builder::new().spawn_scoped(scope, move || {
                let _until_the_end = is_running;
                work(progress)
            })?;
            while has_ended.recv_timeout(LOOK_UP_EVERY) == Err(RecvTimeoutError::Timeout) {
                // There is no interpreter to ask once Python is shutting down.
                if let Some(Err(interruption)) = Python::try_attach(look_up) {
                    progress.cancel();
                    let _ = worker.join();
                    return Err(interruption);
                }
            }
            worker.join().unwrap_or_else(|panic| {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default();
                Err(PyRuntimeError::new_err(format!("a fault in Earwitness: {text}")))
            })
        })
    })?;
    look_up(py)?;
    Ok(outcome)
}

/// [`run`] for work that uses rayon, in a pool of its own. The global pool would
/// hang in a process that was forked, as those of `multiprocessing` and of PyTorch's loaders are.
pub fn run_in_parallel<T: Send>(
    py: Python,
    reporter: &Reporter,
    work: impl FnOnce(&Progress) -> PyResult<T> + Send,
) -> PyResult<T> {
    run(py, Some(reporter), |progress| {
        let pool = rayon::ThreadPoolBuilder::new().build();
        pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?.install(|| work(progress))
    })
}
