//! AVX2, on x86-64.
#![allow(unsafe_code)]

use core::arch::x86_64::*;

use super::{Shuffle, Vector, zip_rows};
use crate::kernel::Kernel;

/// Proof that the processor has AVX2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::kernel) struct Simd(());

impl Simd {
    #[inline]
    pub(in crate::kernel) fn detect() -> Option<Self> {
        #[cfg(feature = "std")]
        let present = std::is_x86_feature_detected!("avx2");
        #[cfg(not(feature = "std"))]
        let present = cfg!(target_feature = "avx2");
        present.then_some(Self(()))
    }

    pub(in crate::kernel) const fn name(self) -> &'static str {
        "avx2"
    }

    #[inline]
    pub(in crate::kernel) fn run(self, kernel: impl Kernel) {
        #[target_feature(enable = "avx2")]
        fn with_avx2(kernel: impl Kernel) {
            kernel.shuffled::<Avx2>();
        }
        // SAFETY: `self` exists only if the processor has AVX2.
        unsafe { with_avx2(kernel) }
    }
}

/// Only [`Simd::run`] names this type, so its methods run only where there is AVX2.
#[derive(Clone, Copy)]
struct Avx2(__m256i);

impl Vector for Avx2 {
    const BYTES: usize = 32;

    #[inline(always)]
    fn splat(word: u32) -> Self {
        // SAFETY: there is AVX2.
        Self(unsafe { _mm256_set1_epi32(word.cast_signed()) })
    }

    #[inline(always)]
    fn load(bytes: &[u8]) -> Self {
        // SAFETY: there is AVX2, and the slice is as long as the unaligned load.
        Self(unsafe { _mm256_loadu_si256(bytes[..Self::BYTES].as_ptr().cast()) })
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8]) {
        // SAFETY: there is AVX2, and the slice is as long as the unaligned store.
        unsafe { _mm256_storeu_si256(bytes[..Self::BYTES].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        // SAFETY: there is AVX2.
        Self(unsafe { _mm256_and_si256(self.0, other.0) })
    }

    #[inline(always)]
    fn prefetch(bytes: *const u8) {
        // SAFETY: there is SSE, and a prefetch may name any address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(bytes.cast()) }
    }

    #[inline(always)]
    fn exchange<const SHIFT: i32>(Self(a): Self, Self(b): Self, mask: Self) -> (Self, Self) {
        // SAFETY: there is AVX2.
        unsafe {
            let differing = _mm256_xor_si256(_mm256_srli_epi64::<SHIFT>(a), b);
            let differing = _mm256_and_si256(differing, mask.0);
            let a = _mm256_xor_si256(a, _mm256_slli_epi64::<SHIFT>(differing));
            (Self(a), Self(_mm256_xor_si256(b, differing)))
        }
    }

    #[inline(always)]
    fn interleave<const N: usize>(rows: [Self; N]) -> [Self; N] {
        // SAFETY: there is AVX2.
        unsafe {
            let zipped = zip_rows(
                rows,
                #[inline(always)]
                |Self(a), Self(b)| {
                    (
                        Self(_mm256_unpacklo_epi8(a, b)),
                        Self(_mm256_unpackhi_epi8(a, b)),
                    )
                },
            );
            // Unpacking stays within each half of a register, so all the low halves go first.
            let mut rows = zipped;
            for pair in 0..N / 2 {
                let (Self(a), Self(b)) = (zipped[2 * pair], zipped[2 * pair + 1]);
                rows[pair] = Self(_mm256_permute2x128_si256::<0x20>(a, b));
                rows[pair + N / 2] = Self(_mm256_permute2x128_si256::<0x31>(a, b));
            }
            rows
        }
    }
}

impl Shuffle for Avx2 {
    #[inline(always)]
    fn load_source(bytes: &[u8; 16]) -> Self {
        // SAFETY: there is AVX2, and the array is as long as the unaligned load.
        Self(unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(bytes.as_ptr().cast())) })
    }

    #[inline(always)]
    fn pick(self, pattern: Self) -> Self {
        // SAFETY: there is AVX2.
        Self(unsafe { _mm256_shuffle_epi8(self.0, pattern.0) })
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        // SAFETY: there is AVX2.
        Self(unsafe { _mm256_or_si256(self.0, other.0) })
    }

    #[inline(always)]
    fn load_colors(bytes: &[u8]) -> [Self; 3] {
        /// For each colour, where its 16 values are once they are blended into one half of a register.
        const ORDERS: [[u8; 16]; 3] = [
            [0, 3, 6, 9, 12, 15, 2, 5, 8, 11, 14, 1, 4, 7, 10, 13],
            [1, 4, 7, 10, 13, 0, 3, 6, 9, 12, 15, 2, 5, 8, 11, 14],
            [2, 5, 8, 11, 14, 1, 4, 7, 10, 13, 0, 3, 6, 9, 12, 15],
        ];
        const EVERY_THIRD: [u8; 18] = [!0, 0, 0, !0, 0, 0, !0, 0, 0, !0, 0, 0, !0, 0, 0, !0, 0, 0];
        let parts = &bytes.as_chunks::<16>().0[..6];
        let mut colors = [Self::splat(0); 3];
        for part in 0..3 {
            // SAFETY: there is AVX2, and each array is as long as its unaligned load.
            let both = Self(unsafe { _mm256_loadu2_m128i(parts[part + 3].as_ptr().cast(), parts[part].as_ptr().cast()) });
            for color in 0..3 {
                let own = Self::load_source(EVERY_THIRD[(3 + part - color) % 3..].first_chunk().unwrap());
                colors[color] = colors[color].or(both.and(own));
            }
        }
        for color in 0..3 {
            colors[color] = colors[color].pick(Self::load_source(&ORDERS[color]));
        }
        colors
    }

    /// A shuffle gives 0 for a negative index. So as 16 is taken off again and again, each byte
    /// gathers the changes up to its own row.
    #[inline(always)]
    fn look_up(indexes: [Self; 3], _: &[u8; 256], changes: &[[u8; 16]; 16]) -> [Self; 3] {
        let (mut found, mut left) = ([Self::splat(0); 3], [indexes; 2]);
        // SAFETY: there is AVX2.
        unsafe {
            for left in &mut left[1] {
                left.0 = _mm256_xor_si256(left.0, _mm256_set1_epi8(i8::MIN));
            }
            // Unrolled, this is reordered until it no longer fits in the registers.
            for row in 0..core::hint::black_box(8).min(8) {
                for (half, left) in left.iter_mut().enumerate() {
                    let row = Self::load_source(&changes[8 * half + row]);
                    for (found, left) in found.iter_mut().zip(left) {
                        found.0 = _mm256_xor_si256(found.0, row.pick(*left).0);
                        left.0 = _mm256_subs_epi8(left.0, _mm256_set1_epi8(16));
                    }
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
                // SAFETY: there is AVX2.
                count.0 = unsafe {
                    let signed = _mm256_xor_si256(value.0, _mm256_set1_epi8(i8::MIN));
                    _mm256_sub_epi8(count.0, _mm256_cmpgt_epi8(signed, Self::load_source(limit).0))
                };
            }
        }
        counts
    }

    #[inline(always)]
    fn store_pairs(self, high: Self, bytes: &mut [u8]) {
        let [first, second] = Self::interleave([self, high]);
        first.store(bytes);
        second.store(&mut bytes[Self::BYTES..]);
    }
}
