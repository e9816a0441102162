//! What stands for reading ahead where there are no threads.

use crate::{Batch, Edge, EdgeSource, Flow, Header};

/// Reads a source as it is asked to, since WebAssembly has no second thread. `E` is the source's error.
pub struct ReadAhead<E>(Box<dyn EdgeSource<Error = E> + Send>);

impl<E: Send + 'static> ReadAhead<E> {
    /// Takes the source.
    pub fn new(source: impl EdgeSource<Error = E> + Send + 'static) -> Self {
        Self(Box::new(source))
    }
}

impl<E> EdgeSource for ReadAhead<E> {
    type Error = E;

    fn header(&self) -> &Header {
        self.0.header()
    }

    fn read(&mut self, edges: &mut Vec<Edge>) -> Result<Flow, E> {
        self.0.read(edges)
    }

    fn read_batch(&mut self, batch: &mut Batch) -> Result<Flow, E> {
        self.0.read_batch(batch)
    }

    fn progress(&self) -> Option<f32> {
        self.0.progress()
    }
}
