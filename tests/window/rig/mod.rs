//! A whole booth on this machine: a private display, sound server and home, with the real app in it.

mod browser;
mod portal;
mod recording;
mod studies;
mod web;

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::net::{SocketAddr, TcpListener};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub use browser::{OPEN_TO_ANSWERS, Window, key};
pub use recording::{Recording, Tap, without_silence};
pub use studies::{RATE, Stimuli, all_heard, tone};

const PATIENCE: Duration = Duration::from_secs(90);

/// Without `handle_underrun`, a stall of the machine adds silence and loses no sample.
const SOUND_DEVICE: &str = "{ type pulse handle_underrun false }";

/// Sound runs in real time, so two rigs would starve each other.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

pub struct Rig {
    sound_server: Option<Process>,
    _display_server: Process,
    display: String,
    /// The address of the session bus.
    bus: String,
    home: TempDir,
    _turn: MutexGuard<'static, ()>,
}

impl Rig {
    pub fn new() -> Self {
        let mut rig = Self::without_sound();
        rig.plug_in();
        rig
    }

    pub fn without_sound() -> Self {
        let turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
        let home = tempfile::tempdir().expect("a temporary home");
        fs::write(home.path().join(".asoundrc"), format!("pcm.!default {SOUND_DEVICE}"))
            .expect(".asoundrc");
        fs::write(home.path().join("client.conf"), "autospawn = no").expect("client.conf");
        let mut xvfb = Command::new("Xvfb");
        xvfb.args([
            "-displayfd",
            "1",
            "-screen",
            "0",
            "1280x800x24",
            "-nolisten",
            "tcp",
            "-noreset",
        ]);
        let mut server = Process::start(xvfb.stdout(Stdio::piped()).stderr(Stdio::null()));
        let mut number = String::new();
        let output = server.0.stdout.as_mut().expect("Xvfb's output");
        BufReader::new(output).read_line(&mut number).expect("Xvfb names its display");
        let display = format!(":{}", number.trim());
        let bus = "disabled:".into();
        Self { sound_server: None, _display_server: server, display, bus, home, _turn: turn }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    /// Starts PulseAudio with one output, which goes nowhere but can be recorded.
    pub fn plug_in(&mut self) {
        let sink = format!(
            "module-null-sink sink_name=booth format=float32le rate={RATE} channels=2 norewinds=1"
        );
        self.set_default_rate();
        let mut server = self.command("pulseaudio");
        server.args(["-n", "--exit-idle-time=-1", "--daemonize=no", "--use-pid-file=no"]);
        server.args(["-L", &sink, "-L", "module-native-protocol-unix"]).stderr(Stdio::null());
        self.sound_server = Some(Process::start(&mut server));
        wait_for("the sound server", || {
            self.command("pactl").arg("info").output().ok()?.status.success().then_some(())
        });
    }

    /// Gives the sound server another output, and makes that its default.
    pub fn switch_to_speakers(&self) {
        let sink = "sink_name=speakers sink_properties=device.description=Speakers";
        for args in
            [&["load-module", "module-null-sink", sink][..], &["set-default-sink", "speakers"]]
        {
            assert!(
                self.command("pactl").args(args).output().expect("pactl runs").status.success()
            );
        }
    }

    pub fn unplug(&mut self) {
        self.sound_server = None;
    }

    pub fn record(&self) -> Recording {
        Recording::start(self.command("parec"))
    }

    /// Has ALSA keep a copy of what the next window hands to the sound server.
    pub fn tap(&self) -> Tap {
        let file = self.path("handed-over.raw");
        fs::write(&file, []).expect("the tap's file");
        let device = format!("{{ type file file {file:?} format raw slave.pcm {SOUND_DEVICE} }}");
        fs::write(self.path(".asoundrc"), format!("pcm.!default {device}")).expect(".asoundrc");
        Tap(file)
    }

    pub fn open(&self, args: &[&dyn AsRef<OsStr>]) -> Window {
        let log =
            File::options().create(true).append(true).open(self.path("app.log")).expect("a log");
        let mut driver = self.command("WebKitWebDriver");
        driver.stdout(log.try_clone().expect("the log")).stderr(log);
        Window::open(
            driver,
            self.display.clone(),
            args.iter().map(|arg| arg.as_ref().to_string_lossy().into()).collect(),
        )
    }

    /// Opens the booth at a listener's first open trial.
    pub fn seat(&self, study: &Path, listener: &str) -> Window {
        self.open(&[&study, &"--listener", &listener, &"--skip-familiarisation"])
    }

    /// All that the app has printed.
    pub fn log(&self) -> String {
        fs::read_to_string(self.path("app.log")).expect("the log")
    }

    /// Nothing of the user's own desktop, sound server or files is in reach of it.
    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        let kept = ["PATH", "GTK_THEME"]
            .into_iter()
            .filter_map(|name| Some((name, std::env::var_os(name)?)));
        command.env_clear().envs(kept).stdin(Stdio::null());
        command.env("HOME", self.home.path()).env("XDG_RUNTIME_DIR", self.home.path());
        command.env("PULSE_CLIENTCONFIG", self.path("client.conf")).env("DISPLAY", &self.display);
        // Debian's own configuration would replace the default device once PulseAudio runs.
        command.env("ALSA_CONFIG_PATH", self.path(".asoundrc"));
        command.env("DBUS_SESSION_BUS_ADDRESS", &self.bus).env("NO_AT_BRIDGE", "1");
        // There is no GPU, and imitating one would take the time that the sound needs.
        command.env("WEBKIT_DISABLE_COMPOSITING_MODE", "1").env("TAURI_WEBVIEW_AUTOMATION", "true");
        command.env("LANG", "C.UTF-8");
        command
    }
}

/// A program that ends with the test.
struct Process(Child);

impl Process {
    fn start(command: &mut Command) -> Self {
        match command.spawn() {
            Ok(child) => Self(child),
            Err(cause) => {
                panic!("{:?}: {cause}. Run the tests with scripts/test", command.get_program())
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Unlike `Child::kill`, this lets a server remove its socket.
        let _ = Command::new("kill").arg(self.0.id().to_string()).stderr(Stdio::null()).status();
        let _ = self.0.wait();
    }
}

pub fn free_address() -> SocketAddr {
    TcpListener::bind("127.0.0.1:0").and_then(|socket| socket.local_addr()).expect("a free port")
}

#[track_caller]
pub fn wait_for<T>(what: &str, found: impl FnMut() -> Option<T>) -> T {
    try_for(PATIENCE, found).unwrap_or_else(|| panic!("gave up waiting for {what}"))
}

fn try_for<T>(patience: Duration, mut found: impl FnMut() -> Option<T>) -> Option<T> {
    let start = Instant::now();
    loop {
        let outcome = found();
        if outcome.is_some() || start.elapsed() > patience {
            return outcome;
        }
        std::thread::sleep(Duration::from_millis(30));
    }
}
