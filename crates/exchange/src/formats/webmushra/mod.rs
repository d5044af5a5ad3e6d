//! webMUSHRA's result files, and pymushra's. A page's id is the excerpt, and a stimulus's key is
//! the system.

pub mod configuration;
mod first_release;
mod layout;
mod listeners;
pub mod pymushra;
mod yaml;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use study::{ImportedGrade, Method, SystemKind};
use tables::{Error, Row, Table, quoted};

use super::columns::{self, Repeats};
use super::grading::{FIVE_GRADES, Grading, Told};
use super::header::{Header, values_of};
use super::pattern::Pattern;
use super::{Context, experiments, naming};
use crate::batch::{Batch, Format};
use crate::wording::{self, flag, listed};
use configuration::Pages;
use layout::{Layout, taken_as};
pub use layout::{is_header, roles};

/// A row of results.
struct Line<'a> {
    row: Row<'a>,
    /// How far to the right of their headings the fixed columns stand.
    shift: isize,
    page: Cow<'a, str>,
    key: Cow<'a, str>,
    /// `None` where the listener gave no answer.
    grade: Option<ImportedGrade>,
}

impl<'a> Line<'a> {
    fn fixed(&self, column: Option<usize>) -> Option<&'a str> {
        self.row.text(column?.checked_add_signed(self.shift))
    }

    /// The headings do not describe the answers to another questionnaire.
    fn answer(&self, column: Option<usize>) -> Option<usize> {
        column.filter(|_| self.shift == 0)
    }
}

/// The method of the results, if the table holds such.
pub fn method(table: &Table, context: &Context) -> Option<Method> {
    Some(Layout::find(&mut Header::new(table, context.options), context).ok()??.method)
}

/// `None` if the table is not webMUSHRA's.
pub fn read(table: &Table, pages: &Pages, context: &Context) -> Result<Option<Batch>, Error> {
    let mut header = Header::new(table, context.options);
    let Some(layout) = Layout::find(&mut header, context)? else { return Ok(None) };
    let (rows, other_rows): (Vec<_>, Vec<_>) = table.rows().partition(|row| layout.has(row));
    let mut lines = rows.into_iter().map(|row| layout.line(row)).collect::<Result<Vec<_>, _>>()?;
    let ends = pages.scale.filter(|_| layout.method == Method::Mos);
    let cells = lines.iter().filter_map(|line| line.fixed(Some(layout.grade)));
    let method = Some(taken_as(layout.method, context));
    let (grading, _) = Grading::settle(Told { method, ends }, cells, context)
        .map_err(|problem| table.header_error(problem))?;
    for line in &mut lines {
        line.grade = read_grade(line, &layout, grading, pages)?;
    }

    let mut batch =
        Batch::graded(table.path(), Format::WebmushraResults, grading.method, grading.scale);
    let names = name_items(&lines, &header, layout.method, pages, context, &mut batch)?;
    let mut repeats = Repeats::new(header.find(&columns::REPEAT)?);
    let group = header.mapped(&columns::GROUP).inspect(|&at| header.take(at));
    let codes = listeners::identify(&lines, &layout, &mut header, context, &mut batch)?;
    for (line, code) in lines.iter().zip(&codes) {
        let Some(grade) = line.grade else { continue };
        let (excerpt, system) = &names[&(&*line.page, &*line.key)];
        let (listener, item) = (batch.listener(code), batch.item(excerpt, system, line.row.line()));
        let (known, given) =
            (&mut batch.listeners[listener].group, line.row.optional_name(line.answer(group))?);
        *known = known.take().or(given.map(Into::into));
        let repeat = if line.shift == 0 { repeats.read(&line.row)? } else { None };
        if grading.method != Method::Preference {
            batch.grade(listener, item, grade, line.row.line()).repeat = repeat;
            continue;
        }
        let reference = batch.item(excerpt, SystemKind::HIDDEN_REFERENCE_NAME, line.row.line());
        batch.choice(listener, [reference, item], grade.value(), repeat, line.row.line());
    }

    let unanswered = lines.iter().filter(|line| line.grade.is_none()).map(|line| line.row.line());
    batch.note_rows_without_grade(&unanswered.collect::<Vec<_>>());
    if !other_rows.is_empty() {
        let rows = wording::rows(&other_rows.iter().map(Row::line).collect::<Vec<_>>());
        batch.notes.push(format!("Left out {rows} of other kinds of page; --method takes those."));
    }
    if layout.method == Method::Mos && ends.or(context.options.scale).is_none() {
        let ends = grading.scale.ends();
        batch
            .notes
            .push(format!("The scale was taken as {ends}. If it was not, give it (--scale)."));
    }
    let (unread, test) = (header.others(), layout.test.filter(|&at| !header.is_filtered(at)));
    experiments::check(&header, &Vec::from_iter(unread.iter().copied().chain(test)), &batch)?;
    check_is_one_test(&header, &layout, &lines, &mut batch)?;
    // Shifted rows put their fixed cells under other headings.
    let is_aligned = lines.iter().all(|line| line.shift == 0);
    let unread: Vec<_> = unread.into_iter().filter(|&at| is_aligned || at < layout.page).collect();
    header.note_unread(&unread, &mut batch);
    note_untouched(&mut batch);
    Ok(Some(batch))
}

