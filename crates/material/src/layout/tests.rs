use std::path::{Path, PathBuf};

use super::sound::{Ear, Likeness};
use super::{Hints, Layout, Stored};
use crate::{Result, Role, Row};

/// Hears in each file the excerpt that it is meant for. One that is named like a stored excerpt,
/// at the top, is that very recording.
struct Meant<'a> {
    root: &'a Path,
    files: Vec<(PathBuf, &'a str)>,
}

impl Meant<'_> {
    fn excerpt(&self, file: &Path) -> &str {
        self.files.iter().find(|(path, _)| path == file).unwrap().1
    }
}

impl Ear for Meant<'_> {
    fn beside_stored(&self, excerpt: &str, file: &Path) -> Likeness {
        if file == self.root.join(excerpt).with_extension("wav") {
            return Likeness::Same;
        }
        let is_related =
            self.excerpt(file) == excerpt && !file.starts_with(self.root.join("other"));
        if is_related { Likeness::Related } else { Likeness::Unrelated }
    }

    fn between(&self, first: &Path, second: &Path) -> Likeness {
        let is_related = self.excerpt(first) == self.excerpt(second);
        if is_related { Likeness::Related } else { Likeness::Unrelated }
    }

    fn fingerprint(&self, file: &Path) -> Option<u64> {
        self.files.iter().position(|(_, meant)| *meant == self.excerpt(file)).map(|at| at as u64)
    }
}

/// Each line is a path, and after `=` its excerpt, or its excerpt and system, or `-` if it is to be
/// left out. The study has the excerpts `stored`.
#[track_caller]
fn check_with(hints: Hints, stored: &[&str], lines: &str) -> Vec<Row> {
    let root = std::path::absolute("/home/ada/drop").unwrap();
    let cases = lines.trim().lines().map(|line| line.split_once('=').unwrap());
    let cases: Vec<_> = cases.map(|(path, meant)| (root.join(path.trim()), meant.trim())).collect();
    let files =
        cases.iter().map(|(path, meant)| (path.clone(), meant.split(" / ").next().unwrap()));
    let rows =
        lay_out(&Meant { root: &root, files: files.collect() }, &hints, stored).unwrap().rows;
    for (path, expected) in cases {
        let found = rows.iter().find(|row| row.file == path).map(|row| match row.role {
            Role::Reference => row.excerpt.clone(),
            Role::Test => format!("{} / {}", row.excerpt, row.system),
        });
        assert_eq!(found.as_deref().unwrap_or("-"), expected, "{}", path.display());
    }
    rows
}

fn lay_out(ear: &Meant, hints: &Hints, stored: &[&str]) -> Result<Layout> {
    let files: Vec<_> = ear.files.iter().map(|(path, _)| path.as_path()).collect();
    let mut layout = Layout::default();
    layout.place(&files, hints, &Stored { excerpts: stored.into(), ..Stored::default() }, ear)?;
    Ok(layout)
}

#[track_caller]
fn check(stored: &[&str], lines: &str) -> Vec<Row> {
    check_with(Hints::default(), stored, lines)
}

fn pattern(text: &str) -> Hints {
    Hints { pattern: Some(text.into()), ..Hints::default() }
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
    for (name, codec, kbps) in [
        ("MP3-128k.wav", Some("mp3"), Some(128.0)),
        ("mp3.128.wav", Some("mp3"), Some(128.0)),
        ("mp3128k.wav", Some("mp3"), Some(128.0)),
        ("lame_v2.wav", Some("mp3"), None),
        ("fast_96.ogg", Some("vorbis"), Some(96.0)),
        ("opus 7.5 kbps.wav", Some("opus"), Some(7.5)),
        ("mine_24kbps.wav", Some("mine"), Some(24.0)),
        ("mine_1.38k.wav", Some("mine"), Some(1.38)),
        ("mine_1_5kbps.wav", Some("mine"), Some(1.5)),
        ("mine_2_6kbps.wav", Some("mine_2"), Some(6.0)),
        ("mine_1p5k.wav", Some("mine"), Some(1.5)),
        ("mine3kbps.wav", Some("mine"), Some(3.0)),
        ("mine_24k_6kbps.wav", Some("mine_24k"), Some(6.0)),
        ("mine_24.wav", None, None),
        ("mine_44.1k.wav", None, None),
        ("lowpass_3.5k.wav", None, None),
    ] {
        let root = std::path::absolute("drop").unwrap();
        let files = ["ref.wav", name].map(|name| (root.join(format!("harp_{name}")), "harp"));
        let ear = Meant { root: &root, files: files.into() };
        let row = &lay_out(&ear, &Hints::default(), &[]).unwrap().rows[1];
        assert_eq!((row.codec.as_deref(), row.bitrate_kbps), (codec, kbps), "{name}");
    }
}

#[test]
fn the_key_of_an_excerpt_may_stand_anywhere() {
    for lines in [
        "1/gt.wav = 1 \n 1/net_1.wav = 1 / net_1 \n 1/net_2.wav = 1 / net_2 \n 1/1_own.wav = 1 / own
         2/gt.wav = 2 \n 2/net_1.wav = 2 / net_1 \n 2/net_2.wav = 2 / net_2 \n 2/2_own.wav = 2 / own",
        "1_gt.wav = 1 \n 1_net_2.wav = 1 / net_2 \n 2_gt.wav = 2 \n 2_net_2.wav = 2 / net_2",
        "gt1.wav = 1 \n alpha1.wav = 1 / alpha \n gt2.wav = 2 \n alpha2.wav = 2 / alpha",
        "harp/gt/mix.wav = harp \n harp/alpha/mix.wav = harp / alpha
         oboe/gt/mix.wav = oboe \n oboe/alpha/mix.wav = oboe / alpha",
        "gt_speech/a.wav = a \n net_4_speech/a.wav = a / net_4
         gt_speech_more/b.wav = b \n net_4_speech_more/b.wav = b / net_4",
        "gt/ann/1.wav = ann 1 \n alpha/ann/1.wav = ann 1 / alpha
         gt/bob/1.wav = bob 1 \n alpha/bob/1.wav = bob 1 / alpha
         gt/bob/2.wav = 2 \n alpha/bob/2.wav = 2 / alpha",
        "gt/a_mic1.wav = a_mic1 \n gt/b_mic1.wav = b_mic1
         alpha/a.wav_synthesis.wav = a_mic1 / alpha \n beta/b.wav = b_mic1 / beta",
    ] {
        check(&[], lines);
    }
}

