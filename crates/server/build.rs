//! Builds the listener's page, which the server embeds.

use std::path::Path;
use std::process::Command;

const UI: &str = "../../ui";

fn main() {
    let sources =
        ["src/app.css", "src/booth", "src/components", "src/lib", "src/page", "languages"];
    for input in sources.into_iter().chain(["package-lock.json", "vite.config.js"]) {
        println!("cargo::rerun-if-changed={UI}/{input}");
    }
    let modified =
        |file: &str| Path::new(UI).join(file).metadata().and_then(|it| it.modified()).ok();
    if modified("node_modules/.package-lock.json") < modified("package-lock.json") {
        npm(&["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]);
    }
    let folder = std::env::var("OUT_DIR").expect("Cargo names a folder for the output");
    npm(&["run", "build", "--", "--mode", "page", "--outDir", &folder]);
}

fn npm(arguments: &[&str]) {
    let program = if cfg!(windows) { "npm.cmd" } else { "npm" };
    match Command::new(program).args(arguments).current_dir(UI).status() {
        Ok(status) => assert!(status.success(), "`npm {}` failed", arguments.join(" ")),
        Err(cause) => panic!(
            "the UI is built with npm, which did not start ({cause}). Install Node.js 18 or later"
        ),
    }
}
