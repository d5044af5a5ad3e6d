use std::path::PathBuf;
use std::process::ExitCode;

use audio::MaxDelay;
use clap::builder::NonEmptyStringValueParser;
use material::{Hints, Options, Outcome, Role, Row, Span};
use study::{Grid, Item, Study};
use tables::{TextTable, count, printable};

use crate::terminal::Terminal;

/// Add references and coded files to a study
///
/// The names and the sound tell which file is which: a folder for each excerpt with a reference
/// among its files, a folder for each system, or names such as harp_mp3_128.wav. Other audio files
/// become excerpts. Each coded file is aligned to its reference and checked. If any file fails,
/// nothing is added.
///
/// A MOS or preference study needs no references. Give it a folder for each system: the files are
/// stored whole, neither aligned nor cut.
#[derive(clap::Args)]
pub struct Args {
    /// The study's folder
    study: PathBuf,
    /// Folders, audio files, or a table with the columns excerpt, system, codec, reference and test
    #[arg(required = true)]
    path: Vec<PathBuf>,
    /// The name that marks the references, as a folder or within a file's name, such as clean
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    reference: Option<String>,
    /// How the paths end, with {excerpt}, {system} and *, such as '{system}/{excerpt}_out'
    #[arg(long)]
    pattern: Option<String>,
    /// Use only this part of each reference, in seconds, such as 12.5-24
    #[arg(long, value_name = "START-END", value_parser = parse_span)]
    span: Option<Span>,
    /// Give each coded file its reference's loudness, as far as that does not clip
    #[arg(long)]
    match_loudness: bool,
    /// Bring every excerpt to this loudness, such as -23, with one gain for it and its items.
    /// In a MOS or preference study each file gets a gain of its own
    #[arg(long, value_name = "LUFS", allow_negative_numbers = true)]
    loudness: Option<f64>,
    /// How far to search for each file's delay, each way
    #[arg(long, value_name = "SECONDS", default_value_t)]
    max_delay: MaxDelay,
    /// Show what each file is taken for, and add nothing
    #[arg(long)]
    dry_run: bool,
    /// List every warning, instead of one line for each kind
    #[arg(long)]
    verbose: bool,
}

pub fn run(args: Args, terminal: &Terminal) -> anyhow::Result<ExitCode> {
    let mut study = Study::open(&args.study)?;
    let Args { match_loudness, loudness, max_delay, .. } = args;
    let hints = Hints { reference: args.reference, pattern: args.pattern, max_delay };
    let layout = material::guess_layout(&study, &args.path, &hints, terminal.progress())?;
    layout.notes.iter().for_each(|note| terminal.warn(printable(note)));
    if args.dry_run {
        terminal.print(layout_table(&layout.rows))?;
        layout.unclear.iter().for_each(|unclear| terminal.warn(printable(&unclear.to_string())));
        return Ok(ExitCode::SUCCESS);
    }
    let rows = layout.settled(args.span)?;
    let options = Options { match_loudness, loudness, max_delay, ..Options::default() };
    let outcome = material::add(&mut study, &rows, options, terminal.progress())?;
    show(&study, &outcome, args.verbose, terminal)
}

/// Prints the checks of the new items, and says what else a change of the material came to.
pub(super) fn show(
    study: &Study,
    outcome: &Outcome,
    verbose: bool,
    terminal: &Terminal,
) -> anyhow::Result<ExitCode> {
    let grid = study.grid()?;
    if !outcome.items.is_empty() {
        let items = outcome.items.iter().filter_map(|&id| grid.item(id));
        terminal.print(format_args!("{}\n", check_table(&grid, items)))?;
    }
    let change = match (outcome.excerpts.len(), outcome.items.len()) {
        (0, 0) => "Nothing was added".to_owned(),
        (0, items) => format!("Prepared {}", count(items, "item")),
        (excerpts, 0) => format!("Prepared {}", count(excerpts, "excerpt")),
        (excerpts, items) => {
            format!("Prepared {} and {}", count(excerpts, "excerpt"), count(items, "item"))
        }
    };
    terminal.print(format_args!(
        "{change}. The study has {}, {} and {}.\n",
        count(grid.excerpts.len(), "excerpt"),
        count(grid.systems.len(), "system"),
        count(grid.items.len(), "item")
    ))?;
    let has_votes = study.design()?.votes.is_some();
    // A baseline or a system with a known answer may be yet to come.
    if let Some(workload) = has_votes.then(|| study.workload().ok()).flatten() {
        terminal.print(format_args!(
            "Its votes take {} of {} each, about {:.0} min.\n",
            count(workload.listeners_to_cover, "listener"),
            count(workload.trials, "trial"),
            workload.minutes.ceil()
        ))?;
    }
    terminal.warn_all(&outcome.warnings, verbose);
    for refusal in &outcome.refusals.lines(verbose) {
        terminal.note(format_args!("error: {}", printable(refusal)));
    }
    Ok(if outcome.refusals.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn check_table<'a>(grid: &Grid, items: impl Iterator<Item = &'a Item>) -> TextTable {
    let mut table = TextTable::new([
        "excerpt",
        "system",
        "seconds",
        "kbit/s",
        "delay",
        "loudness LU",
        "gain dB",
        "clipped",
        "warnings",
    ]);
    let or_dash = |value: Option<f64>, decimals: usize| {
        value.map_or("-".to_owned(), |value| format!("{value:.decimals$}"))
    };
    for item in items {
        let Some(check) = &item.preparation else { continue };
        table.row([
            grid.excerpt_of(item).name.clone(),
            grid.system_of(item).name.clone(),
            or_dash(item.stimulus.as_ref().map(|stimulus| stimulus.seconds()), 2),
            or_dash(item.bitrate_reached(), 1),
            if check.unaligned { "-".into() } else { check.delay_samples.to_string() },
            or_dash(check.loudness_difference_lu, 2),
            or_dash(Some(check.gain_db).filter(|&gain| gain != 0.0), 2),
            check.clipped_samples.to_string(),
            item.warnings.len().to_string(),
        ]);
    }
    table
}

fn layout_table(rows: &[Row]) -> TextTable {
    let mut table = TextTable::new(["excerpt", "system", "codec", "kbit/s", "file"]);
    for row in rows {
        table.row([
            row.excerpt.clone(),
            if row.role == Role::Reference { "(the reference)".into() } else { row.system.clone() },
            row.codec.clone().unwrap_or_default(),
            row.bitrate_kbps.map(|kbps| kbps.to_string()).unwrap_or_default(),
            row.file.display().to_string(),
        ]);
    }
    table
}

fn parse_span(text: &str) -> Result<Span, &'static str> {
    let seconds = |text: &str| text.trim().parse().ok().filter(|seconds: &f64| seconds.is_finite());
    text.split_once('-')
        .and_then(|(start, end)| Some(Span { start: seconds(start)?, end: seconds(end)? }))
        .filter(|span| span.start < span.end)
        .ok_or("give the start and a later end in seconds, such as 12.5-24")
}
