//! A step's sounds as one response, which is the same for every draw but for the samples.
//!
//! - Each hidden button is padded to the largest packet that any draw could have put there.
//! - They are sent side by side, a block of each in turn, and for each round every different
//!   packet is read once, in the order of the shelf. So the work is the same too.
//! - Each is masked with a noise of its own. That is no cipher: it hides padding and repeats from
//!   the eye, and from a proxy whose compression would turn them into a length.
//!
//! It begins with five numbers of 4 bytes: the fade in microseconds, the bytes of a block, the
//! blocks of the open button, the hidden buttons, and the blocks of each. A sound's length can
//! differ from system to system, so it is in its packet, under the mask.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use booth::Programme;
use futures_util::stream;

use crate::refusal::Refusal;
use crate::shelf::{Packet, Shelf};

const BLOCK_BYTES: usize = 16 * 1024;
/// Fewer would cost more in handing over between threads than in reading.
const BLOCKS_AT_ONCE: usize = 8;

pub struct Parcel {
    shelf: Arc<Shelf>,
    header: Vec<u8>,
    /// The open button if there is one, and then the hidden ones.
    parts: [Part; 2],
}

struct Part {
    buttons: Vec<Packet>,
    /// Each button's noise is at this state.
    masks: Vec<u32>,
    /// The packets that are read for each round.
    read: Vec<Packet>,
    rounds: usize,
    rounds_sent: usize,
}

impl Part {
    fn new(buttons: &[Packet], read: &[Packet], bytes: usize) -> Self {
        let mut read = read.to_vec();
        read.sort_unstable();
        // Two buttons can be one sound or two, and only reading both hides which.
        if read.len() > 2 {
            read.dedup();
        }
        Self {
            buttons: buttons.to_vec(),
            masks: (1..=buttons.len() as u32)
                .map(|number| number.wrapping_mul(0x9E37_79B9))
                .collect(),
            read,
            rounds: if buttons.is_empty() { 0 } else { bytes.div_ceil(BLOCK_BYTES) },
            rounds_sent: 0,
        }
    }

    fn add_round(&mut self, shelf: &Shelf, output: &mut Vec<u8>) -> io::Result<()> {
        let mut blocks = BTreeMap::new();
        for &packet in &self.read {
            let block = blocks.entry(packet).or_insert_with(|| vec![0; BLOCK_BYTES]);
            shelf.read(packet, self.rounds_sent * BLOCK_BYTES, block)?;
        }
        for (button, mask) in self.buttons.iter().zip(&mut self.masks) {
            let start = output.len();
            output.extend_from_slice(&blocks[button]);
            for word in output[start..].as_chunks_mut().0 {
                // Marsaglia's xorshift32.
                *mask ^= *mask << 13;
                *mask ^= *mask >> 17;
                *mask ^= *mask << 5;
                *word = (u32::from_le_bytes(*word) ^ *mask).to_le_bytes();
            }
        }
        self.rounds_sent += 1;
        Ok(())
    }
}

impl Parcel {
    /// `programme` must have a button.
    pub async fn new(
        shelf: &Arc<Shelf>,
        programme: &Programme,
        fade: Duration,
    ) -> Result<Self, Refusal> {
        let mut packets = BTreeMap::new();
        for sound in programme.candidates.iter().chain(&programme.buttons).collect::<BTreeSet<_>>()
        {
            match shelf.packet(sound).await {
                Ok(packet) => drop(packets.insert(sound, packet)),
                Err(fault) if programme.buttons.contains(sound) => return Err(fault),
                // A damaged file holds up only the trials that have it.
                Err(_) => {}
            }
        }
        let buttons: Vec<Packet> = programme.buttons.iter().map(|sound| packets[sound]).collect();
        let (open, hidden) = buttons.split_at(usize::from(programme.first_is_open));
        let largest = packets.values().map(|packet| packet.length).max().unwrap_or(0);
        let parts =
            [Part::new(open, open, buttons[0].length), Part::new(hidden, &buttons, largest)];
        let layout = [
            fade.as_micros() as usize,
            BLOCK_BYTES,
            parts[0].rounds,
            hidden.len(),
            parts[1].rounds,
        ];
        let header = layout.into_iter().flat_map(|number| (number as u32).to_le_bytes()).collect();
        Ok(Self { shelf: Arc::clone(shelf), header, parts })
    }

    pub fn length(&self) -> usize {
        let blocks: usize = self.parts.iter().map(|part| part.rounds * part.buttons.len()).sum();
        self.header.len() + blocks * BLOCK_BYTES
    }

    /// Made piece by piece as the line takes it.
    pub fn into_body(self) -> Body {
        Body::from_stream(stream::try_unfold(self, |mut parcel| {
            let next = move || {
                parcel.next_piece().map(|piece| (!piece.is_empty()).then_some((piece, parcel)))
            };
            async { tokio::task::spawn_blocking(next).await? }
        }))
    }

    fn next_piece(&mut self) -> io::Result<Vec<u8>> {
        let mut piece = std::mem::take(&mut self.header);
        for part in &mut self.parts {
            while part.rounds_sent < part.rounds && piece.len() < BLOCKS_AT_ONCE * BLOCK_BYTES {
                part.add_round(&self.shelf, &mut piece)?;
            }
        }
        Ok(piece)
    }
}
