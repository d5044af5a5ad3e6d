//! Tables with several trials in a row, in numbered columns, as Mechanical Turk writes them.
//!
//! `url1, mos1, url2, mos2, …` become the two columns `url#` and `mos#`, with a row for each number.

use std::collections::{BTreeMap, HashSet};

use tables::{Column, Error, Series, Table};

use super::{choices, sample};
use crate::Options;
use crate::formats::columns::{ANY_NUMBER, CODEC, EXCERPT, FILE, REFERENCE, SYSTEM, TEST};
use crate::formats::header::Header;
use crate::formats::webmushra;
use crate::wording::listed;

/// Two numbered files are more likely the sides of a pair.
const FEWEST_UNASKED: usize = 3;
const LONGEST_HEADING: usize = 200;
const NUMBERS_TRIED: usize = 4;

/// The columns whose headings differ only in one number, by that number.
type Members = BTreeMap<u32, usize>;

/// Gives each trial a row, if the table is of this kind. Returns a note that says so.
pub fn spread(table: &mut Table, options: &Options) -> Result<Option<String>, Error> {
    let families = families(table);
    let is_asked = |heading: &str| {
        options.map.values().any(|asked| asked == heading)
            && table.headings().all(|own| own != heading)
    };
    let asked = families.iter().find(|(heading, _)| is_asked(heading)).map(|(_, members)| members);
    let Some(leader) = asked.or_else(|| guess(table, options, &families)) else { return Ok(None) };

    let mut taken = HashSet::new();
    let mut series = Vec::new();
    for (heading, members) in families.iter().filter(|(_, it)| it.keys().eq(leader.keys())) {
        if members.values().all(|at| !taken.contains(at)) {
            taken.extend(members.values().copied());
            let columns = members.values().copied().collect();
            series.push(Series { heading: heading.clone(), columns });
        }
    }
    // What describes an answer, such as `q#_seconds`, goes behind it.
    series.sort_by_key(|it| it.heading.len());
    table.spread_series(&series)?;
    let (trials, headings) = (leader.len(), listed(series.iter().map(|it| &it.heading)));
    Ok(Some(format!("Each row was read as {trials} trials, numbered in {headings}.")))
}

/// By their heading, with [`ANY_NUMBER`] for the number.
fn families(table: &Table) -> BTreeMap<String, Members> {
    let mut families: BTreeMap<String, Members> = BTreeMap::new();
    for (at, heading) in table.headings().enumerate().filter(|it| it.1.len() <= LONGEST_HEADING) {
        for (heading, number) in without_each_number(heading).take(NUMBERS_TRIED) {
            families.entry(heading).or_default().entry(number).or_insert(at);
        }
    }
    families.retain(|_, members| members.len() > 1);
    families
}

/// `q3_v2` gives `q#_v2` with 3, and `q3_v#` with 2.
fn without_each_number(heading: &str) -> impl Iterator<Item = (String, u32)> {
    let is_digit = |c: char| c.is_ascii_digit();
    let digits = heading.match_indices(is_digit).map(|(at, _)| heading.split_at(at));
    digits.filter(move |(before, _)| !before.ends_with(is_digit)).filter_map(
        move |(before, rest)| {
            let after = rest.trim_start_matches(is_digit);
            Some((format!("{before}{ANY_NUMBER}{after}"), rest.strip_suffix(after)?.parse().ok()?))
        },
    )
}

/// The longest series of items that has one of grades beside it, unless plain columns name the items.
fn guess<'a>(
    table: &Table,
    options: &Options,
    families: &'a BTreeMap<String, Members>,
) -> Option<&'a Members> {
    if families.len() < 2 || names_items(table, options) {
        return None;
    }
    let holds = |members: &Members, test: fn(&Table, usize) -> bool| {
        members.values().next().is_some_and(|&first| test(table, first))
    };
    let (grades, others): (Vec<_>, Vec<_>) = families
        .iter()
        .filter(|(_, members)| members.len() >= FEWEST_UNASKED)
        .partition(|(_, members)| holds(members, sample::has_grades));
    let graded: HashSet<Vec<_>> = grades.iter().map(|(_, it)| it.keys().collect()).collect();
    let items = others.into_iter().filter(|(heading, members)| {
        let is_known = [EXCERPT, SYSTEM, CODEC, FILE, TEST].iter().any(|it| it.matches(heading));
        graded.contains(&Vec::from_iter(members.keys()))
            && (is_known || holds(members, sample::has_audio_files))
    });
    items.map(|(_, members)| members).max_by_key(|members| members.len())
}

fn names_items(table: &Table, options: &Options) -> bool {
    let mut header = Header::new(table, options);
    let mut has =
        |columns: &[Column]| columns.iter().any(|it| !matches!(header.find(it), Ok(None)));
    let (excerpt, system) = (has(&[EXCERPT]), has(&[SYSTEM, CODEC]));
    excerpt && system
        || (excerpt || system) && options.pattern.is_some()
        || has(&[FILE, TEST, REFERENCE])
        || options.heading_pattern.is_some()
        || choices::recognises(table, options)
        || webmushra::is_header(&Vec::from_iter(table.headings()))
}
