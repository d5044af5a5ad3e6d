//! Blocks, several tests at once, and pairs of unequal length.

use std::ops::Range;

use earwitness_metrics::{Ending, Error, Scorer, Scores, Settings, score};

use crate::signals::{A, B, Signal};
use crate::{advanced, check};

fn part(signal: &Signal, range: Range<usize>) -> Signal {
    let length = signal[0].len();
    signal
        .iter()
        .map(|channel| channel[range.start.min(length)..range.end.min(length)].to_vec())
        .collect()
}

/// Pushes blocks of the given sizes in turn, round and round.
fn in_blocks(
    settings: Settings,
    reference: &Signal,
    tests: &[Signal],
    sizes: &[usize],
) -> Result<Vec<Scores>, Error> {
    let mut scorer = Scorer::new(settings, reference.len(), tests.len())?;
    let longest = tests.iter().map(|test| test[0].len()).fold(reference[0].len(), usize::max);
    let mut start = 0;
    for size in sizes.iter().cycle() {
        let blocks: Vec<_> = tests.iter().map(|test| part(test, start..start + size)).collect();
        scorer.push(&part(reference, start..start + size), &blocks)?;
        start += size;
        if start >= longest {
            break;
        }
    }
    Ok(scorer.finish())
}

#[test]
fn block_sizes_change_nothing() {
    let whole = [score(advanced(), &B.reference, &B.test).unwrap()];
    for sizes in [&[1][..], &[1024], &[3072], &[3071, 0, 2, 10_000]] {
        let scores = in_blocks(advanced(), &B.reference, std::slice::from_ref(&B.test), sizes);
        assert_eq!(scores.unwrap(), whole, "{sizes:?}");
    }
}

#[test]
fn each_of_several_tests_scores_as_it_does_alone() {
    let reference = part(&B.reference, 0..100_000);
    // Around the ends of frames and chunks, and beyond the reference.
    let lengths = [100_000, 61_439, 61_440, 61_441, 0, 62_464, 70_000, 70_080, 100_001, 150_000];
    let mut tests = lengths.map(|length| part(&B.test, 0..length)).to_vec();
    tests.insert(3, reference.clone());
    tests.insert(1, vec![vec![f32::NAN; 80_000]; 2]);
    for ending in [Ending::Cut, Ending::Pad] {
        let settings = advanced().with_ending(ending);
        let together = in_blocks(settings, &reference, &tests, &[4096]).unwrap();
        let alone = tests.iter().map(|test| score(settings, &reference, test).unwrap());
        assert_eq!(together, alone.collect::<Vec<_>>());
    }
}

#[test]
fn a_pair_is_cut_to_its_shorter_signal() {
    let [reference, test] = [&A.reference, &A.test].map(|signal| part(signal, 0..48_000));
    let expected = score(advanced(), &reference, &test);
    assert_eq!(score(advanced(), &A.reference, &test), expected);
    assert_eq!(score(advanced(), &reference, &A.test), expected);
}

/// The expected values are what GstPEAQ prints for the same signals.
#[test]
fn padding_ends_a_pair_as_gstpeaq_does() {
    let settings = Settings::default().with_ending(Ending::Pad);
    let [reference, test] = [&A.reference, &A.test].map(|signal| part(signal, 0..48_000));
    check("short test", &score(settings, &A.reference, &test).unwrap(), "di", 1.949);
    check("short reference", &score(settings, &reference, &A.test).unwrap(), "di", 1.985);
}

#[test]
fn advanced_leaves_the_other_scores_as_they_are() {
    let mut scores = score(advanced(), &B.reference, &B.test).unwrap();
    assert!(scores.advanced.take().is_some());
    assert_eq!(Ok(scores), score(Settings::default(), &B.reference, &B.test));
}

#[test]
fn pushing_allocates_nothing() {
    let mut scorer = Scorer::new(advanced(), 2, 2).unwrap();
    let (reference, tests) = (&B.reference, [&B.test, &B.reference]);
    let allocations = allocation_counter::measure(|| scorer.push(reference, &tests).unwrap());
    assert_eq!(allocations.count_total, 0);
}

#[test]
fn a_scorer_can_move_between_threads() {
    let mut scorer = Scorer::new(advanced(), 1, 1).unwrap();
    scorer.push(&A.reference, &[&A.test]).unwrap();
    let scores = std::thread::spawn(|| scorer.finish()).join().unwrap();
    assert_eq!(scores, [score(advanced(), &A.reference, &A.test).unwrap()]);
}

#[test]
fn wrong_calls_are_refused_and_change_nothing() {
    let new = |level, channels| Scorer::new(Settings::default().with_level_db(level), channels, 1);
    assert_eq!(new(131.0, 1).err(), Some(Error::Level(131.0)));
    assert!(matches!(new(f64::NAN, 1), Err(Error::Level(_))));
    assert_eq!(new(92.0, 0).err(), Some(Error::UnsupportedChannels(0)));
    assert_eq!(new(92.0, 6).err(), Some(Error::UnsupportedChannels(6)));

    let mut scorer = new(92.0, 2).unwrap();
    let (stereo, ragged) = (&B.reference, vec![vec![0.0; 2], vec![0.0; 3]]);
    assert_eq!(
        scorer.push(stereo, &[stereo, stereo]),
        Err(Error::TestCount { expected: 1, actual: 2 })
    );
    assert_eq!(
        scorer.push(stereo, &[&A.test]),
        Err(Error::ChannelCount { expected: 2, actual: 1 })
    );
    assert_eq!(scorer.push(stereo, &[&ragged]), Err(Error::RaggedChannels));
    let short = part(&B.test, 0..90_000);
    scorer.push(stereo, &[&short]).unwrap();
    assert_eq!(scorer.push(stereo, &[stereo]), Err(Error::AfterEnd));
    assert_eq!(scorer.finish(), [score(Settings::default(), stereo, &short).unwrap()]);
}
