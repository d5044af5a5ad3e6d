//! The flags that `encode` and `find` share.

use audio::{Codec, OwnEncoder};
use material::Ladder;

#[derive(clap::Args)]
pub struct LadderArgs {
    /// ffmpeg's encoders: any of mp3, aac, vorbis, wma and opus, separated by commas
    #[arg(long, value_delimiter = ',', required_unless_present = "command")]
    codecs: Vec<Codec>,
    /// In kbit/s, separated by commas
    #[arg(long, value_delimiter = ',', value_parser = parse_bitrate)]
    pub bitrates: Vec<u32>,
    #[command(flatten)]
    own: OwnArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Your own encoder")]
struct OwnArgs {
    /// What to call it
    #[arg(long, requires = "command")]
    name: Option<String>,
    /// How to run it, such as 'lame -b {bitrate} {input} {output}'. The input is WAV. No shell is used
    #[arg(long, requires = "name")]
    command: Option<String>,
    /// The extension of the file that it writes [default: wav, or bin with a decoder]
    #[arg(long, requires = "command")]
    suffix: Option<String>,
    /// How to turn that file into WAV if its format is its own, such as 'dlc3 {input} {output}'
    #[arg(long, value_name = "COMMAND", requires = "command")]
    decoder: Option<String>,
    /// Stop it once it has neither printed nor written for this long [default: 30 and the audio's length]
    #[arg(long, value_name = "SECONDS", requires = "command")]
    timeout: Option<f64>,
}

impl LadderArgs {
    pub fn needs_bitrates(&self) -> bool {
        let commands = [&self.own.command, &self.own.decoder];
        !self.codecs.is_empty() || commands.into_iter().flatten().any(|it| it.contains("{bitrate}"))
    }

    pub fn ladder(self) -> Ladder {
        let OwnArgs { name, command, suffix, decoder, timeout } = self.own;
        let suffix = suffix.unwrap_or_else(|| if decoder.is_some() { "bin" } else { "wav" }.into());
        let own = |(name, command)| OwnEncoder { name, command, suffix, decoder, timeout };
        Ladder {
            codecs: self.codecs,
            own: name.zip(command).map(own),
            bitrates_kbps: self.bitrates,
        }
    }
}

fn parse_bitrate(text: &str) -> Result<u32, String> {
    let (low, high) = material::BITRATES_KBPS.into_inner();
    let kbps = text.trim().trim_end_matches(['k', 'K']).parse().ok();
    kbps.filter(|kbps| (low..=high).contains(kbps))
        .ok_or_else(|| format!("give whole kbit/s from {low} to {high}, such as 128"))
}
