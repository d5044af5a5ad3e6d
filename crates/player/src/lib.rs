//! The switching engine and its sound output.
