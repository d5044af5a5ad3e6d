//! Which system is best, how sure that is, and whether any is as good as the reference.

use analysis::{Group, Report, Rival, Standing};
use tables::words::{agreeing, count, list, number};

use super::{Sentences, joined};
use crate::method::Terms;
use crate::sections::mixed;

pub(super) fn best(report: &Report, standings: &[Standing]) -> Sentences {
    let terms = Terms::of(report);
    let [standing] = standings else {
        let contests = standings.iter().filter(|standing| !standing.rivals.is_empty());
        let winners = Vec::from_iter(contests.map(|standing| standing.ranked[0].0));
        return vec![
            Some(format!(
                "This test cannot say. The systems fall into {} groups that share no excerpt, so \
                 a difference between groups may be one between their excerpts.",
                standings.len()
            )),
            (!winners.is_empty())
                .then(|| format!("Within a group, first place goes to {}.", list(winners))),
        ];
    };
    let shown = |&(_, value): &(&str, f64)| number(value, terms.decimals);
    let level_with = |end| {
        list(standing.ranked.iter().filter(|one| shown(one) == shown(end)).map(|&(name, _)| name))
    };
    let (best, worst) = (&standing.ranked[0], &standing.ranked[standing.ranked.len() - 1]);
    let mean =
        format!("{} {}", if standing.is_adjusted { "an estimated" } else { "a" }, terms.mean);
    let modelled = report.leading_model().filter(|_| report.rules().model_leads);
    let with_interval = |one: &(&str, f64)| {
        let own = modelled.and_then(|mixed| mixed.systems.iter().find(|own| own.name == one.0));
        let ci95 =
            own.map(|own| format!("\u{a0}±\u{a0}{}", number(own.estimate.ci95(), terms.decimals)));
        shown(one) + &ci95.unwrap_or_default()
    };
    let finding = match (level_with(best), with_interval(best)) {
        (name, value) if standing.rivals.is_empty() => {
            format!("{name} is the only one, with {mean} of {value}.")
        }
        _ if shown(best) == shown(worst) => format!("None: each has {mean} of {}.", shown(best)),
        (names, value) => format!(
            "{names}, with {mean} of {value}. Last place goes to {}, with {}.",
            level_with(worst),
            with_interval(worst)
        ),
    };
    let by_plain_means = report.ranked_systems().into_iter().find(|one| one.is_candidate());
    let displaced = by_plain_means.filter(|system| standing.is_adjusted && system.name != best.0);
    vec![
        Some(finding),
        standing.is_adjusted.then(|| {
            "Not every listener graded every item, so the figures come from a mixed model, which \
             allows for easier excerpts and milder listeners."
                .into()
        }),
        (!standing.is_adjusted && !standing.is_even).then(|| {
            "The systems were not all graded on the same excerpts, which may account for their order.".into()
        }),
        displaced.map(|system| format!("Plain means would put {} first.", system.name)),
    ]
}

