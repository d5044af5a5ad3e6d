//! The score commands.
