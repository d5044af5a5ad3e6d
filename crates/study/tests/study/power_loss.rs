//! Kills a booth at seeded random moments. Every answer that it had accepted must be on disk.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Duration;

use rand::{RngExt, SeedableRng};

use super::*;

const KILLS: usize = 200;
const TRIALS: usize = 6;
/// Tells a copy of this test program to be the booth that gets killed.
const VICTIM: &str = "EARWITNESS_VICTIM_STUDY";

fn grade_of(number: usize) -> f64 {
    1.0 + number as f64 / 2.0
}

/// Seats one listener after another, for ever, and says each answer that was accepted.
fn grade_until_killed(folder: &Path) -> study::Result<()> {
    println!("\nready");
    for listener in Study::open(folder)?.listeners()?.len().max(1).. {
        let code = format!("L{listener:05}");
        let mut booth = Booth::enter(Study::open(folder)?, &code, true)?;
        while let Step::Trial(trial) = booth.step()? {
            answer(&mut booth, &[grade_of(trial.number), 5.0])?;
            println!("accepted {code} {}", trial.number);
        }
    }
    Ok(())
}

#[test]
fn a_killed_booth_loses_no_accepted_grade() {
    if let Some(folder) = std::env::var_os(VICTIM) {
        return grade_until_killed(Path::new(&folder)).unwrap();
    }
    let lab = Lab::new(Method::Bs1116, 2, TRIALS / 2);
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1116);
    let mut accepted = Vec::new();
    let mut interrupted_commits = 0;
    for _ in 0..KILLS {
        let mut victim = Command::new(std::env::current_exe().unwrap())
            .args(["power_loss::", "--nocapture"])
            .env(VICTIM, lab.path())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(victim.stdout.take().unwrap()).lines().map_while(Result::ok);
        assert!(lines.any(|line| line == "ready"));
        // Waiting for answers keeps the kills among the commits on a slow disk too.
        let mut said: Vec<String> = lines.by_ref().take(random.random_range(0..3)).collect();
        std::thread::sleep(Duration::from_micros(random.random_range(0..8_000)));
        assert!(victim.try_wait().unwrap().is_none(), "the booth failed by itself");
        victim.kill().unwrap();
        victim.wait().unwrap();
        said.extend(lines);
        accepted.extend(
            said.iter().filter_map(|line| line.strip_prefix("accepted ").map(str::to_owned)),
        );
        interrupted_commits += usize::from(lab.path().join("study.sqlite-journal").exists());

        let listeners = lab.open().listeners().unwrap();
        assert!(listeners.iter().all(|listener| listener.planned as usize == TRIALS));
        assert!(
            listeners.iter().map(|listener| listener.answered as usize).sum::<usize>()
                >= accepted.len()
        );
    }

    let snapshot = lab.open().snapshot().unwrap();
    let mut stored = std::collections::HashSet::new();
    for grade in &snapshot.grades {
        let number = snapshot.trials[grade.trial].position as usize;
        assert_eq!(grade.value.abs(), 5.0 - grade_of(number));
        stored.insert(format!("{} {number}", snapshot.listeners[grade.listener].code));
    }
    assert_eq!(snapshot.grades.len(), snapshot.trials.len());
    assert!(accepted.iter().all(|answer| stored.contains(answer)));
    assert!(accepted.len() > KILLS / 2 && interrupted_commits > 0, "the kills missed the writes");
    let sql = lab.sql();
    assert_eq!(
        sql.query_row("PRAGMA integrity_check", [], |row| row.get::<_, String>(0)).unwrap(),
        "ok"
    );
    assert!(!sql.prepare("PRAGMA foreign_key_check").unwrap().exists([]).unwrap());
}
