use earwitness_audio::Audio;
use testkit::assert_close;

use crate::tones;

#[test]
fn a_sine_has_its_textbook_peak_and_rms() {
    let levels = tones(48_000, 1.0, 0.5, &[1000.0, 3000.0]).levels();
    assert_close(levels.peak(), 0.5, 1e-7);
    assert_close(levels.rms(), 0.5 / 2_f64.sqrt(), 1e-6);
}

/// BS.1770: a full-scale 997 Hz sine in one front channel reads −3.01, and surrounds weigh 1.41.
#[test]
fn loudness_weighs_each_channel_as_the_recommendation_does() {
    let only = |channel: usize, channels: usize| {
        let mut hertz = vec![0.0; channels];
        hertz[channel] = 997.0;
        tones(48_000, 1.0, 1.0, &hertz).loudness()
    };
    for (channel, channels, expected) in
        [(0, 1, -3.01), (1, 2, -3.01), (4, 6, -1.52), (4, 8, -3.01), (7, 8, -1.52)]
    {
        assert_close(only(channel, channels).unwrap(), expected, 0.02);
    }
    assert_eq!(only(3, 6), None, "the LFE channel does not count");
    assert_eq!(tones(48_000, 0.3, 1.0, &[997.0]).loudness(), None);
}

#[test]
fn clipping_is_a_flat_top_or_an_over_but_not_a_normalised_peak() {
    let clipped = |samples: &[f32]| Audio::new(48_000, 1, samples.to_vec()).clipped_samples();
    assert_eq!(clipped(&[0.9, 1.0, 0.9, -1.0]), 0);
    assert_eq!(clipped(&[0.9, 1.2, 0.9]), 1);
    assert_eq!(clipped(&[0.9, -1.0, -1.0, -1.0]), 3);
}

#[test]
fn mono_and_stereo_convert_but_surround_does_not() {
    let stereo = Audio::new(48_000, 2, vec![0.5, 0.25]);
    let mono = stereo.with_channels(1).unwrap();
    assert_eq!(mono.samples, [0.375]);
    assert_eq!(mono.with_channels(2).unwrap().samples, [0.375, 0.375]);
    assert_eq!(stereo.with_channels(6), None);
}
