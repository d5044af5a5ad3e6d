//! Result files of ABC/HR for Java. One file holds one listener's grades for one excerpt.
//!
//! A line `2R = path` says that group 2 had that sample on the right and the hidden reference on
//! the left. A line `2R Rating: 3.5` appears only for a slider that was lowered from 5.0.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use study::{Answer, ImportedGrade, Method};
use tables::{Error, Place, Source, Text, parse_number, tidy_name};

use super::Context;
use super::grading::FIVE_GRADES;
use crate::batch::{Batch, Format};
use crate::wording::listed;

const RULE: &str = "-----";
const WORD_BREAKS: [char; 4] = ['_', '-', ' ', '.'];

#[derive(Default)]
struct Results<'a> {
    test_name: &'a str,
    tester: &'a str,
    groups: BTreeMap<u32, Group<'a>>,
    has_abx: bool,
    /// Whether it goes on to the heading that the program writes after the last rating.
    has_end: bool,
}

struct Group<'a> {
    row: usize,
    side: char,
    path: &'a str,
    folder: &'a str,
    file: &'a str,
    test: Option<f64>,
    reference: Option<f64>,
    comment: String,
}

pub fn recognises(text: &str) -> bool {
    text.trim_start().starts_with("ABC/HR")
}

/// Reads the files together, since that shows whether a folder or a file stands for a listener.
pub fn read_all(sources: &[Source], context: &Context) -> Result<Vec<Batch>, Error> {
    let mut files = Vec::new();
    for (path, text) in sources.iter().filter_map(|source| Some((source.path(), source.text()?))) {
        files.push((path, text, parse(path, &text.content)?));
    }
    let mut seen = HashSet::new();
    let mut nameless = files.iter().filter(|(.., results)| results.tester.is_empty());
    let folder_is_listener =
        nameless.all(|(path, _, results)| seen.insert((path.parent(), results.names(path).0)));
    let read = |(path, text, results): (&Path, &Text, Results)| {
        let mut batch = Batch::new(path, Format::AbcHr, Some(Method::Bs1116));
        batch.notes.extend(text.guess.clone());
        let code = match (results.tester, &context.options.listener) {
            ("", Some(code)) => code.clone(),
            ("", None) => {
                let (origin, code) = match folder_is_listener {
                    true => ("folder", folder_name(path)),
                    false => ("file", file_stem(path)),
                };
                batch.notes.push(format!(
                    "No tester is named, so the listener is \"{code}\", after the {origin}. \
                     If not, give the code (--listener)."
                ));
                code
            }
            (tester, _) => tidy_name(tester).into(),
        };
        add_grades(&results, &code, context, &mut batch);
        batch
    };
    Ok(files.into_iter().map(read).collect())
}

fn add_grades(results: &Results, code: &str, context: &Context, batch: &mut Batch) {
    let (excerpt, systems) = results.names(&batch.file);
    let listener = batch.listener(code);
    let mut guessed = Vec::new();
    for (group, system) in results.groups.values().zip(&systems) {
        let is_renamed = |name: &str| context.options.systems.contains_key(name);
        let system = if is_renamed(group.file) { group.file } else { system };
        guessed.extend((!is_renamed(system)).then_some(system));
        let item = batch.item(&excerpt, system, group.row);
        let (test, reference) = (group.test.unwrap_or(5.0), group.reference.unwrap_or(5.0));
        let comment = group.comment.trim().to_owned();
        batch.grade(listener, item, ImportedGrade::Pair { test, reference }, group.row).answer =
            Some(Box::new(Answer { comment, ..Answer::default() }));
    }
    if !guessed.is_empty() {
        guessed.sort_unstable();
        batch.notes.push(format!(
            "The systems are named after the samples' paths: {}. \
             Each name must mean one system in all files; if not, rename it (--rename-system).",
            listed(guessed)
        ));
    }
    batch.notes.push(
        "ABC/HR shows all systems on one screen, so these are not strict BS.1116 trials.".into(),
    );
    let unrated = |group: &&Group| group.test.or(group.reference).is_none();
    let unrated: Vec<_> = results.groups.values().filter(unrated).map(|group| group.path).collect();
    if !results.has_end && !unrated.is_empty() {
        batch.notes.push(format!(
            "{} lacks its last line, \"ABX Results\", and may be cut short. These have no rating in it, and count as 5.0: {}.",
            batch.file_name(), listed(unrated)
        ));
    }
    batch.notes.extend(results.has_abx.then(|| "The ABX results were left out.".into()));
}

