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
    /// How many counts there are, and the sum of what their misplaced phases can have moved them by.
    number: f64,
    misplaced: f64,
}

impl Rare {
    /// `common` is the chain's estimate for the other value, and `excess` how far it strayed.
    pub(super) fn add(&mut self, phases: &Phases, common: &Estimate, excess: f64) {
        // A count changes at two phases, and either can be misplaced.
        let misplaced = common.unseen.max(2.0 * excess);
        if misplaced <= MOST_MISPLACED {
            let number = phases.number();
            (self.phases.get_or_insert_with(|| Box::new(Phases::new()))).merge(phases);
            (self.number, self.misplaced) =
                (self.number + number, self.misplaced + number * misplaced);
        }
    }

    /// The width and its bound, in samples.
    pub(super) fn width(&self) -> Option<(f64, f64)> {
        let (estimate, _) = self.phases.as_ref()?.estimate(true)?;
        Some((
            estimate.value,
            estimate.error() + self.misplaced / self.number,
        ))
    }
}
