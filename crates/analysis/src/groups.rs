//! Means by system, codec and excerpt.

use std::collections::BTreeMap;

use stats::Interval;
use study::{Snapshot, SystemKind};

use crate::figure::{Explained, Figure, two_listeners};
use crate::grading::{Audibility, Grading, Rules, SEED};
use crate::panel::Panel;
use crate::{ItemFigures, Metric, Summary};

#[derive(Debug)]
pub struct Groups {
    /// One for each of the grid's systems, in its order.
    pub systems: Vec<Group>,
    /// These and the rest hold only the items under test.
    pub codecs: Vec<Group>,
    pub excerpts: Vec<Group>,
    pub all: Group,
}

#[derive(Debug)]
pub struct Group {
    pub name: String,
    /// The codec of a system, and empty for other groups.
    pub codec: String,
    /// Indices into the report's items.
    pub items: Vec<usize>,
    /// How many of them have a mean.
    pub graded: usize,
    pub under_test: bool,
    pub is_compared: bool,
    pub is_reference: bool,
    pub grades: Summary,
    /// For a system, where the method has a reference.
    pub audibility: Option<Audibility>,
    /// For a system but the reference itself: its mean less the reference's is above this.
    pub lower_bound: Option<Figure>,
    /// For a system, where the method asks for it: its mean's interval, by resampling listeners.
    pub bootstrap: Option<Result<Interval, String>>,
    /// The mean of its items', in kbit/s.
    pub bitrate: Option<f64>,
}

impl Groups {
    /// Screening picks the listeners who tell items from the reference. Audibility asks the same of
    /// the same grades, so it is tested on the `unscreened` panel.
    pub fn new(
        snapshot: &Snapshot,
        method: &dyn Grading,
        panel: &Panel,
        unscreened: &Panel,
        items: &[ItemFigures],
        resample: bool,
    ) -> Self {
        let grid = &snapshot.grid;
        let group = |name: &str, members: Vec<usize>| Group {
            name: name.into(),
            codec: String::new(),
            graded: members.iter().filter(|&&item| items[item].grades.mean.is_ok()).count(),
            under_test: members.iter().any(|&item| items[item].under_test),
            is_compared: members.iter().any(|&item| items[item].is_compared),
            is_reference: false,
            grades: if members.iter().any(|&item| items[item].mean_is_imported) {
                Summary::of_means(&members.iter().map(|&at| &items[at].grades).collect::<Vec<_>>())
            } else {
                method.summarise(panel, &members)
            },
            audibility: None,
            lower_bound: None,
            bootstrap: None,
            bitrate: stats::mean(&Vec::from_iter(
                members.iter().filter_map(|&at| items[at].bitrate),
            ))
            .ok(),
            items: members,
        };

        let mut by_system = vec![Vec::new(); grid.systems.len()];
        let mut by_excerpt = vec![Vec::new(); grid.excerpts.len()];
        let mut by_codec: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        let mut all = Vec::new();
        for (index, item) in grid.items.iter().enumerate() {
            by_system[item.system].push(index);
            if items[index].under_test {
                by_excerpt[item.excerpt].push(index);
                by_codec.entry(&items[index].codec).or_default().push(index);
                all.push(index);
            }
        }
        let system = |(system, members): (&study::System, Vec<usize>)| {
            let is_reference = system.kind == SystemKind::HiddenReference;
            let is_other = !is_reference && system.kind != SystemKind::Known;
            let has_single_grades = if members.iter().any(|&item| items[item].mean_is_imported) {
                Err("needs each listener's grades, and only means were imported".to_owned())
            } else {
                Ok(())
            };
            let bootstrap = || {
                let means = has_single_grades.clone().map(|()| panel.means(&members))?;
                two_listeners(means.len())?;
                stats::bootstrap_interval(&means, SEED).explained()
            };
            let lower_bound =
                || has_single_grades.clone().and(method.lower_bound(snapshot, panel, &members));
            Group {
                codec: system.codec.clone(),
                is_reference,
                audibility: is_other
                    .then(|| method.audibility(snapshot, unscreened, &members))
                    .flatten(),
                lower_bound: is_other.then(lower_bound),
                bootstrap: resample.then(bootstrap),
                ..group(&system.name, members)
            }
        };
        let excerpts = grid.excerpts.iter().zip(by_excerpt);
        Self {
            systems: grid.systems.iter().zip(by_system).map(system).collect(),
            codecs: by_codec.into_iter().map(|(codec, members)| group(codec, members)).collect(),
            excerpts: excerpts.map(|(excerpt, members)| group(&excerpt.name, members)).collect(),
            all: group("All codecs", all),
        }
    }
}

impl Group {
    /// Whether it can be named the best.
    pub fn is_candidate(&self) -> bool {
        self.under_test && !self.is_reference
    }

    /// Over its graded items, or over all of them while it has no grades.
    pub fn mean_score(&self, items: &[ItemFigures], metric: &Metric) -> Option<f64> {
        let items = self.items.iter().map(|&item| &items[item]);
        let counted = items.filter(|item| item.grades.mean.is_ok() || self.grades.mean.is_err());
        stats::mean(&Vec::from_iter(counted.filter_map(|item| item.score(&metric.key)))).ok()
    }

    /// The groups that have a mean, from the best to the worst.
    pub fn ranked<'a>(groups: &'a [Self], rules: &Rules) -> Vec<&'a Self> {
        let badness = |group: &'a Self| Some((-rules.direction * group.grades.mean()?, group));
        let mut ranked: Vec<_> = groups.iter().filter_map(badness).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.into_iter().map(|(_, group)| group).collect()
    }
}
