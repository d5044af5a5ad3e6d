//! How well each metric agrees with the panel (ITU-T P.1401, ITU-R BS.1387).
//!
//! Errors are in grades of the ODG scale, whatever the scale of the study or the metric. A
//! detection rate has no such form, so there they are in detection rate, and only after a mapping.

use stats::{Estimate, Interval, Mapping, Outlier, SIGNIFICANCE, SplitHalf, TTest};
use study::{Scale, Snapshot};

use crate::figure::{Explained, Figure, holm, part};
use crate::grading::{Rules, SEED};
use crate::panel::Panel;
use crate::{Group, ItemFigures, Metric};

/// A score within this share of its scale from an end is at the floor or the ceiling.
const NEAR_END: f64 = 0.1;

#[derive(Debug)]
pub struct Validation {
    pub metrics: Vec<Judged>,
    pub contests: Vec<Contest>,
    pub reliability: Result<SplitHalf, String>,
}

/// One metric against the panel.
#[derive(Debug)]
pub struct Judged {
    pub metric: Metric,
    pub points: Vec<Point>,
    /// Like the cubic, it is fitted once, to all the points.
    pub line: Result<Mapping, String>,
    pub overall: Agreement,
    /// One for each of the report's codecs.
    pub by_codec: Vec<Agreement>,
}

/// An item that has both a score and a mean grade.
#[derive(Debug, Clone, Copy)]
pub struct Point {
    pub item: usize,
    excerpt: usize,
    pub doubtful: bool,
    pub score: f64,
    /// The score on the scale of `grade`, where that needs no fit.
    pub raw: Option<f64>,
    pub grade: f64,
    pub ci95: Option<f64>,
}

/// A point with what the metric predicted for it.
pub struct Miss {
    pub point: Point,
    pub prediction: f64,
    pub error: f64,
    /// `None` without an interval.
    pub outlier: Option<Option<Outlier>>,
}

#[derive(Debug)]
pub struct Agreement {
    /// `None` for all codecs together.
    pub codec: Option<String>,
    pub n: usize,
    pub spearman: Figure,
    /// How many of the items have a doubt.
    pub doubtful: usize,
    pub pearson_without_doubtful: Figure,
    /// The share of the items at the metric's floor, and at its ceiling.
    pub at_ends: Result<[f64; 2], String>,
    pub raw: Fit,
    pub linear: Fit,
    pub cubic: Fit,
}

/// The agreement under one mapping.
#[derive(Debug)]
pub struct Fit {
    pub pearson: Figure,
    /// Fisher's, which takes the items to be independent.
    pub pearson_interval: Result<Interval, String>,
    pub interval_over_excerpts: Result<Interval, String>,
    pub mse: Figure,
    pub rmse: Figure,
    pub rmse_star: Figure,
    pub outlier_ratio: Figure,
    pub aes: Figure,
}

/// Two metrics compared on the items that have both.
#[derive(Debug)]
pub struct Contest {
    pub metrics: [Metric; 2],
    pub n: usize,
    /// With each metric turned so that agreement is positive.
    pub pearson: [Figure; 2],
    /// Williams', which takes the items to be independent.
    pub test: Result<TTest, String>,
    pub p_holm: Figure,
    /// The difference of their atanh r.
    pub over_excerpts: Result<Estimate, String>,
    pub p_excerpts_holm: Figure,
}

