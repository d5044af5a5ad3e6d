//! The report as JSON and CSV. Other programs read these keys, so none may change or go.

mod mixed;
mod objective;
mod opinions;
mod records;

use std::collections::BTreeMap;
use std::str::FromStr;

use scoring::metric::{self, METRICS};
use serde::Serialize;
use study::Method;

use self::records::{Object, Records, RecordsBuilder};
use crate::figure::Explained;
use crate::model_check::ModelCheck;
use crate::summary::Detections;
use crate::{Agreement, Figure, Fit, Group, ItemFigures, Report, Summary, method, part};

/// One of the arrays of the JSON, which can also be had as CSV.
#[derive(Debug, Clone, Copy)]
pub struct DataTable(&'static str, fn(&Report) -> Records);

impl DataTable {
    pub const ITEMS: Self = Self("items", items);
    const ALL: &[Self] = &[
        Self("listeners", listeners),
        Self::ITEMS,
        Self("systems", systems),
        Self("codecs", codecs),
        Self("anova", anova),
        Self("pairs", pairs),
        Self("validation", validation),
        Self("williams", williams),
        Self("abx", abx),
        Self("objective", objective::systems),
        Self("delta_rate", objective::delta_rates),
        Self("worse", objective::setbacks),
        Self("system_validation", opinions::system_validation),
        Self("votes", opinions::votes),
        Self("checks", opinions::checks),
        Self("preference", opinions::preference),
        Self("ranking", opinions::ranking),
        Self("preference_validation", opinions::preference_validation),
    ];
}

impl FromStr for DataTable {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let keys = Vec::from_iter(Self::ALL.iter().map(|table| table.0));
        let table = Self::ALL.iter().find(|table| table.0 == text).copied();
        table.ok_or_else(|| format!("the tables are {}", keys.join(", ")))
    }
}

#[derive(Serialize)]
struct Json<'a> {
    simulated: bool,
    method: Method,
    #[serde(flatten)]
    tables: Object<Vec<(&'static str, Records)>>,
    mixed_model: Option<mixed::Json<'a>>,
    split_half: Option<SplitHalfJson>,
    model: Option<ModelJson>,
    undefined: BTreeMap<&'static str, &'a String>,
    warnings: Vec<&'a str>,
}

#[derive(Serialize)]
struct SplitHalfJson {
    r: f64,
    whole_panel: Option<f64>,
}

#[derive(Serialize)]
struct ModelJson {
    simulated: bool,
    excerpts: usize,
    excerpts_seen: usize,
    listeners: usize,
    listeners_seen: usize,
    items_outside_range: usize,
    unseen: Records,
}

impl Report {
    pub fn json(&self) -> String {
        let halves = self.validation.reliability.as_ref();
        let reasons = [
            ("pairs", self.comparisons.as_ref().err()),
            ("split_half", halves.err()),
            ("mixed_model", self.mixed.as_ref().err()),
            ("ranking", self.preferences.as_ref().and_then(|all| all.ranking.as_ref().err())),
        ];
        let json = Json {
            simulated: self.simulated(),
            method: self.snapshot.method,
            tables: Object(DataTable::ALL.iter().map(|table| (table.0, table.1(self))).collect()),
            mixed_model: self.mixed.as_ref().ok().map(mixed::Json::new),
            split_half: halves
                .ok()
                .map(|it| SplitHalfJson { r: it.r, whole_panel: it.whole_panel }),
            model: self.model.as_ref().map(|check| model(self, check)),
            undefined: reasons.into_iter().filter_map(|(key, why)| Some((key, why?))).collect(),
            warnings: self.warnings().collect(),
        };
        serde_json::to_string_pretty(&json).expect("every key is text") + "\n"
    }

    pub fn csv(&self, table: DataTable) -> String {
        let mut marks = vec![("simulated", self.simulated())];
        marks.extend(
            self.model.is_some().then(|| ("model_simulated", self.options.has_simulated_model())),
        );
        let bytes = table.1(self).csv(&marks).expect("memory takes every write");
        String::from_utf8(bytes).expect("CSV is written as UTF-8")
    }
}

fn listeners(report: &Report) -> Records {
    Records::of(report.listeners())
        .with("id", |(listener, _)| listener.code.clone())
        .with("trials", |(listener, _)| listener.answered as usize)
        .with("kept", |(_, verdict)| verdict.kept)
        .with("t", |(_, verdict)| verdict.t)
        .with("p", |(_, verdict)| verdict.p)
        .with("hit_rate", |(_, verdict)| verdict.hit_rate)
        .with("reason", |(_, verdict)| verdict.reason.clone())
        .done()
}

