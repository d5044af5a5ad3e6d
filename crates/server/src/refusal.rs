//! Why a request gets no answer, in words for the listener.

use std::fmt::Display;
use std::io::{self, Write};

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use booth::Phrase;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Refusal {
    UnknownLink,
    Full,
    NoWorkerId,
    NotFound,
    Malformed,
    TooLarge,
    TooSlow,
    TooOften,
    Busy,
    /// The booth's own words, which tell nothing of a draw.
    ByTheBooth(String),
    Fault,
}

impl Refusal {
    /// The cause can name a file, a hash or a system, so only the log gets it.
    pub fn fault(cause: impl Display) -> Self {
        let _ = writeln!(io::stderr(), "error: {cause}");
        Self::Fault
    }

    pub fn status_and_words(&self) -> (StatusCode, String) {
        let (status, phrase) = match self {
            Self::ByTheBooth(words) => return (StatusCode::CONFLICT, words.clone()),
            Self::UnknownLink => (
                StatusCode::FORBIDDEN,
                Phrase::new(
                    "This link is incomplete or has been withdrawn. Ask the experimenter for a new one.",
                ),
            ),
            Self::Full => (
                StatusCode::GONE,
                Phrase::new("All places in this test are taken. Thank you for your interest."),
            ),
            Self::NoWorkerId => (
                StatusCode::BAD_REQUEST,
                Phrase::new(
                    "This link lacks your participant ID. Open it from the site that sent you here.",
                ),
            ),
            Self::NotFound => {
                (StatusCode::NOT_FOUND, Phrase::new("This page is out of date. Reload it."))
            }
            Self::Malformed => (
                StatusCode::BAD_REQUEST,
                Phrase::new("The request was not understood. Reload the page."),
            ),
            Self::TooLarge => {
                (StatusCode::PAYLOAD_TOO_LARGE, Phrase::new("The request is too large."))
            }
            Self::TooSlow => {
                (StatusCode::REQUEST_TIMEOUT, Phrase::new("The request took too long to arrive."))
            }
            Self::TooOften => {
                (StatusCode::TOO_MANY_REQUESTS, Phrase::new("Too many requests. Wait a moment."))
            }
            Self::Busy => {
                (StatusCode::SERVICE_UNAVAILABLE, Phrase::new("The server is busy. Wait a moment."))
            }
            Self::Fault => (
                StatusCode::INTERNAL_SERVER_ERROR,
                Phrase::new(
                    "The test has a fault that only the experimenter can mend. Please tell them.",
                ),
            ),
        };
        (status, phrase.to_string())
    }
}

impl From<study::Error> for Refusal {
    fn from(error: study::Error) -> Self {
        // A lock or a full disk may pass, so the page is to keep its answer and try again.
        let may_pass = matches!(error, study::Error::Database { .. });
        let fault = Self::fault(error);
        if may_pass { Self::Busy } else { fault }
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let mut response = self.status_and_words().into_response();
        if matches!(self, Self::TooOften | Self::Busy) {
            response.headers_mut().insert(header::RETRY_AFTER, 1.into());
        }
        response
    }
}
