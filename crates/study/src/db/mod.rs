//! The queries, one file for each entity. Changes are methods of [`Writer`].

pub(crate) mod answers;
pub(crate) mod checks;
pub(crate) mod design;
pub(crate) mod intakes;
pub(crate) mod links;
pub(crate) mod listeners;
pub(crate) mod material;
pub(crate) mod scores;
pub(crate) mod stimuli;
pub(crate) mod trials;
pub(crate) mod votes;

use std::cell::Cell;

use rusqlite::types::{Assign, FromSql, FromSqlError, FromSqlResult, ToSql, ValueRef};
use rusqlite::{Connection, OptionalExtension, Params, Row};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::refuse;
use crate::{Method, Result, Store};

/// The changes of one transaction. See [`crate::Study::write`].
pub struct Writer<'a> {
    pub(crate) connection: &'a Connection,
    pub(crate) store: &'a Store,
    method: Cell<Method>,
    material_changed: Cell<bool>,
    /// Where the search for a free seat goes on, so that adding many listeners takes linear time.
    last_seat: Cell<u32>,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(connection: &'a Connection, store: &'a Store) -> Result<Self> {
        let method = Cell::new(design::method(connection)?);
        Ok(Self {
            connection,
            store,
            method,
            material_changed: Cell::new(false),
            last_seat: Cell::new(0),
        })
    }

    pub fn method(&self) -> Method {
        self.method.get()
    }

    /// Restores what must hold for the material as a whole, just before the commit.
    pub(crate) fn finish(self) -> Result<()> {
        if self.material_changed.get() {
            self.update_hidden_references()?;
            material::check_shapes(self.connection)?;
            self.let_go_of_unused_stimuli()?;
        }
        Ok(())
    }

    fn execute(&self, sql: &str, params: impl Params) -> Result<usize> {
        Ok(self.connection.prepare_cached(sql)?.execute(params)?)
    }
}

fn rows<T>(
    connection: &Connection,
    sql: &str,
    params: impl Params,
    convert: impl FnMut(&Row) -> rusqlite::Result<T>,
) -> Result<Vec<T>> {
    Ok(connection.prepare_cached(sql)?.query_map(params, convert)?.collect::<Result<_, _>>()?)
}

fn value<T: FromSql>(connection: &Connection, sql: &str, params: impl Params) -> Result<T> {
    Ok(connection.prepare_cached(sql)?.query_row(params, |row| row.get(0))?)
}

fn optional<T: FromSql>(
    connection: &Connection,
    sql: &str,
    params: impl Params,
) -> Result<Option<T>> {
    Ok(connection.prepare_cached(sql)?.query_row(params, |row| row.get(0)).optional()?)
}

/// A name or code without the space around it, which nobody could see.
fn checked_name<'a>(what: &str, name: &'a str) -> Result<&'a str> {
    if name.trim().is_empty() {
        refuse!("{what} cannot be empty");
    }
    Ok(name.trim())
}

/// A value stored as JSON text.
struct Json<T>(T);

impl<T: Serialize> ToSql for Json<T> {
    fn to_sql(&self, parameter: Assign) -> rusqlite::Result<()> {
        let text = serde_json::to_string(&self.0);
        text.map_err(|error| rusqlite::Error::ToSqlConversionFailure(error.into()))?
            .to_sql(parameter)
    }
}

impl<T: DeserializeOwned> FromSql for Json<T> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        serde_json::from_str(value.as_str()?).map(Self).map_err(FromSqlError::other)
    }
}

/// An enum stored as the name that serde gives its variant.
struct Name<T>(T);

impl<T: Serialize> ToSql for Name<T> {
    fn to_sql(&self, parameter: Assign) -> rusqlite::Result<()> {
        match serde_json::to_value(&self.0) {
            Ok(serde_json::Value::String(name)) => name.to_sql(parameter),
            _ => Err(rusqlite::Error::ToSqlConversionFailure("not a plain enum".into())),
        }
    }
}

impl<T: DeserializeOwned> FromSql for Name<T> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let name = serde::de::value::StrDeserializer::<serde_json::Error>::new(value.as_str()?);
        T::deserialize(name).map(Self).map_err(FromSqlError::other)
    }
}
