//! The method and the scale of a file's grades.

use std::ops::RangeInclusive;

use study::{Ends, Method, Scale};
use tables::{Error, Row, parse_number};

use super::Context;

pub const FIVE_GRADES: RangeInclusive<f64> = 1.0..=5.0;
/// The categories of ITU-T P.800 for quality and for degradation, from 1 to 5.
const CATEGORIES: [[&str; 5]; 2] = [
    ["bad", "poor", "fair", "good", "excellent"],
    ["very annoying", "annoying", "slightly annoying", "audible but not annoying", "inaudible"],
];
/// A panel that has 0 to 100 before it does not stay at or below this.
const HIGHEST_SHORT_SCALE: f64 = 10.0;
/// Fewer grades than this say nothing of their scale.
const TELLING_COUNT: usize = 3;

#[derive(Debug, Clone, Copy)]
pub struct Grading {
    pub method: Method,
    pub scale: Scale,
    /// The scale to suggest for a grade that does not fit, unless the user gave one.
    instead: Option<Ends>,
}

/// What a file says of its grades, beside their values.
#[derive(Debug, Clone, Copy, Default)]
pub struct Told {
    pub method: Option<Method>,
    pub ends: Option<Ends>,
}

impl From<Method> for Told {
    fn from(method: Method) -> Self {
        Self { method: Some(method), ends: None }
    }
}

/// Where the values lie.
#[derive(Default)]
struct Spread {
    count: usize,
    extremes: Option<Ends>,
    below_one: usize,
    above_five: usize,
    zero_or_one: usize,
}

impl Grading {
    pub fn new(method: Method, ends: Option<Ends>) -> Self {
        Self { method, scale: method.scale().with_ends(ends), instead: None }
    }

    /// With a note if the method is a guess.
    pub fn settle<'a>(
        told: Told,
        cells: impl Iterator<Item = &'a str>,
        context: &Context,
    ) -> Result<(Self, Option<String>), String> {
        let (options, ledger) = (context.options, context.ledger);
        let spread = Spread::of(cells.filter_map(value_of));
        let (method, note) = match (told.method, options.method) {
            // A copy of a program may have been turned from the one into the other.
            (Some(told), Some(asked)) if is_rated(told) && is_rated(asked) => (asked, None),
            (Some(method), _) | (None, Some(method)) => (method, None),
            (None, None) => spread.guess(context)?,
        };
        let of_study = ledger.scale.and_then(Scale::custom_ends);
        let ends =
            options.scale.or(told.ends).or(of_study.filter(|_| ledger.method == Some(method)));
        match (method, ends) {
            (_, Some(_)) if is_rated(method) => {}
            (Method::Bs1116, Some(ends)) if is_of_sdg(ends) || ends == Scale::Mos.ends() => {}
            (_, Some(ends)) => {
                return Err(format!(
                    "is of a {} test, which has no scale from {ends}",
                    method.name()
                ));
            }
            (Method::Mushra, None) if spread.is_too_low_for_mushra() => {
                let highest = spread.extremes.map_or(0.0, |extremes| extremes.high);
                return Err(format!(
                    "no grade is above {highest}, so the scale was hardly 0 to 100. Give the one \
                     that the listeners saw, such as {}, or else --scale 0..100",
                    flag(spread.likely_ends())
                ));
            }
            (_, None) => {}
        }
        let is_open = options.scale.is_none() && method != Method::Bs1116;
        let instead = is_open.then(|| spread.likely_ends());
        Ok((Self { instead, ..Self::new(method, ends) }, note))
    }

    /// The number in a cell, which must be on the scale.
    pub fn read(self, row: &Row, column: usize) -> Result<Option<f64>, Error> {
        row.number_in(column, self.scale.range()).or_else(|mut error| {
            let text = row.text(column).unwrap_or_default();
            let named = category(text).filter(|_| self.scale == Scale::Mos);
            match (named.or(labelled(text)), value_of(text), self.instead) {
                (Some(value), ..) if self.scale.range().contains(&value) => return Ok(Some(value)),
                (_, Some(value), Some(ends)) if !self.scale.range().contains(&value) => {
                    error.problem += &match ends.check() {
                        Ok(()) => {
                            format!(
                                ". If the listeners saw another, give it, such as {}",
                                flag(ends)
                            )
                        }
                        Err(_) => ". Some values are too large for any scale: \
                                   has a spreadsheet dropped their decimal marks?"
                            .into(),
                    };
                }
                _ => {}
            }
            Err(error)
        })
    }
}

/// The grade that a cell may hold, whatever the scale.
pub fn value_of(text: &str) -> Option<f64> {
    parse_number(text).or_else(|| labelled(text)).or_else(|| category(text))
}

