//! Tables with a row for each grade, or for each mean if there is no listener.

use std::collections::HashMap;

use study::{ImportedMean, Method};
use tables::{Error, Row, Table, quoted};

use super::choices;
use super::grades::GradeColumns;
use super::items::ItemColumns;
use super::listeners::ListenerColumns;
use crate::batch::{Batch, Format, Numbering};
use crate::formats::columns::{self, truth, whole_number};
use crate::formats::grading::Told;
use crate::formats::header::Header;
use crate::formats::{Context, MAX_GRADES, experiments, too_many_grades};
use crate::wording::flag;

/// `None` if the table has no column of grades.
pub fn read(table: &Table, told: Told, context: &Context) -> Result<Option<Batch>, Error> {
    let mut header = Header::new(table, context.options);
    let listener = header.find_filled(&columns::LISTENER)?;
    // Beside a column for each listener, a mean only sums them up.
    let is_mapped = header.mapped(&columns::GRADE).is_some();
    if listener.is_none() && !is_mapped && columns::has_listener_columns(table) {
        return Ok(None);
    }
    let has_listener = listener.is_some() || context.options.listener.is_some();
    let mut notes = Vec::new();
    let mut items = ItemColumns::find(&mut header, !context.options.without_audio, context)?;
    let Some(grades) = GradeColumns::find(&mut header, has_listener, told, context, &mut notes)?
    else {
        return Ok(None);
    };
    let format = if has_listener { Format::Grades } else { Format::Means };
    let mut batch =
        Batch::graded(table.path(), format, grades.grading().method, grades.grading().scale);
    batch.notes = notes;
    if header.find(&columns::SOURCE_REPEAT)?.is_some() {
        batch.numbering = Numbering::Count;
    } else if matches!(grades, GradeColumns::Tally { .. }) {
        batch.numbering = Numbering::Runs;
    }
    let method = grades.grading().method;
    if !method.needs_reference() {
        items.allow_lone_audio(table);
    }
    let empty_rows = if let (GradeColumns::One(column, _), Method::Preference) = (grades, method) {
        choices::read_halves(&mut header, &mut items, column, context, &mut batch)?
    } else if has_listener {
        read_grades(&mut header, &mut items, grades, context, &mut batch)?
    } else {
        read_means(&mut header, &mut items, grades, &mut batch)?
    };
    items.finish(&mut batch)?;
    batch.note_rows_without_grade(&empty_rows);
    experiments::check(&header, &header.others(), &batch)?;
    header.note_unread(&header.others(), &mut batch);
    Ok(Some(batch))
}

/// Returns the rows without a grade.
fn read_grades(
    header: &mut Header,
    items: &mut ItemColumns,
    grades: GradeColumns,
    context: &Context,
    batch: &mut Batch,
) -> Result<Vec<usize>, Error> {
    let mut listeners = ListenerColumns::find(header)?;
    // A column that the user chose may name a sitting of several trials.
    let repeat_column = listeners.repeats.column.filter(|_| !header.is_settled(&columns::REPEAT));
    let (mut rows_of_repeats, mut empty_rows) = (HashMap::new(), Vec::new());
    for row in header.table.rows() {
        let given = grades.read(&row)?;
        if given.is_empty() {
            empty_rows.push(row.line());
            continue;
        }
        let code = listeners.code(&row, context)?.unwrap_or_default();
        let (listener, item) = (listeners.enter(&code, &row, batch)?, items.read(&row, batch)?);
        let repeat = listeners.repeats.read(&row)?;
        if let Some((column, repeat)) = repeat_column.zip(repeat)
            && let Some(earlier) = rows_of_repeats.insert((listener, item, repeat), row.line())
        {
            let problem = format!("is in row {earlier} too, for the same listener and item");
            return Err(row.refusal(column, problem));
        }
        if batch.grades.len() + given.len() > MAX_GRADES {
            return Err(too_many_grades(row.place()));
        }
        for grade in given {
            batch.grade(listener, item, grade, row.line()).repeat = repeat;
        }
    }
    Ok(empty_rows)
}

/// Returns the rows without a mean.
fn read_means(
    header: &mut Header,
    items: &mut ItemColumns,
    grades: GradeColumns,
    batch: &mut Batch,
) -> Result<Vec<usize>, Error> {
    if grades.grading().method == Method::Abx {
        let problem = "ABX answers need a column named listener (--map listener=HEADING)";
        return Err(header.table.header_error(problem));
    }
    let (ci95, n) = (header.find(&columns::CI95)?, header.find(&columns::N)?);
    let simulated = header.find(&columns::SIMULATED)?;
    let mut empty_rows = Vec::new();
    for row in header.table.rows() {
        let Some(&given) = grades.read(&row)?.first() else {
            empty_rows.push(row.line());
            continue;
        };
        let half_width = row.text(ci95).and_then(|text| text.strip_prefix('±'));
        let mean = ImportedMean {
            mean: given.value(),
            ci95: match half_width.and_then(tables::parse_number).filter(|width| *width >= 0.0) {
                Some(width) => Some(width),
                None => row.number_in(ci95, 0.0..=1000.0)?,
            },
            n: whole_number(&row, n, 1..=u32::MAX)?,
            simulated: truth(&row, simulated)?.unwrap_or(false),
        };
        let index = items.read(&row, batch)?;
        let item = &mut batch.items[index];
        if item.mean.replace(mean).is_some() {
            return Err(second_mean(header, item.row, &row));
        }
    }
    Ok(empty_rows)
}

/// The refusal of a `row` whose item had a mean in the `earlier` one.
pub fn second_mean(header: &Header, earlier: usize, row: &Row) -> Error {
    let first = header.table.row_at(earlier);
    let differs = |at: &usize| first.is_some_and(|first| first.text(*at) != row.text(*at));
    let mut columns: Vec<_> = header.others().into_iter().filter(differs).collect();
    columns.sort_by_key(|&at| row.text(at).and_then(tables::parse_number).is_some());
    let cure = match columns.first() {
        Some(&at) => {
            let (address, value) = (header.address(at), row.text(at).unwrap_or_default());
            format!(
                "The column {} tells the two apart. If it names the listener, say {}. \
                 Otherwise choose rows, as with {}",
                quoted(&address),
                header.map_flag(&columns::LISTENER, at),
                flag("where", &format!("{address}={value}"))
            )
        }
        None => "If the rows are single grades, add a column named listener".into(),
    };
    row.place()
        .error(format!("row {earlier} gives the mean of this excerpt and system already. {cure}"))
}
