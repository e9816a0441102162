//! Measurements to checks and findings, in words for people.

mod breach;
mod cause;
mod checks;
mod compatibility;
mod diagnosis;
mod faults;
mod judgement;
mod lifetime;
mod odd_bits;
mod picture;
mod reading;
mod results;
mod rounding;
mod summary;
mod whole_lane;
mod wording;

pub(super) use judgement::judgement;
pub(super) use results::{Judged, Lifetime, Results};
