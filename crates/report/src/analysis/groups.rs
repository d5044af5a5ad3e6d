//! Means by system, codec and excerpt.

use std::collections::BTreeMap;

use study::{Snapshot, SystemKind};

use super::{Explained, ItemFigures, Panel, SIGNIFICANCE, Summary, two_listeners};
use crate::Figure;
use crate::method::{self, Terms};

#[derive(Debug)]
pub(crate) struct Groups {
    /// One for each of the grid's systems, in its order.
    pub systems: Vec<Group>,
    /// These and the rest hold only the items under test.
    pub codecs: Vec<Group>,
    pub excerpts: Vec<Group>,
    pub all: Group,
}

#[derive(Debug)]
pub(crate) struct Group {
    pub name: String,
    /// The codec of a system, and empty for other groups.
    pub codec: String,
    /// Indices into the report's items.
    pub items: Vec<usize>,
    /// How many of them have a mean.
    pub graded: usize,
    pub under_test: bool,
    pub grades: Summary,
    /// For a system, where the method has a reference.
    pub audibility: Option<Audibility>,
}

/// Whether listeners could tell a system from the reference.
#[derive(Debug, Clone)]
pub(crate) struct Audibility {
    /// One-sided.
    pub p: Figure,
    /// `None` where there are too few grades to say.
    pub audible: Option<bool>,
}

impl Audibility {
    pub fn of_p(p: Figure) -> Self {
        Self { audible: p.as_ref().ok().map(|&p| p < SIGNIFICANCE), p }
    }

    /// From each listener's mean of the system's grade less the reference's.
    pub fn of_differences(differences: &[f64]) -> Self {
        if let Err(reason) = two_listeners(differences.len()) {
            return Self::of_p(Err(reason));
        }
        match stats::t_test(differences) {
            Err(stats::Undefined::NoVariance) if differences[0] > -1e-9 => Self::of_p(Ok(1.0)),
            // All agree, so the sign test stands in. With few listeners it can only fail to decide.
            Err(stats::Undefined::NoVariance) => {
                let signs =
                    Self::of_p(stats::binomial_p(differences.len(), differences.len()).explained());
                Self { audible: signs.audible.filter(|&audible| audible), ..signs }
            }
            test => Self::of_p(test.map(|test| test.p_below()).explained()),
        }
    }
}

impl Groups {
    /// Screening picks the listeners who tell items from the reference. Audibility asks the same of
    /// the same grades, so it is tested on the `unscreened` panel.
    pub fn new(
        snapshot: &Snapshot,
        panel: &Panel,
        unscreened: &Panel,
        items: &[ItemFigures],
    ) -> Self {
        let (grid, method) = (&snapshot.grid, method::analysis(snapshot.method));
        let group = |name: &str, members: Vec<usize>| Group {
            name: name.into(),
            codec: String::new(),
            graded: members.iter().filter(|&&item| items[item].grades.mean.is_ok()).count(),
            under_test: members.iter().any(|&item| items[item].under_test),
            grades: if members.iter().any(|&item| items[item].mean_is_imported) {
                Summary::of_means(&members.iter().map(|&at| &items[at].grades).collect::<Vec<_>>())
            } else {
                method.summarise(panel, &members)
            },
            audibility: None,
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
        let system = |(system, members): (&study::System, Vec<usize>)| Group {
            codec: system.codec.clone(),
            audibility: (system.kind != SystemKind::HiddenReference)
                .then(|| method.audibility(snapshot, unscreened, &members))
                .flatten(),
            ..group(&system.name, members)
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
    /// The groups that have a mean, from the best to the worst.
    pub fn ranked<'a>(groups: &'a [Self], terms: &Terms) -> Vec<&'a Self> {
        let badness = |group: &'a Self| Some((-terms.direction * group.grades.mean()?, group));
        let mut ranked: Vec<_> = groups.iter().filter_map(badness).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.into_iter().map(|(_, group)| group).collect()
    }
}
