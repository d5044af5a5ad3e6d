use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use material::{Options, Passage, Search};
use serde::Serialize;
use study::Study;
use tables::{TextTable, count, printable};

use super::ladder::LadderArgs;
use crate::terminal::Terminal;

/// Low enough for most codecs to show their faults, and high enough for ODG to tell passages apart.
const DEFAULT_KBPS: u32 = 96;

/// Find the passages of long recordings that an encoder handles worst
///
/// Each recording is coded with every encoder at every bitrate (96 kbit/s unless given). Passages
/// that do not overlap are ranked by their lowest ODG, and silence is skipped. If a recording or an
/// encoder fails, the others go on and the exit code is 1.
#[derive(clap::Args)]
pub struct Args {
    /// Audio files of any length, or folders of them
    #[arg(value_name = "RECORDING", required = true)]
    recordings: Vec<PathBuf>,
    /// The length of a passage
    #[arg(long, default_value_t = 12.0)]
    seconds: f64,
    /// How many passages to give
    #[arg(long, value_name = "N", default_value = "8")]
    top: NonZeroUsize,
    /// Add them to this study as excerpts, cut at quiet points
    #[arg(long, value_name = "STUDY")]
    add: Option<PathBuf>,
    /// The table gives times in minutes, and JSON in seconds
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// List every warning, instead of one line for each kind
    #[arg(long)]
    verbose: bool,
    #[command(flatten)]
    ladder: LadderArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Json,
}

#[derive(Serialize)]
struct Row<'a> {
    file: String,
    start: f64,
    end: f64,
    system: &'a str,
    odg: Option<f64>,
    two_f: Option<f64>,
}

pub fn run(mut args: Args, terminal: &Terminal) -> anyhow::Result<ExitCode> {
    // Before the search, which can take minutes.
    let study = args.add.as_deref().map(Study::open).transpose()?;
    if args.ladder.bitrates.is_empty() && args.ladder.needs_bitrates() {
        args.ladder.bitrates.push(DEFAULT_KBPS);
    }
    let Args { recordings, seconds, top, ladder, .. } = args;
    let search = Search { recordings, ladder: ladder.ladder(), seconds, top: top.get() };
    let found = material::find(&search, terminal.progress())?;

    let rows: Vec<_> = found.passages.iter().map(Row::of).collect();
    match args.format {
        Format::Table if rows.is_empty() => terminal.print("No passage was found.\n")?,
        Format::Table => terminal.print(table(&rows))?,
        Format::Json => terminal.print(serde_json::to_string_pretty(&rows)? + "\n")?,
    }
    terminal.warn_all(&found.warnings, args.verbose);
    for refusal in found.refusals.lines(args.verbose) {
        terminal.note(format_args!("error: {}", printable(&refusal)));
    }
    if let Some(mut study) = study.filter(|_| !rows.is_empty()) {
        let excerpts = material::excerpts(&found.passages);
        let added = material::add(&mut study, &excerpts, Options::default(), terminal.progress())?;
        terminal.warn_all(&added.warnings, args.verbose);
        let folder = study.folder().display();
        terminal
            .note(format_args!("Added {} to {folder}.", count(added.excerpts.len(), "excerpt")));
    }
    Ok(if found.refusals.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

impl<'a> Row<'a> {
    fn of(passage: &'a Passage) -> Self {
        let milliseconds = |seconds: f64| (seconds * 1000.0).round() / 1000.0;
        Self {
            file: passage.file.display().to_string(),
            start: milliseconds(passage.span.start),
            end: milliseconds(passage.span.end),
            system: &passage.system,
            odg: passage.odg,
            two_f: passage.two_f,
        }
    }
}

fn table(rows: &[Row]) -> TextTable {
    let mut table = TextTable::new(["file", "start", "end", "system", "ODG", "2f"]);
    let time = |seconds: f64| {
        let tenths = (seconds * 10.0).round() as u64;
        format!("{}:{:02}.{}", tenths / 600, tenths / 10 % 60, tenths % 10)
    };
    let score = |score: Option<f64>, decimals: usize| {
        score.map_or("-".to_owned(), |score| format!("{score:.decimals$}"))
    };
    for Row { file, start, end, system, odg, two_f } in rows {
        let (file, system) = (file.clone(), system.to_string());
        table.row([file, time(*start), time(*end), system, score(*odg, 2), score(*two_f, 1)]);
    }
    table
}
