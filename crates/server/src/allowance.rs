//! How often requests may come.

use std::hash::{BuildHasher, RandomState};
use std::net::IpAddr;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use crate::refusal::Refusal;

const SLOTS: usize = 4096;

/// A token bucket.
#[derive(Clone)]
pub struct Allowance {
    at_once: f64,
    per_second: f64,
    left: f64,
    counted_at: Instant,
}

impl Allowance {
    pub fn new(at_once: f64, per_second: f64) -> Self {
        Self { at_once, per_second, left: at_once, counted_at: Instant::now() }
    }

    pub fn spend(&mut self, cost: f64) -> Result<(), Refusal> {
        let since = std::mem::replace(&mut self.counted_at, Instant::now());
        let earned = (self.counted_at - since).as_secs_f64() * self.per_second;
        self.left = self.at_once.min(self.left + earned);
        if self.left < cost {
            return Err(Refusal::TooOften);
        }
        self.left -= cost;
        Ok(())
    }
}

/// An allowance for each address, found by a hash: no address is kept, and the memory is fixed.
pub struct ByAddress {
    hasher: RandomState,
    slots: Mutex<Vec<Allowance>>,
}

impl ByAddress {
    pub fn new(each: Allowance) -> Self {
        Self { hasher: RandomState::new(), slots: Mutex::new(vec![each; SLOTS]) }
    }

    pub fn spend(&self, address: IpAddr) -> Result<(), Refusal> {
        let network = match address.to_canonical() {
            IpAddr::V4(address) => u128::from(address.to_bits()),
            // One household has a whole /64.
            IpAddr::V6(address) => address.to_bits() >> 64 << 64,
        };
        let slot = self.hasher.hash_one(network) as usize % SLOTS;
        self.slots.lock().unwrap_or_else(PoisonError::into_inner)[slot].spend(1.0)
    }
}
