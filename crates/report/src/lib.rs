//! Turns a study into figures, plots and documents.
