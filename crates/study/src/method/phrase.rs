use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

/// Words for a listener, which their screen translates. Each text has a line in `languages/`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Phrase {
    /// In English, with a `{name}` for each of the values.
    text: &'static str,
    values: BTreeMap<&'static str, String>,
}

impl Phrase {
    pub fn new(text: &'static str) -> Self {
        Self { text, values: BTreeMap::new() }
    }

    pub fn with(mut self, name: &'static str, value: impl fmt::Display) -> Self {
        self.values.insert(name, value.to_string());
        self
    }
}

/// In English.
impl fmt::Display for Phrase {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fill =
            |text: String, (name, value): (_, &String)| text.replace(&format!("{{{name}}}"), value);
        formatter.write_str(&self.values.iter().fold(self.text.to_owned(), fill))
    }
}
