use std::path::PathBuf;
use std::process::ExitCode;

use audio::Codec;
use material::{Ladder, Options};
use study::Study;

use crate::terminal::Terminal;

/// Make systems by encoding a study's excerpts with ffmpeg
///
/// Every codec is used at every bitrate, and items that the study already has are left alone. If an
/// encoder is missing or refuses a bitrate, the others go on and the exit code is 1.
#[derive(clap::Args)]
pub struct Args {
    /// The study's folder
    study: PathBuf,
    /// Any of mp3, aac, vorbis, wma and opus, separated by commas
    #[arg(long, required = true, value_delimiter = ',')]
    codecs: Vec<Codec>,
    /// In kbit/s, separated by commas
    #[arg(long, required = true, value_delimiter = ',', value_parser = parse_bitrate)]
    bitrates: Vec<u32>,
    /// Give each new item its reference's loudness, as far as that does not clip
    #[arg(long)]
    match_loudness: bool,
    /// List every warning, instead of one line for each kind
    #[arg(long)]
    verbose: bool,
}

pub fn run(args: Args, terminal: &Terminal) -> anyhow::Result<ExitCode> {
    let mut study = Study::open(&args.study)?;
    let ladder = Ladder { codecs: args.codecs, bitrates_kbps: args.bitrates };
    let options = Options { match_loudness: args.match_loudness, ..Options::default() };
    let outcome = material::encode(&mut study, &ladder, options, terminal.progress())?;
    super::add::show(&study, &outcome, args.verbose, terminal)
}

fn parse_bitrate(text: &str) -> Result<u32, String> {
    let (low, high) = material::BITRATES_KBPS.into_inner();
    let kbps = text.trim().trim_end_matches(['k', 'K']).parse().ok();
    kbps.filter(|kbps| (low..=high).contains(kbps))
        .ok_or_else(|| format!("give whole kbit/s from {low} to {high}, such as 128"))
}
