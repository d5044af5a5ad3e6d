//! Warnings about many things, in few lines.

use std::collections::{HashMap, HashSet};
use std::fmt;

use crate::count;

/// How many names a line gives before it only counts.
const NAMES_SHOWN: usize = 3;

/// Warnings, each with what it is about.
///
/// Two are of one kind if their texts differ only in figures, file names and "quoted names".
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Warnings(Vec<Warning>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Warning {
    noun: &'static str,
    names: Vec<String>,
    text: String,
}

impl Warnings {
    /// A warning about one `noun`, such as the "item" with the names `["harp", "mp3 64k"]`.
    pub fn add(&mut self, noun: &'static str, names: &[&str], text: impl Into<String>) {
        let names = names.iter().map(|&name| name.into()).collect();
        self.0.push(Warning { noun, names, text: text.into() });
    }

    /// A warning about the whole, which is never joined with another.
    pub fn note(&mut self, text: impl Into<String>) {
        self.add("", &[], text);
    }

    pub fn extend(&mut self, others: Self) {
        self.0.extend(others.0);
    }

    /// For warnings that threads gave in no fixed order.
    pub fn sort(&mut self) {
        self.0.sort_by(|a, b| (&a.names, &a.text).cmp(&(&b.names, &b.text)));
        self.0.dedup();
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A line for each warning.
    pub fn all(&self) -> Vec<String> {
        self.0.iter().map(Warning::to_string).collect()
    }

    /// A line for each kind. The rarest comes first, since it is the one that gets overlooked.
    pub fn brief(&self) -> Vec<String> {
        let (mut kinds, mut indices) = (Vec::<Vec<&Warning>>::new(), HashMap::new());
        for warning in &self.0 {
            let index = *indices.entry(warning.kind()).or_insert(kinds.len());
            kinds.resize_with(kinds.len().max(index + 1), Vec::new);
            kinds[index].push(warning);
        }
        kinds.sort_by_key(Vec::len);
        kinds.iter().map(|kind| line(kind)).collect()
    }

    /// [`Self::all`] if `verbose`, or else [`Self::brief`].
    pub fn lines(&self, verbose: bool) -> Vec<String> {
        if verbose { self.all() } else { self.brief() }
    }
}

impl FromIterator<String> for Warnings {
    fn from_iter<T: IntoIterator<Item = String>>(notes: T) -> Self {
        let mut warnings = Self::default();
        notes.into_iter().for_each(|text| warnings.note(text));
        warnings
    }
}

impl Warning {
    fn kind(&self) -> (&'static str, usize, Vec<Option<&str>>) {
        let may_differ = |word: &str| {
            let core = word.trim_end_matches(|c: char| !c.is_alphanumeric());
            core.contains(|c: char| c.is_ascii_digit() || c == '.') || word.contains('"')
        };
        let words = words(&self.text)
            .map(|word| (self.names.is_empty() || !may_differ(word)).then_some(word));
        (self.noun, self.names.len(), words.collect())
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if !self.names.is_empty() {
            write!(formatter, "{}: ", self.names.join(", "))?;
        }
        formatter.write_str(&self.text)
    }
}

/// What stands in quotes is one word.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    text.split(move |c| {
        is_quoted ^= c == '"';
        c == ' ' && !is_quoted
    })
}

fn line(kind: &[&Warning]) -> String {
    let first = kind[0];
    if kind.len() == 1 || first.names.is_empty() {
        return first.to_string();
    }
    let texts: Vec<Vec<_>> = kind.iter().map(|warning| words(&warning.text).collect()).collect();
    let text = (0..texts[0].len()).map(|at| spread(&distinct(texts.iter().map(|text| text[at]))));
    let text = text.collect::<Vec<_>>().join(" ");

    let subjects = distinct(kind.iter().map(|warning| &warning.names[..]));
    let names = if subjects.len() <= NAMES_SHOWN {
        subjects.iter().map(|names| names.join(", ")).collect::<Vec<_>>().join("; ")
    } else {
        let part = |at: usize| first_few(&distinct(subjects.iter().map(|names| &names[at])));
        (0..first.names.len()).map(part).collect::<Vec<_>>().join(" × ")
    };
    match subjects.len() {
        1 => format!("{names}: {text}"),
        several => format!("{} ({names}): {text}", count(several, first.noun)),
    }
}

/// One word for all that the warnings of a kind have at one place: `0.2–4.0` for figures.
fn spread(variants: &[&str]) -> String {
    if let [word] = variants {
        return (*word).into();
    }
    const CLOSING: [char; 5] = [',', ';', ':', '.', ')'];
    let cores: Vec<_> = variants.iter().map(|word| word.trim_end_matches(CLOSING)).collect();
    let closing = &variants[0][cores[0].len()..];
    let figure = |core: &&str| core.replace('−', "-").parse::<f64>().ok();
    let Some(mut figures) =
        cores.iter().map(|core| Some((figure(core)?, *core))).collect::<Option<Vec<_>>>()
    else {
        return first_few(&cores) + closing;
    };
    figures.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (low, high) = (figures[0].1, figures[figures.len() - 1].1);
    let to = if low.starts_with(|c: char| c.is_ascii_digit()) { "–" } else { " to " };
    format!("{low}{to}{high}{closing}")
}

fn distinct<T: Copy + Eq + std::hash::Hash>(values: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = HashSet::new();
    values.filter(|value| seen.insert(*value)).collect()
}

/// `a, b, c and 4 more`.
pub fn first_few(names: &[impl AsRef<str>]) -> String {
    let shown: Vec<_> = names.iter().take(NAMES_SHOWN).map(AsRef::as_ref).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
