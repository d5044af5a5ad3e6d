//! Feeds the importers damaged copies of sound files, and keeps each one that makes them panic or
//! stall, or that passes the preview and then fails the import.
//!
//!     cargo run -p earwitness-exchange --example fuzz -- SEED ROUNDS FILE...

use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{env, fs, panic};

use earwitness_exchange::{Options, import, preview, sheet};
use progress::Progress;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const STALLED: Duration = Duration::from_secs(5);
/// Storing takes far longer than parsing.
const ROUNDS_PER_IMPORT: u64 = 50;
#[rustfmt::skip]
const TOKENS: [&str; 58] = [
    "\n", "\r", "\t", " ", ",", ";", "\"", "'", "=", "-", "- ", ": ", "#", "[", "]", "{", "}", "&a ",
    "*a", "<<: ", "|", "\\", "\\u", "/", ".", "_", "0", "4294967296", "1e308", "1,234", "−", "é",
    "\u{feff}", "\u{a0}", "\u{200b}", "音", "NA", "1L ", "Rating: ", "-----", "listener,", "repeat,",
    "correct,trials,", "sep=", "<", "/>", "</page>", "<value>", "&amp;", "&#", "<![CDATA[", "null", "true",
    "\"\":", "#N/A", "_01", "@", ".wav",
];

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [seed, rounds, samples @ ..] = &arguments[..] else {
        return Err("give a seed, a number of rounds and sample files".into());
    };
    let samples = samples.iter().map(fs::read).collect::<Result<Vec<_>, _>>()?;
    let mut random = ChaCha8Rng::seed_from_u64(seed.parse()?);
    let scratch = tempfile::tempdir()?;
    let (mut accepted, mut findings) = (0, 0);
    for round in 0..rounds.parse::<u64>()? {
        let mut bytes = samples.choose(&mut random).ok_or("give a sample file")?.clone();
        for _ in 0..random.random_range(1..5) {
            mutate(&mut bytes, &mut random);
        }
        let file = scratch.path().join("input");
        fs::write(&file, &bytes)?;
        let (study, start) = (scratch.path().join("study"), Instant::now());
        let options = options(&mut random);
        match panic::catch_unwind(|| {
            try_file(file, &study, options.clone(), round % ROUNDS_PER_IMPORT == 0)
        }) {
            Ok(Ok(is_sound)) if start.elapsed() < STALLED => accepted += u64::from(is_sound),
            outcome => {
                let name = format!("finding-{seed}-{round}");
                println!("{name}: {outcome:?} after {:?} with {options:?}", start.elapsed());
                fs::write(name, &bytes)?;
                findings += 1;
            }
        }
    }
    println!("{rounds} files, of which {accepted} were accepted; {findings} findings");
    if findings == 0 { Ok(()) } else { Err("see the files named finding-…".into()) }
}

/// Whether the file is accepted.
fn try_file(
    file: PathBuf,
    study: &Path,
    options: Options,
    store: bool,
) -> Result<bool, Box<dyn Error>> {
    let (files, progress) = ([file], Progress::default());
    sheet(&files, &options, &progress).ok();
    let is_sound = preview(study, &files, &options, &progress).is_ok();
    if is_sound && store {
        import(study, &files, &options, &progress)?;
        let again = preview(study, &files, &options, &progress);
        fs::remove_dir_all(study)?;
        if !again?.counts.nothing_is_new() {
            return Err("a second import would add to the first".into());
        }
    }
    Ok(is_sound)
}

fn options(random: &mut ChaCha8Rng) -> Options {
    let mut options = Options { without_audio: true, ..Options::default() };
    let column = format!("#{}", random.random_range(1..8));
    match random.random_range(0..12) {
        0 => options.heading_pattern = Some("{excerpt}_{system}".into()),
        1 => options.pattern = Some("{system}_{excerpt}".into()),
        2 => options.scale = Some(study::Ends { low: -3.0, high: 100.0 }),
        3 => options.except = [(column, vec!["mp3".into()])].into(),
        4 | 5 => {
            let roles = ["listener", "excerpt", "system", "grade", "test", "repeat"];
            options.map = [(roles[random.random_range(0..roles.len())].into(), column)].into();
        }
        _ => {}
    }
    options
}

fn mutate(bytes: &mut Vec<u8>, random: &mut ChaCha8Rng) {
    let start = random.random_range(0..=bytes.len());
    let longest = [2, 8, 120][random.random_range(0..3)];
    let span = start..(start + random.random_range(0..longest)).min(bytes.len());
    let token = TOKENS[random.random_range(0..TOKENS.len())].bytes();
    let elsewhere = random.random_range(0..=bytes.len());
    match random.random_range(0..7) {
        0 => bytes[span].fill_with(|| random.random()),
        1 => drop(bytes.drain(span)),
        2 => drop(bytes.splice(elsewhere..elsewhere, bytes[span].to_vec())),
        3 => drop(bytes.splice(span, token)),
        4 => drop(bytes.splice(start..start, token)),
        // Keeps the length, which a workbook's directory depends on.
        5 => bytes[start..].iter_mut().zip(token).for_each(|(byte, new)| *byte = new),
        _ => bytes.truncate(start.max(elsewhere)),
    }
}
