//! ALSA's sound cards, where cpal's view of them falls short.

use rodio::cpal::SupportedStreamConfigRange;

/// cpal also lists a card by its number, which follows the order of plugging in. This puts the
/// card's name in its place. `None` if the card has gone.
pub(crate) fn lasting_id(id: &str) -> Option<String> {
    with_card_name(id, |number| {
        std::fs::read_to_string(format!("/proc/asound/card{number}/id")).ok()
    })
}

fn with_card_name(id: &str, name_of: impl Fn(u32) -> Option<String>) -> Option<String> {
    let numbered = id.split_once(":CARD=").and_then(|(plugin, rest)| {
        let (card, device) = rest.split_once(',')?;
        Some((plugin, card.parse().ok()?, device))
    });
    let Some((plugin, number, device)) = numbered else { return Some(id.to_owned()) };
    Some(format!("{plugin}:CARD={},{device}", name_of(number)?.trim()))
}

/// The ways in which a `hw` device takes 24 bits packed into three bytes, as many USB converters
/// do. cpal leaves that format out, but ALSA's `plughw` packs `I24` without loss.
#[cfg(target_os = "linux")]
pub(crate) fn packed_offers(id: &str, own_rate: u32) -> Vec<SupportedStreamConfigRange> {
    use alsa::pcm::{Format, HwParams, PCM};
    use rodio::cpal::{SampleFormat, SupportedBufferSize};

    let Ok(device) = PCM::new(id, alsa::Direction::Playback, true) else { return Vec::new() };
    let takes = |channels: u16, rate| {
        let offers = HwParams::any(&device)?;
        offers.set_format(Format::S243LE)?;
        offers.set_channels(channels.into())?;
        offers.test_rate(rate)
    };
    let rates = [own_rate, 44_100, 48_000, 88_200, 96_000, 176_400, 192_000];
    let modes = (1..=32).flat_map(|channels| rates.map(|rate| (channels, rate)));
    let offer = |(channels, rate)| {
        let size = SupportedBufferSize::Unknown;
        SupportedStreamConfigRange::new(channels, rate, rate, size, SampleFormat::I24)
    };
    modes.filter(|&(channels, rate)| takes(channels, rate).is_ok()).map(offer).collect()
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn packed_offers(_: &str, _: u32) -> Vec<SupportedStreamConfigRange> {
    Vec::new()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_card_is_known_by_its_name_and_not_by_its_number() {
        let name_of = |number| (number == 1).then(|| "DAC\n".to_owned());
        for (id, expected) in [
            ("alsa:hw:CARD=1,DEV=0", Some("alsa:hw:CARD=DAC,DEV=0")),
            ("alsa:plughw:CARD=1,DEV=3", Some("alsa:plughw:CARD=DAC,DEV=3")),
            ("alsa:hw:CARD=2,DEV=0", None),
            ("alsa:hw:CARD=PCH,DEV=0", Some("alsa:hw:CARD=PCH,DEV=0")),
            ("alsa:default", Some("alsa:default")),
        ] {
            assert_eq!(with_card_name(id, name_of).as_deref(), expected);
        }
    }

    /// ALSA's `null` device takes every format.
    #[cfg(target_os = "linux")]
    #[test]
    fn the_packed_format_is_asked_for_at_the_stimulis_own_rate_too() {
        let offers = packed_offers("null", 32_000);
        assert!(offers.iter().any(|it| (it.channels(), it.min_sample_rate()) == (6, 32_000)));
    }
}
