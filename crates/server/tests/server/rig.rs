//! A study, the server as a program, and a listener without a browser.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use audio::Audio;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};
use study::{Design, Method, Preparation, Study, Writer};
use tempfile::TempDir;

const RATE: u32 = 48_000;

pub struct Lab(pub TempDir);

/// A tone over noise. Each `version` has more noise, and so packs worse: the reference is 16-bit,
/// and the others are floats, as a decoder gives them.
fn sound(excerpt: u32, version: u32, seconds: f64) -> Audio {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64((100 * excerpt + version).into());
    let noise = 0.003 * (1 + version * version) as f32;
    let sample = |index: u32| {
        let sample = 0.3 * (index as f32 * 0.01).sin() + random.random_range(-noise..noise);
        if version == 0 { (sample * 32768.0) as i16 as f32 / 32768.0 } else { sample }
    };
    Audio::new(RATE, 2, (0..2 * (seconds * f64::from(RATE)) as u32).map(sample).collect())
}

impl Lab {
    /// Every name in it begins with `secret`. It has no practice and no rests. If the method needs
    /// no reference there is none, and the items differ in length.
    pub fn new(method: Method, excerpts: u32, systems: u32, seconds: f64) -> Self {
        let lab = Self(tempfile::tempdir().expect("a temporary folder"));
        let mut study = Study::create(lab.path(), method).expect("a new study");
        let mut names: Vec<_> =
            (0..systems).map(|index| format!("secret-system-{index}")).collect();
        if method == Method::Mushra {
            names.extend(["anchor35".into(), "anchor70".into()]);
        }
        let store = study.store().clone();
        let fill = |writer: &Writer| -> study::Result<()> {
            for number in 0..excerpts {
                let excerpt = writer.excerpt(&format!("secret-excerpt-{number}"))?;
                if method.needs_reference() {
                    let reference = store.put(&sound(number, 0, seconds))?;
                    writer.set_reference(excerpt, &reference, None, 0)?;
                }
                for (version, name) in (1..).zip(&names) {
                    let item = writer.item(excerpt, writer.system(name, None, None)?)?;
                    let more =
                        if method.needs_reference() { 0.0 } else { f64::from(version) / 5.0 };
                    let stimulus = store.put(&sound(number, version, seconds + more))?;
                    writer.set_stimulus(item, &stimulus, &Preparation::default())?;
                }
            }
            Ok(())
        };
        study.write(fill).expect("the material is added");
        lab.design(|design| {
            (design.practice_trials, design.rest_seconds) = (0, 0);
            design.title = "secret-title".into();
        });
        lab
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn open(&self) -> Study {
        Study::open(self.path()).expect("the study opens")
    }

    pub fn write<T>(&self, change: impl FnOnce(&Writer) -> study::Result<T>) -> T {
        self.open().write(change).expect("the study is changed")
    }

    pub fn design(&self, change: impl FnOnce(&mut Design)) {
        let mut design = self.open().design().expect("the design");
        change(&mut design);
        self.write(|writer| writer.set_design(&design));
    }

    /// Gives the path of the listener's link.
    pub fn invite(&self, code: &str) -> String {
        self.write(|writer| writer.invite(code)).path
    }

    /// Port 0 is any that is free.
    pub fn serve(&self, port: u16) -> Served {
        let mut command = Command::new(env!("CARGO_BIN_EXE_earwitness-server"));
        command
            .arg(self.path())
            .arg("--skip-familiarisation")
            .arg(format!("--listen=127.0.0.1:{port}"));
        let mut process = command.stdout(Stdio::piped()).spawn().expect("the server starts");
        let mut line = String::new();
        let output = process.stdout.as_mut().expect("its output");
        BufReader::new(output).read_line(&mut line).expect("it names its address");
        let port = line.trim().rsplit(':').next().and_then(|port| port.parse().ok());
        Served { port: port.expect("it names its port"), process }
    }
}

pub struct Served {
    pub port: u16,
    pub process: Child,
}

impl Drop for Served {
    /// With no chance to tidy up.
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

pub struct Client {
    agent: ureq::Agent,
    address: String,
    secret: String,
}

pub type Reply = ureq::http::Response<ureq::Body>;

impl Client {
    pub fn new(port: u16, path: &str) -> Self {
        let config = ureq::Agent::config_builder().http_status_as_error(false).proxy(None);
        let agent = config.timeout_global(Some(Duration::from_secs(90))).build().new_agent();
        let secret = path.trim_start_matches("/#").to_owned();
        Self { agent, address: format!("http://127.0.0.1:{port}"), secret }
    }

    /// A GET without a body, and a POST with one.
    pub fn send(&self, path: &str, body: Option<&Value>) -> Result<Reply, ureq::Error> {
        let (url, bearer) = (format!("{}{path}", self.address), format!("Bearer {}", self.secret));
        match body {
            None => self.agent.get(url).header("authorization", bearer).call(),
            Some(body) => {
                self.agent.post(url).header("authorization", bearer).send(body.to_string())
            }
        }
    }
}

/// The body of a request from a listener who has heard all of the step in `told`.
pub fn having_listened(told: &Value, request: Value) -> Value {
    let buttons = told["view"]["step"]["labels"].as_array().map_or(0, Vec::len);
    let played = json!({
        "at": told["view"]["at"], "stimuli": vec![(2.5, 1); buttons], "ended": vec![true; buttons],
        "device_rate": 44_100, "gain_db": 0, "dropouts": null,
    });
    json!({ "request": request, "played": played })
}

pub fn answer(told: &Value, response: &Value) -> Value {
    let at = &told["view"]["at"];
    having_listened(told, json!({ "ask": "answer", "at": at, "response": response, "comment": "" }))
}

pub fn view() -> Value {
    json!({ "request": { "ask": "view" }, "played": null })
}

/// Of BS.1116, with C left at 5.
pub fn grading_b(grade: f64) -> Value {
    json!({ "kind": "grades", "grades": [grade, 5.0] })
}
