//! Brings grades and scores into a study, and exports it as a data set.
//!
//! An import has three steps. `formats` reads each file into a `Batch`. The `Ledger` compares the
//! batches with the study and keeps what is new; [`preview`] stops there. [`import`] goes on to
//! store it all in one transaction.

mod batch;
mod dataset;
mod error;
mod export;
mod formats;
mod import;
mod ledger;
mod options;
mod summary;
mod wording;

pub use batch::Format;
pub use error::{Error, Result};
pub use export::{ExportOptions, Exported, Frame, Part, export, frame};
pub use formats::{Sheet, SheetColumn};
pub use import::{import, preview, sheet};
pub use options::{Columns, Options};
pub use summary::{Counts, FileSummary, SampleRow, Summary, Tally};
