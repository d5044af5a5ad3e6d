//! The layout of a plot, and the finished plot.

use std::collections::BTreeMap;

use crate::svg::{Anchor, FONT_SIZE, Svg, escaped, shortened, text_width};
use crate::{Axis, Ink, Panel, Style};

const WIDE: f64 = 760.0;
const NARROW: f64 = 368.0;
const LINE_HEIGHT: f64 = 18.0;
const LONGEST_LABEL: f64 = 170.0;
/// The room that a panel's ticks and axis labels take.
const LEFT: f64 = 52.0;
const BELOW: f64 = 42.0;
const RIGHT: f64 = 10.0;

/// Longer lists of rows lose their labels.
const LABELLED_ROWS: usize = 100;

#[derive(Debug, Clone)]
pub struct Plot {
    /// Lower-case letters, digits and hyphens.
    pub id: String,
    pub title: String,
    pub caption: String,
    chart: Chart,
}

#[derive(Debug, Clone)]
pub struct Chart {
    pub(crate) svg: Svg,
    pub(crate) width: f64,
    pub(crate) height: f64,
}

/// The room for one panel with its axes.
#[derive(Debug, Clone, Copy)]
pub struct Place {
    left: f64,
    top: f64,
    width: f64,
    height: f64,
}

impl Chart {
    /// Longer lists of rows go into two columns.
    pub(crate) const ROWS_IN_ONE_COLUMN: usize = 30;

    pub fn wide() -> Self {
        Self { svg: Svg::default(), width: WIDE, height: 2.0 }
    }

    /// Two of these stand side by side.
    pub fn narrow() -> Self {
        Self { width: NARROW, ..Self::wide() }
    }

    pub fn legend(&mut self, entries: impl IntoIterator<Item = (Style, impl AsRef<str>)>) {
        self.keys(entries, 10.0, |svg, at, style| svg.marker(at, style, None));
    }

