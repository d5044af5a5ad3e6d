//! The processor time and the memory that `find` takes beside its encoder, on Linux.
//!
//! Each length runs in a process of its own, so that the peak of memory is that length's.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use audio::Codec;
use earwitness_material::{Ladder, Search, find};
use progress::Progress;

const MINUTES: [u32; 2] = [6, 60];
const RATES: [u32; 2] = [48_000, 44_100];
/// The unit of the times in /proc.
const TICKS_PER_SECOND: f64 = 100.0;

fn main() -> Result<(), Box<dyn Error>> {
    if let Some(recording) = env::var_os("RECORDING") {
        return measure(Path::new(&recording));
    }
    println!("stereo, 16 bits, through MP3 at 128 kbit/s");
    let folder = tempfile::tempdir()?;
    let recording = folder.path().join("recording.wav");
    for (rate, minutes) in RATES.into_iter().flat_map(|rate| MINUTES.map(|it| (rate, it))) {
        let noise =
            |seed| format!("anoisesrc=r={rate}:d={}:c=pink:a=0.4:seed={seed}", 60 * minutes);
        let sound = format!("{}[a];{}[b];[a][b]amerge,apulsator=hz=1.3", noise(1), noise(2));
        let mut ffmpeg = Command::new("ffmpeg");
        ffmpeg.args(["-nostdin", "-v", "error", "-y", "-filter_complex", &sound]).arg(&recording);
        assert!(ffmpeg.status()?.success());
        let run = Command::new(env::current_exe()?).env("RECORDING", &recording).output()?;
        assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
        print!("{minutes:2} min at {rate} Hz: {}", String::from_utf8_lossy(&run.stdout));
    }
    Ok(())
}

fn measure(recording: &Path) -> Result<(), Box<dyn Error>> {
    let ladder = Ladder { codecs: vec![Codec::Mp3], own: None, bitrates_kbps: vec![128] };
    let search = Search { recordings: vec![recording.into()], ladder, seconds: 12.0, top: 8 };
    assert_eq!(find(&search, &Progress::default())?.passages.len(), 8);

    let (stat, status) =
        (fs::read_to_string("/proc/self/stat")?, fs::read_to_string("/proc/self/status")?);
    // After the program's name, fields 12 to 15 are its own times and its children's.
    let fields = stat.rsplit(')').next().unwrap_or_default().split_whitespace();
    let ticks: Vec<f64> = fields.skip(11).take(4).map(str::parse).collect::<Result<_, _>>()?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("no peak")?;
    println!(
        "{:.1} s of processor time, {:.1} s more in the encoder, and a peak of {}",
        (ticks[0] + ticks[1]) / TICKS_PER_SECOND,
        (ticks[2] + ticks[3]) / TICKS_PER_SECOND,
        peak.trim()
    );
    Ok(())
}
