use earwitness_report::{DataTable, Options, Report};
use quick_xml::events::Event;
use study::{Method, Snapshot};

use crate::{
    graded, methods, panel, report, row, set_imported, set_scores, unscreened, validation,
};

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

fn svgs(report: &Report) -> Vec<String> {
    let document = report.document();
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
        validation::scored(),
        methods::mushra(),
        methods::abx(),
        many(12, 2),
        many(120, 1),
    ];
    shapes.extend(Method::IN_BOOTH.map(|method| graded(method, &[])));
    for snapshot in shapes.into_iter().flat_map(|snapshot| [scored(snapshot.clone()), snapshot]) {
        let report = report(&snapshot, Options::default());
        let sections = report.document().sections();
        assert_eq!(sections[0].id, "findings");
        for markup in sections.into_iter().map(|section| section.html).chain(svgs(&report)) {
            assert!(!elements(&markup).is_empty());
            for forbidden in ["NaN", "inf", "style=", "<style", "<script"] {
                assert!(!markup.contains(forbidden), "{forbidden} in {markup}");
            }
        }
        assert!(![report.text(), report.csv(DataTable::Items)].concat().contains("NaN"));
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
        report(&snapshot, unscreened())
    };
    let structure = |report: &Report| -> Vec<Vec<String>> {
        let sections = report.document().sections().into_iter().map(|section| section.html);
        sections.chain(svgs(report)).map(|markup| elements(&markup)).collect()
    };
    let hostile = named(HOSTILE);
    assert_eq!(structure(&hostile), structure(&named("harmless")));
    assert!(!hostile.document().html().contains("<script"));
    assert!(!hostile.text().contains('\u{1b}'));
    assert!(hostile.document().plot_ids().all(|id| !id.contains(['<', '/'])));

    let csv = hostile.csv(DataTable::Items);
    assert!(csv.lines().nth(1).unwrap().starts_with("\"'=<script>") && csv.contains(",-0.125,"));
    assert!(!csv.contains(",\"="));
}

#[test]
fn simulated_grades_say_so_on_every_output() {
    let mut snapshot = scored(graded(Method::Bs1116, &panel()));
    for simulated in [false, true] {
        snapshot.listeners[0].simulated = simulated;
        let report = report(&snapshot, unscreened());
        let outputs = [report.text(), report.document().sections().remove(0).html];
        assert_eq!(svgs(&report).len(), 6);
        for output in outputs.into_iter().chain(svgs(&report)) {
            assert_eq!(output.contains("imulated grades"), simulated, "{output}");
        }
        assert_eq!(report.json().contains("\"simulated\": true"), simulated);
        assert_eq!(report.csv(DataTable::Systems).ends_with("TRUE\n"), simulated);
    }
}

#[test]
fn a_point_leads_to_its_item() {
    let mut snapshot = scored(graded(Method::Bs1116, &panel()));
    snapshot.trials[1].answer.comment = "pre-echo".into();
    snapshot.scores[1].computed.insert("EHSB".into(), Err("too short".into()));
    let report = report(&snapshot, unscreened());
    let id = report.items[1].id;

    let point = format!("data-item=\"{}\"><title>e1 · b: ODG −0.37; mean SDG −1.0", id.0);
    assert!(report.document().svg("scatter-odg").unwrap().contains(&point));
    let detail = report.item_detail(id).unwrap();
    assert_eq!(Vec::from_iter(detail.grades.iter().map(|one| one.value)), [-1.1, -0.8, -1.5, -0.9]);
    assert_eq!(detail.grades[0].comment, "pre-echo");
    assert_eq!(detail.movs[0].text, "undefined: too short");
}
