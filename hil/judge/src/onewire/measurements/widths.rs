//! The widths measured on one lane.

use ledrig_trace::{Picoseconds, Resolution};

use crate::Bin;
use crate::measure::Spread;

const BIN: Picoseconds = Picoseconds::from_ns(10);
/// The last bin takes everything longer.
const BINS: usize = 512;
/// Widths further than this and a sample from the commonest are no part of what is typical.
const REACH: Picoseconds = Picoseconds::from_ns(200);
/// More than a loop that polls a timer varies a width by.
const LEAST_APART: Picoseconds = Picoseconds::from_ns(90);

/// A width that every bit of one value has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Span {
    Mark(bool),
    Space(bool),
    Period(bool),
}

impl Span {
    pub(crate) const ALL: [Self; 6] = [
        Self::Mark(false),
        Self::Mark(true),
        Self::Space(false),
        Self::Space(true),
        Self::Period(false),
        Self::Period(true),
    ];

    /// Its place in `ALL`.
    pub(super) fn index(self) -> usize {
        match self {
            Self::Mark(bit) => usize::from(bit),
            Self::Space(bit) => 2 + usize::from(bit),
            Self::Period(bit) => 4 + usize::from(bit),
        }
    }
}

/// Each array is for a 0 and for a 1.
#[derive(Default)]
pub(crate) struct Widths {
    pub(crate) marks: [Tally; 2],
    /// Inside frames only.
    pub(crate) spaces: [Tally; 2],
    pub(crate) periods: [Tally; 2],
    /// Between frames.
    pub(crate) reset: Spread,
    /// The idle time from the last frame to the end of the capture, which went on for longer.
    pub(crate) tail: Option<Picoseconds>,
}

impl Widths {
    pub(crate) fn of(&self, span: Span) -> &Tally {
        match span {
            Span::Mark(bit) => &self.marks[usize::from(bit)],
            Span::Space(bit) => &self.spaces[usize::from(bit)],
            Span::Period(bit) => &self.periods[usize::from(bit)],
        }
    }

    /// How many 0s and how many 1s there were.
    pub(crate) fn bits(&self) -> [u64; 2] {
        self.marks.each_ref().map(|marks| marks.spread.count)
    }

    /// Every space inside a frame.
    pub(crate) fn gaps(&self) -> Spread {
        of_both(&self.spaces)
    }

    pub(crate) fn period(&self) -> Spread {
        of_both(&self.periods)
    }
}

fn of_both([zeros, ones]: &[Tally; 2]) -> Spread {
    let mut all = zeros.spread;
    all.merge(&ones.spread);
    all
}

/// A spread with a histogram.
pub(crate) struct Tally {
    pub(crate) spread: Spread,
    /// A count and a sum for each.
    bins: Box<[(u64, u64); BINS]>,
}

/// Widths that are about the same.
#[derive(Clone, Copy)]
pub(crate) struct Cluster {
    pub(crate) count: u64,
    pub(crate) mean: Picoseconds,
    /// The least and the most that belong to it.
    pub(super) ends: [Picoseconds; 2],
}

impl Default for Tally {
    fn default() -> Self {
        Self {
            spread: Spread::default(),
            bins: Box::new([(0, 0); BINS]),
        }
    }
}

impl Tally {
    #[inline]
    pub(super) fn add(&mut self, width: Picoseconds, times: u64) {
        self.spread.add_many(width, times);
        let (count, sum) = &mut self.bins[(width.0 / BIN.0).min(BINS as u64 - 1) as usize];
        *count += times;
        *sum = sum.wrapping_add(width.0.wrapping_mul(times));
    }

    /// Leaves out widths too long for the histogram.
    pub(crate) fn cluster(&self, resolution: Resolution) -> Option<Cluster> {
        let bins = &self.bins[..BINS - 1];
        let peak = (0..bins.len()).max_by_key(|&index| bins[index].0)?;
        let reach = ((REACH + resolution.step()).0 / BIN.0).min(BINS as u64) as usize + 1;
        let near = peak.saturating_sub(reach)..bins.len().min(peak + reach + 1);
        let count: u64 = bins[near.clone()].iter().map(|bin| bin.0).sum();
        let sum: u64 = bins[near.clone()].iter().map(|bin| bin.1).sum();
        Some(Cluster {
            count,
            mean: Picoseconds((sum + count / 2).checked_div(count)?),
            ends: [near.start, near.end].map(|bin| Picoseconds(bin as u64 * BIN.0)),
        })
    }

    /// The greatest share that one steady width explains.
    pub(crate) fn share_of_one_width(&self, resolution: Resolution) -> f64 {
        let bins = (resolution.step().0 / BIN.0).min(BINS as u64 - 4) as usize + 4;
        let counts = self
            .bins
            .windows(bins)
            .map(|near| near.iter().map(|bin| bin.0).sum::<u64>());
        counts.max().unwrap_or(0) as f64 / self.spread.count as f64
    }

    /// The two steady widths that nearly all are, if sampling and jitter cannot have split one.
    pub(crate) fn pair(&self, resolution: Resolution) -> Option<[Cluster; 2]> {
        let step = resolution.step();
        let common = self.bins[..BINS - 1].iter();
        let common = Vec::from_iter(common.filter(|bin| bin.0 >= 4.max(self.spread.count / 200)));
        let steady = |bins: &[&(u64, u64)]| {
            let ends = [bins[0], bins[bins.len() - 1]].map(|(count, sum)| Picoseconds(sum / count));
            let [count, sum] =
                (bins.iter()).fold([0, 0], |all, bin| [all[0] + bin.0, all[1] + bin.1]);
            let mean = Picoseconds(sum / count);
            (ends[1] - ends[0] <= step + BIN + BIN).then_some(Cluster { count, mean, ends })
        };
        let least = LEAST_APART.max(Picoseconds(step.0 / 10 * 17));
        let [mut short, mut long] = (1..common.len())
            .filter_map(|split| Some([steady(&common[..split])?, steady(&common[split..])?]))
            .find(|[short, long]| long.mean - short.mean >= least)?;
        // A width near a whole number of samples has a second count that is too rare to be common.
        let midway = (short.mean.0.midpoint(long.mean.0) / BIN.0) as usize;
        short.count = self.bins[..midway].iter().map(|bin| bin.0).sum();
        long.count = self.spread.count - short.count;
        Some([short, long])
    }

    pub(crate) fn histogram(&self) -> Vec<Bin> {
        let filled = self.bins.iter().enumerate().filter(|(_, bin)| bin.0 > 0);
        let bin = |(index, &(count, _)): (usize, &(u64, u64))| {
            let from = index as f64 * BIN.as_ns();
            let to = match index == BINS - 1 {
                true => self.spread.max.as_ns().max(from + BIN.as_ns()),
                false => from + BIN.as_ns(),
            };
            Bin { from, to, count }
        };
        filled.map(bin).collect()
    }
}
