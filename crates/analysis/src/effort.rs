//! What would narrow the mixed model's intervals more: further listeners, or further excerpts.

use std::collections::HashSet;

use stats::{MixedModel, Observation, Term};

/// The share of its standard error that is to be left.
const NARROWED: f64 = 0.75;
/// No test grows by more than this factor, so such an answer would only say "never" in figures.
const MOST_GROWTH: f64 = 20.0;

/// How many more of either would take a quarter off the standard error of a difference between two
/// systems, or of the estimate of the only one. `None` where no feasible number would.
#[derive(Debug, Clone, Copy)]
pub struct Effort {
    pub listeners: Option<usize>,
    pub excerpts: Option<usize>,
    /// Whether the excerpts get there with fewer further grades.
    pub excerpts_help_more: bool,
}

impl Effort {
    /// In a full grid of n listeners and b excerpts, a difference has the variance
    /// 2·(σ²_LS/n + σ²_ES/b + σ²/nb). With gaps, each count is the mean over the systems.
    pub fn new(
        model: &MixedModel,
        grades: &[Observation],
        listeners: usize,
        excerpts: usize,
    ) -> Option<Self> {
        let share =
            |main: Term, interaction: Term, levels: usize, of: fn(&Observation) -> usize| {
                let met =
                    HashSet::<_>::from_iter(grades.iter().map(|one| (of(one), one.system))).len();
                // A listener's or excerpt's own level cancels only where the systems share it.
                let term = if met == levels { main } else { interaction };
                Some(model.variance(term)? / met as f64)
            };
        let of_listeners =
            share(Term::Listener, Term::ListenerSystem, listeners, |one| one.listener)?;
        let of_excerpts = share(Term::Excerpt, Term::ExcerptSystem, excerpts, |one| one.excerpt)?;
        let of_grades = model.residual_variance / grades.len() as f64;

        let goal = NARROWED * NARROWED * (of_listeners + of_excerpts + of_grades);
        let growth =
            |shrinking: f64, staying: f64| (shrinking + of_grades) / (goal - staying).max(0.0);
        let growths = [growth(of_listeners, of_excerpts), growth(of_excerpts, of_listeners)];
        let further = |growth: f64, now: usize| {
            (growth <= MOST_GROWTH).then(|| ((growth - 1.0) * now as f64).ceil() as usize)
        };
        Some(Self {
            listeners: further(growths[0], listeners),
            excerpts: further(growths[1], excerpts),
            excerpts_help_more: of_excerpts > of_listeners,
        })
    }
}
