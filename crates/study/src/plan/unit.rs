//! The grid of tasks that is dealt out, and an even way through it.

use crate::method::Task;

/// A task, and its place in the grid of excerpts and conditions.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Unit {
    /// An index into [`crate::Grid::excerpts`].
    pub excerpt: usize,
    pub condition: usize,
    pub task: Task,
}

/// Every cell of a grid once, moving to the next row and the next column at each step, so that any
/// stretch is spread evenly over both.
pub(super) fn diagonals(rows: usize, columns: usize) -> impl Iterator<Item = (usize, usize)> {
    let diagonal =
        (1..=columns).map(|laps| laps * rows).find(|length| length % columns == 0).unwrap_or(1);
    (0..rows * columns).map(move |step| (step % rows, (step + step / diagonal) % columns))
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn diagonals_visit_every_cell_once() {
        for (rows, columns) in (0..9).flat_map(|rows| (0..13).map(move |columns| (rows, columns))) {
            assert_eq!(diagonals(rows, columns).collect::<HashSet<_>>().len(), rows * columns);
        }
    }
}
