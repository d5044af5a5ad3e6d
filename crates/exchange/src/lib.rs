//! Brings grades and scores into a study, and exports it.
