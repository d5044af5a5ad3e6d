use std::path::Path;

use super::sorting::{Likeness, sort};
use crate::Role;

/// Each line is a path, and after `=` its excerpt, or its excerpt and system. The study has the
/// excerpts `stored`; a file with "other" or "solo" in its path sounds unlike them, and one named
/// like them at the top is the same recording.
#[track_caller]
fn check(stored: &[&str], lines: &str) {
    let root = std::path::absolute("/home/ada/drop").unwrap();
    let cases: Vec<_> = lines.trim().lines().map(|line| line.split_once('=').unwrap()).collect();
    let paths: Vec<_> = cases.iter().map(|(path, _)| root.join(path.trim())).collect();
    let likeness = |excerpt: &str, path: &Path| match path.to_str().unwrap() {
        text if text.contains("other") || text.contains("solo") => Likeness::Unrelated,
        _ if path == root.join(excerpt).with_extension("wav") => Likeness::Same,
        _ => Likeness::Related,
    };
    let rows = sort(&paths, stored, likeness);
    assert_eq!(rows.len(), paths.len());
    for (path, (_, expected)) in paths.iter().zip(cases) {
        let row = rows.iter().find(|row| row.file == *path).unwrap();
        let found = match row.role {
            Role::Reference => row.excerpt.clone(),
            Role::Test => format!("{} / {}", row.excerpt, row.system),
        };
        assert_eq!(found, expected.trim(), "{}", path.display());
    }
}

#[test]
fn a_folder_for_each_excerpt() {
    check(
        &[],
        "harp/reference.wav = harp
         harp/mp3_128.wav = harp / mp3 128k
         harp/my system.wav = harp / my system
         harp/96.opus = harp / opus 96k
         oboe/oboe.flac = oboe
         oboe/AAC-64kbps.wav = oboe / aac 64k
         oboe/my system.wav = oboe / my system
         tuba/tuba_orig.wav = tuba
         tuba/tuba_A.wav = tuba / A
         tuba/anchor35.wav = tuba / anchor35
         04/viola_ref.wav = viola
         04/wma64.wav = viola / wma 64k",
    );
}

#[test]
fn a_folder_for_each_system() {
    check(
        &[],
        "Originals/harp.wav = harp
         Originals/harp 2.wav = harp 2
         mp3_128/harp.mp3 = harp / mp3 128k
         mp3_128/harp 2.mp3 = harp 2 / mp3 128k
         coded/aac/96/harp.wav = harp / aac 96k
         a new codec/harp.wav = harp / a new codec
         coded/harp_lame_v2.wav = harp / lame_v2",
    );
    check(&[], "in/harp.wav = harp \n opus 32k/harp.wav = harp / opus 32k");
    check(&[], "harp.wav = harp \n B/harp.wav = harp / B");
}

#[test]
fn flat_names() {
    check(
        &[],
        "harp.wav = harp
         harp_mp3_128.wav = harp / mp3 128k
         harp.ogg = harp / vorbis
         harp_64.m4a = harp / aac 64k
         harp.wma.wav = harp / wma
         harp_sysB.wav = harp / sysB
         harp_solo.wav = harp_solo
         harp_solo_mp3_128.wav = harp_solo / mp3 128k
         oboe.wav = oboe
         oboe_sysB.wav = oboe / sysB
         opus_48_oboe.wav = oboe / opus 48k
         ref_tuba.wav = tuba
         tuba_x.wav = tuba / x
         Flûte.wav = Flûte
         Flu\u{302}te_AAC_96.wav = Flûte / aac 96k",
    );
}

#[test]
fn plain_references() {
    check(
        &[],
        "loop.flac = loop
         loop_2.flac = loop_2
         loop_tabla.flac = loop_tabla
         song.mp3 = song
         song_2.mp3 = song_2
         song_live.mp3 = song_live
         sonata_opus_27.wav = sonata_opus_27
         guitar_clean.wav = guitar_clean
         drums/drums.wav = drums
         drums/snare.wav = snare
         -dash.wav = -dash",
    );
}

#[test]
fn no_reference_is_made_up() {
    check(&[], "A/harp.wav = harp / A \n B/harp.wav = harp / B \n C/harp.wav = harp / C");
    check(&[], "mp3/harp.mp3 = harp / mp3 \n aac/harp.m4a = harp / aac");
    check(&[], "harp_mp3_64.wav = harp / mp3 64k \n harp_mp3_96.wav = harp / mp3 96k");
}

#[test]
fn files_for_excerpts_that_the_study_has() {
    let stored = ["harp", "oboe"];
    check(&stored, "new/harp.wav = harp / new \n new/oboe.wav = oboe / new");
    check(&stored, "mp3_64/harp.mp3 = harp / mp3 64k");
    check(&stored, "aac/64/harp.wav = harp / aac 64k \n aac/96/harp.wav = harp / aac 96k");
    check(&stored, "downloads/harp.mp3 = harp / mp3");
    check(&stored, "harp/vorbis_80.wav = harp / vorbis 80k");
    check(&stored, "harp.wav = harp \n harp_new.wav = harp / new \n harp_solo.wav = harp_solo");
    check(&stored, "other/harp.wav = harp");
}

#[test]
fn codec_and_bitrate_come_from_the_names() {
    for (file, codec, kbps) in [
        ("harp_MP3-128k.wav", Some("mp3"), Some(128.0)),
        ("harp_lame_v2.wav", Some("mp3"), None),
        ("harp_fast_96.ogg", Some("vorbis"), Some(96.0)),
        ("harp_mine_24kbps.wav", None, Some(24.0)),
        ("harp_mine_24.wav", None, None),
    ] {
        let paths = ["harp_ref.wav", file].map(|name| std::path::absolute(name).unwrap());
        let row = &sort(&paths, &[], |_, _| Likeness::Unrelated)[1];
        assert_eq!((row.codec.as_deref(), row.bitrate_kbps), (codec, kbps), "{file}");
    }
}
