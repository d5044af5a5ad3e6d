//! What a listener meets before the test: its language, the consent text, questions and checks.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::error::refuse;
use crate::{Result, store};

const MOST_QUESTIONS: usize = 20;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
#[serde(default)]
pub struct Reception {
    /// A tag such as `de`. The screens fall back on English for one that they lack.
    pub language: String,
    /// The experimenter's own translations, by their English. They go before the language's.
    pub words: BTreeMap<String, String>,
    /// Empty if no consent is asked.
    pub consent: String,
    pub questions: Vec<Question>,
    pub headphone_check: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "ListenerQuestion"))]
pub struct Question {
    pub text: String,
    /// Empty for a reply in the listener's own words.
    pub choices: Vec<String>,
    pub required: bool,
}

/// What one listener did at the reception.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
#[serde(default)]
pub struct Intake {
    pub consents: Vec<Consent>,
    /// Each question, with the reply. That is empty if the listener passed the question over.
    pub replies: Vec<(String, String)>,
    pub headphone_attempts: u32,
    pub passed_headphone_check: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Consent {
    /// The SHA-256 of the text that was agreed to.
    pub text_hash: String,
    #[cfg_attr(feature = "ts", ts(type = "string"))]
    pub given_at: DateTime<Utc>,
}

impl Default for Reception {
    fn default() -> Self {
        Self {
            language: "en".to_owned(),
            words: BTreeMap::new(),
            consent: String::new(),
            questions: Vec::new(),
            headphone_check: false,
        }
    }
}

impl Reception {
    /// `None` if no consent is asked.
    pub fn consent_hash(&self) -> Option<String> {
        (!self.consent.trim().is_empty()).then(|| store::hex(&Sha256::digest(&self.consent)))
    }

    /// A text that has changed needs consent again.
    pub fn needs_consent(&self, intake: &Intake) -> bool {
        let is_new = |hash| intake.consents.iter().all(|consent| consent.text_hash != hash);
        self.consent_hash().is_some_and(is_new)
    }

    pub fn open_questions(&self, intake: &Intake) -> Vec<Question> {
        let is_open =
            |question: &&Question| intake.replies.iter().all(|(asked, _)| *asked != question.text);
        self.questions.iter().filter(is_open).cloned().collect()
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if self.questions.len() > MOST_QUESTIONS {
            refuse!("A study can have {MOST_QUESTIONS} questions, not {}", self.questions.len());
        }
        let mut asked = BTreeSet::new();
        for Question { text, choices, .. } in &self.questions {
            if choices.iter().chain([text]).any(|text| text.trim().is_empty()) {
                refuse!("A question or one of its choices is empty. Fill it in, or remove it");
            }
            if !asked.insert(text) {
                refuse!("\"{text}\" is asked twice. Remove one of the two");
            }
        }
        Ok(())
    }
}
