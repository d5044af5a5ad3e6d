//! Finds the grades that a repeated-measures ANOVA can use, and says what it left out.

use stats::Effect;
use study::Snapshot;
use tables::words::{agreeing, count, list};

use crate::ItemFigures;
use crate::figure::{Explained, two_listeners};
use crate::grading::Rules;
use crate::panel::Panel;

const EFFECTS: [&str; 3] = ["system", "excerpt", "system:excerpt"];
/// Up to this ε, BS.1534-3 prefers the multivariate test to the Huynh-Feldt correction.
const LEAST_EPSILON: f64 = 0.85;
/// It also does from this many more listeners than the larger factor has levels.
const MOST_FURTHER_LISTENERS: usize = 30;

#[derive(Debug)]
pub struct Anova {
    effects: [Result<Effect, String>; 3],
    /// The listeners, systems and excerpts that it rests on.
    pub basis: Option<String>,
    pub left_out: Option<String>,
    listeners: usize,
    /// The number of systems or of excerpts, whichever is larger.
    most_levels: usize,
    grades_used: usize,
}

/// The p by which an effect is judged, and the test that gave it.
#[derive(Debug, Clone, Copy)]
pub enum Tested {
    HuynhFeldt(f64),
    Multivariate(f64),
}

/// A graded item, by its indices in the grid.
#[derive(Clone, Copy)]
struct Cell {
    system: usize,
    excerpt: usize,
    item: usize,
}

impl Anova {
    pub fn new(snapshot: &Snapshot, rules: &Rules, panel: &Panel, items: &[ItemFigures]) -> Self {
        if let Some(reason) = rules.not_parametric {
            return Self::undefined(reason.into());
        }
        let mut cells: Vec<Cell> = (snapshot.grid.items.iter().enumerate())
            .filter(|&(item, _)| items[item].is_compared && !panel.of_item(item).is_empty())
            .map(|(index, item)| Cell { system: item.system, excerpt: item.excerpt, item: index })
            .collect();
        if cells.is_empty() {
            return Self::undefined("needs each listener's grades".into());
        }
        cells.sort_by_key(|cell| (cell.system, cell.excerpt));
        let grades: usize = cells.iter().map(|cell| panel.of_item(cell.item).len()).sum();

        // The two-way analysis says more, but not if most of the grades must be dropped for it.
        match Self::two_way(snapshot, panel, &cells) {
            Ok(two_way) if 2 * two_way.grades_used >= grades => two_way,
            two_way => match (two_way, Self::one_way(snapshot, panel, &cells)) {
                (Ok(two_way), Ok(one_way)) if two_way.grades_used >= one_way.grades_used => two_way,
                (_, Ok(anova)) | (Ok(anova), _) => anova,
                (Err(_), Err(reason)) => Self::undefined(reason),
            },
        }
    }

    pub fn effects(&self) -> impl Iterator<Item = (&'static str, Result<Effect, String>)> {
        EFFECTS.into_iter().zip(self.effects.clone())
    }

    pub fn of_system(&self) -> &Result<Effect, String> {
        &self.effects[0]
    }

    pub(crate) fn prefers_multivariate(&self, effect: &Effect) -> bool {
        effect.huynh_feldt <= LEAST_EPSILON
            || self.listeners >= self.most_levels + MOST_FURTHER_LISTENERS
    }

    pub fn tested(&self, effect: &Effect, rules: &Rules) -> Tested {
        match effect.multivariate {
            Ok(test) if rules.robust && self.prefers_multivariate(effect) => {
                Tested::Multivariate(test.p)
            }
            _ => Tested::HuynhFeldt(effect.p_corrected),
        }
    }

    fn undefined(reason: String) -> Self {
        let effects = EFFECTS.map(|_| Err(reason.clone()));
        Self { effects, basis: None, left_out: None, listeners: 0, most_levels: 0, grades_used: 0 }
    }

    /// Over a full block of systems × excerpts, and the listeners who graded all of it.
    fn two_way(snapshot: &Snapshot, panel: &Panel, cells: &[Cell]) -> Result<Self, String> {
        let block = full_block(cells);
        let systems = block.chunk_by(|a, b| a.system == b.system).count();
        let excerpts = block.len().checked_div(systems).unwrap_or(0);
        let by_listener = panel.by_listener(&items_of(&block));
        let is_complete = |listener: usize| by_listener[listener].len() == block.len();
        let complete = by_listener.iter().filter(|grades| grades.len() == block.len());
        let grades: Vec<f64> = complete.flatten().map(|&(_, grade)| grade).collect();
        let anova = stats::repeated_measures_anova(&grades, systems, excerpts).explained()?;

        let mut left_out = Vec::from_iter(incomplete(snapshot, panel, cells, is_complete, "item"));
        if block.len() < cells.len() {
            let items = count(cells.len() - block.len(), "item");
            left_out.push(format!("{items} of systems or excerpts with gaps"));
        }
        let listeners = grades.len() / block.len();
        Ok(Self {
            effects: [anova.system, anova.excerpt, anova.interaction].map(Explained::explained),
            basis: Some(format!(
                "{} × {} × {}",
                count(listeners, "listener"),
                count(systems, "system"),
                count(excerpts, "excerpt")
            )),
            left_out: (!left_out.is_empty())
                .then(|| format!("The ANOVA leaves out {}.", left_out.join(", and "))),
            listeners,
            most_levels: systems.max(excerpts),
            grades_used: grades.len(),
        })
    }

