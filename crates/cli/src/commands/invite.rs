use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::bail;
use serde::Serialize;
use study::{Completion, Link, OpenLink, Study, Terms};
use tables::{CsvWriter, TextTable};

use crate::terminal::Terminal;

/// Give listeners links, by which they take part from a browser
///
/// A link is the address of `earwitness-server` followed by the path that this prints. Whoever has
/// it can answer as that listener. A listener who has a link gets the same one again.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("what").required(true).args(["codes", "open", "list"]))]
pub struct Args {
    /// The study's folder
    study: PathBuf,
    /// The listeners' codes. A new code adds a listener
    #[arg(value_name = "CODE")]
    codes: Vec<String>,
    /// Make one link for this many volunteers or crowd workers
    #[arg(long, value_name = "PLACES")]
    open: Option<u32>,
    /// Take each worker's id from this parameter of the link's query, such as PROLIFIC_PID
    #[arg(long, value_name = "NAME", conflicts_with_all = ["codes", "list"])]
    worker_parameter: Option<String>,
    /// Show this after the last trial
    #[arg(long, value_name = "TEXT", conflicts_with_all = ["codes", "list"])]
    completion_code: Option<String>,
    /// Go to this address after the last trial
    #[arg(long, value_name = "URL", conflicts_with_all = ["codes", "list"])]
    redirect: Option<String>,
    /// Free a place whose listener has been away this long, on top of the design's rest
    #[arg(long, value_name = "MINUTES", conflicts_with_all = ["codes", "list"], default_value_t = Terms::ABANDON_MINUTES)]
    abandon_after: u32,
    /// Show every link that works, with the workers' ids
    #[arg(long)]
    list: bool,
    /// End links instead. Name each by its listener's code, or give the link itself
    #[arg(long, conflicts_with_all = ["open", "list"])]
    withdraw: bool,
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
}

#[derive(Serialize)]
struct Row {
    /// `None` for an open link.
    listener: Option<String>,
    path: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    worker: Option<String>,
}

impl From<Link> for Row {
    fn from(Link { listener, path, worker }: Link) -> Self {
        Self { listener: Some(listener), path, worker }
    }
}

impl From<OpenLink> for Row {
    fn from(link: OpenLink) -> Self {
        Self { listener: None, path: link.path, worker: None }
    }
}

pub fn run(args: Args, terminal: &Terminal) -> anyhow::Result<ExitCode> {
    let mut study = Study::open(&args.study)?;
    if args.withdraw {
        study.change(|writer| args.codes.iter().try_for_each(|code| writer.withdraw(code)))?;
        terminal.note("Withdrawn. The grades so far stay in the study.");
        return Ok(ExitCode::SUCCESS);
    }
    if !args.list && study.workload()?.trials == 0 {
        bail!("{} has nothing to listen to yet. Add material first", args.study.display());
    }
    let rows: Vec<Row> = if args.list {
        let open = study.open_links()?.into_iter().map(Row::from);
        open.chain(study.links()?.into_iter().map(Row::from)).collect()
    } else if let Some(places) = args.open {
        let terms = Terms {
            places,
            worker_parameter: args.worker_parameter,
            completion: Completion { code: args.completion_code, redirect: args.redirect },
            abandon_minutes: args.abandon_after,
        };
        vec![study.change(|writer| writer.open_link(&terms))?.into()]
    } else {
        study.change(|writer| {
            args.codes.iter().map(|code| Ok(writer.invite(code)?.into())).collect()
        })?
    };
    terminal.print(render(&rows, args.format)?)?;
    if let Some(lacking) = study.workload().ok().and_then(|workload| workload.listeners_lacking) {
        let listeners = tables::count(lacking, "listener");
        terminal.note(format_args!("The votes need {listeners} beside those who have begun."));
    }
    Ok(ExitCode::SUCCESS)
}

fn render(rows: &[Row], format: Format) -> anyhow::Result<String> {
    let width = if rows.iter().any(|row| row.worker.is_some()) { 3 } else { 2 };
    let headings = &["listener", "path", "worker"][..width];
    Ok(match format {
        Format::Json => serde_json::to_string_pretty(rows)? + "\n",
        Format::Csv => {
            let mut table = CsvWriter::new(Vec::new(), headings)?;
            for Row { listener, path, worker } in rows {
                let cells = [listener.as_ref().into(), path.into(), worker.as_ref().into()];
                table.row(cells.into_iter().take(width))?;
            }
            String::from_utf8(table.finish()?)?
        }
        Format::Table => {
            let mut table = TextTable::new(headings);
            for Row { listener, path, worker } in rows {
                let cells = [
                    listener.as_deref().unwrap_or("(open)"),
                    path,
                    worker.as_deref().unwrap_or(""),
                ];
                table.row(&cells[..width]);
            }
            table.to_string()
        }
    })
}
