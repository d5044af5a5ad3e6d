//! Mean grades with their intervals, a row for each system or excerpt.

use analysis::{Group, Mixed, Report};
use plot::{Axis, Chart, Ink, Panel, Plot, Style, Tip};
use stats::BoxPlot;
use tables::words::{capitalised, count, number};

use crate::method::Terms;

pub(crate) fn by_system(report: &Report) -> Option<Plot> {
    means(report, &report.ranked_systems(), "system")
}

pub(crate) fn by_excerpt(report: &Report) -> Option<Plot> {
    let excerpts = Group::ranked(&report.groups.excerpts, report.rules());
    // Where each excerpt has one item, this would be the plot by system over again.
    let says_more = excerpts.len() > 1
        && (excerpts.iter().any(|excerpt| excerpt.items.len() > 1)
            || report.groups.systems.iter().any(|system| system.items.len() > 1));
    says_more.then(|| means(report, &excerpts, "excerpt")).flatten()
}

pub(crate) fn estimates(report: &Report, mixed: &Mixed) -> Plot {
    let (terms, size) = (Terms::of(report), Chart::marker_size(mixed.systems.len()));
    let estimated = Style::plain(Ink::Series(0)).faint(size, 1.0);
    let plain = Style { ink: Ink::Muted, ..Style::series(3) }.hollow().faint(0.7 * size, 0.9);
    let mut chart = Chart::wide();
    let shift = if mixed.gaps > 0 { 0.16 } else { 0.0 };
    if mixed.gaps > 0 {
        chart.legend([(estimated, "Estimate"), (plain, "Plain mean")]);
    }
    let values = mixed.systems.iter().map(|one| one.estimate.value);
    let axis = Axis::covering(capitalised(terms.mean), values.chain(terms.axis));
    let labels = Vec::from_iter(mixed.systems.iter().map(|one| one.name.as_str()));
    chart.rows(&labels, 26.0, &axis, None, |panel, index, y| {
        let (one, written) = (&mixed.systems[index], |value| number(value, terms.decimals));
        if let Some(mean) =
            report.groups.systems[one.system].grades.mean().filter(|_| mixed.gaps > 0)
        {
            panel.point(
                (mean, y + 0.2),
                plain,
                format!("{}: plain mean {}", one.name, written(mean)),
            );
        }
        panel.line(<[f64; 2]>::from(one.estimate.interval()).map(|x| (x, y - shift)), estimated);
        let [value, ci95] = [one.estimate.value, one.estimate.ci95()].map(written);
        panel.point(
            (one.estimate.value, y - shift),
            estimated,
            format!("{}: {value} ± {ci95}", one.name),
        );
    });
    let caption = "Bars are 95\u{a0}% intervals over listeners and excerpts, and stop at the ends of \
                   the axis. Two systems can differ although their bars overlap.";
    chart.finish("estimates", "Systems by the mixed model", caption)
}

fn means(report: &Report, groups: &[&Group], what: &str) -> Option<Plot> {
    groups.first()?;
    let terms = Terms::of(report);
    let size = Chart::marker_size(groups.len());
    let mean_style = Style::plain(Ink::Series(0)).faint(size, 1.0);
    let item_style = Style { ink: Ink::Muted, ..Style::series(3) }.faint(0.6 * size, 0.6);
    let has_boxes = groups.iter().any(|group| group.grades.box_plot.is_some());
    let shows_items = !has_boxes && groups.iter().any(|group| group.items.len() > 1);

    let mut chart = Chart::wide();
    let item_means = report.items.iter().filter_map(|item| item.grades.mean());
    let axis = Axis::covering(capitalised(terms.mean), item_means.chain(terms.axis));
    let labels: Vec<&str> = groups.iter().map(|group| group.name.as_str()).collect();
    let (row_height, shift) = if has_boxes {
        (30.0, 0.2)
    } else if shows_items {
        (26.0, 0.16)
    } else {
        (20.0, 0.0)
    };
    chart.rows(&labels, row_height, &axis, None, |panel, index, y| {
        let group = groups[index];
        if let Some(box_plot) = &group.grades.box_plot {
            draw_box(panel, &group.name, box_plot, y + shift, size);
        }
        for item in group.items.iter().filter(|_| shows_items).map(|&item| &report.items[item]) {
            if let Some(mean) = item.grades.mean() {
                let text = format!("{}: {}", item.name(), terms.described(&item.grades));
                panel.point((mean, y + shift), item_style, Tip { text, item: Some(item.id.0) });
            }
        }
        if let Ok(interval) = group.grades.interval {
            panel.line([interval.low, interval.high].map(|x| (x, y - shift)), mean_style);
        }
        if let Some(mean) = group.grades.mean() {
            let text = format!("{}: {}", group.name, terms.described(&group.grades));
            let item = (group.items.len() == 1).then(|| report.items[group.items[0]].id.0);
            panel.point((mean, y - shift), mean_style, Tip { text, item });
        }
    });

    let has_intervals = groups.iter().any(|group| group.grades.interval.is_ok());
    let mut caption = format!("Circles show each {what}, from the best to the worst");
    caption += if has_intervals { ", with its 95\u{a0}% interval." } else { "." };
    if shows_items {
        caption += " The small diamonds are its items.";
    }
    if has_boxes {
        caption += " Boxes show the median and quartiles of its grades; whiskers reach the last \
                    grade within 1.5 interquartile ranges, and rings mark those beyond.";
    }
    let title = format!("{} by {what}", capitalised(terms.mean));
    Some(chart.finish(&format!("{what}s"), title, caption))
}

fn draw_box(panel: &mut Panel, name: &str, plot: &BoxPlot, y: f64, size: f64) {
    let (quartiles, outline) = (plot.quartiles, Style::plain(Ink::Muted).faint(0.6, 1.0));
    let (top, bottom) = (y - 0.17, y + 0.17);
    let corners =
        [(quartiles.q1, top), (quartiles.q3, top), (quartiles.q3, bottom), (quartiles.q1, bottom)];
    panel.area(corners, Ink::Rule, 0.35);
    panel.line([(plot.low_whisker, y), (quartiles.q1, y)], outline);
    panel.line([(quartiles.q3, y), (plot.high_whisker, y)], outline);
    panel.line([(quartiles.median, top), (quartiles.median, bottom)], Style::plain(Ink::Text));
    for equal in plot.outliers.chunk_by(|a, b| a == b) {
        let text =
            format!("{name}: {} graded {}", count(equal.len(), "outlier"), number(equal[0], 1));
        panel.point((equal[0], y), outline.hollow().faint(0.55 * size, 0.8), text);
    }
}
