//! Builds the UI before Tauri embeds it, so that `cargo build` and `cargo install` need no other step.

use std::path::Path;
use std::process::Command;

const UI: &str = "../ui";

fn main() {
    for input in
        ["src", "index.html", "package-lock.json", "vite.config.js", "../crates/report/assets"]
    {
        println!("cargo::rerun-if-changed={UI}/{input}");
    }
    let modified =
        |file: &str| Path::new(UI).join(file).metadata().and_then(|it| it.modified()).ok();
    if modified("node_modules/.package-lock.json") < modified("package-lock.json") {
        npm(&["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]);
    }
    npm(&["run", "build"]);
    tauri_build::build();
}

fn npm(arguments: &[&str]) {
    let program = if cfg!(windows) { "npm.cmd" } else { "npm" };
    match Command::new(program).args(arguments).current_dir(UI).status() {
        Ok(status) => assert!(status.success(), "`npm {}` failed", arguments.join(" ")),
        Err(cause) => panic!(
            "the app's UI is built with npm, which did not start ({cause}). Install Node.js 18 or later"
        ),
    }
}
