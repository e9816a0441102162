//! Bits to frames.

mod boundary;
mod framer;
mod habit;
mod store;
mod stream;
mod times;

pub(super) use framer::Framer;
pub(super) use habit::{OLD_RESET, SHORTEST_MEANT_RESET};
pub(super) use stream::{Event, Extent, Frame};
