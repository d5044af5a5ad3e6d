//! A private PulseAudio server with a null sink, which the default ALSA device leads to.

use std::io::Read;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

const INSIDE: &str = "EARWITNESS_PRIVATE_SOUND";
/// Without `handle_underrun`, a stall of the machine adds silence and loses no sample.
const ALSA_CONFIG: &str = r#"
pcm.!default { type pulse handle_underrun false }
pcm.stereo_only {
    type multi
    slaves.a { pcm { type null } channels 2 }
    bindings.0 { slave a channel 0 }
    bindings.1 { slave a channel 1 }
    hint.description "Stereo only"
}
"#;

/// ALSA and PulseAudio are steered by the environment, so `test` runs in a process of its own.
pub fn in_private_home(name: &str, test: fn()) {
    if env::var_os(INSIDE).is_some() {
        return test();
    }
    let home = tempfile::tempdir().expect("a temporary folder");
    fs::write(home.path().join(".asoundrc"), ALSA_CONFIG).expect("the folder is writable");
    let output = Command::new(env::current_exe().expect("the test binary"))
        .args(["--exact", name])
        .env(INSIDE, "1")
        .envs(["HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME"].map(|key| (key, home.path())))
        .env("ALSA_CONFIG_PATH", home.path().join(".asoundrc"))
        .env("PULSE_SERVER", home.path().join("pulse/native"))
        .output()
        .expect("the test binary starts");
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(report.contains(" 1 passed"), "{report}{}", String::from_utf8_lossy(&output.stderr));
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(90);
    while !condition() {
        assert!(Instant::now() < deadline, "waited in vain");
        thread::sleep(Duration::from_millis(10));
    }
}

/// Killed when dropped.
pub struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Server {
    process: Process,
    channel_map: &'static str,
}

impl Server {
    pub fn start(channel_map: &'static str) -> Self {
        let socket = env::var_os("PULSE_SERVER").expect("a private home");
        let _ = fs::remove_file(&socket);
        let sink = format!(
            "module-null-sink sink_name=booth format=float32le rate=48000 channels={} \
             channel_map={channel_map} norewinds=1",
            channel_map.split(',').count()
        );
        let child = Command::new("pulseaudio")
            .args(["-n", "--exit-idle-time=-1", "--daemonize=no", "--use-pid-file=no"])
            .args(["--disable-shm", "-L", &sink, "-L", "module-native-protocol-unix"])
            .stderr(Stdio::null())
            .spawn();
        let process = Process(child.expect("pulseaudio is installed"));
        let server = Self { process, channel_map };
        wait_until(|| server.obeys(&["info"]));
        server
    }

    pub fn obeys(&self, command: &[&str]) -> bool {
        Command::new("pactl").args(command).output().is_ok_and(|output| output.status.success())
    }

    pub fn signal(&self, signal: &str) {
        let sent = Command::new("kill").args([signal, &self.process.0.id().to_string()]).status();
        assert!(sent.is_ok_and(|status| status.success()));
    }

    /// Listens until `wanted` holds for a tenth of a second of interleaved samples. The silence that a
    /// busy machine puts between them is left out.
    #[track_caller]
    pub fn hears(&self, wanted: impl Fn(&[f32]) -> bool) {
        let channels = self.channel_map.split(',').count();
        let child = Command::new("parec")
            .args(["-d", "booth.monitor", "--format=float32le", "--rate=48000"])
            .args([format!("--channels={channels}"), format!("--channel-map={}", self.channel_map)])
            .arg("--latency-msec=20")
            .stdout(Stdio::piped())
            .spawn();
        let mut recorder = Process(child.expect("parec is installed"));
        let mut recording = recorder.0.stdout.take().expect("the output is piped");
        let (mut bytes, mut heard) = (vec![0; 4800 * channels * 4], Vec::new());
        wait_until(|| {
            recording.read_exact(&mut bytes).expect("the recording goes on");
            let samples: Vec<f32> =
                bytes.as_chunks().0.iter().map(|&sample| f32::from_le_bytes(sample)).collect();
            let sounding = samples.chunks(channels).filter(|frame| frame.iter().any(|&x| x != 0.0));
            heard.extend(sounding.flatten());
            heard.len().checked_sub(samples.len()).is_some_and(|start| wanted(&heard[start..]))
        });
    }
}
