//! The pairs and the ranking, drawn.

use std::collections::BTreeSet;

use analysis::{Pair, Preferences, Strength};
use plot::{Axis, Chart, Ink, Plot, Style};
use tables::words::{count, number, p_clause, percent};

/// Those of eight systems. More are drawn as a matrix.
const MOST_ROWS: usize = 28;
const MOST_SYSTEMS_IN_A_MATRIX: usize = 50;

pub(super) fn pairs(all: &Preferences) -> Option<Plot> {
    let (shown, open) = (Style::plain(Ink::Series(0)), Style::plain(Ink::Muted).hollow());
    let style = |pair: &Pair| if pair.preferred().is_some() { shown } else { open };
    let mut chart = Chart::wide();
    chart.legend([(shown, "A preference is shown"), (open, "None is shown")]);
    let caption = if all.pairs.len() <= MOST_ROWS {
        let names = all.pairs.iter().map(|pair| [1, 0].map(|at| pair.systems[at].as_str()));
        let axis = "Share that prefers the system on the right (%)";
        chart.contests(axis, &Vec::from_iter(names), |panel, index, y| {
            let pair = &all.pairs[index];
            if let Ok(ends) = pair.tally.listener_interval() {
                panel.line([ends.low, ends.high].map(|x| (100.0 * x, y)), style(pair));
            }
            if let Ok(share) = pair.tally.listener_share().or(pair.tally.share()) {
                panel.point((100.0 * share, y), style(pair), described(pair));
            }
        });
        "Circles are the mean of the listeners' own shares, and bars its 95\u{a0}% interval. A \
         preference is shown if it holds after Holm's correction."
    } else {
        let names = match &all.ranking {
            Ok(ranking) => Vec::from_iter(ranking.iter().map(|one| one.name.as_str())),
            Err(_) => {
                let names = all.pairs.iter().flat_map(|pair| &pair.systems);
                Vec::from_iter(BTreeSet::from_iter(names.map(String::as_str)))
            }
        };
        (names.len() <= MOST_SYSTEMS_IN_A_MATRIX).then_some(())?;
        let marks = all.pairs.iter().map(|pair| {
            let mut systems = pair.systems.each_ref().map(String::as_str);
            systems.sort_by_key(|name| names.iter().position(|other| other == name));
            (systems, style(pair), described(pair))
        });
        chart.matrix(&names, marks);
        "Tests of the listeners' own shares, at the 5\u{a0}% level after Holm's correction."
    };
    Some(chart.finish("preferences", "Pairs of systems", caption))
}

fn described(Pair { systems: [first, second], tally, p_listeners_holm, .. }: &Pair) -> String {
    let p = p_listeners_holm.clone().map_or_else(|why| format!("p undefined: {why}"), p_clause);
    let listeners = count(tally.listeners, "listener");
    format!("{first} against {second}: {} to {}, {listeners}, {p}", tally.wins, tally.losses)
}

pub(super) fn ranking(ranking: &[Strength]) -> Plot {
    let ends = |one: &Strength| Some(<[f64; 2]>::from(one.estimate.as_ref().ok()?.interval()));
    let values = ranking.iter().flat_map(|one| ends(one).unwrap_or([one.value; 2]));
    let axis = Axis::covering("Strength (log odds)", values);
    let style = Style::plain(Ink::Series(0)).faint(Chart::marker_size(ranking.len()), 1.0);
    let labels = Vec::from_iter(ranking.iter().map(|one| one.name.as_str()));
    let mut chart = Chart::wide();
    chart.rows(&labels, 22.0, &axis, Some((0.0, "average")), |panel, index, y| {
        let one = &ranking[index];
        if let Some(ends) = ends(one) {
            panel.line(ends.map(|x| (x, y)), style);
        }
        let [value, chance] = [number(one.value, 2), percent(one.chance)];
        let tip = format!("{}: {value}, beats an average system in {chance} of trials", one.name);
        panel.point((one.value, y), style, tip);
    });
    let caption = "Bradley and Terry's strengths, with 95\u{a0}% intervals over listeners. Two \
                   systems can differ although their bars overlap.";
    chart.finish("ranking", "Systems on one scale", caption)
}
