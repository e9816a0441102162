//! Widths as people are told them.

use ledrig_trace::Picoseconds;

pub(super) fn whole_ns(width: Picoseconds) -> Picoseconds {
    Picoseconds::from_ns(width.as_ns().round() as u64)
}
