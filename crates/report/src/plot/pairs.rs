//! Which pairs of systems differ, where a table of them would run to pages.

use super::svg::{Anchor, shortened, text_width};
use super::{Chart, Ink, Plot, Style, Tip};
use crate::Report;
use crate::analysis::Comparison;
use crate::words::{number, p_clause};

const LONGEST_LABEL: f64 = 130.0;

pub(crate) fn pair_matrix(report: &Report, comparisons: &[Comparison]) -> Plot {
    let systems = report.ranked_systems().into_iter().filter(|system| system.under_test);
    let names: Vec<&str> = systems.map(|system| system.name.as_str()).collect();
    let (differ, alike) =
        (Style::plain(Ink::Series(0)), Style::plain(Ink::Rule).hollow().faint(0.7, 1.0));
    let mut chart = Chart::wide();
    chart.legend([(differ, "The two differ"), (alike, "No difference shown")]);

    // The better system of a pair gives the row, and the other the column.
    let label_width =
        names.iter().map(|name| text_width(name)).fold(0.0, f64::max).min(LONGEST_LABEL);
    let lines = names.len() - 1;
    let step = ((chart.width - label_width - 20.0) / lines as f64).min(22.0);
    let left = (label_width + 10.0).max((chart.width + label_width - step * lines as f64) / 2.0);
    let top = chart.height + label_width + 6.0;
    let x = |column: usize| left + step * (column as f64 - 0.5);
    let y = |row: usize| top + step * (row as f64 + 0.5);
    for (rank, name) in names.iter().enumerate() {
        let label = shortened(name, label_width);
        if rank > 0 {
            chart.svg.text((x(rank), top - 3.0), Anchor::Rising, Ink::Text, &label);
        }
        if rank < lines {
            chart.svg.text((x(rank) + step / 2.0 - 4.0, y(rank)), Anchor::End, Ink::Text, &label);
        }
    }
    for comparison in comparisons {
        let [first, second] = &comparison.systems;
        let rank = |system: &String| names.iter().position(|name| name == system);
        let (Some(row), Some(column)) = (rank(first), rank(second)) else { continue };
        let difference =
            comparison.difference.clone().map(|one| number(one, report.terms().decimals));
        let p =
            comparison.p_holm.clone().map_or_else(|why| format!("p undefined: {why}"), p_clause);
        let tip = Tip::from(format!("{first} − {second}: {}, {p}", difference.unwrap_or_default()));
        let style = if comparison.is_significant() { differ } else { alike };
        chart.svg.marker((x(column), y(row)), style, Some(&tip));
    }
    chart.height = y(lines);
    let caption = "Paired t-tests at the 5 % level after Holm's correction, with the systems from \
                   the best to the worst. The report's JSON and CSV give every figure.";
    chart.finish("pairs", "Pairs of systems", caption)
}
