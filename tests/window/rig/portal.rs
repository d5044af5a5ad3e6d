//! A private session bus, with a stand-in for the desktop portal that agrees to everything.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Stdio;

use super::{Process, Rig, wait_for};

const NAME: &str = "org.freedesktop.portal.Desktop";
/// It names no folder of services, so that the bus starts none of this machine's.
const CONFIG: &str = r#"<busconfig><listen>unix:dir=.</listen><policy context="default">
    <allow own="*"/><allow send_destination="*" eavesdrop="true"/><allow eavesdrop="true"/>
    </policy></busconfig>"#;

pub struct Portal {
    log: PathBuf,
    _programs: [Process; 3],
}

impl Portal {
    /// Its calls to inhibit something, as `dbus-monitor` prints them.
    pub fn calls(&self) -> String {
        fs::read_to_string(&self.log).expect("the monitor's log")
    }
}

impl Rig {
    pub fn start_portal(&mut self) -> Portal {
        let (config, socket, log) = (self.path("bus.conf"), self.path("bus"), self.path("bus.log"));
        fs::write(&config, CONFIG).expect("the bus's configuration");
        self.bus = format!("unix:path={}", socket.display());
        let mut daemon = self.command("dbus-daemon");
        daemon.arg("--config-file").arg(config).args(["--address", &self.bus]);
        let daemon = Process::start(daemon.stderr(Stdio::null()));
        wait_for("the bus", || socket.exists().then_some(()));

        let mut monitor = self.command("dbus-monitor");
        monitor.args(["member=Inhibit", "member=NameOwnerChanged"]);
        let monitor = Process::start(monitor.stdout(File::create(&log).expect("a log")));
        let logged = |words| fs::read_to_string(&log).ok().filter(|log| log.contains(words));
        wait_for("the monitor", || logged("NameAcquired"));
        let echo = Process::start(
            self.command("dbus-test-tool").args(["echo", &format!("--name={NAME}")]),
        );
        wait_for("the portal", || logged(NAME));
        Portal { log, _programs: [echo, monitor, daemon] }
    }
}
