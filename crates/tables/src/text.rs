//! From a file's bytes to its text.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, MAX_BYTES, Place};

/// A file that was read once, so that its content can tell what it is. A pipe will do.
#[derive(Debug)]
pub struct Source {
    pub(crate) path: PathBuf,
    pub(crate) content: Content,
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
        Ok(Self { path: path.to_owned(), content })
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
    let too_large = || format!("is larger than {} GiB; split it", MAX_BYTES >> 30);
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
            guess = Some(
                "The file is not in UTF-8, and was read as Windows-1252. \
                 If accented letters look wrong, save it as UTF-8."
                    .to_owned(),
            );
            decode_western(error.as_bytes())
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
        content = content.replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(Text { content, guess })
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
