//! One lane's stages from edges to frames, joined up.

use std::sync::Arc;

use ledrig_trace::{Level, Picoseconds};

use super::bits::Reader;
use super::frames::{self, Framer};
use super::pulses::{self, Beats, Line};
use super::rules::Rules;

pub(super) struct Lane {
    pub(super) line: Line,
    later: Later,
}

/// The stages after the first.
struct Later(Reader, Framer);

impl Later {
    fn sink(
        &mut self,
        rules: &Rules,
        mut out: impl FnMut(frames::Event),
    ) -> impl FnMut(pulses::Event) {
        let Self(reader, framer) = self;
        move |pulses| {
            reader.take(pulses, rules, &mut |bits| {
                framer.take(bits, rules, &mut out)
            })
        }
    }
}

impl Lane {
    pub(super) fn new(initial: Level, rules: &Rules) -> Self {
        Self {
            line: Line::new(initial, rules),
            later: Later(Reader::new(rules), Framer::default()),
        }
    }

    /// Gives how long the lane had been idle.
    #[inline(always)]
    pub(super) fn mark_starts(
        &mut self,
        at: Picoseconds,
        rules: &Rules,
        out: impl FnMut(frames::Event),
    ) -> Picoseconds {
        self.line
            .mark_starts(at, rules, &mut self.later.sink(rules, out))
    }

    /// Gives the mark's width, if its start was captured. `last_zero` is when a 0 last ended on any lane.
    #[inline(always)]
    pub(super) fn mark_ends(
        &mut self,
        at: Picoseconds,
        last_zero: Picoseconds,
        rules: &Rules,
        out: impl FnMut(frames::Event),
    ) -> Option<Picoseconds> {
        self.line
            .mark_ends(at, last_zero, &mut self.later.sink(rules, out))
    }

    /// `lane` is its number in the beats.
    pub(super) fn take_beats(
        &mut self,
        beats: &Arc<Beats>,
        lane: u32,
        rules: &Rules,
        out: impl FnMut(frames::Event),
    ) {
        self.line
            .take_beats(beats, lane, rules, &mut self.later.sink(rules, out));
    }

    /// At an unknown level, or at the end of the capture.
    pub(super) fn stops(&mut self, at: Picoseconds, rules: &Rules, out: impl FnMut(frames::Event)) {
        self.line.stops(at, rules, &mut self.later.sink(rules, out));
    }
}
