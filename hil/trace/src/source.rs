//! The edge stream that every board, analyzer and file yields.

use crate::{Batch, Edge, Header, Picoseconds};

/// Whether a source has more to give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// Read again.
    More,
    /// This was the last batch, and the capture ends at this time.
    End(Picoseconds),
}

/// A capture, read once in batches of bounded size.
///
/// Edges come in order of time, and by lane at equal times. Each changes its lane's level, and a
/// lane has at most one edge at any time.
pub trait EdgeSource {
    /// Why reading can stop early.
    type Error;

    /// The lanes and the resolution.
    fn header(&self) -> &Header;

    /// Replaces the contents of `edges` with the next batch, which may be empty.
    fn read(&mut self, edges: &mut Vec<Edge>) -> Result<Flow, Self::Error>;

    /// The same, but as steps where the source can and its lanes move together, which is quicker.
    fn read_batch(&mut self, batch: &mut Batch) -> Result<Flow, Self::Error> {
        let (mut edges, _) = std::mem::take(batch).into_buffers();
        let flow = self.read(&mut edges);
        *batch = Batch::Edges(edges);
        flow
    }

    /// The share read so far, from 0 to 1, if the length is known.
    fn progress(&self) -> Option<f32> {
        None
    }
}

impl<S: EdgeSource + ?Sized> EdgeSource for Box<S> {
    type Error = S::Error;

    fn header(&self) -> &Header {
        (**self).header()
    }

    fn read(&mut self, edges: &mut Vec<Edge>) -> Result<Flow, Self::Error> {
        (**self).read(edges)
    }

    fn read_batch(&mut self, batch: &mut Batch) -> Result<Flow, Self::Error> {
        (**self).read_batch(batch)
    }

    fn progress(&self) -> Option<f32> {
        (**self).progress()
    }
}
