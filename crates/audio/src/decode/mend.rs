//! Finds where a bare stream of frames has lost some, and puts silent ones in their place.
//!
//! Such frames carry no time, so every decoder skips what it cannot read, and all that follows
//! comes early. How many were lost follows from the stream's header, or else from the bytes skipped.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::Range;

use super::container::{after_tags, bytes_at};
use super::frame::{Frame, HEADER_BYTES};

/// So many frames in a row do not turn up by chance.
const CREDIBLE_RUN: usize = 3;
/// Several times the longest frame.
const BLOCK_BYTES: u64 = 1 << 16;
/// A false count in a header cannot make more silence than this many frames, about ten minutes.
const MOST_LOST: u64 = 25_000;

/// Frames that follow one another without a gap.
struct Run {
    bytes: Range<u64>,
    frames: u64,
    /// The bytes before it that are neither frames nor tags.
    skipped: u64,
    /// The frames that are missing before it.
    lost: u64,
}

pub(super) struct Survey {
    input: Input,
    pub first: Frame,
    has_header: bool,
    runs: Vec<Run>,
    /// Whether a stream of another format follows.
    pub is_joined: bool,
}

impl Survey {
    /// `None` if `bytes` hold no stream.
    pub fn take(file: File, bytes: Range<u64>) -> io::Result<Option<Self>> {
        let mut input = Input { file, end: bytes.end, start: 0, block: Vec::new() };
        let Some((start, first)) = input.next_run(bytes.start)? else { return Ok(None) };
        let announced = first.announced_frames(input.read(start, first.bytes)?);
        let (mut runs, mut is_joined) = (Vec::new(), false);
        let mut run = Run { bytes: start..start, frames: 0, skipped: start - bytes.start, lost: 0 };
        loop {
            while let Some(frame) = input.frame(run.bytes.end)?.filter(|it| it.is_like(first)) {
                run.bytes.end += frame.bytes as u64;
                run.frames += 1;
            }
            let end = after_tags(&mut input.file, run.bytes.end)?;
            runs.push(run);
            let Some((start, frame)) = input.next_run(end)? else { break };
            if !frame.is_like(first) {
                is_joined = true;
                break;
            }
            run = Run { bytes: start..start, frames: 0, skipped: start - end, lost: 0 };
        }
        let mut survey = Self { input, first, has_header: announced.is_some(), runs, is_joined };
        survey.count_losses(announced);
        Ok(Some(survey))
    }

    pub fn start(&self) -> u64 {
        self.runs[0].bytes.start
    }

    /// Whether frames fill nearly all of it without a gap, as they never do inside a container.
    pub fn is_unbroken(&self) -> bool {
        matches!(&self.runs[..], [run] if 2 * (run.bytes.end - run.bytes.start) > self.input.end)
    }

    pub fn has_gaps(&self) -> bool {
        self.runs.len() > 1
    }

    fn count_losses(&mut self, announced: Option<u64>) {
        let sum = |part: fn(&Run) -> u64| self.runs.iter().map(part).sum::<u64>();
        let (found, bytes) = (sum(|run| run.frames), sum(|run| run.bytes.end - run.bytes.start));
        let skipped = sum(|run| run.skipped) - self.runs[0].skipped;
        // In a file that is also cut off, the header's count does not tell where frames are missing.
        let is_whole = self.runs.last().is_some_and(|run| run.bytes.end == self.input.end);
        let missing = announced.and_then(|frames| (frames + 1).checked_sub(found));
        let missing = missing.filter(|&missing| is_whole && missing <= MOST_LOST);
        let (mut skipped_so_far, mut lost_so_far) = (0.0, 0);
        for run in &mut self.runs[1..] {
            skipped_so_far += run.skipped as f64;
            run.lost = match missing {
                Some(missing) => {
                    (missing as f64 * skipped_so_far / skipped as f64).round() as u64 - lost_so_far
                }
                None => (run.skipped as f64 * found as f64 / bytes as f64).round() as u64,
            };
            lost_so_far += run.lost;
        }
    }

