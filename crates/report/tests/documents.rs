#[path = "../../analysis/tests/analysis/studies.rs"]
mod studies;

use analysis::{DataTable, Options, Report};
use earwitness_report::{document, item_detail, text};
use plot::Ink;
use quick_xml::events::Event;
use studies::{graded, panel, row, set_imported, set_scores};
use study::{Method, Snapshot};

const HOSTILE: &str = "=<script>alert(\"x\")</script>&'";

/// The names of the elements. Panics unless the markup is well formed.
fn elements(markup: &str) -> Vec<String> {
    let mut reader = quick_xml::Reader::from_str(markup);
    let mut names = Vec::new();
    loop {
        match reader.read_event().expect("well-formed markup") {
            Event::Start(tag) | Event::Empty(tag) => {
                assert!(tag.attributes().all(|attribute| attribute.is_ok()));
                names.push(format!("{:?}", tag.name()));
            }
            Event::Eof => return names,
            _ => {}
        }
    }
}

fn report(snapshot: &Snapshot, no_screening: bool) -> Report {
    Report::new(snapshot.clone(), Options { no_screening, ..Options::default() }).expect("a report")
}

fn svgs(report: &Report) -> Vec<String> {
    let document = document(report);
    document.plot_ids().filter_map(|id| document.svg(id)).collect()
}

fn scored(mut snapshot: Snapshot) -> Snapshot {
    let items = 0..snapshot.scores.len();
    let odgs: Vec<f64> = items.map(|item| -0.37 * (item % 11) as f64).collect();
    set_scores(&mut snapshot, "odg", &odgs);
    set_scores(&mut snapshot, "fqi", &vec![0.5; odgs.len()]);
    for (index, system) in snapshot.grid.systems.iter_mut().enumerate() {
        system.codec = "one".into();
        system.bitrate_kbps = Some(32.0 * (index + 1) as f64);
    }
    snapshot
}

#[test]
fn studies_of_every_shape_give_every_output() {
    let many = |systems: usize, excerpts: usize| {
        let grade = |at: usize| {
            let (system, excerpt) = (at / 2 % systems, at / 2 / systems);
            let sdg = -0.3 * (at * at % 13) as f64;
            row(&format!("L{}", at % 2), &format!("e{excerpt}"), &format!("s{system}"), sdg)
        };
        graded(Method::Bs1116, &Vec::from_iter((0..2 * systems * excerpts).map(grade)))
    };
    let mut shapes = vec![
        graded(Method::Bs1116, &panel()[..1]),
        graded(Method::Bs1116, &panel()[..6]),
        graded(Method::Bs1116, &panel()),
        graded(Method::Mos, &[row("L1", "e1", "a", 3.0), row("L2", "e2", "b", 3.0)]),
        Snapshot { grades: Vec::new(), ..graded(Method::Bs1116, &panel()) },
        studies::scored(),
        studies::mushra(),
        studies::abx(),
        studies::rated(Method::Mos),
        studies::rated(Method::Dmos),
        studies::chosen(&studies::new_over_old()),
        studies::chosen(&studies::new_over_old()[..1]),
        studies::chosen(&studies::new_over_old()[44..]),
        studies::chosen(&studies::chain()),
        studies::ladders(),
        graded(Method::Bs1116, &studies::favoured()),
        many(12, 2),
        many(120, 1),
    ];
    shapes.extend(Method::ALL.map(|method| graded(method, &[])));
    for snapshot in shapes.into_iter().flat_map(|snapshot| [scored(snapshot.clone()), snapshot]) {
        let baseline = snapshot
            .grid
            .systems
            .iter()
            .find(|it| it.name != "reference")
            .map(|it| it.codec.clone());
        let options = Options { margin: Some(0.5), baseline, ..Options::default() };
        let report = Report::new(snapshot, options).expect("a report");
        let sections = document(&report).sections();
        assert_eq!(sections[0].id, "findings");
        for markup in sections.into_iter().map(|section| section.html).chain(svgs(&report)) {
            assert!(!elements(&markup).is_empty());
            for forbidden in ["NaN", "inf", "style=", "<style", "<script"] {
                assert!(!markup.contains(forbidden), "{forbidden} in {markup}");
            }
        }
        assert!(![text(&report), report.csv(DataTable::ITEMS)].concat().contains("NaN"));
    }
}

#[track_caller]
fn says(snapshot: Snapshot, options: Options, phrases: &[&str]) {
    let report =
        Report::new(snapshot, Options { no_screening: true, ..options }).expect("a report");
    let findings = document(&report).sections().remove(0).html;
    for output in [findings.replace('\u{a0}', " "), text(&report).replace('\n', " ")] {
        phrases
            .iter()
            .for_each(|phrase| assert!(output.contains(phrase), "no {phrase:?} in {output}"));
    }
}