fn parse<'a>(path: &Path, text: &'a str) -> Result<Results<'a>, Error> {
    let mut results = Results::default();
    let mut in_blocks = false;
    let mut commented = None;
    let mut lines = text.lines().map(str::trim).zip(1..);
    for (line, row) in lines.by_ref() {
        let refuse = |problem: &str| Err(Place::file(path).row(row).error(problem));
        if line.starts_with("ABX Results") {
            results.has_end = true;
            break;
        } else if line.starts_with(RULE) {
            (in_blocks, commented) = (true, None);
        } else if let Some(group) = commented.and_then(|number| results.groups.get_mut(&number)) {
            group.comment.extend(["\n", line]);
        } else if let Some((number, side, rest)) = slider(line) {
            if let Some(sample) = rest.strip_prefix('=').filter(|_| !in_blocks) {
                if results.groups.insert(number, Group::new(row, side, sample.trim())).is_some() {
                    return refuse("names a second sample for its group; is this one result file?");
                }
            } else if let Some((key @ ("Rating" | "Comment"), value)) = rest.split_once(':') {
                let Some(group) = results.groups.get_mut(&number) else {
                    return refuse("belongs to a group whose sample the file does not name");
                };
                if key == "Comment" {
                    group.comment.push_str(value);
                    commented = Some(number);
                } else if let Err(problem) = group.rate(side, value) {
                    return refuse(&problem);
                }
            }
        } else if let Some(scale) = line.strip_prefix("Ratings on a scale").filter(|_| !in_blocks) {
            if !scale.split_whitespace().filter_map(parse_number).eq([1.0, 5.0]) {
                return refuse("the scale is not BS.1116's, from 1.0 to 5.0");
            }
        } else if !in_blocks && let Some((key, value)) = line.split_once(':') {
            match key {
                "Testname" => results.test_name = value.trim(),
                "Tester" => results.tester = value.trim(),
                _ => {}
            }
        }
    }
    for (line, row) in lines {
        if recognises(line.trim_start_matches('\u{feff}')) {
            return Err(Place::file(path)
                .row(row)
                .error("a second result begins; save each as a file"));
        }
        results.has_abx |= line.contains(" out of ");
    }
    // A missing rating means 5.0, so a file that is cut short would pass for a perfect result.
    if !(results.has_end || text.trim_end().ends_with(RULE)) || results.groups.is_empty() {
        let problem = "names no samples or ends among its ratings; it seems to be cut short";
        return Err(Place::file(path).error(problem));
    }
    Ok(results)
}

/// Splits `2R Rating: 3.5` into the group, the side and the rest.
fn slider(line: &str) -> Option<(u32, char, &str)> {
    let (number, rest) = line.split_at(line.find(|c: char| !c.is_ascii_digit())?);
    let side = rest.chars().next().filter(|side| matches!(side, 'L' | 'R'))?;
    Some((number.parse().ok()?, side, rest[1..].trim_start()))
}

impl<'a> Group<'a> {
    fn new(row: usize, side: char, sample: &'a str) -> Self {
        let mut parts = sample.rsplit(['\\', '/']).filter(|part| !matches!(*part, "" | "." | ".."));
        let (file, folder) = (parts.next().unwrap_or("sample"), parts.next().unwrap_or(""));
        Self {
            row,
            side,
            path: sample,
            folder,
            file,
            test: None,
            reference: None,
            comment: String::new(),
        }
    }

    fn rate(&mut self, side: char, text: &str) -> Result<(), String> {
        if text.trim().is_empty() {
            return Ok(());
        }
        let rating = parse_number(text).filter(|rating| FIVE_GRADES.contains(rating));
        let rating = rating.ok_or(format!("\"{}\" is not a rating from 1 to 5", text.trim()))?;
        let slider = if side == self.side { &mut self.test } else { &mut self.reference };
        slider.replace(rating).map_or(Ok(()), |_| Err("rates a slider a second time".into()))
    }

    fn stem(&self) -> &'a str {
        self.file
            .rsplit_once('.')
            .map(|(stem, _)| stem)
            .filter(|s| !s.is_empty())
            .unwrap_or(self.file)
    }
}

impl Results<'_> {
    /// The excerpt, and the system of each group. Organisers keep either a folder for each system,
    /// or one folder with the system in each file's name.
    fn names(&self, path: &Path) -> (String, Vec<String>) {
        let folders: Vec<_> = self.groups.values().map(|group| group.folder).collect();
        let stems: Vec<_> = self.groups.values().map(Group::stem).collect();
        let result_name = file_stem(path);
        let distinct_folders =
            folders.iter().filter(|f| !f.is_empty()).collect::<HashSet<_>>().len();
        let (excerpt, systems) = if folders.len() > 1 && distinct_folders == folders.len() {
            (shared(stems.iter().copied()).unwrap_or(self.test_name), folders)
        } else {
            let first_words = stems.iter().map(|stem| stem.split(WORD_BREAKS).next().unwrap_or(""));
            let prefixes = [Some(self.test_name), shared(folders.into_iter()), shared(first_words)];
            let stripped = prefixes.into_iter().flatten().find_map(|prefix| {
                Some((prefix, stems.iter().map(|stem| after(prefix, stem)).collect::<Option<_>>()?))
            });
            stripped.unwrap_or((self.test_name, stems))
        };
        let excerpt = if excerpt.is_empty() { &result_name } else { excerpt };
        // Such as `mp3/64/harp.wav` and `aac/64/harp.wav`, which only their whole paths tell apart.
        let paths = || self.groups.values().map(|group| group.path);
        let is_unambiguous =
            systems.iter().collect::<HashSet<_>>().len() == paths().collect::<HashSet<_>>().len();
        let systems = if is_unambiguous { systems } else { paths().collect() };
        let tidy = |name: &str| tidy_name(name).replace('\\', "/");
        (tidy_name(excerpt).into(), systems.into_iter().map(tidy).collect())
    }
}

/// The name that all have, in any case.
fn shared<'a>(mut names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let first = names.next()?;
    names.all(|name| name.eq_ignore_ascii_case(first)).then_some(first)
}

/// `harp_opus` after `Harp` is `opus`.
fn after<'a>(prefix: &str, stem: &'a str) -> Option<&'a str> {
    let (start, rest) = stem.split_at_checked(prefix.len())?;
    let name = rest.strip_prefix(WORD_BREAKS)?.trim_start_matches(WORD_BREAKS);
    (!prefix.is_empty() && start.eq_ignore_ascii_case(prefix) && !name.is_empty()).then_some(name)
}

fn folder_name(file: &Path) -> String {
    let file = file.canonicalize().unwrap_or_else(|_| file.to_owned());
    let name = file.parent().and_then(Path::file_name).map(|name| name.to_string_lossy());
    tidy_name(name.as_deref().unwrap_or("listener")).into()
}

fn file_stem(file: &Path) -> String {
    tidy_name(&file.file_stem().unwrap_or_default().to_string_lossy()).into()
}
