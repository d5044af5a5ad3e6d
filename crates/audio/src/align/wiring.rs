//! Channels that are swapped or inverted.

use super::Finding;
use super::search::Match;
use crate::vector::dot;
use crate::{Result, Signal};

/// The correlation from which two channels count as carrying the same sound.
const ALIKE: f64 = 0.5;
/// With less error than this, the channels are in order or too alike for the order to matter.
const NEGLIGIBLE_ERROR: f64 = 0.01;

pub fn check(
    reference: &mut impl Signal,
    test: &mut impl Signal,
    found: &Match,
) -> Result<Vec<Finding>> {
    let (reference, test) = (sample(reference, found, 0)?, sample(test, found, found.delay)?);
    // A mono signal stands for every channel.
    let correlation = |in_reference: usize, in_test: usize| {
        let (a, b) = (&reference[in_reference % reference.len()], &test[in_test % test.len()]);
        let energies = f64::from(dot(a, a)) * f64::from(dot(b, b));
        (energies > 0.0).then(|| f64::from(dot(a, b)) / energies.sqrt())
    };
    let error = |pairs: [(usize, usize); 2]| {
        let fits: Vec<f64> = pairs.iter().filter_map(|&(a, b)| correlation(a, b)).collect();
        1.0 - fits.iter().map(|r| r * r).sum::<f64>() / fits.len().max(1) as f64
    };
    let (straight, crossed) = (error([(0, 0), (1, 1)]), error([(0, 1), (1, 0)]));
    let swapped = straight > NEGLIGIBLE_ERROR && crossed < 0.5 * straight;

    let partner = |channel: usize| if swapped && channel < 2 { 1 - channel } else { channel };
    let correlations: Vec<(usize, f64)> = (0..reference.len().min(test.len()))
        .filter_map(|channel| Some((channel, correlation(partner(channel), channel)?)))
        .collect();
    let inverted: Vec<usize> =
        correlations.iter().filter(|(_, r)| *r < -ALIKE).map(|(channel, _)| *channel).collect();

    let mut findings = Vec::from_iter(swapped.then_some(Finding::SwappedChannels));
    if !inverted.is_empty() && inverted.len() == correlations.len() {
        findings.push(Finding::InvertedPolarity { channel: None });
    } else {
        findings.extend(inverted.iter().map(|&i| Finding::InvertedPolarity { channel: Some(i) }));
    }
    Ok(findings)
}

/// Each channel's samples in the probes, end to end.
fn sample(signal: &mut impl Signal, found: &Match, delay: i64) -> Result<Vec<Vec<f32>>> {
    let count = signal.channels();
    let (mut channels, mut block) = (vec![Vec::new(); count], Vec::new());
    for probe in &found.probes {
        block.resize(probe.len() * count, 0.0);
        signal.read(probe.start as i64 + delay, &mut block)?;
        for (index, channel) in channels.iter_mut().enumerate() {
            channel.extend(block.chunks_exact(count).map(|frame| frame[index]));
        }
    }
    Ok(channels)
}
