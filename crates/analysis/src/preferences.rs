//! What the listeners chose: pair by pair, on one scale, and against each metric.

use std::collections::{BTreeMap, BTreeSet};

use stats::{Choice, Estimate, Interval, SIGNIFICANCE, Undefined};
use study::{Preference, Snapshot, SystemKind};
use tables::words::list;

use crate::figure::{Explained, Figure, holm, part};
use crate::{ItemFigures, Metric};

#[derive(Debug)]
pub struct Preferences {
    /// In the order of the ranking, or else of the grid.
    pub pairs: Vec<Pair>,
    /// From the best to the worst.
    pub ranking: Result<Vec<Strength>, String>,
    /// `None` where the choices single out no system.
    pub favourite: Option<Favourite>,
    /// The name of the reference, where it is kept out of the contest of two systems or more.
    pub reference: Option<String>,
    /// How often the item with the higher score was chosen, where both are under test and their scores differ.
    pub metrics: Vec<(Metric, Tally)>,
    /// How often A was chosen, in the trials whose sides the booth drew.
    pub sides: Tally,
}

/// How often one of two things was chosen.
#[derive(Debug, Clone)]
pub struct Tally {
    pub wins: usize,
    pub losses: usize,
    pub ties: usize,
    /// Those who decided a trial.
    pub listeners: usize,
    /// The mean of their own shares, less a half.
    pub lead: Result<Estimate, String>,
}

#[derive(Debug)]
pub struct Pair {
    /// The one that won more trials, then the other.
    pub systems: [String; 2],
    pub tally: Tally,
    pub p_holm: Figure,
    pub p_listeners_holm: Figure,
}

/// A system's place on Bradley and Terry's scale, in log odds.
#[derive(Debug)]
pub struct Strength {
    pub name: String,
    pub value: f64,
    pub estimate: Result<Estimate, String>,
    /// That it is preferred to a system of the mean strength.
    pub chance: f64,
}

#[derive(Debug)]
pub struct Favourite {
    pub name: String,
    /// The others, each with whether it is shown to be less preferred.
    pub rivals: Vec<(String, bool)>,
}

impl Tally {
    /// Each trial's listener, and whether the thing won.
    fn of(trials: impl IntoIterator<Item = (usize, Option<bool>)>) -> Self {
        let (mut by_listener, mut ties) = (BTreeMap::<usize, [usize; 2]>::new(), 0);
        for (listener, won) in trials {
            match won {
                Some(won) => by_listener.entry(listener).or_default()[usize::from(!won)] += 1,
                None => ties += 1,
            }
        }
        let counts = Vec::from_iter(by_listener.into_values());
        let [wins, losses] = [0, 1].map(|side| counts.iter().map(|own| own[side]).sum());
        let lead = stats::lead_over_half(&counts).explained();
        Self { wins, losses, ties, listeners: counts.len(), lead }
    }

    pub fn decided(&self) -> usize {
        self.wins + self.losses
    }

    fn pooled<T>(&self, of: fn(usize, usize) -> stats::Result<T>) -> Result<T, String> {
        of(self.wins, self.decided()).map_err(|_| "no trial was decided".into())
    }

    pub fn share(&self) -> Figure {
        self.interval().map(|_| self.wins as f64 / self.decided() as f64)
    }

    /// Like [`Self::p`], it is exact if all trials are independent.
    pub fn interval(&self) -> Result<Interval, String> {
        self.pooled(stats::clopper_pearson)
    }

    pub fn p(&self) -> Figure {
        self.pooled(stats::binomial_p_two_sided)
    }

    pub fn listener_share(&self) -> Figure {
        part(&self.lead, |lead| 0.5 + lead.value)
    }

    pub fn listener_interval(&self) -> Result<Interval, String> {
        let ends = <[f64; 2]>::from(self.lead.clone()?.interval());
        let [low, high] = ends.map(|end| (0.5 + end).clamp(0.0, 1.0));
        Ok(Interval { low, high })
    }

    pub fn p_listeners(&self) -> Figure {
        part(&self.lead, |lead| lead.test().p_two_sided())
    }
}

