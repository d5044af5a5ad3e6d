//! Colours and markers. No series differs from another by colour alone.

/// After Okabe and Ito's palette for colour-blind readers, darkened where it is faint on white.
const SERIES: [&str; 7] =
    ["#0072b2", "#d55e00", "#00896a", "#b8609a", "#b98300", "#3b9fd6", "#444c56"];

/// Outlines about the origin, of much the same area: circle, square, triangle, diamond, inverted
/// triangle and cross.
const SHAPES: [&str; 6] = [
    "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0z",
    "M-3.5-3.5h7v7h-7z",
    "M0-5l4.7 8.2h-9.4z",
    "M0-5l5 5l-5 5l-5-5z",
    "M0 5l4.7-8.2h-9.4z",
    "M-1.5-4.6h3v3.1h3.1v3h-3.1v3.1h-3v-3.1h-3.1v-3h3.1z",
];

const DASHES: [&str; 4] = ["none", "6 3", "2 3", "8 3 2 3"];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ink {
    Paper,
    Text,
    Muted,
    Rule,
    Grid,
    Warning,
    Series(usize),
}

impl Ink {
    /// The name of its variable in the stylesheet, and its colour on white paper.
    pub fn name_and_colour(self) -> (String, &'static str) {
        let (name, colour) = match self {
            Self::Paper => ("paper", "#ffffff"),
            Self::Text => ("text", "#1c2128"),
            Self::Muted => ("muted", "#5b6470"),
            Self::Rule => ("rule", "#8b949e"),
            Self::Grid => ("grid", "#e3e6ea"),
            Self::Warning => ("warning", "#8a5300"),
            Self::Series(index) => {
                let index = index % SERIES.len();
                return (format!("series-{index}"), SERIES[index]);
            }
        };
        (name.into(), colour)
    }
}

/// How a series' markers and lines look.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Style {
    pub ink: Ink,
    pub shape: &'static str,
    pub hollow: bool,
    pub dashes: &'static str,
    /// Scales markers and the width of lines.
    pub size: f64,
    pub opacity: f64,
}

impl Style {
    /// So many series can be told apart in black and white.
    pub const DISTINCT: usize = 2 * SHAPES.len();

    pub fn series(index: usize) -> Self {
        Self {
            ink: Ink::Series(index),
            shape: SHAPES[index % SHAPES.len()],
            hollow: index % Self::DISTINCT >= SHAPES.len(),
            dashes: DASHES[index % DASHES.len()],
            size: 1.0,
            opacity: 1.0,
        }
    }

    /// Circles and solid lines.
    pub fn plain(ink: Ink) -> Self {
        Self { ink, ..Self::series(0) }
    }

    /// For a diagonal or a threshold.
    pub fn guide() -> Self {
        Self { dashes: "4 3", size: 0.7, ..Self::plain(Ink::Rule) }
    }

    pub fn faint(self, size: f64, opacity: f64) -> Self {
        Self { size, opacity, ..self }
    }

    pub fn solid(self) -> Self {
        Self { dashes: DASHES[0], ..self }
    }

    pub fn hollow(self) -> Self {
        Self { hollow: true, ..self }
    }
}
