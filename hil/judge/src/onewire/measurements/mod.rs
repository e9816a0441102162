//! Frames to measurements, in memory that does not grow with the capture.

mod context;
mod faults;
mod frames;
mod lane;
mod rhythm;
mod skew;
mod tempo;
mod typical;
mod widths;

pub(super) use faults::{Fault, Occurrence, Series};
pub(super) use frames::{Mismatch, Sample};
pub(super) use lane::Measurements;
pub(super) use skew::Skew;
pub(super) use widths::Span;
