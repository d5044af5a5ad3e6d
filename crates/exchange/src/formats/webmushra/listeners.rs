//! Who gave each row of webMUSHRA's results.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use tables::{Column, Error, count, resemblance};

use super::layout::Layout;
use super::{Line, first_release};
use crate::batch::Batch;
use crate::formats::codes::{self, Identity};
use crate::formats::columns::LISTENER;
use crate::formats::header::Header;
use crate::formats::{Context, naming};

const CODE: Column = Column::new("code", &["id", "questionaire_listener", "questionaire_code"]);
const RUN: Column = Column::new("session_uuid", &["questionaire_uuid"]);
const EMAIL: Column = Column::new("email", &["mail", "questionaire_email"]);
const NAME: Column = Column::new("name", &["full name", "questionaire_name"]);
/// What pandas and R put before a table's own columns.
const INDEX: Column = Column::new("index", &["unnamed: 0", "x"]);

/// The code for each of the `lines`.
pub fn identify(
    lines: &[Line],
    layout: &Layout,
    header: &mut Header,
    context: &Context,
    batch: &mut Batch,
) -> Result<Vec<Rc<str>>, Error> {
    let columns = Columns::find(header, layout)?;
    let old_codes =
        first_release::codes(lines, layout, [columns.email, columns.name, columns.run], context);
    let identities = lines.iter().map(|line| columns.identity(line, layout, context));
    let identities = identities.collect::<Result<Vec<_>, _>>()?;
    let answers =
        |line: usize| columns.answers(&lines[line], layout).map(|text| resemblance(&text));
    let is_same_stretch = |&one: &usize, &next: &usize| {
        (&identities[one], &old_codes[one]) == (&identities[next], &old_codes[next])
            && answers(one).eq(answers(next))
    };
    let indices = Vec::from_iter(0..lines.len());
    let stretches: Vec<_> =
        indices.chunk_by(is_same_stretch).map(|at| at[0]..at[0] + at.len()).collect();

    let (mut codes, mut nameless) = (vec![Rc::from(""); lines.len()], Vec::new());
    let mut runs: BTreeMap<Rc<str>, (usize, usize)> = BTreeMap::new();
    let mut run_ids = HashSet::new();
    for stretch in stretches {
        let (identity, own) = (&identities[stretch.start], &lines[stretch.clone()]);
        let old_code = old_codes[stretch.start].clone().filter(|code| {
            // The first release took namesakes for one listener, so only their grades tell.
            let may_be_namesake = identity.address().is_none()
                && identity.run.is_some()
                && identity.personal().is_some();
            let values = own.iter().filter_map(|line| Some(line.grade?.value()));
            !may_be_namesake || context.ledger.has_grades(code, values)
        });
        let given = identity.code.as_ref().or(context.options.listener.as_ref());
        if let Some(code) = given.map(|code| Rc::from(code.as_str())).or(old_code) {
            codes[stretch].fill(code);
        } else if let Some(code) = identity.made_up_code(context.code_key).map(Rc::<str>::from) {
            let seen = runs.entry(code.clone()).or_insert((own[0].row.line(), 0));
            seen.1 += match &identity.run {
                Some(id) => usize::from(run_ids.insert(id)),
                None => runs_until_a_repeat(&pages(own)).len(),
            };
            codes[stretch].fill(code);
        } else {
            nameless.push(stretch);
        }
    }
    if !nameless.is_empty() {
        let stretches: Vec<_> =
            nameless.iter().map(|stretch| pages(&lines[stretch.clone()])).collect();
        let (lengths, note) = guess_runs(&stretches);
        for (stretch, lengths) in nameless.iter().zip(&lengths) {
            let mut start = stretch.start;
            for length in lengths {
                let run = start..start + length;
                let code = Rc::<str>::from(codes::of_content(&first_release::fingerprint(
                    &lines[run.clone()],
                    layout,
                )));
                runs.entry(code.clone()).or_insert((lines[start].row.line(), 0)).1 += 1;
                start = run.end;
                codes[run].fill(code);
            }
        }
        let firsts: Vec<_> = nameless.iter().map(|stretch| &lines[stretch.start]).collect();
        let is_one_each = 2 * firsts.len() > lengths.iter().map(Vec::len).sum();
        let answers = if is_one_each { &columns.answers[..] } else { &[] };
        batch.notes.push(format!("{note} {}", way_out(&firsts, answers, header)));
    }
    note_codes(runs, columns.run.map(|at| header.map_flag(&LISTENER, at)), batch);
    Ok(codes)
}

