//! Prepares a study's audio: layouts, alignment, encoding and the demo.
