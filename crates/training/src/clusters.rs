//! Fuzzy c-means in the plane, with exponent m = 2.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) const CLUSTERS: usize = 6;
const STARTS: usize = 8;
const TOLERANCE: f64 = 1e-6;
/// Points without any structure can creep on for very long.
const MOST_ITERATIONS: usize = 1000;
/// A squared distance under which two points are one.
const COINCIDENT: f64 = 1e-24;

pub(crate) type Point = [f64; 2];

pub(crate) struct Clusters {
    pub centres: [Point; CLUSTERS],
    /// How far each point belongs to each cluster.
    pub memberships: Vec<[f64; CLUSTERS]>,
    cost: f64,
}

/// The best of several starts. None if there are fewer distinct points than clusters.
pub(crate) fn c_means(points: &[Point], seed: u64) -> Option<Clusters> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    (0..STARTS)
        .filter_map(|_| Some(settle(points, spread_out(points, &mut random)?)))
        .min_by(|a, b| a.cost.total_cmp(&b.cost))
}

/// Draws starting centres as k-means++ does: the further from those drawn, the likelier.
fn spread_out(points: &[Point], random: &mut impl Rng) -> Option<[Point; CLUSTERS]> {
    let mut centres = [*points.choose(random)?; CLUSTERS];
    for drawn in 1..CLUSTERS {
        let weight = |point: &Point| {
            let distances = centres[..drawn].iter().map(|centre| squared_distance(point, centre));
            Some(distances.fold(f64::INFINITY, f64::min)).filter(|&d| d > COINCIDENT).unwrap_or(0.0)
        };
        centres[drawn] = *points.choose_weighted(random, weight).ok()?;
    }
    Some(centres)
}

fn settle(points: &[Point], mut centres: [Point; CLUSTERS]) -> Clusters {
    let mut memberships = vec![[0.0; CLUSTERS]; points.len()];
    let mut cost = 0.0;
    for _ in 0..MOST_ITERATIONS {
        let (mut weights, mut sums) = ([0.0; CLUSTERS], [[0.0; 2]; CLUSTERS]);
        let mut moved = false;
        cost = 0.0;
        for (point, shares) in points.iter().zip(&mut memberships) {
            // The floor gives a point that lies on a centre to that centre, without dividing by 0.
            let nearness = centres.map(|c| 1.0 / squared_distance(point, &c).max(COINCIDENT));
            let scale = 1.0 / nearness.iter().sum::<f64>();
            // Σ u²d² over the clusters comes to just this.
            cost += scale;
            for cluster in 0..CLUSTERS {
                let share = nearness[cluster] * scale;
                moved |= (share - shares[cluster]).abs() >= TOLERANCE;
                shares[cluster] = share;
                weights[cluster] += share * share;
                sums[cluster][0] += share * share * point[0];
                sums[cluster][1] += share * share * point[1];
            }
        }
        centres = std::array::from_fn(|cluster| sums[cluster].map(|sum| sum / weights[cluster]));
        if !moved {
            break;
        }
    }
    Clusters { centres, memberships, cost }
}

fn squared_distance(a: &Point, b: &Point) -> f64 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    const PLANTED: [Point; 6] =
        [[0.3, 0.9], [0.5, 0.7], [0.5, 0.3], [0.7, 0.5], [0.8, 0.2], [0.95, 0.05]];

    #[test]
    fn planted_clusters_of_unequal_size_are_recovered() {
        for seed in 0..10 {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            let planted: Vec<usize> = (0..6).flat_map(|k| vec![k; 15 + 10 * k]).collect();
            let points: Vec<Point> = (planted.iter())
                .map(|&k| PLANTED[k].map(|x| x + random.random_range(-0.04..0.04)))
                .collect();
            let found = c_means(&points, seed).unwrap();
            for (shares, &k) in found.memberships.iter().zip(&planted) {
                let cluster = shares.iter().position(|&share| share > 0.5).unwrap();
                assert!(squared_distance(&found.centres[cluster], &PLANTED[k]).sqrt() < 0.025);
            }
        }
    }

    #[test]
    fn six_distinct_points_are_needed() {
        assert!(c_means(&PLANTED[..5].repeat(10), 1).is_none());
        let found = c_means(&PLANTED.repeat(3), 1).unwrap();
        assert!(found.memberships.iter().all(|shares| shares.contains(&1.0)));
    }
}