/// `runs` has the first row and the number of runs of each code that was made up.
fn note_codes(runs: BTreeMap<Rc<str>, (usize, usize)>, flag: Option<String>, batch: &mut Batch) {
    let mut runs = Vec::from_iter(runs);
    runs.sort_by_key(|(_, (row, _))| *row);
    let cure = flag.map_or("add a column named listener".into(), |flag| format!("say {flag}"));
    for (code, (row, runs)) in runs {
        batch.note_made_up(&code, row);
        if runs > 1 {
            let text = format!(
                "one listener for {runs} runs that give the same name or address (for several, {cure})"
            );
            batch.remark("listener", &code, &text);
        }
    }
}

struct Columns {
    code: Option<usize>,
    /// Whether the user chose the column of codes, which may then hold addresses.
    is_mapped: bool,
    email: Option<usize>,
    name: Option<usize>,
    run: Option<usize>,
    /// Those that a listener fills in once.
    answers: Vec<usize>,
}

impl Columns {
    fn find(header: &mut Header, layout: &Layout) -> Result<Self, Error> {
        let table = header.table;
        let is_mapped = header.is_settled(&LISTENER);
        let code = match header.find(&LISTENER)? {
            None if !is_mapped => header.find(&CODE)?,
            code => code,
        };
        let [email, name, run] = [header.find(&EMAIL)?, header.find(&NAME)?, header.find(&RUN)?];
        let is_in_order = layout.kind.is_none() && layout.test < Some(layout.page);
        let is_answer = |&at: &usize| {
            let heading = table.heading(at);
            let is_of_a_row = heading.is_empty() || layout.is_rating[at] || INDEX.matches(heading);
            (at < layout.page || !is_in_order) && !is_of_a_row
        };
        let answers = header.others().into_iter().chain(layout.test).filter(is_answer).collect();
        Ok(Self { code, is_mapped, email, name, run, answers })
    }

    fn identity(&self, line: &Line, layout: &Layout, context: &Context) -> Result<Identity, Error> {
        let answer =
            |column| Ok::<_, Error>(line.row.optional_name(line.answer(column))?.map(String::from));
        // Without their headings, an address and a run's id are still known by their looks.
        let unlabelled = |fits: fn(&str) -> bool| {
            let mut answers = self.answers(line, layout).filter(|_| line.shift != 0);
            answers.find(|text| fits(text)).map(String::from)
        };
        let is_uuid =
            |text: &str| text.len() == 36 && text.split('-').map(str::len).eq([8, 4, 4, 4, 12]);
        let hidden = |code: String| match self.is_mapped && code.contains('@') {
            true => codes::of_person(context.code_key, &code),
            false => code,
        };
        Ok(Identity {
            code: answer(self.code)?.map(hidden),
            email: answer(self.email)?
                .or(unlabelled(|text| text.contains('@') && !text.contains(' '))),
            name: answer(self.name)?,
            run: answer(self.run)?.or(unlabelled(is_uuid)),
        })
    }

    fn answers<'a>(
        &self,
        line: &'a Line,
        layout: &Layout,
    ) -> impl Iterator<Item = std::borrow::Cow<'a, str>> {
        let (labelled, unlabelled) = match line.shift {
            0 => (&self.answers[..], 0..0),
            shift => (&[][..], 0..layout.page.saturating_add_signed(shift)),
        };
        labelled
            .iter()
            .copied()
            .chain(unlabelled)
            .map(move |at| line.row.name(at).unwrap_or_default())
    }
}

/// The rows of one showing of a page.
type Page<'a, 'b> = &'a [Line<'b>];

fn pages<'a, 'b>(lines: &'a [Line<'b>]) -> Vec<Page<'a, 'b>> {
    let (mut pages, mut start, mut keys) = (Vec::new(), 0, HashSet::new());
    for (index, line) in lines.iter().enumerate() {
        if line.page != lines[start].page || keys.contains(&line.key) {
            pages.push(&lines[std::mem::replace(&mut start, index)..index]);
            keys = HashSet::new();
        }
        keys.insert(&line.key);
    }
    pages.push(&lines[start..]);
    pages
}

fn items<'a>(pages: &[Page<'a, '_>]) -> impl Iterator<Item = (&'a str, &'a str)> {
    pages.iter().flat_map(|page| page.iter().map(|line| (&*line.page, &*line.key)))
}

