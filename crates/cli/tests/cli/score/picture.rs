//! `--plot`, read as a person would: by the labels on its axes.

use super::Bench;
use crate::run;

/// The value of an attribute in the text of an element.
fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    let (_, rest) = element.split_once(&format!(" {name}=\"")).expect("the attribute");
    rest.split('"').next().expect("its end")
}

fn numbers(text: &str) -> Vec<f64> {
    let parts = text.split(|c: char| !c.is_ascii_digit() && c != '.' && c != '-');
    parts.filter_map(|part| part.parse().ok()).collect()
}

/// Where the tick with this label stands. Those of the frequency axis end at it.
fn tick(svg: &str, coordinate: &str, label: &str) -> f64 {
    let anchor = if coordinate == "x" { "middle" } else { "end" };
    let mut texts = svg.split("<text").filter(|it| it.contains(&format!(">{label}</text>")));
    let text = texts.find(|it| attribute(it, "text-anchor") == anchor).expect("the tick");
    attribute(text, coordinate).parse().expect("a number")
}

#[test]
fn a_planted_burst_of_noise_is_drawn_at_its_time_and_frequency() {
    let bench = Bench::new();
    // From 1.6 to 1.8 s and from 4.8 to 6.2 kHz, in a file that is a quarter of a second late.
    let burst = "anoisesrc=d=0.2:r=48000:a=0.6:seed=3,bandpass=5500:t=h:w=700,bandpass=5500:t=h:w=700,\
        bandpass=5500:t=h:w=700,bandpass=5500:t=h:w=700,afade=d=0.03:curve=hsin,\
        afade=out:st=0.17:d=0.03:curve=hsin,adelay=1600,pan=stereo|c1=c0";
    bench.ffmpeg(&format!(
        "-i ref.wav -filter_complex {burst}[b];[0][b]amix=normalize=0,adelay=250:all=1 a&b.wav"
    ));
    let score =
        |more: &[&str]| run(bench.path(), &[&["score", "ref.wav", "a&b.wav"], more].concat());
    assert_eq!(score(&["--plot", "nmr.svg"]).succeeds().stdout, score(&[]).stdout);
    let svg = std::fs::read_to_string(bench.path().join("nmr.svg")).unwrap();
    assert!(svg.contains("of a&#38;b.wav against ref.wav"));

    let across = tick(&svg, "x", "1.5")..tick(&svg, "x", "2.0");
    let up = tick(&svg, "y", "8")..tick(&svg, "y", "4");
    let darkest = svg.split("<path").filter(|it| it.contains("crispEdges")).last().unwrap();
    assert_eq!(attribute(darkest, "opacity"), "1");
    let [x, y, width, height] = numbers(attribute(darkest, "transform"))[..] else { panic!() };
    let runs: Vec<_> = attribute(darkest, "d").split_terminator('z').map(numbers).collect();
    assert!(runs.len() >= 3);
    for run in runs {
        let (left, middle) = (x + run[0] * width, y + (run[1] + 0.5) * height);
        assert!(across.contains(&left) && across.contains(&(left + run[2] * width)), "{run:?}");
        assert!(up.contains(&middle), "{run:?}");
    }

    let (_, worst) = svg.split_once("<title>1: ").unwrap();
    let [seconds, kilohertz, ..] = numbers(&worst[..24])[..] else { panic!() };
    assert!((1.6..1.8).contains(&seconds) && (4.8..6.2).contains(&kilohertz), "{}", &worst[..24]);
    assert!(!svg.contains("<title>2: "), "nothing else is damaged");
}

#[test]
fn a_plot_is_of_one_measured_pair_and_overwrites_no_recording() {
    let bench = Bench::new();
    let score = |args: &[&str]| run(bench.path(), &[&["score", "--plot"], args].concat());
    assert!(score(&["ref.wav", "ref.wav", "ref.wav"]).stderr.contains("ends in .svg"));
    score(&["p.svg", "ref.wav", "ref.wav", "ref.wav"]).fails_saying("one test file");
    score(&["p.svg", "ref.wav", "missing.wav"]).fails_saying("p.svg was not written");
    assert!(!bench.path().join("p.svg").exists());

    score(&["p.svg", "ref.wav", "ref.wav"]).succeeds();
    let svg = std::fs::read_to_string(bench.path().join("p.svg")).unwrap();
    assert!(!svg.contains("crispEdges") && !svg.contains("worst moments"));
}
