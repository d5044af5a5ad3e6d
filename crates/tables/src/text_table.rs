//! Text for a terminal.

use std::borrow::Cow;
use std::fmt;

use unicode_width::UnicodeWidthStr;

/// Shown with `Display`: the headings, a rule, and a line for each row. A column is aligned to the
/// right if it holds numbers, apart from dashes and empty cells.
#[derive(Debug, Clone)]
pub struct TextTable {
    /// The headings come first.
    rows: Vec<Vec<String>>,
}

impl TextTable {
    pub fn new(headings: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let mut table = Self { rows: Vec::new() };
        table.row(headings);
        table
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item: AsRef<str>>) {
        self.rows.push(cells.into_iter().map(|cell| printable(cell.as_ref()).into()).collect());
    }

    fn column(&self, index: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.get(index).map_or("", String::as_str))
    }
}

impl fmt::Display for TextTable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = self.rows.iter().map(Vec::len).max().unwrap_or(0);
        let columns: Vec<(usize, bool)> = (0..count)
            .map(|index| {
                let width = self.column(index).map(width).max().unwrap_or(0);
                let values = || self.column(index).skip(1).filter(|cell| !is_blank(cell));
                (width, values().next().is_some() && values().all(is_figure))
            })
            .collect();
        let rule = columns.iter().map(|(width, _)| "-".repeat(*width)).collect();
        for row in [&self.rows[0], &rule].into_iter().chain(&self.rows[1..]) {
            let mut line = String::new();
            for (cell, &(width, to_the_right)) in row.iter().zip(&columns) {
                let padding = " ".repeat(width - cell.width());
                line.extend(if to_the_right {
                    [padding.as_str(), cell, "  "]
                } else {
                    [cell.as_str(), &padding, "  "]
                });
            }
            writeln!(formatter, "{}", line.trim_end())?;
        }
        Ok(())
    }
}

fn is_blank(cell: &str) -> bool {
    matches!(cell, "" | "-" | "–" | "—" | "undefined")
}

/// Such as `−1.25`, `< 0.001`, `± 0.3` or `85 %`.
fn is_figure(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit()) && !cell.contains(char::is_alphabetic)
}

/// The text with control characters spelled out, so that a name can neither break a line, nor move
/// the cursor, nor turn the writing direction round.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_control =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(is_control) {
        return text.into();
    }
    let spelled = |c: char| if is_control(c) { c.escape_default().to_string() } else { c.into() };
    text.chars().map(spelled).collect::<String>().into()
}

/// How many columns of a terminal the text takes.
pub fn width(text: &str) -> usize {
    text.width()
}

/// "1 item" or "2 items".
pub fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}
