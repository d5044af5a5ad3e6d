use audio::Anchor;
use earwitness_material::{Span, set_method, set_span};

use super::*;

fn systems(lab: &Lab) -> Vec<String> {
    let mut names: Vec<_> = lab.grid().systems.into_iter().map(|system| system.name).collect();
    names.sort();
    names
}

fn change_method(lab: &mut Lab, method: Method) {
    set_method(&mut lab.study, method, &Progress::default()).expect("the audio is there");
}

#[test]
fn anchors_follow_their_reference() {
    let mut lab = Lab::new(Method::Mushra);
    lab.add(&[lab.reference_row(&harp()), lab.test_row("reference", &coded(&harp(), 1))]);
    assert_eq!(systems(&lab), ["anchor35", "anchor70", "reference"]);
    assert_eq!(lab.stimulus("reference"), harp());
    assert_eq!(lab.stimulus("anchor35"), Anchor::Low.of(&harp()));

    lab.add(&[lab.test_row("early", &coded(&harp(), 1).cut(900, FRAMES))]);
    assert_eq!(lab.stimulus("anchor70"), Anchor::Mid.of(&harp().cut(900, FRAMES - 900)));

    let (id, span) = (lab.grid().excerpts[0].id, Span { start: 0.0, end: 1.0 });
    set_span(&mut lab.study, id, span, &Progress::default()).unwrap();
    assert_eq!(lab.stimulus("anchor35"), Anchor::Low.of(&harp().cut(900, 16_000)));
}

#[test]
fn anchors_follow_the_method_unless_they_came_from_files() {
    let mut lab = Lab::new(Method::Bs1116);
    let own = coded(&harp(), 1);
    lab.add(&[lab.reference_row(&harp()), lab.test_row("anchor70", &own)]);
    change_method(&mut lab, Method::Mushra);
    assert_eq!(systems(&lab), ["anchor35", "anchor70", "reference"]);
    assert_eq!(lab.stimulus("anchor70"), own);
    change_method(&mut lab, Method::Abx);
    assert_eq!(systems(&lab), ["anchor70"]);
}

#[test]
fn a_finished_test_gets_no_new_anchors() {
    let mut lab = Lab::new(Method::Mushra);
    let rows = [lab.reference_row(&harp())];
    let options = Options { skip_anchors: true, ..Options::default() };
    add(&mut lab.study, &rows, options, &Progress::default()).unwrap();
    assert_eq!(systems(&lab), ["reference"]);
}
