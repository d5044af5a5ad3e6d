//! The JSON's arrays on preferences, votes and checks, and its `system_validation`.

use study::CheckKind;

use super::records::{Records, RecordsBuilder};
use crate::{Report, Tally, part};

impl<R> RecordsBuilder<R> {
    fn with_shares(self, of: impl Fn(&R) -> &Tally) -> Self {
        self.with("share", |row| of(row).share())
            .with("ci95_low", |row| part(&of(row).interval(), |one| one.low))
            .with("ci95_high", |row| part(&of(row).interval(), |one| one.high))
            .with("p", |row| of(row).p())
            .with("listeners", |row| of(row).listeners)
            .with("listener_share", |row| of(row).listener_share())
            .with("listener_low", |row| part(&of(row).listener_interval(), |one| one.low))
            .with("listener_high", |row| part(&of(row).listener_interval(), |one| one.high))
            .with("p_listeners", |row| of(row).p_listeners())
    }
}

pub(super) fn preference(report: &Report) -> Records {
    Records::of(report.preferences.iter().flat_map(|all| &all.pairs))
        .with("first", |pair| pair.systems[0].clone())
        .with("second", |pair| pair.systems[1].clone())
        .with("first_wins", |pair| pair.tally.wins)
        .with("second_wins", |pair| pair.tally.losses)
        .with("ties", |pair| pair.tally.ties)
        .with_shares(|pair| &pair.tally)
        .with("p_holm", |pair| pair.p_holm.clone())
        .with("p_listeners_holm", |pair| pair.p_listeners_holm.clone())
        .done()
}

pub(super) fn ranking(report: &Report) -> Records {
    Records::of(report.preferences.iter().flat_map(|all| all.ranking.iter().flatten()))
        .with("system", |one| one.name.clone())
        .with("strength", |one| one.value)
        .with("se", |one| part(&one.estimate, |estimate| estimate.se))
        .with("df", |one| part(&one.estimate, |estimate| estimate.df))
        .with("ci95", |one| part(&one.estimate, |estimate| estimate.ci95()))
        .done()
}

pub(super) fn preference_validation(report: &Report) -> Records {
    Records::of(report.preferences.iter().flat_map(|all| &all.metrics))
        .with("metric", |(metric, _)| metric.key.clone())
        .with("higher_wins", |(_, tally)| tally.wins)
        .with("lower_wins", |(_, tally)| tally.losses)
        .with("ties", |(_, tally)| tally.ties)
        .with_shares(|(_, tally)| tally)
        .done()
}

pub(super) fn system_validation(report: &Report) -> Records {
    Records::of(&report.over_systems)
        .with("metric", |one| one.metric.key.clone())
        .with("n", |one| one.points.len())
        .with("pearson", |one| one.pearson.clone())
        .with("pearson_low", |one| part(&one.pearson_interval, |ends| ends.low))
        .with("pearson_high", |one| part(&one.pearson_interval, |ends| ends.high))
        .with("spearman", |one| one.spearman.clone())
        .with("mse", |one| one.mse.clone())
        .with("mse_mapped", |one| one.mse_mapped.clone())
        .done()
}

pub(super) fn votes(report: &Report) -> Records {
    let rows = report.votes.iter().flat_map(|votes| {
        let each = |spread| (0..).zip(&votes.categories).map(move |(at, one)| (spread, at, one));
        votes.systems.iter().flat_map(each)
    });
    Records::of(rows)
        .with("system", |(spread, ..)| report.groups.systems[spread.system].name.clone())
        .with("low", |(.., category)| category.low)
        .with("high", |(.., category)| category.high)
        .with("label", |(.., category)| category.label.clone())
        .with("votes", |&(spread, at, _)| spread.counts[at])
        .with("share", |&(spread, at, _)| spread.share(at))
        .done()
}

pub(super) fn checks(report: &Report) -> Records {
    let study = &report.snapshot;
    let checked = |check: &study::Check| check.grades.first().copied();
    let item = |check: &&study::Check| checked(check).map(|(item, _)| &report.items[item]);
    Records::of(report.checks())
        .with("listener", |check| study.listeners[check.listener].code.clone())
        .with("trial", |check| study.trials[check.trial].position as usize)
        .with("kind", |check| match check.expected.kind {
            CheckKind::Known => "known",
            CheckKind::Attention => "attention",
        })
        .with("excerpt", |check| item(check).map(|item| item.excerpt.clone()))
        .with("system", |check| item(check).map(|item| item.system.clone()))
        .with("low", |check| check.expected.low)
        .with("high", |check| check.expected.high)
        .with("grade", |check| checked(check).map(|(_, grade)| grade))
        .with("passed", |check| check.passed())
        .done()
}
