//! What the metrics predict for each system, which needs no grades, and how each codec compares
//! with a baseline.

use std::collections::{BTreeMap, BTreeSet};

use study::Snapshot;

use crate::figure::{Explained, Figure};
use crate::grading::Rules;
use crate::{Group, ItemFigures, Judged, Metric};

/// A fall counts from this share of the metric's scale, which is 0.01 of an ODG.
const SMALLEST_FALL: f64 = 0.0025;

#[derive(Debug)]
pub struct Objective {
    /// One for each of the report's metrics.
    pub metrics: Vec<Predicted>,
    /// By the panel's mean grades, where there are any and they are of quality.
    pub graded_rates: Vec<DeltaRate>,
}

#[derive(Debug)]
pub struct Predicted {
    pub metric: Metric,
    /// Whether it is known which end of the metric is the better.
    pub is_ranked: bool,
    /// Whether every system has its scores on the same excerpts.
    pub is_even: bool,
    /// The systems under test that have a score, from the best to the worst.
    pub systems: Vec<Prediction>,
    pub rates: Vec<DeltaRate>,
    /// How many items have a counterpart in the baseline.
    pub compared: usize,
    /// The largest first.
    pub setbacks: Vec<Setback>,
}

#[derive(Debug)]
pub struct Prediction {
    /// Its index in the grid.
    pub system: usize,
    pub n: usize,
    pub mean: f64,
    /// The item and its score.
    pub worst: Result<(usize, f64), String>,
}

#[derive(Debug)]
pub struct DeltaRate {
    pub codec: String,
    /// How much more bitrate it needs than the baseline. A saving is negative.
    pub percent: Figure,
}

/// An item that scores worse than its excerpt does through the baseline, at no lower a bitrate.
#[derive(Debug)]
pub struct Setback {
    /// The item, then the baseline's.
    pub items: [usize; 2],
    pub scores: [f64; 2],
}

/// The systems under test, by codec.
struct Codecs<'a> {
    excerpts: usize,
    items: &'a [ItemFigures],
    baseline: Vec<Rung>,
    others: BTreeMap<&'a str, Vec<Rung>>,
}

/// A system with its nominal bitrate, and its item for each excerpt.
struct Rung {
    kbps: Option<f64>,
    items: BTreeMap<usize, usize>,
}

impl Objective {
    pub fn new(
        snapshot: &Snapshot,
        rules: &Rules,
        items: &[ItemFigures],
        systems: &[Group],
        metrics: &[Judged],
        baseline: Option<&str>,
    ) -> Self {
        let codecs = Codecs::new(snapshot, items, systems, baseline);
        let predicted = |judged: &Judged| {
            let (metric, direction) = (&judged.metric, judged.direction(rules.direction));
            let quality =
                |item: &ItemFigures| Some(item.score(&metric.key)? * direction.clone().ok()?);
            let tested = systems.iter().enumerate().filter(|(_, system)| system.under_test);
            let excerpts = |(_, system): (usize, &Group)| {
                let scored = system
                    .items
                    .iter()
                    .map(|&item| &items[item])
                    .filter(|item| item.score(&metric.key).is_some());
                BTreeSet::from_iter(scored.map(|item| item.excerpt_index))
            };
            let sets =
                BTreeSet::from_iter(tested.clone().map(excerpts).filter(|set| !set.is_empty()));
            let mut systems: Vec<Prediction> = tested
                .filter_map(|(index, system)| {
                    Prediction::new(index, system, items, metric, &direction)
                })
                .collect();
            if let Ok(direction) = direction {
                systems.sort_by(|a, b| (direction * b.mean).total_cmp(&(direction * a.mean)));
            }
            let mut rates = codecs.rates(quality);
            if let Err(reason) = &direction {
                rates.iter_mut().for_each(|rate| rate.percent = Err(reason.clone()));
            }
            let (compared, setbacks) =
                direction.clone().map(|sign| codecs.setbacks(metric, sign)).unwrap_or_default();
            Predicted {
                metric: metric.clone(),
                is_ranked: direction.is_ok(),
                is_even: sets.len() < 2,
                systems,
                rates,
                compared,
                setbacks,
            }
        };
        let is_graded = rules.direction > 0.0 && items.iter().any(|item| item.grades.mean.is_ok());
        Self {
            metrics: metrics.iter().map(predicted).collect(),
            graded_rates: if is_graded {
                codecs.rates(|item| item.grades.mean())
            } else {
                Vec::new()
            },
        }
    }

    /// The metric that speaks for all in a summary: the ODG, or else the first that ranks systems.
    pub fn leading(&self) -> Option<&Predicted> {
        self.metrics.iter().find(|one| one.is_ranked && !one.systems.is_empty())
    }
}

