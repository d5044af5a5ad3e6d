use earwitness_audio::{Codec, Error, Ffmpeg, align};
use progress::Progress;

use crate::{Folder, notes};

#[test]
fn each_codec_gives_back_the_sound_and_the_bitrate_reached() {
    let progress = Progress::default();
    let ffmpeg = Ffmpeg::find(&progress).unwrap();
    assert_eq!(ffmpeg.codecs(), Codec::ALL);
    let folder = Folder::new();
    let original = notes(1, 44_100, 2, 3.0);
    for codec in Codec::ALL {
        let encoded = ffmpeg.encode(&original, codec, 96, &progress).unwrap();
        assert_eq!(encoded.audio.rate, if codec == Codec::Opus { 48_000 } else { 44_100 });
        assert_eq!(encoded.encoder, codec.encoder());
        assert!(encoded.version.starts_with("ffmpeg "));

        // The bare packets, as ffmpeg writes them without a container.
        let options = format!("-c:a {} -b:a 96k -map 0:a -f data", codec.encoder());
        let bytes = std::fs::read(folder.convert(&original, &options, "packets")).unwrap().len();
        let kbps = 8.0 * bytes as f64 / original.seconds() / 1000.0;
        testkit::assert_close(encoded.kbps, kbps, 0.03 * kbps);

        let alignment = align(&original, &encoded.audio).unwrap();
        assert_eq!(alignment.delay, if codec == Codec::Wma { -2048 } else { 0 }, "{codec}");
        assert_eq!(alignment.findings, [], "{codec}");
    }
}

#[test]
fn a_refusal_carries_the_encoders_reason() {
    let progress = Progress::default();
    let ffmpeg = Ffmpeg::find(&progress).unwrap();
    let refusal = |channels, codec, kbps| match ffmpeg.encode(
        &notes(2, 48_000, channels, 0.2),
        codec,
        kbps,
        &progress,
    ) {
        Err(Error::Refused { reason, .. }) => reason,
        other => panic!("{other:?}"),
    };
    assert!(refusal(2, Codec::Wma, 8).contains("bitrate too low"));
    assert!(refusal(6, Codec::Mp3, 128).contains("5.1"), "it is not mixed down in silence");
}
