//! The app's window or a browser's, driven through WebDriver with real clicks and keys.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use super::{PATIENCE, Process, free_address, try_for, wait_for};

/// WebDriver's codes for the keys that have no character.
pub mod key {
    pub const ENTER: &str = "\u{E007}";
    pub const PAGE_UP: &str = "\u{E00E}";
    pub const PAGE_DOWN: &str = "\u{E00F}";
    pub const END: &str = "\u{E010}";
    pub const LEFT: &str = "\u{E012}";
    pub const UP: &str = "\u{E013}";
    pub const RIGHT: &str = "\u{E014}";
    pub const DOWN: &str = "\u{E015}";
}

/// Finds a scale or a choice once all stimuli have been heard to their end.
pub const OPEN_TO_ANSWERS: &str = "[role=radio]:enabled, [role=slider][aria-disabled=false]";

const USUAL: (u32, u32) = (1280, 800);
const SMALL: (u32, u32) = (1024, 700);

const ELEMENT: &str = "element-6066-11e4-a52e-4f735466cecf";

/// Finds a control as a user would: by its words, and in the dialog on top if there is one.
const FIND_CONTROL: &str = "
    const [words] = arguments;
    const scope = [...document.querySelectorAll('dialog[open]')].pop() ?? document;
    const name = (control) => control.getAttribute('aria-label')
        ?? (control.matches('button') ? control : control.closest('label'))?.textContent.trim() ?? '';
    const controls = [...scope.querySelectorAll('button, input, select, textarea, [role=slider]')]
        .filter((control) => !control.disabled);
    const control = controls.find((one) => name(one) === words)
        ?? controls.find((one) => name(one).startsWith(words));
    control?.scrollIntoView({ block: 'nearest' });
    return control ?? null;";

/// Sends the command that WebDriver has at a path of the session.
type Post = Box<dyn Fn(&str, Value) -> Value + Send + Sync>;

pub struct Window {
    post: Post,
    driver: Process,
    /// `None` for a headless browser.
    display: Option<String>,
}

impl Window {
    pub(super) fn open(driver: Command, display: String, args: Vec<String>) -> Self {
        let app = json!({ "binary": env!("CARGO_BIN_EXE_earwitness-app"), "args": args });
        let window = Self::under_webdriver(
            driver,
            Some(display),
            json!({ "webkitgtk:browserOptions": app }),
        );
        window.resize(USUAL);
        window
    }

    pub(super) fn under_webdriver(
        mut driver: Command,
        display: Option<String>,
        capabilities: Value,
    ) -> Self {
        let address = free_address();
        let driver = Process::start(driver.arg(format!("--port={}", address.port())));
        let config = ureq::Agent::config_builder().http_status_as_error(false).proxy(None);
        let agent =
            config.timeout_global(Some(PATIENCE)).max_idle_connections(0).build().new_agent();
        wait_for("the WebDriver", || agent.get(format!("http://{address}/status")).call().ok());

        let post = move |path: &str, body: Value| {
            let sent = agent.post(format!("http://{address}/session{path}")).send(body.to_string());
            value_of(sent.expect("WebDriver answers"))
        };
        let opened = post("", json!({ "capabilities": { "alwaysMatch": capabilities } }));
        let session = opened["sessionId"].as_str().expect("a session").to_owned();
        let post = move |path: &str, body| post(&format!("/{session}{path}"), body);
        Self::driven_by(Box::new(post), driver, display)
    }

    pub(super) fn driven_by(post: Post, driver: Process, display: Option<String>) -> Self {
        Self { post, driver, display }
    }

    fn post(&self, path: &str, body: Value) -> Value {
        (self.post)(path, body)
    }

    /// Loads the page afresh, even where only the fragment is new.
    pub fn visit(&self, link: &str) {
        for url in ["about:blank", link] {
            self.post("/url", json!({ "url": url }));
        }
    }

    /// Touches a control with a finger, `down` pixels below its middle.
    #[track_caller]
    pub fn touch(&self, words: &str, down: i32) {
        let actions = json!([
            { "type": "pointerMove", "origin": self.control(words), "x": 0, "y": down },
            { "type": "pointerDown", "button": 0 },
            { "type": "pointerUp", "button": 0 },
        ]);
        let finger = json!({ "type": "pointer", "id": "finger", "parameters": { "pointerType": "touch" }, "actions": actions });
        self.post("/actions", json!({ "actions": [finger] }));
    }

    #[track_caller]
    pub fn script(&self, script: &str, args: Value) -> Value {
        self.post("/execute/sync", json!({ "script": script, "args": args }))
    }

