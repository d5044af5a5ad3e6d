use std::sync::Arc;

use super::{Command, Pulse};
use crate::programme::Programme;

/// Far more than a listener can send between two buffers.
const QUEUE_LENGTH: usize = 1024;

/// The engine has stopped taking commands.
#[derive(Debug)]
pub(crate) struct Stalled;

/// Steers an engine from outside the audio callback.
pub(crate) struct Remote {
    commands: rtrb::Producer<Command>,
    pulse: Arc<Pulse>,
    /// Every programme that the engine may still hold, so that it is freed here and not there.
    programmes: Vec<Arc<Programme>>,
}

impl Remote {
    pub(super) fn new() -> (Self, rtrb::Consumer<Command>) {
        let (commands, consumer) = rtrb::RingBuffer::new(QUEUE_LENGTH);
        (Self { commands, pulse: Arc::default(), programmes: Vec::new() }, consumer)
    }

    pub fn send(&mut self, command: Command) -> Result<(), Stalled> {
        self.free_retired_programmes();
        if let Command::Load { programme, .. } = &command {
            self.programmes.push(Arc::clone(programme));
        }
        self.commands.push(command).map_err(|_| Stalled)
    }

    pub fn free_retired_programmes(&mut self) {
        self.programmes.retain(|programme| Arc::strong_count(programme) > 1);
    }

    pub fn pulse(&self) -> &Arc<Pulse> {
        &self.pulse
    }
}
