//! Patterns, drawn into the frame buffer.

use ledrig_testcard::{Picture, Random};

use crate::Image;
use crate::console::Run;

/// The bytes that one strip takes, or `usize::MAX` if they cannot be counted.
fn strip_bytes<I: Image>(run: Run) -> usize {
    run.pixels
        .saturating_mul(const { I::ORDER.bytes_per_pixel() })
}

/// The bytes that `run` needs as an array for each strip.
pub(crate) fn array_bytes<I: Image>(run: Run) -> usize {
    strip_bytes::<I>(run).saturating_mul(run.lanes.into())
}

/// The bytes that `run` needs as bit-slices, however few its lanes.
pub(crate) fn slice_bytes<I: Image>(run: Run) -> usize {
    strip_bytes::<I>(run).saturating_mul(8)
}

/// Draws `random` as an array for each strip.
#[inline(never)]
pub(crate) fn random_arrays<I: Image>(run: Run, frame: u16, buffer: &mut [u8]) -> &[u8] {
    let arrays = &mut buffer[..array_bytes::<I>(run)];
    for (lane, strip) in (0..).zip(arrays.chunks_mut(strip_bytes::<I>(run).max(1))) {
        let source = if I::SWAPS_LANES && lane < 2 {
            1 - lane
        } else {
            lane
        };
        Random::new(run.seed, frame, source).fill(strip);
    }
    arrays
}

/// Draws `random` as bit-slices.
pub(crate) fn random_slices<I: Image>(run: Run, frame: u16, buffer: &mut [u8]) -> &[u8] {
    let slices = &mut buffer[..slice_bytes::<I>(run)];
    let channels = const { I::ORDER.bytes_per_pixel() };
    slices.fill(0);
    for lane in 0..run.lanes {
        let (mut random, pin) = (Random::new(run.seed, frame, lane), 1 << lane);
        // Four pixels use up a whole number of the generator's steps.
        for four_columns in slices.chunks_mut(4 * 8 * channels) {
            let pixels = &mut [0; 16][..4 * channels];
            random.fill(pixels);
            for (column, pixel) in four_columns
                .chunks_mut(8 * channels)
                .zip(pixels.chunks(channels))
            {
                light::<I>(column, pin, pixel);
            }
        }
    }
    slices
}

/// Draws `picture` as bit-slices.
#[inline(never)]
pub(crate) fn picture_slices<I: Image>(run: Run, buffer: &mut [u8]) -> &[u8] {
    let slices = &mut buffer[..slice_bytes::<I>(run)];
    slices.fill(0);
    let columns = slices.chunks_mut(8 * const { I::ORDER.bytes_per_pixel() });
    for (column, lanes) in columns.zip(Picture::new(run.seed)) {
        light::<I>(column, lanes << I::FIRST_PIN, &Picture::COLOR);
    }
    slices
}

/// Adds a pixel on `pins` to the slices of one column.
pub fn light<I: Image>(column: &mut [u8], pins: u8, pixel: &[u8]) {
    for (slices, &offset) in column.chunks_mut(8).zip(I::ORDER.offsets()) {
        let mut byte = pixel[usize::from(offset)];
        for slice in slices {
            if byte & 0x80 != 0 {
                *slice |= pins;
            }
            byte <<= 1;
        }
    }
}
