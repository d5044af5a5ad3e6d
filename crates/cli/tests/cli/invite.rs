use serde_json::json;

use crate::run;

#[test]
fn links_are_made_listed_and_withdrawn() {
    let folder = tempfile::tempdir().unwrap();
    let invite = |args: &[&str]| run(folder.path(), &[&["invite", "study"], args].concat());
    run(folder.path(), &["new", "study"]).succeeds();
    invite(&["L01"]).fails_saying("Add material first");
    let mut study = ::study::Study::open(&folder.path().join("study")).unwrap();
    let sound = study.store().put(&audio::Audio::new(48_000, 1, vec![0.5; 480])).unwrap();
    let add = |writer: &::study::Writer| {
        let excerpt = writer.excerpt("harp")?;
        writer.set_reference(excerpt, &sound, None, 0)?;
        let item = writer.item(excerpt, writer.system("mp3", None, None)?)?;
        writer.set_stimulus(item, &sound, &Default::default())
    };
    study.write(add).unwrap();

    let links = invite(&["L01", "=L02", "--format", "json"]).succeeds().json();
    let path = links[1]["path"].as_str().unwrap();
    assert_eq!(links[1], json!({ "listener": "=L02", "path": path }));
    assert_ne!(links[0]["path"], path);
    let table = invite(&["=L02", "--format", "csv"]).succeeds().stdout;
    assert!(table.contains(&format!("'=L02,{path}")), "{table}");

    let open =
        invite(&["--open", "5", "--completion-code", "C1", "--format", "json"]).succeeds().json();
    invite(&["--open", "0"]).fails_saying("places");
    invite(&["--withdraw", "L01", path]).succeeds();
    assert_eq!(invite(&["--list", "--format", "json"]).succeeds().json(), open);
    assert_eq!(invite(&["L01", "--redirect", "https://lab.example"]).code, Some(2));
}
