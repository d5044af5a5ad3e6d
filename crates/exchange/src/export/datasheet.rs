//! What someone who is handed the data set needs to know about it.

use std::io::{self, Write};

use analysis::Report;
use study::{Method, Snapshot};
use tables::printable;

pub fn write(output: &mut impl Write, report: &Report, audio_files: usize) -> io::Result<()> {
    let study = &report.snapshot;
    let (design, grid) = (&study.design, &study.grid);
    let title = if design.title.trim().is_empty() { "Listening test" } else { &design.title };
    writeln!(output, "# {}\n", escaped(title))?;
    if report.simulated() {
        writeln!(output, "**This data set holds simulated grades. Do not train on them.**\n")?;
    }
    if !design.purpose.trim().is_empty() {
        writeln!(output, "Purpose: {}\n", escaped(&design.purpose))?;
    }

    let kept = report.kept_listeners().count();
    let means = grid.items.iter().filter(|item| item.imported_mean.is_some()).count();
    let screening =
        format!("{} kept of {}. {}", kept, study.listeners.len(), report.screening.rule);
    let material = [(grid.excerpts.len(), "excerpt"), (grid.systems.len(), "system")];
    let is_asked = study.trials.iter().any(|trial| trial.answer.playback.is_some());
    let facts = [
        ("Method", study.method.name().to_owned()),
        ("Attribute", design.attribute.clone()),
        (
            "Question",
            if is_asked { design.question_for(study.method).into() } else { String::new() },
        ),
        ("Material", material.map(|(count, noun)| tables::count(count, noun)).join(", ")),
        ("Listeners", if study.listeners.is_empty() { String::new() } else { screening }),
        ("Imported means", if means == 0 { String::new() } else { tables::count(means, "item") }),
        ("Room", design.room_notes.clone()),
        ("Equipment", design.equipment_notes.clone()),
        ("Software", format!("Earwitness {}", env!("CARGO_PKG_VERSION"))),
        ("Metric version", study::METRIC_VERSION.to_owned()),
    ];
    for (name, fact) in facts.iter().filter(|(_, fact)| !fact.trim().is_empty()) {
        writeln!(output, "- {name}: {}", escaped(fact))?;
    }

    writeln!(output, "\n## Files\n")?;
    let grades = match study.preferences().len() {
        0 => tables::count(study.grades.len(), "grade"),
        choices => tables::count(choices, "choice"),
    };
    writeln!(output, "- `grades.csv`: {grades}, before screening. {}", scale(study))?;
    let items = tables::count(grid.items.len(), "item");
    writeln!(output, "- `items.csv`: {items}, with the kept listeners' mean and every score.")?;
    if !study.checks.is_empty() {
        writeln!(
            output,
            "- `checks.csv`: the trials that tested the listeners, with the columns of `grades.csv`. \
             One is `passed` if its first row lies from `expected_low` to `expected_high`."
        )?;
    }
    if super::replies::exist(study) {
        writeln!(
            output,
            "- `replies.csv`: what each listener said to the experimenter's questions."
        )?;
    }
    if audio_files > 0 {
        let files = tables::count(audio_files, "WAV file");
        writeln!(output, "- `audio/`: {files}, the very ones that were scored.")?;
    }
    writeln!(output, "- `dataset.json`: the design, the listeners, and the audio's checksums.")?;

    if report.warnings().next().is_some() {
        writeln!(output, "\n## Limitations\n")?;
    }
    for warning in report.warnings() {
        writeln!(output, "- {}", escaped(warning))?;
    }
    write!(output, "\n{}", include_str!("columns.md"))
}

fn scale(study: &Snapshot) -> String {
    let (column, ends) =
        (crate::formats::columns::of_method(study.method).name, study.scale().ends());
    match study.method {
        Method::Bs1116 => {
            "`sdg` is `test_grade` less `reference_grade`: 0 is imperceptible and −4 very annoying."
                .into()
        }
        Method::Abx => "`correct` is 1 for a right answer and 0 for a wrong one.".into(),
        Method::Preference => {
            "Each trial has two rows, A and then B. `chosen` is 1 for the preferred item, \
            0 for the other, and 0.5 twice for neither; `against` is the other row's system."
                .into()
        }
        Method::Mushra | Method::Mos | Method::Dmos => {
            format!("`{column}` runs from {} (the worst) to {} (the best).", ends.low, ends.high)
        }
    }
}

/// A user's text on one line, with nothing that Markdown would take for a link, markup or HTML.
fn escaped(text: &str) -> String {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let escape = |c: char| "\\`*_[]<>&".contains(c).then_some('\\').into_iter().chain([c]);
    printable(&line).chars().flat_map(escape).collect()
}
