//! One module for each command. The doc comment on its `Args` is its help text.

mod add;
mod backup;
mod demo;
mod encode;
mod export;
mod find;
mod import;
mod inspect;
mod invite;
mod ladder;
mod manual;
mod merge;
mod new;
mod report;
mod score;
mod train;

use std::process::ExitCode;

use crate::terminal::Terminal;

#[derive(clap::Subcommand)]
pub enum Command {
    Score(score::Args),
    Inspect(inspect::Args),
    New(new::Args),
    Add(add::Args),
    Encode(encode::Args),
    Find(find::Args),
    Invite(invite::Args),
    Import(import::Args),
    Report(report::Args),
    Export(export::Args),
    Merge(merge::Args),
    Backup(backup::Args),
    Train(train::Args),
    Demo(demo::Args),
    #[command(hide = true)]
    Manual(manual::Args),
}

impl Command {
    pub fn run(self, terminal: &Terminal) -> anyhow::Result<ExitCode> {
        match self {
            Self::Score(args) => score::run(args, terminal),
            Self::Inspect(args) => inspect::run(args, terminal),
            Self::New(args) => new::run(args, terminal),
            Self::Add(args) => add::run(args, terminal),
            Self::Encode(args) => encode::run(args, terminal),
            Self::Find(args) => find::run(args, terminal),
            Self::Invite(args) => invite::run(args, terminal),
            Self::Import(args) => import::run(args, terminal),
            Self::Report(args) => report::run(args, terminal),
            Self::Export(args) => export::run(args, terminal),
            Self::Merge(args) => merge::run(args, terminal),
            Self::Backup(args) => backup::run(args, terminal),
            Self::Train(args) => train::run(args, terminal),
            Self::Demo(args) => demo::run(args, terminal),
            Self::Manual(args) => manual::run(args, terminal),
        }
    }
}
