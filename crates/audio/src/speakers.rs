//! Which loudspeaker each channel is for.
//!
//! [`Audio`] has one layout for each number of channels. A file with another is [`Placed`] in the
//! smallest of those that has all its loudspeakers.

use std::fmt;

use crate::{Audio, Result, Signal};

/// WAV's channel masks for one to eight channels, and ffmpeg's names for them.
const USUAL: [(u32, &str); 8] = [
    (0x4, "mono"),
    (0x3, "stereo"),
    (0x7, "3.0"),
    (0x33, "quad"),
    (0x37, "5.0"),
    (0x3F, "5.1"),
    (0x70F, "6.1"),
    (0x63F, "7.1"),
];
/// In the order of a mask's bits.
const NAMES: [&str; 18] = [
    "L",
    "R",
    "C",
    "LFE",
    "rear L",
    "rear R",
    "inner L",
    "inner R",
    "rear C",
    "side L",
    "side R",
    "top",
    "top L",
    "top C",
    "top R",
    "top rear L",
    "top rear C",
    "top rear R",
];
const REAR_PAIR: u32 = 0x30;
const SIDE_PAIR: u32 = 0x600;

/// The loudspeakers of a file that are not the usual ones for its number of channels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Speakers(u32);

impl Speakers {
    /// A mask that does not name every channel says nothing.
    pub(crate) fn unusual(mask: u32, channels: usize) -> Option<Self> {
        let speakers = Self(mask);
        let is_whole = channels > 2 && mask.count_ones() as usize == channels && mask >> 18 == 0;
        let is_usual = || speakers.places_in(channels).is_some_and(|places| places.is_sorted());
        (is_whole && !is_usual()).then_some(speakers)
    }

    pub(crate) fn usual_mask(channels: usize) -> u32 {
        USUAL.get(channels - 1).map_or(0, |usual| usual.0)
    }

    /// Such as `5.1`.
    pub fn usual_name(channels: usize) -> &'static str {
        USUAL.get(channels - 1).map_or("unknown", |usual| usual.1)
    }

    /// The fewest channels whose usual layout has all these loudspeakers.
    pub fn channels_needed(self) -> Option<usize> {
        (1..=USUAL.len()).find(|&channels| self.places_in(channels).is_some())
    }

    /// For each of these loudspeakers, its channel in the usual layout.
    fn places_in(self, channels: usize) -> Option<Vec<usize>> {
        let usual = Self::usual_mask(channels);
        // Where there is one pair of surrounds, some call it rear and some call it side.
        let (own, theirs) = (self.0 & (REAR_PAIR | SIDE_PAIR), usual & (REAR_PAIR | SIDE_PAIR));
        let renamed = |bit: u32| match (own, theirs) {
            (REAR_PAIR, SIDE_PAIR) if bit & own != 0 => bit << 5,
            (SIDE_PAIR, REAR_PAIR) if bit & own != 0 => bit >> 5,
            _ => bit,
        };
        let bits = (0..u32::BITS).map(|index| 1 << index).filter(|bit| self.0 & bit != 0);
        let place =
            |bit: u32| (usual & bit != 0).then(|| (usual & (bit - 1)).count_ones() as usize);
        bits.map(renamed).map(place).collect()
    }
}

impl fmt::Display for Speakers {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let named = NAMES.iter().enumerate().filter(|(index, _)| self.0 >> index & 1 == 1);
        f.write_str(&named.map(|(_, name)| *name).collect::<Vec<_>>().join(", "))
    }
}

/// A signal with each channel at its loudspeaker in a usual layout, whose other channels are silent.
pub struct Placed<S> {
    signal: S,
    channels: usize,
    places: Option<Vec<usize>>,
}

impl<S: Signal> Placed<S> {
    /// Leaves `signal` as it is unless the layout of `channels` channels has all its `speakers`.
    pub fn new(signal: S, speakers: Option<Speakers>, channels: usize) -> Self {
        let places = speakers.and_then(|speakers| speakers.places_in(channels));
        let channels = if places.is_some() { channels } else { signal.channels() };
        Self { signal, channels, places }
    }

    pub fn is_moved(&self) -> bool {
        self.places.is_some()
    }
}

impl<S: Signal> Signal for Placed<S> {
    fn rate(&self) -> u32 {
        self.signal.rate()
    }

    fn channels(&self) -> usize {
        self.channels
    }

    fn frames(&self) -> usize {
        self.signal.frames()
    }

    fn read_within(&mut self, start: usize, out: &mut [f32]) -> Result<()> {
        let Some(places) = &self.places else { return self.signal.read_within(start, out) };
        let mut own = vec![0.0; out.len() / self.channels * places.len()];
        self.signal.read_within(start, &mut own)?;
        out.fill(0.0);
        for (frame, own) in out.chunks_exact_mut(self.channels).zip(own.chunks_exact(places.len()))
        {
            places.iter().zip(own).for_each(|(&place, &sample)| frame[place] = sample);
        }
        Ok(())
    }
}

impl Audio {
    /// A channel of this audio that `coded`, which is in step with it, has in another instead.
    pub fn strayed_channel(&self, coded: &Self) -> Option<(usize, usize)> {
        let likeness = |own: usize, other: &Self, theirs: usize| {
            let pairs = self.channel(own).zip(other.channel(theirs));
            let [ab, aa, bb] = pairs.fold([0.0; 3], |[ab, aa, bb], (a, b)| {
                let (a, b) = (f64::from(a), f64::from(b));
                [ab + a * b, aa + a * a, bb + b * b]
            });
            ab.abs() / (aa * bb).sqrt().max(f64::MIN_POSITIVE)
        };
        let channels = 0..self.channels.min(coded.channels);
        channels.clone().find_map(|from| {
            let own = Some(likeness(from, coded, from)).filter(|&own| own < 0.5)?;
            // Channels may have been alike from the start.
            let gained =
                |&to: &usize| likeness(from, coded, to) > own.max(likeness(from, self, to)) + 0.3;
            Some((from, channels.clone().find(gained)?))
        })
    }
}
