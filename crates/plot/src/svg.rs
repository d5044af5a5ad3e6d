//! SVG elements at positions on the page. All text passes through [`escaped`].

use std::fmt::Display;

use askama::filters::{Html, escape};

use crate::{Ink, Style};

pub(crate) const FONT_SIZE: f64 = 11.0;

pub(crate) type Position = (f64, f64);

#[derive(Debug, Clone, Copy)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
    /// Centred, and reading upwards.
    Upright,
    /// Starting at the position, and reading upwards.
    Rising,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Svg(pub String);

/// What a point says when the pointer rests on it, and the item that it opens.
#[derive(Debug, Clone)]
pub struct Tip {
    pub text: String,
    pub item: Option<u32>,
}

impl From<String> for Tip {
    fn from(text: String) -> Self {
        Self { text, item: None }
    }
}

/// XML has no way to write most control characters, so they are spelt out.
pub(crate) fn escaped(text: &str) -> String {
    let text = tables::printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    let Ok(escaped) = escape(text, Html);
    escaped.to_string()
}

pub(crate) fn text_width(text: &str) -> f64 {
    text.chars().map(letter_width).sum()
}

/// A generous guess, since the reader's font is unknown.
fn letter_width(letter: char) -> f64 {
    let is_ideograph = letter >= '\u{2e80}';
    let share_of_size = match letter {
        _ if is_ideograph || "mwMW".contains(letter) => 1.0,
        _ if letter.is_uppercase() => 0.7,
        _ => 0.6,
    };
    share_of_size * FONT_SIZE
}

/// Cuts out the middle of a long name, since names tend to differ at their ends.
pub(crate) fn shortened(text: &str, width: f64) -> String {
    if text_width(text) <= width + 0.01 {
        return text.into();
    }
    let letters: Vec<char> = text.chars().collect();
    let fitting = (letters.len() as f64 * width / text_width(text)) as usize;
    let half = fitting.saturating_sub(1) / 2;
    [&letters[..half], &['…'], &letters[letters.len() - half..]].concat().into_iter().collect()
}

/// The colour is an attribute, which any SVG program reads and a stylesheet can override.
fn paint(ink: Ink, class: &str) -> String {
    let (name, colour) = ink.name_and_colour();
    format!(r#"class="ink-{name}{class}" color="{colour}""#)
}

fn listed(points: impl IntoIterator<Item = Position>) -> String {
    Vec::from_iter(points.into_iter().map(|(x, y)| format!("{x:.1},{y:.1}"))).join(" ")
}

impl Svg {
    fn push(&mut self, element: impl Display) {
        self.0 += &element.to_string();
    }

    /// The text's middle is at the position's height.
    pub fn text(&mut self, (x, y): Position, anchor: Anchor, ink: Ink, text: &str) {
        let (anchor, turn) = match anchor {
            Anchor::Start => ("start", 0),
            Anchor::Middle => ("middle", 0),
            Anchor::End => ("end", 0),
            Anchor::Upright => ("middle", -90),
            Anchor::Rising => ("start", -90),
        };
        let place = match turn {
            0 => format!(r#"x="{x:.1}" y="{y:.1}""#),
            _ => format!(r#"transform="translate({x:.1} {y:.1}) rotate({turn})""#),
        };
        self.push(format_args!(
            r#"<text {place} dy="4" text-anchor="{anchor}" {} fill="currentColor">{}</text>"#,
            paint(ink, ""),
            escaped(text)
        ));
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = Position>, style: Style) {
        self.push(format_args!(
            r#"<polyline points="{}" {} fill="none" stroke="currentColor" stroke-width="{:.2}" stroke-dasharray="{}" opacity="{}"/>"#,
            listed(points),
            paint(style.ink, ""),
            1.5 * style.size,
            style.dashes,
            style.opacity
        ));
    }

    pub fn area(&mut self, corners: impl IntoIterator<Item = Position>, ink: Ink, opacity: f64) {
        self.push(format_args!(
            r#"<polygon points="{}" {} fill="currentColor" opacity="{opacity}"/>"#,
            listed(corners),
            paint(ink, "")
        ));
    }

    /// `outline` counts in cells of this size from the origin.
    pub fn cells(
        &mut self,
        (x, y): Position,
        (width, height): Position,
        outline: &str,
        style: Style,
    ) {
        self.push(format_args!(
            r#"<path d="{outline}" transform="translate({x:.2} {y:.2}) scale({width:.5} {height:.5})" {} fill="currentColor" opacity="{}" shape-rendering="crispEdges"/>"#,
            paint(style.ink, ""),
            style.opacity
        ));
    }

    pub fn marker(&mut self, (x, y): Position, style: Style, tip: Option<&Tip>) {
        let item = tip.and_then(|tip| tip.item).map(|item| format!(r#" data-item="{item}""#));
        let title = tip.map(|tip| format!("<title>{}</title>", escaped(&tip.text)));
        // A hollow marker keeps a clear fill, so that its middle answers to the pointer.
        let (fill, stroke) = if style.hollow { (0, 1.4) } else { (1, 0.0) };
        self.push(format_args!(
            r#"<path d="{}" transform="translate({x:.1} {y:.1}) scale({})" {} fill="currentColor" fill-opacity="{fill}" stroke="currentColor" stroke-width="{stroke}" opacity="{}"{}>{}</path>"#,
            style.shape,
            style.size,
            paint(style.ink, if tip.is_some() { " mark" } else { "" }),
            style.opacity,
            item.unwrap_or_default(),
            title.unwrap_or_default()
        ));
    }
}
