//! Everything that is measured on one lane.

use ledrig_trace::Picoseconds;

use super::faults::{Fault, Faults};
use super::frames::Frames;
use super::rhythm::Rhythm;
use super::tempo::Tempo;
use super::typical::Estimator;
use super::widths::{Span, Widths};
use crate::onewire::bits::{Burst, Reading, Run};
use crate::onewire::frames::{Event, SHORTEST_MEANT_RESET};
use crate::onewire::pulses::{Flaw, FlawKind, Pulse};
use crate::onewire::rules::{REST, Rules};
use crate::onewire::spec::Expected;
use crate::width::Width;

/// Enough to draw the effect of a gap after every pixel of a long strip.
const MOST_RESTARTS: usize = 4096;
/// How much a driver may vary a space that it means to be the same.
const JITTER: Picoseconds = Picoseconds::from_ns(20);

#[derive(Default)]
pub(crate) struct Measurements {
    pub(crate) widths: Widths,
    pub(crate) faults: Faults,
    pub(crate) frames: Frames,
    pub(crate) rhythm: Rhythm,
    pub(crate) tempo: Tempo,
    estimator: Estimator,
    /// The spaces that 0s usually have, and the number of the bit at which to look again.
    zeros_space: (Option<[Picoseconds; 2]>, u64),
    /// Marks that were sampled too coarsely for their width alone to give their value.
    pub(crate) guesses: u64,
    /// The 1s sent while another lane sent a 0: all of them, and those that were too long.
    pub(crate) ones_beside_zero: [u64; 2],
    /// The start and the width of the first mark that lasts as long as a reset.
    pub(crate) parked: Option<(Picoseconds, Picoseconds)>,
    /// The rate of any serial text, and whether any came too near a frame for a reset to clear it.
    pub(crate) text: Option<(u32, bool)>,
}

impl Measurements {
    /// For the lane at this position among those judged.
    pub(crate) fn new(position: usize) -> Self {
        Self {
            frames: Frames::new(position),
            ..Self::default()
        }
    }

    pub(crate) fn take(&mut self, event: Event, rules: &Rules, expected: Option<&Expected>) {
        match event {
            Event::Reading(Reading::Run(run)) => self.take_run(&run, rules),
            Event::Reading(Reading::Stretched(pulse, number)) => {
                self.measure_mark(&pulse, true, number, rules);
            }
            Event::Reading(Reading::Dropped(numbers)) => self.faults.renumber(numbers),
            Event::Reading(Reading::Flaw(flaw, number)) => self.take_flaw(flaw, number, rules),
            Event::Pause(before) => self.take_pause(&before, rules),
            Event::Frame(frame) => {
                let (widths, faults) = (&mut self.widths, &mut self.faults);
                self.frames.take(&frame, widths, faults, rules, expected);
            }
        }
    }

    /// Comes after the last event.
    pub(crate) fn finish(&mut self, rules: &Rules) {
        self.estimator.finish(&self.widths, rules);
    }

    /// `None` if there was nothing to measure.
    pub(crate) fn width(&self, span: Span, rules: &Rules) -> Option<Width> {
        Some(Width {
            typical: self.estimator.typical(span, &self.widths, rules.resolution),
            ..self.widths.of(span).spread.width(rules.resolution)?
        })
    }

    /// The mean of the widths around the commonest.
    pub(crate) fn usual(&self, span: Span, rules: &Rules) -> Option<Picoseconds> {
        Some(self.widths.of(span).cluster(rules.resolution)?.mean)
    }

    fn take_run(&mut self, run: &Run, rules: &Rules) {
        self.guesses = run.guesses;
        self.rhythm.study(run, rules);
        self.estimator.take(run, &self.widths, rules);
        if let Some((pulse, number)) = self.tempo.study(run, rules) {
            self.faults
                .record(Fault::RateChange, pulse.at, pulse.period(), number);
        }
        let is_plain = |pulse: &Pulse| !run.open && is_ordinary(pulse, run.value(pulse), rules);
        for shape in run.shapes.iter().filter(|shape| is_plain(&shape.pulse)) {
            let (pulse, bit) = (shape.pulse, usize::from(run.value(&shape.pulse)));
            self.widths.marks[bit].add(pulse.mark, shape.count);
            self.widths.spaces[bit].add(pulse.space, shape.count);
            self.widths.periods[bit].add(pulse.period(), shape.count);
            self.ones_beside_zero[0] += shape.count * u64::from(bit == 1 && pulse.beside_zero);
        }
        for (ref pulse, number) in run.select(|pulse| !is_plain(pulse)) {
            if pulse.mark <= rules.overlong {
                self.measure_mark(pulse, run.value(pulse), number, rules);
            }
            if pulse.space <= rules.pause && !run.open {
                self.measure_space(pulse, run.value(pulse), number, rules);
            }
        }
        self.find_odd_bits(run, rules);
    }

