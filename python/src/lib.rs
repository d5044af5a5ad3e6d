//! `earwitness._native`: it converts values and errors, and `work` lets go of the GIL. What users
//! call is the Python in `../earwitness`, where `_native.pyi` has the types of all that is here.

mod errors;
mod model;
mod scorer;
mod studies;
mod work;

use std::ffi::OsString;
use std::process::ExitCode;

use pyo3::prelude::*;

/// For the reason that the command line has it.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyfunction]
fn run_command_line(py: Python, arguments: Vec<OsString>) -> u8 {
    u8::from(py.detach(|| cli::run(arguments)) != ExitCode::SUCCESS)
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<model::Model>()?;
    module.add_class::<scorer::Row>()?;
    module.add_class::<scorer::Scorer>()?;
    module.add_class::<studies::Folder>()?;
    module.add_class::<studies::Item>()?;
    module.add_function(wrap_pyfunction!(model::train, module)?)?;
    module.add_function(wrap_pyfunction!(studies::names_audio, module)?)?;
    module.add_function(wrap_pyfunction!(run_command_line, module)?)
}
