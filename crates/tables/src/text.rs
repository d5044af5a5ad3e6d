//! From a file's bytes to its text.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use progress::Progress;

use crate::limits::{Excess, MAX_BYTES};
use crate::{Error, Place};

/// A file that was read once, so that its content can tell what it is. A pipe will do.
#[derive(Debug)]
pub struct Source {
    pub(crate) path: PathBuf,
    pub(crate) content: Content,
    pub(crate) progress: Progress,
    pub(crate) sheet: Option<String>,
}

#[derive(Debug)]
pub(crate) enum Content {
    Text(Text),
    Workbook(Vec<u8>),
}

/// Decoded text whose lines all end in LF.
#[derive(Debug)]
pub struct Text {
    pub content: String,
    /// Set if the file did not tell its encoding.
    pub guess: Option<String>,
}

impl Source {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let bytes = read_bytes(path).map_err(|problem| Place::file(path).error(problem))?;
        Self::from_bytes(path, bytes)
    }

    /// `path` names the file in messages, and is what its paths are relative to.
    pub fn from_bytes(path: &Path, bytes: Vec<u8>) -> Result<Self, Error> {
        let content = if bytes.starts_with(b"PK\x03\x04") {
            Content::Workbook(bytes)
        } else {
            Content::Text(decode(bytes).map_err(|problem| Place::file(path).error(problem))?)
        };
        Ok(Self { path: path.to_owned(), content, progress: Progress::default(), sheet: None })
    }

    /// Once `progress` is cancelled, a table read from this fails or ends early. So check it before
    /// you trust a result or show an error.
    pub fn cancelled_by(self, progress: &Progress) -> Self {
        Self { progress: progress.clone(), ..self }
    }

    /// If it is a workbook, a table is read from this sheet.
    pub fn at_sheet(self, sheet: Option<String>) -> Self {
        Self { sheet, ..self }
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.progress.check().is_err()
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// `None` for a workbook.
    pub fn text(&self) -> Option<&Text> {
        match &self.content {
            Content::Text(text) => Some(text),
            Content::Workbook(_) => None,
        }
    }
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    let unreadable = |cause| format!("cannot be read: {cause}");
    let too_large = || Excess::Bytes.to_string();
    if path.is_dir() {
        return Err("is a folder, where a table is needed".into());
    }
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > MAX_BYTES as u64 {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() > MAX_BYTES { Err(too_large()) } else { Ok(bytes) }
}

fn decode(mut bytes: Vec<u8>) -> Result<Text, &'static str> {
    if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err("is an old or password-protected Excel file; save it as plain xlsx or as CSV");
    }
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err("is in UTF-32; save it as UTF-8");
    }
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked(&bytes), 0));
    bytes.drain(..mark);
    let mut guess = None;
    let mut content = if encoding == UTF_8 {
        String::from_utf8(bytes).or_else(|error| {
            let (text, name) = match decode_foreign(error.as_bytes()) {
                Some(decoded) => decoded,
                None => (decode_western(error.as_bytes())?, "Windows-1252"),
            };
            guess = Some(format!(
                "The file is not in UTF-8, and was read as {name}. \
                 If any letters look wrong, save it as UTF-8."
            ));
            Ok::<_, &str>(text)
        })?
    } else {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        text.ok_or("is damaged UTF-16 text; save it again")?.into_owned()
    };
    // Old programs end a file with Ctrl-Z, or pad it with zeros.
    content.truncate(content.trim_end_matches(['\x1a', '\0']).len());
    if content.contains('\0') {
        return Err("is neither text nor an xlsx workbook: it contains NUL characters");
    }
    if content.contains('\r') {
        content = with_line_feeds(content);
    }
    Ok(Text { content, guess })
}

/// In place, since the text may be large.
fn with_line_feeds(text: String) -> String {
    let (mut bytes, mut after_return) = (text.into_bytes(), false);
    bytes.retain_mut(|byte| {
        let is_second_half = std::mem::replace(&mut after_return, *byte == b'\r') && *byte == b'\n';
        *byte = if after_return { b'\n' } else { *byte };
        !is_second_half
    });
    String::from_utf8(bytes).expect("only ASCII was changed")
}

/// Text in UTF-16 is mostly ASCII with a zero on one side of each character.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let pairs = bytes[..bytes.len().min(512)].chunks_exact(2);
    let mostly = |zero: usize| {
        let matching = pairs.clone().filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0);
        2 * matching.count() > pairs.len()
    };
    match (mostly(1), mostly(0)) {
        (true, _) => UTF_16LE,
        (_, true) => UTF_16BE,
        _ => UTF_8,
    }
}

/// The text and its code page, if that is of another script than the Latin one. A few accents do
/// not tell the Latin code pages apart.
fn decode_foreign(bytes: &[u8]) -> Option<(String, &'static str)> {
    const SAMPLE: usize = 1 << 16;
    let first = Encoding::ascii_valid_up_to(bytes).saturating_sub(1);
    let sample = &bytes[first..bytes.len().min(first + SAMPLE)];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    let encoding = Some(detector.guess(None, Utf8Detection::Deny));
    let encoding = encoding.filter(|guess| !guess.is_single_byte() || !is_shift_jis(sample));
    let encoding = encoding.unwrap_or(SHIFT_JIS);
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
    let is_foreign = |c: char| c >= '\u{370}' && c.is_alphabetic();
    // In an alphabet, a single letter is more likely a sign of Windows-1252 such as ±.
    let shortest_word = if encoding.is_single_byte() { 3 } else { 1 };
    let has_word = text.split(|c| !is_foreign(c)).any(|word| word.chars().count() >= shortest_word);
    has_word.then(|| (text.into_owned(), encoding.name()))
}

/// A few kanji are too little for the detector. But they begin with bytes that are punctuation in
/// Windows-1252, where a quotation mark or a dash would lean on a Latin word.
fn is_shift_jis(sample: &[u8]) -> bool {
    let first = sample.iter().find(|byte| !byte.is_ascii());
    let text = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(sample);
    let is_mixed = |word: &str| !word.is_ascii() && word.contains(|c: char| c.is_ascii());
    matches!(first, Some(0x81..=0x9F))
        && text.is_some_and(|text| !text.split(|c: char| !c.is_alphabetic()).any(is_mixed))
}

/// Keeps what is valid UTF-8, because a file that two programs wrote to can hold both encodings.
fn decode_western(bytes: &[u8]) -> Result<String, &'static str> {
    // Western words never have this many accented letters in a row, and other scripts nearly always.
    const FOREIGN_RUN: usize = 5;
    let is_foreign = |run: &[u8]| run.len() >= FOREIGN_RUN && run.utf8_chunks().count() > 2;
    if bytes.split(u8::is_ascii).any(is_foreign) {
        return Err("is neither in UTF-8 nor in Windows-1252; save it as UTF-8");
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    Ok(text)
}
