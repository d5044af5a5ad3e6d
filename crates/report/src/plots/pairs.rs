//! Which pairs of systems differ, where a table of them would run to pages.

use analysis::{Comparison, Difference, Figure, Mixed, Report};
use plot::{Chart, Ink, Plot, Style};
use stats::SIGNIFICANCE;
use tables::words::{number, p_clause};

use crate::method::Terms;

/// Two systems, their difference and Holm's p.
type Pair<'a> = (&'a [String; 2], Figure, Figure);

pub(crate) fn pair_matrix(report: &Report, pairs: &[Comparison]) -> Plot {
    let pairs = pairs.iter().map(|one| (&one.systems, one.difference.clone(), one.p_holm.clone()));
    matrix(report, &by_mean(report), pairs, ["pairs", "Pairs of systems", "Paired t-tests"])
}

pub(crate) fn median_pair_matrix(report: &Report, pairs: &[Comparison]) -> Option<Plot> {
    pairs.first()?.medians?;
    let pairs = (pairs.iter()).filter_map(|one| {
        Some((&one.systems, Ok(one.medians?.difference), Ok(one.medians_p_holm?)))
    });
    let words =
        ["median-pairs", "Pairs of systems, by their medians", "BS.1534's permutation tests"];
    Some(matrix(report, &by_mean(report), pairs, words))
}

pub(crate) fn mixed_pair_matrix(report: &Report, mixed: &Mixed, pairs: &[Difference]) -> Plot {
    let names = Vec::from_iter(mixed.systems.iter().map(|system| system.name.as_str()));
    let pairs = pairs.iter().map(|one| (&one.systems, Ok(one.estimate.value), Ok(one.p_holm)));
    matrix(report, &names, pairs, ["mixed-pairs", "Pairs of systems, by the mixed model", "Tests"])
}

fn by_mean(report: &Report) -> Vec<&str> {
    let systems = report.ranked_systems().into_iter().filter(|system| system.is_compared);
    systems.map(|system| system.name.as_str()).collect()
}

fn matrix<'a>(
    report: &Report,
    names: &[&str],
    pairs: impl Iterator<Item = Pair<'a>>,
    [id, title, tests]: [&str; 3],
) -> Plot {
    let (differ, alike) =
        (Style::plain(Ink::Series(0)), Style::plain(Ink::Rule).hollow().faint(0.7, 1.0));
    let mut chart = Chart::wide();
    chart.legend([(differ, "The two differ"), (alike, "No difference shown")]);
    let marks = pairs.map(|(systems, difference, p)| {
        let [first, second] = systems.each_ref().map(String::as_str);
        let style = if p.as_ref().is_ok_and(|&p| p < SIGNIFICANCE) { differ } else { alike };
        let difference = difference.map(|one| number(one, Terms::of(report).decimals));
        let p = p.map_or_else(|why| format!("p undefined: {why}"), p_clause);
        (
            [first, second],
            style,
            format!("{first} − {second}: {}, {p}", difference.unwrap_or_default()),
        )
    });
    chart.matrix(names, marks);
    let caption = format!(
        "{tests} at the 5 % level after Holm's correction, with the systems from the best to the \
         worst. The report's JSON gives every figure."
    );
    chart.finish(id, title, caption)
}
