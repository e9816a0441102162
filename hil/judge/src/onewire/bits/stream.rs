//! What this stage gives. Bits are numbered from the start of the capture.

use ledrig_trace::Picoseconds;

use super::shapes::Shape;
use crate::onewire::pulses::{Flaw, Piece, Pulse};
use crate::onewire::rules::Rules;

pub(crate) enum Event<'a> {
    /// Bursts are about to come, after the lane was seen idle for this long. A mark before that,
    /// whose start was not captured, has a number and a likely value but is in no burst.
    Begin(Picoseconds, Option<bool>),
    Reading(Reading<'a>),
    /// It follows its last bit.
    Burst(Burst),
    /// With the likely value of a last bit whose mark had not ended.
    End(Option<bool>),
}

/// What was made of the pulses.
pub(crate) enum Reading<'a> {
    Run(Run<'a>),
    /// An overlong mark of a run that has proved to be a bit, with its number.
    Stretched(Pulse, u64),
    /// Those that have not, in rising order. Later bits move up.
    Dropped(&'a [u64]),
    /// With the number of the bit that it comes before.
    Flaw(Flaw, u64),
}

/// Bits with no pause among them, and perhaps one after the last.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub(crate) pieces: &'a [Piece<'a>],
    /// Their pulses, counted.
    pub(crate) shapes: &'a [Shape],
    pub(crate) first_bit: u64,
    /// A mark over this is a 1.
    pub(crate) threshold: Picoseconds,
    /// How many marks so far could have been either bit.
    pub(crate) guesses: u64,
    /// The space before it, if it starts a burst.
    pub(crate) idle: Option<Picoseconds>,
    /// The end of its last space was not captured.
    pub(crate) open: bool,
}

impl Run<'_> {
    #[inline]
    pub(crate) fn value(&self, pulse: &Pulse) -> bool {
        pulse.mark > self.threshold
    }

    pub(crate) fn len(&self) -> usize {
        self.pieces.iter().map(Piece::len).sum()
    }

    /// This is slow beside its shapes.
    pub(crate) fn pulses(&self) -> impl Iterator<Item = Pulse> {
        (self.pieces.iter()).flat_map(|piece| (0..piece.len()).map(|index| piece.get(index)))
    }

    /// The pulses whose shape passes `test`, with their numbers.
    pub(crate) fn select(&self, test: impl Fn(&Pulse) -> bool) -> Vec<(Pulse, u64)> {
        let (mut selected, mut number) = (Vec::new(), self.first_bit);
        let any = self.shapes.iter().any(|shape| test(&shape.pulse));
        for piece in self.pieces.iter().filter(|_| any) {
            let mut end = 0;
            piece.test(&test, |mut passed, length| {
                end += length;
                while let Some(back) = passed.checked_ilog2() {
                    let index = end - 1 - back as usize;
                    selected.push((piece.get(index), number + index as u64));
                    passed ^= 1 << back;
                }
            });
            number += end as u64;
        }
        selected
    }
}

/// All the bits between two pauses, and the space that follows.
#[derive(Clone, Copy)]
pub(crate) struct Burst {
    pub(crate) start: Picoseconds,
    pub(crate) first_bit: u64,
    pub(crate) bits: u64,
    pub(crate) gap: Gap,
}

impl Burst {
    pub(crate) fn ends_in_reset(&self, rules: &Rules) -> bool {
        self.gap.width >= rules.frame_end
    }

    pub(crate) fn last_bit(&self) -> u64 {
        self.first_bit + self.bits - 1
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Gap {
    pub(crate) at: Picoseconds,
    pub(crate) width: Picoseconds,
    /// The mark before it, and that mark's value.
    pub(crate) mark: Picoseconds,
    pub(crate) bit: bool,
    /// Its end was not captured.
    pub(crate) open: bool,
}
