//! Capture files.

mod analog;
mod beside;
mod bytes;
mod choose;
mod csv;
mod decimal;
mod dsl;
mod error;
mod foreign;
mod fst;
mod grid;
mod gzip;
mod kvdat;
mod lines;
mod names;
mod origin;
mod packed;
mod raw;
mod remark;
mod sal;
mod saleae;
mod scope;
mod sniff;
mod sr;
mod timed;
mod tracks;
mod vcd;
mod zip;

use std::path::{Path, PathBuf};

use crate::{Batch, Edge, EdgeSource, Flow, Header, Picoseconds, SampleRate, Step, Volts};
pub use analog::Voltages;
use error::Fault;
pub use error::ReadError;
pub use origin::Origin;

/// A reader ends a batch once it has this many edges, few enough to stay in the processor's cache.
const BATCH: usize = 8192;

/// What a file may leave unsaid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct OpenOptions {
    /// The analyzer's rate. Overrides a stated or inferred one, and lets raw samples be read.
    pub sample_rate: Option<SampleRate>,
    /// How many channels raw samples have, if not 8. A file in another format is then refused.
    pub channels: Option<u16>,
}

/// An open capture file.
pub struct Capture {
    path: PathBuf,
    opened: Opened,
    end: Option<Picoseconds>,
}

/// What each format makes of a file.
struct Opened {
    format: &'static str,
    header: Header,
    notes: Vec<String>,
    body: Box<dyn Body>,
    voltages: Vec<Voltages>,
}

impl Opened {
    fn new(format: &'static str, header: Header, notes: Vec<String>, body: Box<dyn Body>) -> Self {
        Self {
            format,
            header,
            notes,
            body,
            voltages: Vec::new(),
        }
    }
}

/// The part of a file after its header.
trait Body: Send {
    /// Appends the next batch.
    fn read(&mut self, edges: &mut Vec<Edge>) -> Result<Flow, Fault>;

    /// The same as steps, or `None` if it has none.
    fn read_steps(&mut self, _: &mut Vec<Step>) -> Option<Result<Flow, Fault>> {
        None
    }

    fn progress(&self) -> f32;
}

/// Opens a capture in any format that `docs/formats.md` lists, chosen by its content.
///
/// A Saleae or DSView export is read through once or twice here, to find its resolution. So are
/// voltages, whose edges are taken halfway between each lane's low and high.
pub fn open(path: impl AsRef<Path>, options: &OpenOptions) -> Result<Capture, ReadError> {
    Capture::open(&Origin::on_disk(path.as_ref()), options, None)
}

/// Like [`open`], but the edges of voltages are taken where they cross `threshold`.
///
/// A lane whose pulses do not all pass it clearly is read at its own midpoint, so that it still
/// decodes. [`Voltages::missed`] and a note then say so.
pub fn open_at_threshold(
    path: impl AsRef<Path>,
    options: &OpenOptions,
    threshold: Volts,
) -> Result<Capture, ReadError> {
    Capture::open(&Origin::on_disk(path.as_ref()), options, Some(threshold))
}

impl Capture {
    /// Like [`open`], or with a threshold [`open_at_threshold`], for a capture that need not be on disk.
    pub fn open(
        origin: &Origin,
        options: &OpenOptions,
        threshold: Option<Volts>,
    ) -> Result<Self, ReadError> {
        let path = origin.path();
        let opened = choose::open_by_content(origin, options, threshold);
        Ok(Self {
            opened: opened.map_err(|fault| fault.in_file(path))?,
            path: path.to_owned(),
            end: None,
        })
    }

    /// The name of the file's format, such as `sigrok session`.
    pub fn format(&self) -> &'static str {
        self.opened.format
    }

    /// Sentences for the user on how the file was understood, such as that its rate was inferred.
    pub fn notes(&self) -> &[String] {
        &self.opened.notes
    }

    /// The measurements of each lane that is a voltage and moves between two levels.
    pub fn voltages(&self) -> &[Voltages] {
        &self.opened.voltages
    }

    fn note_end(&mut self, flow: Result<Flow, Fault>) -> Result<Flow, ReadError> {
        let flow = flow.map_err(|fault| fault.in_file(&self.path))?;
        if let Flow::End(end) = flow {
            self.end = Some(end);
        }
        Ok(flow)
    }
}

impl std::fmt::Debug for Capture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Capture({:?}, {})", self.path, self.format())
    }
}

impl EdgeSource for Capture {
    type Error = ReadError;

    fn header(&self) -> &Header {
        &self.opened.header
    }

    fn read(&mut self, edges: &mut Vec<Edge>) -> Result<Flow, ReadError> {
        edges.clear();
        let flow = match self.end {
            Some(end) => Ok(Flow::End(end)),
            None => self.opened.body.read(edges),
        };
        self.note_end(flow)
    }

    fn read_batch(&mut self, batch: &mut Batch) -> Result<Flow, ReadError> {
        let (mut edges, mut steps) = std::mem::take(batch).into_buffers();
        let body = self.end.is_none().then_some(&mut self.opened.body);
        let flow;
        (flow, *batch) = match body.and_then(|body| body.read_steps(&mut steps)) {
            Some(flow) => (self.note_end(flow), Batch::Steps(steps)),
            None => (self.read(&mut edges), Batch::Edges(edges)),
        };
        flow
    }

    fn progress(&self) -> Option<f32> {
        Some(
            self.end
                .map_or_else(|| self.opened.body.progress().min(1.0), |_| 1.0),
        )
    }
}
