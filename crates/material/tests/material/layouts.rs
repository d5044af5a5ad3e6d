//! Layouts on disk. How names are read is tested beside the code that reads them.

use earwitness_material::{Hints, guess_layout};

use super::*;

fn guess(lab: &Lab, paths: &[&str]) -> Result<Vec<String>> {
    let paths: Vec<_> = paths.iter().map(|path| lab.folder.path().join(path)).collect();
    let layout = guess_layout(&lab.study, &paths, &Hints::default(), &Progress::default())?;
    Ok(layout.rows.iter().map(|row| format!("{}/{}", row.excerpt, row.system)).collect())
}

#[test]
fn clutter_and_the_study_itself_are_skipped() {
    let mut lab = Lab::new(Method::Bs1116);
    lab.add(&[lab.reference_row(&harp())]);
    for name in ["._harp.wav", ".cache/a.wav", "__MACOSX/b.wav", "no extension"] {
        lab.file(name, &harp());
    }
    for name in [".DS_Store", "notes.txt"] {
        fs::write(lab.folder.path().join(name), "no audio").unwrap();
    }
    assert_eq!(guess(&lab, &["."]).unwrap(), ["harp/"]);
    let files = ["harp.wav", "._harp.wav", ".DS_Store", "notes.txt", "no extension"];
    assert_eq!(guess(&lab, &files).unwrap(), ["harp/", "no extension/"]);
    assert!(guess(&lab, &["study"]).unwrap_err().to_string().contains("found no audio"));
    assert!(guess(&lab, &["gone"]).unwrap_err().to_string().contains("cannot read"));
}

#[test]
fn the_sound_tells_whether_a_file_belongs_to_a_stored_excerpt() {
    let mut lab = Lab::new(Method::Bs1116);
    lab.add(&[lab.reference_row(&harp())]);
    lab.file("copy/harp.wav", &harp());
    lab.file("mine/harp.wav", &coded(&harp(), 1));
    lab.file("harp_new.wav", &coded(&harp(), 2));
    lab.file("harp_solo.wav", &noise(5, FRAMES, 0.25));
    assert_eq!(guess(&lab, &["copy"]).unwrap(), ["harp/"]);
    assert_eq!(guess(&lab, &["mine"]).unwrap(), ["harp/mine"]);
    assert_eq!(
        guess(&lab, &["harp_new.wav", "harp_solo.wav"]).unwrap(),
        ["harp/new", "harp_solo/"]
    );
}

#[test]
fn steady_tones_of_different_pitch_are_no_versions_of_one_another() {
    let lab = Lab::new(Method::Bs1116);
    for (name, hertz) in [("a_x", 300.0), ("a_y", 710.0), ("b_x", 440.0), ("b_y", 1000.0)] {
        let sample = |frame| 0.3 * (std::f32::consts::TAU * hertz * frame as f32 / 16e3).sin();
        lab.file(
            &format!("in/{name}.wav"),
            &Audio::new(RATE, 1, (0..FRAMES).map(sample).collect()),
        );
    }
    let folder = [lab.folder.path().join("in")];
    let layout =
        guess_layout(&lab.study, &folder, &Hints::default(), &Progress::default()).unwrap();
    assert_eq!((layout.rows.len(), layout.unclear), (4, None));
}

#[test]
fn a_table_names_files_relative_to_itself() {
    let lab = Lab::new(Method::Bs1116);
    lab.file("set/audio/r.wav", &harp());
    lab.file("set/audio/t.wav", &harp());
    let table = |rows: &str| {
        let text = format!("Excerpt;System;Codec;Reference;Test\n{rows}");
        fs::write(lab.folder.path().join("set/list.csv"), text).unwrap();
        guess(&lab, &["set/list.csv"]).map_err(|error| error.to_string())
    };
    let rows =
        "harp;a;mp3;audio/r.wav;audio/t.wav\nharp;b;;audio/r.wav;audio\\t.wav\noboe;;;audio/r.wav;";
    assert_eq!(table(rows).unwrap(), ["harp/", "harp/a", "harp/b", "oboe/"]);
    let message = table("harp;a;mp3;audio/r.wav;t.wav").unwrap_err();
    assert!(message.contains("row 2") && message.contains("there is no file"), "{message}");
}

#[test]
fn one_sound_for_several_loudspeaker_layouts_makes_an_excerpt_of_each() {
    let lab = Lab::new(Method::Bs1116);
    for (name, channels) in [("front", 3), ("quad", 4), ("hall", 7)] {
        let samples = harp().samples.into_iter().flat_map(|sample| vec![sample; channels]);
        lab.file(&format!("in/{name}.wav"), &Audio::new(RATE, channels, samples.collect()));
    }
    assert_eq!(guess(&lab, &["in"]).unwrap(), ["front/", "hall/", "quad/"]);
}
