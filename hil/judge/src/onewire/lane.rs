//! One lane's stages from edges to frames, joined up.

use std::sync::Arc;

use ledrig_trace::{Edge, Level, Picoseconds};

use super::bits::Reader;
use super::frames::{self, Framer};
use super::pulses::{self, Beats, Line};
use super::rules::Rules;

pub(super) struct Lane {
    line: Line,
    reader: Reader,
    framer: Framer,
}

/// What an edge shows that matters to other lanes.
pub(super) enum Seen {
    /// A mark starts, after this much idle time.
    Start(Picoseconds),
    /// One of this width ends.
    End(Picoseconds),
    None,
}

impl Lane {
    pub(super) fn new(initial: Level, rules: &Rules) -> Self {
        Self {
            line: Line::new(initial, rules),
            reader: Reader::new(rules),
            framer: Framer::default(),
        }
    }

    pub(super) fn moved(&self) -> bool {
        self.line.moved
    }

    /// `last_zero` is when a 0 last ended on any lane.
    #[inline]
    pub(super) fn take(
        &mut self,
        edge: &Edge,
        last_zero: Picoseconds,
        rules: &Rules,
        out: &mut impl FnMut(frames::Event),
    ) -> Seen {
        let (line, reader, framer) = (&mut self.line, &mut self.reader, &mut self.framer);
        let onward = &mut |pulses: pulses::Event| {
            reader.take(pulses, rules, &mut |bits| framer.take(bits, rules, out));
        };
        if edge.level == rules.mark_level {
            Seen::Start(line.mark_starts(edge.at, rules, onward))
        } else if edge.level == Level::Unknown {
            line.stops(edge.at, rules, onward);
            Seen::None
        } else {
            let mark = line.mark_ends(edge.at, last_zero, onward);
            mark.map_or(Seen::None, Seen::End)
        }
    }

    pub(super) fn is_in_mark(&self) -> bool {
        self.line.is_in_mark()
    }

    /// `lane` is its number in the beats.
    pub(super) fn take_beats(
        &mut self,
        beats: &Arc<Beats>,
        lane: u32,
        rules: &Rules,
        out: &mut impl FnMut(frames::Event),
    ) {
        let (reader, framer) = (&mut self.reader, &mut self.framer);
        self.line.take_beats(beats, lane, rules, &mut |pulses| {
            reader.take(pulses, rules, &mut |bits| framer.take(bits, rules, out));
        });
    }

    /// After the end of the capture, the level is unknown.
    pub(super) fn finish(
        &mut self,
        end: Picoseconds,
        rules: &Rules,
        out: &mut impl FnMut(frames::Event),
    ) {
        let edge = Edge {
            at: end,
            lane: 0,
            level: Level::Unknown,
        };
        self.take(&edge, Picoseconds::ZERO, rules, out);
    }
}
