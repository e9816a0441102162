//! Decoders, chip profiles, measurements and verdicts. Nothing here does I/O, and nothing here
//! shares code with the drivers that it judges.

mod chip;
pub mod clocked;
mod film;
pub mod hub75;
mod judgement;
mod limits;
mod measure;
pub mod onewire;
pub mod recognise;
pub mod signals;
mod standard;
mod verdict;
mod voltage;
mod width;

use ledrig_trace::{Edge, Picoseconds, Step};

pub use chip::{Chip, Order, OrderError};
pub use film::Film;
pub use judgement::{
    Bin, Bits, Check, Clocked, Compatibility, Finding, Judgement, Limit, Picture, Pixel, Unit,
};
pub use limits::Window;
pub use standard::Standard;
pub use verdict::Verdict;
pub use voltage::Receiver;

/// Judges one protocol from an edge stream, in memory that does not grow with the stream.
pub trait Judge {
    /// Takes the next batch of edges. A batch may end between two edges of the same time.
    fn feed(&mut self, edges: &[Edge]);

    /// Takes the next batch as steps, with the same result as for their edges.
    fn feed_steps(&mut self, steps: &[Step]) {
        let mut edges = Vec::new();
        for steps in steps.chunks(256) {
            edges.clear();
            let all = steps.iter().flat_map(|step| step.edges());
            all.for_each(|edge| edges.push(edge));
            self.feed(&edges);
        }
    }

    /// Gives the result for a capture that ends at `end`.
    fn finish(self: Box<Self>, end: Picoseconds) -> Judgement;
}
