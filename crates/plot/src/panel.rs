//! One pair of axes. Everything is drawn at its values, and stops at the frame.

use crate::svg::{Anchor, Position, Svg, Tip, shortened};
use crate::{Axis, Ink, Style};

pub struct Panel<'a> {
    pub(crate) svg: &'a mut Svg,
    /// Where on the page each axis begins and ends.
    across: [f64; 2],
    up: [f64; 2],
    x: Axis,
    y: Axis,
}

fn hairline(ink: Ink) -> Style {
    Style::plain(ink).faint(0.6, 1.0)
}

impl<'a> Panel<'a> {
    pub(crate) fn new(svg: &'a mut Svg, across: [f64; 2], up: [f64; 2], x: Axis, y: Axis) -> Self {
        Self { svg, across, up, x, y }
    }

    pub fn point(&mut self, at: (f64, f64), style: Style, tip: impl Into<Tip>) {
        self.svg.marker(self.position(at), style, Some(&tip.into()));
    }

    /// Circles a place, and puts a short label beside it that shows on any ground.
    pub fn ring(&mut self, at: (f64, f64), label: &str, tip: impl Into<Tip>) {
        let (x, y) = self.position(at);
        let beside = (if x + 24.0 < self.across[1] { x + 15.0 } else { x - 15.0 }, y);
        self.svg.marker(beside, Style::plain(Ink::Paper).faint(1.7, 0.9), None);
        self.svg.text(beside, Anchor::Middle, Ink::Text, label);
        self.svg.marker(
            (x, y),
            Style::plain(Ink::Text).hollow().faint(1.6, 1.0),
            Some(&tip.into()),
        );
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = (f64, f64)>, style: Style) {
        let positions = self.positions(points);
        self.svg.line(positions, style);
    }

    /// The part of the line y = `intercept` + `slope` · x that lies within the frame.
    pub fn straight_line(&mut self, intercept: f64, slope: f64, style: Style) {
        let crossings = [self.y.low, self.y.high].map(|y| (y - intercept) / slope);
        let from = self.x.low.max(crossings[0].min(crossings[1]));
        let to = self.x.high.min(crossings[0].max(crossings[1]));
        if from < to {
            self.line([from, to].map(|x| (x, intercept + slope * x)), style);
        }
    }

    pub fn area(&mut self, corners: impl IntoIterator<Item = (f64, f64)>, ink: Ink, opacity: f64) {
        let positions = self.positions(corners);
        self.svg.area(positions, ink, opacity);
    }

    fn positions(&self, points: impl IntoIterator<Item = (f64, f64)>) -> Vec<Position> {
        points.into_iter().map(|point| self.position(point)).collect()
    }

    pub(crate) fn position(&self, (x, y): (f64, f64)) -> Position {
        let along = |[start, end]: [f64; 2], share: f64| start + share * (end - start);
        (along(self.across, self.x.share(x)), along(self.up, self.y.share(y)))
    }

    pub(crate) fn draw_x_axis(&mut self) {
        let ([left, right], [bottom, top]) = (self.across, self.up);
        for (value, label) in &self.x.ticks {
            let (x, _) = self.position((*value, 0.0));
            self.svg.line([(x, top), (x, bottom)], hairline(Ink::Grid));
            self.svg.text((x, bottom + 11.0), Anchor::Middle, Ink::Muted, label);
        }
        self.svg.line([(left, bottom), (right, bottom)], hairline(Ink::Rule));
        let label = shortened(&self.x.label, right - left + 20.0);
        let at = (f64::midpoint(left, right), bottom + 28.0);
        self.svg.text(at, Anchor::Middle, Ink::Muted, &label);
    }

    pub(crate) fn draw_y_axis(&mut self) {
        let [left, right] = self.across;
        for (value, label) in &self.y.ticks {
            let (_, y) = self.position((0.0, *value));
            self.svg.line([(left, y), (right, y)], hairline(Ink::Grid));
            self.svg.text((left - 6.0, y), Anchor::End, Ink::Muted, label);
        }
        self.svg.line(self.up.map(|y| (left, y)), hairline(Ink::Rule));
    }

    pub(crate) fn draw_threshold(&mut self, value: f64, label: &str) {
        let (x, _) = self.position((value, 0.0));
        self.svg.line(self.up.map(|y| (x, y)), Style::guide());
        self.svg.text((x, self.up[1] - 9.0), Anchor::Middle, Ink::Muted, label);
    }

    pub(crate) fn draw_row_label(&mut self, row: f64, label: &str) {
        let (_, y) = self.position((0.0, row));
        self.svg.text((self.across[0] - 8.0, y), Anchor::End, Ink::Text, label);
        self.svg.line(self.across.map(|x| (x, y)), Style { dashes: "1 3", ..hairline(Ink::Grid) });
    }
}
