//! Finds the edges in packed samples, on all channels in one pass.

mod compare;
mod found;

use crate::clock::Clock;
use crate::{Edge, Level, Picoseconds, SampleRate};
use compare::{PAGE, changed};
use found::Change;
pub(crate) use found::Found;

/// Turns packed samples into edges.
///
/// Channel n is bit `n % 8` of byte `n / 8` of each sample, as in libsigrok.
///
/// ```
/// use ledrig_trace::{EdgeFinder, Level, Picoseconds, SampleRate};
///
/// let mut finder = EdgeFinder::new(SampleRate::mhz(10), 1, [0, 2]);
/// let mut edges = Vec::new();
/// finder.push(&[0b001, 0b011], &mut edges);
/// finder.push(&[0b111], &mut edges);
/// assert_eq!(finder.initial(), Some(&[Level::High, Level::Low][..]));
/// assert_eq!((edges[0].lane, edges[0].at), (1, Picoseconds::from_ns(200)));
/// ```
#[derive(Clone, Debug)]
pub struct EdgeFinder {
    clock: Clock,
    /// For each byte of a sample.
    bytes: Vec<ByteLanes>,
    initial: Option<Vec<Level>>,
    /// The last whole sample, if there is one, then as much of the next as has come.
    carry: Vec<u8>,
    samples: u64,
}

#[derive(Clone, Debug)]
struct ByteLanes {
    first: u16,
    count: u8,
    /// For each value of the byte, the levels of its lanes.
    levels: [u8; 256],
}

impl EdgeFinder {
    /// For samples of `unit_size` bytes. The `channels` become lanes 0, 1, ... in ascending order.
    ///
    /// # Panics
    /// If `unit_size` is not from 1 to 8192, or a channel lies outside the sample.
    pub fn new(
        rate: SampleRate,
        unit_size: usize,
        channels: impl IntoIterator<Item = usize>,
    ) -> Self {
        assert!(
            (1..=8192).contains(&unit_size),
            "a sample has 1 to 8192 bytes"
        );
        let mut wanted = vec![0_u8; unit_size];
        for channel in channels {
            wanted[channel / 8] |= 1 << (channel % 8);
        }
        let bytes = wanted.into_iter().scan(0_u16, |next, wanted| {
            let (first, count) = (*next, wanted.count_ones() as u8);
            *next = first.wrapping_add(count.into());
            let pack = |byte: usize| {
                (0..)
                    .zip(bits(wanted))
                    .map(|(lane, bit)| (byte as u8 >> bit & 1) << lane)
                    .sum()
            };
            let levels = std::array::from_fn(pack);
            Some(ByteLanes {
                first,
                count,
                levels,
            })
        });
        Self {
            clock: Clock::new(rate),
            bytes: bytes.collect(),
            initial: None,
            carry: Vec::new(),
            samples: 0,
        }
    }

    /// Appends the edges in the next block, which may begin or end inside a sample.
    pub fn push(&mut self, block: &[u8], edges: &mut Vec<Edge>) {
        self.find(block, edges);
    }

    /// Steps can be found only for up to 32 lanes.
    pub(crate) fn find(&mut self, mut block: &[u8], found: &mut Vec<impl Found>) {
        let unit = self.bytes.len();
        // Samples that straddle blocks, and the first of this block, are compared in `carry`.
        let mut carry = std::mem::take(&mut self.carry);
        let wanted = (unit - carry.len() % unit) % unit + unit;
        let head = &block[..wanted.min(block.len())];
        carry.extend_from_slice(head);
        if self.initial.is_none() && carry.len() >= unit {
            self.begin(&carry[..unit]);
        }
        let mut rest = self.scan(&carry, found);
        if head.len() == wanted {
            block = &block[wanted - unit..];
            rest = self.scan(block, found);
        }
        self.carry = rest.to_vec();
    }

    /// Each lane's level in the first sample, once that has been pushed.
    pub fn initial(&self) -> Option<&[Level]> {
        self.initial.as_deref()
    }

    /// How many whole samples have been pushed.
    pub fn samples(&self) -> u64 {
        self.samples
    }

    /// The time just after the last whole sample.
    pub fn end(&self) -> Picoseconds {
        self.clock.rate().time_of(self.samples)
    }

    fn begin(&mut self, sample: &[u8]) {
        let levels = self.bytes.iter().zip(sample).flat_map(|(lanes, byte)| {
            let levels = lanes.levels[usize::from(*byte)];
            (0..lanes.count).map(move |lane| Level::from(levels >> lane & 1 == 1))
        });
        self.initial = Some(levels.collect());
        self.samples = 1;
    }

    /// Scans `data`, whose first sample has been counted. Returns it from its last whole sample on.
    fn scan<'a>(&mut self, data: &'a [u8], found: &mut Vec<impl Found>) -> &'a [u8] {
        let unit = self.bytes.len();
        let count = (data.len() / unit).saturating_sub(1);
        if count > 0 {
            let (old, new) = (&data[..count * unit], &data[unit..][..count * unit]);
            // With a constant size, the division for each change becomes a shift or a product.
            match unit {
                1 => self.compare::<1>(old, new, found),
                2 => self.compare::<2>(old, new, found),
                3 => self.compare::<3>(old, new, found),
                4 => self.compare::<4>(old, new, found),
                _ => self.compare::<0>(old, new, found),
            }
            self.samples += count as u64;
        }
        &data[count * unit..]
    }

    /// Lists the changed bytes first and makes edges after, so that few branches depend on the signal.
    /// `UNIT` is the size of a sample, or 0 for any.
    fn compare<const UNIT: usize>(&mut self, old: &[u8], new: &[u8], found: &mut Vec<impl Found>) {
        let (bytes, mut places) = (&self.bytes[..], [0; _]);
        let unit = move || if UNIT == 0 { bytes.len() } else { UNIT };
        for (page, (old, new)) in old.chunks(PAGE).zip(new.chunks(PAGE)).enumerate() {
            let (first, skipped) = (page * PAGE / unit(), page * PAGE % unit());
            let time_of = self.clock.times_from(self.samples + first as u64);
            let places = changed(old, new, &mut places);
            let changes = places.iter().map(move |&place| {
                let (place, index) = (usize::from(place), skipped + usize::from(place));
                let lanes = &bytes[index % unit()];
                Change {
                    at: time_of((index / unit()) as u16),
                    first: if UNIT == 1 { 0 } else { lanes.first },
                    old: lanes.levels[usize::from(old[place])],
                    new: lanes.levels[usize::from(new[place])],
                }
            });
            Found::list(found, changes, UNIT == 1 && bytes[0].count == 8);
        }
    }
}

/// The positions of the set bits, lowest first.
fn bits(byte: u8) -> impl Iterator<Item = usize> {
    (0..8).filter(move |bit| byte >> bit & 1 == 1)
}
