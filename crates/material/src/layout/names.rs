//! The words in the names of files and folders, and the few whose meaning is known.

use std::ops::Range;
use std::path::Path;

const SEPARATORS: [char; 6] = ['_', '-', '.', ' ', '(', ')'];
const REFERENCE_WORDS: [&str; 4] = ["ref", "reference", "orig", "original"];
/// These mean the reference only as a whole name: `guitar_clean.wav` is a recording of its own.
const REFERENCE_NAMES: &str =
    "refs references originals source sources src clean uncompressed lossless excerpts";
/// What papers call the reference, and nothing else.
const GROUND_TRUTH: [&str; 3] = ["gt", "groundtruth", "ground truth"];
/// What papers call the reference, and other things too.
const LOOSE_NAMES: [&str; 7] = ["target", "natural", "real", "raw", "ori", "org", "uncoded"];
/// Folders that hold systems, or a system's files, without naming one.
const PLAIN_FOLDERS: &str =
    "audio coded decoded degraded encoded files output processed stimuli systems test tests wav";

pub fn is_among(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|entry| entry.eq_ignore_ascii_case(word))
}

/// The names that can only mean the reference.
pub fn sure_marks() -> Vec<&'static str> {
    REFERENCE_WORDS.into_iter().chain(GROUND_TRUTH).collect()
}

/// The names that may mean the reference, the likeliest first.
pub fn likely_marks() -> Vec<&'static str> {
    REFERENCE_NAMES.split(' ').chain(LOOSE_NAMES).collect()
}

/// Where one word ends and the next begins.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Grain {
    /// At separators.
    Coarse,
    /// Also within `harpRef` and `gt01`.
    Fine,
}

/// A number keeps its sign and its decimals: `harp_-3_2.5k` has three words.
pub fn word_ranges(name: &str, grain: Grain) -> Vec<Range<usize>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    let mut before = '_';
    for (at, c) in name.char_indices() {
        let end = at + c.len_utf8();
        let word = ranges.last_mut().filter(|word| word.end == at);
        let leads_to_digit = name[end..].starts_with(|c: char| c.is_ascii_digit());
        let is_sign = c == '-' && SEPARATORS.contains(&before);
        // The 3 of `mp3.128` is no number.
        let is_point = c == '.'
            && before.is_ascii_digit()
            && word.as_ref().is_some_and(|word| !is_among("mp2 mp3 ac3", &name[word.start..at]));
        let turns = before.is_lowercase() && c.is_uppercase()
            || before.is_alphabetic() && c.is_ascii_digit()
            || before.is_ascii_digit() && c.is_alphabetic();
        if !SEPARATORS.contains(&c) || leads_to_digit && (is_sign || is_point) {
            match word.filter(|_| grain == Grain::Coarse || !turns) {
                Some(word) => word.end = end,
                None => ranges.push(at..end),
            }
        }
        before = c;
    }
    ranges
}

pub fn words(name: &str) -> impl Iterator<Item = &str> {
    word_ranges(name, Grain::Coarse).into_iter().map(|range| &name[range])
}

/// `name` without some of its words, and without the separators around those.
pub fn without_range(name: &str, range: Range<usize>) -> String {
    let sides = [&name[..range.start], &name[range.end..]].map(|it| it.trim_matches(SEPARATORS));
    sides.join(" ").trim().into()
}

/// Whether `name` has every word of `other`.
pub fn has_words_of(name: &str, other: &str) -> bool {
    words(other).all(|wanted| words(name).any(|word| word.eq_ignore_ascii_case(wanted)))
}

/// What is left of `name` without `part`, if it begins or ends with those whole words.
pub fn without<'a>(name: &'a str, part: &str) -> Option<&'a str> {
    let after = name.split_at_checked(part.len()).filter(|(head, rest)| {
        head.eq_ignore_ascii_case(part) && (rest.is_empty() || rest.starts_with(SEPARATORS))
    });
    let before = name
        .split_at_checked(name.len().checked_sub(part.len())?)
        .filter(|(rest, tail)| tail.eq_ignore_ascii_case(part) && rest.ends_with(SEPARATORS));
    let rest = after.map(|(_, rest)| rest).or(before.map(|(rest, _)| rest))?;
    Some(rest.trim_matches(SEPARATORS))
}

pub fn means_reference(name: &str) -> bool {
    is_among(REFERENCE_NAMES, name) || REFERENCE_WORDS.iter().any(|w| w.eq_ignore_ascii_case(name))
}

/// `harp` for `harp_ref`, and nothing but the empty text for `reference`.
pub fn without_reference_mark(name: &str) -> Option<&str> {
    if means_reference(name) {
        return Some("");
    }
    REFERENCE_WORDS.iter().find_map(|word| without(name, word))
}

pub fn is_plain_folder(name: &str) -> bool {
    is_among(PLAIN_FOLDERS, name)
}

pub fn name_of(folder: &Path) -> String {
    tables::tidy_name(&folder.file_name().unwrap_or_default().to_string_lossy()).into_owned()
}

pub fn stem_of(file: &Path) -> String {
    tables::tidy_name(&file.file_stem().unwrap_or_default().to_string_lossy()).into_owned()
}

pub fn extension_of(file: &Path) -> String {
    file.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

pub fn common_folder<'a>(a: &'a Path, b: &'a Path) -> &'a Path {
    a.ancestors().find(|ancestor| b.starts_with(ancestor)).unwrap_or(Path::new(""))
}