impl Validation {
    pub fn new(
        snapshot: &Snapshot,
        rules: &Rules,
        panel: &Panel,
        items: &[ItemFigures],
        codecs: &[Group],
        metrics: &[Metric],
    ) -> Self {
        let judge = |metric| Judged::new(metric, snapshot.scale(), items, codecs);
        let metrics: Vec<Judged> = metrics.iter().map(judge).collect();

        let mut contests = Vec::new();
        for (index, first) in metrics.iter().enumerate() {
            let others = metrics[index + 1..].iter();
            contests.extend(others.map(|second| Contest::new([first, second], rules.direction)));
        }
        let corrected = holm(contests.iter().map(Contest::p));
        contests.iter_mut().zip(corrected).for_each(|(contest, p)| contest.p_holm = p);
        let corrected = holm(contests.iter().map(Contest::p_excerpts));
        contests.iter_mut().zip(corrected).for_each(|(contest, p)| contest.p_excerpts_holm = p);

        let under_test: Vec<usize> = (0..items.len()).filter(|&at| items[at].under_test).collect();
        let reliability = stats::split_half(&panel.by_listener(&under_test), SEED);
        Self { metrics, contests, reliability: reliability.explained() }
    }

    /// The metric that follows the grades best, with its r turned so that agreement is positive.
    pub fn best(&self, rules: &Rules) -> Option<(&Judged, f64)> {
        let turned = self.metrics.iter().filter_map(|judged| {
            Some((
                judged,
                judged.orientation(rules.direction) * judged.overall.raw.pearson.clone().ok()?,
            ))
        });
        turned.reduce(|best, one| if one.1 > best.1 { one } else { best })
    }
}

impl Judged {
    pub fn new(metric: &Metric, scale: Scale, items: &[ItemFigures], codecs: &[Group]) -> Self {
        let point = |&item: &usize| Point::new(item, &items[item], metric, scale);
        let of_codecs: Vec<Vec<Point>> =
            codecs.iter().map(|codec| codec.items.iter().filter_map(point).collect()).collect();
        let mut points = of_codecs.concat();
        points.sort_by_key(|point| point.item);

        let (scores, grades) = scores_and_grades(&points);
        let line = stats::Mapping::linear(&scores, &grades).explained();
        let cubic = stats::Mapping::monotonic_cubic(&scores, &grades).explained();
        let agreement = |codec, part: &[Point]| {
            Agreement::new(metric, codec, part, points.len(), &line, &cubic)
        };
        let by_codec = (codecs.iter().zip(&of_codecs))
            .map(|(codec, points)| agreement(Some(codec.name.clone()), points))
            .collect();
        let overall = agreement(None, &points);
        Self { metric: metric.clone(), points, line, overall, by_codec }
    }

    /// The row for all codecs comes first.
    pub fn agreements(&self) -> impl Iterator<Item = &Agreement> + Clone {
        std::iter::once(&self.overall).chain(&self.by_codec)
    }

    /// Whether its scores can be set against the grades without a fit.
    pub fn has_raw_errors(&self) -> bool {
        self.points.first().map_or(self.metric.as_odg(0.0).is_some(), |point| point.raw.is_some())
    }

    /// The largest first. The prediction is the raw score where that is on the grades' scale, and
    /// else the straight line's value.
    pub fn misses(&self) -> Vec<Miss> {
        let miss = |&point: &Point| {
            let prediction =
                point.raw.or(self.line.as_ref().ok().map(|at| at.apply(point.score)))?;
            let outlier = point.ci95.map(|ci| stats::bs1387_outlier(prediction, point.grade, ci));
            Some(Miss { point, prediction, error: prediction - point.grade, outlier })
        };
        let mut misses = Vec::from_iter(self.points.iter().filter_map(miss));
        misses.sort_by(|a, b| b.error.abs().total_cmp(&a.error.abs()));
        misses
    }

    /// "floor" or "ceiling", with the share of the items there, if that is most of them.
    pub fn saturation(&self) -> Option<(&'static str, f64)> {
        let shares = self.overall.at_ends.clone().ok()?;
        ["floor", "ceiling"].into_iter().zip(shares).find(|&(_, share)| share > 0.5)
    }

    /// 1 where a higher score means better quality, and else −1.
    pub(crate) fn direction(&self, direction_of_grades: f64) -> Figure {
        match (self.metric.scale, &self.overall.raw.pearson) {
            (Some(_), _) => Ok(1.0),
            (None, Ok(r)) => Ok(r.signum() * direction_of_grades),
            _ => Err("only grades could show which end of this metric is the better".into()),
        }
    }

