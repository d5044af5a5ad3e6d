//! The experimenter's pages that the journeys do not pass.

use std::fs;

use serde_json::json;
use study::Method;

use crate::query;
use crate::rig::{Rig, Window, all_heard, key, tone};

fn type_path(window: &Window, path: &std::path::Path) {
    window.fill("Path", &format!("{}{}", path.display(), key::ENTER));
}

#[test]
fn a_simulated_panel_is_reported_opened_exported_and_trained_on() {
    let rig = Rig::new();
    let window = rig.open(&[]);
    window.click("See a simulated panel");
    window.sees("This study holds simulated grades");
    window.sees("Which system is best?");
    window.photograph("report");
    window.fill("Margin", &format!("3.9{}", key::ENTER));
    window.sees("within 3.9 of the reference");
    let choose = "const list = document.querySelector('[aria-label=Baseline]');
        list.selectedIndex = 1;
        list.dispatchEvent(new Event('change'));";
    window.script(choose, json!([]));
    window.sees("What is gained over aac?");
    window.photograph("report-choices");

    let point = window.element("svg [data-item]");
    let name =
        window.script("return arguments[0].querySelector('title').textContent", json!([point]));
    assert!(name.as_str().unwrap().contains("SDG"), "{name}");
    window.photograph("report-plots");
    window.drag(&point, (0, 0), (0, 0));
    window.sees("BandwidthRefB");
    let recording = rig.record();
    window.click("Play the reference");
    crate::rig::wait_for("sound", || {
        recording.since(0).iter().any(|&sample| sample != 0.0).then_some(())
    });
    window.sees("Worst moments");
    window.photograph("item");
    window.click("Close");

    // The paths would come from the system's dialog, which WebDriver cannot reach.
    let plot =
        window.script("return document.querySelector('[data-plot]').dataset.plot", json!([]));
    let choices = json!({ "advanced": false, "screening": true, "with_anchors": false });
    for (command, arguments, file, words) in [
        ("save_report", json!({ "file": rig.path("r.html") }), "r.html", "<html"),
        ("save_plot", json!({ "plot": plot, "file": rig.path("p.svg") }), "p.svg", "<svg"),
        (
            "export",
            json!({ "folder": rig.path("data"), "choices": choices }),
            "data/grades.csv",
            "sdg",
        ),
    ] {
        assert_eq!(window.invoke(command, arguments), json!({ "ok": null }));
        let text = fs::read_to_string(rig.path(file)).unwrap().to_lowercase();
        assert!(text.contains(words) && text.contains("simulated"), "{file}");
    }

    window.click("Material");
    window.photograph("material");
    window.click("Model");
    window.click("Train");
    window.sees("Dismiss");
    window.photograph("model-refused");
    window.click("Allow simulated grades");
    window.click("Train");
    window.sees("Save model");
    window.photograph("model");
    window.element("#report-inference");
    window.photograph("model-rules");
    assert_eq!(
        window.invoke("save_model", json!({ "file": rig.path("m.json") })),
        json!({ "ok": null })
    );
    training::Model::load(rig.path("m.json")).unwrap();

    let choose = "const kind = document.querySelector('form select');
        kind.value = 'linear';
        kind.dispatchEvent(new Event('change', { bubbles: true }))";
    window.script(choose, json!([]));
    window.click("Steadier network");
    window.click("Train");
    window.sees("The linear model's weights");
    window.sees("The best of the four is");
    window.photograph("model-linear");
}

#[test]
fn a_guessed_layout_can_be_corrected_before_it_is_stored() {
    let rig = Rig::without_sound();
    let (study, _) = rig.study(Method::Bs1116, 1, |_| ());
    let mut quieter = tone(300, 2);
    quieter.amplify(0.5);
    fs::create_dir(rig.path("files")).unwrap();
    for (name, audio) in [("harp.wav", tone(300, 2)), ("harp_mp3_128.wav", quieter)] {
        fs::write(rig.path("files").join(name), audio.to_wav()).unwrap();
    }
    let window = rig.open(&[&study]);

    type_path(&window, &rig.path("files"));
    window.sees("2 files, read as 1 excerpt and 1 system");
    window.photograph("layout");
    window.fill("System", "house codec");
    window.click("Add to the study");
    window.click("house codec of harp");
    window.sees("−6.02 LU");
    window.click("Close");
    window.click("Match loudness");
    window.sees("Prepared");
    window.click("house codec of harp");
    window.sees("+6.02 dB");
    window.click("Close");

    window.click("Remove secret-system-1");
    window.click("Remove");
    window.no_longer_sees("secret-system-1");
    window.click("Design");
    window.click("MUSHRA");
    window.sees("Excerpts for each listener");
    let systems = query::<(String,)>(&study, "SELECT name FROM systems ORDER BY name");
    assert_eq!(
        systems,
        ["anchor35", "anchor70", "house codec", "reference"].map(|name| (name.to_owned(),))
    );
}

