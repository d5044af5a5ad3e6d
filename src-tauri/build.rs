//! Builds the UI before Tauri embeds it, so that `cargo build` and `cargo install` need no other
//! step. It runs after the server's build script, so the two never install at once.

#[path = "../ui/npm.rs"]
mod npm;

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
    npm::build(UI, &[]);
    tauri_build::build();
}