fn with_grades<R>(
    records: RecordsBuilder<R>,
    report: &Report,
    grades: impl Fn(&R) -> &Summary,
) -> RecordsBuilder<R> {
    let quartiles = |row: &R| grades(row).box_plot.as_ref().map(|plot| plot.quartiles);
    let records = records
        .with("n", |row| grades(row).n)
        .with("mean", |row| grades(row).mean.clone())
        .with("ci95", |row| grades(row).ci95.clone());
    match report.snapshot.method {
        Method::Mushra => records
            .with("median", |row| quartiles(row).map(|one| one.median))
            .with("q1", |row| quartiles(row).map(|one| one.q1))
            .with("q3", |row| quartiles(row).map(|one| one.q3)),
        Method::Abx => records.with_detections(|row| grades(row).detections),
        _ => records,
    }
}

impl<R> RecordsBuilder<R> {
    fn with_detections(self, of: impl Fn(&R) -> Option<Detections>) -> Self {
        self.with("correct", |row| of(row).map(|one| one.correct))
            .with("trials", |row| of(row).map(|one| one.trials))
            .with("p", |row| of(row).map(|one| one.p))
            .with("ci95_low", |row| of(row).map(|one| one.interval.low))
            .with("ci95_high", |row| of(row).map(|one| one.interval.high))
    }
}

fn items(report: &Report) -> Records {
    let records = Records::of(&report.items)
        .with("excerpt", |item| item.excerpt.clone())
        .with("system", |item| item.system.clone())
        .with("codec", |item| item.codec.clone());
    let mut records = with_grades(records, report, |item| &item.grades);
    for key in METRICS.iter().map(|metric| metric.key) {
        let mut wanted = metric::asked_for(report.options.advanced, report.options.model.is_some());
        let asked_for = wanted.any(|metric| metric.key == key);
        let score = |item: &&ItemFigures| {
            item.scores.get(key).cloned().unwrap_or_else(|| Err(item.why_unscored.into()))
        };
        records = records.with_score(key, |item| asked_for.then(|| score(item)));
    }
    for metric in report.metrics.iter().filter(|metric| metric.imported_as.is_some()) {
        records = records.with_score(&metric.key, |item| item.figure(metric));
    }
    records
        .with("warnings", |item| item.warnings.clone())
        .with("doubts", |item| item.doubts.clone())
        .done()
}

fn systems(report: &Report) -> Records {
    let records = Records::of(&report.groups.systems)
        .with("system", |system| system.name.clone())
        .with("codec", |system| system.codec.clone());
    let audibility = |system: &&Group| system.audibility.clone();
    let records = with_grades(records, report, |system| &system.grades)
        .with("audible", |system| audibility(system).and_then(|one| one.audible))
        .with("p_audible", |system| audibility(system).map(|one| one.p))
        .with("lower_bound", |system| system.lower_bound.clone())
        .with("within_margin", |system| report.is_within_margin(system));
    if !report.rules().robust {
        return records.done();
    }
    records
        .with("bootstrap_low", |system| Some(part(system.bootstrap.as_ref()?, |one| one.low)))
        .with("bootstrap_high", |system| Some(part(system.bootstrap.as_ref()?, |one| one.high)))
        .done()
}

fn codecs(report: &Report) -> Records {
    let records = Records::of(&report.groups.codecs).with("codec", |codec| codec.name.clone());
    with_grades(records, report, |codec| &codec.grades).done()
}

fn anova(report: &Report) -> Records {
    let multivariate =
        |effect: &Result<stats::Effect, String>| effect.clone()?.multivariate.explained();
    Records::of(report.anova.effects())
        .with("effect", |(name, _)| *name)
        .with("f", |(_, effect)| part(effect, |one| one.f))
        .with("df1", |(_, effect)| part(effect, |one| one.df1).map(|df| df as usize))
        .with("df2", |(_, effect)| part(effect, |one| one.df2).map(|df| df as usize))
        .with("p", |(_, effect)| part(effect, |one| one.p))
        .with("p_corrected", |(_, effect)| part(effect, |one| one.p_corrected))
        .with("epsilon", |(_, effect)| part(effect, |one| one.huynh_feldt))
        .with("partial_eta_squared", |(_, effect)| part(effect, |one| one.partial_eta_squared))
        .with("t_squared", |(_, effect)| multivariate(effect).map(|test| test.t_squared))
        .with("f_multivariate", |(_, effect)| multivariate(effect).map(|test| test.f))
        .with("df2_multivariate", |(_, effect)| multivariate(effect).map(|test| test.df2 as usize))
        .with("p_multivariate", |(_, effect)| multivariate(effect).map(|test| test.p))
        .done()
}

