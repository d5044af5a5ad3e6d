//! Recognises HE-AAC that is not announced in its header ("implicit signalling").
//!
//! Such a stream is AAC-LC at half the rate, with the upper band as spectral band replication (SBR)
//! in fill elements, which symphonia skips without a word. They follow the audio elements, whose
//! length is known only by decoding them, so a packet is read from its end (ISO/IEC 14496-3, 4.4.2).

use std::collections::BTreeSet;

/// SBR doubles the rate, and nearly always to 48 kHz at most.
pub const HIGHEST_CORE_RATE: u32 = 24_000;
/// How many packets to look at.
pub const PACKETS: usize = 32;

const ID_FIL: usize = 6;
const ID_END: usize = 7;
const EXT_FILL: usize = 0;
const EXT_FILL_DATA: usize = 1;
const EXT_SBR_DATA: usize = 13;
const EXT_SBR_DATA_CRC: usize = 14;
const LONGEST_FILL_BYTES: usize = 269;

/// Encoders put SBR in every packet, and a few plain packets in a hundred end like it by chance.
pub fn has_sbr<'a>(packets: impl ExactSizeIterator<Item = &'a [u8]>) -> bool {
    let all = packets.len();
    3 * packets.filter(|packet| ends_with_sbr(packet)).count() > all
}

fn ends_with_sbr(packet: &[u8]) -> bool {
    let bits = |at: usize, count: usize| {
        (at..at + count)
            .fold(0, |value, i| value << 1 | usize::from(packet[i / 8] >> (7 - i % 8) & 1))
    };
    // The bits that fill the byte after the closing element are not always zero.
    let used = 8 * packet.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    let closings =
        (used.saturating_sub(10)..used.saturating_sub(2)).filter(|&at| bits(at, 3) == ID_END);

    // Padding may follow the SBR data, so step back over every fill element that could end here.
    let mut ends = BTreeSet::from_iter(closings);
    while let Some(end) = ends.pop_last() {
        for bytes in 0..=LONGEST_FILL_BYTES.min(end / 8) {
            let payload = end - 8 * bytes;
            let short = (bytes < 15).then_some((7, ID_FIL << 4 | bytes));
            let escaped = (bytes >= 14).then(|| (15, (ID_FIL << 4 | 15) << 8 | (bytes - 14)));
            for (length, header) in short.into_iter().chain(escaped) {
                if payload < length || bits(payload - length, length) != header {
                    continue;
                }
                match if bytes == 0 { EXT_FILL } else { bits(payload, 4) } {
                    EXT_SBR_DATA | EXT_SBR_DATA_CRC => return true,
                    EXT_FILL | EXT_FILL_DATA => _ = ends.insert(payload - length),
                    _ => {}
                }
            }
        }
    }
    false
}
