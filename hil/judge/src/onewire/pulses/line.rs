//! Pairs one lane's edges into pulses.

use std::sync::Arc;

use ledrig_trace::{Level, Picoseconds};

use super::beats::Beats;
use super::block::Block;
use super::pulse::Pulse;
use super::stream::{Event, Flaw, FlawKind};
use crate::onewire::rules::{PAUSE, Rules};

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// In a mark whose start was captured.
    Mark,
    /// In the space after such a mark.
    Space,
    /// Idle, with no mark before.
    Lead,
    /// In a mark whose start was not captured.
    CutMark,
    Unknown,
}

pub(crate) struct Line {
    /// Whether the lane ever went from one known level to the other.
    pub(crate) moved: bool,
    state: State,
    /// When the state began.
    since: Picoseconds,
    pulse: Pulse,
    block: Block,
    /// Nothing came before the capture, so the first mark starts a frame.
    fresh: bool,
    /// The width of the mark that the capture began in.
    cut_mark: Picoseconds,
    had_pulses: bool,
}

impl Line {
    /// `initial` is the level at the probe.
    pub(crate) fn new(initial: Level, rules: &Rules) -> Self {
        Self {
            moved: false,
            state: match initial {
                Level::Unknown => State::Unknown,
                level if level == rules.mark_level => State::CutMark,
                _ => State::Lead,
            },
            since: Picoseconds::ZERO,
            pulse: Pulse::default(),
            block: Block::default(),
            fresh: rules.starts_idle,
            cut_mark: Picoseconds::ZERO,
            had_pulses: false,
        }
    }

    /// Gives how long the lane had been idle.
    #[inline(always)]
    pub(crate) fn mark_starts(
        &mut self,
        at: Picoseconds,
        rules: &Rules,
        out: &mut impl FnMut(Event),
    ) -> Picoseconds {
        let idle = match self.state {
            State::Space => {
                self.end_space(at, rules, out);
                self.pulse.space
            }
            // An output that is switched on high may stay there; only a rise from low is a pulse.
            State::Unknown => {
                self.becomes_known(State::CutMark, at, out);
                return Picoseconds::ZERO;
            }
            _ => self.first_mark_starts(at, rules),
        };
        (self.state, self.since, self.pulse.at) = (State::Mark, at, at);
        idle
    }

    #[inline(always)]
    fn end_space(&mut self, end: Picoseconds, rules: &Rules, out: &mut impl FnMut(Event)) {
        let Pulse { at, mark, .. } = self.pulse;
        let (space, beside_zero) = (
            end - self.since,
            self.pulse.beside_zero & (mark > rules.midway),
        );
        self.pulse.space = space;
        self.block.push(
            Pulse {
                at,
                mark,
                space,
                beside_zero,
            },
            rules,
            out,
        );
    }

    /// Whether it is in a mark whose start was captured.
    pub(crate) fn is_in_mark(&self) -> bool {
        self.state == State::Mark
    }

    /// Takes this lane's part in beats, the first of which starts with the mark that it is in.
    pub(crate) fn take_beats(
        &mut self,
        beats: &Arc<Beats>,
        lane: u32,
        rules: &Rules,
        out: &mut impl FnMut(Event),
    ) {
        self.block.extend(beats, lane, rules, out);
        self.since = beats.starts[beats.len()];
        self.pulse = Pulse {
            at: self.since,
            ..beats.pulse(lane, beats.len() - 1)
        };
    }

    #[cold]
    fn first_mark_starts(&mut self, at: Picoseconds, rules: &Rules) -> Picoseconds {
        let idle = match self.fresh {
            true => Picoseconds::MAX,
            false => at - self.since,
        };
        let cut = Flaw {
            before: Picoseconds::MAX,
            after: idle,
            ..Flaw::new(FlawKind::CutMark, self.since - self.cut_mark, self.cut_mark)
        };
        (self.moved, self.had_pulses, self.fresh) = (true, true, false);
        self.block
            .begin(idle, (idle < rules.frame_end).then_some(cut));
        // It stands for the space before the mark until that mark has one of its own.
        self.pulse.space = idle;
        idle
    }

    /// Gives the mark's width, if its start was captured. `last_zero` is when a 0 last ended on any lane.
    #[inline]
    pub(crate) fn mark_ends(
        &mut self,
        at: Picoseconds,
        last_zero: Picoseconds,
        out: &mut impl FnMut(Event),
    ) -> Option<Picoseconds> {
        match self.state {
            State::Mark => {
                self.pulse.mark = at - self.since;
                self.pulse.beside_zero = last_zero > self.since;
                (self.state, self.since) = (State::Space, at);
                return Some(self.pulse.mark);
            }
            State::CutMark => {
                (self.moved, self.fresh, self.cut_mark) = (true, false, at - self.since);
                (self.state, self.since) = (State::Lead, at);
            }
            _ => self.becomes_known(State::Lead, at, out),
        }
        None
    }

    #[cold]
    fn becomes_known(&mut self, state: State, at: Picoseconds, out: &mut impl FnMut(Event)) {
        if self.had_pulses {
            out(unknown_level(self.since, at - self.since));
        }
        (self.state, self.since) = (state, at);
    }

    /// Ends what is known of the lane, at an unknown level or at the end of the capture.
    pub(crate) fn stops(&mut self, at: Picoseconds, rules: &Rules, out: &mut impl FnMut(Event)) {
        let (width, in_space) = (at - self.since, self.state == State::Space);
        if in_space {
            self.end_space(at, rules, out);
        }
        let last = self.block.finish(in_space, rules, out);
        let cut_mark = (self.state == State::Mark).then_some(width);
        if cut_mark.is_some() {
            let cut = Flaw {
                before: self.pulse.space,
                after: Picoseconds::MAX,
                ..Flaw::new(FlawKind::CutMark, self.since, width)
            };
            out(Event::Flaw(cut, 0));
        }
        if self.state == State::Unknown && self.had_pulses && width > PAUSE {
            out(unknown_level(self.since, width));
        }
        out(Event::End { last, cut_mark, at });
        (self.state, self.since, self.cut_mark) = (State::Unknown, at, Picoseconds::ZERO);
    }
}

fn unknown_level(at: Picoseconds, width: Picoseconds) -> Event<'static> {
    Event::Flaw(Flaw::new(FlawKind::UnknownLevel, at, width), 0)
}
