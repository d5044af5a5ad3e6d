//! Where PulseAudio or PipeWire sends this program's sound. They convert a stream, and move it to
//! another device, without telling ALSA. So `pactl` is asked, where it is installed.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::thread;

/// The ALSA devices that lead to a server.
pub(crate) const DOORS: [&str; 3] = ["default", "pulse", "pipewire"];

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Sink {
    pub name: String,
    pub description: String,
    /// The rate and the size of its samples. PipeWire's need not be those of the hardware.
    pub format: Option<(u32, u32)>,
}

/// Ask once the stream is open: PulseAudio may change a sink's rate for it.
pub(crate) fn sink() -> Option<Sink> {
    let ask = |command: &[&str]| String::from_utf8(pactl(command).output().ok()?.stdout).ok();
    let (streams, sinks) = (ask(&["list", "sink-inputs"])?, ask(&["list", "sinks"])?);
    sink_of(std::process::id(), &ask(&["info"])?, &streams, &sinks)
}

fn sink_of(process: u32, info: &str, streams: &str, sinks: &str) -> Option<Sink> {
    let is_pulseaudio = field(info, "Server Name: ")? == "pulseaudio";
    let owner = format!("application.process.id = \"{process}\"");
    let stream = streams.rsplit("\n\n").find(|stream| stream.contains(&owner));
    let (label, wanted) = match stream {
        Some(stream) => ("Sink #", field(stream, "Sink: ")?),
        // The ALSA device does not lead here after all.
        None if is_pulseaudio => return None,
        // PipeWire links a new stream a moment later.
        None => ("Name: ", field(info, "Default Sink: ")?),
    };
    let sink = sinks.split("\n\n").find(|sink| field(sink, label) == Some(wanted))?;
    Some(Sink {
        name: field(sink, "Name: ")?.to_owned(),
        description: field(sink, "Description: ")?.to_owned(),
        format: field(sink, "Sample Specification: ").filter(|_| is_pulseaudio).and_then(format),
    })
}

fn field<'a>(text: &'a str, label: &str) -> Option<&'a str> {
    text.lines().find_map(|line| line.trim_start().strip_prefix(label))
}

/// Reads "s24-32le 2ch 48000Hz".
fn format(specification: &str) -> Option<(u32, u32)> {
    let rate = specification.rsplit(' ').next()?.strip_suffix("Hz")?.parse().ok()?;
    let sample = specification.split(' ').next()?;
    let bits = sample.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())?;
    Some((rate, bits.parse().ok()?))
}

fn pactl(command: &[&str]) -> Command {
    let mut pactl = Command::new("pactl");
    pactl.args(command).env("LC_ALL", "C").stdin(Stdio::null()).stderr(Stdio::null());
    pactl
}

/// Hears of the server's changes until it is dropped.
pub(crate) struct Watch(Child);

impl Watch {
    /// Calls `moved` once the sound no longer goes to the sink of this name.
    pub fn start(name: String, moved: impl FnOnce() + Send + 'static) -> Option<Self> {
        let mut watch = Self(pactl(&["subscribe"]).stdout(Stdio::piped()).spawn().ok()?);
        let events = BufReader::new(watch.0.stdout.take()?).lines().map_while(Result::ok);
        thread::spawn(move || {
            // Asking is itself an event, on a client.
            let mut changes = events.filter(|it| it.contains(" server") || it.contains(" sink"));
            if changes.any(|_| sink().is_some_and(|now| now.name != name)) {
                moved();
            }
        });
        Some(watch)
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const STREAMS: &str = "Sink Input #4\n\tSink: 1\n\t\tapplication.process.id = \"77\"\n\n\
        Sink Input #5\n\tSink: 0\n\t\tapplication.process.id = \"7\"\n";
    const SINKS: &str = "Sink #0\n\tName: pci\n\tDescription: Speakers\n\
        \tSample Specification: s16le 2ch 44100Hz\n\n\
        Sink #1\n\tName: usb\n\tDescription: Headphones\n\
        \tSample Specification: s24-32le 2ch 96000Hz\n";

    #[test]
    fn the_sink_is_that_of_our_own_stream() {
        let pipewire = "PulseAudio (on PipeWire 1.2.7)";
        for (server, process, expected) in [
            ("pulseaudio", 77, Some(("Headphones", Some((96_000, 24))))),
            ("pulseaudio", 7, Some(("Speakers", Some((44_100, 16))))),
            ("pulseaudio", 8, None),
            (pipewire, 77, Some(("Headphones", None))),
            (pipewire, 8, Some(("Speakers", None))),
        ] {
            let info = format!("Server Name: {server}\nDefault Sink: pci\n");
            let sink = sink_of(process, &info, STREAMS, SINKS);
            assert_eq!(sink.as_ref().map(|it| (&*it.description, it.format)), expected);
        }
    }
}
