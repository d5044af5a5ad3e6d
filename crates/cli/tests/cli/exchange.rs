//! The exchange commands.