#[test]
fn the_reference_is_asked_for_where_the_names_do_not_tell() {
    let rig = Rig::without_sound();
    let (study, _) = rig.study(Method::Bs1116, 1, |_| ());
    fs::create_dir(rig.path("files")).unwrap();
    for (excerpt, hertz) in [("harp", 300), ("oboe", 710)] {
        for (system, gain) in [("u", 1.0), ("alpha", 0.9), ("beta", 0.8)] {
            let mut audio = tone(hertz, 2);
            audio.amplify(gain);
            fs::write(rig.path(&format!("files/{excerpt}_{system}.wav")), audio.to_wav()).unwrap();
        }
    }
    let window = rig.open(&[&study]);

    type_path(&window, &rig.path("files"));
    window.sees("Which of these is the reference?");
    window.photograph("layout-unclear");
    window.click("Take u as the reference");
    window.sees("6 files, read as 2 excerpts and 2 systems");
    window.fill("Pattern of the paths", &format!("h{{excerpt}}_{{system}}{}", key::ENTER));
    window.sees("3 files, read as 1 excerpt and 2 systems");
    window.fill("Bring every excerpt to", "-30");
    window.click("Add to the study");
    window.sees("gain −");
    window.click("beta of arp");
    window.sees("−1.94 LU");
}

#[test]
fn a_span_is_chosen_from_a_recording_that_is_too_long_for_a_stimulus() {
    let rig = Rig::new();
    let (study, _) = rig.study(Method::Bs1116, 1, |_| ());
    let swelling = |frame: u32| (frame as f32 * 0.2).sin() * (frame % 400_000) as f32 / 1e6;
    let concert = audio::Audio::new(8000, 1, (0..11 * 60 * 8000).map(swelling).collect());
    fs::write(rig.path("concert.wav"), concert.to_wav()).unwrap();
    let window = rig.open(&[&study]);

    type_path(&window, &rig.path("concert.wav"));
    window.click("Choose a span");
    window.sees("The recording lasts 11:00");
    window.drag(&window.element("dialog .waveform"), (0, 0), (0, 0));
    let recording = rig.record();
    window.click("Play the span");
    crate::rig::wait_for("sound", || {
        recording.since(0).iter().any(|&sample| sample != 0.0).then_some(())
    });
    window.photograph("long-recording");
    window.click("Use this span");
    window.click("Add to the study");
    window.sees("Prepared");

    let sql = "SELECT start_frame, frames FROM excerpts JOIN stimuli ON hash = reference WHERE name = 'concert'";
    let [(start, frames)] = query::<(u32, u32)>(&study, sql)[..] else { panic!("not added") };
    assert_eq!(frames, 20 * 8000);
    testkit::assert_close(f64::from(start) / 8000.0, 330.0, 2.0);
}

#[test]
fn grades_are_imported_merged_excluded_and_erased() {
    let rig = Rig::without_sound();
    let (study, booth) = (rig.path("home"), rig.path("booth"));
    study::Study::create(&study, Method::Bs1116).unwrap();
    testkit::copy_folder(&study, &booth);
    let table = |name, listener| {
        let rows = format!(
            "Listener;Excerpt;System;SDG\n{listener};<img src=x>;mp3;-1,5\n{listener};<img src=x>;aac;-0,5\n"
        );
        fs::write(rig.path(name), rows).unwrap();
        rig.path(name)
    };
    exchange::import(&booth, &[table("b.csv", "L02")], &Default::default(), &Default::default())
        .unwrap();
    let listeners = || {
        query::<(String, Option<String>)>(&study, "SELECT code, exclusion_reason FROM listeners")
    };
    let window = rig.open(&[&study]);

    window.click("Import");
    type_path(&window, &table("a.csv", "L01"));
    window.sees("2 new grades");
    window.photograph("import");
    assert!(listeners().is_empty());
    window.click("Import");
    window.sees("2 trials graded");

    window.click("Panel");
    window.click("Merge other booths");
    type_path(&window, &booth);
    window.sees("added 2 trials and 1 listener");
    window.photograph("merge");
    window.click("Close");

    window.click("Details of L02");
    window.click("Exclude");
    window.fill("Reason", "had a cold");
    window.photograph("listener");
    window.click("Save");
    window.sees("excluded");
    window.click("Results");
    window.sees("had a cold");
    window.sees("<img src=x>");

    window.click("Panel");
    window.click("Details of L01");
    window.click("Erase");
    window.sees("cannot be undone");
    window.click("Erase");
    window.sees("1 of 1 finished");
    assert_eq!(listeners(), [("L02".into(), Some("had a cold".into()))]);
}

