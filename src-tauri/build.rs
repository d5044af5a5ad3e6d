//! Builds the UI before Tauri embeds it, so that `cargo build` and `cargo install` need no other
//! step. The server's build script has installed the UI's packages by then.

use std::process::Command;

const UI: &str = "../ui";

fn main() {
    for input in [
        "src",
        "languages",
        "index.html",
        "package-lock.json",
        "vite.config.js",
        "../crates/report/assets",
    ] {
        println!("cargo::rerun-if-changed={UI}/{input}");
    }
    let npm = if cfg!(windows) { "npm.cmd" } else { "npm" };
    let status = Command::new(npm).args(["run", "build"]).current_dir(UI).status();
    assert!(status.is_ok_and(|status| status.success()), "`npm run build` failed");
    tauri_build::build();
}
