use serde::Serialize;

pub type Result<T> = std::result::Result<T, Failure>;

/// An error as the webview gets it: the message, which the crates make complete in itself.
#[derive(Debug, Serialize)]
pub struct Failure(pub String);

impl Failure {
    pub fn new(message: &str) -> Self {
        Self(message.to_owned())
    }
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}
