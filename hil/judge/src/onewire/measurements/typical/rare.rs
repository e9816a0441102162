//! Gathers the counts of a rare value, of which no one chain has enough to fill the phases.
//!
//! A phase is the wait for the next sample, so it means the same in every chain, to within how
//! well each was fitted.

use super::phases::{Estimate, Phases};

/// A value is rare if the other is this many times as common.
const RARITY: u64 = 16;
/// In samples. A chain that cannot place its phases this well adds nothing.
const MOST_MISPLACED: f64 = 0.5;

/// The value that is rare among so many 0s and 1s.
pub(super) fn value([zeros, ones]: [u64; 2]) -> Option<bool> {
    (zeros.min(ones) > 0 && zeros.min(ones) * RARITY < zeros.max(ones)).then_some(ones < zeros)
}

#[derive(Default)]
pub(super) struct Rare {
    phases: Option<Box<Phases>>,
    /// The sum, over the counts, of what a misplaced phase can have moved each by.
    misplaced: f64,
}

impl Rare {
    /// `common` is the chain's estimate for the other value, and `excess` how far it strayed.
    pub(super) fn add(&mut self, phases: &Phases, common: &Estimate, excess: f64) {
        // A count changes at two phases, and either can be misplaced.
        let misplaced = common.unseen.max(2.0 * excess);
        if misplaced <= MOST_MISPLACED {
            (self.phases.get_or_insert_with(|| Box::new(Phases::new()))).merge(phases);
            self.misplaced += phases.number() * misplaced;
        }
    }

    /// The width and its bound, in samples.
    pub(super) fn width(&self) -> Option<(f64, f64)> {
        let (estimate, number) = self.phases.as_ref()?.estimate(true)?;
        Some((estimate.value, estimate.error() + self.misplaced / number))
    }
}
