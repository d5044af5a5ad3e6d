//! The tails and quantiles that the statistics need. Callers have checked the degrees of freedom.

use statrs::distribution::{Continuous, ContinuousCDF, FisherSnedecor, StudentsT};

const POSITIVE: &str = "degrees of freedom are positive";

/// The normal distribution's 97.5 % point.
pub(crate) const Z_975: f64 = 1.959_963_984_540_054;

fn student(df: f64) -> StudentsT {
    StudentsT::new(0.0, 1.0, df).expect(POSITIVE)
}

pub(crate) fn t_below(t: f64, df: f64) -> f64 {
    student(df).cdf(t)
}

pub(crate) fn t_quantile(p: f64, df: f64) -> f64 {
    let student = student(df);
    let t = student.inverse_cdf(p);
    // With many degrees of freedom statrs stops at five digits; a step of Newton's finds the rest.
    t - (student.cdf(t) - p) / student.pdf(t)
}

pub(crate) fn f_above(f: f64, df1: f64, df2: f64) -> f64 {
    FisherSnedecor::new(df1, df2).expect(POSITIVE).sf(f)
}
