//! The inner loops of ledrig's own drivers.
//!
//! **Not part of the stable API**: anything here may change in any release.
//!
//! Each kernel is written twice: plainly, as the reference, and once for any `Vector`. A [`Path`]
//! chooses which runs. All panic on buffers that are too short for what they are asked to do.

mod eight;
mod levels;
mod path;
mod pulses;
mod shifts;
mod transpose;
mod vector;

pub use self::levels::{Gamma, Level, split};
pub use self::path::Path;
pub use self::pulses::Pulses;
pub use self::shifts::{Columns, Shift};
pub use self::transpose::Block;
use self::vector::{Shuffle, Vector};

/// A framebuffer. On a Pi it is uncached, so kernels write each line forwards and never read it.
#[derive(Debug)]
pub struct Frame<'a> {
    /// The pixels.
    pub bytes: &'a mut [u8],
    /// Bytes from one line to the next.
    pub stride: usize,
}

/// The size of a little-endian pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PixelSize {
    /// 16 bits.
    Two = 2,
    /// 32 bits.
    Four = 4,
}

impl PixelSize {
    /// Four bytes of a run of `pixel`.
    #[inline(always)]
    const fn repeat(self, pixel: u32) -> u32 {
        match self {
            Self::Two => (pixel & 0xFFFF) * 0x0001_0001,
            Self::Four => pixel,
        }
    }
}

/// One call of an inner loop, with its arguments.
///
/// The tuned methods and all that they call are inlined, so that they are compiled for the
/// instruction set of the path that runs them.
trait Kernel: Sized {
    fn reference(self);

    fn tuned<V: Vector>(self);

    /// For a kernel that can do better still with a byte shuffle.
    #[inline(always)]
    #[allow(dead_code, reason = "only some processors have a shuffle")]
    fn shuffled<V: Shuffle>(self) {
        self.tuned::<V>();
    }
}
