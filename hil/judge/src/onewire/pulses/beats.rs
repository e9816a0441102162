//! Pairs edges into pulses for many lanes at once, for as long as they move together and nothing
//! is unusual.
//!
//! In a *beat*, some lanes rise together, fall at one time or two, and then rise together again. So
//! it has at most two pulses, and a bit for each lane says which that lane sent. Beats are kept in
//! words of 64, in which the first is the highest bit.

use std::sync::Arc;

use ledrig_trace::{Picoseconds, Step};

use super::pulse::Pulse;
use crate::onewire::rules::{LONGEST_DROPOUT, PAUSE, Rules};

pub(super) const WORD: usize = 64;

/// Beats in a row, on the same lanes.
#[derive(Clone, Default)]
pub(crate) struct Beats {
    /// When each starts, and then when the last ends.
    pub(crate) starts: Arc<Vec<Picoseconds>>,
    words: Vec<Word>,
    /// Those of each word in turn.
    kinds: Vec<Kind>,
}

#[derive(Clone)]
struct Word {
    /// For each eight lanes and each beat, the lanes with the shorter mark.
    short: [[u8; WORD]; 4],
    /// Where its kinds start and end.
    kinds: (usize, usize),
}

/// The beats of a word that are alike.
#[derive(Clone)]
struct Kind {
    /// The shorter mark, the longer, which may be the same, and the period.
    widths: [u64; 3],
    /// The one is a 0 and the other is not.
    is_mixed: bool,
    beats: u64,
}

impl Kind {
    #[inline]
    fn pulse(&self, is_short: bool) -> Pulse {
        let mark = self.widths[usize::from(!is_short)];
        Pulse {
            at: Picoseconds::ZERO,
            mark: Picoseconds(mark),
            space: Picoseconds(self.widths[2] - mark),
            beside_zero: self.is_mixed && !is_short,
        }
    }
}

impl Beats {
    /// Whether there may be any, which is quick to tell.
    #[inline]
    pub(crate) fn start_at(rise: Step, steps: &[Step]) -> bool {
        rise.falls == 0 && next_beat(rise.rises, steps).is_some()
    }