    /// The sign that makes its agreement with the grades positive. An imported metric does not say
    /// which way it runs, so its correlation decides.
    fn orientation(&self, direction_of_grades: f64) -> f64 {
        match (&self.metric.imported_as, &self.overall.raw.pearson) {
            (Some(_), Ok(r)) => r.signum(),
            _ => direction_of_grades,
        }
    }
}

impl Point {
    fn new(index: usize, item: &ItemFigures, metric: &Metric, scale: Scale) -> Option<Self> {
        let (score, mean) = (item.score(&metric.key)?, item.grades.mean()?);
        let converted = |grade| scale.as_odg(grade).unwrap_or(grade);
        let ci95 = item.grades.ci95.as_ref().map(|ci95| converted(mean + ci95) - converted(mean));
        let raw = scale.as_odg(mean).and(metric.as_odg(score));
        let (excerpt, doubtful) = (item.excerpt_index, !item.doubts.is_empty());
        Some(Self {
            item: index,
            excerpt,
            doubtful,
            score,
            raw,
            grade: converted(mean),
            ci95: ci95.ok(),
        })
    }
}

fn scores_and_grades(points: &[Point]) -> (Vec<f64>, Vec<f64>) {
    points.iter().map(|point| (point.score, point.grade)).unzip()
}

impl Agreement {
    /// `points` are some of the `fitted` to which the mappings were fitted.
    fn new(
        metric: &Metric,
        codec: Option<String>,
        points: &[Point],
        fitted: usize,
        line: &Result<Mapping, String>,
        cubic: &Result<Mapping, String>,
    ) -> Self {
        let (scores, grades) = scores_and_grades(points);
        let raw: Option<Vec<f64>> = points.iter().map(|point| point.raw).collect();
        let raw = raw.ok_or_else(|| "the score is not on the scale of the grades".to_owned());
        let mapped = |mapping: &Result<Mapping, String>| {
            let predictions = (mapping.as_ref())
                .map(|mapping| scores.iter().map(|&score| mapping.apply(score)).collect::<Vec<_>>())
                .map_err(|reason| format!("no mapping could be fitted: {reason}"));
            let d = mapping.as_ref().map_or(0, Mapping::parameters);
            Fit::new(
                predictions.as_deref().map_err(String::clone),
                &predictions,
                points,
                (d, fitted),
            )
        };
        let (sound_scores, sound_grades): (Vec<f64>, Vec<f64>) =
            points.iter().filter(|point| !point.doubtful).map(|one| (one.score, one.grade)).unzip();
        Self {
            codec,
            n: points.len(),
            spearman: stats::spearman(&scores, &grades).explained(),
            doubtful: points.len() - sound_scores.len(),
            pearson_without_doubtful: stats::pearson(&sound_scores, &sound_grades).explained(),
            at_ends: at_ends(metric, &scores),
            raw: Fit::new(Ok(&scores), &raw, points, (1, points.len())),
            linear: mapped(line),
            cubic: mapped(cubic),
        }
    }
}

fn at_ends(metric: &Metric, scores: &[f64]) -> Result<[f64; 2], String> {
    let [low, high] = metric.ends().ok_or("the ends of the metric's scale are unknown")?;
    let share = |is_near: &dyn Fn(f64) -> bool| {
        stats::mean(&Vec::from_iter(scores.iter().map(|&score| f64::from(is_near(score)))))
            .explained()
    };
    let near = NEAR_END * (high - low);
    Ok([share(&|score| score <= low + near)?, share(&|score| score >= high - near)?])
}

