//! Switches between stimuli on the default sound output while every core is scoring, and reports
//! how soon the fades start and how often the sound drops out.
//!
//!     cargo run --release -p earwitness-player --example switching -- MINUTES

use std::error::Error;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use audio::Audio;
use audio::pink_noise;
use earwitness_player::{Loop, Player};
use progress::Progress;
use rand::RngExt;

const FADE: Duration = Duration::from_millis(20);
const POLL_INTERVAL: Duration = Duration::from_micros(200);

fn main() -> Result<(), Box<dyn Error>> {
    let minutes: f64 = env::args().nth(1).ok_or("say for how many minutes")?.parse()?;
    let reference = pink_noise(48_000, 1, 0).with_channels(2).ok_or("mono goes to stereo")?;
    let mut test = reference.clone();
    test.samples.iter_mut().for_each(|sample| *sample = (*sample * 256.0).round() / 256.0);
    let folder = tempfile::tempdir()?;
    let files = ["reference.wav", "test.wav"].map(|name| folder.path().join(name));
    fs::write(&files[0], reference.to_wav())?;
    fs::write(&files[1], test.to_wav())?;
    let (reference, test) = (Arc::new(reference), Arc::new(test));
    let stimuli = [Arc::clone(&reference), test, reference];

    println!("Idle:");
    switch(&stimuli, Duration::from_secs(15))?;

    let (progress, cores) = (Progress::default(), thread::available_parallelism()?.get());
    println!("Scoring on {cores} threads:");
    thread::scope(|scope| {
        for _ in 0..cores {
            scope.spawn(|| score_until_cancelled(&files[0], &files[1], &progress));
        }
        let outcome = switch(&stimuli, Duration::from_secs_f64(60.0 * minutes));
        progress.cancel();
        outcome
    })?;
    println!("  pairs scored meanwhile: {}", progress.status().done);
    Ok(())
}

fn score_until_cancelled(reference: &Path, test: &Path, progress: &Progress) {
    let options = scoring::Options::default();
    while let Ok(outcomes) = scoring::score_tests(reference, &[test], &options, progress) {
        progress.advance(outcomes.iter().flatten().count());
    }
}

/// The status names the new stimulus from the first frame of the fade down, which gives the time.
fn switch(stimuli: &[Arc<Audio>], duration: Duration) -> Result<(), Box<dyn Error>> {
    let mut player = Player::default();
    player.load(stimuli.to_vec(), FADE)?;
    // A device that has just been opened takes a moment to settle, as it does in a sound check.
    thread::sleep(Duration::from_secs(2));
    let loading = Instant::now();
    player.load(stimuli.to_vec(), FADE)?;
    println!("  next trial loaded in {:.2?}", loading.elapsed());
    player.set_loop(Some(Loop { start: 0.0, end: 8.0 }));

    let (start, mut waits) = (Instant::now(), Vec::new());
    for index in (0..stimuli.len()).cycle() {
        let asked = Instant::now();
        player.play(index)?;
        loop {
            let status = player.status();
            if status.device_lost || status.playing && status.stimulus == Some(index) {
                break;
            }
            thread::sleep(POLL_INTERVAL);
        }
        waits.push(asked.elapsed());
        if start.elapsed() > duration {
            break;
        }
        thread::sleep(Duration::from_millis(rand::rng().random_range(50..250)));
    }

    waits.sort();
    let (usage, percentile) =
        (player.usage(), |share: usize| waits[(waits.len() - 1) * share / 100]);
    println!("  {} switches on {} at {} Hz", waits.len(), usage.device, usage.device_rate);
    println!(
        "  command to start of fade: median {:.1?}, 99 % within {:.1?}, longest {:.1?}",
        percentile(50),
        percentile(99),
        percentile(100)
    );
    println!("  dropouts: {}", usage.dropouts.map_or("unknown".into(), |count| count.to_string()));
    Ok(())
}