    /// Makes `beats` those that start at `rise`, and gives the steps after them. Memory that no
    /// lane holds on to is used again.
    pub(crate) fn find<'a>(
        beats: &mut Arc<Self>,
        rise: Step,
        steps: &'a [Step],
        rules: &Rules,
    ) -> &'a [Step] {
        if Arc::strong_count(beats) > 1 || Arc::strong_count(&beats.starts) > 1 {
            *beats = Arc::default();
        }
        Arc::make_mut(beats).fill(rise, steps, rules)
    }

    fn fill<'a>(&mut self, rise: Step, mut steps: &'a [Step], rules: &Rules) -> &'a [Step] {
        let (starts, ordinary) = (Arc::make_mut(&mut self.starts), Ordinary::new(rules));
        starts.clear();
        starts.push(rise.at);
        self.words.clear();
        self.kinds.clear();
        loop {
            let (first_kind, mut at) = (self.kinds.len(), starts[starts.len() - 1]);
            let (mut short, mut ends, mut count) = ([[0; WORD]; 4], [at; WORD], 0);
            while count < WORD
                && let Some((falls, next, rest)) = next_beat(rise.rises, steps)
            {
                let widths = [falls[0].at, falls[1].at, next].map(|edge| edge.0.wrapping_sub(at.0));
                let bit = 1 << (WORD - 1 - count);
                let is_it = |kind: &&mut Kind| {
                    (0..3).fold(0, |odd, it| odd | kind.widths[it] ^ widths[it]) == 0
                };
                match self.kinds[first_kind..].iter_mut().find(is_it) {
                    Some(kind) => kind.beats |= bit,
                    None if ordinary.holds(widths) => self.kinds.push(Kind {
                        widths,
                        is_mixed: (widths[0]..widths[1]).contains(&rules.midway.0),
                        beats: bit,
                    }),
                    None => break,
                }
                for (lanes, byte) in short.iter_mut().zip(falls[0].falls.to_le_bytes()) {
                    lanes[count] = byte;
                }
                (ends[count], at, steps, count) = (next, next, rest, count + 1);
            }
            starts.extend(&ends[..count]);
            let kinds = (first_kind, self.kinds.len());
            self.words
                .extend((count > 0).then_some(Word { short, kinds }));
            if count < WORD {
                return steps;
            }
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn pulse(&self, lane: u32, beat: usize) -> Pulse {
        let (word, place) = (&self.words[beat / WORD], beat % WORD);
        let is_short = word.short[lane as usize / 8][place] >> (lane % 8) & 1 == 1;
        let mut kinds = self.kinds[word.kinds.0..word.kinds.1].iter();
        let kind = kinds.find(|kind| kind.beats << place >> (WORD - 1) == 1);
        Pulse {
            at: self.starts[beat],
            ..kind.expect("each beat has a kind").pulse(is_short)
        }
    }

    /// Hands `take` each shape that a lane can have in a word, and the beats in which it does.
    #[inline]
    pub(super) fn shapes(&self, lane: u32, word: usize, mut take: impl FnMut(&Pulse, u64)) {
        /// Moves the low bit of byte n to bit 63 - n.
        const GATHER: u64 = 0x8040_2010_0804_0201;
        let word = &self.words[word];
        let eights = word.short[lane as usize / 8].as_chunks().0.iter();
        let short = eights.fold(0, |short, &bytes| {
            let low_bits = u64::from_le_bytes(bytes) >> (lane % 8) & 0x0101_0101_0101_0101;
            short << 8 | low_bits.wrapping_mul(GATHER) >> 56
        });
        for kind in &self.kinds[word.kinds.0..word.kinds.1] {
            take(&kind.pulse(true), kind.beats & short);
            take(&kind.pulse(false), kind.beats & !short);
        }
    }

    /// When the last 0 on any lane ends.
    pub(crate) fn last_zero(&self, rules: &Rules) -> Option<Picoseconds> {
        self.words
            .iter()
            .enumerate()
            .rev()
            .find_map(|(index, word)| {
                let ends = self.kinds[word.kinds.0..word.kinds.1]
                    .iter()
                    .filter_map(|kind| {
                        let zero = kind.widths[..2]
                            .iter()
                            .rfind(|&&mark| mark <= rules.midway.0)?;
                        let last = (index + 1) * WORD - 1 - kind.beats.trailing_zeros() as usize;
                        Some(self.starts[last] + Picoseconds(*zero))
                    });
                ends.max()
            })
    }
}

/// The one or two steps in which `lanes` fall, when they next rise, and the steps after that.
#[inline]
fn next_beat(lanes: u32, steps: &[Step]) -> Option<([&Step; 2], Picoseconds, &[Step])> {
    let (first, second, next, rest) = match steps {
        [only, next, rest @ ..] if only.falls == lanes => (only, only, next, rest),
        [first, second, next, rest @ ..] => (first, second, next, rest),
        _ => return None,
    };
    let astray = first.rises | second.rises | next.falls;
    let missing = (first.falls | second.falls) ^ lanes | next.rises ^ lanes;
    (astray | missing == 0).then_some(([first, second], next.at, rest))
}

/// The pulses that are no part of a flaw or of a pause, so that a block takes them as they are.
struct Ordinary {
    marks: (u64, u64),
    spaces: (u64, u64),
    shortest_period: u64,
}

impl Ordinary {
    fn new(rules: &Rules) -> Self {
        Self {
            marks: (rules.shape_trips[0].under.0, rules.overlong.min(PAUSE).0),
            spaces: (LONGEST_DROPOUT.0, rules.pause.min(PAUSE).0),
            shortest_period: rules.period_trip.under.0,
        }
    }

    fn holds(&self, [short, long, period]: [u64; 3]) -> bool {
        self.marks.0 <= short
            && long <= self.marks.1
            && long + self.spaces.0 <= period
            && period <= short + self.spaces.1
            && self.shortest_period <= period
    }
}
