//! Refits FQI's input sets to a panel's material, as the paper made its own.

use metrics::fqi::{FuzzySet, InputSets};

use crate::clusters::{CLUSTERS, Clusters, Point, c_means};

/// I2 piles up at 1, where a cluster has no width at all.
const SMALLEST_SIGMA: f64 = 0.005;

/// The clusters of the items' (I1, I2) points, and the sets that follow from them.
#[derive(Debug, Clone, PartialEq)]
pub struct Refit {
    /// By rising I1.
    pub centres: [[f64; 2]; CLUSTERS],
    pub sets: InputSets,
}

impl Refit {
    /// None if fewer than six points are distinct.
    pub(crate) fn of(points: &[Point], seed: u64) -> Option<Self> {
        let clusters = c_means(points, seed)?;
        let [i1, i2] = [0, 1].map(|axis| merge_closest(project(&clusters, points, axis)));
        let mut centres = clusters.centres;
        centres.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Some(Self { centres, sets: InputSets { i1, i2 } })
    }

    /// The index of the centre that `point` belongs to most.
    pub fn cluster_of(&self, [i1, i2]: [f64; 2]) -> usize {
        let distances = self.centres.map(|centre| (centre[0] - i1).hypot(centre[1] - i2));
        (0..CLUSTERS).min_by(|&a, &b| distances[a].total_cmp(&distances[b])).unwrap_or(0)
    }
}

/// Each cluster as a Gaussian on one axis.
fn project(clusters: &Clusters, points: &[Point], axis: usize) -> [FuzzySet; CLUSTERS] {
    std::array::from_fn(|cluster| {
        let centre = clusters.centres[cluster][axis];
        let (mut spread, mut weight) = (0.0, 0.0);
        for (point, shares) in points.iter().zip(&clusters.memberships) {
            spread += (shares[cluster] * (point[axis] - centre)).powi(2);
            weight += shares[cluster].powi(2);
        }
        FuzzySet { centre, sigma: (1.5 * spread / weight).sqrt().max(SMALLEST_SIGMA) }
    })
}

/// Merges the two neighbours that cross highest, which leaves the five sets that the rules need.
fn merge_closest(mut sets: [FuzzySet; CLUSTERS]) -> [FuzzySet; 5] {
    sets.sort_by(|a, b| a.centre.total_cmp(&b.centre));
    let gap =
        |k: usize| (sets[k + 1].centre - sets[k].centre) / (sets[k].sigma + sets[k + 1].sigma);
    let closest = (0..5).min_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(0);
    let (a, b) = (sets[closest], sets[closest + 1]);
    let width = a.sigma + b.sigma;
    let mut merged: [FuzzySet; 5] = std::array::from_fn(|k| sets[k + usize::from(k > closest)]);
    merged[closest] = FuzzySet {
        // The clamp keeps rounding from taking the centre past an equal neighbour's.
        centre: ((a.centre * a.sigma + b.centre * b.sigma) / width).clamp(a.centre, b.centre),
        sigma: ((a.sigma.powi(3) + b.sigma.powi(3)) / width).sqrt(),
    };
    merged
}

#[cfg(test)]
mod tests {
    use testkit::assert_close;

    use super::*;

    #[test]
    fn the_pair_that_crosses_highest_is_merged_not_the_nearest() {
        let sets = [(0.8, 0.2), (0.1, 0.01), (0.15, 0.01), (0.3, 0.02), (0.6, 0.1), (1.0, 0.01)];
        let merged = merge_closest(sets.map(|(centre, sigma)| FuzzySet { centre, sigma }));
        assert_eq!([0, 1, 2, 4].map(|k| merged[k].centre), [0.1, 0.15, 0.3, 1.0]);
        assert_close(merged[3].centre, 0.22 / 0.3, 1e-12);
        assert_close(merged[3].sigma, 0.03_f64.sqrt(), 1e-12);
    }

    #[test]
    fn widths_follow_the_spread_and_keep_their_floor() {
        let points: Vec<Point> = [0.1, 0.25, 0.4, 0.55, 0.7, 0.85]
            .iter()
            .flat_map(|i1| [[i1 - 0.01, 1.0], [i1 + 0.01, 1.0]])
            .collect();
        let sets = Refit::of(&points, 1).unwrap().sets;
        for set in sets.i1 {
            assert_close(set.sigma, 1.5_f64.sqrt() * 0.01, 1e-4);
        }
        for set in sets.i2 {
            assert_close(set.sigma, SMALLEST_SIGMA, 1e-12);
        }
    }
}
