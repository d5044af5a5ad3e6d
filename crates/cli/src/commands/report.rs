use std::path::{Path, PathBuf};
use std::process::ExitCode;

use analysis::{DataTable, Options, Report};
use anyhow::Context;
use clap::ValueEnum;
use clap::builder::ArgPredicate;
use report::Document;
use study::Study;
use training::Model;

use crate::terminal::Terminal;

/// Analyse a study's grades, and judge the metrics against them.
///
/// Without grades it compares the systems by their scores. Missing scores are computed first.
/// The table gives the main figures; the HTML is the full
/// report, with its plots.
#[derive(clap::Args)]
pub struct Args {
    /// The study's folder
    study: PathBuf,
    /// Include PEAQ Advanced
    #[arg(long)]
    advanced: bool,
    /// Include the modified ODG of a model from `earwitness train`
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// Keep the listeners who fail the screening. Exclusions by the experimenter still hold
    #[arg(long)]
    no_screening: bool,
    /// Analyse the listeners of this group alone
    #[arg(long, value_name = "NAME")]
    group: Option<String>,
    /// Count MUSHRA's anchors among the systems under test
    #[arg(long)]
    with_anchors: bool,
    /// Say which systems are shown to be within this much of the reference, on the study's scale
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    margin: Option<f64>,
    /// Compare the other codecs with this one: the bitrate saved, and the excerpts that got worse
    #[arg(long, value_name = "CODEC")]
    baseline: Option<String>,
    #[arg(long, value_enum, default_value_t = Format::Table, default_value_if("csv_table", ArgPredicate::IsPresent, "csv"))]
    format: Format,
    /// Write this table as CSV: items (the default of `--format csv`), listeners, systems, codecs, anova, pairs,
    /// validation, williams, abx, objective, delta_rate, worse, system_validation, votes, checks, preference,
    /// ranking or preference_validation
    #[arg(long, value_name = "NAME")]
    csv_table: Option<DataTable>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also write each plot to this folder, as SVG
    #[arg(long, value_name = "FOLDER")]
    plots: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
    Html,
}

pub fn run(args: Args, terminal: &Terminal) -> anyhow::Result<ExitCode> {
    let options = Options {
        advanced: args.advanced,
        model: args.model.map(Model::load).transpose()?,
        no_screening: args.no_screening,
        group: args.group,
        with_anchors: args.with_anchors,
        margin: args.margin,
        baseline: args.baseline,
        items_only: args.format == Format::Csv && args.csv_table.is_none() && args.plots.is_none(),
    };
    let report = Report::of(&mut Study::open(&args.study)?, options, terminal.progress())?;
    terminal.clear_progress();

    let document = std::cell::LazyCell::new(|| report::document(&report));
    if let Some(folder) = &args.plots {
        save_plots(&document, folder)?;
    }
    let text = match args.format {
        Format::Table => report::text(&report),
        Format::Csv => report.csv(args.csv_table.unwrap_or(DataTable::ITEMS)),
        Format::Json => report.json(),
        Format::Html => document.html(),
    };
    match &args.output {
        Some(file) => {
            report::save(file, &text)?;
            warn_of_other_format(file, args.format, terminal);
        }
        None => terminal.print(text)?,
    }
    report.warnings().for_each(|warning| terminal.warn(tables::printable(warning)));
    Ok(ExitCode::SUCCESS)
}

fn save_plots(document: &Document, folder: &Path) -> anyhow::Result<()> {
    std::fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    for (id, svg) in document.plot_ids().filter_map(|id| Some((id, document.svg(id)?))) {
        report::save(&folder.join(format!("{id}.svg")), &svg)?;
    }
    Ok(())
}

fn warn_of_other_format(file: &Path, written: Format, terminal: &Terminal) {
    let extension = file.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if Format::from_str(&extension, false).is_ok_and(|named| named != written) {
        let file = file.display();
        terminal
            .warn(format_args!("{file} is not {extension}. For that, add --format {extension}"));
    }
}
