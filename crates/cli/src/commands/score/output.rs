//! Prints rows one at a time, as they are scored.

use std::io::{self, IsTerminal, Write};

use scoring::metric::{self, METRICS, movs};
use scoring::{Names, Row};
use tables::{Cell, CsvWriter, printable};

use crate::terminal::Terminal;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Json,
}

pub struct Output<'a> {
    terminal: &'a Terminal,
    layout: Layout<'a>,
}

enum Layout<'a> {
    Table(TableLayout),
    Csv { writer: Box<CsvWriter<Printer<'a>>>, keys: Vec<&'static str> },
    Json { is_first: bool },
}

impl<'a> Output<'a> {
    pub fn begin(
        terminal: &'a Terminal,
        format: Format,
        names: &[Names],
        advanced: bool,
        modified: bool,
    ) -> io::Result<Self> {
        let layout = match format {
            Format::Table => {
                let table = TableLayout::new(names, advanced, modified);
                terminal.print(table.headings())?;
                Layout::Table(table)
            }
            Format::Csv => {
                let keys: Vec<_> =
                    METRICS.iter().map(|one| one.key).chain(movs(advanced)).collect();
                let headings =
                    [&["reference", "test", "delay_samples"], &keys[..], &["warnings", "error"]];
                let writer =
                    CsvWriter::new(Printer { terminal, bytes: Vec::new() }, headings.concat())?;
                Layout::Csv { writer: Box::new(writer), keys }
            }
            Format::Json => {
                terminal.print("[")?;
                Layout::Json { is_first: true }
            }
        };
        Ok(Self { terminal, layout })
    }

    pub fn row(&mut self, row: &Row) -> io::Result<()> {
        let Row { names, scored, error, .. } = row;
        let mut notes = String::new();
        let mut note = |kind: &str, text: &str| {
            notes += &format!("{kind}: {}: {}\n", printable(&names.test), printable(text));
        };
        scored.warnings.iter().for_each(|warning| note("warning", warning));
        let row_is_on_screen =
            matches!(self.layout, Layout::Table(_)) && io::stdout().is_terminal();
        error.iter().filter(|_| !row_is_on_screen).for_each(|error| note("error", error));

        match &mut self.layout {
            Layout::Table(table) => self.terminal.print(table.row(row))?,
            Layout::Csv { writer, keys } => {
                let before =
                    [Cell::from(&names.reference), (&names.test).into(), scored.delay.into()];
                let after = [scored.warnings.join(" | ").into(), error.as_ref().into()];
                writer.row(
                    before
                        .into_iter()
                        .chain(keys.iter().map(|key| scored.get(key).into()))
                        .chain(after),
                )?;
                writer.flush()?;
            }
            // The comma leads, so that each row ends its line before its warnings are shown.
            Layout::Json { is_first } => {
                let comma = if std::mem::take(is_first) { "" } else { "," };
                self.terminal.print(format_args!("{comma}{}\n", serde_json::to_string(row)?))?;
            }
        }
        notes.lines().for_each(|line| self.terminal.note(line));
        Ok(())
    }

    pub fn end(self) -> io::Result<()> {
        match self.layout {
            Layout::Table(_) => Ok(()),
            Layout::Csv { mut writer, .. } => writer.flush(),
            Layout::Json { .. } => self.terminal.print("]\n"),
        }
    }
}

/// Collects a CSV row, to print it whole and clear of the progress bar.
struct Printer<'a> {
    terminal: &'a Terminal,
    bytes: Vec<u8>,
}

impl Write for Printer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.terminal.print(String::from_utf8_lossy(&std::mem::take(&mut self.bytes)))
    }
}

/// Its widths are fixed from the names alone, so that no row waits for a later one.
struct TableLayout {
    name_widths: [usize; 2],
    /// Key, heading and decimals.
    columns: Vec<(&'static str, &'static str, usize)>,
}

impl TableLayout {
    const FIGURE_WIDTH: usize = 7;

    fn new(names: &[Names], advanced: bool, modified: bool) -> Self {
        let widest = |heading, name: fn(&Names) -> &str| {
            let cells = names.iter().map(name).chain([heading]);
            cells.map(|cell| tables::width(&printable(cell))).max().unwrap_or(0)
        };
        let name_widths =
            [widest("reference", |names| &names.reference), widest("test", |names| &names.test)];
        let columns = metric::asked_for(advanced, modified)
            .filter_map(|one| one.column.map(|(heading, decimals)| (one.key, heading, decimals)));
        Self { name_widths, columns: columns.collect() }
    }

    fn headings(&self) -> String {
        let headings = self.columns.iter().map(|(_, heading, _)| heading.to_string());
        self.line(["reference", "test"], ["delay".into()].into_iter().chain(headings))
    }

    fn row(&self, Row { names, scored, error, .. }: &Row) -> String {
        let names = [names.reference.as_str(), &names.test];
        if let Some(error) = error {
            return self.line(names, [format!("error: {}", printable(error))].into_iter());
        }
        let scores = self
            .columns
            .iter()
            .map(|&(key, _, decimals)| scored.get(key).map(|score| format!("{score:.decimals$}")));
        let figures = [scored.delay.map(|delay| delay.to_string())].into_iter().chain(scores);
        self.line(names, figures.map(|figure| figure.unwrap_or_else(|| "-".into())))
    }

    fn line(&self, names: [&str; 2], figures: impl Iterator<Item = String>) -> String {
        let names = names.iter().zip(self.name_widths).map(|(name, width)| {
            let name = printable(name);
            format!("{name}{}", " ".repeat(width - tables::width(&name)))
        });
        let figures = figures.map(|figure| format!("{figure:>0$}", Self::FIGURE_WIDTH));
        names.chain(figures).collect::<Vec<_>>().join("  ") + "\n"
    }
}
