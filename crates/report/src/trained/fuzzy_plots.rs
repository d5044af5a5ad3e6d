//! Plots of FQI's workings: clusters, sets and rules.

use metrics::fqi::{
    INPUT_SET_NAMES, Inference, InputSets, OUTPUT_SET_NAMES, OUTPUT_SETS, RULES, memberships,
};
use plot::{Axis, Chart, Ink, Panel, Plot, Style};
use tables::words::number;
use training::{Example, HeldOut, Refit};

use super::plots::{among, name};

const UNIT: [f64; 2] = [0.0, 1.0];

/// Fine enough for the narrowest set that refitting makes.
fn curve(height: impl Fn(f64) -> f64) -> impl Iterator<Item = (f64, f64)> {
    (0..=400).map(|step| f64::from(step) / 400.0).map(move |x| (x, height(x)))
}

pub(super) fn clusters(items: &[HeldOut], refit: &Refit) -> Plot {
    let points = || items.iter().map(|item| item.example.scores.fuzzy_inputs());
    let x = Axis::covering("I1, the mean similarity", points().map(|[i1, _]| i1));
    let y = Axis::covering("I2, its unevenness", points().map(|[_, i2]| i2));
    let centre = Style::plain(Ink::Text).hollow().faint(1.7, 1.0);

    let mut chart = Chart::wide();
    let keys = (0..refit.centres.len()).map(|k| (Style::series(k), format!("Cluster {}", k + 1)));
    chart.legend(keys.chain([(centre.faint(1.2, 1.0), "Centre".into())]));
    let place = chart.places(1, 340.0)[0];
    let mut panel = chart.panel(place, "", &x, &y);
    let described = |name: String, [i1, i2]: [f64; 2]| {
        format!("{name}: I1 {}, I2 {}", number(i1, 3), number(i2, 3))
    };
    for (cluster, &at) in refit.centres.iter().enumerate() {
        panel.point(at.into(), centre, described(format!("Centre of cluster {}", cluster + 1), at));
    }
    for (item, at) in items.iter().zip(points()) {
        let style = among(items.len(), Style::series(refit.cluster_of(at)));
        panel.point(at.into(), style, described(name(&item.example), at));
    }
    let caption = "By fuzzy c-means. Each item is marked as the cluster that it belongs to most.";
    chart.finish("clusters", "The items' I1 and I2, in six clusters", caption)
}

pub(super) fn membership_functions(refitted: &InputSets) -> Plot {
    let paper = &InputSets::PAPER;
    let mut chart = Chart::wide();
    chart.line_legend(INPUT_SET_NAMES.iter().enumerate().map(|(k, name)| (Style::series(k), name)));
    let y = Axis::covering("Membership", UNIT);
    for (input, both) in [("I1", [paper.i1, refitted.i1]), ("I2", [paper.i2, refitted.i2])] {
        let titled = ["the paper's sets", "refitted"].into_iter().zip(both);
        for (place, (title, sets)) in chart.places(2, 190.0).into_iter().zip(titled) {
            let title = format!("{input}: {title}");
            let mut panel = chart.panel(place, &title, &Axis::covering(input, UNIT), &y);
            for (k, set) in sets.iter().enumerate() {
                panel.line(curve(|x| memberships(&sets, x)[k]), Style::series(k));
                let (centre, sigma) = (number(set.centre, 4), number(set.sigma, 4));
                let tip = format!("{}: centre {centre}, σ {sigma}", INPUT_SET_NAMES[k]);
                panel.point((set.centre, 1.0), Style::series(k), tip);
            }
        }
    }
    let caption = "On each axis the six clusters become Gaussians, and the two that overlap most \
                   are merged. LL is the lowest set and HH the highest.";
    chart.finish("membership-functions", "Membership functions", caption)
}

pub(super) fn inference(example: &Example, sets: &InputSets) -> Plot {
    let [i1, i2] = example.scores.fuzzy_inputs();
    let inference = sets.infer(i1, i2);
    let mut chart = Chart::wide();
    chart.legend(OUTPUT_SET_NAMES.iter().enumerate().map(|(k, name)| (Style::series(k), name)));
    let places = chart.places(2, 270.0);

    let set_axis = |input: &str, value: f64| {
        let ticks = (0..5).map(f64::from).zip(INPUT_SET_NAMES);
        Axis::with_ticks(format!("{input} = {}", number(value, 3)), [-0.4, 4.4], ticks)
    };
    let (x, y) = (set_axis("I2", i2), set_axis("I1", i1));
    draw_rules(&mut chart.panel(places[0], "Rule strengths", &x, &y), &inference);

    let fqi = number(inference.fqi, 3);
    let (x, y) = (Axis::covering("Quality", UNIT), Axis::covering("Membership", UNIT));
    let mut panel = chart.panel(places[1], &format!("Centroid: FQI = {fqi}"), &x, &y);
    let outline = inference.output_curve().step_by(4);
    panel.area(outline.chain([(1.0, 0.0), (0.0, 0.0)]), Ink::Text, 0.22);
    for (k, set) in OUTPUT_SETS.iter().enumerate() {
        panel.line(curve(|y| set.membership(y)), Style::series(k).faint(0.7, 0.8));
        let height = number(inference.output_heights[k], 3);
        let tip = format!("{}: cut off at {height}", OUTPUT_SET_NAMES[k]);
        panel.point((set.centre, 1.0), Style::series(k), tip);
    }
    panel.line([(inference.fqi, 0.0), (inference.fqi, 1.0)], Style::plain(Ink::Text));

    let caption = "Each cell is a rule, marked with its output set and shaded by its strength. The \
                   strongest rule of each output set cuts it off, and FQI is the centroid of the \
                   shaded area that is left.";
    chart.finish("inference", format!("Rules and centroid for {}", name(example)), caption)
}

fn draw_rules(panel: &mut Panel, inference: &Inference) {
    for (row, column) in (0..25).map(|rule| (rule / 5, rule % 5)) {
        let (strength, output) = (inference.rule_strengths[row][column], RULES[row][column]);
        let (x, y) = (column as f64, row as f64);
        let corners = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)];
        let shade = (45.0 * strength).round() / 100.0;
        panel.area(corners.map(|(dx, dy)| (x + dx, y + dy)), Ink::Text, shade);
        let tip = format!(
            "If I1 is {} and I2 is {}, quality is {}: strength {}",
            INPUT_SET_NAMES[row],
            INPUT_SET_NAMES[column],
            OUTPUT_SET_NAMES[output],
            number(strength, 3)
        );
        panel.point((x, y), Style::series(output), tip);
    }
}
