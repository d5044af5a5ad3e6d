//! The codec and the bitrate in a system's name.

use std::ops::{Range, RangeInclusive};

use super::names::{Grain, is_among, without_range, word_ranges, words};
use crate::BITRATES_KBPS;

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
const KILOBIT_UNITS: &str = "k kb kbs kbps kbit kbits";
/// With a unit there is no doubt, and neural codecs go far below the encoders' lowest.
const STATED_KBPS: RangeInclusive<f64> = 0.05..=1536.0;
/// Beside these words, or with these values, a bare `k` is kilohertz.
const FILTERS: &str = "lp hp lpf lowpass highpass anchor";
const SAMPLE_RATES_KHZ: [f64; 5] = [11.025, 22.05, 44.1, 88.2, 176.4];

pub fn codec_of_extension(extension: &str) -> Option<&'static str> {
    CODECS.iter().find(|(_, _, extensions)| is_among(extensions, extension)).map(|entry| entry.0)
}

/// The codec and the bitrate that some words name.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Coding {
    pub codec: Option<&'static str>,
    pub kbps: Option<f64>,
    /// Some word says something else.
    pub says_more: bool,
}

impl Coding {
    /// A number without a unit is a bitrate only beside a codec, which may be the extension's.
    pub fn named_by(text: &str, implied_codec: Option<&'static str>) -> Self {
        let (kbps, others) = split_bitrate(text);
        let mut coding = Self { kbps, ..Self::default() };
        let mut bare_number = None;
        for word in words(&others).filter(|word| !is_among(KILOBIT_UNITS, word)) {
            let (codec, rest) = split_codec(word);
            match rest.parse::<u32>().ok().filter(|number| BITRATES_KBPS.contains(number)) {
                Some(number) => coding.says_more |= bare_number.replace(number).is_some(),
                None if rest.is_empty() => {}
                None => {
                    coding.says_more = true;
                    continue;
                }
            }
            coding.codec = coding.codec.or(codec);
        }
        coding.codec = coding.codec.or(implied_codec);
        match (coding.codec, coding.kbps) {
            (Some(_), None) => coding.kbps = bare_number.map(f64::from),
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

/// The bitrate that `text` states with a unit, in kbit/s, and the text without it.
pub fn split_bitrate(text: &str) -> (Option<f64>, String) {
    let ranges = word_ranges(text, Grain::Coarse);
    let stated = (0..ranges.len()).filter_map(|index| Stated::in_word(text, &ranges, index));
    // In `encodec_24k_6kbps` the first is the sample rate.
    let Some(Stated { kbps, range, .. }) = stated.max_by_key(|stated| stated.is_spelt_out) else {
        return (None, text.into());
    };
    (Some(kbps), without_range(text, range))
}

/// A number and its unit: `64k`, `64 kbps`, `800bps`, and `2.5k`, `2k5`, `2p5k` or `2_5kbps`.
struct Stated {
    kbps: f64,
    range: Range<usize>,
    /// The unit is more than a `k`.
    is_spelt_out: bool,
}

impl Stated {
    fn in_word(text: &str, ranges: &[Range<usize>], index: usize) -> Option<Self> {
        let is_digit = |c: char| c.is_ascii_digit();
        let word = &text[ranges[index].clone()];
        let (codec, rest) = split_codec(word);
        let figure = rest.trim_start_matches(|c: char| c.is_alphabetic() || c == '-');
        let mut range = ranges[index].end - figure.len()..ranges[index].end;
        let is_glued = figure.len() < rest.trim_start_matches('-').len();

        let figure = figure.to_ascii_lowercase();
        let (whole, tail) = figure.split_at(figure.find(|c| !is_digit(c)).unwrap_or(figure.len()));
        let fraction =
            tail.strip_prefix(['.', ',', 'p', 'k']).filter(|it| it.starts_with(is_digit));
        let mut unit = fraction.map_or(tail, |it| it.trim_start_matches(is_digit)).to_owned();
        let decimals = fraction.map_or("", |it| &it[..it.len() - unit.len()]);
        let mut number = format!("{whole}.{decimals}");
        if fraction.is_some() && tail.starts_with('k') {
            unit.insert(0, 'k');
        } else if let Some(next) = ranges.get(index + 1).filter(|_| unit.is_empty() && !is_glued) {
            (unit, range.end) = (text[next.clone()].to_ascii_lowercase(), next.end);
        }
        let is_spelt_out = unit != "k";
        if let Some(before) = index.checked_sub(1).map(|index| ranges[index].clone())
            && let Ok(digit @ 0..=9) = text[before.clone()].parse::<u8>()
            && &text[before.end..range.start] == "_"
            && is_spelt_out
            && fraction.is_none()
            && before.len() == 1
            && (whole == "5" || digit == 0)
        {
            (number, range.start) = (format!("{digit}.{whole}"), before.start);
        }

        let number: f64 = number.parse().ok()?;
        let kbps = match unit.as_str() {
            "bps" => number / 1000.0,
            unit if is_among(KILOBIT_UNITS, unit) => number,
            _ => return None,
        };
        let is_kilohertz = !is_spelt_out
            && (is_glued && codec.is_none()
                || SAMPLE_RATES_KHZ.contains(&kbps)
                || words(text).any(|word| is_among(FILTERS, word)));
        (STATED_KBPS.contains(&kbps) && !is_kilohertz).then_some(Self { kbps, range, is_spelt_out })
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
