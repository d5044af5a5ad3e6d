//! What the names of files and folders say.

use crate::BITRATES_KBPS;

const SEPARATORS: [char; 6] = ['_', '-', '.', ' ', '(', ')'];
const REFERENCE_WORDS: [&str; 4] = ["ref", "reference", "orig", "original"];
/// These mean the reference only as a whole name: `guitar_clean.wav` is a recording of its own.
const REFERENCE_NAMES: &str =
    "refs references originals source sources src clean uncompressed lossless excerpts";
/// Folders that hold systems, or a system's files, without naming one.
const PLAIN_FOLDERS: &str =
    "audio coded decoded degraded encoded files output processed stimuli systems test tests wav";

/// A codec, the words that name it, and the extensions that imply it.
const CODECS: [(&str, &str, &str); 13] = [
    ("mp3", "mp3 lame", "mp3"),
    ("mp2", "mp2", "mp2"),
    ("aac", "aac m4a", "aac m4a mp4"),
    ("he-aac", "heaac", ""),
    ("usac", "usac xheaac", ""),
    ("vorbis", "vorbis ogg", "ogg oga"),
    ("wma", "wma", "wma"),
    ("opus", "opus", "opus"),
    ("ac3", "ac3", "ac3"),
    ("eac3", "eac3", "eac3"),
    ("musepack", "musepack mpc", "mpc"),
    ("speex", "speex", "spx"),
    ("lc3", "lc3", ""),
];
const BITRATE_UNITS: &str = "k kb kbs kbps kbit kbits";

fn is_among(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|entry| entry.eq_ignore_ascii_case(word))
}

pub fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(SEPARATORS).filter(|word| !word.is_empty())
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

pub fn codec_of_extension(extension: &str) -> Option<&'static str> {
    CODECS.iter().find(|(_, _, extensions)| is_among(extensions, extension)).map(|entry| entry.0)
}

/// The codec and the bitrate that some words name.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Coding {
    pub codec: Option<&'static str>,
    pub kbps: Option<u32>,
    /// Some word says something else.
    pub says_more: bool,
}

impl Coding {
    /// A number without a unit is a bitrate only beside a codec, which may be the extension's.
    pub fn named_by(text: &str, implied_codec: Option<&'static str>) -> Self {
        let mut coding = Self::default();
        let mut bare_number = None;
        for word in words(text).filter(|word| !is_among(BITRATE_UNITS, word)) {
            let (codec, rest) = split_codec(word);
            let unit = rest.trim_start_matches(|c: char| c.is_ascii_digit());
            let number = rest[..rest.len() - unit.len()].parse().ok();
            match number.filter(|number| BITRATES_KBPS.contains(number)) {
                Some(number) if unit.is_empty() => {
                    coding.says_more |= bare_number.replace(number).is_some();
                }
                Some(number) if is_among(BITRATE_UNITS, unit) => coding.kbps = Some(number),
                _ if rest.is_empty() => {}
                _ => {
                    coding.says_more = true;
                    continue;
                }
            }
            coding.codec = coding.codec.or(codec);
        }
        coding.codec = coding.codec.or(implied_codec);
        match (coding.codec, coding.kbps) {
            (Some(_), None) => coding.kbps = bare_number,
            _ => coding.says_more |= bare_number.is_some(),
        }
        coding
    }

    /// A codec, a bitrate and nothing else.
    pub fn is_system(self) -> bool {
        self.codec.is_some() && self.kbps.is_some() && !self.says_more
    }

    pub fn says_anything(self) -> bool {
        self.codec.is_some() || self.kbps.is_some()
    }
}

/// `mp3` and `128k` for `MP3128k`.
fn split_codec(word: &str) -> (Option<&'static str>, &str) {
    let mut spellings = CODECS
        .iter()
        .flat_map(|&(codec, words, _)| words.split(' ').map(move |spelling| (codec, spelling)));
    let found = spellings.find_map(|(codec, spelling)| {
        let (head, rest) = word.split_at_checked(spelling.len())?;
        head.eq_ignore_ascii_case(spelling).then_some((Some(codec), rest))
    });
    found.unwrap_or((None, word))
}
