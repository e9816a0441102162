//! Edges in the form that is quickest for their source.

use crate::Picoseconds;
use crate::edge::{Edge, Level};

/// All the edges at one time, for a capture of up to 32 lanes whose levels are always known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// Time since the start of the capture.
    pub at: Picoseconds,
    /// Bit n is set if lane n goes high.
    pub rises: u32,
    /// Bit n is set if lane n goes low.
    pub falls: u32,
}

impl Step {
    /// Its edges, by lane.
    #[inline]
    pub fn edges(self) -> impl Iterator<Item = Edge> {
        let mut left = self.rises | self.falls;
        std::iter::from_fn(move || {
            let lane = std::num::NonZero::new(left)?.trailing_zeros();
            left &= left - 1;
            Some(Edge {
                at: self.at,
                lane: lane as u16,
                level: Level::from(self.rises >> lane & 1 == 1),
            })
        })
    }
}

/// What [`EdgeSource::read_batch`](crate::EdgeSource::read_batch) gives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Batch {
    /// One by one.
    Edges(Vec<Edge>),
    /// Gathered by time.
    Steps(Vec<Step>),
}

impl Default for Batch {
    fn default() -> Self {
        Self::Edges(Vec::new())
    }
}

impl Batch {
    /// Its edges, in either form.
    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        let (edges, steps) = self.parts();
        (edges.iter().copied()).chain(steps.iter().flat_map(|step| step.edges()))
    }

    /// The time of its last edge.
    pub fn last_time(&self) -> Option<Picoseconds> {
        let (edges, steps) = self.parts();
        (edges.last().map(|edge| edge.at)).or(steps.last().map(|step| step.at))
    }

    fn parts(&self) -> (&[Edge], &[Step]) {
        match self {
            Self::Edges(edges) => (edges, &[]),
            Self::Steps(steps) => (&[], steps),
        }
    }

    /// Its memory, emptied, to be filled again in either form.
    pub(crate) fn into_buffers(self) -> (Vec<Edge>, Vec<Step>) {
        let (mut edges, mut steps) = match self {
            Self::Edges(edges) => (edges, Vec::new()),
            Self::Steps(steps) => (Vec::new(), steps),
        };
        edges.clear();
        steps.clear();
        (edges, steps)
    }
}
