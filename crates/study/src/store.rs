//! The prepared stimuli, kept under `audio/` and named by their SHA-256.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use audio::Audio;
use progress::Progress;
use rayon::prelude::*;
use serde::Serialize;
use sha2::{Digest, Sha256};

use crate::error::refuse;
use crate::{Error, Result, disk};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Stimulus {
    pub hash: String,
    pub sample_rate: u32,
    pub channels: u32,
    pub frames: u32,
}

impl Stimulus {
    pub fn seconds(&self) -> f64 {
        f64::from(self.frames) / f64::from(self.sample_rate)
    }

    pub(crate) fn shape(&self) -> (u32, u32, u32) {
        (self.sample_rate, self.channels, self.frames)
    }
}

/// Cheap to clone, and usable from several threads.
#[derive(Debug, Clone)]
pub struct Store {
    folder: PathBuf,
    /// Only files that this program added or let go of are ever removed: another program may have
    /// stored audio that it has yet to enter in the database.
    possibly_unused: Arc<Mutex<BTreeSet<String>>>,
}

impl Store {
    pub(crate) fn new(study_folder: &Path) -> Self {
        Self { folder: study_folder.join("audio"), possibly_unused: Arc::default() }
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn path(&self, stimulus: &Stimulus) -> PathBuf {
        self.path_of(&stimulus.hash)
    }

    /// Writes `audio` to disk, mending a missing or altered file of the same name. Unless a
    /// [`crate::Writer`] then uses it, it is removed when the study is closed.
    pub fn put(&self, audio: &Audio) -> Result<Stimulus> {
        if audio.frames() == 0 {
            refuse!("A stimulus cannot be empty");
        }
        let bytes = audio.to_wav();
        let stimulus = Stimulus {
            hash: hex(&Sha256::digest(&bytes)),
            sample_rate: audio.rate,
            channels: audio.channels as u32,
            frames: audio.frames() as u32,
        };
        if self.verify(&stimulus).is_err() {
            self.write(&stimulus, &bytes)?;
        }
        Ok(stimulus)
    }

    /// Reads a stimulus, after checking that it is what was stored.
    pub fn load(&self, stimulus: &Stimulus) -> Result<Audio> {
        Ok(Audio::from_wav(&self.read(stimulus)?, &self.path(stimulus))?)
    }

    /// Checks that the file is there and unaltered, without holding it in memory.
    pub fn verify(&self, stimulus: &Stimulus) -> Result<()> {
        let mut file = self.open(stimulus)?;
        let (mut hasher, mut block) = (Sha256::new(), vec![0; 1 << 16]);
        loop {
            match file.read(&mut block).map_err(Error::io(&self.path(stimulus)))? {
                0 => return self.compare(stimulus, &hasher.finalize()),
                length => hasher.update(&block[..length]),
            }
        }
    }

    /// Why each of these stimuli, by its hash, cannot be trusted. Sound ones are left out.
    pub fn faults<'a>(
        &self,
        stimuli: impl Iterator<Item = &'a Stimulus>,
        progress: &Progress,
    ) -> Result<BTreeMap<String, Error>> {
        let distinct: BTreeMap<_, _> = stimuli.map(|stimulus| (&stimulus.hash, stimulus)).collect();
        progress.begin("Checking the audio", distinct.len());
        let check = |(hash, stimulus): (&String, _)| {
            progress.check().ok()?;
            progress.advance(1);
            Some((hash.clone(), self.verify(stimulus).err()?))
        };
        let faults = distinct.into_par_iter().filter_map(check).collect();
        progress.check()?;
        Ok(faults)
    }

    pub(crate) fn copy_from(&self, other: &Store, stimulus: &Stimulus) -> Result<()> {
        self.verify(stimulus).or_else(|_| self.write(stimulus, &other.read(stimulus)?))
    }

    pub(crate) fn let_go(&self, hash: String) {
        self.possibly_unused().insert(hash);
    }

    pub(crate) fn may_hold_unused(&self) -> bool {
        !self.possibly_unused().is_empty()
    }

    pub(crate) fn remove_unused(&self, is_used: impl Fn(&str) -> bool) {
        for hash in std::mem::take(&mut *self.possibly_unused()) {
            if !is_used(&hash) {
                let _ = fs::remove_file(self.path_of(&hash));
            }
        }
    }

    fn possibly_unused(&self) -> MutexGuard<'_, BTreeSet<String>> {
        self.possibly_unused.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn path_of(&self, hash: &str) -> PathBuf {
        self.folder.join(format!("{hash}.wav"))
    }

    fn open(&self, stimulus: &Stimulus) -> Result<File> {
        let path = self.path(stimulus);
        File::open(&path).map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => Error::StimulusMissing(path),
            _ => Error::Io { path, cause },
        })
    }

    fn read(&self, stimulus: &Stimulus) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.open(stimulus)?.read_to_end(&mut bytes).map_err(Error::io(&self.path(stimulus)))?;
        self.compare(stimulus, &Sha256::digest(&bytes))?;
        Ok(bytes)
    }

    fn compare(&self, stimulus: &Stimulus, digest: &[u8]) -> Result<()> {
        if hex(digest) != stimulus.hash {
            return Err(Error::StimulusAltered(self.path(stimulus)));
        }
        Ok(())
    }

    fn write(&self, stimulus: &Stimulus, bytes: &[u8]) -> Result<()> {
        fs::create_dir_all(&self.folder).map_err(Error::io(&self.folder))?;
        if let Err(cause) = disk::write_whole(&self.path(stimulus), bytes) {
            // Windows may refuse to replace what another thread has just stored, and is reading.
            self.verify(stimulus).map_err(|_| Error::io(&self.folder)(cause))?;
        }
        self.let_go(stimulus.hash.clone());
        disk::sync_folder(&self.folder).map_err(Error::io(&self.folder))
    }
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