#[test]
fn the_findings_say_what_is_best_how_sure_that_is_and_what_to_trust() {
    let with_gaps = graded(Method::Bs1116, &studies::favoured());
    let adjusted =
        ["good, with an estimated", "Plain means would put lucky first", "Sure: good beats"];
    says(with_gaps.clone(), Options::default(), &adjusted);
    assert_eq!(document(&report(&with_gaps, true)).sections()[1].id, "mixed");

    let mut close = panel();
    close.iter_mut().filter(|row| row.2 == "b").for_each(|row| row.3 += 1.1);
    says(graded(Method::Bs1116, &close), Options::default(), &["Not sure: b may be", "Further "]);

    says(
        studies::scored(),
        Options::default(),
        &["ODG. It follows the listeners closely", "not all graded on the same excerpts"],
    );
    let mut blind = studies::scored();
    set_scores(&mut blind, "odg", &[-3.9, -3.8, -3.7, -3.9, -3.85, -3.9, -3.7, -3.8]);
    says(blind, Options::default(), &["None, on this material", "ODG is at its floor on 100 %"]);
}

#[test]
fn opinion_scores_lead_with_the_mixed_model_and_name_who_failed() {
    let mut snapshot = studies::rated(Method::Mos);
    let scores = Vec::from_iter((0..16).map(|at| f64::from(at / 4 - 3 * (at % 4))));
    set_imported(&mut snapshot, "nisqa", &scores);
    let report = report(&snapshot, false);
    let sections = document(&report).sections();
    assert_eq!(
        [1, 2].map(|at| &*sections[at].title),
        ["MOS by system", "How the votes are spread"]
    );
    let said = text(&report).replace('\n', " ");
    for phrase in
        ["a, with a MOS of", "over the 4 systems' means", "missed 3 of 3 attention trials"]
    {
        assert!(said.contains(phrase), "no {phrase:?} in {said}");
    }
    let html = document(&report).html();
    assert!(html.contains("What those who failed got wrong") && html.contains("5 Excellent"));
    assert!(["PEAQ", "ODG", "by codec"].iter().all(|word| !html.contains(word)));
}

#[test]
fn the_findings_of_a_preference_test_go_by_the_listeners() {
    let of = |trials: &[(usize, [&str; 2], f64)], phrases: &[&str]| {
        says(studies::chosen(trials), Options::default(), phrases);
    };
    of(
        &studies::new_over_old(),
        &["new, which won 31 of 44 decided trials", "Sure for this material"],
    );
    of(&studies::chain(), &["new, which ranks first of 3. Last place goes to worst"]);
    let with_reference = studies::chain().into_iter().map(|(who, pair, won)| {
        (who, pair.map(|name| if name == "new" { "reference" } else { name }), won)
    });
    of(
        &Vec::from_iter(with_reference),
        &["old, which ranks first of 2", "prefer the reference to old"],
    );
    let mut one_devotee = vec![(0, ["a", "b"], 1.0); 40];
    of(&one_devotee, &["Unknown for other listeners"]);
    one_devotee.extend([
        (1, ["a", "b"], 1.0),
        (1, ["a", "b"], 0.0),
        (2, ["a", "b"], 1.0),
        (2, ["a", "b"], 0.0),
    ]);
    of(&one_devotee, &["a, which won 42 of 44", "Not sure: b may be"]);
    let circle = [(0, ["a", "b"], 1.0), (0, ["b", "c"], 1.0), (0, ["c", "a"], 1.0)];
    of(&circle, &["None: no system is ahead of all the others"]);
}

#[test]
fn no_significant_difference_never_reads_as_transparent() {
    let sdgs = graded(Method::Bs1116, &panel());
    let unproven = ["does not show that it is transparent", "up to 0.22 worse"];
    says(sdgs.clone(), Options::default(), &unproven);
    let margin = |margin| Options { margin: Some(margin), ..Options::default() };
    says(sdgs.clone(), margin(0.5), &["a is within 0.5 of the reference. b and c are not shown"]);
    says(sdgs, margin(0.2), &["No system is shown to be within 0.2"]);
}

#[test]
fn without_grades_the_findings_are_called_predictions() {
    let options = Options { baseline: Some("old".into()), ..Options::default() };
    let phrases = ["no one has listened", "new needs 30 % less bitrate", "above all e0 · new 128"];
    says(studies::ladders(), options, &phrases);
    let mut uneven = studies::ladders();
    (0..8).for_each(|system| uneven.scores[2 * system + system % 2].computed.clear());
    says(uneven, Options::default(), &["Not every system was scored on the same excerpts"]);
}

