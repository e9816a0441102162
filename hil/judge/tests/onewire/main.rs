//! The one-wire judge, on waveforms built by hand.

mod chips;
mod data;
mod families;
mod field_cases;
mod field_faults;
mod framing;
mod sampling;
mod standards;
mod steps;
mod triggered;
mod typical;
mod wave;
mod whole_lane;
