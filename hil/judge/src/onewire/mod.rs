//! The judge for one-wire LEDs: the WS2812 and its kin.
//!
//! A lane passes through five stages, a folder each. Each takes the stream that the one before
//! gives, and knows nothing of those after it:
//!
//! | Stage | Gives |
//! |---|---|
//! | `pulses` | Marks and spaces, with spikes set aside |
//! | `bits` | Their values, in bursts with no pause inside |
//! | `frames` | The bursts that belong together |
//! | `measurements` | Widths, faults and counts, in bounded memory |
//! | `findings` | Checks and findings: the only stage with words for people |
//!
//! Ordinary pulses travel in runs, and only the unusual is an event of its own. Two things make
//! that quick: `pulses/beats.rs` pairs the edges of all lanes at once while they move together, and
//! `bits/shapes.rs` counts alike pulses, so that each shape is measured once.

mod bits;
mod decoder;
mod findings;
mod frames;
mod judge;
mod lane;
mod measurements;
mod port;
mod pulses;
mod rules;
mod spec;

pub use decoder::Decoder;
pub use judge::OneWire;
pub use spec::{CHECKS, Expected, Lanes, MOST_PIXELS, Spec};
