//! Works out what a capture holds, and which lane has which role, from how the lanes behave.
//!
//! It looks at one stretch of bounded size after another, until one has LED data.
//!
//! ```
//! use ledrig_judge::recognise::{Reading, Recogniser};
//! use ledrig_trace::Recording;
//!
//! fn is_a_panel(capture: &Recording) -> bool {
//!     let mut recogniser = Recogniser::new(&capture.header);
//!     recogniser.feed(&capture.edges);
//!     matches!(recogniser.finish(capture.end).reading, Some(Reading::Hub75(_)))
//! }
//! ```

mod motion;
mod one_wire;
mod panel;
mod pulse_code;
mod reading;
mod serial;
mod strip;
mod survey;

use std::borrow::Borrow;

use ledrig_trace::{Edge, Header, Picoseconds};

pub use one_wire::Dialect;
pub use reading::{Kind, Reading, Recognition};

use self::survey::Survey;
use crate::signals::sample::Sample;

/// The most edges in a stretch: on all lanes, and on one.
const STRETCH: (usize, usize) = (3 << 18, 1 << 18);

/// Recognises a signal from an edge stream, in memory that does not grow with the stream.
pub struct Recogniser {
    header: Header,
    sample: Sample,
    wanted: Vec<bool>,
    kinds: Vec<Option<Kind>>,
    reading: Option<(Reading, Vec<String>)>,
    doubts: Vec<String>,
}

impl Recogniser {
    /// For a capture with this header.
    pub fn new(header: &Header) -> Self {
        Self {
            header: header.clone(),
            sample: Sample::new(header),
            wanted: vec![true; header.lanes.len()],
            kinds: vec![None; header.lanes.len()],
            reading: None,
            doubts: Vec::new(),
        }
    }

    /// Takes only the lanes with these indexes for data. Others may still be their clock.
    pub fn only(mut self, lanes: &[u16]) -> Self {
        for (lane, wanted) in (0..=u16::MAX).zip(&mut self.wanted) {
            *wanted = lanes.contains(&lane);
        }
        self
    }

    /// Takes the next batch of edges.
    pub fn feed(&mut self, edges: impl IntoIterator<Item = impl Borrow<Edge>>) {
        edges.into_iter().for_each(|edge| {
            let edge = edge.borrow();
            let (all, busiest) = self.sample.size;
            if all >= STRETCH.0 || busiest >= STRETCH.1 {
                self.survey(edge.at);
            }
            self.sample.add(edge);
        });
    }

    /// Whether it has found LED data, so that more edges would not change the reading.
    #[inline]
    pub fn is_settled(&self) -> bool {
        self.reading
            .as_ref()
            .is_some_and(|(reading, _)| reading.is_led())
    }

    /// Gives the result for the edges up to `end`.
    pub fn finish(mut self, end: Picoseconds) -> Recognition {
        self.survey(end);
        let names = self.header.lanes.into_iter().map(|lane| lane.name);
        let lanes = names
            .zip(self.kinds)
            .filter_map(|(name, kind)| Some((name, kind?)));
        let (reading, doubts) = self.reading.unzip();
        Recognition {
            reading,
            lanes: lanes.collect(),
            doubts: doubts.unwrap_or(self.doubts),
        }
    }

    fn survey(&mut self, end: Picoseconds) {
        let tracks = self.sample.take(end);
        let survey = Survey::of(&self.header, &tracks, &self.wanted);
        for (known, kind) in self.kinds.iter_mut().zip(survey.kinds) {
            if kind.as_ref().map(Kind::rank) > known.as_ref().map(Kind::rank) {
                *known = kind;
            }
        }
        if self.doubts.is_empty() {
            self.doubts = survey.doubts;
        }
        let is_better = |(reading, _): &(Reading, _)| {
            self.reading.is_none() || (reading.is_led() && !self.is_settled())
        };
        if let Some(reading) = survey.readings.into_iter().next().filter(is_better) {
            self.reading = Some(reading);
        }
    }
}
