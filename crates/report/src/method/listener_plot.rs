//! One figure for each listener, against the line that decides.

use analysis::Report;
use plot::{Axis, Chart, Plot, Style};
use stats::Interval;
use study::{Listener, Verdict};

pub(crate) struct ListenerPlot {
    pub title: &'static str,
    pub caption: &'static str,
    pub axis: Axis,
    pub threshold: (f64, &'static str),
}

pub(crate) struct ListenerMark {
    pub value: f64,
    pub interval: Option<Interval>,
    pub text: String,
}

impl ListenerPlot {
    /// Leaves out the listeners who have no `mark`.
    pub fn draw(
        &self,
        report: &Report,
        mark: impl Fn(&Listener, &Verdict) -> Option<ListenerMark>,
    ) -> Option<Plot> {
        let mut marks: Vec<(&str, bool, ListenerMark)> = (report.listeners())
            .filter_map(|(one, verdict)| {
                Some((one.code.as_str(), verdict.kept, mark(one, verdict)?))
            })
            .collect();
        marks.first()?;
        marks.sort_by(|a, b| a.2.value.total_cmp(&b.2.value));

        let (kept, left_out) = (Style::series(0), Style::series(1).solid().hollow());
        let mut chart = Chart::wide();
        if marks.iter().any(|(_, kept, _)| !kept) {
            chart.legend([(kept, "Kept"), (left_out, "Left out")]);
        }
        let labels: Vec<&str> = marks.iter().map(|&(code, ..)| code).collect();
        chart.rows(&labels, 16.0, &self.axis, Some(self.threshold), |panel, index, y| {
            let (code, is_kept, mark) = &marks[index];
            let style = if *is_kept { kept } else { left_out };
            let style = style.faint(Chart::marker_size(marks.len()), 1.0);
            if let Some(interval) = mark.interval {
                panel.line([(interval.low, y), (interval.high, y)], style);
            }
            panel.point((mark.value, y), style, format!("{code}: {}", mark.text));
        });
        Some(chart.finish("listeners", self.title, self.caption))
    }
}
