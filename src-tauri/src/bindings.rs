//! Generates the UI's types from the Rust ones. Run the tests after changing one.

use std::fs;
use std::path::Path;

use ts_rs::{Config, TS};

use crate::commands;

const HEADER: &str =
    "// Generated from the Rust types by src-tauri/src/bindings.rs. Do not edit.\n";

fn declarations() -> String {
    let folder = tempfile::tempdir().unwrap();
    let config = Config::new().with_out_dir(folder.path()).with_large_int("number");
    macro_rules! export {
        ($($root:ty),* $(,)?) => { $(<$root>::export_all(&config).unwrap();)* };
    }
    export![
        booth::CheckSignal,
        booth::Readiness,
        booth::Request,
        booth::View,
        commands::audition::Audition,
        commands::audition::Auditioned,
        commands::booth::Outputs,
        commands::compare::Comparison,
        commands::compare::Dropped,
        commands::material::AddChoices,
        commands::panel::Checked,
        commands::playback::PlayerCommand,
        commands::remote::Remote,
        commands::results::ReportChoices,
        commands::shell::Overview,
        commands::shell::PathChoice,
        commands::shell::Welcome,
        commands::shell::WorkStatus,
        exchange::Options,
        exchange::Sheet,
        exchange::Summary,
        material::Findings,
        material::Hints,
        material::Layout,
        material::Outcome,
        material::Search,
        player::Status,
        report::ItemDetail,
        analysis::MethodHint,
        modelling::TrainingOptions,
        report::trained::TrainingPage,
        server::Asked,
        server::Entered,
        server::Greeting,
        server::Told,
        server::Visitor,
        study::Merged,
        study::Workload,
    ];

    let mut files: Vec<_> =
        fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    let texts: Vec<String> = files.iter().map(|file| fs::read_to_string(file).unwrap()).collect();
    let lines = texts.iter().flat_map(|text| text.lines());
    let kept = lines.filter(|line| !line.starts_with("import ") && !line.starts_with("// "));
    kept.fold(HEADER.to_owned(), |all, line| all + line.trim_end() + "\n")
}

#[test]
fn the_uis_types_are_up_to_date() {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../ui/src/generated.ts");
    let fresh = declarations();
    if fs::read_to_string(&file).unwrap_or_default().replace('\r', "") != fresh {
        fs::write(&file, fresh).unwrap();
        panic!("ui/src/generated.ts was out of date, and has been written afresh. Commit it");
    }
}
