//! Dealing by votes: each newcomer gets what has the fewest so far.
//!
//! So the votes stay level whoever gives up or is screened out, which fixed shares cannot promise.

use std::collections::HashMap;

use super::unit::Unit;
use crate::method::Task;

/// What is left to deal of one excerpt.
#[derive(Default)]
struct Pile {
    /// Each with its votes.
    units: Vec<(u32, Unit)>,
    size: usize,
    votes: u64,
    dealt: usize,
}

/// Fills the `hand` up to `share` from the `units`, of which the earlier win a tie.
pub(super) fn deal(
    units: &[Unit],
    votes: &HashMap<Task, u32>,
    mut hand: Vec<Unit>,
    share: usize,
) -> Vec<Unit> {
    let mut piles: Vec<Pile> = Vec::new();
    let mut pile_of = HashMap::new();
    let mut times: HashMap<usize, u32> = HashMap::new();
    for &unit in units {
        let index = *pile_of.entry(unit.excerpt).or_insert(piles.len());
        piles.resize_with(piles.len().max(index + 1), Pile::default);
        let (pile, votes) = (&mut piles[index], votes.get(&unit.task).copied().unwrap_or(0));
        pile.size += 1;
        pile.votes += u64::from(votes);
        if hand.contains(&unit) {
            pile.dealt += 1;
            *times.entry(unit.condition).or_default() += 1;
        } else {
            pile.units.push((votes, unit));
        }
    }
    let fewest = |pile: &Pile| pile.units.iter().map(|&(votes, _)| votes).min();
    let mut lowest: Vec<Option<u32>> = piles.iter().map(fewest).collect();

    while hand.len() < share {
        let urgency = |(index, pile): (usize, &Pile)| {
            // An excerpt must come at least this often, if all its units are to get equal votes.
            let has_come_enough = pile.dealt >= (share * pile.size).div_ceil(units.len());
            let mean_votes = (pile.votes << 20) / pile.size as u64;
            Some((has_come_enough, lowest[index]?, mean_votes, pile.dealt, index))
        };
        let Some((.., index)) = piles.iter().enumerate().filter_map(urgency).min() else { break };
        let pile = &mut piles[index];
        let need = |&place: &usize| {
            let (votes, unit) = pile.units[place];
            (votes, times.get(&unit.condition).copied().unwrap_or(0))
        };
        let (_, unit) = pile.units.remove((0..pile.units.len()).min_by_key(need).unwrap_or(0));
        (pile.votes, pile.dealt, lowest[index]) = (pile.votes + 1, pile.dealt + 1, fewest(pile));
        *times.entry(unit.condition).or_default() += 1;
        hand.push(unit);
    }
    hand
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::ItemId;
    use crate::plan::unit::diagonals;

    /// Each listener's hand, and the votes that they come to.
    fn crowd(
        (excerpts, systems): (usize, usize),
        share: usize,
        listeners: usize,
    ) -> (Vec<Vec<Unit>>, Vec<u32>) {
        let unit = |(excerpt, condition)| {
            let task = Task { item: ItemId((excerpt * systems + condition) as u32), against: None };
            Unit { excerpt, condition, task }
        };
        let mut units: Vec<Unit> = diagonals(excerpts, systems).map(unit).collect();
        let mut votes: HashMap<Task, u32> = units.iter().map(|unit| (unit.task, 0)).collect();
        let mut hands = Vec::new();
        for _ in 0..listeners {
            let hand = deal(&units, &votes, Vec::new(), share);
            hand.iter().for_each(|unit| *votes.entry(unit.task).or_default() += 1);
            hands.push(hand);
            units.rotate_left(share);
        }
        (hands, votes.into_values().collect())
    }

    fn most_often(hand: &[Unit], key: fn(&Unit) -> usize) -> usize {
        let times = |unit| hand.iter().filter(|other| key(other) == key(unit)).count();
        hand.iter().map(times).max().unwrap_or(0)
    }

    #[test]
    fn three_thousand_items_get_five_votes_each_from_three_hundred_listeners() {
        let (hands, votes) = crowd((250, 12), 50, 300);

        assert_eq!(votes, [5; 3000]);
        for hand in &hands {
            assert_eq!(most_often(hand, |unit| unit.excerpt), 1);
            // 50 trials over 12 systems are 4 or 5 of each at best.
            assert!(most_often(hand, |unit| unit.condition) <= 6);
        }
    }

    proptest! {
        #![proptest_config(testkit::seeded(200))]

        #[test]
        fn votes_are_level_and_excerpts_as_rare_as_can_be(
            excerpts in 1usize..9, systems in 1usize..7, share in 1usize..30, listeners in 1usize..25,
        ) {
            let share = share.min(excerpts * systems);
            let (hands, votes) = crowd((excerpts, systems), share, listeners);

            prop_assert!(votes.iter().max().unwrap() - votes.iter().min().unwrap() <= 1);
            for hand in &hands {
                prop_assert_eq!(hand.len(), share);
                prop_assert_eq!(most_often(hand, |unit| unit.task.item.0 as usize), 1);
                prop_assert_eq!(most_often(hand, |unit| unit.excerpt), share.div_ceil(excerpts));
            }
        }
    }
}
