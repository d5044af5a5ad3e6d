//! Which metric to trust, and what the metrics predict where nobody has listened.

use analysis::{Predicted, Prediction, Report};
use tables::words::{agreeing, count, list, number, percent};

use super::Sentences;

/// From this r a metric follows the listeners closely, and from the next roughly.
const CLOSE: f64 = 0.85;
const ROUGH: f64 = 0.5;

pub(super) fn trust(report: &Report) -> Sentences {
    let validation = &report.validation;
    let Some((best, r)) = validation.best(report.rules()) else {
        let judged = validation.metrics.iter().find(|judged| judged.overall.n > 0);
        let reason = judged.and_then(|judged| judged.overall.raw.pearson.as_ref().err());
        return vec![reason.map(|reason| {
            format!("Unknown: the correlation of scores with grades is undefined ({reason}).")
        })];
    };
    let (label, agreement) = (&best.metric.label, &best.overall);
    let turn = if agreement.raw.pearson == Ok(r) { 1.0 } else { -1.0 };
    let range = agreement.raw.interval_over_excerpts.clone().map(|range| {
        let ends = [turn * range.low, turn * range.high];
        [ends[0].min(ends[1]), ends[0].max(ends[1])]
    });
    let least = range.as_ref().ok().map(|range| range[0]);
    let verdict = if r < ROUGH {
        format!("None, on this material. {label} comes nearest to the listeners")
    } else if best.saturation().is_some() {
        format!(
            "Perhaps {label}, but it rests on a few of the items. It follows the listeners best"
        )
    } else if least.is_none_or(|least| least <= 0.0) {
        format!(
            "Perhaps {label}, but the test is too small to be sure. It follows the listeners best"
        )
    } else if r >= CLOSE && least.is_some_and(|least| least >= ROUGH) {
        format!("{label}. It follows the listeners closely")
    } else {
        format!(
            "{label}, as a rough guide and not in place of listening. It follows the listeners best"
        )
    };
    let range = match range {
        Ok(ends) => {
            let [low, high] = ends.map(|end| number(end, 2));
            format!("Over such material at large it is very likely between {low} and {high}.")
        }
        Err(reason) => format!("What it would be on other excerpts is unknown: {reason}."),
    };

    let (mut beaten, mut level) = (Vec::new(), Vec::new());
    for contest in validation.contests.iter().filter(|one| one.p_excerpts_holm.is_ok()) {
        let Some(own) = contest.metrics.iter().position(|one| *one == best.metric) else {
            continue;
        };
        let won = contest.outcome().is_some_and(|[winner, _]| *winner == best.metric);
        if won { &mut beaten } else { &mut level }.push(&contest.metrics[1 - own].label);
    }
    let saturated = validation.metrics.iter().filter_map(|judged| {
        let (end, share) = judged.saturation()?;
        Some(format!("{} is at its {end} on {} of the items", judged.metric.label, percent(share)))
    });
    let saturated = Vec::from_iter(saturated);
    let without =
        agreement.pearson_without_doubtful.as_ref().ok().filter(|_| agreement.doubtful > 0);
    let over_systems = report.over_systems.iter().find(|one| one.metric == best.metric);
    let over_systems = over_systems
        .filter(|one| report.rules().model_leads && one.points.len() < agreement.n)
        .and_then(|one| Some((one.points.len(), one.pearson.clone().ok()?)));
    vec![
        Some(format!("{verdict}, with a correlation of {} where 1 is perfect.", number(r, 2))),
        Some(range),
        over_systems.map(|(n, r)| {
            format!(
                "That is for single items; over the {n} systems' means it is {}.",
                number(turn * r, 2)
            )
        }),
        without.map(|r| {
            let items = count(agreement.doubtful, "item");
            format!("Without the {items} whose audio is in doubt, it is {}.", number(turn * r, 2))
        }),
        (!beaten.is_empty()).then(|| format!("It is clearly better than {}.", list(beaten))),
        (!level.is_empty()).then(|| format!("{} may be just as good.", list(level))),
        (!saturated.is_empty()).then(|| {
            let says = agreeing(saturated.len(), "it says", "they say");
            format!("{}, so {says} little here.", list(saturated))
        }),
    ]
}

pub(super) fn predicted_best(report: &Report, predicted: &Predicted) -> Sentences {
    let (metric, systems) = (&predicted.metric, &predicted.systems);
    let name = |one: &Prediction| &report.groups.systems[one.system].name;
    let (best, last) = (&systems[0], &systems[systems.len() - 1]);
    let dissent =
        report.objective.metrics.iter().filter(|other| other.is_ranked).filter_map(|other| {
            let favourite = other.systems.first().filter(|one| one.system != best.system)?;
            Some(format!("{} prefers {}", other.metric.label, name(favourite)))
        });
    let dissent = Vec::from_iter(dissent);
    vec![
        Some(format!("{}, with a mean {} of {}.", name(best), metric.label, metric.written(best.mean))),
        best.worst.as_ref().ok().filter(|_| best.n > 1).map(|&(item, score)| {
            format!("Its worst excerpt is {}, with {}.", report.items[item].excerpt, metric.written(score))
        }),
        (systems.len() > 1).then(|| format!("Last place goes to {}, with {}.", name(last), metric.written(last.mean))),
        (!dissent.is_empty()).then(|| format!("The metrics disagree: {}.", list(dissent))),
        (!predicted.is_even).then(|| {
            "Not every system was scored on the same excerpts, so compare their means with care.".into()
        }),
    ]
}

pub(super) fn against_baseline(report: &Report, predicted: &Predicted) -> Sentences {
    if predicted.rates.is_empty() {
        return vec![Some("The study has no other codec.".into())];
    }
    let needs = |rates: &[analysis::DeltaRate]| {
        let clauses = Vec::from_iter(rates.iter().filter_map(|rate| {
            let change = rate.percent.clone().ok()?;
            let way = if change < 0.0 { "less" } else { "more" };
            Some(match change.abs() {
                ..=0.5 => format!("{} needs the same bitrate", rate.codec),
                change => format!("{} needs {} {way} bitrate", rate.codec, percent(change / 100.0)),
            })
        }));
        (!clauses.is_empty()).then(|| list(clauses))
    };
    let (metric, setbacks) = (&predicted.metric, &predicted.setbacks);
    let rates = match (needs(&predicted.rates), &predicted.rates[0].percent) {
        (Some(needs), _) => Some(format!("For the same {}, {needs}.", metric.label)),
        (None, reason) => {
            reason.as_ref().err().map(|reason| format!("The bitrate saved is undefined: {reason}."))
        }
    };
    let worse = match setbacks.first() {
        Some(worst) => format!(
            "{} a worse {} than the baseline set to the same bitrate or less, above all {} ({} \
             against {}).",
            count(setbacks.len(), "item") + agreeing(setbacks.len(), " has", " have"),
            metric.label,
            report.items[worst.items[0]].name(),
            metric.written(worst.scores[0]),
            metric.written(worst.scores[1])
        ),
        None if predicted.compared == 0 => {
            "No item has a counterpart in the baseline, at its own bitrate or below.".into()
        }
        None => {
            format!(
                "No item has a worse {} than the baseline set to the same bitrate or less.",
                metric.label
            )
        }
    };
    let graded = needs(&report.objective.graded_rates);
    vec![
        rates,
        graded.map(|needs| format!("For the same grade from the listeners, {needs}.")),
        Some(worse),
    ]
}
