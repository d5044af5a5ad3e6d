//! Measures, in the real app, how soon the next trial is ready and whether memory grows.
//!
//!     cargo bench -p earwitness-app --bench booth

#[cfg(target_os = "linux")]
#[allow(dead_code, unused_imports, reason = "the rig also serves the tests")]
mod rig;

#[cfg(not(target_os = "linux"))]
fn main() {}

#[cfg(target_os = "linux")]
fn main() {
    use serde_json::json;

    /// From the key that saves a trial to the frame after the next one is on screen, stimuli loaded.
    const TIME_NEXT_TRIAL: &str = "const [done] = arguments;
        const start = performance.now();
        const heading = document.querySelector('h1');
        new MutationObserver(() => requestAnimationFrame(() => done(performance.now() - start)))
            .observe(heading, { characterData: true, childList: true, subtree: true });
        document.body.dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter', bubbles: true }));";

    println!("items  median ms  slowest ms  MiB after 10 trials  MiB at the end");
    for items in [20, 200] {
        let rig = rig::Rig::new();
        let (study, stimuli) =
            rig.study(study::Method::Bs1116, items, |design| design.trials_per_session = 1000);
        drop(stimuli);
        let window = rig.seat(&study, "L01");
        let mebibytes = || {
            let status =
                std::fs::read_to_string(format!("/proc/{}/status", window.process_id()?)).ok()?;
            let resident = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
            Some(resident.split_whitespace().next()?.parse::<u32>().ok()? / 1024)
        };
        let (mut milliseconds, mut early) = (Vec::new(), None);
        for number in 1..items {
            window.sees(&format!("Trial {number} of"));
            window.listen_to("abc");
            window.press(rig::key::DOWN);
            milliseconds
                .push(window.async_script(TIME_NEXT_TRIAL, json!([])).as_f64().expect("a time"));
            if number == 10 {
                early = mebibytes();
            }
        }
        milliseconds.sort_by(f64::total_cmp);
        let (median, slowest) =
            (milliseconds[milliseconds.len() / 2], milliseconds[milliseconds.len() - 1]);
        let (early, late) = early.zip(mebibytes()).expect("the app's memory");
        println!("{items:5}  {median:9.0}  {slowest:10.0}  {early:19}  {late:14}");
    }
}