/// Takes the whole test without a window, passing every check or none.
fn take_unwatched(folder: &std::path::Path, code: &str, is_attentive: bool) -> study::Result<()> {
    let mut booth = booth::Booth::enter(study::Study::open(folder)?, code, true)?;
    while let booth::Step::Trial(trial) = booth.step()? {
        let demanded = trial
            .attention
            .and_then(|told| told.to_string().chars().find_map(|it| it.to_digit(10)));
        let grade = match demanded {
            Some(demanded) if is_attentive => demanded,
            Some(demanded) => demanded % 7 + 1,
            None if is_attentive => 1,
            None => 7,
        };
        booth.answer(
            &booth::Response::Grades { grades: vec![grade.into()] },
            "",
            Some(all_heard(1)),
        )?;
    }
    Ok(())
}

#[test]
fn a_mos_study_is_set_up_without_references_and_its_panel_shows_who_failed() {
    let rig = Rig::new();
    for (system, seconds) in [("tacotron", 1), ("vits", 2), ("noise", 1)] {
        fs::create_dir_all(rig.path("speech").join(system)).unwrap();
        for (excerpt, hertz) in [("hello", 300), ("goodbye", 500)] {
            let audio = tone(hertz + system.len() as u32, seconds);
            fs::write(rig.path(&format!("speech/{system}/{excerpt}.wav")), audio.to_wav()).unwrap();
        }
    }
    let window = rig.open(&[]);
    window.click("New study");
    window.fill("Title", "Voices");
    window.click("MOS");
    window.photograph("new-study-mos");
    window.fill("Keep it in", &format!("{}{}", rig.path("").display(), key::ENTER));
    window.sees("needs no reference");
    window.photograph("material-mos-empty");
    type_path(&window, &rig.path("speech"));
    window.sees("6 files, read as 2 excerpts and 3 systems");
    window.photograph("layout-mos");
    window.click("Add to the study");
    window.sees("no reference");
    window.photograph("material-mos");
    window.click("vits of hello");
    let recording = rig.record();
    window.sees("of 2.0");
    window.click("Play vits");
    recording.next_sound(0.1);
    window.photograph("item-mos");
    window.click("Close");

    window.click("Design");
    window.click("Preference");
    window.sees("6 trials");
    window.choose("Pairs", "Each against vits");
    window.sees("4 trials");
    window.photograph("design-preference");
    window.click("MOS");
    window.sees("Question and scale");
    let enter = |field, text: &str| window.fill(field, &format!("{text}{}", key::ENTER));
    enter("Question", "How natural is <b>this</b> voice?");
    enter("Highest grade", "7");
    enter("Labels", "A machine; A person");
    window.element("li:nth-child(7)");
    window.photograph("design-mos");
    enter("Votes for each item", "3");
    enter("Attention trials", "1");
    window.choose("Add a system with a known answer", "noise");
    enter("Highest right grade for noise", "2");
    let study = crate::rig::wait_for("the design", || {
        let folder = window.invoke("overview", json!({}))["ok"]["folder"].take();
        let study = study::Study::open(std::path::Path::new(folder.as_str()?)).ok()?;
        (study.design().ok()?.checks.known.first()?.high == 2.0).then(|| study.folder().to_owned())
    });
    window.element("select.adding");
    window.photograph("design-checks");

    take_unwatched(&study, "honest", true).unwrap();
    take_unwatched(&study, "careless", false).unwrap();
    window.click("Panel");
    window.sees("Missed 6 of 6 known answers and 1 of 1 attention trials");
    window.sees("2 more listeners");
    window.photograph("panel-checks");
    window.click("Show only the 1 listener");
    window.no_longer_sees("honest");
    window.fill("Code", &format!("next{}", key::ENTER));
    window.click("Show only");
    window.click("Start next");
    window.click("Go on");
    window.click("Play an excerpt");
    window.click("Go on");
    window.sees("does not count");
    window.sees("How natural is <b>this</b> voice?");
    window.sees("A person");
    window.photograph("practice-mos");
}