    /// A style for each name, with a legend, unless there is one name or too many to mark apart.
    pub fn series<'a>(&mut self, names: &[&'a str]) -> BTreeMap<&'a str, Style> {
        if !(2..=Style::DISTINCT).contains(&names.len()) {
            return names.iter().map(|&name| (name, Style::series(0))).collect();
        }
        self.legend((0..).map(Style::series).zip(names));
        names.iter().copied().zip((0..).map(Style::series)).collect()
    }

    /// Shows each series' line as well as its marker.
    pub fn line_legend(&mut self, entries: impl IntoIterator<Item = (Style, impl AsRef<str>)>) {
        self.keys(entries, 32.0, |svg, (x, y), style| {
            svg.line([(x - 16.0, y), (x + 16.0, y)], style);
            svg.marker((x, y), style, None);
        });
    }

    fn keys(
        &mut self,
        entries: impl IntoIterator<Item = (Style, impl AsRef<str>)>,
        key_width: f64,
        draw_key: impl Fn(&mut Svg, (f64, f64), Style),
    ) {
        let mut x = LEFT;
        for (style, label) in entries {
            let label = shortened(label.as_ref(), 1.6 * LONGEST_LABEL);
            let width = key_width + 5.0 + text_width(&label);
            if x > LEFT && x + width > self.width {
                (x, self.height) = (LEFT, self.height + LINE_HEIGHT);
            }
            let y = self.height + LINE_HEIGHT / 2.0;
            draw_key(&mut self.svg, (x + key_width / 2.0, y), style);
            self.svg.text((x + key_width + 5.0, y), Anchor::Start, Ink::Text, &label);
            x += width + 14.0;
        }
        self.height += LINE_HEIGHT + 4.0;
    }

    /// Adds a band of `columns` places, each `height` high.
    pub fn places(&mut self, columns: usize, height: f64) -> Vec<Place> {
        let (top, width) = (self.height, self.width / columns as f64);
        self.height += height;
        (0..columns)
            .map(|column| Place { left: column as f64 * width, top, width, height })
            .collect()
    }

    /// Adds a place whose x axis has no labels, since it shares those of the panel below.
    pub fn strip(&mut self, height: f64) -> Place {
        let place = self.places(1, height)[0];
        Place { height: height + BELOW - 2.0, ..place }
    }

    /// Where the x axis of a panel of full width begins and ends, as shares of that width.
    pub fn across(&self) -> [f64; 2] {
        [LEFT / self.width, 1.0 - RIGHT / self.width]
    }

    /// Draws the axes, under a title unless that is empty.
    pub fn panel(&mut self, place: Place, title: &str, x: &Axis, y: &Axis) -> Panel<'_> {
        let above = if title.is_empty() { 4.0 } else { LINE_HEIGHT + 4.0 };
        let (left, right) = (place.left + LEFT, place.left + place.width - RIGHT);
        let (top, bottom) = (place.top + above, place.top + place.height - BELOW);
        if !title.is_empty() {
            let at = (f64::midpoint(left, right), place.top + LINE_HEIGHT / 2.0);
            self.svg.text(at, Anchor::Middle, Ink::Text, &shortened(title, right - left));
        }
        let label = shortened(&y.label, bottom - top + BELOW);
        let at = (place.left + 8.0, f64::midpoint(top, bottom));
        self.svg.text(at, Anchor::Upright, Ink::Muted, &label);
        let mut panel =
            Panel::new(&mut self.svg, [left, right], [bottom, top], x.clone(), y.clone());
        panel.draw_y_axis();
        panel.draw_x_axis();
        panel
    }

    /// A row for each label, along a shared axis. `draw` is given each row's index and its y, and
    /// the row reaches half a unit to either side of that.
    pub fn rows(
        &mut self,
        labels: &[&str],
        row_height: f64,
        axis: &Axis,
        guide: Option<(f64, &str)>,
        mut draw: impl FnMut(&mut Panel, usize, f64),
    ) {
        let labelled = labels.len() <= LABELLED_ROWS;
        let columns = if labelled && labels.len() > Self::ROWS_IN_ONE_COLUMN { 2 } else { 1 };
        let rows = labels.len().div_ceil(columns).max(1);
        let height = match (labelled, columns) {
            (true, 1) => row_height * rows as f64,
            (true, _) => 15.0 * rows as f64,
            (false, _) => 520.0,
        };
        let widest = labels.iter().map(|label| text_width(label)).fold(0.0, f64::max);
        let label_width =
            if labelled { widest.min(LONGEST_LABEL / (columns as f64).sqrt()) } else { 0.0 };
        let above = if guide.is_some() { LINE_HEIGHT } else { 0.0 };

        for (column, place) in self.places(columns, above + height + BELOW).into_iter().enumerate()
        {
            let (left, top) = (place.left + (label_width + 12.0).max(LEFT), place.top + above);
            let across = [left, place.left + place.width - RIGHT];
            let (low, high) = (rows as f64 - 0.5, -0.5);
            let y = Axis { label: String::new(), low, high, ticks: Vec::new() };
            let mut panel = Panel::new(&mut self.svg, across, [top + height, top], axis.clone(), y);
            panel.draw_x_axis();
            if let Some((x, label)) = guide {
                panel.draw_threshold(x, label);
            }
            for (row, label) in labels.iter().skip(column * rows).take(rows).enumerate() {
                if labelled {
                    panel.draw_row_label(row as f64, &shortened(label, label_width));
                }
                draw(&mut panel, column * rows + row, row as f64);
            }
        }
    }

    /// How large markers can be in so many [`Self::rows`].
    pub fn marker_size(rows: usize) -> f64 {
        if rows <= LABELLED_ROWS { 1.0 } else { 0.5 }
    }

    pub fn finish(self, id: &str, title: impl Into<String>, caption: impl Into<String>) -> Plot {
        Plot { id: id.into(), title: title.into(), caption: caption.into(), chart: self }
    }
}

impl Plot {
    pub fn is_narrow(&self) -> bool {
        self.chart.width < WIDE
    }

    /// For a page, whose stylesheet gives it a size and colours. `stamp` is a warning in its corner.
    pub fn inline(&self, stamp: Option<&str>) -> String {
        let (height, body) = self.body(stamp);
        let label = escaped(&self.title);
        let width = self.chart.width;
        format!(
            r#"<svg viewBox="0 0 {width} {height}" font-size="{FONT_SIZE}" role="img" aria-label="{label}">{body}</svg>"#
        )
    }

    /// A file that needs nothing else, on white paper.
    pub fn standalone(&self, stamp: Option<&str>) -> String {
        let (height, body) = self.body(stamp);
        let width = self.chart.width;
        let mut paper = Svg::default();
        paper.area([(0.0, 0.0), (width, 0.0), (width, height), (0.0, height)], Ink::Paper, 1.0);
        format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" font-size="{FONT_SIZE}">
<title>{}</title>
<desc>{}</desc>
{}{body}
</svg>
"#,
            escaped(&self.title),
            escaped(&self.caption),
            paper.0
        )
    }

    fn body(&self, stamp: Option<&str>) -> (f64, String) {
        let Chart { mut svg, width, mut height } = self.chart.clone();
        if let Some(stamp) = stamp {
            svg.text((width - RIGHT, height + 3.0), Anchor::End, Ink::Warning, stamp);
            height += 12.0;
        }
        (height.ceil(), svg.0)
    }
}
