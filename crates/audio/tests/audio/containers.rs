//! Every codec in every container that ffmpeg writes it to, against ffmpeg's own decoding.

use std::fs;
use std::path::Path;
use std::process::Command;

use earwitness_audio::{Audio, AudioFile, Placed, Signal};
use progress::Progress;

use crate::{Folder, decode, largest_difference, notes, tool};

/// An encoder with its options, and the extensions of its containers.
const MATRIX: [(&str, &str); 17] = [
    ("pcm_s16le", "wav w64 caf mka mov avi aiff nut"),
    ("pcm_s24be", "aiff au caf mov mka"),
    ("pcm_f32le", "wav caf mka"),
    ("pcm_mulaw", "wav au aiff"),
    ("adpcm_ms", "wav mka"),
    ("flac", "flac oga mka mp4"),
    ("alac", "m4a caf mka"),
    ("wavpack -sample_fmt s16p", "wv mka"),
    ("tta", "tta"),
    ("libmp3lame", "mp3 mpg vob ts mka mp4 avi wav flv"),
    ("mp2", "mp2 mpg ts mka"),
    // Noise substitution is random, so two decoders may differ in it.
    ("aac -aac_pns 0", "aac m4a mov ts mka flv latm"),
    ("aac -aac_pns 0 -profile:a aac_main", "aac m4a"),
    ("libvorbis", "ogg webm"),
    ("libopus -b:a 28k -application voip", "opus webm mp4 ts"),
    ("ac3", "ac3 vob ts mp4"),
    ("wmav2", "wma"),
];

/// One run of ffmpeg for many files, each with its own options before its name.
fn ffmpeg(folder: &Path, arguments: impl IntoIterator<Item = String>) {
    tool(folder, &format!("ffmpeg -nostdin -v error {}", Vec::from_iter(arguments).join(" ")));
}

#[test]
fn every_codec_in_every_container_decodes_as_ffmpeg_decodes_it() {
    let folder = Folder::new();
    let path = folder.0.path();
    let mut audio = notes(1, 48_000, 2, 1.0);
    // A steady tone sets in late, and only then does AAC's main profile use its prediction.
    let tone = crate::tones(48_000, 1.0, 0.3, &[440.0, 660.0]);
    audio.samples.extend(tone.samples);
    folder.write("original.wav", audio.to_wav());

    for (row, (encoder, extensions)) in MATRIX.into_iter().enumerate() {
        let names: Vec<_> = extensions.split(' ').map(|kind| format!("{row}.{kind}")).collect();
        let outputs = names.iter().map(|name| format!("-c:a {encoder} -strict -2 {name}"));
        ffmpeg(path, ["-i original.wav".into()].into_iter().chain(outputs));
        let is_opus = encoder.starts_with("libopus");
        let decoder = if is_opus { "-c:a libopus -request_sample_fmt flt" } else { "" };
        let inputs = names.iter().map(|name| format!("{decoder} -i {name}"));
        let output = |(index, name)| format!("-map {index}:a -c:a pcm_f32le {name}.theirs.wav");
        ffmpeg(path, inputs.chain(names.iter().enumerate().map(output)));

        for name in names {
            let case = format!("{encoder} in {name}");
            let theirs = decode(&path.join(format!("{name}.theirs.wav"))).unwrap().audio;
            let ours = decode(&path.join(name)).unwrap_or_else(|fault| panic!("{case}: {fault}"));
            assert_eq!(ours.damage, None, "{case}");
            // Decoders differ in how much of the last packet they keep.
            assert!(ours.audio.frames().abs_diff(theirs.frames()) <= 1024, "{case}");
            let [ours, theirs] = [ours.audio, theirs].map(|audio| audio.cut(0, 90_000));
            assert!(largest_difference(&ours, &theirs) < 1e-4, "{case}");
            let [ours, original] = [&ours, &audio].map(|it| it.cut(60_000, 20_000).levels().rms());
            assert!((ours / original - 1.0).abs() < 0.3, "{case}: the tone is at {ours}");
        }
    }
}

fn cd_audio() -> Audio {
    let mut audio = notes(2, 44_100, 2, 1.0);
    audio.samples.iter_mut().for_each(|sample| *sample = (*sample * 32_768.0).round() / 32_768.0);
    audio
}

