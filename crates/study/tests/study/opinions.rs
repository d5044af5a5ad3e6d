//! MOS, DMOS and preference tests in the booth.

use std::collections::{BTreeSet, HashSet};

use ::booth::{Reply, Request, Sound};
use study::{Ends, SystemKind};

use super::*;

pub const METHODS: [Method; 3] = [Method::Mos, Method::Dmos, Method::Preference];

impl Lab {
    /// The excerpt and the system behind each button. An open reference is `reference` too.
    pub fn behind(&self, booth: &Booth) -> Vec<(String, String)> {
        let grid = self.open().grid().expect("a grid");
        let names = |stimulus| {
            let item = grid.items.iter().find(|item| item.stimulus.as_ref() == Some(stimulus));
            let item = item.expect("every stimulus is an item");
            (grid.excerpt_of(item).name.clone(), grid.system_of(item).name.clone())
        };
        booth.stimuli().iter().map(names).collect()
    }

    /// One excerpt without a reference, through systems that differ in rate, channels and length.
    fn unlike(method: Method) -> Self {
        let lab = Self::empty(method);
        let mut study = lab.open();
        let store = study.store().clone();
        let add = |writer: &Writer| {
            let systems = [("narrow", 16_000, 1, 32_000), ("wide", 48_000, 2, 2 * 48_000)];
            systems.into_iter().try_for_each(|(name, rate, channels, samples)| {
                let item = writer.item(writer.excerpt("e")?, writer.system(name, None, None)?)?;
                let stimulus = store.put(&Audio::new(rate, channels, vec![0.25; samples]))?;
                writer.set_stimulus(item, &stimulus, &Preparation::default())
            })
        };
        study.write(add).expect("the material is added");
        lab
    }
}

pub fn choice(label: &str) -> Response {
    Response::Choice { label: label.into() }
}

pub fn any_answer(booth: &Booth) -> Response {
    match booth.briefing().rating {
        Some(_) => Response::Grades { grades: vec![3.0] },
        None => choice("A"),
    }
}

fn view(booth: &mut Booth) -> serde_json::Value {
    serde_json::to_value(booth.ask(Request::View, None).expect("a view")).expect("JSON")
}

#[test]
fn each_item_and_the_reference_get_the_grade_that_was_given_for_their_sound() {
    let grade_of =
        |system: &str| ["s0", "s1", "", "", "reference"].iter().position(|it| *it == system);
    for (method, labels) in [(Method::Mos, &["A"][..]), (Method::Dmos, &["Reference", "A"])] {
        let lab = Lab::new(method, 2, 2);
        let mut booth = lab.booth("L01");
        for _ in 0..6 {
            let behind = lab.behind(&booth);
            assert_eq!(trial(&booth).labels, labels);
            assert!(method == Method::Mos || behind[0].1 == "reference");
            let grade = grade_of(&behind.last().unwrap().1).unwrap() + 1;
            answer(&mut booth, &[grade as f64]).unwrap();
        }

        assert!(matches!(booth.step(), Ok(Step::Thanks { .. })));
        let grades = lab.grades();
        assert_eq!(grades.iter().collect::<HashSet<_>>().len(), 6);
        assert!(grades.iter().all(|row| row.3 == (grade_of(&row.2).unwrap() + 1).to_string()));
    }
}

