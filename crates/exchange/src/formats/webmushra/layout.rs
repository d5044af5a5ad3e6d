//! The fixed columns of each kind of page.
//!
//! The answers to a questionnaire stand between the first column and the fixed ones. The header is
//! written only once, so later rows may have more or fewer answers than it has headings.

use study::Method;
use tables::{Column, Error, Row, parse_number};

use super::Line;
use crate::formats::Context;
use crate::formats::columns::{EXCERPT, GRADE, REFERENCE_GRADE, SYSTEM};
use crate::formats::header::Header;

// The synonyms are pymushra's headings.
const PAGE: Column = Column::new("trial_id", &["wm_id"]);
const TEST: Column = Column::new("session_test_id", &["wm_testId"]);
const KIND: Column = Column::new("wm_type", &[]);
const TIME: Column = Column::new("rating_time", &["choice_time", "responses_time"]);
const COMMENT: Column = Column::new("rating_comment", &["choice_comment", "responses_comment"]);
/// It always holds the word `reference`.
const REFERENCE: Column =
    Column::new("rating_reference", &["choice_reference", "responses_reference"]);
const HIDDEN_GRADE: Column = Column::new("rating_reference_score", &["responses_referenceScore"]);

struct Kind {
    method: Method,
    /// How the page's type begins.
    name: &'static str,
    key: Column,
    grade: Column,
}

const KINDS: [Kind; 4] = [
    Kind {
        method: Method::Bs1116,
        name: "bs1116",
        key: Column::new("rating_non_reference", &["responses_nonReference"]),
        grade: Column::new("rating_non_reference_score", &["responses_nonReferenceScore"]),
    },
    Kind {
        method: Method::Mushra,
        name: "mushra",
        key: Column::new("rating_stimulus", &["responses_stimulus"]),
        grade: Column::new("rating_score", &["responses_score"]),
    },
    Kind {
        method: Method::Abx,
        name: "paired_comparison",
        key: Column::new("choice_non_reference", &["responses_nonReference"]),
        grade: Column::new("choice_answer", &["responses_answer"]),
    },
    Kind {
        method: Method::Mos,
        name: "likert",
        key: Column::new("stimuli", &["responses_stimulus"]),
        grade: Column::new("stimuli_rating", &["responses_stimulusRating"]),
    },
];

impl Kind {
    /// A Likert page with several scales numbers its columns.
    fn is_grade(&self, heading: &str) -> bool {
        let is_likert = self.method == Method::Mos;
        self.grade.matches(heading.trim_end_matches(|c: char| is_likert && c.is_ascii_digit()))
    }

    fn is_in(&self, cells: &[&str]) -> bool {
        [PAGE, self.key].iter().all(|column| cells.iter().any(|cell| column.matches(cell)))
            && cells.iter().any(|cell| self.is_grade(cell))
    }
}

/// The method of the study that takes pages of a kind. A paired comparison asks which of the two is
/// the reference, unless its author wrote another question.
pub fn taken_as(pages: Method, context: &Context) -> Method {
    match (pages, context.options.method.or(context.ledger.method)) {
        (Method::Mos, Some(Method::Dmos)) => Method::Dmos,
        (Method::Abx, Some(Method::Preference)) => Method::Preference,
        _ => pages,
    }
}

pub fn is_header(cells: &[&str]) -> bool {
    KINDS.iter().any(|kind| kind.is_in(cells))
}

/// Each role, with a heading that it has in these files.
pub fn roles() -> impl Iterator<Item = (Column, Column)> {
    let of_kinds = KINDS.iter().flat_map(|kind| [(SYSTEM, kind.key), (GRADE, kind.grade)]);
    of_kinds.chain([(EXCERPT, PAGE), (REFERENCE_GRADE, HIDDEN_GRADE)])
}

