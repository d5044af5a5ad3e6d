//! Moves the ends of a passage to where a cut is least heard.

use std::ops::Range;

use audio::Signal;

use crate::prepare::read;
use crate::{Result, Span};

/// How far an end may move, at most and as a share of the passage.
const REACH_SECONDS: f64 = 0.5;
const REACH_SHARE: f64 = 0.1;
const BLOCK_SECONDS: f64 = 0.01;

/// `all` are the passages of this recording, which must stay apart.
pub fn cut(sound: &mut impl Signal, span: Span, all: &[Span]) -> Result<Span> {
    let reach = REACH_SECONDS.min(REACH_SHARE * (span.end - span.start));
    let earlier = all.iter().filter(|it| it.start < span.start);
    let later = all.iter().filter(|it| it.start > span.start);
    let earliest = earlier.map(|it| it.end.midpoint(span.start)).fold(span.start - reach, f64::max);
    let latest = later.map(|it| it.start.midpoint(span.end)).fold(span.end + reach, f64::min);
    Ok(Span {
        start: quietest(sound, earliest..span.start + reach, span.start)?,
        end: quietest(sound, span.end - reach..latest, span.end)?,
    })
}

/// The quietest frame of the quietest block, and of equally quiet ones the nearest to `aim`.
fn quietest(sound: &mut impl Signal, within: Range<f64>, aim: f64) -> Result<f64> {
    let (rate, length) = (f64::from(sound.rate()), sound.frames());
    let frame = |seconds: f64| ((seconds * rate).round() as usize).min(length);
    let (start, end, aim) = (frame(within.start), frame(within.end), frame(aim));
    // The recording's own ends are no cuts.
    if aim == 0 || end == length {
        return Ok(if aim == 0 { 0.0 } else { length as f64 / rate });
    }
    let audio = read(sound, start as i64, end.saturating_sub(start))?;
    let frames = audio.samples.chunks_exact(audio.channels);
    let energies: Vec<f32> = frames.map(|frame| frame.iter().map(|x| x * x).sum()).collect();
    let least = |candidates: &mut dyn Iterator<Item = (f32, usize)>| {
        let distance = |at: usize| (start + at).abs_diff(aim);
        candidates.min_by(|a, b| a.0.total_cmp(&b.0).then(distance(a.1).cmp(&distance(b.1))))
    };
    let block = (BLOCK_SECONDS * rate) as usize;
    let mut blocks =
        energies.chunks_exact(block).map(|it| it.iter().sum()).zip((0..).step_by(block));
    let quietest = least(&mut blocks)
        .and_then(|(_, at)| least(&mut energies[at..at + block].iter().copied().zip(at..)));
    Ok(quietest.map_or(aim, |(_, at)| start + at) as f64 / rate)
}
