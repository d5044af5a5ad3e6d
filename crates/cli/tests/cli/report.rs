//! The report commands.
