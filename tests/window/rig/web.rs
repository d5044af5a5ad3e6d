//! Chromium, Firefox and nginx. Both browsers know this machine as `lab.test`, which is no secure
//! context, as a lab's own network is none.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::process::{Command, Stdio};
use std::sync::Mutex;

use serde_json::{Value, json};

use super::{PATIENCE, Process, RATE, Rig, Window, free_address, wait_for};

/// Besides the name, these keep Firefox from reaching for the internet.
const FIREFOX_PREFERENCES: [(&str, &str); 6] = [
    ("network.dns.localDomains", "\"lab.test\""),
    ("network.dns.disableIPv6", "true"),
    ("dom.security.https_first", "false"),
    ("network.proxy.type", "1"),
    ("network.proxy.no_proxies_on", "\"lab.test\""),
    ("network.dns.forceResolve", "\"127.0.0.1\""),
];

impl Rig {
    /// With `phone`, it has a phone's screen and takes touches.
    pub fn chromium(&self, phone: bool) -> Window {
        let mut args = vec![
            "--headless",
            "--window-size=1280,860",
            "--disable-gpu",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--no-first-run",
            "--disable-quic",
            "--host-resolver-rules=MAP lab.test 127.0.0.1, MAP * ~NOTFOUND",
        ];
        if Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n") {
            args.push("--no-sandbox");
        }
        let mut options = json!({ "args": args, "excludeSwitches": ["enable-logging"] });
        if phone {
            let screen = json!({ "width": 375, "height": 667, "pixelRatio": 2, "touch": true, "mobile": true });
            options["mobileEmulation"] = json!({ "deviceMetrics": screen });
        }
        let mut driver = self.command("chromedriver");
        driver.stdout(Stdio::null()).stderr(Stdio::null());
        Window::under_webdriver(driver, None, json!({ "goog:chromeOptions": options }))
    }

    /// Debian has no geckodriver, so this speaks Marionette, which has WebDriver's commands.
    pub fn firefox(&self) -> Window {
        let (profile, address) = (self.path("firefox"), free_address());
        let port = address.port().to_string();
        let preferences = FIREFOX_PREFERENCES.into_iter().chain([("marionette.port", &*port)]);
        let lines: Vec<_> =
            preferences.map(|(name, value)| format!("user_pref({name:?}, {value});\n")).collect();
        fs::create_dir_all(&profile).expect("a profile");
        fs::write(profile.join("user.js"), lines.concat()).expect("the preferences");
        let mut firefox = self.command("firefox-esr");
        firefox.args(["--headless", "--marionette", "--no-remote", "--profile"]).arg(profile);
        let process = Process::start(firefox.stdout(Stdio::null()).stderr(Stdio::null()));

        let stream = wait_for("Firefox", || TcpStream::connect(address).ok());
        stream.set_read_timeout(Some(PATIENCE)).expect("a timeout");
        let mut marionette = Marionette(BufReader::new(stream));
        marionette.receive();
        marionette.send("NewSession", json!({}));
        let marionette = Mutex::new(marionette);
        let post = move |path: &str, body| {
            let command = match path {
                "/url" => "Navigate",
                "/execute/sync" => "ExecuteScript",
                "/actions" => "PerformActions",
                _ => panic!("{path} has no name in Marionette here"),
            };
            marionette.lock().expect("Firefox").send(command, body)
        };
        Window::driven_by(Box::new(post), process, None)
    }

    /// Passes `/harp/` on to `server`, configured as the manual has it. Its access log is `nginx.log`.
    pub fn nginx(&self, server: SocketAddr) -> (SocketAddr, impl Sized) {
        let manual = include_str!("../../../docs/remote.md");
        let (_, location) = manual.split_once("location /harp/ {").expect("the manual's nginx");
        let (location, _) = location.split_once('}').expect("its end");
        let location = location.replace("127.0.0.1:8116", &server.to_string());
        let folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
            .map(|name| format!("{name}_temp_path nginx-{name};"));
        let address = free_address();
        let configuration = format!(
            "daemon off; master_process off; pid nginx.pid; events {{}}
             http {{ access_log nginx.log; {} server {{ listen {address}; location /harp/ {{ {location} }} }} }}",
            folders.concat()
        );
        fs::write(self.path("nginx.conf"), configuration).expect("nginx.conf");
        let mut nginx = self.command("/usr/sbin/nginx");
        let process = Process::start(
            nginx.args(["-e", "stderr", "-c", "nginx.conf", "-p"]).arg(self.path("")),
        );
        wait_for("nginx", || TcpStream::connect(address).ok());
        (address, process)
    }

    /// Chromium resamples to the sound server's default rate, whatever the output's.
    pub(super) fn set_default_rate(&self) {
        let folder = self.path(".config/pulse");
        fs::create_dir_all(&folder).expect("PulseAudio's folder");
        fs::write(folder.join("daemon.conf"), format!("default-sample-rate = {RATE}"))
            .expect("daemon.conf");
    }
}

/// Each message is its length, a colon, and JSON.
struct Marionette(BufReader<TcpStream>);

impl Marionette {
    fn receive(&mut self) -> Value {
        let mut length = Vec::new();
        self.0.read_until(b':', &mut length).expect("Firefox answers");
        let length =
            String::from_utf8_lossy(&length).trim_end_matches(':').parse().expect("a length");
        serde_json::from_reader(self.0.by_ref().take(length)).expect("JSON")
    }

    fn send(&mut self, command: &str, parameters: Value) -> Value {
        let message = json!([0, 1, format!("WebDriver:{command}"), parameters]).to_string();
        self.0
            .get_mut()
            .write_all(format!("{}:{message}", message.len()).as_bytes())
            .expect("Firefox listens");
        let mut reply = self.receive();
        assert!(reply[2].is_null(), "Marionette: {}", reply[2]);
        reply[3]["value"].take()
    }
}
