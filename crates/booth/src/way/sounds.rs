//! Which sounds each step has.

use study::method::Source;
use study::{Error, ExcerptId, Result, Stimulus, SystemKind};

use super::{Booth, Place};
use crate::{CheckSignal, Programme, Sound};

/// As many as the largest MUSHRA trial has, which is what the screen and the player can hold.
const MOST_LABELLED_VERSIONS: usize = 12;

impl Booth {
    /// What lies behind this step's buttons, any open reference first.
    pub fn stimuli(&self) -> Vec<Stimulus> {
        self.stimuli_at(&self.place)
    }

    pub fn programme(&self) -> Programme {
        self.programme_at(&self.place)
    }

    /// The sounds that come next, to be loaded ahead.
    pub fn programme_ahead(&self) -> Option<Programme> {
        let in_trials = match self.place {
            Place::SoundCheck if self.sitting.procedure.suits_crowds() => false,
            Place::SoundCheck => return Some(self.programme_at(&Place::Familiarisation(0))),
            Place::Familiarisation(index) if index + 1 < self.excerpts().len() => {
                return Some(self.programme_at(&Place::Familiarisation(index + 1)));
            }
            Place::Familiarisation(_) | Place::Practice(_) | Place::Feedback(..) => false,
            Place::Trial(_) | Place::Rest { .. } => true,
            _ => return None,
        };
        let practice = (0..self.sitting.practice.len()).filter(|_| !in_trials).map(Place::Practice);
        let mut places = practice.chain((0..self.sitting.trials.len()).map(Place::Trial));
        let next = places.find(|place| *place != self.place && self.open_trial(place).is_some())?;
        Some(self.programme_at(&next))
    }

    /// `None` outside the sound check.
    pub fn check_signal(&self, signal: CheckSignal) -> Option<Sound> {
        let excerpt = self.samples().next().filter(|_| self.place == Place::SoundCheck)?;
        let (rate, channels) = (excerpt.sample_rate, self.channels() as usize);
        match signal {
            CheckSignal::Excerpt => Some(Sound::Stored(excerpt.clone())),
            CheckSignal::Noise { channel } => {
                (channel < channels).then_some(Sound::Noise { rate, channels, channel })
            }
        }
    }

    fn programme_at(&self, place: &Place) -> Programme {
        let at = self.name_of(place);
        if let (&Place::HeadphoneCheck { round, .. }, Some(excerpt)) =
            (place, self.samples().next())
        {
            let buttons = self
                .tones(round)
                .map(|tone| Sound::Tone { rate: excerpt.sample_rate, tone })
                .to_vec();
            return Programme { at, first_is_open: false, candidates: buttons.clone(), buttons };
        }
        let draw = self.trial_at(place).map(|trial| &trial.draw);
        let excerpt = match *place {
            Place::Familiarisation(index) => Some(self.excerpts()[index]),
            _ => draw.map(|draw| draw.excerpt),
        };
        let first = draw.and_then(|draw| draw.slots.first());
        let versions = excerpt.map(|excerpt| self.versions_of(excerpt)).unwrap_or_default();
        // A rate or a number of channels that only one system has would give it away.
        let rate = versions.iter().map(|version| version.sample_rate).max();
        let format = rate.zip(versions.iter().map(|version| version.channels).max());
        let sound = |stimulus: Stimulus| match format {
            Some((rate, channels))
                if (stimulus.sample_rate, stimulus.channels) != (rate, channels) =>
            {
                Sound::Raised { stimulus, rate, channels: channels as usize }
            }
            _ => Sound::Stored(stimulus),
        };
        Programme {
            at,
            buttons: self.stimuli_at(place).into_iter().map(sound).collect(),
            first_is_open: first.is_none_or(|slot| slot.source == Source::Reference),
            candidates: versions.into_iter().cloned().map(sound).collect(),
        }
    }

    fn versions_of(&self, excerpt: ExcerptId) -> Vec<&Stimulus> {
        let grid = &self.sitting.grid;
        let items = grid.items.iter().filter(|item| grid.excerpt_of(item).id == excerpt);
        let stimuli = items.filter_map(|item| item.stimulus.as_ref());
        stimuli.chain(self.sitting.reference(excerpt)).collect()
    }

    pub(super) fn stimuli_at(&self, place: &Place) -> Vec<Stimulus> {
        match (place, self.trial_at(place)) {
            (_, Some(trial)) => self.sitting.stimuli_of(&trial.draw),
            (Place::SoundCheck, _) => self.samples().take(1).cloned().collect(),
            (&Place::Familiarisation(index), _) => self.labelled_stimuli(self.excerpts()[index]),
            _ => Vec::new(),
        }
    }

    pub(super) fn channels(&self) -> u32 {
        self.samples().map(|sample| sample.channels).fold(2, u32::max)
    }

    /// The listener's excerpts in the study's order, which tells nothing of the order of trials.
    pub(super) fn excerpts(&self) -> Vec<ExcerptId> {
        let mut excerpts: Vec<_> =
            self.sitting.trials.iter().map(|trial| trial.draw.excerpt).collect();
        excerpts.sort_unstable();
        excerpts.dedup();
        excerpts
    }

    /// A stimulus for each of the listener's excerpts, whatever their draws: the reference, or
    /// else the first by its hash. One with a known answer may be mere noise.
    fn samples(&self) -> impl Iterator<Item = &Stimulus> {
        let grid = &self.sitting.grid;
        let tested = move |excerpt| {
            let items = grid.items.iter().filter(|item| grid.excerpt_of(item).id == excerpt);
            let tested = items.filter(|item| grid.system_of(item).kind != SystemKind::Known);
            tested.filter_map(|item| item.stimulus.as_ref()).min()
        };
        let sample = move |excerpt| self.sitting.reference(excerpt).or_else(|| tested(excerpt));
        self.excerpts().into_iter().filter_map(sample)
    }

    /// The versions go in the order of their hashes, so that a number does not hint at a system.
    fn labelled_stimuli(&self, excerpt: ExcerptId) -> Vec<Stimulus> {
        let trials = self.sitting.trials.iter().filter(|trial| trial.draw.excerpt == excerpt);
        let items = trials
            .flat_map(|trial| trial.draw.items())
            .filter_map(|item| self.sitting.grid.item(item));
        let processed = items
            .filter(|item| self.sitting.grid.system_of(item).kind != SystemKind::HiddenReference);
        let mut versions: Vec<&Stimulus> =
            processed.filter_map(|item| item.stimulus.as_ref()).collect();
        versions.sort_by_key(|stimulus| &stimulus.hash);
        versions.dedup();
        versions.truncate(MOST_LABELLED_VERSIONS);
        self.sitting.reference(excerpt).into_iter().chain(versions).cloned().collect()
    }

    /// Finds a missing file now, not an hour into the test. Contents are checked as they load.
    pub(super) fn check_files(&self) -> Result<()> {
        let open = self.sitting.trials.iter().filter(|trial| !trial.answered);
        let mut paths = open
            .flat_map(|trial| self.sitting.stimuli_of(&trial.draw))
            .map(|stimulus| self.store().path(&stimulus));
        paths.find(|path| !path.is_file()).map_or(Ok(()), |path| Err(Error::StimulusMissing(path)))
    }
}
