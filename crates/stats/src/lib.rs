//! Intervals, tests, ANOVA and agreement.
