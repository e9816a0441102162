//! Lists the changes of a sample's bytes as edges or as steps.

use crate::{Edge, Picoseconds, Step};

/// What one byte of a sample did. Bit 0 is the lane `first`.
pub(crate) struct Change {
    pub(super) at: Picoseconds,
    pub(super) first: u16,
    pub(super) old: u8,
    pub(super) new: u8,
}

impl Change {
    #[inline(always)]
    fn step(&self, shift: u16) -> Step {
        Step {
            at: self.at,
            rises: u32::from(self.new & !self.old) << shift,
            falls: u32::from(self.old & !self.new) << shift,
        }
    }
}

pub(crate) trait Found: Sized {
    /// `are_tidy` says that each change has edges, and a time of its own.
    fn list(all: &mut Vec<Self>, changes: impl Iterator<Item = Change>, are_tidy: bool);
}

impl Found for Edge {
    #[inline(always)]
    fn list(all: &mut Vec<Self>, changes: impl Iterator<Item = Change>, _: bool) {
        for change in changes {
            for edge in change.step(0).edges() {
                let lane = change.first + edge.lane;
                all.push(Edge { lane, ..edge });
            }
        }
    }
}

/// For up to 32 lanes.
impl Found for Step {
    #[inline(always)]
    fn list(all: &mut Vec<Self>, changes: impl Iterator<Item = Change>, are_tidy: bool) {
        // Bytes after the last lane start at lane 32, and have no edges.
        let steps = changes.map(|change| change.step(change.first % 32));
        if are_tidy {
            return all.extend(steps);
        }
        for step in steps.filter(|step| step.rises | step.falls != 0) {
            match all.last_mut().filter(|last| last.at == step.at) {
                Some(last) => {
                    (last.rises, last.falls) = (last.rises | step.rises, last.falls | step.falls)
                }
                None => all.push(step),
            }
        }
    }
}
