//! Whatever Rust says to a listener is in every language. TypeScript checks the screens' own words.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use study::Method;

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).expect("a folder").flatten().map(|entry| entry.path());
    entries.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

fn language(file: &Path) -> BTreeMap<String, String> {
    serde_json::from_slice(&fs::read(file).expect("a file")).expect("texts by their English")
}

fn names_in(text: &str) -> BTreeSet<&str> {
    text.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0)).collect()
}

#[test]
fn english_has_every_phrase_and_all_default_instructions() {
    let mut said = Vec::new();
    for file in
        ["src", "../study/src", "../server/src"].map(Path::new).into_iter().flat_map(files_in)
    {
        let source = fs::read_to_string(file).unwrap();
        let calls = source.split("Phrase::new(").skip(1);
        said.extend(calls.map(|call| call.split('"').nth(1).unwrap().to_owned()));
    }
    assert!(said.len() > 20, "the phrases were not found");
    for method in Method::ALL {
        let design = method.default_design();
        said.extend(Some(design.question_for(method).to_owned()).filter(|it| !it.is_empty()));
        said.extend(design.rating(method).into_iter().flat_map(|it| it.marks).map(|it| it.label));
        said.extend(design.instructions.split("\n\n").map(str::to_owned));
        said.push(design.attribute);
    }

    let english = language(Path::new("../../ui/languages/en.json"));
    said.retain(|text| !english.contains_key(text));
    assert_eq!(said, [""; 0], "these are missing from ui/languages/en.json");
}

#[test]
fn every_language_has_every_text_with_its_values() {
    let english = language(Path::new("../../ui/languages/en.json"));
    for file in files_in(Path::new("../../ui/languages")) {
        let words = language(&file);
        assert!(words.keys().eq(english.keys()), "{file:?} has other texts than en.json");
        for (text, translation) in words.iter().filter(|(text, _)| !text.starts_with('(')) {
            assert_eq!(names_in(text), names_in(translation), "{file:?}: {translation}");
        }
    }
}
