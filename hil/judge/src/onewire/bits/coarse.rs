//! The line between a 0 and a 1 where a count of samples can fit both.
//!
//! No fixed line is safe then. But one true width shows as at most two neighbouring counts, so the
//! line goes where it leaves two such clusters.

use std::ops::RangeInclusive;

use ledrig_trace::Picoseconds;

use super::shapes::Shape;
use crate::onewire::rules::Rules;

const COUNTS: usize = 32;

pub(super) struct Coarse {
    step: f64,
    windows: [RangeInclusive<f64>; 2],
    /// The greatest count that reads as 0 is one of these.
    splits: RangeInclusive<usize>,
    seen: [u64; COUNTS],
}

impl Coarse {
    /// `None` where sampling is fine enough.
    pub(super) fn new(rules: &Rules) -> Option<Self> {
        let step = rules.resolution.step().0 as f64;
        let windows = rules
            .chip
            .marks
            .map(|window| window.ends().0.0 as f64..=window.ends().1.0 as f64);
        if step * 5.0 < middle(&windows[1]) - middle(&windows[0]) {
            return None;
        }
        let last_sure_zero = ((windows[1].start() / step) as usize).saturating_sub(1);
        let last_possible_zero = (windows[0].end() / step).ceil() as usize;
        (last_sure_zero < last_possible_zero && last_possible_zero < COUNTS - 1).then_some(Self {
            step,
            windows,
            splits: last_sure_zero..=last_possible_zero,
            seen: [0; COUNTS],
        })
    }

    pub(super) fn study(&mut self, shapes: &[Shape]) {
        for Shape {
            pulse,
            count: times,
        } in shapes
        {
            let count = (pulse.mark.0 as f64 / self.step + 0.5) as usize;
            self.seen[count.min(COUNTS - 1)] += times;
        }
    }

    /// How many marks could have been either bit.
    pub(super) fn guesses(&self) -> u64 {
        let doubtful = self.splits.start() + 1..=*self.splits.end();
        self.seen[doubtful].iter().sum()
    }

    pub(super) fn line(&self) -> Picoseconds {
        Picoseconds(((self.best_split() as f64 + 0.5) * self.step) as u64)
    }

    fn best_split(&self) -> usize {
        let costs = self.splits.clone().map(|split| (self.cost(split), split));
        costs.min().map_or(0, |(_, split)| split)
    }

    /// In order of weight: marks outside their cluster; clusters, unless a lone one fits its
    /// window; and the distance of the clusters from the middles of their windows.
    fn cost(&self, split: usize) -> (u64, bool, u64) {
        let (mut outliers, mut distance, mut clusters, mut fitting) = (0, 0.0, 0, 0);
        for (counts, window) in [0..split + 1, split + 1..COUNTS]
            .into_iter()
            .zip(&self.windows)
        {
            let seen = &self.seen[counts.clone()];
            let total: u64 = seen.iter().sum();
            if total == 0 {
                continue;
            }
            let best_pair = seen.windows(2).map(|pair| pair[0] + pair[1]).max();
            outliers += total - best_pair.unwrap_or(total);
            let samples: u64 = counts
                .zip(seen)
                .map(|(count, times)| count as u64 * times)
                .sum();
            let mean = samples as f64 / total as f64 * self.step;
            distance += (mean - middle(window)).abs() * total as f64;
            clusters += 1;
            fitting += u8::from(window.contains(&mean));
        }
        (outliers, (clusters, fitting) != (1, 1), distance as u64)
    }
}

fn middle(window: &RangeInclusive<f64>) -> f64 {
    window.start().midpoint(*window.end())
}