    /// Writes the stream with silent frames for the lost and spoilt ones, and gives their times.
    pub fn mend(&mut self, output: &File) -> io::Result<Vec<Range<f64>>> {
        let mut output = BufWriter::new(output);
        let silent = self.first.silent();
        let (mut written, mut silenced) = (0, Vec::new());
        let mut write = |frame: &[u8], is_silenced: bool| {
            silenced.extend(is_silenced.then_some(written));
            written += 1;
            output.write_all(frame)
        };
        // How much of the bit reservoir has come from the file since the last gap.
        let mut sound_bytes = usize::MAX;
        for (index, run) in self.runs.iter().enumerate() {
            if index > 0 && run.skipped > 0 {
                sound_bytes = 0;
            }
            (0..run.lost).try_for_each(|_| write(&silent, true))?;
            let ends_in_damage = self.runs.get(index + 1).is_some_and(|next| next.skipped > 0);
            let mut at = run.bytes.start;
            while at < run.bytes.end {
                let frame = self.input.frame(at)?.ok_or(io::ErrorKind::UnexpectedEof)?;
                let mut bytes = self.input.read(at, frame.bytes)?.to_vec();
                let is_header = self.has_header && at == self.runs[0].bytes.start;
                at += frame.bytes as u64;
                // The damage begins somewhere in the last frame whose header is whole.
                if ends_in_damage && at == run.bytes.end && !is_header {
                    write(&silent, true)?;
                    continue;
                }
                let is_silenced = frame.silence_if_beyond(&mut bytes, sound_bytes);
                let main_data = frame.side_information().map_or(0, |side| frame.bytes - side.end);
                sound_bytes = sound_bytes.saturating_add(main_data);
                write(&bytes, is_silenced)?;
            }
        }
        output.flush()?;
        let seconds = |frame: u32| {
            let frame = frame.saturating_sub(self.has_header.into());
            f64::from(frame) * f64::from(self.first.samples) / f64::from(self.first.rate)
        };
        Ok(silenced.into_iter().map(|frame| seconds(frame)..seconds(frame + 1)).collect())
    }
}

/// A file, read through a block that moves along it.
struct Input {
    file: File,
    end: u64,
    start: u64,
    block: Vec<u8>,
}

impl Input {
    /// Up to `count` bytes.
    fn read(&mut self, at: u64, count: usize) -> io::Result<&[u8]> {
        let end = self.end.min(at + count as u64).max(at);
        if at < self.start || end > self.start + self.block.len() as u64 {
            (self.start, self.block) = (at, bytes_at(&mut self.file, at, BLOCK_BYTES)?);
        }
        let (from, to) = ((at - self.start) as usize, (end - self.start) as usize);
        Ok(self.block.get(from..to).unwrap_or_default())
    }

    /// The frame that begins here, if all of it is there.
    fn frame(&mut self, at: u64) -> io::Result<Option<Frame>> {
        let frame = Frame::parse(self.read(at, HEADER_BYTES)?);
        Ok(frame.filter(|frame| at + frame.bytes as u64 <= self.end))
    }

    /// The first frame from here on that is followed by others like it, or by the end.
    fn next_run(&mut self, from: u64) -> io::Result<Option<(u64, Frame)>> {
        for start in from..self.end {
            let Some(first) = self.frame(start)? else { continue };
            let (mut at, mut frames) = (start, 0);
            while frames < CREDIBLE_RUN
                && let Some(frame) = self.frame(at)?.filter(|frame| frame.is_like(first))
            {
                (at, frames) = (at + frame.bytes as u64, frames + 1);
            }
            if frames == CREDIBLE_RUN || at == self.end && (start == from || frames > 1) {
                return Ok(Some((start, first)));
            }
        }
        Ok(None)
    }
}
