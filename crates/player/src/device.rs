//! Finds sound outputs, and chooses how to drive one.

use rodio::cpal::traits::{DeviceTrait, HostTrait};
use rodio::cpal::{self, SampleFormat, SupportedStreamConfig, SupportedStreamConfigRange};

use crate::platform::Route;
use crate::{Error, cards};

/// Best first: a float or 32-bit device takes 24-bit stimuli unchanged.
const SAMPLE_FORMATS: [SampleFormat; 5] =
    [SampleFormat::F32, SampleFormat::F64, SampleFormat::I32, SampleFormat::I24, SampleFormat::I16];

/// ALSA lists these as devices, but they discard, resample, filter or remix the sound.
const ALSA_PLUGINS: [&str; 8] =
    ["null", "lavrate", "samplerate", "speexrate", "speex", "upmix", "vdownmix", "oss"];

/// A sound output.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS))]
pub struct Device {
    /// Stays the same from one run to the next, as far as the system allows.
    pub id: String,
    pub name: String,
}

/// The outputs that can be chosen instead of the system's default.
pub fn devices() -> Vec<Device> {
    let mut devices: Vec<Device> = Vec::new();
    for (id, device) in outputs() {
        if devices.iter().all(|listed| listed.id != id) {
            devices.push(Device { id, name: name(&device) });
        }
    }
    devices
}

fn outputs() -> impl Iterator<Item = (String, cpal::Device)> {
    let outputs = cpal::default_host().output_devices().into_iter().flatten();
    outputs.filter_map(|device| {
        let id = device.id().ok().filter(|id| !ALSA_PLUGINS.contains(&id.id()))?;
        Some((cards::lasting_id(&id.to_string())?, device))
    })
}

/// The device with this id, or the system's default.
pub(crate) fn find(id: Option<&str>) -> Result<cpal::Device, Error> {
    let Some(id) = id else {
        return cpal::default_host().default_output_device().ok_or(Error::NoDevice);
    };
    let found = outputs().find(|(other, _)| other == id);
    found.map(|(_, device)| device).ok_or(Error::ChosenDeviceMissing)
}

/// The configurations in which a device can be driven.
pub(crate) struct Offers {
    own: Vec<SupportedStreamConfigRange>,
    /// What only the `plughw` twin of a `hw` device can play.
    packed: Vec<SupportedStreamConfigRange>,
}

impl Offers {
    pub fn of(device: &cpal::Device, rate: u32) -> Result<Self, cpal::Error> {
        let id = device.id()?;
        let mut offers = Self { own: device.supported_output_configs()?.collect(), packed: vec![] };
        match Route::to(&id) {
            Route::WindowsMixer => offers.keep_rate(device.default_output_config()?.sample_rate()),
            Route::Hardware => offers.packed = cards::packed_offers(id.id(), rate),
            _ => {}
        }
        Ok(offers)
    }

    fn keep_rate(&mut self, rate: u32) {
        self.own.retain(|offer| offer.min_sample_rate() == rate);
    }

    /// Also tells whether it is a packed one.
    pub fn best(&self, rate: u32, channels: usize) -> Option<(SupportedStreamConfig, bool)> {
        let best = best_config(&[&self.own[..], &self.packed].concat(), rate, channels)?;
        Some((best, best_config(&self.own, rate, channels) != Some(best)))
    }

    pub fn most_channels(&self) -> usize {
        self.own.iter().chain(&self.packed).map(|offer| offer.channels().into()).max().unwrap_or(0)
    }
}

pub(crate) fn name(device: &cpal::Device) -> String {
    let Ok(description) = device.description() else { return "Sound output".to_owned() };
    // ALSA offers one card in several ways under one name, and tells them apart on a second line.
    match description.extended().find(|line| *line != description.name()) {
        Some(detail) => format!("{} ({detail})", description.name()),
        None => description.name().to_owned(),
    }
}

