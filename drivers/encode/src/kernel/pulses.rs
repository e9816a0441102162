//! Draws the part of each one-wire bit that carries data.

use super::{Block, Frame, Kernel, Path, PixelSize, Vector};

/// Where the data of each bit lies in a framebuffer. Lengths are in bytes, and whole pixels.
#[derive(Clone, Copy, Debug)]
pub struct Pulses {
    /// The size of a pixel.
    pub pixel: PixelSize,
    /// From the start of a bit to its data.
    pub start: usize,
    /// The data.
    pub len: usize,
    /// From one bit to the next.
    pub period: usize,
    /// The bytes that a lane sends in one line.
    pub per_line: usize,
}

impl Path {
    /// Draws the bytes of `block` that `picks` lists, as bytes `first` and up of every lane.
    pub fn pulses(
        self,
        pulses: Pulses,
        block: &Block,
        picks: &[u8],
        first: usize,
        frame: &mut Frame<'_>,
    ) {
        self.run(Draw {
            pulses,
            block,
            picks,
            first,
            bytes: frame.bytes,
            stride: frame.stride,
        });
    }
}

struct Draw<'a> {
    pulses: Pulses,
    block: &'a Block,
    picks: &'a [u8],
    first: usize,
    bytes: &'a mut [u8],
    stride: usize,
}

impl Kernel for Draw<'_> {
    fn reference(self) {
        let Pulses {
            pixel,
            start,
            len,
            period,
            per_line,
        } = self.pulses;
        for (byte, &pick) in (self.first..).zip(self.picks) {
            let line = &mut self.bytes[byte / per_line * self.stride..];
            for (bit, word) in (byte % per_line * 8..).zip(self.block.pixels(pick.into())) {
                let data = &mut line[bit * period + start..][..len];
                match pixel {
                    PixelSize::Two => data.as_chunks_mut().0.fill((word as u16).to_le_bytes()),
                    PixelSize::Four => data.as_chunks_mut().0.fill(word.to_le_bytes()),
                }
            }
        }
    }

    /// The stores set the pace, so each length gets the fewest, and no loop.
    #[inline(always)]
    fn tuned<V: Vector>(self) {
        match self.pulses.len {
            8..=16 => self.fill::<V, 8, 8>(),
            17..=32 => self.fill::<V, 16, 16>(),
            33..=48 => self.fill::<V, 32, 16>(),
            49..=64 => self.fill::<V, 32, 32>(),
            65..=96 => self.fill::<V, 64, 32>(),
            _ => self.reference(),
        }
    }
}

impl Draw<'_> {
    #[inline(always)]
    fn fill<V: Vector, const HEAD: usize, const TAIL: usize>(self) {
        match self.pulses.pixel {
            PixelSize::Two => self.fill_with::<V, HEAD, TAIL>(PixelSize::Two),
            PixelSize::Four => self.fill_with::<V, HEAD, TAIL>(PixelSize::Four),
        }
    }

    /// Covers each bit's data with its first `HEAD` bytes and its last `TAIL`, which may overlap.
    #[inline(always)]
    fn fill_with<V: Vector, const HEAD: usize, const TAIL: usize>(self, pixel: PixelSize) {
        let Pulses {
            start,
            len,
            period,
            per_line,
            ..
        } = self.pulses;
        assert!(HEAD <= len && TAIL <= len && len <= period);
        let fill = |data: &mut [u8], word: u32| {
            // A processor does not foresee stores that skip most cache lines.
            V::prefetch(data.as_ptr().wrapping_add(self.stride));
            let word = pixel.repeat(word).to_le_bytes();
            data[..HEAD].as_chunks_mut().0.fill(word);
            data[len - TAIL..len].as_chunks_mut().0.fill(word);
        };
        let (mut y, mut cell) = (self.first / per_line, self.first % per_line);
        let mut picks = self.picks;
        while !picks.is_empty() {
            let in_line;
            (in_line, picks) = picks.split_at(picks.len().min(per_line - cell));
            let mut rest = &mut self.bytes[y * self.stride + cell * 8 * period + start..];
            for &pick in in_line {
                for step in 0..7 {
                    let bit;
                    (bit, rest) = rest.split_at_mut(period);
                    fill(bit, self.block.pixel(pick.into(), step));
                }
                // A frame can end before its last bit does.
                fill(&mut rest[..len], self.block.pixel(pick.into(), 7));
                rest = rest.get_mut(period..).unwrap_or_default();
            }
            (y, cell) = (y + 1, 0);
        }
    }
}
