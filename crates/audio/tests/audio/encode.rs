use std::f64::consts::TAU;

use earwitness_audio::{Audio, Codec, Encoded, Encoder, Error, Ffmpeg, Original, align};
use progress::Progress;

use crate::{Folder, notes, tones};

fn encode(ffmpeg: &Ffmpeg, audio: &Audio, codec: Codec, kbps: u32) -> Result<Encoded, Error> {
    let encoder = Encoder::Ffmpeg(ffmpeg.clone(), codec, kbps);
    encoder.round_trip(&Original::write(audio)?, &Progress::default())
}

fn ffmpeg() -> Ffmpeg {
    Ffmpeg::find(&Progress::default()).expect("ffmpeg is installed")
}

#[test]
fn each_codec_gives_back_the_sound_and_the_bitrate_reached() {
    let ffmpeg = ffmpeg();
    assert_eq!(ffmpeg.codecs(), Codec::ALL);
    assert!(ffmpeg.version().starts_with("ffmpeg "));
    let folder = Folder::new();
    let original = notes(1, 44_100, 2, 3.0);
    for codec in Codec::ALL {
        let encoded = encode(&ffmpeg, &original, codec, 96).unwrap();
        assert_eq!(encoded.audio.rate, if codec == Codec::Opus { 48_000 } else { 44_100 });
        assert_eq!(encoded.damage, None, "{codec}");

        // The bare packets, as ffmpeg writes them without a container.
        let options = format!("-c:a {} -b:a 96k -map 0:a -f data", codec.encoder());
        let bytes = std::fs::read(folder.convert(&original, &options, "packets")).unwrap().len();
        let kbps = 8.0 * bytes as f64 / original.seconds() / 1000.0;
        testkit::assert_close(encoded.kbps.unwrap(), kbps, 0.03 * kbps);

        let alignment = align(&original, &encoded.audio).unwrap();
        assert_eq!(alignment.delay, if codec == Codec::Wma { -2048 } else { 0 }, "{codec}");
        assert_eq!(alignment.findings, [], "{codec}");
    }
}

#[test]
fn a_refusal_carries_the_encoders_reason() {
    let refusal = encode(&ffmpeg(), &notes(2, 48_000, 2, 0.2), Codec::Wma, 8).unwrap_err();
    assert!(refusal.to_string().contains("bitrate too low"), "{refusal}");
}

const TURN_FRAMES: usize = 9600;

/// Each channel sounds alone in its turn, low enough for the LFE.
fn walk(channels: usize) -> Audio {
    let samples = (0..TURN_FRAMES * channels * channels).map(|index| {
        let (frame, channel) = (index / channels, index % channels);
        let tone = 0.3 * (TAU * 80.0 * frame as f64 / 48_000.0).sin() as f32;
        if frame / TURN_FRAMES == channel { tone } else { 0.0 }
    });
    Audio::new(48_000, channels, samples.collect())
}

#[test]
fn every_layout_keeps_its_channels_through_every_codec_or_is_refused() {
    let ffmpeg = ffmpeg();
    for (codec, channels) in Codec::ALL.into_iter().flat_map(|it| (1..=8).map(move |n| (it, n))) {
        let (case, original) = (format!("{channels} through {codec}"), walk(channels));
        let coded = encode(&ffmpeg, &original, codec, 80 * channels as u32);
        if channels > 2 && matches!(codec, Codec::Mp3 | Codec::Wma) {
            assert!(matches!(coded, Err(Error::Refused { .. })), "{case}: {coded:?}");
            continue;
        }
        let coded = coded.unwrap_or_else(|fault| panic!("{case}: {fault}")).audio;
        assert_eq!(coded.channels, channels, "{case}");
        for turn in 0..channels {
            let middle = coded.cut((turn * TURN_FRAMES + 3000) as i64, 3000);
            for channel in 0..channels {
                let peak = middle.channel(channel).fold(0.0, f32::max);
                let is_right = if channel == turn { peak > 0.25 } else { peak < 0.05 };
                assert!(is_right, "{case}: {peak} of {turn} in {channel}");
            }
        }
        assert_eq!(original.strayed_channel(&coded), None, "{case}");
    }
}

#[test]
fn a_channel_that_was_moved_or_mixed_away_is_found() {
    let original = notes(3, 16_000, 4, 1.0);
    let changed = |change: fn(&mut [f32])| {
        let mut audio = original.clone();
        audio.samples.chunks_exact_mut(4).for_each(change);
        original.strayed_channel(&audio)
    };
    assert_eq!(changed(|frame| frame.swap(2, 3)), Some((2, 3)));
    let mix = |frame: &mut [f32]| (frame[0], frame[2]) = (frame[0] + 0.7 * frame[2], 0.0);
    assert_eq!(changed(mix), Some((2, 0)));
    assert_eq!(changed(|frame| frame[3] = 0.0), None, "a codec may drop what is inaudible");
}

#[test]
fn a_rate_that_a_codec_lacks_is_raised_and_loses_no_band() {
    let ffmpeg = ffmpeg();
    for (codec, rate, hertz) in [
        (Codec::Opus, 32_000, 14_000.0),
        (Codec::Mp3, 37_800, 17_000.0),
        (Codec::Aac, 37_800, 17_000.0),
    ] {
        let original = tones(rate, 0.5, 0.3, &[hertz]);
        let coded = encode(&ffmpeg, &original, codec, 128).unwrap().audio;
        assert!(coded.levels().rms() > 0.8 * original.levels().rms(), "{codec}");
    }
}

#[test]
fn an_encoder_is_given_the_samples_exactly_in_as_few_bits_as_hold_them() {
    for (last, bits) in [(0.5, 16), (1.0 / 65_536.0, 24), (0.1, 32)] {
        let mut audio = Audio::new(8000, 1, vec![0.25; 40_001]);
        audio.samples[40_000] = last;
        let original = Original::write(&audio).unwrap();
        let bytes = std::fs::read(original.file()).unwrap();
        assert!(bytes[34] == bits && bytes == audio.to_wav(), "{bits}");
    }
}
