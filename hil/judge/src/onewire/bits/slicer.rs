//! Tells a 0 from a 1, as the sender meant them.
//!
//! Two distinct widths are a 0 and a 1, whatever the chip would make of them, so the chip's own
//! line is kept only as far as it runs between them.

use std::ops::Range;

use ledrig_trace::Picoseconds;

use super::coarse::Coarse;
use super::shapes::Shape;
use crate::onewire::pulses::Pulse;
use crate::onewire::rules::Rules;

/// A bin is about 16 ns.
const BIN_SHIFT: u32 = 14;
const BINS: usize = 256;
/// Less than any driver puts between a 0 and a 1, and more than it varies either by.
const LEAST_DIFFERENCE: f64 = 150e3;
const LEAST_RATIO: f64 = 1.4;

pub(super) struct Slicer {
    /// A mark over this is a 1.
    pub(super) threshold: Picoseconds,
    /// Marks that could have been either bit.
    pub(super) guesses: u64,
    coarse: Option<Coarse>,
    /// The pulses so far, by the width of their marks.
    bins: Box<[Sum; BINS]>,
    /// The bins that have had any, in order.
    filled: Vec<u8>,
}

#[derive(Clone, Copy, Default)]
struct Sum {
    count: u64,
    marks: u64,
    spaces: u64,
}

/// Pulses of about one width, with their means in picoseconds.
struct Cluster {
    count: u64,
    mark: f64,
    space: f64,
}

impl Slicer {
    pub(super) fn new(rules: &Rules) -> Self {
        Self {
            threshold: rules.midway,
            guesses: 0,
            coarse: Coarse::new(rules),
            bins: Box::new([Sum::default(); BINS]),
            filled: Vec::new(),
        }
    }

    /// Moves the threshold, if need be, before some runs are read. It is given their shapes and the
    /// first pulse of each.
    pub(super) fn study(
        &mut self,
        shapes: &[Shape],
        firsts: impl Iterator<Item = Pulse>,
        rules: &Rules,
    ) {
        self.threshold = rules.midway;
        if let Some(coarse) = &mut self.coarse {
            coarse.study(shapes);
            (self.threshold, self.guesses) = (coarse.line(), coarse.guesses());
        }
        if rules.is_coarse() {
            return;
        }
        // A burst's first mark is often unlike the rest, so it is taken out again.
        let all = shapes.iter().map(|shape| (shape.pulse, shape.count as i64));
        let inner = all.chain(firsts.map(|first| (first, -1)));
        for (pulse, times) in inner.filter(|(pulse, _)| pulse.space <= rules.pause) {
            if let Ok(bin) = u8::try_from(pulse.mark.0 >> BIN_SHIFT) {
                let sum = &mut self.bins[usize::from(bin)];
                if sum.count == 0
                    && let Err(place) = self.filled.binary_search(&bin)
                {
                    self.filled.insert(place, bin);
                }
                let add =
                    |sum: &mut u64, each: u64| *sum = sum.wrapping_add_signed(times * each as i64);
                add(&mut sum.count, 1);
                add(&mut sum.marks, pulse.mark.0);
                add(&mut sum.spaces, pulse.space.0);
            }
        }
        if let Some(line) = self.senders_line(rules) {
            self.threshold = Picoseconds(line as u64).min(rules.overlong);
        }
    }

    fn senders_line(&self, rules: &Rules) -> Option<f64> {
        let (line, step) = (self.threshold.0 as f64, rules.resolution.step().0 as f64);
        let reach = step + LEAST_DIFFERENCE / 3.0;
        let main = self.fullest(reach, |_| true)?;
        let is_across = |mark: f64| (mark > line) != (main.mark > line);
        let other = [true, false].into_iter().find_map(|across| {
            let is_apart = |mark| is_across(mark) == across && are_distinct(mark, main.mark);
            let other = self.fullest(reach, is_apart)?;
            other.is_meant_beside(&main).then_some(other.mark)
        });
        if let Some(other) = other {
            let (zero, one) = (other.min(main.mark), other.max(main.mark));
            let third = (one - zero) / 3.0;
            let (line, midway) = (line.clamp(zero + third, one - third), zero.midpoint(one));
            // Accidents stretch a mark, so one that is nearer to a 0 is a 1 only by habit.
            let count = |marks: Range<f64>| -> u64 {
                let inside = self.sums().filter(|sum| marks.contains(&sum.mark()));
                inside.map(|sum| sum.count).sum()
            };
            let is_habit = is_common(count(line..midway), count(midway..f64::INFINITY));
            return Some(if is_habit { line } else { line.max(midway) });
        }
        // One width, near enough to the line to be either: a 0 is the lesser part of its bit.
        let [zero, one] = rules.safe_marks.map(|window| window.ends());
        let doubtful = line.min(zero.1.0 as f64) - step..line.max(one.0.0 as f64) + step;
        let is_zero = main.mark < 0.45 * (main.mark + main.space);
        let common = self.sums().filter(|sum| sum.count * 50 > main.count);
        let mut marks = common.map(Sum::mark);
        let shortest = marks.next()?;
        let is_one_width = marks.all(|mark| mark - shortest < reach);
        (is_one_width && doubtful.contains(&main.mark)).then(|| match is_zero {
            true => line.max(main.mark + reach),
            false => line.min(main.mark - reach),
        })
    }

    fn sums(&self) -> impl Iterator<Item = &Sum> + Clone {
        let sums = self.filled.iter().map(|&bin| &self.bins[usize::from(bin)]);
        sums.filter(|sum| sum.count > 0)
    }

    /// The cluster around the fullest of the bins whose mark `allows`.
    fn fullest(&self, reach: f64, allows: impl Fn(f64) -> bool) -> Option<Cluster> {
        let filled = self.sums();
        let peak = filled.clone().filter(|sum| allows(sum.mark()));
        let peak = peak.max_by_key(|sum| sum.count)?.mark();
        let near = filled.filter(|sum| (sum.mark() - peak).abs() <= reach);
        let total = |figure: fn(&Sum) -> u64| near.clone().map(figure).sum::<u64>();
        let count = total(|sum| sum.count);
        Some(Cluster {
            count,
            mark: total(|sum| sum.marks) as f64 / count as f64,
            space: total(|sum| sum.spaces) as f64 / count as f64,
        })
    }
}

impl Sum {
    fn mark(&self) -> f64 {
        self.marks as f64 / self.count as f64
    }
}

impl Cluster {
    /// Whether it is the other value, and no accident: it is common, or it gives up as much space
    /// as it gains in mark.
    fn is_meant_beside(&self, main: &Self) -> bool {
        let traded = (main.space - self.space) / (self.mark - main.mark);
        are_distinct(self.mark, main.mark) && (is_common(self.count, main.count) || traded > 0.5)
    }
}

fn is_common(count: u64, others: u64) -> bool {
    count >= 4 && count * 50 >= others
}

fn are_distinct(a: f64, b: f64) -> bool {
    (a - b).abs() >= LEAST_DIFFERENCE && a.max(b) >= LEAST_RATIO * a.min(b)
}
