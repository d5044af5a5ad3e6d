//! The columns that say who gave a row's grades, and in which sitting.

use tables::{Error, Row};

use crate::batch::Batch;
use crate::formats::columns::{self, Repeats, agree, truth};
use crate::formats::header::Header;
use crate::formats::{Context, codes};

pub struct ListenerColumns {
    pub code: Option<usize>,
    /// Whether the user chose the column, which may then hold addresses.
    is_mapped: bool,
    group: Option<usize>,
    pub simulated: Option<usize>,
    exclusion: Option<usize>,
    pub repeats: Repeats,
}

impl ListenerColumns {
    pub fn find(header: &mut Header) -> Result<Self, Error> {
        Ok(Self {
            code: header.find_filled(&columns::LISTENER)?,
            is_mapped: header.is_settled(&columns::LISTENER),
            group: header.find(&columns::GROUP)?,
            simulated: header.find(&columns::SIMULATED)?,
            exclusion: header.find(&columns::EXCLUSION)?,
            repeats: Repeats::new(header.find(&columns::REPEAT)?),
        })
    }

    /// The row's code, or else the one that the user gave.
    pub fn code(&self, row: &Row, context: &Context) -> Result<Option<String>, Error> {
        let Some(column) = self.code else { return Ok(context.options.listener.clone()) };
        let code = row.required_name(column)?;
        let is_address = self.is_mapped && code.contains('@');
        Ok(Some(if is_address { codes::of_person(context.code_key, &code) } else { code.into() }))
    }

    /// The listener's index in the batch.
    pub fn enter(&self, code: &str, row: &Row, batch: &mut Batch) -> Result<usize, Error> {
        let listener = batch.listener(code);
        let known = &mut batch.listeners[listener];
        for (fact, column) in
            [(&mut known.group, self.group), (&mut known.exclusion_reason, self.exclusion)]
        {
            agree(fact, row.optional_name(column)?.map(Into::into), (row, column), "listener")?;
        }
        agree(
            &mut known.simulated,
            truth(row, self.simulated)?,
            (row, self.simulated),
            "listener",
        )?;
        Ok(listener)
    }
}
