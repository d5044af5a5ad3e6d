//! A grid of cells, each shaded by its level.

use std::fmt::Write;

use crate::{Panel, Style};

impl Panel<'_> {
    /// Fills the rectangle between two corners, left to right and bottom to top. A cell is the
    /// index of its style, or `None` to stay blank.
    pub fn heat(
        &mut self,
        corners: [(f64, f64); 2],
        columns: &[Vec<Option<usize>>],
        styles: &[Style],
    ) {
        let rows = columns.first().map_or(0, Vec::len);
        // One outline for each style keeps the file small, and the page quick to draw.
        let mut outlines = vec![String::new(); styles.len()];
        for row in 0..rows {
            let mut column = 0;
            for run in columns.chunk_by(|a, b| a[row] == b[row]) {
                let width = run.len();
                if let Some(style) = run[0][row] {
                    let _ = write!(outlines[style], "M{column} {row}h{width}v1h-{width}z");
                }
                column += width;
            }
        }
        let [origin, far] = corners.map(|corner| self.position(corner));
        let cell = ((far.0 - origin.0) / columns.len() as f64, (far.1 - origin.1) / rows as f64);
        for (outline, style) in outlines.iter().zip(styles).filter(|(it, _)| !it.is_empty()) {
            self.svg.cells(origin, cell, outline, *style);
        }
    }
}
