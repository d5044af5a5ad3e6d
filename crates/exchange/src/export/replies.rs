//! `replies.csv`: what the listeners said to the experimenter's questions.

use std::io::{self, Write};

use study::Snapshot;
use tables::CsvWriter;

pub fn exist(study: &Snapshot) -> bool {
    study.listeners.iter().any(|listener| !listener.intake.replies.is_empty())
}

pub fn write(output: &mut impl Write, study: &Snapshot) -> io::Result<()> {
    let mut table = CsvWriter::new(output, ["listener", "question", "reply"])?;
    for listener in &study.listeners {
        for (question, reply) in &listener.intake.replies {
            table.row([&listener.code, question, reply].map(Into::into))?;
        }
    }
    table.flush()
}
