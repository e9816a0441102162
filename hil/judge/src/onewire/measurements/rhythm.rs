//! Faults that show in how bits follow one another.

use ledrig_trace::Picoseconds;

use crate::measure::Spread;
use crate::onewire::bits::Run;
use crate::onewire::rules::Rules;

/// Less than the difference between a 0 and a 1 on any chip.
const JITTER: Picoseconds = Picoseconds::from_ns(250);
/// About how many pulses in 1024 are looked at: in so many of the first, and then in one of so many.
const SAMPLE: usize = 128;
const SAMPLED: u64 = 32;
/// Less than an SPI port rests between two bytes.
const LEAST_PADDING: Picoseconds = Picoseconds::from_ns(120);

#[derive(Default)]
pub(crate) struct Rhythm {
    seen: u64,
    uneven_starts: u64,
    uneven_ends: u64,
    /// The number of the burst's first bit, if its start was captured.
    burst_start: Option<u64>,
    /// The marks and the spaces at each place in a byte.
    places: [[Spread; 2]; 8],
}

/// Time that is added to the mark of every few bits.
#[derive(Clone, Copy)]
pub(crate) struct Padding {
    pub(crate) every: usize,
    pub(crate) width: Picoseconds,
    /// The shortest such mark.
    pub(crate) shortest: Picoseconds,
}

impl Rhythm {
    pub(super) fn study(&mut self, run: &Run, rules: &Rules) {
        if let Some(idle) = run.idle {
            self.burst_start = (idle > rules.pause).then_some(run.first_bit);
        }
        let blocks = run.first_bit / 1024;
        if self.seen >= SAMPLE as u64 * (1 + blocks.min(SAMPLED + blocks / SAMPLED)) {
            return;
        }
        let tolerance = JITTER.0 + 2 * rules.resolution.step().0;
        let differ = |a: Picoseconds, b: Picoseconds| u64::from(a.0.abs_diff(b.0) > tolerance);
        let pulses: Vec<_> = run.pulses().take(SAMPLE + 2).collect();
        for ([a, b, c], number) in pulses.array_windows().zip(run.first_bit + 1..) {
            if let Some(start) = self.burst_start {
                let [marks, spaces] = &mut self.places[((number - start) % 8) as usize];
                marks.add(b.mark);
                spaces.add(b.space);
            }
            if a.mark.max(b.mark).max(c.mark) <= rules.overlong {
                self.seen += 1;
                self.uneven_starts += differ(a.period(), b.period());
                self.uneven_ends += differ(a.space + b.mark, b.space + c.mark);
            }
        }
    }

    /// Bits should start at a steady rate, and their marks end early or late with the data. This
    /// goes by shares, so that a few stretched bits do not decide it.
    pub(crate) fn ends_steadily(&self) -> bool {
        self.uneven_starts * 8 > self.seen.max(SAMPLE as u64)
            && self.uneven_starts > self.uneven_ends * 4
    }

    /// Where a line rests at the level of a mark between a port's bytes, the marks that follow are
    /// longer than any others of their value, and their spaces are not.
    pub(crate) fn padding(&self, rules: &Rules) -> Option<Padding> {
        let blur = rules.resolution.step() + Picoseconds::from_ns(20);
        [2, 4, 8].into_iter().find_map(|every| {
            let gather = |is_first: bool, figure: usize| {
                let mut all = Spread::default();
                let places = (0..8).filter(|place| (place % every == 0) == is_first);
                places.for_each(|place| all.merge(&self.places[place][figure]));
                all
            };
            let ([marks, spaces], [plain, plain_spaces]) = (
                [0, 1].map(|it| gather(true, it)),
                [0, 1].map(|it| gather(false, it)),
            );
            let [width, most] = [marks.min - plain.min, marks.max - plain.max];
            let is_near = |a: Picoseconds, b: Picoseconds| a.0.abs_diff(b.0) <= blur.0;
            let is_padded = marks.count >= 8
                && width >= LEAST_PADDING + blur
                && is_near(Picoseconds(width.0 / 2), Picoseconds(most.0 / 2))
                && plain.max - plain.min >= JITTER
                && is_near(spaces.min, plain_spaces.min)
                && is_near(spaces.max, plain_spaces.max);
            is_padded.then_some(Padding {
                every,
                width,
                shortest: marks.min,
            })
        })
    }
}
