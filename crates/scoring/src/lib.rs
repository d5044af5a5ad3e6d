//! From audio files to scores.