fn read_grade(
    line: &Line,
    layout: &Layout,
    grading: Grading,
    pages: &Pages,
) -> Result<Option<ImportedGrade>, Error> {
    let (row, shifted) = (&line.row, |column: usize| column.saturating_add_signed(line.shift));
    let (column, text) =
        (shifted(layout.grade), line.fixed(Some(layout.grade)).unwrap_or_default());
    if let Some(reference) = layout.reference_grade.map(shifted) {
        let missing = |column| Err(row.error(column, "the grade is missing"));
        return match (row.number_in(column, FIVE_GRADES)?, row.number_in(reference, FIVE_GRADES)?) {
            (Some(test), Some(reference)) => Ok(Some(ImportedGrade::Pair { test, reference })),
            (None, None) => Ok(None),
            (None, _) => missing(column),
            (_, None) => missing(reference),
        };
    }
    let value = match (layout.method, pages.points.get(text)) {
        (Method::Abx, _) if text == "undecided" && grading.method == Method::Preference => {
            Some(0.5)
        }
        (Method::Abx, _) if matches!(text, "undecided" | "unknown") => None,
        (Method::Abx, _) => columns::truth(row, Some(column))?.map(f64::from),
        (Method::Mos, Some(&point)) => Some(point),
        _ => grading.read(row, column).map_err(|mut error| {
            if layout.method == Method::Mos && tables::parse_number(text).is_none() {
                error.problem +=
                    ". Import the configuration with it, which puts the words in order";
            }
            error
        })?,
    };
    Ok(value.map(ImportedGrade::Value))
}

type ItemNames<'a> = HashMap<(&'a str, &'a str), (String, String)>;

