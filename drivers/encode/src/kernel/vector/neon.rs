//! NEON, on 64-bit ARM. This module is built only for targets that always have it.
#![allow(unsafe_code)]

use core::arch::aarch64::*;

use super::{Shuffle, Vector, zip_rows};
use crate::kernel::Kernel;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::kernel) struct Simd;

impl Simd {
    #[inline]
    pub(in crate::kernel) fn detect() -> Option<Self> {
        Some(Self)
    }

    pub(in crate::kernel) const fn name(self) -> &'static str {
        "neon"
    }

    #[inline]
    pub(in crate::kernel) fn run(self, kernel: impl Kernel) {
        kernel.shuffled::<uint8x16_t>();
    }
}

impl Vector for uint8x16_t {
    const BYTES: usize = 16;

    #[inline(always)]
    fn splat(word: u32) -> Self {
        // SAFETY: there is NEON.
        unsafe { vreinterpretq_u8_u32(vdupq_n_u32(word)) }
    }

    #[inline(always)]
    fn load(bytes: &[u8]) -> Self {
        // SAFETY: there is NEON, and the slice is as long as the load.
        unsafe { vld1q_u8(bytes[..Self::BYTES].as_ptr()) }
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8]) {
        // SAFETY: there is NEON, and the slice is as long as the store.
        unsafe { vst1q_u8(bytes[..Self::BYTES].as_mut_ptr(), self) }
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        // SAFETY: there is NEON.
        unsafe { vandq_u8(self, other) }
    }

    #[inline(always)]
    fn exchange<const SHIFT: i32>(a: Self, b: Self, mask: Self) -> (Self, Self) {
        // SAFETY: there is NEON.
        unsafe {
            let down = vreinterpretq_u8_u64(vshrq_n_u64::<SHIFT>(vreinterpretq_u64_u8(a)));
            let up = vreinterpretq_u8_u64(vshlq_n_u64::<SHIFT>(vreinterpretq_u64_u8(b)));
            (vbslq_u8(mask, a, up), vbslq_u8(mask, down, b))
        }
    }

    #[inline(always)]
    fn interleave<const N: usize>(rows: [Self; N]) -> [Self; N] {
        // SAFETY: there is NEON.
        zip_rows(rows, |a, b| unsafe { (vzip1q_u8(a, b), vzip2q_u8(a, b)) })
    }
}

impl Shuffle for uint8x16_t {
    #[inline(always)]
    fn load_source(bytes: &[u8; 16]) -> Self {
        Self::load(bytes)
    }

    #[inline(always)]
    fn pick(self, pattern: Self) -> Self {
        // SAFETY: there is NEON.
        unsafe { vqtbl1q_u8(self, pattern) }
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        // SAFETY: there is NEON.
        unsafe { vorrq_u8(self, other) }
    }

    #[inline(always)]
    fn load_colors(bytes: &[u8]) -> [Self; 3] {
        // SAFETY: there is NEON, and the slice is as long as the load.
        let colors = unsafe { vld3q_u8(bytes[..3 * Self::BYTES].as_ptr()) };
        [colors.0, colors.1, colors.2]
    }

    /// A look-up in a quarter of the table leaves the bytes whose index is past its end.
    #[inline(always)]
    fn look_up(mut indexes: [Self; 3], table: &[u8; 256], _: &[[u8; 16]; 16]) -> [Self; 3] {
        let mut found = indexes;
        for quarter in table.as_chunks::<64>().0 {
            // SAFETY: there is NEON, and the array is as long as the load.
            unsafe {
                let quarter = vld1q_u8_x4(quarter.as_ptr());
                for (found, indexes) in found.iter_mut().zip(&mut indexes) {
                    *found = vqtbx4q_u8(*found, quarter, *indexes);
                    *indexes = vsubq_u8(*indexes, vdupq_n_u8(64));
                }
            }
        }
        found
    }

    #[inline(always)]
    fn count_below(values: [Self; 3], limits: &[[u8; 16]; 7]) -> [Self; 3] {
        let mut counts = [Self::splat(0); 3];
        for limit in limits {
            for (count, value) in counts.iter_mut().zip(values) {
                // SAFETY: there is NEON.
                *count = unsafe {
                    let limit = veorq_u8(Self::load(limit), vdupq_n_u8(0x80));
                    vsubq_u8(*count, vcgtq_u8(value, limit))
                };
            }
        }
        counts
    }

    #[inline(always)]
    fn store_pairs(self, high: Self, bytes: &mut [u8]) {
        // SAFETY: there is NEON, and the slice is as long as the store.
        unsafe { vst2q_u8(bytes[..2 * Self::BYTES].as_mut_ptr(), uint8x16x2_t(self, high)) }
    }
}
