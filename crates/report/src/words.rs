//! Numbers and lists as the report writes them.

pub(crate) use tables::count;

/// Longer lists of names are cut short, so that a sentence stays a sentence.
const MOST_NAMES: usize = 6;

/// With a true minus sign, and never "−0.00".
pub(crate) fn number(value: f64, decimals: usize) -> String {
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
pub(crate) fn significant(value: f64) -> String {
    let magnitude = if value == 0.0 { 0.0 } else { value.abs().log10().floor() };
    number(value, (3.0 - magnitude).clamp(0.0, 12.0) as usize)
}

pub(crate) fn p_value(p: f64) -> String {
    if p < 0.001 { "< 0.001".into() } else { number(p, 3) }
}

/// "p = 0.021" or "p < 0.001".
pub(crate) fn p_clause(p: f64) -> String {
    format!("p {}{}", if p < 0.001 { "" } else { "= " }, p_value(p)).replace(' ', "\u{a0}")
}

pub(crate) fn percent(share: f64) -> String {
    format!("{}\u{a0}%", number(100.0 * share, 0))
}

pub(crate) fn interval(interval: stats::Interval, decimals: usize) -> String {
    format!("[{}, {}]", number(interval.low, decimals), number(interval.high, decimals))
}

/// "3 to 5", or "3" when both ends read the same. `None` without values.
pub(crate) fn range(values: impl IntoIterator<Item = f64>, decimals: usize) -> Option<String> {
    let (low, high) = extent(values)?;
    let (low, high) = (number(low, decimals), number(high, decimals));
    Some(if low == high { low } else { format!("{low} to {high}") })
}

/// The least and the greatest value.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let both = values.into_iter().map(|value| (value, value));
    both.reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
}

/// The form of a word that agrees with `n`.
pub(crate) fn agreeing<'a>(n: usize, singular: &'a str, plural: &'a str) -> &'a str {
    if n == 1 { singular } else { plural }
}

/// "a, b and c", or "a, b, c, d, e and 9 more".
pub(crate) fn list(names: impl IntoIterator<Item: AsRef<str>>) -> String {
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

pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_in_print() {
        assert_eq!(number(-1.256, 2), "−1.26");
        assert_eq!(number(-0.004, 2), "0.00");
        assert_eq!(significant(0.000_123_456), "0.0001235");
        assert_eq!(significant(-12345.6), "−12346");
        assert_eq!([p_value(0.0004), p_value(0.0214)], ["< 0.001", "0.021"]);
    }

    #[test]
    fn long_lists_are_cut_short() {
        assert_eq!(list(["a"]), "a");
        assert_eq!(list(["a", "b", "c"]), "a, b and c");
        assert_eq!(list("a b c d e f g".split(' ')), "a, b, c, d, e and 2 more");
    }
}
