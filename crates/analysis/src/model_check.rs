//! What a model has seen of this study, and how it fares on the rest.

use scoring::metric::{MODIFIED_ODG, ODG};
use study::{Screening, Snapshot};
use tables::words::count;
use training::Model;

use crate::panel::Panel;
use crate::{Agreement, Group, ItemFigures, Judged, Metric, Summary};

#[derive(Debug)]
pub struct ModelCheck {
    /// Those with audio.
    pub excerpts: usize,
    pub excerpts_seen: usize,
    /// Those who are kept.
    pub listeners: usize,
    pub listeners_seen: usize,
    pub items_outside_range: usize,
    pub unseen: Vec<Unseen>,
}

/// Standard and Modified PEAQ on a part of the study that the model was not trained on.
#[derive(Debug)]
pub struct Unseen {
    pub key: &'static str,
    pub label: &'static str,
    pub metrics: Vec<Judged>,
}

impl ModelCheck {
    pub fn new(
        model: &Model,
        snapshot: &Snapshot,
        screening: &Screening,
        items: &[ItemFigures],
        codecs: &[Group],
        metrics: &[Metric],
    ) -> Self {
        let grid = &snapshot.grid;
        let seen_excerpts: Vec<Option<bool>> = (grid.excerpts.iter())
            .map(|excerpt| {
                Some(model.has_seen_excerpt(&excerpt.name, &excerpt.reference.as_ref()?.hash))
            })
            .collect();
        let on_new_excerpts = |items: &[ItemFigures]| {
            let mut items = items.to_vec();
            for (figures, item) in items.iter_mut().zip(&grid.items) {
                if seen_excerpts[item.excerpt] != Some(false) {
                    figures.scores.clear();
                }
            }
            items
        };

        let newcomers = Panel::new(snapshot, |listener| {
            screening.verdicts[listener].kept
                && !model.has_seen_listener(&snapshot.listeners[listener].uid)
        });
        let mut by_new_listeners = items.to_vec();
        for (index, item) in by_new_listeners.iter_mut().enumerate() {
            // Nobody knows who is behind an imported mean, so it counts as no new listener's.
            item.grades = Summary::of_listeners(&newcomers, &[index]);
        }

        let unseen = |key, label, items: &[ItemFigures]| {
            let peaqs = metrics.iter().filter(|one| [ODG, MODIFIED_ODG].contains(&&*one.key));
            let judge = |one| Judged::new(one, snapshot.scale(), items, codecs);
            Unseen { key, label, metrics: peaqs.map(judge).collect() }
        };
        let kept = snapshot.listeners.iter().zip(&screening.verdicts).filter(|(_, one)| one.kept);
        Self {
            excerpts: seen_excerpts.iter().flatten().count(),
            excerpts_seen: seen_excerpts.iter().flatten().filter(|&&seen| seen).count(),
            listeners: kept.clone().count(),
            listeners_seen: kept.filter(|(one, _)| model.has_seen_listener(&one.uid)).count(),
            items_outside_range: (items.iter())
                .filter(|item| item.under_test && item.outside_training_range)
                .count(),
            unseen: vec![
                unseen("excerpts", "New excerpts", &on_new_excerpts(items)),
                unseen("listeners", "New listeners", &by_new_listeners),
                unseen("both", "New excerpts and listeners", &on_new_excerpts(&by_new_listeners)),
            ],
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = (&Unseen, &Metric, &Agreement)> {
        self.unseen.iter().flat_map(|unseen| {
            unseen.metrics.iter().flat_map(move |judged| {
                judged.agreements().map(move |agreement| (unseen, &judged.metric, agreement))
            })
        })
    }

    pub fn sentence(&self) -> String {
        format!(
            "The model was trained on {} of the {} and {} of the {} in this report.",
            self.excerpts_seen,
            count(self.excerpts, "excerpt"),
            self.listeners_seen,
            count(self.listeners, "listener"),
        )
    }
}
