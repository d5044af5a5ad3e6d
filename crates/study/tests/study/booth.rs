use super::*;

fn reference_is_b(booth: &Booth) -> bool {
    let stimuli = booth.stimuli();
    stimuli[0] == stimuli[1]
}

#[test]
fn the_sdg_is_the_items_grade_less_the_hidden_references() {
    let lab = Lab::new(Method::Bs1116, 4, 4);
    let mut booth = lab.booth("L01");
    let mut expected = Vec::new();
    for _ in 0..16 {
        expected.push(if reference_is_b(&booth) { 1.2 } else { -1.2 });
        answer(&mut booth, &[3.8, 5.0]).unwrap();
    }

    let snapshot = lab.open().snapshot().unwrap();
    assert_eq!(snapshot.grades.iter().map(|grade| grade.value).collect::<Vec<_>>(), expected);
    let sql = lab.sql();
    let mut view = sql.prepare("SELECT sdg FROM difference_grades ORDER BY position").unwrap();
    let sdgs: Vec<f64> = view.query_map([], |row| row.get(0)).unwrap().flatten().collect();
    assert_eq!(sdgs, expected);
    assert_eq!(booth.step().unwrap(), Step::Thanks { closing_words: None });
}

#[test]
fn an_answer_is_kept_with_its_circumstances() {
    let lab = Lab::new(Method::Bs1116, 1, 2);
    let mut booth = lab.booth("L01");
    let response = Response::Grades { grades: vec![5.0, 2.5] };
    let (at, comment) = (booth.programme().at, " pre-echo'); -- ".into());
    let request = ::booth::Request::Answer { at, response, comment };
    booth.ask(request.clone(), Some(heard(&[3.0, 4.0, 4.0]))).unwrap();

    let snapshot = lab.open().snapshot().unwrap();
    let answer = &snapshot.trials[0].answer;
    assert_eq!(answer.comment, "pre-echo'); --");
    assert_eq!(answer.playback, Some(heard(&[]).playback));
    assert!(answer.started_at.unwrap() <= answer.answered_at.unwrap());
    assert_eq!(snapshot.grades[0].listening, Some(Listening { seconds: 4.0, switches: 2 }));
}

#[test]
fn the_same_answer_again_is_harmless_and_another_is_refused() {
    let lab = Lab::new(Method::Bs1116, 1, 2);
    let at = lab.booth("L01").programme().at;
    let send = |grade| {
        let (at, response) = (at.clone(), Response::Grades { grades: vec![5.0, grade] });
        let request = ::booth::Request::Answer { at, response, comment: String::new() };
        lab.booth("L01").ask(request, Some(heard(&[1.0; 3])))
    };
    assert_eq!(send(2.5).unwrap(), send(2.5).unwrap());
    assert_refused(send(3.0), "already been answered");
    assert_eq!(lab.grades().len(), 1);
}

#[test]
fn a_trial_has_another_name_once_it_is_drawn_anew_or_has_other_audio() {
    let lab = Lab::new(Method::Bs1116, 1, 1);
    let name = || lab.booth("L01").programme().at;
    let first = name();
    assert_eq!(name(), first);

    lab.design(|design| design.allow_two_fives = true);
    let redrawn = name();
    assert_ne!(redrawn, first);

    let mut study = lab.open();
    let (item, other) =
        (study.grid().unwrap().items[0].id, study.store().put(&sound("other")).unwrap());
    study.write(|writer| writer.set_stimulus(item, &other, &Preparation::default())).unwrap();
    assert_ne!(name(), redrawn);
}

#[test]
fn a_bs1116_answer_needs_all_heard_and_exactly_one_grade_below_five() {
    let lab = Lab::new(Method::Bs1116, 1, 1);
    let mut booth = lab.booth("L01");
    let valid = Response::Grades { grades: vec![4.0, 5.0] };
    assert_refused(booth.answer(&valid, "", Some(heard(&[1.0, 0.0, 1.0]))), "Listen to B");
    assert_refused(answer(&mut booth, &[5.0, 5.0]), "below 5.0");
    assert_refused(answer(&mut booth, &[4.0, 4.9]), "leave it at 5.0");
    for off_scale in [&[0.9, 5.0][..], &[4.25, 5.0], &[f64::NAN, 5.0], &[4.0], &[4.0, 5.1]] {
        assert_refused(answer(&mut booth, off_scale), "from 1.0 to 5.0");
    }
    assert!(lab.grades().is_empty());

    lab.design(|design| design.allow_two_fives = true);
    answer(&mut lab.booth("L01"), &[5.0, 5.0]).unwrap();
    assert_eq!(lab.grades()[0].3, "0");
}

#[test]
fn a_mushra_trial_has_its_controls_and_needs_a_hundred() {
    let lab = Lab::new(Method::Mushra, 1, 2);
    let mut booth = lab.booth("L01");
    assert_eq!(trial(&booth).labels, ["Reference", "A", "B", "C", "D", "E"]);
    assert_refused(answer(&mut booth, &[99.0; 5]), "at least one 100");
    assert_refused(answer(&mut booth, &[100.0; 4]), "every version");

    let stimuli = booth.stimuli();
    let grades: Vec<f64> =
        stimuli[1..].iter().map(|one| if *one == stimuli[0] { 100.0 } else { 40.0 }).collect();
    answer(&mut booth, &grades).unwrap();

    let graded: Vec<_> =
        lab.grades().into_iter().map(|row| format!("{} {}", row.2, row.3)).collect();
    assert_eq!(graded, ["anchor35 40", "anchor70 40", "reference 100", "s0 40", "s1 40"]);
}