/// A run's pages, if a new one begins wherever an item comes again.
fn runs_until_a_repeat<'p, 'a, 'b>(pages: &'p [Page<'a, 'b>]) -> Vec<&'p [Page<'a, 'b>]> {
    let (mut runs, mut start, mut seen) = (Vec::new(), 0, HashSet::new());
    for index in 0..pages.len() {
        if items(&pages[index..=index]).any(|item| seen.contains(&item)) {
            runs.push(&pages[std::mem::replace(&mut start, index)..index]);
            seen = HashSet::new();
        }
        seen.extend(items(&pages[index..=index]));
    }
    runs.push(&pages[start..]);
    runs
}

/// Cuts each stretch of equal answers into runs. Returns their numbers of rows, and how they were
/// found.
fn guess_runs(stretches: &[Vec<Page>]) -> (Vec<Vec<usize>>, String) {
    let simple: Vec<_> = stretches.iter().map(|pages| runs_until_a_repeat(pages)).collect();
    let (runs, rule) = if is_one_plan_with_repeats(stretches) {
        let rule = "wherever the questionnaire's answers change, since the same pages lie between";
        (stretches.iter().map(|pages| vec![&pages[..]]).collect(), rule.into())
    } else if let Some(length) = pages_for_each(stretches, &simple) {
        let rule =
            format!("after every {}, as for a random choice of pages", count(length, "page"));
        (stretches.iter().map(|pages| pages.chunks(length).collect()).collect(), rule)
    } else {
        (
            simple.clone(),
            "wherever an item came again or the questionnaire's answers changed".into(),
        )
    };
    let lengths = |runs: &[Vec<&[Page]>]| -> Vec<Vec<usize>> {
        runs.iter().map(|runs| runs.iter().map(|run| items(run).count()).collect()).collect()
    };
    let listeners = |runs: &[Vec<&[Page]>]| count(runs.iter().map(Vec::len).sum(), "listener");
    let other_reading = match lengths(&runs) == lengths(&simple) {
        true => "That is wrong if the test repeated pages, or gave each listener only some.".into(),
        false => format!(
            "The rows also allow another reading, with {} who each begin where an item comes again.",
            listeners(&simple)
        ),
    };
    let note = format!(
        "The file does not say who listened. A new listener was assumed {rule}, which gives {}. {other_reading}",
        listeners(&runs)
    );
    (lengths(&runs), note)
}

/// Whether all stretches hold the same items, some more often than others, which whole runs
/// without repeats cannot add up to.
fn is_one_plan_with_repeats(stretches: &[Vec<Page>]) -> bool {
    fn tally<'a>(pages: &[Page<'a, '_>]) -> HashMap<(&'a str, &'a str), usize> {
        let mut counts = HashMap::new();
        items(pages).for_each(|item| *counts.entry(item).or_default() += 1);
        counts
    }
    let [first, others @ ..] = stretches else { return false };
    let plan = tally(first);
    !others.is_empty()
        && naming::distinct(plan.values()) > 1
        && others.iter().all(|pages| tally(pages) == plan)
}

/// The most pages that every listener can have had, where the `simple` runs are not alike.
fn pages_for_each(stretches: &[Vec<Page>], simple: &[Vec<&[Page]>]) -> Option<usize> {
    let mut lengths: Vec<_> = simple.iter().flatten().map(|run| run.len()).collect();
    lengths.sort_unstable();
    let all_pages = naming::distinct(stretches.iter().flatten().map(|page| &page[0].page));
    let complete = lengths.iter().filter(|&&length| length >= all_pages).count();
    if 2 * complete > lengths.len() || lengths.first() == lengths.last() {
        return None;
    }
    let has_no_repeat = |run: &[Page]| naming::distinct(items(run)) == items(run).count();
    let fits = |length: &usize| {
        stretches.iter().all(|pages| pages.len() % length == 0)
            && stretches.iter().all(|pages| pages.chunks(*length).all(has_no_repeat))
    };
    // Any short length fits, so it must explain most of what the simple reading finds.
    let typical = lengths[lengths.len() / 2];
    (typical / 2 + 1..=lengths[lengths.len() - 1]).rev().find(fits)
}

/// An answer that differs between all the stretches may well be a listener's code.
fn way_out(firsts: &[&Line], answers: &[usize], header: &Header) -> String {
    let is_distinct = |&&at: &&usize| {
        let cells = firsts.iter().filter_map(|line| line.row.text(line.answer(Some(at))));
        firsts.len() > 1 && naming::distinct(cells) == firsts.len()
    };
    let flag = answers.iter().find(is_distinct).map(|&at| header.map_flag(&LISTENER, at));
    format!(
        "If an answer tells the listeners apart, name it ({}); otherwise add a column named listener.",
        flag.as_deref().unwrap_or("--map listener=HEADING")
    )
}
