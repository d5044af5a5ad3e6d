use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::bail;
use clap::builder::NonEmptyStringValueParser;
use study::{Checks, Design, Ends, Known, Method, Study};

use super::import::ends;
use crate::terminal::Terminal;

const RATING: &str = "MOS and DMOS";
const PREFERENCE: &str = "Preference";
const CROWD: &str = "MOS, DMOS and preference";
/// Unless `--known-trials` says otherwise.
const KNOWN_TRIALS: u32 = 6;

/// Create an empty study
///
/// The app's Design page has the rest of the design, and can change all of it until there are grades.
#[derive(clap::Args)]
pub struct Args {
    /// A new or empty folder
    study: PathBuf,
    /// bs1116, mushra, abx, mos, dmos or preference
    #[arg(long, default_value_t = Method::Bs1116)]
    method: Method,
    /// Play from the beginning at every switch, as MOS, DMOS and preference tests do anyway
    #[arg(long)]
    restart_on_switch: bool,
    /// How many items each listener gets; in MUSHRA excerpts, and in a preference test pairs
    #[arg(long, value_name = "N")]
    share: Option<u32>,

    /// A scale from 1 to N [default: 5, or one point for each label]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=101), help_heading = RATING)]
    points: Option<u32>,
    /// A scale with other ends, such as 0..100
    #[arg(long, value_name = "LOW..HIGH", value_parser = ends, allow_hyphen_values = true, conflicts_with = "points", help_heading = RATING)]
    scale: Option<Ends>,
    /// The scale's labels from the worst to the best, parted by commas and spread evenly
    #[arg(long, value_delimiter = ',', help_heading = RATING)]
    labels: Vec<String>,
    /// A slider in place of categories
    #[arg(long, help_heading = RATING)]
    continuous: bool,

    /// Compare each system with this one, instead of all pairs
    #[arg(long, value_name = "SYSTEM", help_heading = PREFERENCE)]
    baseline: Option<String>,
    /// Let listeners prefer neither
    #[arg(long, help_heading = PREFERENCE)]
    neither: bool,

    /// What each trial asks
    #[arg(long, value_parser = NonEmptyStringValueParser::new(), help_heading = CROWD)]
    question: Option<String>,
    /// Deal the items or pairs over the listeners so that each gets this many votes
    #[arg(long, value_name = "N", help_heading = CROWD)]
    votes: Option<u32>,
    /// A system whose answer is known, such as noise=1..2, clean=5, or in a preference test noise=loses
    #[arg(long, value_name = "SYSTEM=ANSWER", value_parser = known, help_heading = CROWD)]
    known: Vec<Known>,
    /// How many trials of those systems each listener gets [default: 6]
    #[arg(long, value_name = "N", requires = "known", help_heading = CROWD)]
    known_trials: Option<u32>,
    /// How many trials tell each listener what to answer
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = CROWD)]
    attention_trials: u32,
    /// Screening leaves out a listener who misses more than this share of those checks
    #[arg(long, value_name = "PERCENT", default_value_t = Checks::default().tolerated_percent, help_heading = CROWD)]
    tolerated_misses: u32,
}

pub fn run(args: Args, terminal: &Terminal) -> anyhow::Result<ExitCode> {
    let (method, design) = (args.method, args.design()?);
    design.validate(method)?;
    let mut study = Study::create(&args.study, method)?;
    let title = study.design()?.title;
    if design != method.default_design() {
        study.write(|writer| writer.set_design(&Design { title, ..design }))?;
    }
    terminal.print(format_args!(
        "Created the {} study {}\n",
        method.name(),
        args.study.display()
    ))?;
    terminal.note("Next, give it audio with `earwitness add`, or grades with `earwitness import`.");
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn design(&self) -> anyhow::Result<Design> {
        let usual = self.method.default_design();
        // Two labels are the ends of a scale.
        let labelled =
            Some(self.labels.len() as u32).filter(|&count| count > 2 && !self.continuous);
        let points = self.points.or(labelled).map(|high| Ends { low: 1.0, high: high.into() });
        let scale = self.scale.or(points);
        if scale.is_some() && usual.rating(self.method).is_none() {
            bail!("A test by {} cannot have a scale of its own", self.method.name());
        }
        let known_trials = if self.known.is_empty() { 0 } else { KNOWN_TRIALS };
        Ok(Design {
            restart_on_switch: self.restart_on_switch || usual.restart_on_switch,
            share: self.share,
            scale: self.method.scale().with_ends(scale).custom_ends(),
            labels: self.labels.iter().map(|label| label.trim().to_owned()).collect(),
            continuous: self.continuous,
            baseline: self.baseline.as_deref().map(|name| name.trim().to_owned()),
            allow_neither: self.neither,
            question: self.question.clone().unwrap_or_default(),
            votes: self.votes,
            checks: Checks {
                known: self.known.clone(),
                known_trials: self.known_trials.unwrap_or(known_trials),
                attention_trials: self.attention_trials,
                tolerated_percent: self.tolerated_misses,
            },
            ..usual
        })
    }
}

fn known(text: &str) -> Result<Known, &'static str> {
    const FORM: &str = "give a system and its answer, such as noise=1..2, clean=5 or noise=loses";
    let (system, answer) = text.rsplit_once('=').ok_or(FORM)?;
    let grade = match answer.trim() {
        "wins" => Some(1.0),
        "loses" => Some(0.0),
        other => other.parse().ok(),
    };
    let Ends { low, high } = match grade {
        Some(grade) => Ends { low: grade, high: grade },
        None => ends(answer).or(Err(FORM))?,
    };
    Ok(Known { system: system.trim().to_owned(), low, high })
}