impl Pair {
    /// The system that listeners at large are shown to prefer.
    pub fn preferred(&self) -> Option<&str> {
        let is_second = self.tally.lead.as_ref().ok()?.value < 0.0;
        (*self.p_listeners_holm.as_ref().ok()? < SIGNIFICANCE)
            .then(|| self.systems[usize::from(is_second)].as_str())
    }

    /// The system that is ahead, by however little.
    pub fn ahead(&self) -> Option<&str> {
        let share = self.tally.listener_share().or(self.tally.share()).ok()?;
        ((share - 0.5).abs() > 1e-9).then(|| self.systems[usize::from(share < 0.5)].as_str())
    }

    pub fn has(&self, name: &str) -> bool {
        self.systems.iter().any(|own| own == name)
    }
}

/// The kept trials, among systems that are numbered from 0.
struct Choices<'a> {
    names: Vec<&'a str>,
    all: Vec<Choice>,
}

impl Preferences {
    /// `kept` is asked about indices into the snapshot's listeners.
    pub fn new(
        snapshot: &Snapshot,
        kept: &dyn Fn(usize) -> bool,
        items: &[ItemFigures],
        metrics: &[Metric],
    ) -> Self {
        let mut trials = snapshot.preferences();
        trials.retain(|trial| kept(trial.listener));
        let choices = Choices::new(snapshot, &trials);
        let (fit, mut order) = (choices.fit(), Vec::from_iter(0..choices.names.len()));
        if let Ok(fit) = &fit {
            order.sort_by(|&a, &b| fit.strengths[b].total_cmp(&fit.strengths[a]));
        }
        let pairs = choices.pairs(&order);
        let strength = |fit: &stats::Ranking, system: usize| Strength {
            name: choices.names[system].into(),
            value: fit.strengths[system],
            estimate: fit.estimate(system).explained(),
            chance: stats::chance(fit.strengths[system]),
        };
        let against_metric = |metric: &Metric| {
            let higher_won = |trial: &Preference| {
                let [a, b] = trial
                    .items
                    .map(|at| items[at].score(&metric.key).filter(|_| items[at].under_test));
                let higher = (a? != b?).then_some(usize::from(b > a))?;
                Some((trial.listener, trial.winner.map(|winner| winner == higher)))
            };
            (metric.clone(), Tally::of(trials.iter().filter_map(higher_won)))
        };
        let drawn =
            trials.iter().filter(|one| snapshot.trials[one.trial].answer.playback.is_some());
        let is_reference = |&at: &usize| {
            order.len() > 2
                && snapshot.method.system_kind(choices.names[at]) == SystemKind::HiddenReference
        };
        let (reference, candidates): (Vec<_>, Vec<_>) =
            order.iter().copied().partition(is_reference);
        Self {
            reference: reference.first().map(|&at| choices.names[at].into()),
            favourite: choices.favourite(&pairs, fit.as_ref().ok(), &candidates),
            ranking: fit.map(|fit| order.iter().map(|&system| strength(&fit, system)).collect()),
            metrics: metrics.iter().map(against_metric).collect(),
            sides: Tally::of(drawn.map(|one| (one.listener, one.winner.map(|side| side == 0)))),
            pairs,
        }
    }
}

impl<'a> Choices<'a> {
    fn new(snapshot: &'a Snapshot, trials: &[Preference]) -> Self {
        let grid = &snapshot.grid;
        let systems = |trial: &Preference| trial.items.map(|item| grid.items[item].system);
        let met = Vec::from_iter(BTreeSet::from_iter(trials.iter().flat_map(systems)));
        let choice = |trial: &Preference| Choice {
            listener: trial.listener,
            systems: systems(trial).map(|system| met.partition_point(|&other| other < system)),
            first_won: trial.winner.map_or(0.5, |winner| f64::from(winner == 0)),
        };
        Self {
            names: met.iter().map(|&system| grid.systems[system].name.as_str()).collect(),
            all: trials.iter().map(choice).collect(),
        }
    }

    fn fit(&self) -> Result<stats::Ranking, String> {
        if self.names.len() < 3 {
            let found = self.names.len();
            return Err(Undefined::TooFew { what: "systems", needed: 3, found }.to_string());
        }
        stats::Ranking::fit(&self.all, self.names.len()).map_err(|reason| match reason {
            Undefined::Unbeaten => self.name_extremes().unwrap_or(reason.to_string()),
            reason => reason.to_string(),
        })
    }

