//! Where an Ogg stream has lost pages (RFC 3533, section 6).
//!
//! symphonia skips a page with a wrong checksum, and gives the next one that page's time.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read};
use std::path::Path;

use symphonia::core::checksum::Crc32;
use symphonia::core::io::Monitor;

use super::container::OGG_MAGIC;

const HEADER_BYTES: usize = 27;
const CONTINUES_A_PACKET: u8 = 1;
pub(super) const END_OF_STREAM: u8 = 4;

/// Times are granule positions, which count frames.
#[derive(Debug, Clone, Copy)]
pub(super) struct Hole {
    pub start: i64,
    /// The end of the first page after it in which a packet ends, and that page's whole packets.
    pub next_end: i64,
    pub next_packets: usize,
}

#[derive(Debug, Default)]
pub(super) struct Losses {
    pub holes: VecDeque<Hole>,
    pub lacks_ending: bool,
}

impl Losses {
    pub fn of(file: &Path, serial: u32) -> io::Result<Self> {
        let mut input = BufReader::new(File::open(file)?);
        let mut losses = Self { holes: VecDeque::new(), lacks_ending: true };
        let (mut page, mut next_number, mut end, mut is_after_hole) = (Vec::new(), None, 0, false);
        while next_page(&mut input, &mut page)? {
            let field = |at: usize, bytes: usize| {
                page[at..at + bytes].iter().rfold(0, |number, &byte| number << 8 | i64::from(byte))
            };
            if field(14, 4) != i64::from(serial) {
                continue;
            }
            let number = field(18, 4);
            is_after_hole |= next_number.replace(number + 1).is_some_and(|next| number > next);
            losses.lacks_ending = page[5] & END_OF_STREAM == 0;
            let segments = &page[HEADER_BYTES..][..usize::from(page[26])];
            let packets = segments.iter().filter(|&&bytes| bytes < 255).count();
            if packets == 0 {
                continue;
            }
            let start = std::mem::replace(&mut end, field(6, 8));
            if std::mem::take(&mut is_after_hole) {
                let next_packets = packets - usize::from(page[5] & CONTINUES_A_PACKET);
                losses.holes.push_back(Hole { start, next_end: end, next_packets });
            }
        }
        Ok(losses)
    }
}

/// Reads the next page whose checksum is right, or returns `false` at the end.
fn next_page(input: &mut BufReader<File>, page: &mut Vec<u8>) -> io::Result<bool> {
    loop {
        page.clear();
        match read_page(input, page) {
            Ok(true) => return Ok(true),
            Err(cause) if cause.kind() != ErrorKind::UnexpectedEof => return Err(cause),
            _ if page.len() < HEADER_BYTES => return Ok(false),
            _ => input.seek_relative(1 - page.len() as i64)?,
        }
    }
}

/// `page` gets all that was read.
fn read_page(input: &mut impl Read, page: &mut Vec<u8>) -> io::Result<bool> {
    let mut read = |page: &mut Vec<u8>, bytes: usize| {
        let is_whole = input.by_ref().take(bytes as u64).read_to_end(page)? == bytes;
        is_whole.then_some(()).ok_or(io::Error::from(ErrorKind::UnexpectedEof))
    };
    read(page, HEADER_BYTES)?;
    if !page.starts_with(OGG_MAGIC) {
        return Ok(false);
    }
    let segments = usize::from(page[26]);
    read(page, segments)?;
    let body = page[HEADER_BYTES..].iter().map(|&bytes| usize::from(bytes)).sum();
    read(page, body)?;
    let mut checksum = Crc32::new(0);
    [&page[..22], &[0; 4], &page[26..]].iter().for_each(|part| checksum.process_buf_bytes(part));
    Ok(page[22..26] == checksum.crc().to_le_bytes())
}