fn pairs(report: &Report) -> Records {
    let records = Records::of(report.comparisons.iter().flatten())
        .with("first", |pair| pair.systems[0].clone())
        .with("second", |pair| pair.systems[1].clone())
        .with("n", |pair| pair.n)
        .with("difference", |pair| pair.difference.clone())
        .with("ci95", |pair| pair.ci95.clone())
        .with("t", |pair| part(&pair.test, |test| test.t))
        .with("p", |pair| pair.p())
        .with("p_holm", |pair| pair.p_holm.clone());
    if !report.rules().robust {
        return records.done();
    }
    records
        .with("median_difference", |pair| pair.medians.map(|test| test.difference))
        .with("p_permutation", |pair| pair.medians.map(|test| test.p))
        .with("p_permutation_holm", |pair| pair.medians_p_holm)
        .done()
}

fn validation(report: &Report) -> Records {
    let rows = (report.validation.metrics.iter())
        .flat_map(|judged| judged.agreements().map(move |agreement| (&judged.metric, agreement)));
    let mut records = Records::of(rows)
        .with("metric", |(metric, _)| metric.key.clone())
        .with("codec", |(_, row)| row.codec.clone())
        .with("n", |(_, row)| row.n)
        .with("pearson", |(_, row)| row.raw.pearson.clone())
        .with("pearson_low", |(_, row)| part(&row.raw.pearson_interval, |one| one.low))
        .with("pearson_high", |(_, row)| part(&row.raw.pearson_interval, |one| one.high))
        .with("pearson_cubic", |(_, row)| row.cubic.pearson.clone())
        .with("spearman", |(_, row)| row.spearman.clone());
    type Pick<Whole, Part> = (&'static str, fn(&Whole) -> &Part);
    let fits: [Pick<Agreement, Fit>; 3] =
        [("", |row| &row.raw), ("_mapped", |row| &row.linear), ("_cubic", |row| &row.cubic)];
    let measures: [Pick<Fit, Figure>; 5] = [
        ("mse", |fit| &fit.mse),
        ("rmse", |fit| &fit.rmse),
        ("rmse_star", |fit| &fit.rmse_star),
        ("outlier_ratio", |fit| &fit.outlier_ratio),
        ("aes", |fit| &fit.aes),
    ];
    for (name, measure) in measures {
        for (suffix, fit) in fits {
            records =
                records.with(&format!("{name}{suffix}"), |(_, row)| measure(fit(row)).clone());
        }
    }
    records
        .with("pearson_excerpts_low", |(_, row)| {
            part(&row.raw.interval_over_excerpts, |one| one.low)
        })
        .with("pearson_excerpts_high", |(_, row)| {
            part(&row.raw.interval_over_excerpts, |one| one.high)
        })
        .with("n_doubtful", |(_, row)| row.doubtful)
        .with("pearson_without_doubtful", |(_, row)| row.pearson_without_doubtful.clone())
        .with("at_floor", |(_, row)| part(&row.at_ends, |shares| shares[0]))
        .with("at_ceiling", |(_, row)| part(&row.at_ends, |shares| shares[1]))
        .done()
}

fn williams(report: &Report) -> Records {
    Records::of(&report.validation.contests)
        .with("first", |contest| contest.metrics[0].key.clone())
        .with("second", |contest| contest.metrics[1].key.clone())
        .with("n", |contest| contest.n)
        .with("t", |contest| part(&contest.test, |test| test.t))
        .with("p", |contest| contest.p())
        .with("p_holm", |contest| contest.p_holm.clone())
        .with("t_excerpts", |contest| part(&contest.over_excerpts, |one| one.test().t))
        .with("p_excerpts", |contest| contest.p_excerpts())
        .with("p_excerpts_holm", |contest| contest.p_excerpts_holm.clone())
        .done()
}

fn abx(report: &Report) -> Records {
    Records::of(method::abx_runs(report))
        .with("listener", |run| run.listener)
        .with("excerpt", |run| run.item.map(|item| item.excerpt.clone()))
        .with("system", |run| run.item.map(|item| item.system.clone()))
        .with_detections(|run| Some(run.detections))
        .done()
}

fn model(report: &Report, check: &ModelCheck) -> ModelJson {
    ModelJson {
        simulated: report.options.has_simulated_model(),
        excerpts: check.excerpts,
        excerpts_seen: check.excerpts_seen,
        listeners: check.listeners,
        listeners_seen: check.listeners_seen,
        items_outside_range: check.items_outside_range,
        unseen: Records::of(check.rows())
            .with("part", |(unseen, ..)| unseen.key)
            .with("metric", |(_, metric, _)| metric.key.clone())
            .with("codec", |(.., row)| row.codec.clone())
            .with("n", |(.., row)| row.n)
            .with("pearson", |(.., row)| row.raw.pearson.clone())
            .with("spearman", |(.., row)| row.spearman.clone())
            .with("mse", |(.., row)| row.raw.mse.clone())
            .done(),
    }
}
