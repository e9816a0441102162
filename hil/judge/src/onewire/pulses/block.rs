//! Gathers pulses into blocks, leaving out spikes and serial text so that each is one fault and
//! not a cascade.

use std::ops::Range;
use std::sync::Arc;

use ledrig_trace::Picoseconds;

use super::beats::Beats;
use super::piece::Piece;
use super::pulse::Pulse;
use super::stream::{Event, Flaw, FlawKind};
use super::text;
use crate::onewire::rules::{LONGEST_DROPOUT, PAUSE, REST, Rules};

/// Pulses are passed on in blocks, so that the slicer has seen many before it reads the first.
const BLOCK: usize = 1024;
/// How many of the latest pulses a flaw is told by.
const RECENT: usize = 9;
const MOST_IN_A_TRAIN: u64 = 3;

#[derive(Default)]
pub(super) struct Block {
    /// All but those in `shared`, which the latest never are.
    pulses: Vec<Pulse>,
    /// Each with how many of `pulses` come before it, and the lane's number in it.
    shared: Vec<(usize, Arc<Beats>, u32, Range<usize>)>,
    /// How many pulses those are.
    unlisted: usize,
    /// The idle time before the first pulse, until that pulse is passed on.
    lead: Option<Picoseconds>,
    /// A mark that the capture began in, before that idle time.
    cut_mark: Option<Flaw>,
    /// How many of the pulses passed on were too short for a bit.
    hurried: usize,
    /// How many wide spikes have come close together, and when the last did.
    train: (u64, Picoseconds),
}

impl Block {
    pub(super) fn begin(&mut self, idle: Picoseconds, cut_mark: Option<Flaw>) {
        (self.lead, self.cut_mark) = (Some(idle), cut_mark);
    }

    #[inline(always)]
    pub(super) fn push(&mut self, pulse: Pulse, rules: &Rules, out: &mut impl FnMut(Event)) {
        let is_calm =
            |before: &Pulse| before.mark <= rules.overlong && before.space >= LONGEST_DROPOUT;
        match !is_unusual(&pulse, rules)
            && self.len() < BLOCK
            && self.pulses.last().is_some_and(is_calm)
        {
            true => self.pulses.push(pulse),
            false => self.push_with_care(pulse, rules, out),
        }
    }

    #[inline(never)]
    fn push_with_care(&mut self, pulse: Pulse, rules: &Rules, out: &mut impl FnMut(Event)) {
        if let Some(before) = self.pulses.last() {
            if before.mark > rules.overlong && pulse.mark <= rules.overlong {
                self.absorb_text(0, rules, out);
            } else if before.space < LONGEST_DROPOUT && self.mends(pulse, rules, out) {
                return;
            }
        }
        if is_unusual(&pulse, rules) && self.absorbs(pulse, rules, out) {
            return;
        }
        if self.len() == BLOCK && !self.absorb_text(text::FEWEST_PULSES, rules, out) {
            self.flush(rules, out);
        }
        self.pulses.push(pulse);
    }

    /// The same as `push` for each of a lane's pulses in `beats`.
    pub(super) fn extend(
        &mut self,
        beats: &Arc<Beats>,
        lane: u32,
        rules: &Rules,
        out: &mut impl FnMut(Event),
    ) {
        let mut next = 0;
        while next < beats.len() {
            // This one deals with what came before, and with a full block.
            self.push(beats.pulse(lane, next), rules, out);
            let end = beats.len().min(next + 1 + BLOCK - self.len());
            let mut listed = next + 1..end;
            if listed.len() > 3 * RECENT {
                let range = listed.start..end - RECENT;
                (listed.start, self.unlisted) = (range.end, self.unlisted + range.len());
                self.shared
                    .push((self.pulses.len(), beats.clone(), lane, range));
            }
            self.pulses
                .extend(listed.map(|beat| beats.pulse(lane, beat)));
            next = end;
        }
    }

    /// Passes on what is left, but for the last pulse if the end of its space was not captured.
    pub(super) fn finish(
        &mut self,
        open: bool,
        rules: &Rules,
        out: &mut impl FnMut(Event),
    ) -> Option<Pulse> {
        self.absorb_text(0, rules, out);
        let last = self.pulses.pop_if(|_| open);
        self.flush(rules, out);
        last
    }

    fn flush(&mut self, rules: &Rules, out: &mut impl FnMut(Event)) {
        if let Some(cut) = self.cut_mark.take() {
            out(Event::Flaw(cut, 0));
        }
        if let Some(lead) = self.lead.take() {
            out(Event::Begin(lead));
        }
        let is_short = |pulse: &&Pulse| pulse.period() < rules.period_trip.under;
        self.hurried += self.pulses.iter().filter(is_short).count();
        let (mut pieces, mut start) = (Vec::with_capacity(2 * self.shared.len() + 1), 0);
        for (end, beats, lane, range) in &self.shared {
            pieces.push(Piece::Listed(&self.pulses[start..*end]));
            pieces.push(Piece::Beats(beats, *lane, range.clone()));
            start = *end;
        }
        pieces.push(Piece::Listed(&self.pulses[start..]));
        out(Event::Pulses(&pieces));
        self.pulses.clear();
        self.shared.clear();
        self.unlisted = 0;
    }

    fn len(&self) -> usize {
        self.pulses.len() + self.unlisted
    }

