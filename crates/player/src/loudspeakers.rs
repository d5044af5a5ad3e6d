//! Which channel of the stimuli goes to which output of the device.

use Place::{Centre, Left, Lfe, RearCentre, RearLeft, RearRight, Right, SideLeft, SideRight};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Place {
    Left,
    Right,
    Centre,
    Lfe,
    RearLeft,
    RearRight,
    RearCentre,
    SideLeft,
    SideRight,
}

/// ALSA puts the rear pair before the centre and LFE. WAV, Windows and macOS put it after them.
const ALSA_ORDER: &[Place] = &[Left, Right, RearLeft, RearRight, Centre, Lfe, SideLeft, SideRight];

fn wav_order(channels: usize) -> &'static [Place] {
    match channels {
        4 => &[Left, Right, RearLeft, RearRight],
        5 => &[Left, Right, Centre, RearLeft, RearRight],
        7 => &[Left, Right, Centre, Lfe, RearCentre, SideLeft, SideRight],
        _ => &[Left, Right, Centre, Lfe, RearLeft, RearRight, SideLeft, SideRight],
    }
}

/// The outputs of the smallest usual device that has a loudspeaker for each channel.
pub(crate) fn outputs_needed(channels: usize) -> usize {
    match channels {
        3 | 5 => 6,
        7 => 8,
        _ => channels,
    }
}

/// For each of a device's outputs, the channel of the stimuli that feeds it.
pub(crate) fn routes(channels: usize, outputs: usize) -> Vec<Option<usize>> {
    let order = if cfg!(target_os = "linux") { ALSA_ORDER } else { wav_order(outputs) };
    (0..outputs).map(|output| source(channels, *order.get(output)?)).collect()
}

/// A channel that has no loudspeaker of its own is played by the two beside it.
fn source(channels: usize, loudspeaker: Place) -> Option<usize> {
    let find = |place| wav_order(channels).iter().take(channels).position(|&own| own == place);
    match loudspeaker {
        Right if channels == 1 => Some(0),
        RearLeft | RearRight => find(loudspeaker).or(find(RearCentre)),
        _ => find(loudspeaker),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A digit for each output's channel, or a dash for silence.
    fn routed(channels: usize, order: &[Place]) -> String {
        let digit =
            |&place| source(channels, place).map_or("-".into(), |channel| channel.to_string());
        order.iter().map(digit).collect()
    }

    #[test]
    fn each_channel_reaches_its_own_loudspeaker() {
        for (channels, alsa, others) in [
            (1, "00------", "00------"),
            (2, "01------", "01------"),
            (3, "01--2---", "012-----"),
            (4, "0123----", "01--23--"),
            (5, "01342---", "012-34--"),
            (6, "014523--", "012345--"),
            (7, "01442356", "01234456"),
            (8, "01452367", "01234567"),
        ] {
            assert_eq!(
                [routed(channels, ALSA_ORDER), routed(channels, wav_order(8))],
                [alsa, others]
            );
            let reached = routes(channels, outputs_needed(channels));
            assert!((0..channels).all(|channel| reached.contains(&Some(channel))));
        }
    }
}
