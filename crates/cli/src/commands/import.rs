use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use exchange::{Columns, Options, Summary};
use study::{Ends, Method};
use tables::{TextTable, printable};

use crate::terminal::Terminal;

/// Import grades, another metric's scores, a data set or a webMUSHRA configuration.
///
/// Reads tables (CSV, TSV, xlsx), the results of webMUSHRA, pymushra, BeaqleJS, ABC/HR, Netflix's
/// listening-test-app and the Web Audio Evaluation Tool, and folders of them.
///
/// A grade table has the columns excerpt and system; one of sdg, mos, dmos, mushra, correct, or
/// test_grade with reference_grade; and optionally listener, codec, bitrate, reference and test.
/// Without listener its rows are means. A table of preferences has listener, excerpt, system_a,
/// system_b and preferred. For other headings, use --map or --heading-pattern.
///
/// The study is created if need be, and the audio that a table names is added. What the study
/// already holds is not added again. If any file is faulty, nothing is imported.
#[derive(clap::Args)]
pub struct Args {
    /// The study's folder
    study: PathBuf,
    /// Files or folders to import
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Show what would be imported, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// The method of grades whose heading does not tell it: bs1116, mushra, abx, mos, dmos or preference
    #[arg(long)]
    method: Option<Method>,
    /// What the columns beside excerpt and system stand for
    #[arg(long, value_parser = columns())]
    columns: Option<Columns>,
    /// The listener's code, for files that name no listener
    #[arg(long, value_name = "CODE")]
    listener: Option<String>,
    /// Rename a system, or name the system of an ABC/HR sample; may be repeated
    #[arg(long = "rename-system", value_name = "OLD=NEW", value_parser = renaming)]
    systems: Vec<(String, String)>,
    /// Leave out the audio that the files name
    #[arg(long)]
    no_audio: bool,
    /// The sheet to read of a workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Say which column holds the listener, excerpt, system, codec, bitrate, grade, reference, test,
    /// group or repeat; may be repeated
    #[arg(long, value_name = "ROLE=HEADING", value_parser = assignment)]
    map: Vec<(String, String)>,
    /// Take only the rows with this value, or with != only the others; may be repeated
    #[arg(long = "where", value_name = "HEADING=VALUE", value_parser = assignment)]
    filters: Vec<(String, String)>,
    /// The scale that the listeners saw, such as 1..7
    #[arg(long, value_name = "LOW..HIGH", value_parser = ends, allow_hyphen_values = true)]
    scale: Option<Ends>,
    /// What the headings of the grades' columns name, such as '{excerpt}_{system}'
    #[arg(long, value_name = "PATTERN")]
    heading_pattern: Option<String>,
    /// What the one column that names the items holds, such as '{system}/{excerpt}'
    #[arg(long)]
    pattern: Option<String>,
    /// The system that is the hidden reference, in MUSHRA, MOS, DMOS or a preference test
    #[arg(long, value_name = "NAME")]
    reference: Option<String>,
    /// A system that is one of MUSHRA's two anchors; may be repeated
    #[arg(long = "anchor", value_name = "NAME")]
    anchors: Vec<String>,
    /// List every warning, instead of a line for each kind
    #[arg(long)]
    verbose: bool,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let sides = text.split_once('=').map(|(name, value)| (name.trim().into(), value.trim().into()));
    sides.ok_or("write both with = between them, such as --map listener=who or --where room=dry")
}

pub(super) fn ends(text: &str) -> Result<Ends, &'static str> {
    let numbers =
        text.split_once("..").map(<[_; 2]>::from).map(|ends| ends.map(tables::parse_number));
    match numbers {
        Some([Some(low), Some(high)]) if low < high => Ok(Ends { low, high }),
        _ => Err("write the lowest and the highest grade with .. between them, such as 1..7"),
    }
}

fn columns() -> impl TypedValueParser<Value = Columns> {
    PossibleValuesParser::new(["listeners", "metrics"])
        .map(|name| if name == "listeners" { Columns::Listeners } else { Columns::Metrics })
}

fn renaming(text: &str) -> Result<(String, String), &'static str> {
    match text.rsplit_once('=').map(|(old, new)| (old.trim(), new.trim())) {
        Some((old, new)) if !old.is_empty() && !new.is_empty() => Ok((old.into(), new.into())),
        _ => Err("write the old and the new name with = between them, such as 2=opus"),
    }
}

pub fn run(args: Args, terminal: &Terminal) -> anyhow::Result<ExitCode> {
    let (mut only, mut except) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::new());
    for (heading, value) in args.filters {
        let (filters, heading) = match heading.strip_suffix('!') {
            Some(heading) => (&mut except, heading.trim_end().to_owned()),
            None => (&mut only, heading),
        };
        filters.entry(heading).or_default().push(value);
    }
    let options = Options {
        method: args.method,
        columns: args.columns,
        listener: args.listener,
        systems: args.systems.into_iter().collect(),
        without_audio: args.no_audio,
        sheet: args.sheet,
        map: args.map.into_iter().map(|(role, heading)| (role.to_lowercase(), heading)).collect(),
        only,
        except,
        scale: args.scale,
        heading_pattern: args.heading_pattern,
        pattern: args.pattern,
        reference: args.reference,
        anchors: args.anchors,
    };
    let carry_out = if args.dry_run { exchange::preview } else { exchange::import };
    let summary = carry_out(&args.study, &args.files, &options, terminal.progress())?;
    let notes = if args.verbose { &summary.notes } else { &summary.brief_notes };
    notes.iter().for_each(|note| terminal.warn(printable(note)));
    if notes.len() < summary.notes.len() {
        terminal.note(format_args!("--verbose lists all {} warnings.", summary.notes.len()));
    }
    terminal.print(&summary)?;
    if args.dry_run {
        terminal.print(format_args!("\n{}", samples(&summary)))?;
    }
    let study = format!("{} study {}", summary.method.name(), args.study.display());
    let outcome = match (args.dry_run, summary.creates_study) {
        _ if summary.counts.nothing_is_new() => format!("Nothing is new to the {study}."),
        (true, true) => format!("This would create the {study}."),
        (true, false) => format!("This would be added to the {study}."),
        (false, true) => format!("Created the {study}."),
        (false, false) => format!("Added to the {study}."),
    };
    let scale =
        summary.scale.map(|ends| format!(" Its grades run from {ends}.")).unwrap_or_default();
    let simulated = if summary.simulated { " The grades are simulated." } else { "" };
    terminal.print(format_args!("\n{outcome}{scale}{simulated}\n"))?;
    Ok(ExitCode::SUCCESS)
}

fn samples(summary: &Summary) -> TextTable {
    let mut table = TextTable::new(["excerpt", "system", "from", "value"]);
    for row in summary.files.iter().flat_map(|file| &file.sample) {
        let from = row.listener.as_deref().or(row.metric.as_deref()).unwrap_or_default();
        let value = row.value.map(|value| value.to_string()).unwrap_or_default();
        table.row([&row.excerpt, &row.system, from, &value]);
    }
    table
}
