use std::path::PathBuf;
use std::process::ExitCode;

use material::Options;
use study::Study;

use super::ladder::LadderArgs;
use crate::terminal::Terminal;

/// Make systems by encoding a study's excerpts, with ffmpeg or your own encoder
///
/// Every encoder is used at every bitrate. ffmpeg leaves alone the items that the study has, and
/// your own encoder makes its items again unless they have grades. If an encoder is missing, fails
/// or refuses a bitrate, the others go on and the exit code is 1.
#[derive(clap::Args)]
#[command(mut_arg("codecs", |codecs| codecs.requires("bitrates")))]
pub struct Args {
    /// The study's folder
    study: PathBuf,
    /// Give each new item its reference's loudness, as far as that does not clip
    #[arg(long)]
    match_loudness: bool,
    /// List every warning, instead of one line for each kind
    #[arg(long)]
    verbose: bool,
    #[command(flatten)]
    ladder: LadderArgs,
}

pub fn run(args: Args, terminal: &Terminal) -> anyhow::Result<ExitCode> {
    let mut study = Study::open(&args.study)?;
    let options = Options { match_loudness: args.match_loudness, ..Options::default() };
    let outcome =
        material::encode(&mut study, &args.ladder.ladder(), options, terminal.progress())?;
    super::add::show(&study, &outcome, args.verbose, terminal)
}
