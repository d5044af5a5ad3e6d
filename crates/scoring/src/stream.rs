//! A pair with a long compressed file, which is decoded only once.
//!
//! The first stretch gives a delay, and the pair is measured at that delay while the search goes on
//! through the same samples. Should the search end at another, the pair is measured again. So the
//! scores are those that the same samples get from a WAV file.

use audio::Search;

use crate::align::{Plan, cuts, search};
use crate::feed::Feed;
use crate::measure::{Help, Measurement, measure};
use crate::source::Source;
use crate::{Error, Options};

/// Resampling reads this far ahead, at any usual rate.
const SPARE_SECONDS: f64 = 0.25;

/// Whether there is decoding to be saved, and the files keep enough for the search.
pub fn suits(reference: &Source, test: &Source, options: &Options) -> bool {
    let searched = search(reference, options).and_then(|search| search.next_seconds());
    let needed = searched.map_or(0.0, |(_, end)| end) + 2.0 * SPARE_SECONDS;
    let shortest = reference.window().into_iter().chain(test.window()).reduce(f64::min);
    !options.match_level && shortest.is_some_and(|window| window >= needed)
}

/// The plan, and the measurement if it was made by that plan.
pub fn plan_and_measure<'b>(
    reference: &mut Source<'b>,
    test: &mut Source<'b>,
    options: &Options,
    help: Help,
) -> Result<(Plan, Option<Measurement>), Error> {
    let mut search = search(reference, options);
    let delay =
        search.as_mut().map(|search| advance(search, reference, test)).transpose()?.flatten();
    let mut holds = search.is_none() || delay.is_some();
    let mut measured = None;
    if holds {
        let [reference_cut, test_cut] = cuts(reference, test, delay, options);
        let feeds = vec![
            Feed::new(reference, &reference_cut, options),
            Feed::new(test, &test_cut, options),
        ];
        let go_on = |feeds: &mut [Feed]| {
            let [reference, test] = feeds else { unreachable!("there are two feeds") };
            let needed = reference.seconds_needed().max(test.seconds_needed());
            let [in_reference, in_test] = [&reference, &test].map(|feed| feed.origin().1 + needed);
            if let Some(search) = &mut search
                && search.next_seconds().is_some_and(|(end, _)| in_reference >= end)
            {
                holds = advance(search, reference.file(), test.file())? == delay;
            }
            reference.file().explore(in_reference)?;
            test.file().explore(in_test)?;
            let [reference_cut, test_cut] = cuts(reference.file(), test.file(), delay, options);
            reference.lengthen(&reference_cut);
            test.lengthen(&test_cut);
            Ok(holds)
        };
        measured = measure(feeds, options, help, go_on).pop().transpose()?;
    }
    while let Some(search) = search.as_mut().filter(|search| search.next_seconds().is_some()) {
        advance(search, reference, test)?;
    }
    let plan = Plan::new(reference, test, search, options)?;
    let measured = measured.filter(|_| holds && plan.delay == delay);
    Ok((plan, measured))
}

fn advance(
    search: &mut Search,
    reference: &mut Source,
    test: &mut Source,
) -> audio::Result<Option<i64>> {
    if let Some((in_reference, in_test)) = search.next_seconds() {
        reference.explore(in_reference)?;
        test.explore(in_test + SPARE_SECONDS)?;
    }
    search.advance(reference, test)
}
