//! Chooses among a recording's scored windows.

use std::cmp::Ordering;

use scoring::Window;

/// A window must sound for this share of the time that the fullest one does, so that sparse
/// recordings have passages too.
const LEAST_SOUNDING: f64 = 0.75;

/// The `top` worst windows that do not overlap, each with the index of the step that it is from.
pub fn worst(steps: &[Vec<Window>], top: usize) -> Vec<(usize, Window)> {
    let mut windows: Vec<_> = (steps.iter().enumerate())
        .flat_map(|(step, windows)| windows.iter().map(move |&window| (step, window)))
        .filter(|(_, it)| it.sounding > 0.0 && it.odg.or(it.two_f).is_some())
        .collect();
    let fullest = windows.iter().map(|(_, window)| window.sounding).fold(0.0, f64::max);
    windows.retain(|(_, window)| window.sounding >= LEAST_SOUNDING * fullest);
    windows.sort_by(|(_, a), (_, b)| worse_first((a.odg, a.two_f), (b.odg, b.two_f)));

    let mut chosen: Vec<(usize, Window)> = Vec::new();
    for (step, window) in windows {
        let is_apart = |(_, it): &(usize, Window)| it.end <= window.start || window.end <= it.start;
        if chosen.len() < top && chosen.iter().all(is_apart) {
            chosen.push((step, window));
        }
    }
    chosen
}

/// An ODG, and a 2f score.
type Scores = (Option<f64>, Option<f64>);

/// By ODG. Loud noise and narrow-band sound have none, and there 2f stands in, on ODG's scale.
pub fn worse_first(a: Scores, b: Scores) -> Ordering {
    let grade = |(odg, two_f): Scores| odg.or(two_f.map(|it| it / 25.0 - 4.0)).unwrap_or(f64::MAX);
    grade(a).total_cmp(&grade(b))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn damage_too_heavy_for_an_odg_still_comes_first() {
        let window = |start, odg, two_f| Window {
            start,
            end: start + 4.0,
            sounding: 1.0,
            odg,
            fqi: None,
            two_f: Some(two_f),
        };
        let steps =
            [vec![window(0.0, None, 95.0), window(4.0, Some(-2.0), 50.0), window(8.0, None, 5.0)]];
        let starts: Vec<_> = worst(&steps, 3).iter().map(|(_, window)| window.start).collect();
        assert_eq!(starts, [8.0, 4.0, 0.0]);
    }
}
