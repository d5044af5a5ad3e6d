//! Which pairs of systems differ, where a table of them would run to pages.

use analysis::{Comparison, Report};
use plot::{Chart, Ink, Plot, Style};
use tables::words::{number, p_clause};

use crate::method::Terms;

pub(crate) fn pair_matrix(report: &Report, comparisons: &[Comparison]) -> Plot {
    let systems = report.ranked_systems().into_iter().filter(|system| system.under_test);
    let names: Vec<&str> = systems.map(|system| system.name.as_str()).collect();
    let (differ, alike) =
        (Style::plain(Ink::Series(0)), Style::plain(Ink::Rule).hollow().faint(0.7, 1.0));
    let mut chart = Chart::wide();
    chart.legend([(differ, "The two differ"), (alike, "No difference shown")]);
    let marks = comparisons.iter().map(|pair| {
        let [first, second] = pair.systems.each_ref().map(String::as_str);
        let difference = pair.difference.clone().map(|one| number(one, Terms::of(report).decimals));
        let p = pair.p_holm.clone().map_or_else(|why| format!("p undefined: {why}"), p_clause);
        let tip = format!("{first} − {second}: {}, {p}", difference.unwrap_or_default());
        ([first, second], if pair.is_significant() { differ } else { alike }, tip)
    });
    chart.matrix(&names, marks);
    let caption = "Paired t-tests at the 5 % level after Holm's correction, with the systems from \
                   the best to the worst. The report's JSON and CSV give every figure.";
    chart.finish("pairs", "Pairs of systems", caption)
}
