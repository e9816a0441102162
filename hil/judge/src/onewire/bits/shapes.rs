//! Counts pulses of the same shape, so that later work is done once for each shape and not for each pulse.

use std::ops::Range;

use crate::onewire::pulses::{Piece, Pulse};

const SLOTS: usize = 256;

/// Pulses that differ only in when they come. A shape may be listed more than once.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) pulse: Pulse,
    pub(crate) count: u64,
}

/// Appends the shapes of a run's pulses, and says where they are.
pub(super) fn count(run: &[Piece], shapes: &mut Vec<Shape>) -> Range<usize> {
    let start = shapes.len();
    // Where among the run's shapes one with this hash was last put.
    let mut slots = [0_u16; SLOTS];
    for piece in run {
        piece.count(|pulse, count| {
            let key = pulse.mark.0 ^ pulse.space.0 << 24 ^ u64::from(pulse.beside_zero) << 60;
            let slot = &mut slots[(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize];
            match shapes.get_mut(start + usize::from(*slot)) {
                Some(shape) if shape.pulse.is_like(pulse) => shape.count += count,
                _ => {
                    *slot = (shapes.len() - start) as u16;
                    shapes.push(Shape {
                        pulse: *pulse,
                        count,
                    });
                }
            }
        });
    }
    start..shapes.len()
}
