use std::path::PathBuf;
use std::process::ExitCode;

use modelling::{Training, TrainingOptions};
use report::trained;

use crate::terminal::Terminal;

/// Train a model on studies' grades, and see whether it beats standard PEAQ.
///
/// Missing scores are computed first. Every figure is from excerpts that were held out of training.
/// `score --model` and `report --model` apply the model.
#[derive(clap::Args)]
pub struct Args {
    /// The studies' folders
    #[arg(required = true, value_name = "STUDY")]
    studies: Vec<PathBuf>,
    /// Write the model to this file
    #[arg(short, long, value_name = "MODEL.json")]
    output: PathBuf,
    /// The model to save. Both are judged either way
    #[arg(long, value_enum, default_value_t = Kind::Network)]
    kind: Kind,
    /// Make the network the mean of seven, one for each weight decay, with its inputs clamped
    #[arg(long)]
    steady: bool,
    /// Decides the folds and the first weights. The same data and seed give the same model
    #[arg(long, value_name = "N", default_value_t = TrainingOptions::default().seed)]
    seed: u32,
    /// Refit FQI's fuzzy sets to the items, instead of keeping the paper's
    #[arg(long)]
    refit_fqi: bool,
    /// Train on simulated grades too. The model then says so
    #[arg(long)]
    force: bool,
    /// Keep the listeners who fail the screening. Exclusions by the experimenter still hold
    #[arg(long)]
    no_screening: bool,
    /// Learn from MUSHRA's anchors too
    #[arg(long)]
    with_anchors: bool,
    /// How the outcome is printed
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// Also write the outcome, with its plots, to this HTML file
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// Modified PEAQ
    Network,
    /// Ridge regression, for few items
    Linear,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Json,
    Html,
}

pub fn run(args: Args, terminal: &Terminal) -> anyhow::Result<ExitCode> {
    let Args { steady, seed, refit_fqi, force, no_screening, with_anchors, .. } = args;
    anyhow::ensure!(
        args.html.as_ref() != Some(&args.output),
        "--html and --output name the same file. Give each its own"
    );
    let kind = match args.kind {
        Kind::Network => training::Kind::Network,
        Kind::Linear => training::Kind::Linear,
    };
    let options =
        TrainingOptions { kind, steady, seed, refit_fqi, force, no_screening, with_anchors };
    let training = Training::of(&args.studies, options, terminal.progress())?;
    terminal.clear_progress();

    report::save(&args.output, &training.model().to_json())?;
    terminal.note(format_args!("Wrote the model to {}", args.output.display()));
    if let Some(file) = &args.html {
        report::save(file, &trained::document(&training).html())?;
    }
    terminal.print(match args.format {
        Format::Table => trained::text(&training),
        Format::Json => training.json(),
        Format::Html => trained::document(&training).html(),
    })?;
    training.warnings().iter().for_each(|warning| terminal.warn(tables::printable(warning)));
    Ok(ExitCode::SUCCESS)
}