#[test]
fn a_preference_is_stored_for_the_system_that_was_behind_the_button() {
    let lab = Lab::new(Method::Preference, 10, 3);
    let mut booth = lab.booth("L01");
    assert_refused(respond(&mut booth, &Response::Neither), "Choose A or B");
    assert_refused(respond(&mut booth, &choice("C")), "Choose A or B");
    lab.design(|design| design.allow_neither = true);

    // Of the six pairs among s0, s1, s2 and the reference, the earlier name wins but for s1 and s2.
    let mut booth = lab.booth("L01");
    assert_eq!(trial(&booth).total, 60);
    for _ in 0..60 {
        let behind = lab.behind(&booth);
        assert_eq!(behind[0].0, behind[1].0);
        let response = match (behind[0].1.as_str(), behind[1].1.as_str()) {
            ("s1", "s2") | ("s2", "s1") => Response::Neither,
            (a, b) => choice(if a < b { "A" } else { "B" }),
        };
        respond(&mut booth, &response).unwrap();
    }

    let snapshot = lab.open().snapshot().unwrap();
    let system = |item: usize| snapshot.grid.system_of(&snapshot.grid.items[item]).name.as_str();
    let (mut pairs, mut earlier_is_a) = (HashSet::new(), 0);
    for preference in snapshot.preferences() {
        let [a, b] = preference.items.map(system);
        let expected = (a.min(b) != "s1").then_some(a.min(b));
        assert_eq!(preference.winner.map(|side| [a, b][side]), expected);
        pairs.insert(BTreeSet::from(preference.items));
        earlier_is_a += u32::from(a < b);
    }
    assert_eq!(pairs.len(), 60);
    // A fair coin is outside these bounds less than once in a billion runs.
    assert!((6..=54).contains(&earlier_is_a), "{earlier_is_a} of 60");
}

#[test]
fn against_a_baseline_every_pair_has_it() {
    let lab = Lab::new(Method::Preference, 2, 3);
    lab.design(|design| design.baseline = Some("s9".into()));
    assert_refused(Booth::enter(lab.open(), "L01", true), "s9, is not a system");

    lab.design(|design| design.baseline = Some("s1".into()));
    let mut booth = lab.booth("L01");
    assert_eq!(trial(&booth).total, 6);
    for _ in 0..6 {
        assert!(lab.behind(&booth).iter().any(|(_, system)| system == "s1"));
        respond(&mut booth, &choice("A")).unwrap();
    }
}

#[test]
fn nothing_is_rated_before_it_was_heard_to_its_end() {
    for lab in
        [Lab::unlike(Method::Mos), Lab::unlike(Method::Preference), Lab::new(Method::Dmos, 1, 1)]
    {
        let mut booth = lab.booth("L01");
        let response = any_answer(&booth);
        let lengths: Vec<f64> = booth.stimuli().iter().map(study::Stimulus::seconds).collect();
        let (mut stopped, mut skipped) = (heard(&lengths), heard(&lengths));
        *stopped.ended.last_mut().unwrap() = false;
        skipped.stimuli[0].seconds /= 2.0;

        let asked =
            booth.ask(Request::Readiness { response: response.clone() }, Some(stopped.clone()));
        let Ok(Reply::Readiness(readiness)) = asked else { panic!("no readiness") };
        assert_eq!(readiness.heard, stopped.ended);
        for heard in [None, Some(stopped), Some(skipped)] {
            assert_refused(booth.answer(&response, "", heard), "to its end");
        }
        assert_eq!(lab.grades(), []);
        booth.answer(&response, "", Some(heard(&lengths))).unwrap();
    }
}

#[test]
fn the_scale_is_the_experimenters_own() {
    let lab = Lab::new(Method::Mos, 3, 1);
    let labels = |lab: &Lab| -> Vec<String> {
        let marks = lab.booth("L01").briefing().rating.unwrap().marks;
        marks.iter().map(|mark| format!("{} {}", mark.value, mark.label).trim().into()).collect()
    };
    assert_eq!(labels(&lab), ["1 Bad", "2 Poor", "3 Fair", "4 Good", "5 Excellent"]);
    for grades in [&[3.5][..], &[0.0], &[6.0], &[f64::NAN], &[], &[3.0, 3.0]] {
        assert_refused(answer(&mut lab.booth("L01"), grades), "from 1 to 5");
    }

    lab.design(|design| design.scale = Some(Ends { low: 1.0, high: 7.0 }));
    assert_eq!(labels(&lab), ["1 Bad", "2", "3", "4 Fair", "5", "6", "7 Excellent"]);
    let named = |names: &str| names.split(' ').map(String::from).collect();
    assert_refused(lab.try_design(|it| it.labels = named("a b c d e")), "spread evenly over 7");

    lab.design(|design| (design.labels, design.continuous) = (named("Robot Human"), true));
    assert_eq!(labels(&lab), ["1 Robot", "7 Human"]);
    assert_refused(answer(&mut lab.booth("L01"), &[6.35]), "from 1 to 7");
    answer(&mut lab.booth("L01"), &[1.0 + 53.0 * 0.1]).unwrap();
    assert_eq!(lab.grades()[0].3, "6.3");
    assert_refused(lab.try_design(|it| it.question = "How natural?".into()), "the question");
}

