//! The links by which listeners take part from a browser.

use rand::RngExt;
use rand::rand_core::UnwrapErr;
use rand::rngs::SysRng;
use serde::{Deserialize, Serialize};

use crate::error::refuse;
use crate::{ListenerId, Result, store};

const SECRET_BYTES: usize = 16;
/// A browser never sends what follows `#`, so no proxy can log the secret.
const PATH_START: &str = "/#";

/// One listener's link.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Link {
    /// The listener's code.
    pub listener: String,
    /// What follows the server's address.
    pub path: String,
    /// The id by which a crowd platform knows the listener.
    pub worker: Option<String>,
}

/// One link for many volunteers.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct OpenLink {
    pub path: String,
    pub terms: Terms,
    /// The places of those who have finished or are still at it.
    pub taken: u32,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Terms {
    pub places: u32,
    /// The parameter of the link's query that holds a worker's id, such as `PROLIFIC_PID`.
    pub worker_parameter: Option<String>,
    pub completion: Completion,
    /// A place is free again once its listener has been away this long, on top of the design's rest.
    pub abandon_minutes: u32,
}

/// What a volunteer is given after the last trial.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Completion {
    pub code: Option<String>,
    pub redirect: Option<String>,
}

/// What a secret opens.
#[derive(Debug, Clone, PartialEq)]
pub enum Pass {
    Listener(Holder),
    Open(Terms),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Holder {
    pub listener: ListenerId,
    pub code: String,
    pub completion: Completion,
    /// A volunteer whose hold on their place is due for [`crate::Writer::keep_place`].
    pub must_keep_place: bool,
}

/// What became of a volunteer who asked for a place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Admission {
    /// With the secret of their own link.
    Admitted(String),
    Full,
    Withdrawn,
}

impl Terms {
    pub const ABANDON_MINUTES: u32 = 60;

    pub(crate) fn validate(&self) -> Result<()> {
        if !(1..=100_000).contains(&self.places) {
            refuse!("An open link has from 1 to 100000 places, not {}", self.places);
        }
        if self.abandon_minutes == 0 {
            refuse!("A place must be kept for at least a minute");
        }
        let is_plain = |name: &str| {
            !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c))
        };
        if let Some(name) = self.worker_parameter.as_deref().filter(|name| !is_plain(name)) {
            refuse!(
                "\"{name}\" is not a parameter's name. Give the name alone, such as PROLIFIC_PID"
            );
        }
        let is_web = |to: &str| {
            let rest = to.strip_prefix("https://").or_else(|| to.strip_prefix("http://"));
            rest.is_some_and(|rest| !rest.is_empty() && !rest.contains(char::is_whitespace))
        };
        if let Some(to) = self.completion.redirect.as_deref().filter(|to| !is_web(to)) {
            refuse!("\"{to}\" is not a web address. It must begin with https:// or http://");
        }
        Ok(())
    }
}

pub(crate) fn new_secret() -> String {
    store::hex(&UnwrapErr(SysRng).random::<[u8; SECRET_BYTES]>())
}

pub(crate) fn path_of(secret: &str) -> String {
    format!("{PATH_START}{secret}")
}

/// The secret in a link, in its path, or by itself.
pub(crate) fn secret_in(link: &str) -> &str {
    link.rsplit('#').next().unwrap_or(link).trim()
}
