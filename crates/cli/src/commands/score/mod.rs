mod output;
#[cfg(target_os = "linux")]
mod pages;
mod plot;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use audio::MaxDelay;
use material::columns::{REFERENCE, TEST};
use metrics::Settings;
use scoring::{Names, Options, Pair, Preparation, Row, Shard};
use tables::Table;
use training::Model;

use crate::terminal::Terminal;
use output::{Format, Output};

/// Compute PEAQ, FQI and 2f for test files against their reference
#[derive(clap::Args)]
#[command(override_usage = "earwitness score [OPTIONS] <REF> <TEST>...\n       \
    earwitness score [OPTIONS] --pairs <LIST>")]
pub struct Args {
    /// The original recording
    #[arg(value_name = "REF", required_unless_present = "pairs")]
    reference: Option<PathBuf>,
    /// Coded or processed versions of it
    #[arg(value_name = "TEST", required_unless_present = "pairs")]
    tests: Vec<PathBuf>,
    /// Score the pairs in a table with the columns reference and test; paths are relative to it
    #[arg(long, value_name = "LIST", conflicts_with = "reference")]
    pairs: Option<PathBuf>,
    /// Score only part I of N of the list, counting from 1
    #[arg(long, value_name = "I/N", requires = "pairs", conflicts_with = "reference")]
    shard: Option<Shard>,
    /// Compute PEAQ Advanced as well
    #[arg(long)]
    advanced: bool,
    /// Skip delay removal and rounding to 16 bits, for comparing with other implementations
    #[arg(long)]
    as_is: bool,
    /// How far to search for the delay, each way
    #[arg(long, value_name = "SECONDS", default_value_t, conflicts_with = "as_is")]
    max_delay: MaxDelay,
    /// The playback level of a full-scale sine, in dB SPL
    #[arg(long, value_name = "DB", default_value_t = Options::default().level_db, value_parser = parse_level)]
    level: f64,
    /// Bring each test file to its reference's RMS level first
    #[arg(long)]
    match_level: bool,
    /// Add the modified ODG of a model made by `earwitness train`
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// Draw the noise-to-mask ratio of one test file over time and frequency
    #[arg(long, value_name = "FILE.svg", conflicts_with = "pairs", value_parser = plot::parse_file)]
    plot: Option<PathBuf>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// CSV and JSON also hold the MOVs
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
}

pub fn run(args: Args, terminal: &Terminal) -> anyhow::Result<ExitCode> {
    let model = args.model.as_deref().map(Model::load).transpose()?;
    let (names, pairs) = match &args.pairs {
        Some(list) => read_list(list, args.shard, terminal)?,
        None => named_pairs(&args.reference.unwrap_or_default(), args.tests),
    };
    anyhow::ensure!(
        args.plot.is_none() || pairs.len() == 1,
        "--plot draws one test file, not {}. Score them one at a time",
        pairs.len()
    );
    let options = Options {
        noise_map: args.plot.is_some(),
        preparation: if args.as_is { Preparation::AsIs } else { Preparation::Align },
        max_delay: args.max_delay,
        advanced: args.advanced,
        level_db: args.level,
        match_level: args.match_level,
        threads: args.threads,
        ..Options::default()
    };

    #[cfg(target_os = "linux")]
    if pairs.len() == 1 {
        pages::take_a_few_large_ones();
    }

    let mut output = Output::begin(terminal, args.format, &names, args.advanced, model.is_some())?;
    let (mut failed, mut noise_map) = (false, None);
    let finished = scoring::score_pairs(&pairs, &options, terminal.progress(), |index, outcome| {
        let mut row = Row::new(&names[index], outcome, &options, model.as_ref());
        noise_map = row.scored.noise_map.take();
        failed |= row.error.is_some();
        anyhow::Ok(output.row(&row)?)
    });
    // After Ctrl-C too, so that the rows so far can be read.
    output.end()?;
    finished?;
    if let Some(file) = &args.plot {
        plot::save(file, &pairs[0], noise_map, terminal.progress())?;
    }
    Ok(if failed { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn parse_level(text: &str) -> Result<f64, String> {
    let levels = Settings::LEVELS_DB;
    let level = text.parse().ok().filter(|level| levels.contains(level));
    level.ok_or_else(|| format!("give a number from {} to {}", levels.start(), levels.end()))
}

fn named_pairs(reference: &Path, tests: Vec<PathBuf>) -> (Vec<Names>, Vec<Pair>) {
    let pair = |test: PathBuf| {
        let names =
            Names { reference: reference.display().to_string(), test: test.display().to_string() };
        (names, Pair { reference: reference.into(), test })
    };
    tests.into_iter().map(pair).unzip()
}

fn read_list(
    list: &Path,
    shard: Option<Shard>,
    terminal: &Terminal,
) -> anyhow::Result<(Vec<Names>, Vec<Pair>)> {
    let table = Table::read(list, &[REFERENCE, TEST])?;
    table.guess().into_iter().for_each(|guess| terminal.warn(guess));
    let (reference, test) = (table.require(&REFERENCE)?, table.require(&TEST)?);
    let length = table.rows().count();
    anyhow::ensure!(length > 0, "{} lists no pairs", list.display());
    let wanted = shard.map_or(0..length, |shard| shard.rows(length));
    let pair = |row: tables::Row| {
        let name = |column: usize| row.text(column).unwrap_or_default().to_owned();
        let path = |column: usize| row.path(column).unwrap_or_default();
        (
            Names { reference: name(reference), test: name(test) },
            Pair { reference: path(reference), test: path(test) },
        )
    };
    Ok(table.rows().take(wanted.end).skip(wanted.start).map(pair).unzip())
}
