//! Pulses in a row, whether they were paired one by one or as beats.

use std::ops::Range;
use std::sync::Arc;

use ledrig_trace::Picoseconds;

use super::beats::{Beats, WORD};
use super::pulse::Pulse;

#[derive(Clone)]
pub(crate) enum Piece<'a> {
    Listed(&'a [Pulse]),
    /// A lane's part in some of these. It has no pause.
    Beats(&'a Beats, u32, Range<usize>),
}

impl Piece<'_> {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Listed(pulses) => pulses.len(),
            Self::Beats(.., range) => range.len(),
        }
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Pulse {
        match self {
            Self::Listed(pulses) => pulses[index],
            Self::Beats(beats, lane, range) => beats.pulse(*lane, range.start + index),
        }
    }

    /// Hands `take` the pulses, leaving out their times, with how many are like each.
    #[inline]
    pub(crate) fn count(&self, mut take: impl FnMut(&Pulse, u64)) {
        match self {
            Self::Listed(pulses) => pulses.iter().for_each(|pulse| take(pulse, 1)),
            Self::Beats(beats, lane, range) => words(range).for_each(|(word, skipped, length)| {
                beats.shapes(*lane, word, |shape, places| {
                    if let places @ 1.. = places << skipped >> (WORD - length) {
                        take(shape, places.count_ones().into());
                    }
                });
            }),
        }
    }

    /// Hands `take` up to 64 pulses at a time: a bit for each whose shape passes `test`, the last
    /// lowest, and how many pulses that is.
    #[inline]
    pub(crate) fn test(&self, test: impl Fn(&Pulse) -> bool, mut take: impl FnMut(u64, usize)) {
        match self {
            Self::Listed(pulses) => pulses.chunks(WORD).for_each(|pulses| {
                let passed = pulses
                    .iter()
                    .fold(0, |word, pulse| word << 1 | u64::from(test(pulse)));
                take(passed, pulses.len());
            }),
            Self::Beats(beats, lane, range) => words(range).for_each(|(word, skipped, length)| {
                let mut passed = 0;
                beats.shapes(*lane, word, |shape, places| {
                    passed |= places * u64::from(test(shape))
                });
                take(passed << skipped >> (WORD - length), length);
            }),
        }
    }

    /// When its pulses start: some of a list that lanes may share.
    pub(crate) fn starts(&self) -> (Arc<Vec<Picoseconds>>, Range<usize>) {
        match self {
            Self::Listed(pulses) => (
                Arc::new(pulses.iter().map(|it| it.at).collect()),
                0..pulses.len(),
            ),
            Self::Beats(beats, _, range) => (beats.starts.clone(), range.clone()),
        }
    }
}

/// Each word that holds some of these beats, with how many come before them and how many they are.
fn words(beats: &Range<usize>) -> impl Iterator<Item = (usize, usize, usize)> {
    (beats.start / WORD..beats.end.div_ceil(WORD)).map(|word| {
        let (start, end) = (
            beats.start.max(word * WORD),
            beats.end.min((word + 1) * WORD),
        );
        (word, start % WORD, end - start)
    })
}
