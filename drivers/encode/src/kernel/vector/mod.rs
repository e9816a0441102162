//! What the kernels need of a register.

mod word;

core::cfg_select! {
    all(target_arch = "x86_64", target_feature = "sse2") => {
        mod avx2;
        pub(super) use self::avx2::Simd;
    }
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little") => {
        mod neon;
        pub(super) use self::neon::Simd;
    }
    _ => {
        mod none;
        pub(super) use self::none::Simd;
    }
}

/// The bytes in the widest vector.
pub(super) const WIDEST: usize = 32;

/// A row of bytes in a register.
pub(super) trait Vector: Copy {
    const BYTES: usize;

    /// The little-endian `word`, over and over.
    fn splat(word: u32) -> Self;

    /// Reads the start of `bytes`.
    fn load(bytes: &[u8]) -> Self;

    /// Writes the start of `bytes`.
    fn store(self, bytes: &mut [u8]);

    fn and(self, other: Self) -> Self;

    /// Hints that these bytes are about to be written. A Pi's framebuffer has no cache to fetch them into.
    #[inline(always)]
    fn prefetch(_: *const u8) {}

    /// Swaps the bits of `b` under `mask` with the bits of `a` that are `SHIFT` places higher.
    /// The mask is the low half of every `2 * SHIFT` bits.
    fn exchange<const SHIFT: i32>(a: Self, b: Self, mask: Self) -> (Self, Self);

    /// The first byte of each row, then the second of each, and so on. `N` is 4 or 8, or 2 in a [`Shuffle`].
    fn interleave<const N: usize>(rows: [Self; N]) -> [Self; N];
}

/// A vector that can rearrange its bytes in one step.
pub(super) trait Shuffle: Vector {
    /// Reads bytes to [`pick`](Self::pick) from.
    fn load_source(bytes: &[u8; 16]) -> Self;

    /// For each byte of `pattern`, the byte of the source at that index, or 0 for 0x80.
    fn pick(self, pattern: Self) -> Self;

    fn or(self, other: Self) -> Self;

    /// Reads the first RGB pixels of `bytes`, as a vector of each colour.
    fn load_colors(bytes: &[u8]) -> [Self; 3];

    /// The entry of `table` for each byte. `changes` is that table in rows, each xored with the
    /// row before it in its half.
    fn look_up(indexes: [Self; 3], table: &[u8; 256], changes: &[[u8; 16]; 16]) -> [Self; 3];

    /// For each byte, how many of `limits` are less. Those have 128 taken off, as AVX2 compares
    /// only signed bytes.
    fn count_below(values: [Self; 3], limits: &[[u8; 16]; 7]) -> [Self; 3];

    /// Writes each of its bytes followed by that of `high`.
    fn store_pairs(self, high: Self, bytes: &mut [u8]);
}

/// One round of a transposition: an exchange between each two rows that are `apart`.
#[inline(always)]
pub(super) fn exchange_rows<V: Vector, const N: usize, const SHIFT: i32>(
    rows: &mut [V; N],
    apart: usize,
    mask: V,
) {
    for pair in 0..N / 2 {
        let a = pair / apart * 2 * apart + pair % apart;
        (rows[a], rows[a + apart]) = V::exchange::<SHIFT>(rows[a], rows[a + apart], mask);
    }
}

/// Interleaves rows by rounds of perfect shuffles, given the `zip` of two.
#[inline(always)]
#[allow(dead_code, reason = "only some processors have a zip")]
fn zip_rows<V: Copy, const N: usize>(mut rows: [V; N], zip: impl Fn(V, V) -> (V, V)) -> [V; N] {
    for _ in 0..N.ilog2() {
        let before = rows;
        for pair in 0..N / 2 {
            (rows[2 * pair], rows[2 * pair + 1]) = zip(before[pair], before[pair + N / 2]);
        }
    }
    rows
}
