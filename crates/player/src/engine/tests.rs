use std::f64::consts::PI;
use std::time::Duration;

use audio::Audio;
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::StimulusUsage;
use crate::loudspeakers::routes;

const RATE: u32 = 8000;
/// 20 ms.
const FADE: usize = 160;

/// An engine with a stereo device, of which the tests are the callback.
struct Rig {
    engine: Engine,
    remote: Remote,
    programme: Arc<Programme>,
}

impl Rig {
    fn new(stimuli: &[&Arc<Audio>]) -> Self {
        let (engine, remote) = Engine::new(RATE, 2);
        let mut rig = Self { engine, remote, programme: programme(stimuli) };
        rig.send(Command::Load { programme: Arc::clone(&rig.programme), sounded: None });
        rig
    }

    fn send(&mut self, command: Command) -> &mut Self {
        self.remote.send(command).unwrap();
        self
    }

    fn both(&mut self, frames: usize) -> Vec<f32> {
        self.engine.by_ref().take(2 * frames).collect()
    }

    fn left(&mut self, frames: usize) -> Vec<f32> {
        self.both(frames).into_iter().step_by(2).collect()
    }

    fn playing(&self) -> bool {
        self.programme.meter.playing.load(Relaxed)
    }
}

fn programme(stimuli: &[&Arc<Audio>]) -> Arc<Programme> {
    let routes = routes(stimuli[0].channels, 2);
    let stimuli = stimuli.iter().copied().cloned().collect();
    Arc::new(Programme::new(stimuli, routes, Duration::from_millis(20)))
}

fn noise(seed: u64, channels: usize, frames: usize) -> Arc<Audio> {
    let mut random = Random::seed_from_u64(seed);
    let samples = (0..channels * frames).map(|_| random.random_range(-1.2..1.2)).collect();
    Arc::new(Audio::new(RATE, channels, samples))
}

fn constant(value: f32, frames: usize) -> Arc<Audio> {
    Arc::new(Audio::new(RATE, 1, vec![value; frames]))
}

fn rising(n: usize) -> f64 {
    (1.0 - (PI * n as f64 / (FADE - 1) as f64).cos()) / 2.0
}

#[track_caller]
fn assert_follows(heard: &[f32], expected: impl Fn(usize) -> f64) {
    for (n, &sample) in heard.iter().enumerate() {
        testkit::assert_close(sample.into(), expected(n), 2e-7);
    }
}

#[test]
fn outside_fades_the_output_is_the_stimulus_on_one_running_position() {
    let (a, b) = (noise(1, 2, 4000), noise(2, 2, 4000));
    let mut rig = Rig::new(&[&a, &b]);
    assert_eq!(rig.both(50), [0.0; 100]);
    let heard = rig.send(Command::Play(0)).both(1000);
    assert_eq!(heard[2 * FADE..], a.samples[2 * FADE..2000]);
    let heard = rig.send(Command::Play(1)).both(1000);
    assert_eq!(heard[4 * FADE..], b.samples[2000 + 4 * FADE..4000]);
}

#[test]
fn mono_reaches_both_ears_unchanged() {
    let mono = noise(1, 1, 2000);
    let heard = Rig::new(&[&mono]).send(Command::Play(0)).both(1000);
    for (frame, &sample) in heard.chunks(2).zip(&mono.samples).skip(FADE) {
        assert_eq!(frame, [sample, sample]);
    }
}

#[test]
fn a_switch_fades_down_and_then_up() {
    let mut rig = Rig::new(&[&constant(1.0, 4000), &constant(-0.5, 4000)]);
    rig.send(Command::Play(0)).left(500);
    rig.send(Command::Play(1));
    assert_follows(&rig.left(FADE), |n| 1.0 - rising(n));
    assert_follows(&rig.left(FADE), |n| -0.5 * rising(n));
    assert_eq!(rig.left(10), [-0.5; 10]);
}

#[test]
fn a_switch_to_the_hidden_reference_dips_like_any_other() {
    let reference = noise(1, 1, 4000);
    let copy = Arc::new(Audio::clone(&reference));
    let switch_to = |index| {
        let mut rig = Rig::new(&[&reference, &reference, &copy]);
        rig.send(Command::Play(0)).left(500);
        rig.send(Command::Play(index)).left(500)
    };
    assert_eq!(switch_to(1), switch_to(2));
    assert_eq!(switch_to(1)[FADE - 1..=FADE], [0.0, 0.0]);
    assert_eq!(switch_to(0), reference.samples[500..1000], "the playing one again is no switch");
}

