//! Notices the whole signal slowing down or speeding up, as when its clock is scaled.

use ledrig_trace::Picoseconds;

use crate::onewire::bits::Run;
use crate::onewire::pulses::Pulse;
use crate::onewire::rules::Rules;

/// So many bits in a row make a pace.
const BITS: usize = 16;
/// Less than the smallest step by which cores scale their clocks.
const LEAST_RATIO: f64 = 1.15;
/// The least share of a period between a 0 and a 1.
const VALUES_APART: f64 = 0.15;

/// Bits of one period.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    pub(crate) period: Picoseconds,
    /// The shortest and the longest mark, as shares of the period.
    pub(crate) duties: [f64; 2],
}

#[derive(Default)]
pub(crate) struct Tempo {
    /// The pace at first, and the first that differs from it.
    pub(crate) first: Option<Pace>,
    pub(crate) changed: Option<Pace>,
    /// The first bit since the first pace was last kept.
    departure: Option<(Pulse, u64)>,
}

impl Tempo {
    /// Gives the first bit at another pace, with its number, once.
    pub(super) fn study(&mut self, run: &Run, rules: &Rules) -> Option<(Pulse, u64)> {
        if self.changed.is_some() {
            return None;
        }
        let step = rules.resolution.step();
        let is_kept = |first: Pace| {
            let mut pulses = run.shapes.iter().map(|shape| &shape.pulse);
            !pulses.any(|pulse| first.differs(pulse, step, rules) || first.lacks(pulse))
        };
        if self.first.is_some_and(is_kept) {
            self.departure.take_if(|_| run.len() >= BITS);
            return None;
        }
        let pulses: Vec<_> = run.pulses().collect();
        for (bits, number) in pulses
            .chunks_exact(BITS)
            .zip((run.first_bit..).step_by(BITS))
        {
            let Some(first) = self.first else {
                self.first = Pace::of(bits, step);
                continue;
            };
            let differs = |pulse: &Pulse| first.differs(pulse, step, rules);
            if !differs(&bits[BITS - 1]) {
                self.departure = None;
                if bits.iter().any(|pulse| first.lacks(pulse))
                    && let Some(pace) = Pace::of(bits, step)
                {
                    let ([least, most], [shorter, longer]) = (first.duties, pace.duties);
                    let duties = [least.min(shorter), most.max(longer)];
                    self.first = Some(Pace { duties, ..first });
                }
                continue;
            }
            let lead = bits.iter().rposition(|pulse| !differs(pulse));
            let start = lead.map_or(0, |index| index + 1);
            let departure = self.departure.filter(|_| lead.is_none());
            self.departure = departure.or(Some((bits[start], number + start as u64)));
            let pace = Pace::of(bits, step).filter(|_| lead.is_none());
            self.changed = pace.filter(|pace| pace.is_scaled_from(&first, step));
            if self.changed.is_some() {
                return self.departure;
            }
        }
        None
    }
}

impl Pace {
    fn of(bits: &[Pulse], step: Picoseconds) -> Option<Self> {
        let period = bits
            .iter()
            .map(|pulse| pulse.period().0 / BITS as u64)
            .sum::<u64>();
        let is_even = |pulse: &Pulse| pulse.period().0.abs_diff(period) <= step.0 + period / 20;
        let marks = bits.iter().map(|pulse| pulse.mark.0);
        let duties = [marks.clone().min()?, marks.max()?].map(|mark| mark as f64 / period as f64);
        bits.iter().all(is_even).then_some(Self {
            period: Picoseconds(period),
            duties,
        })
    }

    fn differs(&self, pulse: &Pulse, step: Picoseconds, rules: &Rules) -> bool {
        let (short, long) = (
            self.period.min(pulse.period()),
            self.period.max(pulse.period()),
        );
        pulse.space <= rules.pause && (long - step).0 as f64 >= LEAST_RATIO * short.0 as f64
    }

    /// Whether it has seen only one value, and this is the other.
    fn lacks(&self, pulse: &Pulse) -> bool {
        let ([least, most], duty) = (self.duties, pulse.mark.0 as f64 / self.period.0 as f64);
        most - least < VALUES_APART && (duty - least).max(most - duty) >= VALUES_APART
    }

    /// Whether the marks changed with the period. A driver may just give 0s and 1s different periods.
    fn is_scaled_from(&self, other: &Self, step: Picoseconds) -> bool {
        let blur = 0.02 + step.0 as f64 / self.period.min(other.period).0 as f64;
        let is_kept = |end: usize| (self.duties[end] - other.duties[end]).abs() <= blur;
        // Unless they changed by more than sampling blurs, that cannot be told.
        let ratio = self.period.0 as f64 / other.period.0 as f64;
        let can_tell = |end: usize| other.duties[end] * (1.0 - 1.0 / ratio).abs() > 2.0 * blur;
        (0..2).any(|end| is_kept(end) && can_tell(end))
    }
}
