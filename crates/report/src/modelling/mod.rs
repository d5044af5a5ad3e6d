//! Training a model on studies, and the report on what it learnt.