/// The excerpt and the system for each page and key.
fn name_items<'a>(
    lines: &'a [Line],
    header: &Header,
    method: Method,
    pages: &Pages,
    context: &Context,
    batch: &mut Batch,
) -> Result<ItemNames<'a>, Error> {
    let (mut seen, mut names) = (HashSet::new(), ItemNames::new());
    let firsts: Vec<_> = lines.iter().filter(|line| seen.insert((&line.page, &line.key))).collect();
    let pattern = context.options.pattern.as_deref().map(Pattern::parse).transpose();
    let pattern = pattern.map_err(|problem| header.table.header_error(problem))?;
    let ids: Vec<_> = firsts.iter().map(|line| &*line.page).collect();
    let cuts = pattern.map(|pattern| pattern.cut_paths(&ids));
    let has_copies = method == Method::Abx
        && cuts.is_none()
        && !header.is_settled(&columns::EXCERPT)
        && are_numbered_copies(&ids, context);
    let mut copies = Vec::new();
    for (index, line) in firsts.iter().enumerate() {
        let (page, key) = (&*line.page, &*line.key);
        let named = if let Some(cuts) = &cuts {
            let misfit =
                || line.row.place().error(format!("{} does not fit the pattern", quoted(page)));
            let cut = cuts[index].clone().ok_or_else(misfit)?;
            (cut.excerpt.unwrap_or(page.into()), cut.system.unwrap_or(key.into()))
        } else if let Some(named) = pages.names.get(&(page.into(), key.into())) {
            named.clone()
        } else if let Some((stem, key)) = naming::without_number(page, key).filter(|_| has_copies) {
            copies.push(page);
            (stem.into(), key.into())
        } else {
            (page.into(), key.into())
        };
        names.insert((page, key), named);
    }
    if !copies.is_empty() {
        copies.sort_unstable();
        copies.dedup();
        batch.notes.push(format!(
            "Pages that differ only in their number were taken as repeats of one excerpt: {}. \
             If each is an excerpt of its own, say --map excerpt=trial_id.",
            listed(copies)
        ));
    }
    Ok(names)
}

/// Whether ids such as `harp_01` are an author's way to repeat an ABX trial. `item_01` is not.
fn are_numbered_copies(ids: &[&str], context: &Context) -> bool {
    const FEWEST_COPIES: usize = 3;
    let mut copies: HashMap<&str, HashSet<&str>> = HashMap::new();
    for (id, (stem, _)) in ids.iter().filter_map(|id| Some((id, naming::without_number(id, "")?))) {
        copies.entry(stem).or_default().insert(id);
    }
    let has_own_names = !copies.keys().any(|stem| naming::is_placeholder(stem));
    let is_known = |id: &&str| context.ledger.has_excerpt(id);
    has_own_names
        && copies.values().any(|ids| ids.len() >= FEWEST_COPIES)
        && !copies.values().flatten().any(is_known)
}

/// Different tests often use the same ids and keys. pymushra keeps them all in one file, where
/// webMUSHRA's files hold several only if someone joined them on purpose.
fn check_is_one_test(
    header: &Header,
    layout: &Layout,
    lines: &[Line],
    batch: &mut Batch,
) -> Result<(), Error> {
    let Some(column) = layout.test.filter(|&at| !header.is_filtered(at)) else { return Ok(()) };
    let (address, mut tests) = (header.address(column), HashMap::new());
    let mut graded = lines.iter().filter(|line| line.grade.is_some());
    let shares_item = graded.any(|line| {
        let test = line.row.name(column).map(|name| tables::resemblance(&name));
        *tests.entry((&line.page, &line.key)).or_insert_with(|| test.clone()) != test
    });
    if !shares_item {
        return Ok(());
    }
    let values = values_of(header.table, column, 100);
    let sentence = format!(
        "holds several tests that use the same names: {}. Choose one, as with {}",
        listed(&values),
        flag("where", &format!("{address}={}", values.first().unwrap_or(&"")))
    );
    if layout.kind.is_some() {
        return Err(tables::Place::file(header.table.path()).error(sentence));
    }
    batch.notes.push(format!("The file {sentence}, unless they are to be pooled."));
    Ok(())
}

/// The sliders start at the top, and webMUSHRA lets a listener go on without moving them.
fn note_untouched(batch: &mut Batch) {
    let mut untouched = vec![true; batch.listeners.len()];
    for grade in &batch.grades {
        untouched[grade.listener] &= matches!(
            grade.given,
            ImportedGrade::Value(100.0) | ImportedGrade::Pair { test: 5.0, reference: 5.0 }
        );
    }
    for index in (0..untouched.len()).filter(|&index| untouched[index]) {
        let code = batch.listeners[index].code.clone();
        batch.remark("listener", &code, "never moved a slider, and may have clicked through");
    }
}
