//! The bits of a lane that are not yet part of a finished frame.

use std::sync::Arc;

use ledrig_trace::Picoseconds;

use super::times::Times;
use crate::onewire::bits::Run;

/// Bits are addressed by their number since the start of the capture.
#[derive(Default)]
pub(super) struct Store {
    /// Most significant bit first.
    words: Vec<u64>,
    /// The number of the first bit of `words`.
    base: u64,
    end: u64,
    /// When the latest bits began.
    times: Times,
}

impl Store {
    /// Only the latest `most_times` times are kept.
    pub(super) fn extend(&mut self, run: &Run, most_times: usize) {
        for piece in run.pieces {
            piece.test(
                |pulse| run.value(pulse),
                |bits, count| self.push_untimed(bits, count as u64),
            );
            self.times.push(piece.starts());
        }
        self.times.keep(most_times);
    }

    pub(super) fn push(&mut self, bit: bool, at: Picoseconds) {
        self.push_untimed(bit.into(), 1);
        self.times.push((Arc::new(vec![at]), 0..1));
    }

    /// The last `count` bits of `bits`, from 1 to 64.
    #[inline]
    fn push_untimed(&mut self, bits: u64, count: u64) {
        let (bits, used) = (bits << (64 - count), self.end % 64);
        if let Some(word) = self.words.last_mut().filter(|_| used > 0) {
            *word |= bits >> used;
        }
        if used == 0 || used + count > 64 {
            self.words.push(bits << ((64 - used) % 64));
        }
        self.end += count;
    }

    pub(super) fn time_of(&self, bit: u64) -> Option<Picoseconds> {
        self.times.get((self.end - bit) as usize)
    }

    /// Takes out some bits, given in rising order; later ones move up.
    pub(super) fn remove(&mut self, unwanted: &[u64]) {
        let Some(&first) = unwanted.first() else {
            return;
        };
        let kept = (first..self.end).filter(|bit| unwanted.binary_search(bit).is_err());
        let kept: Vec<bool> = kept.map(|bit| self.word_at(bit) >> 63 == 1).collect();
        self.times
            .remove(unwanted.iter().map(|bit| (self.end - bit) as usize));

        self.end = first;
        self.words
            .truncate((first - self.base).div_ceil(64) as usize);
        if let (Some(word), used @ 1..) = (self.words.last_mut(), first % 64) {
            *word &= !(u64::MAX >> used);
        }
        kept.into_iter()
            .for_each(|bit| self.push_untimed(bit.into(), 1));
    }

    /// `len` bits from `first`, with zeros filling the last byte.
    pub(super) fn bytes(&self, first: u64, len: u64) -> Vec<u8> {
        let starts = (first..first + len).step_by(64);
        let words: Vec<_> = starts.map(|bit| self.word_at(bit).to_be_bytes()).collect();
        let mut bytes = words.into_flattened();
        bytes.truncate(len.div_ceil(8) as usize);
        if let (Some(last), used @ 1..) = (bytes.last_mut(), len % 8) {
            *last &= !(0xff >> used);
        }
        bytes
    }

    fn word_at(&self, bit: u64) -> u64 {
        let index = ((bit - self.base) / 64) as usize;
        let next = self.words.get(index + 1).copied().unwrap_or(0);
        let pair = u128::from(self.words[index]) << 64 | u128::from(next);
        (pair << (bit % 64) >> 64) as u64
    }

    pub(super) fn discard_before(&mut self, bit: u64) {
        let words = (bit - self.base) / 64;
        self.words.drain(..words as usize);
        self.base += words * 64;
        self.times.keep((self.end - bit) as usize);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_and_their_times_close_up_after_a_removal() {
        let mut queue = Store::default();
        (0..200).for_each(|bit| queue.push(bit % 2 == 0, Picoseconds(bit)));
        queue.discard_before(70);
        queue.remove(&[124, 129]);
        assert_eq!(queue.end, 198);
        assert_eq!(queue.bytes(120, 12), [0b1010_0101, 0b1010_0000]);
        assert_eq!(queue.time_of(128), Some(Picoseconds(130)));
    }
}
