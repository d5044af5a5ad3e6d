//! The record of what was played. What cannot be known is `None`, never a value that looks fine.

use crate::platform::Known;

/// What was played since the stimuli were loaded, and through what.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Usage {
    /// In the order of loading.
    pub stimuli: Vec<StimulusUsage>,
    /// Times that a device ran dry while a stimulus sounded.
    pub dropouts: Option<u32>,
    /// The device used last.
    pub device: String,
    /// Its rate, or else the stream's.
    pub device_rate: u32,
    /// The size of the samples that reached it.
    pub device_bits: Option<u32>,
    /// A device did not play at the stimuli's rate, so all of them were resampled alike.
    pub resampled: Option<bool>,
    pub gain_db: f64,
}

/// How much one stimulus was listened to.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct StimulusUsage {
    /// Counted from the frames given to the device.
    pub seconds: f64,
    /// How often it took over, from another stimulus or as the first to be played.
    pub switches: u32,
    /// Whether all of it has sounded, in its order.
    pub to_the_end: bool,
}

impl Usage {
    pub(crate) fn unused(stimuli: usize) -> Self {
        let stimuli = vec![StimulusUsage::default(); stimuli];
        Self { stimuli, dropouts: Some(0), resampled: Some(false), ..Self::default() }
    }

    /// Over several devices, a fault outweighs a doubt, and a doubt outweighs all being well.
    pub(crate) fn move_to(&mut self, device: &str, (own, stream): (u32, u32), known: Known) {
        self.device = device.to_owned();
        self.device_rate = known.rate.unwrap_or(stream);
        self.device_bits = known.bits;
        if stream != own || self.device_rate != own {
            self.resampled = Some(true);
        }
        self.resampled.take_if(|resampled| !*resampled && known.rate.is_none());
        self.dropouts.take_if(|dropouts| *dropouts == 0 && !known.counts_dropouts);
    }

    pub(crate) fn add_dropouts(&mut self, count: u32) {
        if count > 0 {
            *self.dropouts.get_or_insert(0) += count;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_doubt_outlasts_a_good_device_and_a_fault_outlasts_both() {
        let good = Known { rate: Some(48_000), bits: Some(24), counts_dropouts: true };
        let silent = Known { rate: None, bits: None, counts_dropouts: false };
        let mut usage = Usage::unused(1);
        for (stream, known, dropouts, expected) in [
            (48_000, good, 0, (Some(false), Some(0))),
            (48_000, silent, 0, (None, None)),
            (48_000, good, 0, (None, None)),
            (44_100, silent, 0, (Some(true), None)),
            (48_000, good, 2, (Some(true), Some(2))),
            (48_000, silent, 0, (Some(true), Some(2))),
        ] {
            usage.move_to("DAC", (48_000, stream), known);
            usage.add_dropouts(dropouts);
            assert_eq!((usage.resampled, usage.dropouts), expected);
        }
    }
}
