//! Pulses to bits.

mod coarse;
mod reader;
mod shapes;
mod slicer;
mod stream;

pub(super) use reader::Reader;
pub(super) use stream::{Burst, Event, Reading, Run};
