//! The findings of a preference test.

use analysis::{Metric, Pair, Preferences, Report, Tally};
use tables::words::{count, list, number, p_clause, percent};

/// From this share of the choices, a metric is worth calling a guide.
const GUIDE: f64 = 0.75;

pub(super) fn all(report: &Report) -> Vec<(&'static str, String)> {
    let Some(all) = report.preferences.as_ref().filter(|all| !all.pairs.is_empty()) else {
        return Vec::new();
    };
    vec![
        ("Which system is preferred?", favourite(all)),
        ("How sure is that?", certainty(all)),
        ("Is any as good as the reference?", against_reference(all).unwrap_or_default()),
        ("Which metric can be trusted?", trust(all).unwrap_or_default()),
    ]
}

fn favourite(all: &Preferences) -> String {
    let Some(best) = &all.favourite else {
        let shown = all.pairs.iter().filter_map(|pair| {
            let winner = pair.preferred()?;
            Some(format!("{winner} to {}", other(pair, winner)))
        });
        return match list(shown) {
            shown if shown.is_empty() => "None: no system is ahead of all the others.".into(),
            shown => format!("None is ahead of all the others. Listeners do prefer {shown}."),
        };
    };
    match (&all.pairs[..], &all.ranking) {
        ([Pair { systems, tally, .. }], _) => {
            let wins = if systems[0] == best.name { tally.wins } else { tally.losses };
            let ties =
                (tally.ties > 0).then(|| format!(" Neither was chosen in {} more.", tally.ties));
            let trials = count(tally.decided(), "decided trial");
            format!("{}, which won {wins} of {trials}.{}", best.name, ties.unwrap_or_default())
        }
        (_, Ok(ranking)) => {
            let ranking = Vec::from_iter(
                ranking.iter().filter(|one| Some(&one.name) != all.reference.as_ref()),
            );
            let (first, last) = (&ranking[0].name, &ranking[ranking.len() - 1].name);
            let place = match *first == best.name {
                true => format!("{first}, which ranks first of {}.", ranking.len()),
                false => format!(
                    "{}, which is ahead of each other system, although {first} ranks first.",
                    best.name
                ),
            };
            format!("{place} Last place goes to {last}.")
        }
        _ => format!("{}, which is ahead of each other system.", best.name),
    }
}

fn other<'a>(pair: &'a Pair, name: &str) -> &'a str {
    &pair.systems[usize::from(pair.systems[0] == name)]
}

fn certainty(all: &Preferences) -> String {
    let Some(best) = &all.favourite else { return String::new() };
    let name = &best.name;
    if all.pairs.iter().all(|pair| pair.tally.lead.is_err()) {
        let pooled = match &all.pairs[..] {
            [pair] => {
                pair.tally.p().map(|p| format!(" For these trials alone, {}.", p_clause(p))).ok()
            }
            _ => None,
        };
        let pooled = pooled.unwrap_or_default();
        return format!(
            "Unknown for other listeners: no pair was decided by more than one.{pooled}"
        );
    }
    let rivals =
        |is_beaten| list(best.rivals.iter().filter(|one| one.1 == is_beaten).map(|one| &one.0));
    let (beaten, close) = (rivals(true), rivals(false));
    let verdict = match (close.is_empty(), beaten.is_empty()) {
        (true, _) => format!(
            "Sure for this material: {name} beats {} by more than the choice of listeners would explain.",
            if best.rivals.len() > 1 { "every other system" } else { &beaten }
        ),
        (false, true) => format!("Not sure: {close} may be liked just as much, or more."),
        (false, false) => {
            format!(
                "Not sure: {close} may be liked just as much, or more. {name} does beat {beaten}."
            )
        }
    };
    let is_rival = |pair: &&Pair| best.rivals.iter().any(|(rival, _)| pair.has(rival));
    let shares =
        all.pairs.iter().filter(|pair| pair.has(name)).filter(is_rival).filter_map(|pair| {
            let [share, low, high] = turned(&pair.tally, pair.systems[0] != *name)?;
            Some((share, low, high, other(pair, name)))
        });
    match shares.min_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((share, low, high, rival)) => format!(
            "{verdict} Against {rival}, a listener chooses it {} of the time on average, and very \
             likely between {} and {}.",
            percent(share),
            number(100.0 * low, 0),
            percent(high)
        ),
        None => verdict,
    }
}

fn against_reference(all: &Preferences) -> Option<String> {
    let reference = all.reference.as_deref()?;
    let those = |preferred: &dyn Fn(Option<&str>) -> bool| {
        let own =
            all.pairs.iter().filter(|pair| pair.has(reference) && preferred(pair.preferred()));
        Some(list(own.map(|pair| other(pair, reference)))).filter(|names| !names.is_empty())
    };
    let sentences = [
        those(&|winner| winner.is_some_and(|name| name != reference))
            .map(|names| format!("Listeners prefer {names} to the reference.")),
        those(&|winner| winner.is_none()).map(|names| {
            format!("Against {names}, no preference is shown either way, which does not prove that there is none.")
        }),
        those(&|winner| winner == Some(reference))
            .map(|names| format!("Listeners prefer the reference to {names}.")),
    ];
    Some(Vec::from_iter(sentences.into_iter().flatten()).join(" "))
}

/// The listeners' mean share and its ends, for the other side if `is_turned`.
fn turned(tally: &Tally, is_turned: bool) -> Option<[f64; 3]> {
    let (share, ends) = (tally.listener_share().ok()?, tally.listener_interval().ok()?);
    Some(if is_turned {
        [share, ends.high, ends.low].map(|it| 1.0 - it)
    } else {
        [share, ends.low, ends.high]
    })
}

fn trust(all: &Preferences) -> Option<String> {
    let judged = all.metrics.iter().filter_map(|(metric, tally): &(Metric, Tally)| {
        // An imported metric does not say which way it runs, so the choices decide.
        let is_turned = metric.scale.is_none() && tally.listener_share().ok()? < 0.5;
        Some((&metric.label, is_turned, turned(tally, is_turned)?))
    });
    let (label, is_turned, [share, low, high]) =
        judged.reduce(|best, one| if one.2[0] > best.2[0] { one } else { best })?;
    let verdict = match (low > 0.5, share >= GUIDE) {
        (true, true) => format!("{label}, as a guide."),
        (true, false) => format!("{label}, but only as a rough guide."),
        (false, _) => format!("None is shown to beat guessing. {label} comes nearest."),
    };
    Some(format!(
        "{verdict} Listeners chose the item with its {} score {} of the time, and very likely \
         between {} and {}.",
        if is_turned { "lower" } else { "higher" },
        percent(share),
        number(100.0 * low, 0),
        percent(high)
    ))
}
