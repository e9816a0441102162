//! Turns RGB pixels into a row of levels for each colour.

use core::array::from_fn;

use super::{Kernel, Path, Shuffle, Vector};

/// A little-endian level.
pub type Level = [u8; 2];

/// The level of each value of a colour.
#[derive(Clone, Debug)]
pub struct Gamma {
    levels: [u16; 256],
    /// The levels' low bytes.
    low: [u8; 256],
    /// The same in rows of 16, each xored with the row before it in its half.
    low_changes: [[u8; 16]; 16],
    /// For each high byte but the last, the greatest value that has it or a lesser one,
    /// less 128, over and over.
    ceilings: [[u8; 16]; 7],
}

impl Gamma {
    /// For levels of up to 11 bits that start at 0 and never fall.
    pub fn new(levels: [u16; 256]) -> Self {
        assert!(levels[0] == 0 && levels.is_sorted() && levels[255] < 1 << 11);
        let low = levels.map(|level| level as u8);
        let before = |value: usize| if value % 128 < 16 { 0 } else { low[value - 16] };
        Self {
            levels,
            low,
            low_changes: from_fn(|row| from_fn(|at| low[16 * row + at] ^ before(16 * row + at))),
            ceilings: from_fn(|high| {
                let count = levels.partition_point(|level| usize::from(level >> 8) <= high);
                [(count - 1) as u8 ^ 0x80; 16]
            }),
        }
    }
}

impl Path {
    /// Fills each of `colors` with its levels for `pixels`.
    #[inline]
    pub fn levels(self, gamma: &Gamma, pixels: &[[u8; 3]], colors: [&mut [Level]; 3]) {
        self.run(Levels {
            gamma,
            pixels,
            colors,
        });
    }
}

/// Parts pixels by colour, through `level`.
#[inline(always)]
pub fn split<T: Copy>(pixels: &[[T; 3]], mut colors: [&mut [Level]; 3], level: impl Fn(T) -> u16) {
    // Storing four levels at once takes a third off the time.
    let (fours, rest) = pixels.as_chunks::<4>();
    let mut words = colors
        .each_mut()
        .map(|levels| &mut levels.as_flattened_mut().as_chunks_mut().0[..fours.len()]);
    for (index, four) in fours.iter().enumerate() {
        for (color, words) in words.iter_mut().enumerate() {
            let levels = four.iter().map(|pixel| u64::from(level(pixel[color])));
            words[index] = levels
                .rfold(0, |word, level| word << 16 | level)
                .to_le_bytes();
        }
    }
    for (x, pixel) in (4 * fours.len()..).zip(rest) {
        for (levels, &sample) in colors.iter_mut().zip(pixel) {
            levels[x] = level(sample).to_le_bytes();
        }
    }
}

struct Levels<'a> {
    gamma: &'a Gamma,
    pixels: &'a [[u8; 3]],
    colors: [&'a mut [Level]; 3],
}

impl Kernel for Levels<'_> {
    fn reference(self) {
        for (color, levels) in self.colors.into_iter().enumerate() {
            for (x, pixel) in self.pixels.iter().enumerate() {
                levels[x] = self.gamma.levels[usize::from(pixel[color])].to_le_bytes();
            }
        }
    }

    #[inline(always)]
    fn tuned<V: Vector>(self) {
        split(self.pixels, self.colors, |value| {
            self.gamma.levels[usize::from(value)]
        });
    }

    #[inline(always)]
    fn shuffled<V: Shuffle>(self) {
        let Some(last) = self.pixels.len().checked_sub(V::BYTES) else {
            return self.tuned::<V>();
        };
        for step in 0..self.pixels.len().div_ceil(V::BYTES) {
            // The last step may overlap the one before.
            let first = last.min(step * V::BYTES);
            let values = V::load_colors(self.pixels[first..].as_flattened());
            let low = V::look_up(values, &self.gamma.low, &self.gamma.low_changes);
            let high = V::count_below(values, &self.gamma.ceilings);
            for color in 0..3 {
                low[color].store_pairs(high[color], self.colors[color][first..].as_flattened_mut());
            }
        }
    }
}