#[test]
fn without_a_reference_the_way_leads_through_practice_to_the_trials() {
    let lab = Lab::unlike(Method::Mos);
    let mut booth = Booth::enter(lab.open(), "L01", false).unwrap();
    booth.go_on().unwrap();
    assert_eq!(
        (booth.step().unwrap(), booth.stimuli().len()),
        (Step::SoundCheck { channels: 2 }, 1)
    );
    booth.go_on().unwrap();

    for practice in [true, true, false, false] {
        assert_eq!((trial(&booth).practice, trial(&booth).feedback), (practice, None));
        booth.answer(&any_answer(&booth), "", Some(heard(&[2.0]))).unwrap();
    }
    assert_eq!(lab.grades().len(), 2);
}

#[test]
fn a_systems_own_rate_and_channels_do_not_reach_the_listener() {
    let lab = Lab::unlike(Method::Preference);
    let mut booth = lab.booth("L01");
    let programme = booth.programme();
    let buttons = programme.load(booth.store()).unwrap();
    let shapes = buttons.iter().map(|audio| (audio.rate, audio.channels, audio.frames()));

    assert_eq!(BTreeSet::from_iter(shapes), [(48_000, 2, 48_000), (48_000, 2, 96_000)].into());
    assert!(buttons.iter().all(|audio| (audio.samples[48_000] - 0.25).abs() < 1e-4));
    assert_eq!(programme.buttons.iter().filter(|it| matches!(it, Sound::Stored(_))).count(), 1);
    booth.answer(&choice("B"), "", Some(heard(&[2.0, 2.0]))).unwrap();
    let playback = lab.open().snapshot().unwrap().trials[0].answer.playback.clone();
    assert_eq!(playback.unwrap().resampled, Some(true));
}

/// Whatever is drawn, and be it a known answer, the screen is told the same but for the number.
#[test]
fn the_screen_learns_nothing_of_the_draw() {
    for method in METHODS {
        let lab = Lab::new(method, 1, 3);
        lab.expect("s2", 1.0..=1.0, 3, 0);
        let kinds = lab.open().grid().unwrap().systems.into_iter().map(|system| system.kind);
        assert_eq!(kinds.filter(|&kind| kind != SystemKind::Tested).count(), 2);
        let mut booth = lab.booth("L01");
        let (mut told, mut drawn) = (HashSet::new(), HashSet::new());
        for _ in 0..trial(&booth).total {
            let mut view = view(&mut booth);
            let at = view["at"].take();
            view["step"]["number"].take();
            let programme = booth.programme();
            assert_eq!(programme.first_is_open, method == Method::Dmos);
            assert!(programme.buttons.iter().all(|it| programme.candidates.contains(it)));
            assert!(booth.stimuli().iter().all(|it| !at.to_string().contains(&it.hash[..8])));
            let complaint = respond(&mut booth, &choice("?")).unwrap_err();
            told.insert(format!("{view} {complaint} {:?}", programme.candidates));
            for name in ["e0", "s0", "s1", "s2", "known"] {
                assert!(!view.to_string().contains(name), "{name} in {view}");
            }
            drawn.extend(lab.behind(&booth));
            let response = any_answer(&booth);
            respond(&mut booth, &response).unwrap();
        }
        assert_eq!((told.len(), drawn.len()), (1, 4), "{told:?}");
    }
}

#[test]
fn every_method_can_restart_on_a_switch_and_unlike_lengths_always_do() {
    for method in Method::ALL {
        let lab = Lab::new(method, 1, 1);
        for restarts in [true, false] {
            lab.design(|design| design.restart_on_switch = restarts);
            let always = matches!(method, Method::Mos | Method::Preference);
            assert_eq!(lab.booth("L01").briefing().restart_on_switch, restarts || always);
        }
    }
}
