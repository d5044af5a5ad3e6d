//! The study commands.
