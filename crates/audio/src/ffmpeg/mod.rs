//! The optional ffmpeg program: it encodes, and it decodes what symphonia cannot.

mod decoding;
mod encoding;
mod process;

pub(crate) use decoding::Decoding;
pub use encoding::{Codec, Encoded, Ffmpeg};