    fn name_extremes(&self) -> Option<String> {
        let mut outcomes = vec![[false; 2]; self.names.len()];
        for &Choice { systems: [first, second], first_won, .. } in &self.all {
            for (system, won) in [(first, first_won), (second, 1.0 - first_won)] {
                outcomes[system][0] |= won > 0.0;
                outcomes[system][1] |= won < 1.0;
            }
        }
        let clauses = [(1, "never lost"), (0, "never won")].into_iter().filter_map(|(at, did)| {
            let names = self.names.iter().zip(&outcomes).filter(|(_, outcomes)| !outcomes[at]);
            let names = list(names.map(|(name, _)| name));
            (!names.is_empty()).then(|| format!("{names} {did}"))
        });
        let clauses = Vec::from_iter(clauses).join(", and ");
        (!clauses.is_empty()).then(|| format!("{clauses}, so the gap has no finite size"))
    }

    fn pairs(&self, order: &[usize]) -> Vec<Pair> {
        let mut ranks = vec![0; order.len()];
        order.iter().enumerate().for_each(|(rank, &system)| ranks[system] = rank);
        let mut trials: BTreeMap<[usize; 2], Vec<(usize, Option<bool>)>> = BTreeMap::new();
        for choice in &self.all {
            let [a, b] = choice.systems.map(|system| ranks[system]);
            let won = (choice.first_won != 0.5).then_some((choice.first_won == 1.0) == (a < b));
            trials.entry([a.min(b), a.max(b)]).or_default().push((choice.listener, won));
        }
        let pair = |(ranks, trials): ([usize; 2], Vec<(usize, Option<bool>)>)| {
            let mut systems = ranks.map(|rank| self.names[order[rank]].to_owned());
            let mut tally = Tally::of(trials.iter().copied());
            if tally.losses > tally.wins {
                systems.reverse();
                tally = Tally::of(trials.iter().map(|&(who, won)| (who, won.map(|won| !won))));
            }
            Pair { systems, p_holm: tally.p(), p_listeners_holm: tally.p_listeners(), tally }
        };
        let mut pairs = Vec::from_iter(trials.into_iter().map(pair));
        let pooled = holm(pairs.iter().map(|pair| pair.tally.p()));
        let by_listeners = holm(pairs.iter().map(|pair| pair.tally.p_listeners()));
        for (pair, corrected) in pairs.iter_mut().zip(pooled.into_iter().zip(by_listeners)) {
            (pair.p_holm, pair.p_listeners_holm) = corrected;
        }
        pairs
    }

    /// Of those in `order`, the one that is ahead of each other in their own pair, or else ranks first.
    fn favourite(
        &self,
        pairs: &[Pair],
        fit: Option<&stats::Ranking>,
        order: &[usize],
    ) -> Option<Favourite> {
        let leads = |at: usize| {
            let own = pairs.iter().filter(|one| one.ahead() == Some(self.names[at]));
            own.filter(|one| order.iter().any(|&rival| rival != at && one.has(self.names[rival])))
                .count()
        };
        let ranked_first = || {
            let strengths = &fit?.strengths;
            (strengths[order[0]] - strengths[order[1]] > 1e-9).then(|| order[0])
        };
        let best = order.iter().copied().find(|&at| leads(at) + 1 == order.len());
        let best = best.or_else(ranked_first)?;
        let name = self.names[best];
        let rival = |&other: &usize| {
            let direct = pairs.iter().find(|pair| pair.has(name) && pair.has(self.names[other]));
            // The best was picked from all systems, so the correction is for all their pairs.
            let by_ranking = || {
                let p = fit?.difference(best, other).ok()?.test().p_two_sided();
                Some(p * ((order.len() * (order.len() - 1) / 2) as f64) < SIGNIFICANCE)
            };
            let is_beaten = direct.map(|pair| pair.preferred() == Some(name)).or_else(by_ranking);
            (self.names[other].to_owned(), is_beaten == Some(true))
        };
        let rivals = order.iter().filter(|&&other| other != best).map(rival).collect();
        Some(Favourite { name: name.into(), rivals })
    }
}
