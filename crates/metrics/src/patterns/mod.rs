//! The processing of excitation patterns that both ear models share (BS.1387 Annex 2, clause 3).

pub mod adaptation;
pub mod loudness;
pub mod modulation;