#[test]
fn playback_fades_out_at_the_end_and_starts_again_from_the_beginning() {
    let audio = noise(1, 1, 1000);
    let mut rig = Rig::new(&[&audio]);
    let first = rig.send(Command::Play(0)).left(1100);
    let tail = &audio.samples[1000 - FADE..];
    assert_follows(&first[1000 - FADE..1000], |n| f64::from(tail[n]) * (1.0 - rising(n)));
    assert_eq!(first[1000..], [0.0; 100]);
    assert!(!rig.playing());
    assert_eq!(rig.programme.position(), 0.0);
    assert_eq!(rig.send(Command::Play(0)).left(1100), first);
}

#[test]
fn a_loop_is_faded_at_both_ends_and_shared_by_the_stimuli() {
    let (a, b) = (noise(1, 1, 8000), noise(2, 1, 8000));
    let mut rig = Rig::new(&[&a, &b]);
    rig.send(Command::Loop(Some(1000..5000))).send(Command::Play(0));
    let lap = |audio: &Audio, n: usize| {
        f64::from(audio.samples[1000 + n]) * rising(n.min(3999 - n).min(FADE - 1))
    };
    assert_follows(&rig.left(4000), |n| lap(&a, n));
    assert_follows(&rig.left(4000), |n| lap(&a, n));
    rig.send(Command::Play(1));
    assert_follows(&rig.left(4000), |n| lap(&b, n));
}

#[test]
fn pause_holds_the_position_and_seek_moves_it() {
    let audio = noise(1, 1, 8000);
    let mut rig = Rig::new(&[&audio]);
    rig.send(Command::Play(0)).left(1000);
    assert_eq!(rig.send(Command::Pause).left(1000)[FADE..], [0.0; 1000 - FADE]);
    let heard = rig.send(Command::Play(0)).left(500);
    assert_eq!(heard[FADE..], audio.samples[1000 + 2 * FADE..1500 + FADE]);
    let heard = rig.send(Command::Seek(6000)).left(500);
    assert_eq!(heard[2 * FADE..], audio.samples[6000 + FADE..6500 - FADE]);
}

#[test]
fn the_gain_returns_to_unity_exactly() {
    let audio = noise(1, 1, 8000);
    let mut rig = Rig::new(&[&audio]);
    let heard = rig.send(Command::Gain(0.3)).send(Command::Play(0)).left(1000);
    assert_eq!(heard[999], audio.samples[999] * 0.3);
    let heard = rig.send(Command::Gain(1.0)).left(1000);
    assert_eq!(heard[200..], audio.samples[1200..2000]);
}

#[test]
fn usage_counts_what_really_sounded() {
    let audio = constant(1.0, 8000);
    let mut rig = Rig::new(&[&audio, &audio, &audio]);
    rig.send(Command::Play(0)).left(800 - FADE);
    // The second stimulus is given up before the fade down ends, so it is never heard.
    rig.send(Command::Play(1)).left(10);
    rig.send(Command::Play(2)).left(1600 - 10);
    rig.remote.pulse().underruns.fetch_add(1, Relaxed);
    rig.send(Command::Pause).left(1000);
    rig.remote.pulse().underruns.fetch_add(1, Relaxed);
    rig.send(Command::Play(2)).left(400);

    let mut usage = [StimulusUsage::default(); 3];
    rig.programme.add_usage_to(&mut usage);
    assert_eq!(usage.map(|it| (it.seconds, it.switches)), [(0.1, 1), (0.0, 0), (0.25, 1)]);
    assert_eq!(rig.programme.meter.dropouts.load(Relaxed), 1);
}

#[test]
fn stimuli_take_turns_at_the_loop_until_one_is_asked_for() {
    let mut rig = Rig::new(&[&constant(1.0, 8000), &constant(-1.0, 8000)]);
    rig.send(Command::Loop(Some(2000..3000))).send(Command::Play(0)).send(Command::TakeTurns);
    let middles = |heard: Vec<f32>| heard.chunks(1000).map(|pass| pass[500]).collect::<Vec<_>>();
    assert_eq!(middles(rig.left(4000)), [1.0, -1.0, 1.0, -1.0]);
    assert_eq!(middles(rig.send(Command::Play(1)).left(3000)), [-1.0; 3]);
}

