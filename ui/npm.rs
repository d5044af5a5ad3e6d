//! How the build scripts of the server and the app build their pages.

use std::path::Path;
use std::process::Command;

/// Runs the build in the folder `ui`, after installing its packages if they are missing or stale.
pub fn build(ui: &str, arguments: &[&str]) {
    let modified =
        |file: &str| Path::new(ui).join(file).metadata().and_then(|it| it.modified()).ok();
    if modified("node_modules/.package-lock.json") < modified("package-lock.json") {
        npm(ui, &["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]);
    }
    npm(ui, &[&["run", "build", "--"], arguments].concat());
}

fn npm(ui: &str, arguments: &[&str]) {
    let program = if cfg!(windows) { "npm.cmd" } else { "npm" };
    match Command::new(program).args(arguments).current_dir(ui).status() {
        Ok(status) => assert!(status.success(), "`npm {}` failed", arguments.join(" ")),
        Err(cause) => panic!(
            "the UI is built with npm, which did not start ({cause}). Install Node.js 18 or later"
        ),
    }
}
