//! The player on a real sound server.
#![cfg(target_os = "linux")]

mod server;

use std::sync::Arc;
use std::time::Duration;

use audio::Audio;
use earwitness_player::{Error, Loop, Player, devices};
use server::{Server, in_private_home, wait_until};

const FADE: Duration = Duration::from_millis(20);
const STEREO: &str = "front-left,front-right";
const LOOP: Loop = Loop { start: 1.0, end: 7.0 };

fn noise(channels: usize, channel: usize) -> Arc<Audio> {
    Arc::new(audio::pink_noise(48_000, channels, channel))
}

fn is_part_of(heard: &[f32], audio: &Audio) -> bool {
    audio.samples.windows(heard.len()).step_by(audio.channels).any(|part| part == heard)
}

fn looping(stimuli: &[&Arc<Audio>]) -> Player {
    let mut player = Player::default();
    player.load(stimuli.iter().copied().cloned().collect(), FADE).expect("a device");
    player.set_loop(Some(LOOP));
    player.play(0).expect("a device");
    player
}

#[test]
fn the_app_can_keep_a_player_behind_a_mutex() {
    let player = Arc::new(std::sync::Mutex::new(Player::default()));
    let outcome = std::thread::spawn(move || player.lock().unwrap().resume()).join().unwrap();
    assert_eq!(outcome, Err(Error::NothingLoaded));
}

#[test]
fn unfit_stimuli_and_gains_are_refused() {
    let mut player = Player::default();
    let silence = |frames| Arc::new(Audio::new(48_000, 1, vec![0.0; frames]));
    assert_eq!(player.load(vec![], FADE), Err(Error::StimulusCount(0)));
    assert_eq!(player.load(vec![silence(9); 14], FADE), Err(Error::StimulusCount(14)));
    assert_eq!(player.load(vec![silence(9), silence(8)], FADE), Err(Error::UnequalStimuli));
    assert_eq!(player.load(vec![silence(0)], FADE), Err(Error::EmptyStimuli));
    assert!(player.set_gain(f64::NAN).is_err());
    assert_eq!(player.set_gain(40.0), Err(Error::Gain(40.0)));
}

#[test]
fn what_is_heard_is_the_stimulus() {
    in_private_home("what_is_heard_is_the_stimulus", || {
        let server = Server::start(STEREO);
        let (left, right) = (noise(2, 0), noise(2, 1));
        let mut player = looping(&[&left, &right]);
        server.hears(|heard| is_part_of(heard, &left));
        player.play(1).unwrap();
        server.hears(|heard| is_part_of(heard, &right));
        let usage = player.usage();
        assert!(usage.stimuli.iter().all(|it| it.switches == 1 && it.seconds >= 0.1), "{usage:?}");
        assert_eq!((usage.device_rate, usage.resampled), (48_000, Some(false)));

        let mono = noise(1, 0);
        let both = Audio::new(48_000, 2, mono.samples.iter().flat_map(|&x| [x, x]).collect());
        player.load(vec![mono], FADE).unwrap();
        assert_eq!(player.usage().stimuli[0].seconds, 0.0);
        player.set_loop(Some(LOOP));
        player.resume().unwrap();
        server.hears(|heard| is_part_of(heard, &both));
    });
}

#[test]
fn surround_channels_reach_their_own_loudspeakers() {
    in_private_home("surround_channels_reach_their_own_loudspeakers", || {
        let wav_order = "front-left,front-right,front-center,lfe,rear-left,rear-right";
        let server = Server::start(wav_order);
        let frame = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6];
        let audio = Arc::new(Audio::new(48_000, 6, frame.repeat(8 * 48_000)));
        let mut player = looping(&[&audio]);
        server.hears(|heard| heard.chunks(6).all(|heard| heard == frame));

        let stereo = devices().into_iter().find(|device| device.name == "Stereo only");
        let refusal = player.choose_device(Some(stereo.unwrap().id)).unwrap_err();
        assert_eq!(
            refusal,
            Error::TooFewChannels { device: "Stereo only".into(), needed: 6, available: 2 }
        );
    });
}

