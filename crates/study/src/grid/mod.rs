//! The material of a study: excerpts × systems, with an item in each filled cell.

mod doubts;

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Doubt, ExcerptId, ItemId, Stimulus, SystemId};

/// Excerpts, systems and items, each in the order in which they were added.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Grid {
    pub excerpts: Vec<Excerpt>,
    pub systems: Vec<System>,
    pub items: Vec<Item>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Excerpt {
    pub id: ExcerptId,
    pub name: String,
    pub reference: Option<Stimulus>,
    /// The name of the file that it came from.
    pub source: Option<String>,
    /// Where in that file the reference begins.
    pub start_frame: u32,
    /// What brought it to a common loudness. Its items have this gain beside their own.
    pub gain_db: f64,
    /// What was amiss with that file, as a sentence.
    pub damage: Option<String>,
    /// The [`Preparation::REVISION`] that read that file.
    #[serde(skip)]
    pub revision: u32,
    /// Once graded, its reference cannot change.
    pub graded: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct System {
    pub id: SystemId,
    pub name: String,
    pub codec: String,
    pub bitrate_kbps: Option<f64>,
    pub kind: SystemKind,
}

/// A method knows its hidden reference and anchors by their names.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum SystemKind {
    Tested,
    /// The study keeps these items in step with the excerpts by itself.
    HiddenReference,
    LowAnchor,
    MidAnchor,
    /// One of [`crate::Checks::known`]. It is heard only in checks, and enters no figure.
    Known,
}

impl SystemKind {
    pub const HIDDEN_REFERENCE_NAME: &str = "reference";
    pub const LOW_ANCHOR_NAME: &str = "anchor35";
    /// In any case, the low anchor of a study that lacks BS.1534's own.
    pub const ANCHOR_NAME: &str = "anchor";
    pub const MID_ANCHOR_NAME: &str = "anchor70";

    pub(crate) fn is_tested(self) -> bool {
        self == Self::Tested
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Item {
    pub id: ItemId,
    /// An index into [`Grid::excerpts`].
    pub excerpt: usize,
    /// An index into [`Grid::systems`].
    pub system: usize,
    pub stimulus: Option<Stimulus>,
    pub preparation: Option<Preparation>,
    /// Why its scores and grades may mislead.
    #[serde(skip)]
    pub doubts: Vec<Doubt>,
    /// The preparation's warnings and the doubts, each once.
    pub warnings: Vec<String>,
    pub imported_mean: Option<ImportedMean>,
    /// Once graded, its stimulus cannot change.
    pub graded: bool,
}

/// How an item's stimulus was made, and what its check found. Stored as JSON, so a new field needs
/// a default and an old one keeps its name.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
#[serde(default)]
pub struct Preparation {
    /// The [`Self::REVISION`] that made it, or that gave the same samples again.
    #[serde(skip_serializing_if = "is_default")]
    #[cfg_attr(feature = "ts", ts(skip))]
    pub revision: u32,
    /// The name of the file that it came from.
    pub source: Option<String>,
    pub encoding: Option<Encoding>,
    /// The delay that was removed, at the reference's rate; positive when the file was late.
    pub delay_samples: i32,
    /// The stimulus's loudness less the reference's (BS.1770), after any gain.
    pub loudness_difference_lu: Option<f64>,
    /// The gain applied by loudness matching.
    pub gain_db: f64,
    /// Samples at or above full scale.
    pub clipped_samples: u32,
    /// How much of the reference the file did not cover.
    pub cut_seconds: f64,
    pub drifts: bool,
    /// The file seemed unrelated to the reference, or matched it only weakly.
    #[serde(skip_serializing_if = "is_default")]
    #[cfg_attr(feature = "ts", ts(skip))]
    pub doubtful_delay: bool,
    /// How and where its file is damaged, as a sentence.
    #[serde(skip_serializing_if = "is_default")]
    #[cfg_attr(feature = "ts", ts(skip))]
    pub damage: Option<String>,
    pub identical: bool,
    /// It was stored whole, at its own rate, and may be out of step with any reference.
    #[serde(skip_serializing_if = "is_default")]
    #[cfg_attr(feature = "ts", ts(as = "Option<bool>", optional))]
    pub unaligned: bool,
    /// Everything that the experimenter should know, as sentences.
    pub warnings: Vec<String>,
}

impl Preparation {
    /// Raised when a fault in decoding or encoding is mended. `doubts.rs` knows each one's faults.
    pub const REVISION: u32 = 1;
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Encoding {
    pub encoder: String,
    /// Empty for the user's own encoder.
    pub version: String,
    /// The bitrate really reached. Unknown if the encoder gave back uncompressed audio.
    pub bitrate_kbps: Option<f64>,
    /// How the user's own encoder was called. This is a record, and is never run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "ts", ts(optional))]
    pub command: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "ts", ts(optional))]
    pub decoder: Option<String>,
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (&self.command, &self.decoder) {
            (Some(command), Some(decoder)) => write!(f, "{command}, then {decoder}"),
            (Some(command), None) => f.write_str(command),
            (None, _) => write!(f, "{} {}", self.encoder, self.version),
        }
    }
}

/// A published mean on the study's scale, for which the single grades are not at hand.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct ImportedMean {
    pub mean: f64,
    pub ci95: Option<f64>,
    pub n: Option<u32>,
    pub simulated: bool,
}

impl Item {
    /// See [`Preparation::unaligned`].
    pub fn is_unaligned(&self) -> bool {
        self.preparation.as_ref().is_some_and(|made| made.unaligned)
    }

    /// In kbit/s, for an item that was encoded here.
    pub fn bitrate_reached(&self) -> Option<f64> {
        self.preparation.as_ref()?.encoding.as_ref()?.bitrate_kbps
    }
}

impl Grid {
    pub fn excerpt_named(&self, name: &str) -> Option<&Excerpt> {
        self.excerpts.iter().find(|excerpt| excerpt.name == name)
    }

    pub fn excerpt_of(&self, item: &Item) -> &Excerpt {
        &self.excerpts[item.excerpt]
    }

    pub fn system_of(&self, item: &Item) -> &System {
        &self.systems[item.system]
    }

    pub fn item(&self, id: ItemId) -> Option<&Item> {
        let index = self.items.binary_search_by_key(&id, |item| item.id).ok()?;
        Some(&self.items[index])
    }

    pub fn excerpt(&self, id: ExcerptId) -> Option<&Excerpt> {
        self.excerpts.iter().find(|excerpt| excerpt.id == id)
    }

    /// Why an item can have none of the scores that are computed here.
    pub fn why_unscored(&self, item: &Item) -> Option<&'static str> {
        match (&item.stimulus, &self.excerpt_of(item).reference) {
            (None, _) => Some("the study has no audio for it"),
            (_, None) => Some("its excerpt has no reference to compare it with"),
            _ => None,
        }
    }

    /// The reference and the item's own stimulus, when both are there.
    pub fn pair<'a>(&'a self, item: &'a Item) -> Option<(&'a Stimulus, &'a Stimulus)> {
        self.excerpt_of(item).reference.as_ref().zip(item.stimulus.as_ref())
    }
}
