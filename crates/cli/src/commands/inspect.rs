use std::path::PathBuf;
use std::process::ExitCode;

use audio::{Summary, decibels};
use serde::Serialize;
use tables::{TextTable, printable};

use crate::terminal::Terminal;

/// Show the rate, channels, length and level of audio files
#[derive(clap::Args)]
pub struct Args {
    /// Audio files, in any format that can be decoded
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The table gives peak and RMS in dBFS, and JSON gives them linear
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Json,
}

#[derive(Default, Serialize)]
struct Row {
    file: String,
    sample_rate: Option<u32>,
    channels: Option<usize>,
    frames: Option<usize>,
    peak: Option<f64>,
    rms: Option<f64>,
    warnings: Vec<String>,
    error: Option<String>,
}

pub fn run(args: Args, terminal: &Terminal) -> anyhow::Result<ExitCode> {
    let progress = terminal.progress();
    progress.begin("Decoding", args.files.len());
    let mut table =
        TextTable::new(["file", "rate", "channels", "frames", "seconds", "peak dBFS", "RMS dBFS"]);
    let mut rows = Vec::new();
    for path in &args.files {
        let summary = audio::inspect(path, progress);
        progress.check()?;
        progress.advance(1);
        let file = path.display().to_string();
        table.row(
            [file.clone()]
                .into_iter()
                .chain(summary.as_ref().map_or(["-"; 6].map(String::from), cells)),
        );
        let row = match summary {
            Ok(Summary { rate, channels, frames, levels, damage }) => Row {
                warnings: damage.iter().map(|damage| format!("{file} {damage}")).collect(),
                file,
                sample_rate: Some(rate),
                channels: Some(channels),
                frames: Some(frames),
                peak: Some(levels.peak()),
                rms: Some(levels.rms()),
                error: None,
            },
            Err(error) => Row { file, error: Some(error.to_string()), ..Row::default() },
        };
        row.warnings.iter().for_each(|warning| terminal.warn(printable(warning)));
        row.error
            .iter()
            .for_each(|error| terminal.note(format_args!("error: {}", printable(error))));
        rows.push(row);
    }
    match args.format {
        Format::Table => terminal.print(table)?,
        Format::Json => terminal.print(serde_json::to_string_pretty(&rows)? + "\n")?,
    }
    Ok(if rows.iter().any(|row| row.error.is_some()) {
        ExitCode::FAILURE
    } else {
        ExitCode::SUCCESS
    })
}

fn cells(summary: &Summary) -> [String; 6] {
    let level =
        |linear: f64| if linear > 0.0 { format!("{:.1}", decibels(linear)) } else { "-".into() };
    [
        summary.rate.to_string(),
        summary.channels.to_string(),
        summary.frames.to_string(),
        format!("{:.3}", summary.frames as f64 / f64::from(summary.rate)),
        level(summary.levels.peak()),
        level(summary.levels.rms()),
    ]
}
