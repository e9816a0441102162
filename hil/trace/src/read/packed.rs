//! Files of packed samples.

use std::ops::Range;

use super::bytes::Bytes;
use super::error::{Cause, Fault, Place};
use super::{BATCH, Body, names};
use crate::finder::Found;
use crate::limit::Limit;
use crate::units::PS_PER_SECOND;
use crate::{Edge, EdgeFinder, Flow, Header, Resolution, SampleRate, Step};

/// Large beside the 32 KiB that inflating keeps after each call, small beside the processor's cache.
const BLOCK: usize = 256 << 10;
/// Bytes searched at a time, which bounds a batch at eight edges a byte past [`BATCH`].
const SLICE: usize = 4096;
/// A quiet signal ends a batch after this many slices, so that progress shows.
const SLICES: usize = 1024;
/// Steps are so quick to find and to judge that smaller batches would be spent waking threads.
const STEP_BATCH: usize = 3 * BATCH;
/// Lanes that are out of step are judged edge by edge, and their edges are best listed here, on the
/// reader's thread. After so many batches steps are tried again.
const EDGE_BATCHES: u32 = 128;

/// What the samples mean.
pub(super) struct Layout {
    pub(super) rate: SampleRate,
    pub(super) resolution: Resolution,
    pub(super) unit_size: usize,
    /// The bit and the name of each lane, in ascending order.
    pub(super) channels: Vec<(usize, String)>,
    /// The size of all samples together.
    pub(super) length: u64,
    /// Where the last sample is.
    pub(super) last: Place,
}

struct Packed<B> {
    bytes: B,
    finder: EdgeFinder,
    block: Vec<u8>,
    unread: Range<usize>,
    samples: u64,
    /// How many more batches come as edges.
    edge_batches: u32,
}

pub(super) fn open(bytes: impl Bytes, layout: Layout) -> Result<(Header, Box<dyn Body>), Fault> {
    let unit = layout.unit_size;
    if !layout.length.is_multiple_of(unit as u64) {
        return Err(layout.last.fault(Cause::Truncated("inside a sample")));
    }
    let samples = layout.length / unit as u64;
    Limit::check_time(u128::from(samples) * PS_PER_SECOND / u128::from(layout.rate.hz()))?;
    let (bits, names): (Vec<_>, _) = layout.channels.into_iter().unzip();
    let mut packed = Packed {
        bytes,
        finder: EdgeFinder::new(layout.rate, unit, bits),
        block: vec![0; BLOCK],
        unread: 0..0,
        samples,
        edge_batches: 0,
    };
    loop {
        if let Some(initial) = packed.finder.initial() {
            let header = names::header(names, initial, layout.resolution)?;
            return Ok((header, Box::new(packed)));
        }
        if !packed.search(1, &mut Vec::<Edge>::new())? {
            return Err(Cause::NoSamples.into());
        }
    }
}

impl<B: Bytes> Packed<B> {
    /// Searches up to `most` more bytes. False at the end.
    fn search(&mut self, most: usize, found: &mut Vec<impl Found>) -> Result<bool, Fault> {
        if self.unread.is_empty() {
            self.unread = 0..self.bytes.fill(&mut self.block)?;
        }
        let count = self.unread.len().min(most);
        self.finder
            .find(&self.block[self.unread.start..][..count], found);
        self.unread.start += count;
        Ok(count > 0)
    }

    fn read_into(&mut self, found: &mut Vec<impl Found>, enough: usize) -> Result<Flow, Fault> {
        for _ in 0..SLICES {
            if !self.search(SLICE, found)? {
                return Ok(Flow::End(self.finder.end()));
            }
            if found.len() >= enough {
                break;
            }
        }
        Ok(Flow::More)
    }
}

impl<B: Bytes> Body for Packed<B> {
    fn read(&mut self, edges: &mut Vec<Edge>) -> Result<Flow, Fault> {
        self.read_into(edges, BATCH)
    }

    fn read_steps(&mut self, steps: &mut Vec<Step>) -> Option<Result<Flow, Fault>> {
        if self.edge_batches > 0 || self.finder.initial()?.len() > 32 {
            self.edge_batches = self.edge_batches.saturating_sub(1);
            return None;
        }
        let flow = self.read_into(steps, STEP_BATCH);
        self.edge_batches = if rise_together(steps) {
            0
        } else {
            EDGE_BATCHES
        };
        Some(flow)
    }

    fn progress(&self) -> f32 {
        self.finder.samples() as f32 / self.samples as f32
    }
}

/// Whether, at the end of these steps, it is mostly the same lanes that rise each time.
fn rise_together(steps: &[Step]) -> bool {
    let rises = steps
        .iter()
        .rev()
        .map(|step| step.rises)
        .filter(|&lanes| lanes != 0);
    let pairs = rises.clone().zip(rises.skip(1)).take(256);
    pairs.filter(|(a, b)| a != b).count() < 128
}