#[test]
fn lossless_files_of_other_programs_give_the_samples_back() {
    let (folder, audio) = (Folder::new(), cd_audio());
    let path = folder.0.path();
    folder.write("a.wav", audio.to_wav());
    // WavPack keeps the WAV file's header inside its own.
    tool(path, "wavpack -q a.wav -o a.wv");
    tool(path, "sox a.wav -B big-endian.wav");
    tool(path, "sox a.wav -B -b 24 big-endian-24.wav");
    tool(path, "ffmpeg -v error -i a.wav a.flac");
    let flac = fs::read(path.join("a.flac")).unwrap();
    let id3v1 = [&b"TAG"[..], &[b' '; 125]].concat();
    let ape = [&b"APETAGEX\xD0\x07\0\0\x20\0\0\0"[..], &[0; 16]].concat();
    folder.write("tagged.flac", [&b"ID3\x04\0\0\0\0\0\x02\0\0"[..], &flac, &ape, &id3v1].concat());
    folder.write("junk.flac", [&flac, &b"stray bytes"[..]].concat());
    for name in ["a.wv", "big-endian.wav", "big-endian-24.wav", "tagged.flac", "junk.flac"] {
        let decoded = decode(&path.join(name)).unwrap();
        assert_eq!((&decoded.audio, decoded.damage), (&audio, None), "{name}");
    }
}

#[test]
fn opus_is_decoded_as_the_reference_decoder_does() {
    let folder = Folder::new();
    let options = "-c:a libopus -application voip -b:a 8k";
    let coded = folder.convert(&notes(3, 48_000, 1, 1.0), options, "a.opus");
    tool(folder.0.path(), "opusdec --quiet --float --rate 48000 a.opus theirs.wav");
    let theirs = decode(&folder.0.path().join("theirs.wav")).unwrap().audio;
    assert!(largest_difference(&decode(&coded).unwrap().audio, &theirs) < 1e-6);
}

#[test]
fn each_channel_is_placed_at_the_loudspeaker_that_its_file_names() {
    let folder = Folder::new();
    // The channel that each comes to, and how many there then are.
    let cases: [(&str, &str, &[usize], usize); 9] = [
        ("2.1", "wav", &[0, 1, 3], 6),
        ("2.1", "flac", &[0, 1, 3], 6),
        ("4.0", "wav", &[0, 1, 2, 4], 7),
        ("4.0", "wv", &[0, 1, 2, 4], 7),
        ("7.0", "wav", &[0, 1, 2, 4, 5, 6, 7], 8),
        ("6.1(back)", "wav", &[0, 1, 2, 3, 5, 6, 4], 7),
        ("quad(side)", "wav", &[0, 1, 2, 3], 4),
        ("5.1(side)", "wav", &[0, 1, 2, 3, 4, 5], 6),
        ("7.1(wide)", "wav", &[0, 1, 2, 3, 4, 5, 6, 7], 8),
    ];
    for (layout, kind, places, channels) in cases {
        let levels: Vec<_> = (1..=places.len()).map(|channel| format!("{channel}/16")).collect();
        let source = format!("aevalsrc={}:c={layout}:d=0.01", levels.join("|"));
        let name = folder.0.path().join(format!("{layout}.{kind}"));
        let mut ffmpeg = Command::new("ffmpeg");
        ffmpeg.args(["-v", "error", "-f", "lavfi", "-i", &source]).arg(&name);
        assert!(ffmpeg.status().unwrap().success());

        let file = AudioFile::open(&name, &Progress::default()).unwrap();
        let speakers = file.speakers();
        let needed = speakers.map(|speakers| speakers.channels_needed());
        assert_eq!(needed == Some(None), layout == "7.1(wide)", "only it has no usual layout");
        let mut placed = Placed::new(file, speakers, needed.flatten().unwrap_or(places.len()));
        let mut expected = vec![0.0; channels];
        (1..).zip(places).for_each(|(level, &place)| expected[place] = level as f32 / 16.0);
        let mut frame = vec![1.0; placed.channels()];
        placed.read(5, &mut frame).unwrap();
        assert_eq!(frame, expected, "{layout} in {kind}");
    }
}
