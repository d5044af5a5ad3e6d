use std::fs;

use earwitness_audio::{Audio, AudioFile, Error, Signal, has_audio_extension};
use progress::Progress;

use crate::{Folder, decode, largest_difference, notes, random, tones};

#[test]
fn lossless_formats_give_the_samples_back_whatever_their_name() {
    let folder = Folder::new();
    let audio = notes(1, 44_100, 2, 0.3);
    for options in [
        "-f wav -c:a pcm_s24le -rf64 always",
        "-f wav -c:a pcm_s32le -write_bext 1",
        "-f aiff -c:a pcm_s24be",
        "-f flac",
        "-f mp4 -c:a alac",
        "-f wv",
    ] {
        let decoded = decode(&folder.convert(&audio, options, "-é: wrong.mp3")).unwrap();
        assert!(largest_difference(&decoded.audio, &audio) < 2e-7, "{options}");
        assert_eq!(decoded.damage, None, "{options}");
    }
}

#[test]
fn lossy_formats_agree_with_ffmpeg() {
    let folder = Folder::new();
    // Loud at first, so that a length guessed from the first packets is too short.
    let audio = notes(2, 44_100, 2, 1.0).cut(0, 88_200);
    for (options, name) in [
        ("-b:a 128k", "a.mp3"),
        ("-q:a 2 -write_xing 0", "b.mp3"),
        ("-aac_pns 0", "c.aac"),
        ("-aac_pns 0", "d.m4a"),
        ("", "e.ogg"),
    ] {
        let coded = folder.convert(&audio, options, name);
        let theirs =
            decode(&folder.convert_file(&coded, "-c:a pcm_f32le", "theirs.wav")).unwrap().audio;
        let ours = decode(&coded).unwrap();
        assert!(ours.audio.frames().abs_diff(theirs.frames()) <= 1024, "{name}");
        assert!(largest_difference(&ours.audio.cut(0, theirs.frames()), &theirs) < 1e-4, "{name}");
        assert_eq!(ours.damage, None, "{name}");
    }
}

#[test]
fn surround_channels_keep_their_order() {
    let folder = Folder::new();
    let audio = tones(48_000, 0.5, 0.3, &[300.0, 500.0, 700.0, 60.0, 1100.0, 1300.0]);
    for (options, name) in
        [("", "a.flac"), ("-c:a alac", "b.m4a"), ("", "c.m4a"), ("", "d.ogg"), ("", "e.opus")]
    {
        let decoded = decode(&folder.convert(&audio, options, name)).unwrap().audio;
        let difference = largest_difference(&decoded.cut(8000, 8000), &audio.cut(8000, 8000));
        assert!(difference < 0.1, "{name}: {difference}");
    }
}

/// Puts a fill element that announces SBR data before the end of every packet of an ADTS stream.
fn with_implicit_sbr(adts: &[u8]) -> Vec<u8> {
    let (mut rest, mut stream) = (adts, Vec::new());
    while !rest.is_empty() {
        let bits =
            |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:08b}")).collect::<String>();
        let length = usize::from_str_radix(&bits(&rest[..7])[30..43], 2).expect("bits");
        let mut packet = bits(&rest[..length]);
        packet.truncate(packet.trim_end_matches('0').len() - 3);
        // SBR in two bytes, one byte of padding, and the end.
        packet += concat!("110", "0010", "1101", "000000000000", "110", "0001", "00000000", "111");
        // Real encoders leave stray bits here.
        packet += &"1".repeat(packet.len().next_multiple_of(8) - packet.len());
        packet.replace_range(30..43, &format!("{:013b}", packet.len() / 8));
        stream.extend(
            (0..packet.len())
                .step_by(8)
                .map(|i| u8::from_str_radix(&packet[i..i + 8], 2).expect("bits")),
        );
        rest = &rest[length..];
    }
    stream
}

#[test]
fn he_aac_is_never_decoded_as_its_low_band() {
    let folder = Folder::new();
    let core = folder.convert(&notes(3, 22_050, 2, 2.0), "-b:a 48k", "core.aac");
    assert_eq!(decode(&core).unwrap().audio.rate, 22_050);
    let implicit = folder.write("implicit.aac", with_implicit_sbr(&fs::read(core).unwrap()));
    assert_eq!(decode(&implicit).unwrap().audio.rate, 44_100);
    let in_mp4 = folder.convert_file(&implicit, "-c:a copy", "implicit.m4a");
    assert_eq!(decode(&in_mp4).unwrap().audio.rate, 44_100);

    // Above 24 kHz ffmpeg is not asked anyway, so only the look at the packets can tell.
    let core = folder.convert(&notes(3, 32_000, 2, 2.0), "-b:a 48k", "core.aac");
    let implicit = folder.write("implicit.aac", with_implicit_sbr(&fs::read(core).unwrap()));
    assert_eq!(decode(&implicit).unwrap().audio.rate, 64_000);
}

