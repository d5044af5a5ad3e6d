//! Pieces of the sentences that notes and errors are made of.

/// The first few names in quotes, and how many more there are.
pub fn listed(names: impl IntoIterator<Item: AsRef<str>>) -> String {
    first_few(names.into_iter().map(|name| tables::quoted(name.as_ref())), 8)
}

pub fn first_few(mut words: impl Iterator<Item = String>, shown: usize) -> String {
    let shown: Vec<_> = words.by_ref().take(shown).collect();
    match words.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// Such as "2 rows (4, 9)".
pub fn rows(numbers: &[usize]) -> String {
    let first = first_few(numbers.iter().map(usize::to_string), 8);
    format!("{} ({first})", tables::count(numbers.len(), "row"))
}

/// A flag with its value, ready to be pasted into a shell.
pub fn flag(name: &str, value: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "=_-./:+@".contains(c);
    match value.chars().all(is_plain) {
        true => format!("--{name} {value}"),
        false => format!("--{name} '{}'", value.replace('\'', r"'\''")),
    }
}