impl Fit {
    /// The mapping used up `d` degrees of freedom of `fitted` points, and these bear their share.
    /// The `scores` are the predictions, or stand in for them where those are on another scale.
    fn new(
        scores: Result<&[f64], String>,
        predictions: &Result<Vec<f64>, String>,
        points: &[Point],
        (d, fitted): (usize, usize),
    ) -> Self {
        let share = |points: &[f64]| (d * points.len()) as f64 / fitted.max(1) as f64;
        let (_, grades) = scores_and_grades(points);
        let of_all = |measure: &dyn Fn(&[f64]) -> stats::Result<f64>| {
            measure(predictions.as_ref().map_err(String::clone)?).explained()
        };
        type WithIntervals<'a> = &'a dyn Fn(&[f64], &[f64], &[f64]) -> stats::Result<f64>;
        let of_those_with_intervals = |measure: WithIntervals| {
            let pairs = predictions.as_ref().map_err(String::clone)?.iter().zip(points);
            let (predictions, grades, ci95): (Vec<f64>, Vec<f64>, Vec<f64>) =
                pairs.filter_map(|(&x, point)| Some((x, point.grade, point.ci95?))).collect();
            if ci95.is_empty() {
                return Err("needs means with symmetric intervals".to_owned());
            }
            stats::Result::<f64>::explained(measure(&predictions, &grades, &ci95))
        };
        let excerpts = Vec::from_iter(points.iter().map(|point| point.excerpt));
        let pearson = scores.clone().and_then(|x| stats::pearson(x, &grades).explained());
        Self {
            interval_over_excerpts: scores.and_then(|x| {
                stats::pearson_interval_over_excerpts(x, &grades, &excerpts).explained()
            }),
            pearson_interval: (pearson.clone())
                .and_then(|r| stats::pearson_interval(r, points.len()).explained()),
            pearson,
            mse: of_all(&|x| stats::mse(x, &grades)),
            rmse: of_all(&|x| stats::rmse(x, &grades, share(x))),
            rmse_star: of_those_with_intervals(&|x, y, ci95| {
                stats::rmse_star(x, y, ci95, share(x))
            }),
            outlier_ratio: of_those_with_intervals(&stats::outlier_ratio),
            aes: of_those_with_intervals(&stats::absolute_error_score),
        }
    }
}

impl Contest {
    fn new([first, second]: [&Judged; 2], direction_of_grades: f64) -> Self {
        let signs = [first, second].map(|judged| judged.orientation(direction_of_grades));
        let in_both = |one: &Point| {
            let at = second.points.binary_search_by_key(&one.item, |other| other.item).ok()?;
            Some((signs[0] * one.score, signs[1] * second.points[at].score, one.grade, one.excerpt))
        };
        let (a, b, grades, excerpts): (Vec<f64>, Vec<f64>, Vec<f64>, Vec<usize>) =
            first.points.iter().filter_map(in_both).collect();
        let pearson = [&a, &b].map(|scores| stats::pearson(scores, &grades));
        let test =
            || stats::williams_test(pearson[0]?, pearson[1]?, stats::pearson(&a, &b)?, a.len());
        Self {
            metrics: [first, second].map(|judged| judged.metric.clone()),
            n: a.len(),
            pearson: pearson.map(Explained::explained),
            test: test().explained(),
            p_holm: Err(String::new()),
            over_excerpts: stats::correlation_difference([&a, &b], &grades, &excerpts).explained(),
            p_excerpts_holm: Err(String::new()),
        }
    }

    pub fn p(&self) -> Figure {
        part(&self.test, TTest::p_two_sided)
    }

    pub fn p_excerpts(&self) -> Figure {
        part(&self.over_excerpts, |difference| difference.test().p_two_sided())
    }

    /// The better metric and the other, if the test over excerpts tells them apart.
    pub fn outcome(&self) -> Option<[&Metric; 2]> {
        let winner = usize::from(self.over_excerpts.as_ref().ok()?.value < 0.0);
        (self.p_excerpts_holm.clone().ok()? < SIGNIFICANCE)
            .then(|| [winner, 1 - winner].map(|at| &self.metrics[at]))
    }
}