#[test]
fn a_bare_name_is_the_reference_of_those_that_have_it_in_their_middle() {
    check(
        &[],
        "harp.wav = harp \n net_harp_out.wav = harp / net out \n my_harp_2.wav = harp / my 2
         oboe.wav = oboe \n net_oboe_out.wav = oboe / net out \n my_oboe_2.wav = oboe / my 2",
    );
    check(&[], "harp.wav = harp \n a_harp_solo.wav = a_harp_solo");
}

#[test]
fn a_number_that_counts_the_excerpts_names_no_system() {
    let lines = ["harp", "oboe", "tuba"].into_iter().zip(1..).map(|(name, number)| {
        format!(
            "ref/{name}.wav = {name}
             1 alpha/{number} {name}.wav = {name} / 1 alpha
             2 beta/{number} {name}.wav = {name} / 2 beta\n"
        )
    });
    check(&[], &lines.collect::<String>());
}

#[test]
fn copies_of_a_reference_are_one_excerpt() {
    check(
        &[],
        "3kbps/harp/gt.wav = harp \n 3kbps/harp/alpha.wav = harp / 3kbps alpha
         6kbps/harp/gt.wav = harp \n 6kbps/harp/alpha.wav = harp / 6kbps alpha
         6kbps/oboe/gt.wav = oboe \n 6kbps/oboe/alpha.wav = oboe / 6kbps alpha",
    );
}

#[test]
fn a_file_made_from_the_reference_may_keep_its_mark() {
    check(
        &[],
        "harp_gt.wav = harp \n harp_gt_dull.wav = harp / gt_dull \n harp_x.wav = harp / x
         oboe_gt.wav = oboe \n oboe_gt_dull.wav = oboe / gt_dull \n oboe_x.wav = oboe / x",
    );
}

#[test]
fn test_files_without_a_reference_are_left_out_of_a_grid() {
    check(
        &[],
        "ref/harp.wav = harp \n alpha/harp.wav = harp / alpha \n beta/harp.wav = harp / beta
         ref/oboe.wav = oboe \n alpha/oboe.wav = oboe / alpha \n beta/oboe.wav = oboe / beta
         ref/viola.wav = viola \n alpha/tuba.wav = - \n alpha/horn.wav = - \n beta/horn.wav = -",
    );
}

#[test]
fn the_same_folder_again_reads_the_same() {
    let lines = "harp_clean.wav = harp \n harp_alpha.wav = harp / alpha
                 oboe_clean.wav = oboe \n oboe_alpha.wav = oboe / alpha";
    assert_eq!(check(&[], lines), check(&["harp", "oboe"], lines));
}

#[test]
fn patterns() {
    check_with(
        pattern("{system}/{excerpt}_out"),
        &[],
        "in/harp.wav = harp \n alpha/harp_out.wav = harp / alpha \n alpha/harp_noise.wav = -
         ref/oboe.wav = oboe \n alpha/oboe_out.flac = oboe / alpha",
    );
    check_with(
        pattern("{excerpt}_{system}.wav"),
        &[],
        "take_1_ref.wav = take_1 \n take_1_alpha_post.wav = take_1 / alpha_post",
    );
    check_with(
        Hints { reference: Some("1".into()), ..pattern("s{excerpt:2}{system}*") },
        &[],
        "s011.wav = 01 \n s012.wav = 01 / 2 \n s101.wav = 10 \n s102.wav = 10 / 2",
    );
    check_with(pattern("{excerpt}/{excerpt}"), &[], "a/1.wav = a 1 \n b/1.wav = b 1");
}

#[test]
fn a_pattern_that_cannot_work_is_refused_quickly() {
    let root = std::path::absolute("drop").unwrap();
    let ear = Meant { root: &root, files: vec![(root.join("a".repeat(250) + ".wav"), "")] };
    for (text, problem) in [
        ("{system}", "it has no {excerpt}"),
        ("{excerpt", "is not closed"),
        ("{excerpt}_{codec}", "{codec} is no field"),
        (&("{excerpt}*".repeat(12) + "b"), "it fits no file"),
    ] {
        let message = lay_out(&ear, &pattern(text), &[]).unwrap_err().to_string();
        assert!(message.contains(problem), "{message}");
    }
}

#[test]
fn a_folder_that_is_the_references_only_beside_bitrates_is_named() {
    let root = std::path::absolute("drop").unwrap();
    let notes = |first: &str| {
        let file = |folder: &str, name| (root.join(folder).join(name).with_extension("wav"), name);
        let files =
            [first, "16k", "48k"].map(|folder| [file(folder, "harp"), file(folder, "oboe")]);
        let ear = Meant { root: &root, files: files.concat() };
        lay_out(&ear, &Hints::default(), &[]).unwrap().notes
    };
    assert_eq!(notes("mixture"), ["the files named \"mixture\" were taken for the references"]);
    assert!(notes("ref").is_empty());
}
