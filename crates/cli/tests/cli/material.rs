//! The material commands.