/// The configuration that alters audio of this rate and channel count least.
fn best_config(
    offers: &[SupportedStreamConfigRange],
    rate: u32,
    channels: usize,
) -> Option<SupportedStreamConfig> {
    let usable = offers.iter().filter(|offer| usize::from(offer.channels()) >= channels);
    let ranked = usable.filter_map(|offer| {
        let format = SAMPLE_FORMATS.iter().position(|format| *format == offer.sample_format())?;
        let nearest = rate.clamp(offer.min_sample_rate(), offer.max_sample_rate());
        let one_ear_only = offer.channels() == 1;
        let loses_bandwidth = nearest < rate;
        let rank =
            (one_ear_only, loses_bandwidth, nearest.abs_diff(rate), format, offer.channels());
        Some((rank, offer.with_sample_rate(nearest)))
    });
    ranked.min_by_key(|(rank, _)| *rank).map(|(_, config)| config)
}

#[cfg(test)]
mod tests {
    use SampleFormat::{F32, I16, I24, I32, U8};

    use super::*;

    /// Channels, rate and sample format.
    type Mode = (u16, u32, SampleFormat);

    fn ranges(modes: &[Mode]) -> Vec<SupportedStreamConfigRange> {
        let size = cpal::SupportedBufferSize::Unknown;
        let range = |&(n, rate, format): &Mode| {
            SupportedStreamConfigRange::new(n, rate, rate, size, format)
        };
        modes.iter().map(range).collect()
    }

    fn mode(config: SupportedStreamConfig) -> Mode {
        (config.channels(), config.sample_rate(), config.sample_format())
    }

    #[track_caller]
    fn check(offers: &[Mode], rate: u32, channels: usize, expected: Option<Mode>) {
        assert_eq!(best_config(&ranges(offers), rate, channels).map(mode), expected);
    }

    #[test]
    fn packed_samples_are_used_where_they_are_better() {
        let packed = (2, 48_000, I24);
        for (own, expected) in [
            (vec![], (packed, true)),
            (vec![(2, 48_000, I16)], (packed, true)),
            (vec![packed], (packed, false)),
            (vec![(2, 48_000, I32)], ((2, 48_000, I32), false)),
        ] {
            let offers = Offers { own: ranges(&own), packed: ranges(&[packed]) };
            assert_eq!(offers.best(48_000, 2).map(|(it, packs)| (mode(it), packs)), Some(expected));
        }
    }

    #[test]
    fn a_mixer_that_offers_every_rate_is_driven_at_its_own() {
        let own = ranges(&[(2, 44_100, F32), (2, 48_000, F32), (2, 96_000, F32)]);
        let mut offers = Offers { own, packed: vec![] };
        offers.keep_rate(48_000);
        assert_eq!(offers.best(44_100, 2).map(|(it, _)| mode(it)), Some((2, 48_000, F32)));
    }

    #[test]
    fn the_own_rate_comes_before_the_sample_format() {
        check(&[(2, 48_000, F32), (2, 44_100, I16)], 44_100, 2, Some((2, 44_100, I16)));
        let formats = [(2, 44_100, U8), (2, 44_100, I16), (2, 44_100, I32)];
        check(&formats, 44_100, 2, Some((2, 44_100, I32)));
    }

    #[test]
    fn another_rate_keeps_as_much_of_the_band_as_it_can() {
        let offers = [(2, 44_100, F32), (2, 96_000, F32), (2, 192_000, F32)];
        check(&offers, 48_000, 2, Some((2, 96_000, F32)));
        check(&offers, 384_000, 2, Some((2, 192_000, F32)));
    }

    #[test]
    fn channels_are_never_mixed_down() {
        check(&[(2, 48_000, F32)], 48_000, 6, None);
        check(&[(2, 48_000, F32), (8, 96_000, I32)], 48_000, 6, Some((8, 96_000, I32)));
    }

    #[test]
    fn mono_takes_two_channels_if_it_can() {
        let offers = [(1, 48_000, F32), (2, 48_000, F32), (4, 48_000, F32)];
        check(&offers, 48_000, 1, Some((2, 48_000, F32)));
    }
}
