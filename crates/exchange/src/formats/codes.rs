//! Codes for listeners whom a file names in a way that an export must not publish, or not at all.
//!
//! A code depends only on what it is made of, so that a file which has grown can be imported again.
//! The hash must therefore never change.

use sha2::{Digest, Sha256};

/// Among 10,000 listeners, two share a code of this length once in five million studies.
const CODE_BYTES: usize = 6;

/// What a file says of who took one run of a test.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Identity {
    /// A code that the experimenter gave out.
    pub code: Option<String>,
    pub email: Option<String>,
    /// A random id that the program made for the run.
    pub run: Option<String>,
    pub name: Option<String>,
}

impl Identity {
    /// What people type for an address is often just a word, and then no surer than a name.
    pub fn address(&self) -> Option<&str> {
        self.email.as_deref().filter(|email| email.contains('@'))
    }

    pub fn personal(&self) -> Option<&str> {
        self.address().or(self.name.as_deref()).or(self.email.as_deref())
    }

    /// An address joins the runs of one person. A name does so only where runs have no id, since
    /// two people may share it.
    pub fn made_up_code(&self, key: &str) -> Option<String> {
        match (self.address(), &self.run) {
            (None, Some(run)) => Some(of_content(&run.to_lowercase())),
            _ => Some(of_person(key, self.personal()?)),
        }
    }
}

/// Only someone who has the study's `key` can test a guess at `name`.
pub fn of_person(key: &str, name: &str) -> String {
    of_content(&format!("{key}\n{}", name.to_lowercase()))
}

/// For text that tells nothing of a person.
pub fn of_content(text: &str) -> String {
    let hash = Sha256::digest(text);
    hash.iter().take(CODE_BYTES).fold("W-".into(), |code, byte| format!("{code}{byte:02x}"))
}

/// The first release's code: FNV-1a without a key.
pub fn of_first_release(text: &str) -> String {
    let step = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    format!("W-{:08x}", text.bytes().fold(0x811c_9dc5, step))
}

pub fn is_of_first_release(code: &str) -> bool {
    let digits = code.strip_prefix("W-").unwrap_or_default();
    digits.len() == 8 && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
}
