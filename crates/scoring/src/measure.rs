//! One pass over a reference and its tests.

use std::sync::mpsc;
use std::{panic, thread};

use metrics::{Scorer, Scores};

use crate::feed::{Block, Feed, Measures};
use crate::timeline::Timeline;
use crate::{Error, Options};

/// A helper gets half a second of a pair at a time, so that it seldom has to be woken.
const BLOCKS_IN_A_PARCEL: usize = 16;
const PARCELS: usize = 3;

#[derive(Clone)]
pub struct Measurement {
    pub scores: Scores,
    pub reference: Measures,
    pub test: Measures,
    pub timeline: Timeline,
}

pub type Measured = Result<Measurement, Error>;

/// Whether a second thread computes the metrics, while the first one reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Help {
    Alone,
    Helped,
}

impl Help {
    pub fn if_spare(threads: usize) -> Self {
        if threads > 1 { Self::Helped } else { Self::Alone }
    }
}

/// `feeds` are the reference and then the tests, for each of which there is a result. `go_on` sees
/// them before each block, and may end the pass early.
pub fn measure<'a, 'b>(
    feeds: Vec<Feed<'a, 'b>>,
    options: &Options,
    help: Help,
    go_on: impl FnMut(&mut [Feed<'a, 'b>]) -> audio::Result<bool>,
) -> Vec<Measured> {
    let tests = feeds.len() - 1;
    pass(feeds, options, help, go_on).unwrap_or_else(|error| vec![Err(error); tests])
}

fn pass<'a, 'b>(
    mut feeds: Vec<Feed<'a, 'b>>,
    options: &Options,
    help: Help,
    mut go_on: impl FnMut(&mut [Feed<'a, 'b>]) -> audio::Result<bool>,
) -> Result<Vec<Measured>, Error> {
    let (signals, (rate, start)) = (feeds.len(), feeds[0].origin());
    let mut scorer = Scorer::new(options.settings(), feeds[0].channels(), signals - 1)?;
    let mut timelines = vec![Timeline::new(rate, start, options); signals - 1];
    let mut watch = |test: usize, frame: &_| timelines[test].add(frame);

    // Fills `blocks` with one of each signal in turn, and drops those that are left over.
    let mut read = |blocks: &mut Vec<Block>| {
        for start in (0..blocks.len()).step_by(signals) {
            if feeds[0].has_ended() || feeds[1..].iter().all(Feed::has_ended) || !go_on(&mut feeds)?
            {
                blocks.truncate(start);
                return Ok(false);
            }
            feeds
                .iter_mut()
                .zip(&mut blocks[start..])
                .for_each(|(feed, block)| feed.advance(block));
        }
        Ok(true)
    };
    let mut push = |blocks: &[Block]| {
        let mut rounds = blocks.chunks(signals);
        rounds.try_for_each(|round| scorer.push_watching(&round[0], &round[1..], &mut watch))
    };
    if help == Help::Helped {
        let parcel = vec![Block::new(); BLOCKS_IN_A_PARCEL.next_multiple_of(signals)];
        relay(parcel, read, push)?;
    } else {
        let mut blocks = vec![Block::new(); signals];
        while read(&mut blocks)? {
            push(&blocks)?;
        }
    }

    let scores = scorer.finish_watching(&mut watch);
    let reference = feeds.remove(0).finish()?;
    let pairs = scores.into_iter().zip(feeds).zip(timelines).map(|((scores, test), timeline)| {
        let (scores, reference) = (scores.for_reference_at(rate), reference.clone());
        Ok(Measurement { scores, reference, test: test.finish()?, timeline })
    });
    Ok(pairs.collect())
}

/// Sends a few parcels round between `read` on this thread and `push` on another.
fn relay(
    parcel: Vec<Block>,
    mut read: impl FnMut(&mut Vec<Block>) -> audio::Result<bool>,
    mut push: impl FnMut(&[Block]) -> Result<(), metrics::Error> + Send,
) -> Result<(), Error> {
    thread::scope(|scope| {
        let (send_full, full) = mpsc::channel::<Vec<Block>>();
        let (send_spent, spent) = mpsc::channel();
        let helper = scope.spawn(move || {
            for parcel in full {
                push(&parcel)?;
                // The reader may be done already.
                let _ = send_spent.send(parcel);
            }
            Ok::<_, metrics::Error>(())
        });
        for mut parcel in vec![parcel; PARCELS].into_iter().chain(&spent) {
            let more = read(&mut parcel)?;
            if send_full.send(parcel).is_err() || !more {
                break;
            }
        }
        drop(send_full);
        Ok(helper.join().unwrap_or_else(|panic| panic::resume_unwind(panic))?)
    })
}
