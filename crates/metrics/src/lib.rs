//! Objective measures of audio quality. Samples in, numbers out.

#![deny(missing_docs)]

pub mod fqi;
