//! Edges to pulses.

mod beats;
mod block;
mod line;
mod piece;
mod pulse;
mod stream;
mod text;

pub(super) use beats::Beats;
pub(super) use line::Line;
pub(super) use piece::Piece;
pub(super) use pulse::Pulse;
pub(super) use stream::{Event, Flaw, FlawKind};
