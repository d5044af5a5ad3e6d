//! Rows of shares: a bar that is cut into them, or one share between two names.

use tables::words::percent;

use crate::svg::{Anchor, shortened, text_width};
use crate::{Axis, Chart, Ink, Panel, Style};

/// A narrower part of a bar has no room for its figure.
const LEAST_LABELLED: f64 = 0.06;
const LONGEST_NAME: f64 = 170.0;
const ROW_HEIGHT: f64 = 22.0;

impl Chart {
    /// Each row has a share for each of the `parts`, which run from bad to good.
    pub fn shares(&mut self, axis: &str, parts: &[String], rows: &[(&str, Vec<f64>)]) {
        let shade = |part: usize| {
            let side = 2.0 * part as f64 / (parts.len() - 1).max(1) as f64 - 1.0;
            let ink = if side == 0.0 { Ink::Rule } else { Ink::Series(usize::from(side < 0.0)) };
            let opacity = (15.0 + 50.0 * side.abs()).round().max(25.0) / 100.0;
            Style { ink, ..Style::series(1) }.faint(1.5, opacity)
        };
        self.legend((0..).map(shade).zip(parts));
        let labels = Vec::from_iter(rows.iter().map(|&(label, _)| label));
        let has_room = rows.len() <= Self::ROWS_IN_ONE_COLUMN;
        self.rows(&labels, 26.0, &Axis::covering(axis, [0.0, 100.0]), None, |panel, row, y| {
            let mut left = 0.0;
            for (part, &share) in rows[row].1.iter().enumerate().filter(|(_, share)| **share > 0.0)
            {
                let (right, top, bottom) = (left + 100.0 * share, y - 0.38, y + 0.38);
                let corners = [(left, top), (right, top), (right, bottom), (left, bottom)];
                panel.area(corners, Ink::Paper, 1.0);
                panel.area(corners, shade(part).ink, shade(part).opacity);
                panel.line([(left, top), (left, bottom)], Style::plain(Ink::Paper));
                if has_room && share >= LEAST_LABELLED {
                    let middle = panel.position((f64::midpoint(left, right), y));
                    panel.svg.text(middle, Anchor::Middle, Ink::Text, &percent(share));
                }
                left = right;
            }
        });
    }

    /// As [`Self::rows`] from 0 to 100, with a name at either end and a line at the half.
    pub fn contests(
        &mut self,
        axis: &str,
        names: &[[&str; 2]],
        mut draw: impl FnMut(&mut Panel, usize, f64),
    ) {
        let widest = names.iter().flatten().map(|name| text_width(name)).fold(0.0, f64::max);
        let (room, rows) = (widest.min(LONGEST_NAME), names.len() as f64);
        let (across, top) = ([room + 12.0, self.width - room - 12.0], self.height + 18.0);
        let bottom = top + ROW_HEIGHT * rows;
        self.height = bottom + 42.0;
        let x = Axis::with_ticks(
            axis,
            [0.0, 100.0],
            [0, 25, 50, 75, 100].map(|at| (at.into(), at.to_string())),
        );
        let y = Axis { label: String::new(), low: rows - 0.5, high: -0.5, ticks: Vec::new() };
        let mut panel = Panel::new(&mut self.svg, across, [bottom, top], x, y);
        panel.draw_x_axis();
        panel.draw_threshold(50.0, "no preference");
        for (row, [left, right]) in names.iter().enumerate() {
            panel.draw_row_label(row as f64, &shortened(left, room));
            let at = (across[1] + 8.0, panel.position((0.0, row as f64)).1);
            panel.svg.text(at, Anchor::Start, Ink::Text, &shortened(right, room));
            draw(&mut panel, row, row as f64);
        }
    }
}