#[test]
fn a_restart_plays_a_stimulus_of_any_length_from_its_start_to_its_own_end() {
    let (long, short) = (noise(1, 1, 4000), noise(2, 1, 1000));
    let mut rig = Rig::new(&[&long, &short]);
    rig.send(Command::Restart(0)).left(2000);
    let heard = rig.send(Command::Restart(1)).left(1500);
    assert_follows(&heard[..FADE], |n| f64::from(long.samples[2000 + n]) * (1.0 - rising(n)));
    assert_eq!(heard[2 * FADE..1000], short.samples[FADE..1000 - FADE]);
    assert_eq!(heard[1000 + FADE..], [0.0; 500 - FADE]);

    let first = rig.send(Command::Restart(0)).left(1000);
    assert_eq!(first[FADE..], long.samples[FADE..1000]);
    assert_eq!(rig.send(Command::Restart(0)).left(1000 + FADE)[FADE..], first);
    let heard = rig.send(Command::Loop(Some(500..900))).send(Command::Restart(1)).left(400);
    assert_eq!(heard[2 * FADE..], short.samples[500 + FADE..900 - FADE]);
}

#[test]
fn a_stimulus_is_heard_to_its_end_only_if_no_part_was_left_out() {
    let audio = constant(1.0, 2000);
    let mut rig = Rig::new(&[&audio, &audio]);
    let mut after = |command, frames| {
        rig.send(command).left(frames);
        let mut usage = [StimulusUsage::default(); 2];
        rig.programme.add_usage_to(&mut usage);
        usage.map(|it| it.to_the_end)
    };
    assert_eq!(after(Command::Play(0), 500), [false, false]);
    assert_eq!(after(Command::Seek(1500), 2000), [false, false], "its middle was skipped");
    assert_eq!(after(Command::Play(0), 500), [false, false]);
    assert_eq!(after(Command::Play(1), 2000), [false, false], "each had a part");
    assert_eq!(after(Command::Restart(1), 1000), [false, false]);
    assert_eq!(after(Command::Pause, 1000), [false, false]);
    assert_eq!(after(Command::Play(1), 1000 - FADE - 1), [false, false], "one frame is left");
    assert_eq!(after(Command::Gain(1.0), 1), [false, true]);
}

/// The stimuli are constants of opposite sign, so any jump in the output is the engine's doing.
#[test]
fn no_run_of_commands_clicks_allocates_or_frees() {
    // The steepest point of the fade, and a glide of the gain on top of it.
    let steepest = (PI / 2.0 / (FADE - 1) as f64 + 1.0 / FADE as f64) as f32;
    for seed in 0..40 {
        let mut random = Random::seed_from_u64(seed);
        let stimuli = |frames: usize| {
            [constant(1.0, frames), constant(-1.0, frames / (1 + seed as usize % 3) + 1)]
        };
        let mut frames = 3000;
        let mut rig = Rig::new(&stimuli(frames).each_ref());
        let (mut previous, mut loudest) = (0f32, 0f32);
        for _ in 0..300 {
            let position = random.random_range(0..frames);
            rig.send(match random.random_range(0..12) {
                0 => Command::Pause,
                1 => Command::Seek(position + 1),
                2 => Command::Loop(Some(position..random.random_range(position + 1..=frames))),
                3 => Command::Loop(None),
                4 => Command::Gain(random.random_range(0.0..1.0)),
                5 => {
                    frames = random.random_range(1..3000);
                    let programme = programme(&stimuli(frames).each_ref());
                    Command::Load { programme, sounded: None }
                }
                6 | 7 => Command::Restart(random.random_range(0..2)),
                _ => Command::Play(random.random_range(0..2)),
            });
            let wait = random.random_range(0..3 * FADE);
            let heap = allocation_counter::measure(|| {
                for sample in rig.engine.by_ref().take(2 * wait) {
                    assert!((sample - previous).abs() <= steepest, "seed {seed}");
                    (previous, loudest) = (sample, loudest.max(sample.abs()));
                }
            });
            assert_eq!((heap.count_total, heap.count_current), (0, 0), "seed {seed}");
        }
        assert!(loudest > 0.5, "seed {seed} played nothing");
    }
}

#[test]
fn replaced_stimuli_are_freed_by_the_remote() {
    let mut rig = Rig::new(&[&constant(1.0, 1000)]);
    let old = Arc::downgrade(&rig.programme);
    rig.programme = programme(&[&constant(0.5, 1000)]);
    rig.send(Command::Load { programme: Arc::clone(&rig.programme), sounded: None }).left(10);
    assert!(old.upgrade().is_some());
    rig.remote.free_retired_programmes();
    assert!(old.upgrade().is_none());
}
