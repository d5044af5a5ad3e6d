//! Numbers and lists as a sentence, a table or a plot shows them.

pub use crate::text_table::count;

/// Longer lists of names are cut short, so that a sentence stays a sentence.
const MOST_NAMES: usize = 6;

/// With a true minus sign, and never "−0.00".
pub fn number(value: f64, decimals: usize) -> String {
    // Imported metrics come in any size.
    let digits = if value.abs() < 1e9 {
        format!("{:.decimals$}", value.abs())
    } else {
        format!("{:.2e}", value.abs())
    };
    let negative = value < 0.0 && digits.contains(|digit| ('1'..='9').contains(&digit));
    if negative { format!("−{digits}") } else { digits }
}

/// Four significant digits or more, for a value of unknown scale.
pub fn significant(value: f64) -> String {
    let magnitude = if value == 0.0 { 0.0 } else { value.abs().log10().floor() };
    number(value, (3.0 - magnitude).clamp(0.0, 12.0) as usize)
}

pub fn p_value(p: f64) -> String {
    if p < 0.001 { "< 0.001".into() } else { number(p, 3) }
}

/// "p = 0.021" or "p < 0.001".
pub fn p_clause(p: f64) -> String {
    format!("p {}{}", if p < 0.001 { "" } else { "= " }, p_value(p)).replace(' ', "\u{a0}")
}

pub fn percent(share: f64) -> String {
    format!("{}\u{a0}%", number(100.0 * share, 0))
}

pub fn interval(ends: impl Into<[f64; 2]>, decimals: usize) -> String {
    format!("[{}]", ends.into().map(|end| number(end, decimals)).join(", "))
}

/// "3 to 5", or "3" when both ends read the same. `None` without values.
pub fn range(values: impl IntoIterator<Item = f64>, decimals: usize) -> Option<String> {
    let (low, high) = extent(values)?;
    let (low, high) = (number(low, decimals), number(high, decimals));
    Some(if low == high { low } else { format!("{low} to {high}") })
}

/// The least and the greatest value.
pub fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let both = values.into_iter().map(|value| (value, value));
    both.reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
}

/// The form of a word that agrees with `n`.
pub fn agreeing<'a>(n: usize, singular: &'a str, plural: &'a str) -> &'a str {
    if n == 1 { singular } else { plural }
}

/// "a, b and c", or "a, b, c, d, e and 9 more".
pub fn list(names: impl IntoIterator<Item: AsRef<str>>) -> String {
    let mut names: Vec<String> = names.into_iter().map(|name| name.as_ref().to_owned()).collect();
    if names.len() > MOST_NAMES {
        let rest = names.drain(MOST_NAMES - 1..).count();
        names.push(format!("{rest} more"));
    }
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
