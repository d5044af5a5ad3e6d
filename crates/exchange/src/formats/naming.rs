//! The names of excerpts and systems, where a file gives only their audio or a numbered key.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use tables::tidy_name;

const BREAKS: [char; 6] = ['/', '\\', '_', '-', ' ', '.'];
/// Numbered, these say where something stands and not what it is.
#[rustfmt::skip]
const PLACEHOLDERS: [&str; 26] = [
    "", "c", "s", "t", "cond", "condition", "stim", "stimulus", "system", "sys", "sample", "test",
    "file", "item", "track", "audio", "sound", "trial", "page", "set", "pair", "ab", "abx",
    "trialab", "trialabx", "trialrandom",
];

pub fn without_extension(path: &str) -> &str {
    let stem = path.rsplit_once('.').filter(|_| audio::has_audio_extension(Path::new(path)));
    stem.map_or(path, |(stem, _)| stem)
}

pub fn stem(path: &str) -> &str {
    without_extension(path.rsplit(['/', '\\']).next().unwrap_or(path))
}

/// Such as `C1`, `3` or `B`.
pub fn is_placeholder(name: &str) -> bool {
    let name = tables::letters(name);
    let word = name.trim_end_matches(|c: char| c.is_ascii_digit());
    PLACEHOLDERS.contains(&word) || name.len() == 1
}

/// The files' names, or their whole paths where two names are the same.
pub fn excerpts<'a>(paths: &[&'a str]) -> Vec<&'a str> {
    let stems: Vec<_> = paths.iter().map(|path| stem(path)).collect();
    let is_unambiguous = distinct(stems.iter()) == distinct(paths.iter());
    if is_unambiguous { stems } else { paths.iter().map(|path| without_extension(path)).collect() }
}

/// The system of each version of one excerpt: its path without the excerpt's name, and without the
/// words that all the paths have. With the reference's among them, no codec's name is such a word.
pub fn systems(excerpt: &str, paths: &[&str]) -> Vec<String> {
    let mut common = count_words(paths.first().map_or("", |path| without_extension(path)));
    for counts in paths.iter().map(|path| count_words(without_extension(path))) {
        common.retain(|word, count| {
            *count = counts.get(word).map_or(0, |other| (*count).min(*other));
            *count > 0
        });
    }
    if distinct(paths.iter()) == 1 {
        common = count_words(paths[0].rsplit_once(['/', '\\']).map_or("", |(folder, _)| folder));
    }
    // A number alone may well be a system's.
    let own = count_words(if excerpt.contains(char::is_alphabetic) { excerpt } else { "" });
    let unwanted = |path: &str| {
        let (words, mut unwanted) = (count_words(path), common.clone());
        if own.iter().all(|(word, count)| words.get(word) >= Some(count)) {
            for (word, count) in &own {
                let most = unwanted.entry(word.clone()).or_default();
                *most = (*most).max(*count);
            }
        }
        unwanted
    };
    let name = |path: &&str| {
        let rest = without(without_extension(path), unwanted(path));
        if rest.is_empty() { tidy_name(stem(path)).into() } else { rest }
    };
    let names: Vec<_> = paths.iter().map(name).collect();
    if distinct(names.iter()) == distinct(paths.iter()) {
        return names;
    }
    // Such as harp.mp3 and harp.opus.
    let with_extension = |path: &&str| without(path, unwanted(path));
    let names: Vec<_> = paths.iter().map(with_extension).collect();
    let is_sound =
        distinct(names.iter()) == distinct(paths.iter()) && !names.contains(&String::new());
    if is_sound { names } else { paths.iter().map(|path| tidy_name(path).into()).collect() }
}

/// Drops the folders that all systems lie in: `coded/opus` and `coded/aac` are `opus` and `aac`.
pub fn drop_shared_folders(mut systems: Vec<&mut String>) {
    while let Some((folder, _)) = systems.first().and_then(|name| name.split_once('/')) {
        let folder = format!("{folder}/");
        if !systems.iter().all(|name| name.starts_with(&folder) && **name != folder) {
            break;
        }
        systems.iter_mut().for_each(|name| name.replace_range(..folder.len(), ""));
    }
}

/// `harp_opus` without the words of `opus` is `harp`.
pub fn without_words(text: &str, words: &str) -> String {
    let rest = without(text, count_words(words));
    if rest.is_empty() { tidy_name(text).into() } else { rest }
}

fn count_words(text: &str) -> HashMap<String, usize> {
    let mut counts = HashMap::new();
    for word in text.split(BREAKS).filter(|word| !word.is_empty()) {
        *counts.entry(word.to_lowercase()).or_default() += 1;
    }
    counts
}

/// Drops each word as often as `unwanted` says. What a folder and its file both say is said once.
fn without(path: &str, mut unwanted: HashMap<String, usize>) -> String {
    let mut parts: Vec<String> = Vec::new();
    for part in path.split(['/', '\\']) {
        let is_wanted = |word: &&str| {
            let left = unwanted.get_mut(&word.trim_end_matches(BREAKS).to_lowercase());
            left.filter(|left| **left > 0).map(|left| *left -= 1).is_none()
        };
        let rest: String = part.split_inclusive(BREAKS).filter(is_wanted).collect();
        parts.push(rest.trim_matches(BREAKS).to_owned());
    }
    parts.retain(|part| !part.is_empty());
    parts.dedup();
    tidy_name(&parts.join("/")).into()
}

pub fn distinct<T: Eq + std::hash::Hash>(values: impl Iterator<Item = T>) -> usize {
    values.collect::<HashSet<_>>().len()
}

/// ABX repeats an item by numbering copies of its page, and at times of its key: `harp_02` and
/// `opus_02` give `harp` and `opus`.
pub fn without_number<'a>(page: &'a str, key: &'a str) -> Option<(&'a str, &'a str)> {
    let split = |name: &'a str| {
        let (stem, number) = name.rsplit_once(['_', '-', ' '])?;
        Some((stem, number.parse::<u32>().ok()?)).filter(|_| !stem.trim().is_empty())
    };
    let (stem, number) = split(page)?;
    Some((stem, split(key).filter(|(_, of_key)| *of_key == number).map_or(key, |(key, _)| key)))
}