pub struct Layout {
    pub method: Method,
    pub page: usize,
    pub key: usize,
    pub grade: usize,
    pub reference_grade: Option<usize>,
    pub time: Option<usize>,
    pub test: Option<usize>,
    /// pymushra's column for the page's type, and how the type to take begins.
    pub kind: Option<(usize, &'static str)>,
    /// For each heading, whether it is a fixed one. A spreadsheet may have moved it among the answers.
    pub is_rating: Vec<bool>,
    /// The time's column, if the fixed columns end the header as webMUSHRA wrote them.
    end: Option<usize>,
    scales: usize,
}

impl Layout {
    pub fn find(header: &mut Header, context: &Context) -> Result<Option<Self>, Error> {
        let table = header.table;
        let headings: Vec<_> = table.headings().collect();
        let kinds: Vec<_> = KINDS.iter().filter(|kind| kind.is_in(&headings)).collect();
        if kinds.is_empty() {
            return Ok(None);
        }
        let kind_column = header.find(&KIND)?;
        let wanted =
            context.options.method.or(context.ledger.method.filter(|_| context.ledger.has_items()));
        let merit = |kind: &&&Kind| {
            let is_of_kind =
                |row: &Row| row.text(kind_column).is_some_and(|name| name.starts_with(kind.name));
            (
                Some(taken_as(kind.method, context)) == wanted,
                table.rows().filter(is_of_kind).count(),
            )
        };
        let kind = kinds.iter().rev().max_by_key(merit).unwrap_or(&kinds[0]);

        let scales: Vec<_> =
            (0..headings.len()).filter(|&at| kind.is_grade(headings[at])).collect();
        let filled: Vec<_> = scales.iter().copied().filter(|&at| header.is_filled(at)).collect();
        let grade = match (header.mapped(&GRADE), &filled[..]) {
            (Some(grade), _) | (None, &[grade]) => grade,
            (None, []) => scales[0],
            (None, [first, ..]) => {
                return Err(table.header_error(format_args!(
                    "the columns {} answer different questions. Choose one, as with {}",
                    header.headings(&filled),
                    header.map_flag(&GRADE, *first)
                )));
            }
        };
        header.take(grade);
        let mut require = |role: &Column, column: &Column| {
            let missing = || table.header_error(format!("has no column for the {}", role.name));
            header.find_as(role, column)?.ok_or_else(missing)
        };
        let (page, key) = (require(&EXCERPT, &PAGE)?, require(&SYSTEM, &kind.key)?);
        let is_pair = kind.method == Method::Bs1116;
        let reference_grade =
            is_pair.then(|| require(&REFERENCE_GRADE, &HIDDEN_GRADE)).transpose()?;
        let time = header.find(&TIME)?;
        header.find(&REFERENCE)?;
        let is_last = |time: &usize| {
            let mut after = headings.iter().skip(time + 1);
            after.next().is_none_or(|next| next.is_empty() || COMMENT.matches(next))
                && after.all(|heading| heading.is_empty())
        };
        let is_in_order = |time: &usize| {
            PAGE.matches(table.heading(page))
                && [key, grade].iter().all(|at| (page..*time).contains(at))
        };
        Ok(Some(Self {
            method: kind.method,
            page,
            key,
            grade,
            reference_grade,
            time,
            test: header.find(&TEST)?,
            kind: kind_column.map(|column| (column, kind.name)),
            is_rating: headings
                .iter()
                .map(|text| tables::letters(text).starts_with("rating"))
                .collect(),
            end: time.filter(is_last).filter(is_in_order).filter(|_| kind_column.is_none()),
            scales: scales.len(),
        }))
    }

    /// Whether the row is of the kind of page that is taken.
    pub fn has(&self, row: &Row) -> bool {
        self.kind.is_none_or(|(column, name)| {
            row.text(column).is_some_and(|kind| kind.starts_with(name))
        })
    }

    /// Without its grade. The fixed columns are counted from the right, where the time stands last
    /// or before an empty comment.
    pub fn line<'a>(&self, row: Row<'a>) -> Result<Line<'a>, Error> {
        let last = (0..row.width()).rfind(|&at| row.text(at).is_some());
        let time = last.filter(|&at| row.text(at).and_then(parse_number).is_some());
        let shift = self.end.zip(time).map_or(0, |(end, time)| time as isize - end as isize);
        // A row without its time ends in its grade, and still has a name where the key belongs.
        let has_key = row.text(self.key).is_some_and(|key| parse_number(key).is_none());
        let lacks_time = time == Some(self.grade) && has_key && self.method != Method::Abx;
        let shift = if lacks_time || self.page as isize + shift < 1 { 0 } else { shift };
        let name = |column: usize| row.required_name(column.saturating_add_signed(shift));
        let (page, key) = (name(self.page)?, name(self.key)?);
        if shift != 0
            && self.method == Method::Mos
            && (self.scales > 1 || parse_number(&page).is_some())
        {
            let problem = "has other scales or other answers than the header; put such rows into a \
                           file of their own, under a header that fits them";
            return Err(row.place().error(problem));
        }
        Ok(Line { row, shift, page, key, grade: None })
    }
}
