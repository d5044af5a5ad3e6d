//! Trains and applies Modified PEAQ.
