//! One pulse.

use ledrig_trace::Picoseconds;

/// A mark, and the space up to the next one.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pulse {
    pub(crate) at: Picoseconds,
    pub(crate) mark: Picoseconds,
    pub(crate) space: Picoseconds,
    /// The mark is longer than a 0, and another lane ended a 0 during it.
    pub(crate) beside_zero: bool,
}

impl Pulse {
    pub(crate) fn period(&self) -> Picoseconds {
        self.mark + self.space
    }

    /// Whether they differ only in when they come.
    #[inline]
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        (self.mark, self.space, self.beside_zero) == (other.mark, other.space, other.beside_zero)
    }
}
