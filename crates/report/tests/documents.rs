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
        many(12, 2),
        many(120, 1),
    ];
    shapes.extend(Method::IN_BOOTH.map(|method| graded(method, &[])));
    for snapshot in shapes.into_iter().flat_map(|snapshot| [scored(snapshot.clone()), snapshot]) {
        let report = report(&snapshot, false);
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