    /// A stretched 0 that reads as a 1 still has the space of a 0.
    fn find_odd_bits(&mut self, run: &Run, rules: &Rules) {
        if run.first_bit >= self.zeros_space.1 {
            let blur = JITTER + rules.resolution.step();
            let usual = self.usual(Span::Space(false), rules);
            let ends = usual.map(|it| [it - blur, it + blur]);
            self.zeros_space = (ends, run.first_bit * 2);
        }
        let Some([least, most]) = self.zeros_space.0.filter(|_| !run.open) else {
            return;
        };
        let starts_frame = run.idle.is_some_and(|idle| idle >= rules.frame_end);
        let is_odd = |pulse: &Pulse| {
            run.value(pulse)
                && (least..=most).contains(&pulse.space)
                && !rules.mark_trips[1].trips(pulse.mark)
        };
        for (pulse, number) in run.select(is_odd) {
            let fault = match starts_frame && number == run.first_bit {
                true => Fault::OddFirstBit,
                false => Fault::OddBit,
            };
            self.faults.record(fault, pulse.at, pulse.mark, number);
        }
    }

    #[inline(always)]
    fn measure_mark(&mut self, pulse: &Pulse, bit: bool, number: u64, rules: &Rules) {
        let (trip, mark) = (rules.mark_trips[usize::from(bit)], pulse.mark);
        self.widths.marks[usize::from(bit)].add(mark, 1);
        self.ones_beside_zero[0] += u64::from(bit & pulse.beside_zero);
        if mark < trip.min || mark > trip.max {
            let fault = match (bit, mark > trip.max) {
                (false, false) => Fault::ShortZero,
                (false, true) => Fault::LongZero,
                (true, false) => Fault::ShortOne,
                (true, true) => Fault::LongOne,
            };
            self.ones_beside_zero[1] += u64::from(bit && mark > trip.over && pulse.beside_zero);
            self.faults
                .record_beyond(fault, trip, pulse.at, mark, number);
        }
    }

    #[inline(always)]
    fn measure_space(&mut self, pulse: &Pulse, bit: bool, number: u64, rules: &Rules) {
        let (at, space, period) = (pulse.at, pulse.space, pulse.period());
        self.widths.spaces[usize::from(bit)].add(space, 1);
        self.widths.periods[usize::from(bit)].add(period, 1);
        if period < rules.period_trip.min {
            self.faults
                .record_beyond(Fault::ShortPeriod, rules.period_trip, at, period, number);
        }
        if space > rules.gap_trip.max {
            self.faults.record_beyond(
                Fault::LongGap,
                rules.gap_trip,
                at + pulse.mark,
                space,
                number,
            );
        }
    }

    fn take_flaw(&mut self, flaw: Flaw, number: u64, rules: &Rules) {
        let Flaw {
            kind,
            at,
            width,
            before,
            after,
        } = flaw;
        if matches!(kind, FlawKind::Parked | FlawKind::CutMark) && width >= rules.frame_end {
            self.parked = self.parked.into_iter().chain([(at, width)]).min();
        }
        let is_cleared = after >= rules.frame_end;
        let is_rest = width >= REST && (before > rules.pause || after < Picoseconds::MAX);
        let fault = match kind {
            FlawKind::Dropout => Fault::Dropout,
            FlawKind::UnknownLevel => Fault::UnknownLevel,
            FlawKind::Text { baud } => {
                self.text.get_or_insert((baud, false)).1 |= !is_cleared;
                Fault::Text
            }
            FlawKind::Parked | FlawKind::CutMark
                if is_rest && before > rules.pause && after <= rules.pause =>
            {
                Fault::RestIntoFrame
            }
            FlawKind::Parked => return,
            // What was captured of it may be too long already.
            FlawKind::CutMark if width <= rules.mark_trips[1].over => return,
            FlawKind::CutMark if width <= rules.overlong => Fault::LongOne,
            // The space that follows a rest is the reset of the frame that follows that.
            _ if is_rest && after > rules.pause && !is_cleared => {
                self.widths.reset.add(after);
                return self
                    .faults
                    .record(Fault::ShortReset, at + width, after, number);
            }
            _ if is_rest && is_cleared => Fault::LoneStray,
            FlawKind::Stray if is_cleared && before >= rules.frame_end => Fault::LoneStray,
            FlawKind::Stray | FlawKind::CutMark => Fault::Stray,
        };
        self.faults.record(fault, at, width, number);
    }

    fn take_pause(&mut self, before: &Burst, rules: &Rules) {
        let (gap, number) = (before.gap, before.last_bit());
        let pulse = Pulse {
            at: gap.at - gap.mark,
            mark: gap.mark,
            space: gap.width,
            beside_zero: false,
        };
        self.measure_space(&pulse, gap.bit, number, rules);
        if gap.width > rules.chip.longest_gap {
            if self.frames.restarts.len() < MOST_RESTARTS {
                self.frames.restarts.push(number + 1);
            }
        } else if rules.stated_bits.is_none() && rules.whole_pixels(before.bits).is_some() {
            let fault = match gap.width >= SHORTEST_MEANT_RESET {
                true => Fault::PossibleReset,
                false => Fault::BriefPause,
            };
            self.faults.record(fault, gap.at, gap.width, number);
        }
    }
}

/// Whether nothing but its widths need be kept of a pulse.
fn is_ordinary(pulse: &Pulse, bit: bool, rules: &Rules) -> bool {
    let trip = rules.mark_trips[usize::from(bit)];
    (trip.min..=trip.max.min(rules.overlong)).contains(&pulse.mark)
        && pulse.space <= rules.pause.min(rules.gap_trip.max)
        && pulse.period() >= rules.period_trip.min
}
