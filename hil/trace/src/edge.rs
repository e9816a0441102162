//! Edges, and the lanes that they are on.

use crate::{Picoseconds, Resolution};

/// The state of a lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// Logic 0.
    Low,
    /// Logic 1.
    High,
    /// Not driven, in conflict, or not recorded.
    Unknown,
}

impl From<bool> for Level {
    #[inline]
    fn from(high: bool) -> Self {
        if high { Self::High } else { Self::Low }
    }
}

/// A lane changing to another level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// Time since the start of the capture.
    pub at: Picoseconds,
    /// Index into [`Header::lanes`].
    pub lane: u16,
    /// The level from now on.
    pub level: Level,
}

/// One probe or pin.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lane {
    /// Unique within its capture.
    pub name: String,
    /// The level at time zero.
    pub initial: Level,
}

/// What is known of a capture before its first edge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    /// Every lane, whether or not it has edges.
    pub lanes: Vec<Lane>,
    /// How well the times of edges are known.
    pub resolution: Resolution,
}

impl Header {
    /// The index of the lane with this name, or else of the only one that differs just in case.
    pub fn find(&self, name: &str) -> Option<u16> {
        let named = || (0..).zip(&self.lanes);
        if let Some((index, _)) = named().find(|(_, lane)| lane.name == name) {
            return Some(index);
        }
        let folded = name.to_lowercase();
        let mut alike = named().filter(|(_, lane)| lane.name.to_lowercase() == folded);
        let (index, _) = alike.next()?;
        alike.next().is_none().then_some(index)
    }
}
