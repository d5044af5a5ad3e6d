//! Guards the layout that ARCHITECTURE.md draws.

mod imports;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// The map in ARCHITECTURE.md, read as a book is: a crate uses only those that come after it.
fn order() -> Vec<String> {
    let page = fs::read_to_string(workspace().join("ARCHITECTURE.md")).expect("the page is read");
    let map = page.lines().skip_while(|line| !line.starts_with("doors "));
    let rows = map.take_while(|line| *line != "```");
    rows.flat_map(|row| row.split_whitespace().skip(1)).map(str::to_owned).collect()
}

fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn packages() -> Vec<Value> {
    let arguments = ["metadata", "--no-deps", "--offline", "--format-version=1"];
    let output = Command::new(env!("CARGO")).args(arguments).output().expect("cargo runs");
    let mut metadata: Value = serde_json::from_slice(&output.stdout).expect("cargo gives JSON");
    serde_json::from_value(metadata["packages"].take()).expect("a list of packages")
}

fn path(value: &Value) -> &Path {
    Path::new(value.as_str().expect("a path"))
}

fn name(folder: &Path) -> &str {
    folder.file_name().and_then(|name| name.to_str()).expect("a crate's folder")
}

#[test]
fn no_crate_uses_one_above_it() {
    let order = order();
    let rank = |name: &str| {
        let rank = order.iter().position(|known| known == name);
        rank.unwrap_or_else(|| panic!("{name} is not on the map in ARCHITECTURE.md"))
    };
    let packages = packages();
    assert_eq!(packages.len(), order.len(), "the map has {order:?}");
    for package in &packages {
        let user = name(path(&package["manifest_path"]).parent().unwrap());
        let dependencies = package["dependencies"].as_array().unwrap().iter();
        // A test may call on a higher crate to make its input.
        for used in dependencies.filter(|used| used["path"].is_string() && used["kind"] != "dev") {
            let used = name(path(&used["path"]));
            assert!(rank(user) < rank(used), "{user} uses {used}, which is above it");
        }
    }
}

#[test]
fn no_files_of_a_crate_import_one_another_in_a_circle() {
    let packages = packages();
    let targets = packages.iter().flat_map(|package| package["targets"].as_array().unwrap());
    let roots = targets.map(|target| path(&target["src_path"]));
    let roots = roots.filter(|root| root.parent().is_some_and(|folder| folder.ends_with("src")));
    let circles: Vec<_> = roots.flat_map(imports::circles).collect();
    assert!(circles.is_empty(), "{}", circles.join("\n"));
}

#[test]
fn a_circle_is_found_through_a_re_export_but_not_between_a_module_and_its_child() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("b")).unwrap();
    let write = |file: &str, text: &str| fs::write(folder.path().join(file), text).unwrap();
    write("lib.rs", "mod a; mod b; pub use a::{A as Renamed};");
    write("a.rs", "pub struct A; fn f() { crate::b::g() }");
    write("b/mod.rs", "mod child; pub fn g() { child::h() }");
    write("b/child.rs", "use super::g; pub fn h() {}");
    assert_eq!(imports::circles(&folder.path().join("lib.rs")), Vec::<String>::new());

    write("b/child.rs", "use crate::{Renamed}; pub fn h() {}");
    assert_eq!(imports::circles(&folder.path().join("lib.rs")).len(), 1);
}
