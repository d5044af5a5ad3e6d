//! A table of exact values, which is both a JSON array and a CSV file.

use std::io;

use serde::ser::{Serialize, SerializeMap, Serializer};
use tables::{Cell, CsvWriter};

#[derive(Debug, Clone)]
pub(super) enum Value {
    /// It does not apply, or was not asked for.
    Null,
    Undefined(String),
    Number(f64),
    Count(usize),
    Truth(bool),
    Text(String),
    Texts(Vec<String>),
}

#[derive(Debug, Clone)]
struct Column {
    key: String,
    /// In JSON it stands within the row's `scores`.
    is_score: bool,
    values: Vec<Value>,
}

#[derive(Debug, Clone)]
pub(super) struct Records {
    rows: usize,
    columns: Vec<Column>,
}

pub(super) struct RecordsBuilder<R> {
    sources: Vec<R>,
    columns: Vec<Column>,
}

impl<R> RecordsBuilder<R> {
    pub fn with<V: Into<Value>>(mut self, key: &str, value: impl Fn(&R) -> V) -> Self {
        let values = self.sources.iter().map(|source| value(source).into()).collect();
        self.columns.push(Column { key: key.into(), is_score: false, values });
        self
    }

    pub fn with_score<V: Into<Value>>(mut self, key: &str, value: impl Fn(&R) -> V) -> Self {
        self = self.with(key, value);
        self.columns.last_mut().expect("it was just added").is_score = true;
        self
    }

    pub fn done(self) -> Records {
        Records { rows: self.sources.len(), columns: self.columns }
    }
}

impl Records {
    pub fn of<R>(rows: impl IntoIterator<Item = R>) -> RecordsBuilder<R> {
        RecordsBuilder { sources: Vec::from_iter(rows), columns: Vec::new() }
    }

    /// `marks` are columns that say the same of every row.
    pub fn csv(&self, marks: &[(&str, bool)]) -> io::Result<Vec<u8>> {
        let keys = self.columns.iter().map(|column| column.key.as_str());
        let mut writer = CsvWriter::new(
            Vec::new(),
            keys.chain(["undefined"]).chain(marks.iter().map(|&(key, _)| key)),
        )?;
        for row in 0..self.rows {
            let reasons: Vec<String> =
                self.reasons(row).map(|(key, why)| format!("{key}: {why}")).collect();
            let cells = self.columns.iter().map(|column| column.values[row].cell());
            writer.row(
                cells
                    .chain([reasons.join("; ").into()])
                    .chain(marks.iter().map(|&(_, mark)| mark.into())),
            )?;
        }
        writer.finish()
    }

    fn reasons(&self, row: usize) -> impl Iterator<Item = (&str, &str)> + Clone {
        self.columns.iter().filter_map(move |column| match &column.values[row] {
            Value::Undefined(reason) => Some((column.key.as_str(), reason.as_str())),
            _ => None,
        })
    }
}

impl Serialize for Records {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq((0..self.rows).map(|row| Record(self, row)))
    }
}

struct Record<'a>(&'a Records, usize);

impl Serialize for Record<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &Self(records, row) = self;
        let entries = |scores: bool| {
            let columns = records.columns.iter().filter(move |column| column.is_score == scores);
            columns.map(move |column| (&column.key, &column.values[row]))
        };
        let mut object = serializer.serialize_map(None)?;
        entries(false).try_for_each(|(key, value)| object.serialize_entry(key, value))?;
        if entries(true).next().is_some() {
            object.serialize_entry("scores", &Object(entries(true)))?;
        }
        object.serialize_entry("undefined", &Object(records.reasons(row)))?;
        object.end()
    }
}

/// A JSON object whose keys keep their order.
pub(super) struct Object<I>(pub I);

impl<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)> + Clone> Serialize for Object<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.clone())
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null | Self::Undefined(_) => serializer.serialize_none(),
            Self::Number(number) => (number + 0.0).serialize(serializer),
            Self::Count(count) => count.serialize(serializer),
            Self::Truth(truth) => truth.serialize(serializer),
            Self::Text(text) => text.serialize(serializer),
            Self::Texts(texts) => texts.serialize(serializer),
        }
    }
}

impl Value {
    fn cell(&self) -> Cell<'_> {
        match self {
            Self::Null | Self::Undefined(_) => Cell::Empty,
            Self::Number(number) => (*number).into(),
            Self::Count(count) => (*count).into(),
            Self::Truth(truth) => (*truth).into(),
            Self::Text(text) => text.into(),
            Self::Texts(texts) => texts.join("; ").into(),
        }
    }
}

macro_rules! value_from {
    ($($type:ty => $variant:ident),*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}
value_from!(f64 => Number, usize => Count, bool => Truth, String => Text, &str => Text, Vec<String> => Texts);

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl<T: Into<Value>> From<Result<T, String>> for Value {
    fn from(value: Result<T, String>) -> Self {
        value.map_or_else(Self::Undefined, Into::into)
    }
}
