//! Each sound, checked against its hash and packed once. The packets lie in one file without a
//! name, so memory does not grow with the study, and a crash leaves nothing behind.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use booth::Sound;
use study::{Store, Study};

use crate::packing::pack;
use crate::refusal::Refusal;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Packet {
    start: u64,
    pub length: usize,
}

pub struct Shelf {
    store: Store,
    file: Mutex<File>,
    packets: Mutex<BTreeMap<Sound, Packet>>,
    /// Packing holds a whole sound in memory several times over, so one is packed at a time.
    turn: Arc<tokio::sync::Mutex<()>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shelf {
    /// Beside the study, since the system's temporary folder is often memory.
    pub fn new(study: &Study) -> study::Result<Self> {
        let failed = |cause| study::Error::Io { path: study.folder().to_owned(), cause };
        let file = tempfile::tempfile_in(study.folder()).map_err(failed)?.into();
        Ok(Self {
            store: study.store().clone(),
            file,
            packets: Mutex::default(),
            turn: Arc::default(),
        })
    }

    pub async fn packet(self: &Arc<Self>, sound: &Sound) -> Result<Packet, Refusal> {
        if let Some(packet) = self.find(sound) {
            return Ok(packet);
        }
        let turn = Arc::clone(&self.turn).lock_owned().await;
        let (shelf, sound) = (Arc::clone(self), sound.clone());
        let packing = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            shelf.find(&sound).map_or_else(|| shelf.add(sound), Ok)
        });
        packing.await.map_err(Refusal::fault)?
    }

    /// Fills `block` with the packet's bytes from `offset` on, and with zeros past its end.
    pub fn read(&self, packet: Packet, offset: usize, block: &mut [u8]) -> io::Result<()> {
        let (stored, padding) =
            block.split_at_mut(packet.length.saturating_sub(offset).min(block.len()));
        padding.fill(0);
        let mut file = lock(&self.file);
        file.seek(SeekFrom::Start(packet.start + offset as u64))?;
        file.read_exact(stored)
    }

    fn find(&self, sound: &Sound) -> Option<Packet> {
        lock(&self.packets).get(sound).copied()
    }

    fn add(&self, sound: Sound) -> Result<Packet, Refusal> {
        let bytes = pack(&sound.load(&self.store)?);
        let append = |file: &mut File| {
            let start = file.seek(SeekFrom::End(0))?;
            file.write_all(&bytes).map(|()| start)
        };
        let start = append(&mut lock(&self.file)).map_err(|cause| {
            Refusal::fault(format_args!(
                "packed audio cannot be kept in the study's folder: {cause}"
            ))
        })?;
        let packet = Packet { start, length: bytes.len() };
        lock(&self.packets).insert(sound, packet);
        Ok(packet)
    }
}
