//! The train commands.
