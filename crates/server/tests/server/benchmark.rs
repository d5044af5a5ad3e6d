//! How the server holds up under a crowd on loopback: `cargo bench -p earwitness-server`.
//! With `-- LISTENERS SECONDS_PER_TRIAL` it runs that one load, and with `-- kills` only the kills.

mod crowd;
#[expect(dead_code, reason = "the tests use the rest")]
mod rig;

use std::time::Duration;

use crowd::Plan;
use rig::Lab;

const RUN: Duration = Duration::from_secs(60);

/// 8 excerpts of 10 s through 4 systems, in stereo at 48 kHz.
fn lab() -> Lab {
    let lab = Lab::new(study::Method::Bs1116, 8, 4, 10.0);
    lab.design(|design| design.repeats = 2);
    lab
}

/// The peak of a process's memory in MiB, and its CPU time in seconds, as Linux counts them.
fn usage(process: u32) -> Option<(f64, f64)> {
    let read = |file| std::fs::read_to_string(format!("/proc/{process}/{file}")).ok();
    let kibibytes: f64 =
        read("status")?.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    let ticks: f64 = read("stat")?.split(' ').skip(13).take(2).flat_map(str::parse::<f64>).sum();
    Some((kibibytes / 1024.0, ticks / 100.0))
}

fn measure(listeners: usize, seconds: u64) {
    let mut used = None;
    let outcome =
        Plan { listeners, pace: Duration::from_secs(seconds) }.run(&lab(), |served, _| {
            std::thread::sleep(RUN);
            used = usage(served.process.id());
        });
    let (memory, cpu) = used.unwrap_or((f64::NAN, f64::NAN));
    let answers = outcome.waits.len();
    let within =
        |percent: usize| outcome.waits.get(answers * percent / 100).copied().unwrap_or_default();
    println!(
        "{listeners} listeners, {seconds} s a trial: {answers} answers in {RUN:?}, half within {:.1?} \
         and 99 % within {:.1?}; {memory:.0} MiB, {cpu:.1} s of CPU",
        within(50),
        within(99),
    );
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [listeners, seconds] =
        arguments.iter().flat_map(|word| word.parse()).collect::<Vec<u64>>()[..]
    {
        return measure(listeners as usize, seconds);
    }
    if !arguments.iter().any(|word| word == "kills") {
        for (listeners, seconds) in [(200, 20), (400, 20), (800, 20), (800, 10), (800, 5)] {
            measure(listeners, seconds);
        }
    }
    let plan = Plan { listeners: 200, pace: Duration::from_secs(20) };
    let outcome = plan.with_kills(&lab(), 50, Duration::from_secs(3));
    let (answers, retries) = (outcome.waits.len(), outcome.retries);
    println!(
        "200 listeners, 50 kills, {retries} retries: all {answers} acknowledged grades are in the study"
    );
}
