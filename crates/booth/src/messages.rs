//! Everything that a listener's screen asks and is told.
//!
//! These types have no field for a draw, a system, an excerpt's name or a file, and must never
//! gain one.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use study::method::{Phrase, Response};
use study::{Listening, Method, Playback, Question, Rating, Reception};

/// `at` is the [`View::at`] of the step on screen, so that a request sent twice cannot land on the
/// next one.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "BoothRequest"))]
#[serde(tag = "ask", rename_all = "snake_case")]
pub enum Request {
    View,
    GoOn {
        at: String,
    },
    Consent {
        at: String,
    },
    /// One for each question on screen.
    Replies {
        at: String,
        replies: Vec<String>,
    },
    /// The button of the headphone check that the listener found quietest.
    Quietest {
        at: String,
        button: usize,
    },
    SkipFamiliarisation,
    SetGain {
        gain_db: f64,
    },
    Readiness {
        response: Response,
    },
    Answer {
        at: String,
        response: Response,
        comment: String,
    },
}

/// What the player really played during the step. The door adds it to each request.
#[derive(Debug, Clone, PartialEq)]
pub struct Heard {
    /// One for each button.
    pub stimuli: Vec<Listening>,
    /// For each button, whether it has played from its start to its end.
    pub ended: Vec<bool>,
    pub playback: Playback,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
#[serde(tag = "signal", rename_all = "snake_case")]
pub enum CheckSignal {
    Excerpt,
    Noise { channel: usize },
}

/// [`Request::Readiness`] gets its namesake, and every other request the view.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Reply {
    View(Box<View>),
    Readiness(Readiness),
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "BoothView"))]
pub struct View {
    pub briefing: Briefing,
    pub step: Step,
    /// Names the step. It stays the same while its sounds do.
    pub at: String,
    pub gain_db: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Readiness {
    /// For each button, whether it was heard as far as the method asks.
    pub heard: Vec<bool>,
    /// What keeps the response from being accepted, in words for the listener.
    pub missing: Option<Phrase>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
#[serde(tag = "step", rename_all = "snake_case")]
pub enum Step {
    Consent {
        text: String,
    },
    Questions {
        questions: Vec<Question>,
    },
    Instructions,
    SoundCheck {
        channels: u32,
    },
    HeadphoneCheck {
        number: usize,
        total: usize,
        labels: Vec<String>,
        failed_before: bool,
    },
    /// One excerpt, with its processed versions labelled by number.
    Familiarisation {
        number: usize,
        total: usize,
        labels: Vec<String>,
    },
    Trial(TrialStep),
    Rest {
        seconds_left: u32,
        answered: usize,
        total: usize,
    },
    Thanks {
        closing_words: Option<Phrase>,
    },
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct TrialStep {
    pub practice: bool,
    pub number: usize,
    pub total: usize,
    /// The buttons, any open reference first.
    pub labels: Vec<String>,
    /// What an attention trial shows in place of the question.
    pub attention: Option<Phrase>,
    /// How a practice trial went, once it is answered.
    pub feedback: Option<Vec<Phrase>>,
}

/// What stays the same from step to step.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Briefing {
    pub listener: String,
    pub method: Method,
    pub instructions: String,
    pub attribute: String,
    /// What each trial asks. Empty in a method that asks none.
    pub question: String,
    /// The scale, where the design chooses it.
    pub rating: Option<Rating>,
    pub allow_neither: bool,
    /// Whether each button must play from its start to its end before an answer is taken.
    pub hear_to_end: bool,
    pub restart_on_switch: bool,
    pub needs_pin: bool,
    pub may_skip_familiarisation: bool,
    pub language: Language,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Language {
    pub tag: String,
    /// The experimenter's own translations, by their English.
    pub words: BTreeMap<String, String>,
}

impl From<&Reception> for Language {
    fn from(reception: &Reception) -> Self {
        Self { tag: reception.language.clone(), words: reception.words.clone() }
    }
}