    /// Over each listener's mean for each system, whichever excerpts they had.
    fn one_way(snapshot: &Snapshot, panel: &Panel, cells: &[Cell]) -> Result<Self, String> {
        let systems = Vec::from_iter(cells.chunk_by(|a, b| a.system == b.system));
        let mut by_listener = vec![Vec::new(); panel.listener_count()];
        for (listener, mean) in
            systems.iter().flat_map(|cells| panel.listener_means(&items_of(cells)))
        {
            by_listener[listener].push(mean);
        }
        let complete = Vec::from_iter(by_listener.iter().map(|means| means.len() == systems.len()));
        by_listener.retain(|means| means.len() == systems.len());
        let means = by_listener.concat();
        let listeners = means.len() / systems.len();
        two_listeners(listeners)
            .map_err(|_| format!("needs 2 listeners who graded every system, has {listeners}"))?;
        let anova = stats::repeated_measures_anova(&means, systems.len(), 1).explained()?;

        let not_crossed = "too few listeners graded every excerpt through every system";
        let also = incomplete(snapshot, panel, cells, |listener| complete[listener], "system");
        let items = items_of(cells);
        Ok(Self {
            effects: [anova.system.explained(), Err(not_crossed.into()), Err(not_crossed.into())],
            basis: Some(format!(
                "{} × {}, each listener averaged over excerpts",
                count(listeners, "listener"),
                count(systems.len(), "system")
            )),
            left_out: Some(format!(
                "The ANOVA tests the systems alone, because {not_crossed}. Differences between \
                 excerpts may pass for differences between systems.{}",
                also.map(|also| format!(" It leaves out {also}.")).unwrap_or_default()
            )),
            listeners,
            most_levels: systems.len(),
            grades_used: panel.of_items(&items).filter(|one| complete[one.listener]).count(),
        })
    }
}

fn items_of(cells: &[Cell]) -> Vec<usize> {
    cells.iter().map(|cell| cell.item).collect()
}

/// Names the listeners who have grades in `cells`, but not enough.
fn incomplete(
    snapshot: &Snapshot,
    panel: &Panel,
    cells: &[Cell],
    is_complete: impl Fn(usize) -> bool,
    unit: &str,
) -> Option<String> {
    let graded = panel.listener_means(&items_of(cells));
    let codes: Vec<&str> = (graded.into_iter())
        .filter(|&(listener, _)| !is_complete(listener))
        .map(|(listener, _)| snapshot.listeners[listener].code.as_str())
        .collect();
    let has = agreeing(codes.len(), "has", "have");
    (!codes.is_empty()).then(|| format!("{}, who {has} not graded every {unit}", list(&codes)))
}

/// Drops the emptiest systems or excerpts until every system has every excerpt.
fn full_block(cells: &[Cell]) -> Vec<Cell> {
    let mut cells = cells.to_vec();
    loop {
        let by_system = tally(cells.iter().map(|cell| cell.system));
        let by_excerpt = tally(cells.iter().map(|cell| cell.excerpt));
        let ((systems, fewest_excerpts), (excerpts, fewest_systems)) =
            (filled(&by_system), filled(&by_excerpt));
        if cells.len() == systems * excerpts {
            return cells;
        }
        // Compares fewest_excerpts / excerpts with fewest_systems / systems.
        if fewest_excerpts * systems < fewest_systems * excerpts {
            cells.retain(|cell| by_system[cell.system] > fewest_excerpts);
        } else {
            cells.retain(|cell| by_excerpt[cell.excerpt] > fewest_systems);
        }
    }
}

/// How often each index occurs.
fn tally(indices: impl Iterator<Item = usize> + Clone) -> Vec<usize> {
    let mut counts = vec![0; indices.clone().max().map_or(0, |last| last + 1)];
    indices.for_each(|index| counts[index] += 1);
    counts
}

/// How many counts are above zero, and the least of those.
fn filled(counts: &[usize]) -> (usize, usize) {
    let filled = counts.iter().copied().filter(|&count| count > 0);
    (filled.clone().count(), filled.min().unwrap_or(0))
}