#[test]
fn abx_tells_the_score_only_at_the_end() {
    let lab = Lab::new(Method::Abx, 1, 1);
    let mut booth = lab.booth("L01");
    for number in 1..=16 {
        assert_eq!((trial(&booth).total, trial(&booth).feedback), (16, None));
        let stimuli = booth.stimuli();
        let says_a = (stimuli[2] == stimuli[0]) == (number <= 12);
        respond(&mut booth, &Response::Choice { label: if says_a { "A" } else { "B" }.into() })
            .unwrap();
    }

    let Step::Thanks { closing_words } = booth.step().unwrap() else { panic!("not at the end") };
    assert_eq!(closing_words.unwrap().to_string(), "You identified X in 12 of 16 trials.");
    assert_eq!(lab.grades().iter().filter(|row| row.3 == "1").count(), 12);
}

#[test]
fn a_listener_is_led_from_instructions_to_thanks_and_resumes_at_each_step() {
    let lab = Lab::new(Method::Bs1116, 1, 4);
    lab.design(|design| {
        (design.practice_trials, design.trials_per_session, design.rest_seconds) = (1, 3, 600)
    });
    let resumed = || Booth::enter(lab.open(), "L01", false).unwrap();

    assert_eq!(resumed().step().unwrap(), Step::Instructions);
    resumed().go_on().unwrap();
    assert_eq!(resumed().step().unwrap(), Step::SoundCheck { channels: 2 });
    resumed().go_on().unwrap();
    assert!(
        matches!(resumed().step().unwrap(), Step::Familiarisation { labels, .. } if labels.len() == 5)
    );
    resumed().go_on().unwrap();

    let mut booth = resumed();
    assert!(trial(&booth).practice);
    let expected =
        if reference_is_b(&booth) { "Not this time: B was the reference" } else { "Right: B" };
    answer(&mut booth, &[3.0, 5.0]).unwrap();
    assert!(trial(&booth).feedback.unwrap()[0].to_string().starts_with(expected));
    assert!(!lab.open().has_grades().unwrap());
    booth.go_on().unwrap();

    // Four trials at three a session are two and two.
    for _ in 0..2 {
        answer(&mut resumed(), &[3.0, 5.0]).unwrap();
    }
    assert!(matches!(
        resumed().step().unwrap(),
        Step::Rest { seconds_left: 500..=600, answered: 2, total: 4 }
    ));
    resumed().go_on().unwrap();
    for number in 3..=4 {
        assert_eq!(trial(&resumed()).number, number);
        answer(&mut resumed(), &[3.0, 5.0]).unwrap();
    }

    let snapshot = lab.open().snapshot().unwrap();
    let sessions: Vec<_> =
        snapshot.trials.iter().filter_map(|trial| trial.answer.listening_session).collect();
    assert_eq!(sessions, [1, 1, 2, 2]);
    assert_eq!(snapshot.listeners[0].induction, study::Induction::Complete);
}

#[test]
fn two_booths_cannot_both_answer_one_trial() {
    let lab = Lab::new(Method::Bs1116, 1, 2);
    let (mut first, mut second) = (lab.booth("L01"), lab.booth("L01"));
    answer(&mut first, &[2.0, 5.0]).unwrap();

    assert_refused(answer(&mut second, &[3.0, 5.0]), "Another program");
    assert_eq!(lab.grades().len(), 1);
    assert_eq!(trial(&second).number, 1);
}

#[test]
fn a_booth_without_material_says_so_and_adds_nobody() {
    let lab = Lab::empty(Method::Bs1116);
    assert_refused(Booth::enter(lab.open(), "L01", false), "nothing to listen to");
    assert!(lab.open().listeners().unwrap().is_empty());
    assert_refused(
        Booth::enter(Lab::empty(Method::Preference).open(), "L01", false),
        "at least two systems",
    );
}

#[test]
fn only_the_pin_opens_the_door() {
    let lab = Lab::new(Method::Bs1116, 1, 1);
    assert!(lab.booth("L01").accepts_pin("").unwrap());
    lab.open().write(|writer| writer.set_pin("0451")).unwrap();
    lab.design(|design| design.title = "Renamed".into());

    let booth = lab.booth("L01");
    assert!(booth.briefing().needs_pin && booth.accepts_pin("0451").unwrap());
    assert_refused(
        Booth::enter(lab.open(), "L02", false).unwrap().skip_familiarisation(),
        "part of this test",
    );
    assert!(!booth.accepts_pin("").unwrap() && !booth.accepts_pin("451").unwrap());
}

#[test]
fn a_grade_is_refused_if_its_audio_was_replaced_meanwhile() {
    let lab = Lab::new(Method::Bs1116, 1, 1);
    let (mut booth, mut study) = (lab.booth("L01"), lab.open());
    let (item, other) =
        (study.grid().unwrap().items[0].id, study.store().put(&sound("other")).unwrap());
    study.write(|writer| writer.set_stimulus(item, &other, &Preparation::default())).unwrap();

    assert_refused(answer(&mut booth, &[3.0, 5.0]), "Another program");
    assert!(lab.grades().is_empty());
}

#[test]
fn listening_sessions_go_on_in_order_when_the_plan_grows() {
    let lab = Lab::new(Method::Bs1116, 4, 1);
    lab.design(|design| design.trials_per_session = 3);
    lab.take("L01", 3, 3.0);
    lab.add_system("later");
    lab.take("L01", 5, 3.0);

    let trials = lab.open().snapshot().unwrap().trials;
    let sessions: Vec<_> =
        trials.iter().filter_map(|trial| trial.answer.listening_session).collect();
    assert_eq!(sessions, [1, 1, 2, 2, 2, 3, 3, 3]);
}
