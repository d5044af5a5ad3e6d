//! A mark for each pair of names, in a triangle.

use crate::svg::{Anchor, Tip, shortened, text_width};
use crate::{Chart, Ink, Style};

const LONGEST_LABEL: f64 = 130.0;

impl Chart {
    /// Each mark names its row and then its column, which comes later in `names`.
    pub fn matrix<'a>(
        &mut self,
        names: &[&str],
        marks: impl Iterator<Item = ([&'a str; 2], Style, String)>,
    ) {
        let label_width =
            names.iter().map(|name| text_width(name)).fold(0.0, f64::max).min(LONGEST_LABEL);
        let lines = names.len() - 1;
        let step = ((self.width - label_width - 20.0) / lines as f64).min(22.0);
        let left = (label_width + 10.0).max((self.width + label_width - step * lines as f64) / 2.0);
        let top = self.height + label_width + 6.0;
        let x = |column: usize| left + step * (column as f64 - 0.5);
        let y = |row: usize| top + step * (row as f64 + 0.5);
        for (rank, name) in names.iter().enumerate() {
            let label = shortened(name, label_width);
            if rank > 0 {
                self.svg.text((x(rank), top - 3.0), Anchor::Rising, Ink::Text, &label);
            }
            if rank < lines {
                let at = (x(rank) + step / 2.0 - 4.0, y(rank));
                self.svg.text(at, Anchor::End, Ink::Text, &label);
            }
        }
        for (pair, style, tip) in marks {
            if let [Some(row), Some(column)] =
                pair.map(|one| names.iter().position(|&name| name == one))
            {
                self.svg.marker((x(column), y(row)), style, Some(&Tip::from(tip)));
            }
        }
        self.height = y(lines);
    }
}