#[test]
fn the_default_output_never_stands_in_for_a_missing_one() {
    in_private_home("the_default_output_never_stands_in_for_a_missing_one", || {
        let _server = Server::start(STEREO);
        let mut player = Player::default();
        assert_eq!(player.choose_device(Some("unplugged".into())), Err(Error::ChosenDeviceMissing));
        assert_eq!(player.load(vec![noise(2, 0)], FADE), Err(Error::ChosenDeviceMissing));
        assert!(player.status().device_lost);
    });
}

#[test]
fn a_rate_that_the_device_lacks_is_resampled_and_reported() {
    in_private_home("a_rate_that_the_device_lacks_is_resampled_and_reported", || {
        let _server = Server::start(STEREO);
        let mut player = Player::default();
        player.load(vec![Arc::new(Audio::new(768_000, 1, vec![0.5; 192_000]))], FADE).unwrap();
        player.resume().unwrap();
        wait_until(|| player.usage().stimuli[0].seconds == 0.25);
        assert_eq!((player.usage().resampled, player.usage().device_rate), (Some(true), 48_000));
    });
}

#[test]
fn another_default_output_pauses_the_sound_until_it_is_chosen() {
    in_private_home("another_default_output_pauses_the_sound_until_it_is_chosen", || {
        let server = Server::start(STEREO);
        let speakers = "sink_name=speakers format=s16le rate=48000 \
                        sink_properties=device.description=Speakers";
        assert!(server.obeys(&["load-module", "module-null-sink", speakers]));
        let left = noise(2, 0);
        let mut player = looping(&[&left]);
        player.choose_device(None).unwrap();
        player.resume().unwrap();
        server.hears(|heard| is_part_of(heard, &left));

        assert!(server.obeys(&["set-default-sink", "speakers"]));
        wait_until(|| player.status().device_lost);
        let changed = Error::OutputChanged { before: "Null Output".into(), now: "Speakers".into() };
        assert_eq!(player.reconnect(), Err(changed));
        assert_eq!(player.resume(), Err(Error::DeviceLost));

        player.choose_device(None).unwrap();
        // The server takes any rate, and converts it.
        player.load(vec![Arc::new(Audio::new(32_000, 1, vec![0.5; 8000]))], FADE).unwrap();
        let usage = player.usage();
        assert_eq!(
            (&*usage.device, usage.device_rate, usage.device_bits, usage.resampled),
            ("Speakers", 48_000, Some(16), Some(true))
        );
    });
}

#[test]
fn a_trial_goes_on_after_the_device_is_lost() {
    in_private_home("a_trial_goes_on_after_the_device_is_lost", || {
        let (left, right) = (noise(2, 0), noise(2, 1));
        let mut player = Player::default();
        let refusal = player.load(vec![Arc::clone(&left), Arc::clone(&right)], FADE).unwrap_err();
        assert!(refusal.to_string().contains("sound output"), "{refusal}");
        player.set_loop(Some(LOOP));

        // The server dies, and then another one hangs.
        for signal in ["-KILL", "-STOP"] {
            let server = Server::start(STEREO);
            let before = (player.status(), player.usage().stimuli);
            assert!(before.0.device_lost);
            player.reconnect().unwrap();
            let status = player.status();
            assert_eq!((status.device_lost, status.playing), (false, false));
            assert_eq!((status.position, status.loop_region), (before.0.position, Some(LOOP)));
            assert_eq!(player.usage().stimuli, before.1);
            player.play(1).unwrap();
            server.hears(|heard| is_part_of(heard, &right));

            server.signal(signal);
            wait_until(|| player.status().device_lost);
            let status = player.status();
            assert_eq!((status.playing, status.stimulus), (false, Some(1)));
            assert!(status.position > LOOP.start);
            assert_eq!(player.resume(), Err(Error::DeviceLost));
            let usage = player.usage().stimuli[1];
            assert!(usage.seconds > before.1[1].seconds && usage.switches == 1, "{usage:?}");
        }
    });
}
