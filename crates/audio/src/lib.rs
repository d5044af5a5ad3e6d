//! Decodes, resamples, aligns, measures and encodes audio.
