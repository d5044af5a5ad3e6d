//! From what a test file's path says beside its excerpt to the name of its system.

use std::collections::{HashMap, HashSet};

use super::coding::{Coding, codec_of_extension, split_bitrate};
use super::names::{Grain, has_words_of, is_plain_folder, without_range, word_ranges, words};
use crate::system_name;

/// What is left of a path without its excerpt: some folders, and the rest of the file's name.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Label {
    folders: String,
    rest: String,
    /// The rest repeats a folder's name, and stands for it.
    rest_has_folder: bool,
}

pub struct System {
    pub name: String,
    pub codec: Option<String>,
    pub bitrate_kbps: Option<f64>,
}

impl Label {
    /// Leaves out what is said twice, and names such as `coded` if others say more.
    pub fn new(mut folders: Vec<String>, rest: &str) -> Self {
        let all = folders.len();
        folders.retain(|folder| folder.is_empty() || !has_words_of(rest, folder));
        let rest_has_folder = folders.len() < all;
        let mut rest = if repeats(&folders, rest) { "" } else { rest };
        let is_telling = |name: &str| !name.is_empty() && !is_plain_folder(name);
        if is_telling(rest) || folders.iter().any(|folder| is_telling(folder)) {
            folders.retain(|folder| is_telling(folder));
            rest = if is_telling(rest) { rest } else { "" };
        }
        Self { folders: folders.join(" ").trim().into(), rest: rest.into(), rest_has_folder }
    }

    pub fn text(&self) -> String {
        format!("{} {}", self.folders, self.rest).trim().into()
    }

    pub fn rest(&self) -> &str {
        &self.rest
    }

    /// The plain numbers in it, each with whether it is among the folders.
    pub fn numbers(&self) -> impl Iterator<Item = (bool, &str)> {
        let words = words(&self.folders)
            .map(|it| (true, it))
            .chain(words(&self.rest).map(|it| (false, it)));
        words.filter(|(_, word)| word.chars().all(|c| c.is_ascii_digit()))
    }

    pub fn remove(&mut self, (is_folder, number): (bool, &str)) {
        let text = if is_folder { &mut self.folders } else { &mut self.rest };
        let ranges = word_ranges(text, Grain::Coarse);
        if let Some(range) = ranges.into_iter().find(|range| text[range.clone()] == *number) {
            *text = without_range(text, range);
        }
    }

    /// `beta` for `beta/harp_generated`. A setting, such as `v2` or a bitrate, stays.
    fn short(&self) -> String {
        let (kbps, rest) = split_bitrate(&self.rest);
        let settings = words(&rest).filter(|word| word.contains(|c: char| c.is_ascii_digit()));
        let words = [self.folders.as_str()].into_iter().chain(settings);
        let name = words.collect::<Vec<_>>().join(" ");
        kbps.map_or(name.clone(), |kbps| system_name(&name, kbps))
    }

    fn has_system_in_folders(&self) -> bool {
        !split_bitrate(&self.folders).1.is_empty()
            && !self.rest_has_folder
            && !is_plain_folder(&self.folders)
            && Coding::named_by(&self.rest, None).codec.is_none()
    }
}

/// Whether the `rest` of a file's name only says again what its folders do. A number may do so by
/// chance.
pub fn repeats(folders: &[String], rest: &str) -> bool {
    rest.contains(char::is_alphabetic) && has_words_of(&folders.join(" "), rest)
}

/// Names the systems of a grid.
pub struct Namer<'a> {
    /// The folders within which the short names tell the systems apart.
    sufficient: HashSet<&'a str>,
    stored: &'a [&'a str],
}

impl<'a> Namer<'a> {
    /// `stored` are the systems that the study has, which keep their names.
    pub fn new(labels: impl Iterator<Item = &'a Label>, stored: &'a [&'a str]) -> Self {
        let mut by_folders: HashMap<&str, HashSet<&Label>> = HashMap::new();
        for label in labels {
            by_folders.entry(&label.folders).or_default().insert(label);
        }
        // One folder alone, such as `results`, need not be named after a system.
        if by_folders.len() == 1 {
            by_folders.clear();
        }
        by_folders.retain(|_, labels| {
            labels.iter().all(|label| label.has_system_in_folders())
                && labels.iter().map(|it| it.short()).collect::<HashSet<_>>().len() == labels.len()
        });
        Self { sufficient: by_folders.into_keys().collect(), stored }
    }

    pub fn system(&self, label: &Label, extension: &str) -> System {
        let whole = System::named(label.text(), extension);
        if self.sufficient.contains(&*label.folders) && !self.stored.contains(&&*whole.name) {
            return System::named(label.short(), extension);
        }
        whole
    }
}

impl System {
    fn named(text: String, extension: &str) -> Self {
        let Coding { codec, kbps, says_more } =
            Coding::named_by(&text, codec_of_extension(extension));
        // `Alpha-8kbps` and `Alpha-16kbps` are one codec.
        let own_codec = Some(split_bitrate(&text).1).filter(|it| kbps.is_some() && !it.is_empty());
        let name = match (codec, kbps) {
            (Some(codec), Some(kbps)) if !says_more => system_name(codec, kbps),
            _ if text.is_empty() => codec.unwrap_or(extension).to_owned(),
            _ => text,
        };
        Self { name, codec: codec.map(String::from).or(own_codec), bitrate_kbps: kbps }
    }
}
