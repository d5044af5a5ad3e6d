//! What each system lets a program know of its sound, as read from cpal's source.

use rodio::cpal::{self, DeviceId, ErrorKind};

/// The way from a stream to the converter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Route {
    /// ALSA's `hw`, which takes only what the hardware takes.
    Hardware,
    /// A sound server that has told the format of its device.
    Server { rate: u32, bits: u32 },
    /// Any other ALSA device, which converts without a word.
    Plugin,
    /// CoreAudio sets the device to the stream's rate, but takes only floats.
    CoreAudio,
    /// WASAPI in shared mode offers every rate and format, and converts them to its mixer's.
    /// The stream is opened at the mixer's rate, so that any resampling is ours.
    WindowsMixer,
}

impl Route {
    pub fn to(device: &DeviceId) -> Self {
        Self::of(device.host().name(), device.id())
    }

    fn of(host: &str, id: &str) -> Self {
        match host.to_lowercase().as_str() {
            "alsa" if id.starts_with("hw:") => Self::Hardware,
            "coreaudio" => Self::CoreAudio,
            "wasapi" => Self::WindowsMixer,
            _ => Self::Plugin,
        }
    }

    /// What is known of a stream with this rate and size of samples.
    pub fn knows(self, rate: u32, bits: u32) -> Known {
        let (device_rate, device_bits) = match self {
            Self::Hardware => (Some(rate), Some(bits)),
            Self::Server { rate, bits: own } => (Some(rate), Some(own.min(bits))),
            Self::CoreAudio | Self::WindowsMixer => (Some(rate), None),
            Self::Plugin => (None, None),
        };
        Known {
            rate: device_rate,
            // Nothing further on can bring back what a stream of 16 bits has lost.
            bits: device_bits.or((bits <= 16).then_some(bits)),
            // WASAPI reports an underrun only when it records.
            counts_dropouts: self != Self::WindowsMixer,
        }
    }
}

/// What reaches the device. `None` where the system may convert it unseen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Known {
    pub rate: Option<u32>,
    pub bits: Option<u32>,
    pub counts_dropouts: bool,
}

/// What an error of a running stream means for the trial.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Upset {
    Dropout,
    /// The sound no longer goes where it went.
    Lost,
    /// Streams that play perfectly report errors too. A dead one stalls.
    Harmless,
}

pub(crate) fn upset(error: &cpal::Error) -> Upset {
    match error.kind() {
        ErrorKind::Xrun => Upset::Dropout,
        // When the default output changes, WASAPI invalidates the stream, and CoreAudio moves it.
        ErrorKind::DeviceNotAvailable | ErrorKind::StreamInvalidated | ErrorKind::DeviceChanged => {
            Upset::Lost
        }
        _ => Upset::Harmless,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_a_system_reports_is_known() {
        let server = Route::Server { rate: 44_100, bits: 24 };
        for (route, stream_bits, rate, bits, counts_dropouts) in [
            (Route::of("ALSA", "hw:CARD=DAC,DEV=0"), 24, Some(48_000), Some(24), true),
            (Route::of("ALSA", "plughw:CARD=DAC,DEV=0"), 32, None, None, true),
            (Route::of("ALSA", "default"), 32, None, None, true),
            (Route::of("ALSA", "dmix:CARD=DAC,DEV=0"), 16, None, Some(16), true),
            (server, 32, Some(44_100), Some(24), true),
            (Route::of("CoreAudio", "BuiltInSpeakerDevice"), 32, Some(48_000), None, true),
            (Route::of("WASAPI", "{0.0.0.00000000}"), 32, Some(48_000), None, false),
        ] {
            let known = Known { rate, bits, counts_dropouts };
            assert_eq!(route.knows(48_000, stream_bits), known, "{route:?}");
        }
    }

    #[test]
    fn a_stream_that_was_moved_to_another_device_is_lost() {
        for (kind, expected) in [
            (ErrorKind::DeviceChanged, Upset::Lost),
            (ErrorKind::StreamInvalidated, Upset::Lost),
            (ErrorKind::DeviceNotAvailable, Upset::Lost),
            (ErrorKind::Xrun, Upset::Dropout),
            (ErrorKind::BackendError, Upset::Harmless),
        ] {
            assert_eq!(upset(&kind.into()), expected, "{kind:?}");
        }
    }
}