impl Prediction {
    fn new(
        index: usize,
        system: &Group,
        items: &[ItemFigures],
        metric: &Metric,
        direction: &Figure,
    ) -> Option<Self> {
        let scored = |&item: &usize| Some((item, items[item].score(&metric.key)?));
        let scores = Vec::from_iter(system.items.iter().filter_map(scored));
        let mean = stats::mean(&Vec::from_iter(scores.iter().map(|&(_, score)| score))).ok()?;
        let worst = direction.clone().map(|sign| {
            let worse =
                |a: (usize, f64), b: &(usize, f64)| if sign * b.1 < sign * a.1 { *b } else { a };
            scores.iter().fold(scores[0], worse)
        });
        Some(Self { system: index, n: scores.len(), mean, worst })
    }
}

impl<'a> Codecs<'a> {
    fn new(
        snapshot: &Snapshot,
        items: &'a [ItemFigures],
        systems: &'a [Group],
        baseline: Option<&str>,
    ) -> Self {
        let mut others: BTreeMap<&str, Vec<Rung>> = BTreeMap::new();
        let all = snapshot.grid.systems.iter().zip(systems);
        for (system, group) in all.filter(|(_, group)| group.under_test && baseline.is_some()) {
            let items = group.items.iter().map(|&item| (items[item].excerpt_index, item)).collect();
            others.entry(&group.codec).or_default().push(Rung { kbps: system.bitrate_kbps, items });
        }
        let baseline = baseline.and_then(|codec| others.remove(codec)).unwrap_or_default();
        Self { excerpts: snapshot.grid.excerpts.len(), items, baseline, others }
    }

    /// Each point of both curves is a mean over the same excerpts, so that a gap cannot pass for a
    /// saving. A higher `quality` is better.
    fn rates(&self, quality: impl Fn(&ItemFigures) -> Option<f64>) -> Vec<DeltaRate> {
        let points = |rung: &Rung| -> BTreeMap<usize, (f64, f64)> {
            let point =
                |item: usize| Some((self.items[item].bitrate?, quality(&self.items[item])?));
            rung.items
                .iter()
                .filter_map(|(&excerpt, &item)| Some((excerpt, point(item)?)))
                .collect()
        };
        let ladder = |rungs: &[Rung]| {
            Vec::from_iter(rungs.iter().map(points).filter(|points| !points.is_empty()))
        };
        let baseline = ladder(&self.baseline);
        let percent = |rungs: &[Rung]| {
            let own = ladder(rungs);
            let mut shared = BTreeSet::from_iter(0..self.excerpts);
            shared.retain(|excerpt| own.iter().chain(&baseline).all(|at| at.contains_key(excerpt)));
            if shared.is_empty() {
                return Err("no excerpt has a value at every bitrate of both codecs".into());
            }
            let mean = |points: &BTreeMap<usize, (f64, f64)>| {
                let (n, points) =
                    (shared.len() as f64, shared.iter().map(|excerpt| points[excerpt]));
                points.fold((0.0, 0.0), |sum, point| (sum.0 + point.0 / n, sum.1 + point.1 / n))
            };
            let [own, baseline] = [&own, &baseline].map(|all| Vec::from_iter(all.iter().map(mean)));
            stats::delta_rate(&own, &baseline).map(|share| 100.0 * share).explained()
        };
        let rate = |(&codec, rungs): (&&str, &Vec<Rung>)| DeltaRate {
            codec: codec.into(),
            percent: percent(rungs),
        };
        self.others.iter().map(rate).collect()
    }

    /// With the number of items that were compared.
    fn setbacks(&self, metric: &Metric, direction: f64) -> (usize, Vec<Setback>) {
        let score = |item: usize| self.items[item].score(&metric.key);
        let fall = |one: &Setback| direction * (one.scores[1] - one.scores[0]);
        let least = metric.ends().map_or(0.0, |[low, high]| SMALLEST_FALL * (high - low));
        let mut setbacks = Vec::new();
        for rung in self.others.values().flatten() {
            let Some(rival) = self.rival(rung) else { continue };
            setbacks.extend(rung.items.iter().filter_map(|(excerpt, &item)| {
                let other = *rival.items.get(excerpt)?;
                Some(Setback { items: [item, other], scores: [score(item)?, score(other)?] })
            }));
        }
        let compared = setbacks.len();
        setbacks.retain(|one| fall(one) > least);
        setbacks.sort_by(|a, b| fall(b).total_cmp(&fall(a)));
        (compared, setbacks)
    }

    /// The baseline's system at the same bitrate or the nearest below. Where a bitrate is unknown,
    /// its only system.
    fn rival(&self, rung: &Rung) -> Option<&Rung> {
        match (rung.kbps, self.baseline.as_slice()) {
            (None, [only]) | (_, [only @ Rung { kbps: None, .. }]) => Some(only),
            (kbps, all) => {
                let within = all.iter().filter(|one| one.kbps.is_some() && one.kbps <= kbps);
                within.reduce(|best, one| if one.kbps > best.kbps { one } else { best })
            }
        }
    }
}
