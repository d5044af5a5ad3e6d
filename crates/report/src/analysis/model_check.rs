//! What a model has seen of this study, and how it fares on the rest.

use training::Model;

use super::{Agreement, ItemFigures, Judged, Panel, Summary};
use crate::metric::{MODIFIED_ODG, ODG};
use crate::{Metric, Report};

#[derive(Debug)]
pub(crate) struct ModelCheck {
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
pub(crate) struct Unseen {
    pub key: &'static str,
    pub label: &'static str,
    pub metrics: Vec<Judged>,
}

impl ModelCheck {
    pub fn new(report: &Report, model: &Model) -> Self {
        let (snapshot, grid) = (&report.snapshot, &report.snapshot.grid);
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
            report.screening.verdicts[listener].kept
                && !model.has_seen_listener(&snapshot.listeners[listener].uid)
        });
        let mut by_new_listeners = report.items.clone();
        for (index, item) in by_new_listeners.iter_mut().enumerate() {
            // Nobody knows who is behind an imported mean, so it counts as no new listener's.
            item.grades = Summary::of_listeners(&newcomers, &[index]);
        }

        let unseen = |key, label, items: &[ItemFigures]| {
            let peaqs =
                report.metrics.iter().filter(|one| [ODG, MODIFIED_ODG].contains(&&*one.key));
            let judge =
                |one| Judged::new(one, snapshot.method.scale(), items, &report.groups.codecs);
            Unseen { key, label, metrics: peaqs.map(judge).collect() }
        };
        let seen = |listener: &&study::Listener| model.has_seen_listener(&listener.uid);
        Self {
            excerpts: seen_excerpts.iter().flatten().count(),
            excerpts_seen: seen_excerpts.iter().flatten().filter(|&&seen| seen).count(),
            listeners: report.kept_listeners().count(),
            listeners_seen: report.kept_listeners().filter(seen).count(),
            items_outside_range: (report.items.iter())
                .filter(|item| item.under_test && item.outside_training_range)
                .count(),
            unseen: vec![
                unseen("excerpts", "New excerpts", &on_new_excerpts(&report.items)),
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
            crate::words::count(self.excerpts, "excerpt"),
            self.listeners_seen,
            crate::words::count(self.listeners, "listener"),
        )
    }
}
