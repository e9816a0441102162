//! Edges on named lanes, and the capture files that hold them.
//!
//! Files, analyzers and simulated boards are all an [`EdgeSource`]. [`open`] makes one of a file,
//! [`Select`], [`Sampler`] and [`ReadAhead`] adapt one, and [`SrWriter`] and [`VcdWriter`] save one.

mod adapt;
mod annotation;
mod batch;
mod clock;
mod edge;
mod finder;
mod levels;
mod limit;
mod quantity;
mod read;
mod recording;
mod resolution;
mod source;
pub mod text;
mod units;
mod write;

pub use adapt::{Pick, ReadAhead, Sampler, Select, SelectError};
pub use batch::{Batch, Step};
pub use edge::{Edge, Header, Lane, Level};
pub use finder::EdgeFinder;
pub use quantity::QuantityError;
pub use read::{Capture, OpenOptions, Origin, ReadError, Voltages, open, open_at_threshold};
pub use recording::Recording;
pub use resolution::Resolution;
pub use source::{EdgeSource, Flow};
pub use units::{Hertz, Picoseconds, SampleRate, Volts};
pub use write::{SrWriter, VcdWriter, WriteError};