#[test]
fn an_item_in_doubt_is_marked_in_the_plot_and_the_table() {
    let mut snapshot = studies::scored();
    snapshot.grid.items[4].doubts.push(study::Doubt::Misaligned);
    let report = report(&snapshot, true);
    let plot = document(&report).svg("scatter-odg").unwrap();
    assert!(
        plot.matches("ink-warning mark").count() == 1 && plot.contains("Rings mark the 1 item")
    );
    let marked = Vec::from_iter(
        text(&report).lines().filter(|line| line.ends_with("  in doubt")).map(String::from),
    );
    assert!(marked.len() == 1 && marked[0].starts_with("e4"), "{marked:?}");
}

#[test]
fn a_study_is_reported_on_the_scale_that_its_listeners_saw() {
    let mut snapshot = studies::mushra();
    snapshot.design.scale = Some(study::Ends { low: 1.0, high: 7.0 });
    snapshot.grades.iter_mut().for_each(|grade| grade.value = 1.0 + 0.06 * grade.value);
    let document = document(&report(&snapshot, false));
    for phrase in ["a mean grade of 4.54", "mapping 1 to 7 onto −4 to 0", "ran from 1 to 7"] {
        assert!(document.html().contains(phrase), "no {phrase:?}");
    }
    let plot = document.svg("systems").unwrap();
    assert!(plot.contains(">7</text>") && !plot.contains(">100</text>"));
}

#[test]
fn names_stay_text() {
    let named = |name: &str| {
        let mut rows = panel();
        for (listener, excerpt, system, _) in &mut rows {
            [listener, excerpt, system].into_iter().for_each(|field| field.insert_str(0, name));
        }
        let mut snapshot = graded(Method::Bs1116, &rows);
        set_imported(&mut snapshot, name, &[1.0, 2.0, 3.0, 1.5, 2.5, 3.5]);
        snapshot.design.title = format!("{name}\u{1b}[2J");
        snapshot.design.room_notes = name.into();
        snapshot.scores[0].warnings.push(name.into());
        report(&snapshot, true)
    };
    let structure = |report: &Report| -> Vec<Vec<String>> {
        let sections = document(report).sections().into_iter().map(|section| section.html);
        sections.chain(svgs(report)).map(|markup| elements(&markup)).collect()
    };
    let hostile = named(HOSTILE);
    assert_eq!(structure(&hostile), structure(&named("harmless")));
    assert!(!document(&hostile).html().contains("<script"));
    assert!(!text(&hostile).contains('\u{1b}'));
    assert!(document(&hostile).plot_ids().all(|id| !id.contains(['<', '/'])));

    let csv = hostile.csv(DataTable::ITEMS);
    assert!(csv.lines().nth(1).unwrap().starts_with("\"'=<script>") && csv.contains(",-0.125,"));
    assert!(!csv.contains(",\"="));
}

#[test]
fn simulated_grades_say_so_on_every_output() {
    let mut snapshot = scored(graded(Method::Bs1116, &panel()));
    for simulated in [false, true] {
        snapshot.listeners[0].simulated = simulated;
        let report = report(&snapshot, true);
        let outputs = [text(&report), document(&report).sections().remove(0).html];
        assert_eq!(svgs(&report).len(), 6);
        for output in outputs.into_iter().chain(svgs(&report)) {
            assert_eq!(output.contains("imulated grades"), simulated, "{output}");
        }
        assert_eq!(report.json().contains("\"simulated\": true"), simulated);
        assert_eq!(report.csv("systems".parse().unwrap()).ends_with("TRUE\n"), simulated);
    }
}

#[test]
fn a_point_leads_to_its_item() {
    let mut snapshot = scored(graded(Method::Bs1116, &panel()));
    snapshot.trials[1].answer.comment = "pre-echo".into();
    snapshot.scores[1].computed.insert("EHSB".into(), Err("too short".into()));
    let report = report(&snapshot, true);
    let id = report.items[1].id;

    let point = format!("data-item=\"{}\"><title>e1 · b: ODG −0.37; mean SDG −1.0", id.0);
    assert!(document(&report).svg("scatter-odg").unwrap().contains(&point));
    let detail = item_detail(&report, id).unwrap();
    assert_eq!(Vec::from_iter(detail.grades.iter().map(|one| one.value)), [-1.1, -0.8, -1.5, -0.9]);
    assert_eq!(detail.grades[0].comment, "pre-echo");
    assert_eq!(detail.movs[0].text, "undefined: too short");
}

#[test]
fn the_stylesheet_has_every_ink_in_its_own_colour() {
    let stylesheet = include_str!("../assets/report.css");
    let inks = [Ink::Paper, Ink::Text, Ink::Muted, Ink::Rule, Ink::Grid, Ink::Warning];
    for (name, colour) in inks.into_iter().chain((0..20).map(Ink::Series)).map(Ink::name_and_colour)
    {
        assert!(stylesheet.contains(&format!("--report-{name}: {colour};")), "{name}");
        assert!(stylesheet.contains(&format!(".report .ink-{name} {{")), "{name}");
    }
}