    /// Joins the two halves of a mark that a dropout has split.
    #[cold]
    fn mends(&mut self, second: Pulse, rules: &Rules, out: &mut impl FnMut(Event)) -> bool {
        let (is_hurried, index) = (self.is_hurried(rules), self.pulses.len() - 1);
        let first = &mut self.pulses[index];
        let whole = first.period() + second.mark;
        let is_legal = rules.shape_trips.iter().any(|trip| !trip.trips(whole));
        if is_hurried || !is_legal || first.mark.min(second.mark) < LONGEST_DROPOUT {
            return false;
        }
        let dropout = Flaw::new(FlawKind::Dropout, first.at + first.mark, first.space);
        out(Event::Flaw(dropout, self.unlisted + index));
        (first.mark, first.space) = (whole, second.space);
        true
    }

    /// Folds a spike into the space around it.
    ///
    /// A mark that is no legal bit is a spike if it stands apart, beside a reset. One too short for
    /// a 0 is also a spike if it stands between pauses or splits a bit in two. An overlong one is
    /// left to be told from text, and from a stretched bit, by what follows.
    #[cold]
    fn absorbs(&mut self, pulse: Pulse, rules: &Rules, out: &mut impl FnMut(Event)) -> bool {
        let (width, ahead) = (pulse.mark, self.len());
        let idle = self.idle().map_or(Picoseconds::ZERO, |idle| *idle);
        let mut flaw = |kind| out(Event::Flaw(Flaw::of_pulse(kind, idle, &pulse), ahead));
        if width >= rules.frame_end.min(REST) {
            flaw(FlawKind::Parked);
            return false;
        }
        let (clearance, widest) = (idle.min(pulse.space), idle.max(pulse.space));
        let is_spike = match width < rules.shape_trips[0].under {
            true => clearance > PAUSE || self.splits_a_bit(&pulse, rules),
            false => {
                clearance > PAUSE
                    && widest >= rules.frame_end
                    && width <= rules.overlong
                    && rules.shape_trips.iter().all(|trip| trip.trips(width))
            }
        };
        if !is_spike || self.ends_a_train(&pulse) {
            return false;
        }
        flaw(FlawKind::Stray);
        if let Some(idle) = self.idle() {
            *idle = *idle + pulse.period();
        }
        true
    }

    /// Spikes that keep coming, and are wider than ringing, are the 0s of a clock that has sped up.
    fn ends_a_train(&mut self, spike: &Pulse) -> bool {
        let (count, last) = &mut self.train;
        if spike.mark < LONGEST_DROPOUT {
            return false;
        }
        *count = if spike.at - *last <= PAUSE {
            *count + 1
        } else {
            1
        };
        *last = spike.at;
        *count > MOST_IN_A_TRAIN
    }

    /// Folds the latest slow pulses into the space before them if they are serial text, but for the
    /// last `keep`, by which the rest of a long text can still be told.
    #[cold]
    fn absorb_text(&mut self, keep: usize, rules: &Rules, out: &mut impl FnMut(Event)) -> bool {
        let last_bit = self.pulses.iter().rposition(|it| it.mark <= rules.overlong);
        let start = last_bit.map_or(0, |index| index + 1);
        let slow = &self.pulses[start..];
        let Some(baud) = text::baud(slow).filter(|_| slow.len() > keep) else {
            return false;
        };
        let (first, last) = (slow[0], slow[slow.len() - keep - 1]);
        let text = Flaw {
            after: if keep > 0 {
                Picoseconds::MAX
            } else {
                last.space
            },
            ..Flaw::new(
                FlawKind::Text { baud },
                first.at,
                last.at + last.mark - first.at,
            )
        };
        out(Event::Flaw(text, self.unlisted + start));
        let kept = self.pulses.split_off(self.pulses.len() - keep);
        self.pulses.truncate(start);
        if let Some(idle) = self.idle() {
            *idle = *idle + text.width + last.space;
        }
        self.pulses.extend(kept);
        // A serial port rests at the level of a mark.
        self.cut_mark.take_if(|_| start == 0);
        true
    }

    /// The space before the next pulse.
    fn idle(&mut self) -> Option<&mut Picoseconds> {
        let last = self.pulses.last_mut();
        last.map(|pulse| &mut pulse.space).or(self.lead.as_mut())
    }

    fn splits_a_bit(&self, pulse: &Pulse, rules: &Rules) -> bool {
        let Some(before) = self.pulses.last() else {
            return false;
        };
        let is_fragment = |pulse: &Pulse| pulse.period().0 / 3 < rules.chip.shortest_period.0 / 4;
        let ends_early = before.period() < rules.period_trip.under && pulse.space > PAUSE;
        !self.is_hurried(rules)
            && before.mark >= rules.shape_trips[0].under
            && (is_fragment(before) || is_fragment(pulse) || ends_early)
    }

    /// Where all bits are too fast, short pulses are the signal and not a flaw in it.
    fn is_hurried(&self, rules: &Rules) -> bool {
        let recent = self.pulses.iter().rev().take(RECENT).skip(1);
        let short = recent.filter(|pulse| pulse.period() < rules.period_trip.under);
        short.count() > 1 || self.hurried > BLOCK / 4
    }
}

#[inline]
fn is_unusual(pulse: &Pulse, rules: &Rules) -> bool {
    pulse.mark < rules.shape_trips[0].under || pulse.mark.max(pulse.space) > PAUSE
}
