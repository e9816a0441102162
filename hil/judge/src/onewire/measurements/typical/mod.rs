//! Widths finer than a sample.
//!
//! A steady width shows as one of two neighbouring counts, by the phase of the analyzer's clock at
//! its start. Over all phases the mean count is the width, so the error depends on which phases
//! were seen, and the bound must come from evidence of that. There are two kinds:
//!
//! - Where bits follow one another steadily, their times give each one's phase (`timeline`,
//!   `slips`), and the bound is the widest stretch of phases that none fell in (`phases`). It is wider
//!   where the phases came round few times, or stretches of bits disagree (`pool`). A rare value
//!   fills the phases only over many stretches (`rare`).
//! - Where short frames come at irregular times, each is a draw of its own, provided that the
//!   clocks are seen to slide (`draws`).
//!
//! With neither, as with locked clocks, the bound is a whole sample.

mod draws;
mod estimator;
mod phases;
mod pool;
mod rare;
mod slips;
mod timeline;

pub(super) use estimator::Estimator;
