//! Cut-off Ogg and WMA files, which both decoders read to where they stop without a word.

use std::fs::File;
use std::io;
use std::path::Path;

use super::container::{ASF_MAGIC, OGG_MAGIC, bytes_at};
use super::ogg::END_OF_STREAM;

const ASF_FILE_PROPERTIES: &[u8] = b"\xA1\xDC\xAB\x8C\x47\xA9\xCF\x11";
/// No Ogg page is longer.
const LOOKED_AT_BYTES: u64 = 1 << 16;

pub fn is_missing(file: &Path) -> io::Result<bool> {
    let mut input = File::open(file)?;
    let size = input.metadata()?.len();
    let mut read_from = |start| bytes_at(&mut input, start, LOOKED_AT_BYTES);
    let head = read_from(0)?;
    Ok(if head.starts_with(OGG_MAGIC) {
        closes_ogg_stream(&read_from(size.saturating_sub(LOOKED_AT_BYTES))?) != Some(true)
    } else {
        head.starts_with(ASF_MAGIC) && asf_size(&head).is_some_and(|claimed| claimed > size)
    })
}

/// Whether the last page is whole and marked as the last (RFC 3533, section 6).
fn closes_ogg_stream(tail: &[u8]) -> Option<bool> {
    let page = &tail[tail.windows(OGG_MAGIC.len()).rposition(|bytes| bytes == OGG_MAGIC)?..];
    let (segments, body) = page.get(27..)?.split_at_checked(usize::from(page[26]))?;
    let claimed: usize = segments.iter().map(|&bytes| usize::from(bytes)).sum();
    Some(page[5] & END_OF_STREAM != 0 && body.len() >= claimed)
}

fn asf_size(head: &[u8]) -> Option<u64> {
    let properties = head.windows(8).position(|bytes| bytes == ASF_FILE_PROPERTIES)?;
    Some(u64::from_le_bytes(*head.get(properties + 40..)?.first_chunk()?))
}