    /// Runs a script whose last argument is the function to call with its result.
    #[track_caller]
    pub fn async_script(&self, script: &str, args: Value) -> Value {
        self.post("/execute/async", json!({ "script": script, "args": args }))
    }

    /// Calls one of the app's commands as the page could. Gives `{ ok }` or `{ refused }`.
    pub fn invoke(&self, command: &str, args: Value) -> Value {
        let script = "const [command, args, done] = arguments;
            __TAURI_INTERNALS__.invoke(command, args).then((ok) => done({ ok }), (refused) => done({ refused }));";
        self.async_script(script, json!([command, args]))
    }

    pub fn text(&self) -> String {
        self.script("return document.body?.innerText ?? ''", json!([]))
            .as_str()
            .unwrap_or_default()
            .to_owned()
    }

    /// On a slow machine, it goes on waiting for as long as the app shows that its work advances.
    #[track_caller]
    fn until<T>(&self, what: &str, mut found: impl FnMut() -> Option<T>) -> T {
        let script =
            "return document.querySelector('[role=status]:has(progress)')?.innerText ?? null";
        let mut work = Value::Null;
        loop {
            if let Some(found) = try_for(PATIENCE, &mut found) {
                return found;
            }
            let before = std::mem::replace(&mut work, self.script(script, json!([])));
            assert!(work != before, "gave up waiting for {what:?} in:\n{}", self.text());
        }
    }

    #[track_caller]
    pub fn sees(&self, words: &str) {
        self.until(words, || self.text().contains(words).then_some(()));
    }

    #[track_caller]
    pub fn no_longer_sees(&self, words: &str) {
        self.until(&format!("the end of {words}"), || (!self.text().contains(words)).then_some(()));
    }

    #[track_caller]
    fn control(&self, words: &str) -> Value {
        self.until(words, || {
            Some(self.script(FIND_CONTROL, json!([words]))).filter(Value::is_object)
        })
    }

    #[track_caller]
    pub fn click(&self, words: &str) {
        self.drag(&self.control(words), (0, 0), (0, 0));
    }

    #[track_caller]
    pub fn element(&self, selector: &str) -> Value {
        let script = "const found = document.querySelector(arguments[0]); found?.scrollIntoView({ block: 'center' }); return found";
        self.until(selector, || {
            Some(self.script(script, json!([selector]))).filter(Value::is_object)
        })
    }

    /// Presses the mouse and lets go of it, at pixels counted from the middle of `element`.
    #[track_caller]
    pub fn drag(&self, element: &Value, from: (i32, i32), to: (i32, i32)) {
        let at = |(x, y)| json!({ "type": "pointerMove", "origin": element, "x": x, "y": y });
        let button = |kind| json!({ "type": kind, "button": 0 });
        let mut actions = vec![at(from), button("pointerDown"), button("pointerUp")];
        if to != from {
            actions.insert(2, at(to));
        }
        self.post(
            "/actions",
            json!({ "actions": [{ "type": "pointer", "id": "mouse", "actions": actions }] }),
        );
    }

    /// Types over what a field holds.
    #[track_caller]
    pub fn fill(&self, words: &str, text: &str) {
        let field = self.control(words);
        self.script("arguments[0].focus(); arguments[0].select()", json!([field]));
        let id = field[ELEMENT].as_str().expect("an element");
        self.post(&format!("/element/{id}/value"), json!({ "text": text }));
    }

    /// Picks another option of a list. WebDriver cannot reach into its pop-up.
    #[track_caller]
    pub fn choose(&self, words: &str, option: &str) {
        let script = "const [list, words] = arguments;
            const option = [...list.options].find((one) => one.text === words && !one.selected);
            if (option) option.selected = true;
            return Boolean(option) && list.dispatchEvent(new Event('change', { bubbles: true }));";
        let list = self.control(words);
        self.until(option, || (self.script(script, json!([list, option])) == true).then_some(()));
    }

    pub fn press(&self, keys: &str) {
        let strokes = keys
            .chars()
            .flat_map(|key| ["keyDown", "keyUp"].map(|kind| json!({ "type": kind, "value": key })));
        let actions: Vec<Value> = strokes.collect();
        self.post(
            "/actions",
            json!({ "actions": [{ "type": "key", "id": "keyboard", "actions": actions }] }),
        );
    }

    #[track_caller]
    pub fn grade(&self, label: &str) -> f64 {
        let slider = self.control(&format!("Grade for {label}"));
        let value = self
            .script("return Number(arguments[0].getAttribute('aria-valuenow'))", json!([slider]));
        value.as_f64().expect("a grade")
    }

