//! Frames without verdicts.

use ledrig_trace::{Edge, Header, Level, Picoseconds};

use super::bits::Reading;
use super::frames::{Event, Extent};
use super::lane::Lane;
use super::rules::Rules;
use super::spec::Spec;

/// Reads the complete frames of one lane, exactly as the judge does.
pub struct Decoder {
    index: u16,
    lane: Lane,
    rules: Rules,
    decoded: Decoded,
}

#[derive(Default)]
struct Decoded {
    frames: Vec<(Vec<u8>, u64)>,
    guesses: u64,
    keeps_cut: bool,
    cut: u64,
}

impl Decoder {
    /// A decoder for the lane with this index.
    ///
    /// # Panics
    /// If `header` lacks that lane.
    pub fn new(header: &Header, lane: u16, spec: Spec) -> Self {
        let rules = Rules::new(&spec, header.resolution);
        Self {
            index: lane,
            lane: Lane::new(header.lanes[usize::from(lane)].initial, &rules),
            rules,
            decoded: Decoded::default(),
        }
    }

    /// Also gives the frames that the start or the end of the capture cuts.
    pub fn keep_cut_frames(&mut self) {
        self.decoded.keeps_cut = true;
    }

    /// Takes the next batch of edges.
    pub fn feed(&mut self, edges: &[Edge]) {
        let mut out = |event: Event| self.decoded.take(event, &self.rules);
        for edge in edges.iter().filter(|edge| edge.lane == self.index) {
            let (lane, rules) = (&mut self.lane, &self.rules);
            match edge.level {
                Level::Unknown => lane.stops(edge.at, rules, &mut out),
                level if level == rules.mark_level => {
                    _ = lane.mark_starts(edge.at, rules, &mut out)
                }
                _ => _ = lane.mark_ends(edge.at, Picoseconds::ZERO, rules, &mut out),
            }
        }
    }

    /// Ends the capture, after which the last frames can be taken.
    pub fn finish(&mut self, end: Picoseconds) {
        let out = &mut |event: Event| self.decoded.take(event, &self.rules);
        self.lane.stops(end, &self.rules, out);
    }

    /// The frames decoded since the last call: their bytes in wire order, with zeros filling the
    /// last, and their length in bits.
    pub fn take_frames(&mut self) -> Vec<(Vec<u8>, u64)> {
        std::mem::take(&mut self.decoded.frames)
    }

    /// How many frames were cut, whether or not they were kept.
    pub fn cut_frames(&self) -> u64 {
        self.decoded.cut
    }

    /// How many pulses were sampled too coarsely for their width alone to give their value.
    pub fn guesses(&self) -> u64 {
        self.decoded.guesses
    }
}

impl Decoded {
    fn take(&mut self, event: Event, rules: &Rules) {
        match event {
            Event::Reading(Reading::Run(run)) => self.guesses = run.guesses,
            Event::Frame(frame) => {
                self.cut += u64::from(frame.extent == Extent::Cut);
                let first = match frame.extent {
                    Extent::Complete => frame.span.first_bit,
                    Extent::Cut if !self.keeps_cut => return,
                    Extent::Cut if frame.span.ends_in_reset(rules) => frame.first_pixel(rules),
                    Extent::Cut => frame.span.first_bit,
                    Extent::Endless | Extent::Scrap => return,
                };
                if first < frame.end() {
                    let bytes = frame.bytes(first, frame.end());
                    self.frames.push((bytes, frame.end() - first));
                }
            }
            _ => {}
        }
    }
}
