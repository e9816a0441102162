//! What this stage gives.

use ledrig_trace::Picoseconds;

use super::piece::Piece;
use super::pulse::Pulse;

pub(crate) enum Event<'a> {
    /// Pulses are about to come, after the lane was seen idle for this long.
    Begin(Picoseconds),
    Pulses(&'a [Piece<'a>]),
    /// It lies after this many pulses that are still to come.
    Flaw(Flaw, usize),
    /// Nothing is known of the lane after `at`. The space of `last` runs up to then.
    End {
        last: Option<Pulse>,
        /// What was seen of a mark that had not ended.
        cut_mark: Option<Picoseconds>,
        at: Picoseconds,
    },
}

/// Something on the wire that is no bit.
#[derive(Clone, Copy)]
pub(crate) struct Flaw {
    pub(crate) kind: FlawKind,
    pub(crate) at: Picoseconds,
    pub(crate) width: Picoseconds,
    /// The idle time on each side of it. Time that was not captured counts as endless.
    pub(crate) before: Picoseconds,
    pub(crate) after: Picoseconds,
}

impl Flaw {
    /// With no idle time around it.
    pub(crate) fn new(kind: FlawKind, at: Picoseconds, width: Picoseconds) -> Self {
        let [before, after] = [Picoseconds::ZERO; 2];
        Self {
            kind,
            at,
            width,
            before,
            after,
        }
    }

    /// A whole pulse, which comes after this much idle time.
    pub(crate) fn of_pulse(kind: FlawKind, before: Picoseconds, pulse: &Pulse) -> Self {
        Self {
            before,
            after: pulse.space,
            ..Self::new(kind, pulse.at, pulse.mark)
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum FlawKind {
    Stray,
    /// A space too short to be one, which splits a mark.
    Dropout,
    /// What was captured of a mark whose start or end was not.
    CutMark,
    /// A mark that lasts as long as a reset or a rest. It stays among the pulses.
    Parked,
    /// Characters from a serial port.
    Text {
        baud: u32,
    },
    UnknownLevel,
}
