//! Opens a capture, and reads as much of it as recognition needs.

use std::collections::VecDeque;

use ledrig_trace::{
    Batch, Capture, Edge, EdgeSource, Flow, Header, OpenOptions, Origin, Picoseconds, ReadAhead,
    ReadError, Voltages, Volts,
};

use super::recognition::{Assumption, recogniser};
use crate::{InputError, Session, SignalOptions};

/// Up to this many edges or steps are kept to be read again, which saves opening the file twice.
const MOST_HELD: usize = 1 << 19;

/// A capture file at its start.
pub(crate) struct Opened {
    pub(crate) format: &'static str,
    pub(crate) notes: Vec<String>,
    pub(crate) voltages: Vec<Voltages>,
    /// Where voltages are taken as edges, if not at their own midpoint.
    pub(crate) threshold: Option<Volts>,
    /// When each lane with voltages was first seen to move.
    pub(crate) first_edges: Vec<Option<Picoseconds>>,
    source: ReadAhead<ReadError>,
    /// What was read already.
    held: VecDeque<(Batch, Flow)>,
}

impl Opened {
    pub(crate) fn new(
        origin: &Origin,
        file: &OpenOptions,
        threshold: Option<Volts>,
    ) -> Result<Self, ReadError> {
        let capture = Capture::open(origin, file, threshold)?;
        Ok(Self {
            format: capture.format(),
            notes: capture.notes().to_vec(),
            voltages: capture.voltages().to_vec(),
            threshold,
            first_edges: vec![None; capture.header().lanes.len()],
            source: ReadAhead::new(capture),
            held: VecDeque::new(),
        })
    }
}

/// The capture, and `given` with whatever it leaves to recognition filled in.
pub(crate) fn open(
    origin: &Origin,
    file: &OpenOptions,
    given: &SignalOptions,
    session: &Session,
) -> Result<(Opened, Assumption), ReadError> {
    let mut opened = Opened::new(origin, file, None)?;
    let Some(mut recogniser) = recogniser(given, opened.header()) else {
        return Ok((opened, Assumption::none(given)));
    };
    let (mut held, mut size) = (Some(VecDeque::new()), 0);
    let (mut flow, mut end) = (Flow::More, Picoseconds::ZERO);
    while flow == Flow::More && !recogniser.is_settled() && !session.is_interrupted() {
        let mut batch = Batch::default();
        flow = opened.read_batch(&mut batch)?;
        for edge in batch.edges() {
            if recogniser.is_settled() {
                break;
            }
            recogniser.feed([edge]);
        }
        end = match flow {
            Flow::End(end) => end,
            Flow::More => batch.last_time().unwrap_or(end),
        };
        size += match &batch {
            Batch::Edges(edges) => edges.len(),
            Batch::Steps(steps) => steps.len(),
        };
        held = held.filter(|_| size <= MOST_HELD);
        if let Some(held) = &mut held {
            held.push_back((batch, flow));
        }
    }
    let assumption = Assumption::new(given, recogniser.finish(end));
    match held {
        Some(held) => opened.held = held,
        None if assumption.options.is_some() => opened = Opened::new(origin, file, None)?,
        None => {}
    }
    Ok((opened, assumption))
}

pub(super) fn in_file(origin: &Origin, problem: &str) -> InputError {
    InputError::Other(format!("{}: {problem}", origin.path().display()))
}

impl EdgeSource for Opened {
    type Error = ReadError;

    fn header(&self) -> &Header {
        self.source.header()
    }

    fn read(&mut self, edges: &mut Vec<Edge>) -> Result<Flow, ReadError> {
        let Some((held, flow)) = self.held.pop_front() else {
            return self.source.read(edges);
        };
        *edges = held.edges().collect();
        Ok(flow)
    }

    fn read_batch(&mut self, batch: &mut Batch) -> Result<Flow, ReadError> {
        let Some((held, flow)) = self.held.pop_front() else {
            let flow = self.source.read_batch(batch)?;
            for edge in batch.edges().take_while(|_| !self.voltages.is_empty()) {
                self.first_edges[usize::from(edge.lane)].get_or_insert(edge.at);
            }
            return Ok(flow);
        };
        *batch = held;
        Ok(flow)
    }

    fn progress(&self) -> Option<f32> {
        self.source.progress()
    }
}
