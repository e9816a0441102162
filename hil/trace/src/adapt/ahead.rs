//! Reading on a second thread.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

use crate::{Batch, Edge, EdgeSource, Flow, Header, Picoseconds};

/// How many batches may wait to be read.
const DEPTH: usize = 4;

struct Read<E> {
    batch: Batch,
    flow: Result<Flow, E>,
    progress: Option<f32>,
}

/// Reads a source on a second thread, a few batches ahead. `E` is the source's error.
///
/// Dropping it waits for the batch being read, and drops the source. After an error it is at its end.
pub struct ReadAhead<E> {
    header: Header,
    progress: Option<f32>,
    end: Picoseconds,
    worker: Option<Worker<E>>,
    /// For those who want edges.
    spare: Batch,
}

struct Worker<E> {
    empty: Sender<Batch>,
    full: Receiver<Read<E>>,
    thread: JoinHandle<()>,
}

impl<E: Send + 'static> ReadAhead<E> {
    /// Starts reading.
    pub fn new(mut source: impl EdgeSource<Error = E> + Send + 'static) -> Self {
        let (header, progress) = (source.header().clone(), source.progress());
        // The thread fills only the buffers that it is handed, which bounds both channels.
        let (empty, buffers) = channel();
        let (batches, full) = channel();
        let thread = std::thread::spawn(move || {
            for mut batch in std::iter::repeat_n(Batch::default(), DEPTH).chain(buffers) {
                let flow = source.read_batch(&mut batch);
                let (more, progress) = (matches!(flow, Ok(Flow::More)), source.progress());
                let read = Read {
                    batch,
                    flow,
                    progress,
                };
                if batches.send(read).is_err() || !more {
                    break;
                }
            }
        });
        Self {
            header,
            progress,
            end: Picoseconds::ZERO,
            spare: Batch::default(),
            worker: Some(Worker {
                empty,
                full,
                thread,
            }),
        }
    }
}

impl<E> ReadAhead<E> {
    fn stop(&mut self) -> std::thread::Result<()> {
        self.worker.take().map_or(Ok(()), |worker| {
            drop((worker.empty, worker.full));
            worker.thread.join()
        })
    }
}

impl<E> EdgeSource for ReadAhead<E> {
    type Error = E;

    fn header(&self) -> &Header {
        &self.header
    }

    fn read(&mut self, edges: &mut Vec<Edge>) -> Result<Flow, E> {
        let mut batch = std::mem::take(&mut self.spare);
        let flow = self.read_batch(&mut batch);
        edges.clear();
        batch.edges().for_each(|edge| edges.push(edge));
        self.spare = batch;
        flow
    }

    fn read_batch(&mut self, batch: &mut Batch) -> Result<Flow, E> {
        if let Some(worker) = &self.worker
            && let Ok(read) = worker.full.recv()
        {
            // This fails only once the thread has sent its last batch.
            let _ = worker.empty.send(std::mem::replace(batch, read.batch));
            self.progress = read.progress;
            self.end = match read.flow {
                Ok(Flow::End(end)) => end,
                _ => batch.last_time().unwrap_or(self.end),
            };
            return read.flow;
        }
        if let Err(panic) = self.stop() {
            std::panic::resume_unwind(panic);
        }
        *batch = Batch::default();
        Ok(Flow::End(self.end))
    }

    fn progress(&self) -> Option<f32> {
        self.progress
    }
}

impl<E> Drop for ReadAhead<E> {
    fn drop(&mut self) {
        // A panic on the thread has been printed, and nobody wants the edges any more.
        let _ = self.stop();
    }
}
