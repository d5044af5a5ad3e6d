//! Builds the listener's page, which the server embeds.

#[path = "../../ui/npm.rs"]
mod npm;

const UI: &str = "../../ui";

fn main() {
    let sources =
        ["src/app.css", "src/booth", "src/components", "src/lib", "src/page", "languages"];
    for input in sources.into_iter().chain(["package-lock.json", "vite.config.js"]) {
        println!("cargo::rerun-if-changed={UI}/{input}");
    }
    let folder = std::env::var("OUT_DIR").expect("Cargo names a folder for the output");
    npm::build(UI, &["--mode", "page", "--outDir", &folder]);
}