pub(super) fn certainty(report: &Report, standings: &[Standing]) -> Sentences {
    let [standing] = standings else { return Vec::new() };
    let (best, decimals) = (standing.ranked[0].0, Terms::of(report).decimals);
    let Some(second) = standing.rivals.first() else { return Vec::new() };
    if standing.rivals.iter().all(|rival| rival.lead.is_none()) {
        let reason = report.comparisons.as_ref().err().map(|reason| format!(" ({reason})"));
        return vec![Some(format!(
            "Unknown: the systems were not tested against each other{}. The order may be chance.",
            reason.unwrap_or_default()
        ))];
    }
    let names = |keep: fn(&Rival) -> bool| {
        Vec::from_iter(standing.rivals.iter().filter(|rival| keep(rival)).map(|rival| rival.name))
    };
    let (beaten, close) = (names(|one| one.is_beaten), names(|one| !one.is_beaten));
    let beaten_here = names(|one| !one.is_beaten && one.is_beaten_on_these_excerpts);
    let verdict = match (close.is_empty(), standing.spans_excerpts) {
        (true, true) => format!(
            "Sure: {best} beats every other system by more than the choice of listeners and \
             excerpts would explain."
        ),
        (true, false) => format!(
            "Sure for this material: {best} beats every other system by more than the choice of \
             listeners would explain. The test cannot speak for other excerpts."
        ),
        (false, _) => format!("Not sure: {} may be just as good, or better.", list(&close)),
    };
    vec![
        Some(verdict),
        (!close.is_empty() && !beaten.is_empty())
            .then(|| format!("{best} does beat {}.", list(beaten))),
        (!beaten_here.is_empty() && !standing.is_adjusted).then(|| {
            format!("It beats {} on these excerpts, but may not on others.", list(beaten_here))
        }),
        second.lead.map(|(lead, range)| {
            let [lead, low, high] = [lead, range.low, range.high].map(|one| number(one, decimals));
            let proviso = if range.low > 0.0 && !second.is_beaten {
                ", but among so many comparisons such a lead can be chance"
            } else {
                ""
            };
            let name = second.name;
            format!(
                "Its lead over {name} is {lead}, and very likely between {low} and {high}{proviso}."
            )
        }),
        report.mixed.as_ref().ok().filter(|_| !close.is_empty()).and_then(mixed::effort),
    ]
}

/// "No significant difference" must never read as "transparent".
pub(super) fn against_reference(report: &Report) -> Sentences {
    let tested = report.ranked_systems().into_iter().filter(|one| one.is_candidate());
    let tested = Vec::from_iter(tested);
    let those = |keep: &dyn Fn(&Group) -> bool| {
        Vec::from_iter(tested.iter().copied().filter(|one| keep(one)))
    };
    let names = |systems: &[&Group]| list(systems.iter().map(|system| &system.name));
    let told =
        |verdict| those(&|one| one.audibility.as_ref().and_then(|it| it.audible) == Some(verdict));
    let (audible, unproven) = (told(true), told(false));

    let mut sentences = Vec::new();
    if let Some(margin) = report.options.margin {
        let [within, beyond] = [true, false]
            .map(|verdict| those(&|one| report.is_within_margin(one) == Some(Ok(verdict))));
        let are = |systems: &[&Group]| agreeing(systems.len(), "is", "are");
        sentences.push(Some(match (within.is_empty(), beyond.is_empty()) {
            (true, true) => {
                let reason = tested.iter().find_map(|one| one.lower_bound.clone()?.err());
                format!("The margin of {margin} cannot be judged: {}.", reason.unwrap_or_default())
            }
            (true, false) => format!("No system is shown to be within {margin} of the reference."),
            (false, _) => joined(vec![
                Some(format!(
                    "{} {} within {margin} of the reference.",
                    names(&within),
                    are(&within)
                )),
                (!beyond.is_empty())
                    .then(|| format!("{} {} not shown to be.", names(&beyond), are(&beyond))),
            ]),
        }));
    }
    if !unproven.is_empty() {
        let bounds = unproven.iter().filter_map(|system| system.lower_bound.clone()?.ok());
        let loss = -bounds.fold(0.0, f64::min);
        sentences.push(Some(format!(
            "This test could not tell {} from the reference, which does not show that {} transparent.",
            names(&unproven),
            agreeing(unproven.len(), "it is", "they are")
        )));
        sentences.push((loss > 0.0).then(|| {
            let terms = Terms::of(report);
            format!(
                "The {} may still be up to {} worse than the reference's.",
                terms.mean,
                number(loss, terms.decimals)
            )
        }));
    } else if !audible.is_empty() {
        sentences.push(Some(match tested.len() - audible.len() {
            0 => "Listeners could tell every system from the reference.".into(),
            rest => format!(
                "Listeners could tell {} from the reference. For {}, there are too few grades to say.",
                names(&audible),
                count(rest, "other")
            ),
        }));
    }
    sentences
}
