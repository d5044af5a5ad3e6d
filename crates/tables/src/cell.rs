//! What the text of one cell means.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::writer::needs_guard;

/// The text without padding, and without what keeps a spreadsheet from changing it.
pub(crate) fn unwrap(raw: &str) -> &str {
    let is_plain = |end: Option<u8>| end.is_none_or(|byte| byte.is_ascii_alphanumeric());
    if is_plain(raw.bytes().next()) && is_plain(raw.bytes().next_back()) {
        return raw;
    }
    let text = raw.trim_matches(is_padding);
    let between = |open: &str| text.strip_prefix(open)?.strip_suffix('"');
    // A space after the separator hides a cell's quotes from the CSV parser.
    let spaced_quotes = raw.starts_with(' ').then(|| between("\"")).flatten();
    let guarded = || text.strip_prefix('\'').filter(|rest| needs_guard(rest));
    let text_formula = || between("=\"").filter(|inner| !inner.contains('"'));
    spaced_quotes.or_else(guarded).or_else(text_formula).unwrap_or(text)
}

fn is_padding(character: char) -> bool {
    character.is_whitespace() || is_invisible(character)
}

/// Marks that come along when text is copied from a web page or a PDF.
fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{feff}' | '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}'
    )
}

/// One spelling for names that look alike: composed accents, and single plain spaces.
pub fn tidy_name(name: &str) -> Cow<'_, str> {
    let plain = name.bytes().all(|byte| matches!(byte, b' '..=b'~'));
    if plain && !name.contains("  ") {
        return name.trim().into();
    }
    let composed: String = name.chars().filter(|&c| !is_invisible(c)).nfc().collect();
    composed.split_whitespace().collect::<Vec<_>>().join(" ").into()
}

/// Equal for two names of which one is probably a slip for the other.
pub fn resemblance(name: &str) -> String {
    name.trim_end_matches('.').nfkc().flat_map(char::to_lowercase).collect()
}

/// How R, pandas, spreadsheets and people write that there is no value.
pub fn means_missing(text: &str) -> bool {
    ["na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "-", "–", "—"]
        .iter()
        .any(|word| text.eq_ignore_ascii_case(word))
}

/// Stands for a workbook's formula that has no stored value.
pub(crate) const NOT_CALCULATED: &str = "#NOT CALCULATED!";

/// Whether a spreadsheet wrote this where it could not compute a cell, such as `#N/A` or `#REF!`.
pub fn is_error_value(text: &str) -> bool {
    let is_code = |code: &str| !code.contains(char::is_lowercase) && code.ends_with(['!', '?']);
    text.strip_prefix('#').is_some_and(|code| is_code(code) || ["N/A", "NV"].contains(&code))
}

/// A finite number with a decimal point or comma, and any dash for its minus sign.
pub fn parse_number(text: &str) -> Option<f64> {
    let respelled = || {
        let text = text.trim_matches(is_padding).trim_start_matches('\'');
        // NFKC turns the full-width digits of East Asian keyboards into plain ones.
        let narrow = |c: char| {
            if ('！'..='～').contains(&c) {
                std::iter::once(c).nfkc().next().unwrap_or(c)
            } else {
                c
            }
        };
        let text: String = text.chars().map(narrow).collect();
        let text = text.replace(['−', '–', '‐', '‑', '‒'], "-").replace(',', ".");
        match text.strip_prefix('-') {
            Some(digits) => format!("-{}", digits.trim_start()).parse().ok(),
            None => text.parse().ok(),
        }
    };
    text.parse().ok().or_else(respelled).filter(|number: &f64| number.is_finite())
}

/// The members of a list as Python prints it, such as `[41.0, 32.0]` or `['a', 'b']`.
pub fn list_members(text: &str) -> Option<Vec<&str>> {
    let members = text.strip_prefix('[')?.strip_suffix(']')?.split(',');
    Some(members.map(|member| member.trim().trim_matches(['\'', '"'])).collect())
}

/// The mark in a number such as 1,234, which may separate either thousands or decimals.
pub(crate) fn doubtful_mark(text: &str) -> Option<char> {
    let unsigned = text.trim_start_matches(|c: char| !c.is_ascii_digit() && c != '.' && c != ',');
    let (whole, rest) = unsigned.split_at(unsigned.find(['.', ','])?);
    let doubtful = (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
        && rest.len() == 4
        && rest.bytes().skip(1).all(|byte| byte.is_ascii_digit());
    rest.chars().next().filter(|_| doubtful)
}