/// Forms write a chosen point with its label, as `4 - Good` or `4 (Good)`.
fn labelled(text: &str) -> Option<f64> {
    let (number, label) =
        [" - ", " – ", ": ", " (", " = "].iter().find_map(|mark| text.split_once(mark))?;
    parse_number(number).filter(|_| label.starts_with(char::is_alphabetic))
}

fn category(text: &str) -> Option<f64> {
    let point = |words: &[&str; 5]| words.iter().position(|word| word.eq_ignore_ascii_case(text));
    CATEGORIES.iter().find_map(point).map(|at| at as f64 + 1.0)
}

fn is_rated(method: Method) -> bool {
    matches!(method, Method::Mushra | Method::Mos | Method::Dmos)
}

fn is_of_sdg(ends: Ends) -> bool {
    ends.low == -4.0 && (ends.high == 0.0 || ends.high == 4.0)
}

fn flag(Ends { low, high }: Ends) -> String {
    format!("--scale {low}..{high}")
}

impl Spread {
    fn of(values: impl Iterator<Item = f64>) -> Self {
        let mut spread = Self::default();
        for value in values {
            let Ends { low, high } = spread.extremes.unwrap_or(Ends { low: value, high: value });
            spread.extremes = Some(Ends { low: low.min(value), high: high.max(value) });
            spread.count += 1;
            spread.below_one += usize::from(value < 1.0);
            spread.above_five += usize::from(value > 5.0);
            spread.zero_or_one += usize::from(value == 0.0 || value == 1.0);
        }
        spread
    }

    fn guess(&self, context: &Context) -> Result<(Method, Option<String>), String> {
        let (options, ledger) = (context.options, context.ledger);
        // BS.1116 is what an empty study has when nobody chose.
        let chosen = ledger.method.filter(|method| ledger.has_items() || *method != Method::Bs1116);
        let rated = chosen.filter(|&method| is_rated(method));
        let has_own_scale = options.scale.or(ledger.scale.and_then(Scale::custom_ends)).is_some();
        // By majority, so that a mistyped grade is refused instead of changing the scale.
        let mostly = |count: usize| 2 * count > self.count;
        let has_negative = self.extremes.is_some_and(|extremes| extremes.low < 0.0);
        let (method, taken) = if options.reference.is_some() || !options.anchors.is_empty() {
            return Ok((rated.unwrap_or(Method::Mushra), None));
        } else if options.scale.is_some_and(is_of_sdg) {
            return Ok((Method::Bs1116, None));
        } else if let Some(method) = rated.filter(|_| has_own_scale) {
            return Ok((method, None));
        } else if let Some(method @ (Method::Dmos | Method::Preference)) = chosen {
            return Ok((method, None));
        } else if options.scale == Some(Scale::Mushra.ends()) {
            (Method::Mushra, "MUSHRA grades")
        } else if has_own_scale {
            (Method::Mos, "opinion scores, which have no hidden reference")
        } else if self.zero_or_one == self.count {
            let problem = "the grades do not show their scale; name their method (--method)";
            return chosen.map(|method| (method, None)).ok_or(problem.into());
        } else if mostly(self.below_one) && !has_negative && chosen != Some(Method::Bs1116) {
            return Err(format!(
                "most grades lie between 0 and 1. Give the scale that the listeners saw, such as \
                 {}, or say that they are SDGs with --method bs1116",
                flag(self.likely_ends())
            ));
        } else if mostly(self.below_one) {
            (Method::Bs1116, "SDGs, since most are below 1")
        } else if mostly(self.above_five) {
            (Method::Mushra, "MUSHRA grades, since most are above 5")
        } else {
            (Method::Mos, "opinion scores from 1 to 5")
        };
        let note = format!(
            "The grades were taken as {taken}. If not, name their method (--method) or scale (--scale)."
        );
        Ok((method, (ledger.method != Some(method)).then_some(note)))
    }

    fn is_too_low_for_mushra(&self) -> bool {
        let is_low = self.extremes.is_some_and(|extremes| extremes.high <= HIGHEST_SHORT_SCALE);
        is_low && self.count >= TELLING_COUNT
    }

    /// The shortest usual scale that holds all values.
    fn likely_ends(&self) -> Ends {
        let Ends { low, high } = self.extremes.unwrap_or(Scale::Mos.ends());
        let round_up = |value: f64, usual: &[f64]| {
            usual.iter().copied().find(|end| value <= *end).unwrap_or(value.ceil())
        };
        if low < 0.0 {
            let end = round_up(high.max(-low), &[1.0, 2.0, 3.0, 5.0, 10.0, 50.0, 100.0]);
            return Ends { low: -end, high: end };
        }
        let high = round_up(high, &[1.0, 5.0, 7.0, 10.0, 100.0]);
        Ends { low: if low >= 1.0 && (5.0..=10.0).contains(&high) { 1.0 } else { 0.0 }, high }
    }
}
