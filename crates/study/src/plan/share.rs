//! Balanced shares, for a study too large for one person.
//!
//! The material is laid out in one cycle, and each seat takes the next stretch of it. So every item
//! is graded equally often, to within one, and booths need not know of each other.

use std::collections::HashMap;

use super::Planner;
use crate::{Item, ItemId, SystemKind};

/// The tested items of one seat. What is already `planned` stays, should the material have grown.
pub(super) fn of_seat<'a>(
    planner: &Planner<'a>,
    seat: u32,
    planned: &HashMap<ItemId, u32>,
) -> Vec<&'a Item> {
    let mut units = cycle(planner);
    if let Some(share) =
        planner.design.share.map(|share| share as usize).filter(|&share| share < units.len())
    {
        let start = seat as usize * share % units.len();
        units.rotate_left(start);
        let is_planned = |unit: &Vec<&Item>| unit.iter().any(|item| planned.contains_key(&item.id));
        units.sort_by_key(|unit| !is_planned(unit));
        units.truncate(share);
    }
    units.concat()
}

pub(super) fn seats_to_cover(planner: &Planner) -> usize {
    planner.design.share.map_or(1, |share| cycle(planner).len().div_ceil(share as usize).max(1))
}

/// The units that are dealt out: single items, or all those of an excerpt.
fn cycle<'a>(planner: &Planner<'a>) -> Vec<Vec<&'a Item>> {
    let grid = planner.grid;
    let tested =
        |item: &&Item| item.stimulus.is_some() && grid.system_of(item).kind == SystemKind::Tested;
    let mut items: Vec<&Item> = grid.items.iter().filter(tested).collect();
    if planner.procedure.shares_whole_excerpts() {
        items.sort_by_key(|item| item.excerpt);
        return items.chunk_by(|a, b| a.excerpt == b.excerpt).map(<[_]>::to_vec).collect();
    }
    let (excerpts, systems) = (grid.excerpts.len(), grid.systems.len());
    let cells: HashMap<_, _> =
        items.into_iter().map(|item| ((item.excerpt, item.system), item)).collect();
    diagonals(excerpts, systems)
        .filter_map(|cell| cells.get(&cell))
        .map(|&item| vec![item])
        .collect()
}

/// Every cell of a grid once, moving to the next row and the next column at each step, so that any
/// stretch is spread evenly over both.
fn diagonals(rows: usize, columns: usize) -> impl Iterator<Item = (usize, usize)> {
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