    /// Plays each of these buttons by its key, until the player is sounding it.
    pub fn listen_to(&self, keys: &str) {
        for (index, key) in keys.chars().enumerate() {
            self.listen_at(key, index);
        }
    }

    /// Presses the key of the stimulus at `index`, and waits until the switch to it is over.
    pub fn listen_at(&self, key: char, index: usize) {
        let status = || self.invoke("player_status", json!({}))["ok"].take();
        self.press(&key.to_string());
        let chosen_at = self.until("the player", || {
            let status = status();
            let is_chosen = status["playing"] == true && status["stimulus"] == index;
            status["position"].as_f64().filter(|_| is_chosen)
        });
        // By the player's own clock, which stands still when the machine does.
        self.until("the switch", || {
            status()["position"].as_f64().filter(|position| (position - chosen_at).abs() > 0.05)
        });
    }

    /// Keeps the app from running for a while, as a busy machine can.
    pub fn stall(&self, time: Duration) {
        let app = self.process_id().expect("the app runs");
        let signal =
            |name: &str| Command::new("kill").args([name, &app]).status().expect("kill runs");
        assert!(signal("-STOP").success());
        std::thread::sleep(time);
        assert!(signal("-CONT").success());
    }

    /// Asserts that nothing overflows in a small window or a usual one. Saves a screenshot of each
    /// into the folder that `EARWITNESS_SCREENSHOTS` names, if it is set.
    #[track_caller]
    pub fn photograph(&self, name: &str) {
        // A browser keeps the size of the device that it stands for.
        if self.display.is_none() {
            return self.save_screenshot(name, USUAL);
        }
        for (size, suffix) in [(SMALL, "-small"), (USUAL, "")] {
            self.resize(size);
            let faults = || self.script(include_str!("overflow.js"), json!([]));
            // The page may lay itself out in several steps.
            let fits = try_for(Duration::from_secs(1), || (faults() == json!([])).then_some(()));
            self.save_screenshot(&format!("{name}{suffix}"), size);
            assert!(fits.is_some(), "{name} overflows at {size:?}: {:#}", faults());
        }
    }

    fn resize(&self, (width, height): (u32, u32)) {
        self.post("/window/rect", json!({ "x": 0, "y": 0, "width": width, "height": height }));
        self.until("the new size", || {
            let size = self.script("return [innerWidth, innerHeight]", json!([]));
            (size == json!([width, height])).then_some(())
        });
    }

    fn save_screenshot(&self, name: &str, (width, height): (u32, u32)) {
        let Some(folder) = std::env::var_os("EARWITNESS_SCREENSHOTS") else { return };
        std::fs::create_dir_all(&folder).expect("a folder for the screenshots");
        std::thread::sleep(Duration::from_millis(400));
        let file = Path::new(&folder).join(format!("{name}.png"));
        let Some(display) = &self.display else {
            let shot = self.post(
                "/goog/cdp/execute",
                json!({ "cmd": "Page.captureScreenshot", "params": {} }),
            );
            let image =
                format!("data:image/png;base64,{}", shot["data"].as_str().expect("an image"));
            std::fs::write(&file, image).expect("the folder exists");
            let saved = Command::new("convert")
                .arg(format!("inline:{}", file.display()))
                .arg(&file)
                .status();
            return assert!(saved.expect("screenshots need ImageMagick").success());
        };
        // WebDriver's own screenshot can wait for ever for a page that is not being repainted.
        let mut import = Command::new("import");
        import.args(["-display", display, "-window", "root", "-strip"]);
        import.args(["-crop", &format!("{width}x{height}+0+0"), "+repage"]);
        let saved = import.arg(file).status();
        assert!(saved.expect("screenshots need ImageMagick").success());
    }

    /// The app's process, which is the driver's one child.
    pub fn process_id(&self) -> Option<String> {
        let children =
            Command::new("pgrep").args(["-P", &self.driver.0.id().to_string()]).output().ok()?;
        String::from_utf8_lossy(&children.stdout).lines().next().map(str::to_owned)
    }
}

impl Drop for Window {
    /// Ends the app as a loss of power would.
    fn drop(&mut self) {
        if let Some(app) = self.process_id() {
            let _ = Command::new("kill").args(["-KILL", &app]).stderr(Stdio::null()).status();
        }
    }
}

#[track_caller]
fn value_of(mut response: ureq::http::Response<ureq::Body>) -> Value {
    let body = response.body_mut().read_to_string().expect("a body");
    assert!(response.status().is_success(), "WebDriver: {body}");
    serde_json::from_str::<Value>(&body).expect("JSON")["value"].take()
}
