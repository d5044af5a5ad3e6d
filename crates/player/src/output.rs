//! An open sound device with an engine running in its callback.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::{Duration, Instant};

use rodio::cpal::traits::DeviceTrait;
use rodio::cpal::{self, BufferSize, ErrorKind, SupportedBufferSize, SupportedStreamConfig};
use rodio::{ChannelCount, DeviceSinkBuilder, DeviceSinkError, MixerDeviceSink, SampleRate};

use crate::device::{self, Device, Offers};
use crate::engine::{Command, Engine, Remote};
use crate::platform::{self, Known, Route, Upset};
use crate::sound_server::{self, Watch};
use crate::watchdog::Watchdog;
use crate::{Error, loudspeakers};

/// A command waits one buffer at most, and a shorter buffer runs dry sooner on a busy machine.
const BUFFER_SECONDS: f64 = 0.016;
/// The longest wait for a fade to reach the ear before the device is closed.
const DRAIN_LIMIT: Duration = Duration::from_millis(250);

pub(crate) struct Output {
    /// Where the sound comes out, as far as the system tells.
    pub device: Device,
    pub known: Known,
    /// Of the stream.
    pub rate: u32,
    pub channels: usize,
    /// The rate and channel count of the stimuli that it was opened for.
    opened_for: (u32, usize),
    /// Declared before the remote, so that the callback has ended when the programmes are freed.
    _sink: MixerDeviceSink,
    remote: Remote,
    lost: Arc<AtomicBool>,
    watchdog: Watchdog,
    _watch: Option<Watch>,
}

impl Output {
    pub fn open(device_id: Option<&str>, rate: u32, channels: usize) -> Result<Self, Error> {
        let mut device = device::find(device_id)?;
        let name = device::name(&device);
        let cannot_open = |cause: &cpal::Error| match (cause.kind(), device_id) {
            (ErrorKind::DeviceNotAvailable, None) => Error::NoDevice,
            _ => Error::CannotOpen { device: name.clone(), cause: cause.to_string() },
        };
        let id = device.id().map_err(|error| cannot_open(&error))?;
        let offers = Offers::of(&device, rate).map_err(|error| cannot_open(&error))?;
        let needed = loudspeakers::outputs_needed(channels);
        let Some((config, is_packed)) = offers.best(rate, needed) else {
            let available = offers.most_channels();
            return Err(if available < needed {
                Error::TooFewChannels { device: name, needed, available }
            } else {
                cannot_open(&ErrorKind::UnsupportedConfig.into())
            });
        };
        if is_packed {
            device =
                device::find(device_id.map(|id| id.replacen(":hw:", ":plughw:", 1)).as_deref())?;
        }

        let (engine, remote) = Engine::new(config.sample_rate(), config.channels().into());
        let lost = Arc::new(AtomicBool::new(false));
        let (pulse, report_lost) = (Arc::clone(remote.pulse()), Arc::clone(&lost));
        let mut sink = DeviceSinkBuilder::default()
            .with_device(device)
            .with_supported_config(&config)
            .with_buffer_size(buffer_size(&config))
            .with_error_callback(move |error: cpal::Error| match platform::upset(&error) {
                Upset::Dropout => _ = pulse.underruns.fetch_add(1, Relaxed),
                Upset::Lost => report_lost.store(true, Relaxed),
                Upset::Harmless => {}
            })
            .open_stream()
            .map_err(|error| match error {
                DeviceSinkError::BuildError(cause) | DeviceSinkError::PlayError(cause) => {
                    cannot_open(&cause)
                }
                _ => cannot_open(&ErrorKind::UnsupportedConfig.into()),
            })?;
        sink.log_on_drop(false);
        sink.mixer().add(Source::new(engine, &sink));

        let (mut route, mut watch) = (Route::to(&id), None);
        let mut device = Device { id: device_id.map_or(id.to_string(), str::to_owned), name };
        if sound_server::DOORS.contains(&id.id())
            && let Some(behind) = sound_server::sink()
        {
            let report_lost = Arc::clone(&lost);
            watch = Watch::start(behind.name.clone(), move || report_lost.store(true, Relaxed));
            route = behind.format.map_or(route, |(rate, bits)| Route::Server { rate, bits });
            device = Device { id: behind.name, name: behind.description };
        }
        Ok(Self {
            device,
            known: route.knows(config.sample_rate(), config.sample_format().bits_per_sample()),
            rate: config.sample_rate(),
            channels: config.channels().into(),
            opened_for: (rate, channels),
            _sink: sink,
            remote,
            lost,
            watchdog: Watchdog::new(Instant::now()),
            _watch: watch,
        })
    }

    /// Whether opening the device anew for such stimuli would give the same stream.
    pub fn suits(&self, rate: u32, channels: usize) -> bool {
        let (opened_rate, opened_channels) = self.opened_for;
        rate == opened_rate
            && channels.max(2) == opened_channels.max(2)
            && channels <= self.channels
    }

    pub fn send(&mut self, command: Command) {
        if self.remote.send(command).is_err() {
            self.lost.store(true, Relaxed);
        }
    }

    /// A stall shows only to a caller that keeps asking.
    pub fn is_lost(&mut self) -> bool {
        self.remote.free_retired_programmes();
        let frames = self.remote.pulse().frames.load(Relaxed);
        self.lost.load(Relaxed) || self.watchdog.has_stalled(frames, Instant::now())
    }

    /// Fades out and closes. Closing a dead device can block, so that is left to another thread.
    pub fn close(mut self) {
        self.send(Command::Pause);
        // The device holds two buffers, which closing throws away.
        let buffered = 2 * (BUFFER_SECONDS * f64::from(self.rate)) as u64;
        let deadline = Instant::now() + DRAIN_LIMIT;
        while !self.is_lost() && Instant::now() < deadline {
            if self.remote.pulse().silent_frames.load(Relaxed) > buffered {
                return;
            }
            thread::sleep(Duration::from_millis(2));
        }
        thread::spawn(move || drop(self));
    }
}

fn buffer_size(config: &SupportedStreamConfig) -> BufferSize {
    let frames = (BUFFER_SECONDS * f64::from(config.sample_rate())) as u32;
    BufferSize::Fixed(match *config.buffer_size() {
        SupportedBufferSize::Range { min, max } => frames.min(max).max(min),
        SupportedBufferSize::Unknown => frames,
    })
}

/// The engine as rodio's mixer sees it. It has the sink's own rate and channels in one endless
/// span, for which the mixer's converters pass every sample through and never allocate.
struct Source {
    engine: Engine,
    rate: SampleRate,
    channels: ChannelCount,
    needs_limits: bool,
}

impl Source {
    fn new(engine: Engine, sink: &MixerDeviceSink) -> Self {
        let config = sink.config();
        Self {
            engine,
            rate: config.sample_rate(),
            channels: config.channel_count(),
            // The conversion to 24 bits wraps round at full scale, where the others saturate.
            needs_limits: config.sample_format() == cpal::SampleFormat::I24,
        }
    }
}

impl Iterator for Source {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        let sample = self.engine.next()?;
        Some(if self.needs_limits { sample.clamp(-1.0, 1.0 - f32::EPSILON) } else { sample })
    }
}

impl rodio::Source for Source {
    fn current_span_len(&self) -> Option<usize> {
        None
    }

    fn channels(&self) -> ChannelCount {
        self.channels
    }

    fn sample_rate(&self) -> SampleRate {
        self.rate
    }

    fn total_duration(&self) -> Option<Duration> {
        None
    }
}