#[test]
fn a_cut_off_download_is_never_taken_for_whole() {
    let folder = Folder::new();
    let audio = notes(4, 44_100, 2, 3.0);
    for (options, name) in [
        ("", "a.wav"),
        ("", "a.aiff"),
        ("", "a.flac"),
        ("", "a.mp3"),
        ("", "a.ogg"),
        ("", "a.m4a"),
        ("-movflags faststart", "b.m4a"),
        ("", "a.wma"),
        ("", "a.opus"),
    ] {
        let whole = fs::read(folder.convert(&audio, options, name)).unwrap();
        let message = match decode(&folder.write(name, &whole[..whole.len() * 6 / 10])) {
            Ok(decoded) => decoded.damage.map(|damage| damage.to_string()).unwrap_or_default(),
            Err(error) => error.to_string(),
        };
        assert!(message.contains("cut off"), "{name}: {message}");
    }
}

#[test]
fn errors_tell_malformed_from_unsupported_from_over_the_limit() {
    let folder = Folder::new();
    let wav = |rate, channels, sample| Audio::new(rate, channels, vec![sample; 9000]).to_wav();
    let mut late_nan = tones(48_000, 0.5, 0.5, &[440.0]);
    late_nan.samples[12_000] = f32::NAN;
    let playlist = format!("ffconcat version 1.0\nfile {}\n", "good.wav");
    folder.write("good.wav", wav(48_000, 1, 0.5));
    let cases: [(&[u8], &str); 10] = [
        (b"", "is damaged: it is empty"),
        (&wav(48_000, 1, 0.0)[..44], "is damaged: it has a header but no samples"),
        (&late_nan.to_wav(), "is damaged: the sample at 0.250 s is not a number"),
        (&wav(48_000, 1, f32::INFINITY), "is damaged: the sample at 0.000 s is inf"),
        (b"<html>404 Not Found</html>", "cannot be decoded: it is not audio"),
        (b"\0\0\0\x01Bud1\0\0\x10\0", "cannot be decoded: it holds macOS's notes"),
        (playlist.as_bytes(), "cannot be decoded: it is not in an audio format"),
        (&wav(48_000, 9, 0.0), "is over a limit: it has 9 channels"),
        (&wav(7999, 1, 0.0), "is over a limit: its sample rate of 7999 Hz"),
        (&wav(384_001, 1, 0.0), "is over a limit: its sample rate of 384001 Hz"),
    ];
    for (bytes, expected) in cases {
        let message = decode(&folder.write("case.wav", bytes)).unwrap_err().to_string();
        assert!(message.contains(&format!("case.wav {expected}")), "{message}");
    }
    assert!(matches!(decode(folder.0.path()), Err(Error::Unsupported { .. })));
    assert!(matches!(decode(&folder.0.path().join("absent.wav")), Err(Error::Unreadable { .. })));
}

#[test]
fn a_file_too_long_to_keep_reads_the_same_in_any_order() {
    let folder = Folder::new();
    let file = folder.convert(
        &notes(5, 48_000, 2, 32.0),
        "-sample_fmt s16 -compression_level 0",
        "long.flac",
    );
    let whole = decode(&folder.convert_file(&file, "", "long.wav")).unwrap().audio;
    let mut long = AudioFile::open(&file, &Progress::default()).unwrap();
    assert_eq!(long.frames(), whole.frames());
    for start in [-500, 300, 200_000, 199_000, 5000, 1_535_500] {
        let mut piece = vec![1.0; 2000];
        long.read(start, &mut piece).unwrap();
        assert!(piece == whole.cut(start, 1000).samples, "at {start}");
    }
}

#[test]
fn scrambled_files_give_audio_or_an_error_but_no_crash() {
    let folder = Folder::new();
    let mut random = random(6);
    for name in ["a.wav", "a.flac", "a.mp3", "a.m4a"] {
        let whole = fs::read(folder.convert(&notes(6, 16_000, 1, 0.5), "", name)).unwrap();
        for _ in 0..8 {
            let mut bytes = whole.clone();
            for _ in 0..6 {
                bytes[(random().powi(4) * (whole.len() - 1) as f32) as usize] =
                    (random().abs() * 256.0) as u8;
            }
            match decode(&folder.write(name, bytes)) {
                Ok(decoded) => {
                    assert!(decoded.audio.samples.iter().all(|sample| sample.is_finite()))
                }
                Err(error) => assert!(error.to_string().contains(name), "{error}"),
            }
        }
    }
}

#[test]
fn stray_files_in_a_folder_are_not_audio() {
    let verdicts = ["Harp.WAV", "a b.m4a", "._harp.wav", ".DS_Store", "notes.txt"]
        .map(|name| has_audio_extension(name.as_ref()));
    assert_eq!(verdicts, [true, true, false, false, false]);
}
