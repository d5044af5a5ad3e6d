//! How each system's votes are spread over the scale.

use study::{Scale, Snapshot};

use crate::figure::{Explained, Figure};

/// Where the votes are not the points of a short scale, they are counted in this many equal bands.
const BANDS: usize = 5;

#[derive(Debug)]
pub struct Votes {
    /// From the worst to the best.
    pub categories: Vec<Category>,
    /// For each system that has votes, in the grid's order.
    pub systems: Vec<Spread>,
    /// The fewest and the most votes that an item has, of those that have any.
    pub per_item: [usize; 2],
}

/// A point of the scale, or a band that takes in its lower end. The last band has both.
#[derive(Debug)]
pub struct Category {
    pub low: f64,
    pub high: f64,
    pub label: Option<String>,
}

#[derive(Debug)]
pub struct Spread {
    /// Its index in the grid.
    pub system: usize,
    /// One for each category. Each repeat is a vote.
    pub counts: Vec<usize>,
    pub deviation: Figure,
}

impl Spread {
    pub fn total(&self) -> usize {
        self.counts.iter().sum()
    }

    pub fn share(&self, category: usize) -> f64 {
        self.counts[category] as f64 / self.total() as f64
    }
}

impl Votes {
    /// `None` for a method that has no rating scale, and without votes.
    pub fn new(snapshot: &Snapshot, kept: &dyn Fn(usize) -> bool) -> Option<Self> {
        let (rating, grid) = (snapshot.design.rating(snapshot.method)?, &snapshot.grid);
        let mut by_system = vec![Vec::new(); grid.systems.len()];
        let mut by_item = vec![0; grid.items.len()];
        for grade in snapshot.grades.iter().filter(|grade| kept(grade.listener)) {
            by_system[grid.items[grade.item].system].push(grade.value);
            by_item[grade.item] += 1;
        }
        by_item.retain(|&votes| votes > 0);
        let per_item = [*by_item.iter().min()?, *by_item.iter().max()?];

        let (low, span) = (rating.low, rating.high - rating.low);
        let is_whole = |value: &f64| value.fract() == 0.0;
        let has_points = !rating.continuous
            && by_system.iter().flatten().chain([&rating.low, &rating.high]).all(is_whole);
        // An imported scale of another length did not have the method's own labels.
        let in_booth = snapshot.trials.iter().any(|trial| trial.answer.playback.is_some());
        let is_labelled =
            in_booth || snapshot.scale() == Scale::Mos || !snapshot.design.labels.is_empty();
        let point = |at: usize| {
            let value = low + at as f64;
            let mark = rating.marks.iter().find(|mark| mark.value == value && is_labelled);
            let label = mark.map(|mark| mark.label.clone()).filter(|label| !label.is_empty());
            Category { low: value, high: value, label }
        };
        let edge = |at: usize| ((low + span * at as f64 / BANDS as f64) * 1e9).round() / 1e9;
        let band = |at| Category { low: edge(at), high: edge(at + 1), label: None };
        let categories: Vec<Category> = match has_points {
            true => (0..=span as usize).map(point).collect(),
            false => (0..BANDS).map(band).collect(),
        };
        let spread = |(system, votes): (usize, &Vec<f64>)| {
            let mut counts = vec![0; categories.len()];
            for &vote in votes {
                counts[categories[1..].partition_point(|category| category.low <= vote)] += 1;
            }
            Spread { system, counts, deviation: stats::standard_deviation(votes).explained() }
        };
        let systems = by_system.iter().enumerate().filter(|(_, votes)| !votes.is_empty());
        Some(Self { systems: systems.map(spread).collect(), categories, per_item })
    }
}
