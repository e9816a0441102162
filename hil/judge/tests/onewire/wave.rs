//! Builds waveforms and judges them.

use ledrig_judge::onewire::{Decoder, OneWire, Spec};
use ledrig_judge::{Check, Chip, Finding, Judge, Judgement, Standard};
use ledrig_trace::{
    Edge, Header, Lane, Level, Picoseconds, Recording, Resolution, SampleRate, Sampler,
};
use proptest::strategy::{Just, Strategy};

/// One lane: an idle time and then pulses, each a high and a low, all in nanoseconds.
#[derive(Clone, Debug)]
pub(crate) struct Wave {
    pub(crate) lead: u64,
    pub(crate) pulses: Vec<(u64, u64)>,
    bits: [(u64, u64); 2],
}

impl Wave {
    /// Right for the classic WS2812B.
    pub(crate) fn new() -> Self {
        Self::timed((350, 900), (800, 450))
    }

    pub(crate) fn timed(zero: (u64, u64), one: (u64, u64)) -> Self {
        Self {
            lead: 400_000,
            pulses: Vec::new(),
            bits: [zero, one],
        }
    }

    /// Adds a frame whose last low is `reset`.
    pub(crate) fn frame(mut self, bytes: &[u8], reset: u64) -> Self {
        for byte in bytes {
            let bits = (0..8)
                .rev()
                .map(|bit| self.bits[usize::from(byte >> bit & 1)]);
            self.pulses.extend(bits);
        }
        self.pulses.last_mut().unwrap().1 = reset;
        self
    }

    /// Adds `count` frames of [`pixels`].
    pub(crate) fn frames(self, count: usize, length: usize, reset: u64) -> Self {
        (0..count).fold(self, |wave, _| wave.frame(&pixels(length), reset))
    }

    pub(crate) fn rise(&self, pulse: usize) -> u64 {
        self.lead
            + self.pulses[..pulse]
                .iter()
                .map(|(high, low)| high + low)
                .sum::<u64>()
    }

    pub(crate) fn fall(&self, pulse: usize) -> u64 {
        self.rise(pulse) + self.pulses[pulse].0
    }

    pub(crate) fn record(&self) -> Recording {
        record(std::slice::from_ref(self))
    }
}

/// RGB pixels with both bits in every byte. Each begins with a 0 and the last ends with a 1.
pub(crate) fn pixels(count: usize) -> Vec<u8> {
    (0..count * 3)
        .map(|byte| (byte * 38 % 128) as u8 | 1)
        .collect()
}

/// Lanes named `D0`, `D1` and so on, with exact edges.
pub(crate) fn record(waves: &[Wave]) -> Recording {
    let (mut edges, mut end) = (Vec::new(), 0);
    for (lane, wave) in (0..).zip(waves) {
        let mut now = wave.lead;
        for (high, low) in &wave.pulses {
            for (width, level) in [(high, Level::High), (low, Level::Low)] {
                edges.push(Edge {
                    at: Picoseconds::from_ns(now),
                    lane,
                    level,
                });
                now += width;
            }
        }
        end = end.max(now);
    }
    edges.sort_by_key(|edge| (edge.at, edge.lane));
    let lane = |index| Lane {
        name: format!("D{index}"),
        initial: Level::Low,
    };
    Recording {
        header: Header {
            lanes: (0..waves.len()).map(lane).collect(),
            resolution: Resolution::Exact,
        },
        edges,
        end: Picoseconds::from_ns(end),
    }
}

pub(crate) fn inverted(mut recording: Recording) -> Recording {
    let flip = |level: &mut Level| *level = Level::from(*level == Level::Low);
    recording
        .header
        .lanes
        .iter_mut()
        .for_each(|lane| flip(&mut lane.initial));
    recording
        .edges
        .iter_mut()
        .for_each(|edge| flip(&mut edge.level));
    recording
}

pub(crate) fn sampled(recording: Recording, rate: SampleRate) -> Recording {
    Recording::collect(Sampler::new(recording, rate)).unwrap()
}

/// By an analyzer whose clock is `ppm` faster than the sender's.
pub(crate) fn resampled(mut recording: Recording, mhz: u64, ppm: f64) -> Recording {
    let stretch = |at: &mut Picoseconds| at.0 = (at.0 as f64 * (1.0 + ppm * 1e-6)).round() as u64;
    recording
        .edges
        .iter_mut()
        .for_each(|edge| stretch(&mut edge.at));
    stretch(&mut recording.end);
    sampled(recording, SampleRate::mhz(mhz))
}

pub(crate) fn captured(wave: &Wave, mhz: u64, ppm: f64) -> Recording {
    resampled(wave.record(), mhz, ppm)
}

/// Locked clocks, crystals and resonators, in ppm.
pub(crate) fn any_offset() -> impl Strategy<Value = f64> {
    proptest::prop_oneof![Just(0.0), -10.0..10.0, -200.0..200.0, -10_000.0..10_000.0]
}

/// The part of a recording from `from` to `to`.
pub(crate) fn window(mut recording: Recording, from: u64, to: u64) -> Recording {
    let (from, to) = (Picoseconds::from_ns(from), Picoseconds::from_ns(to));
    if let Some(before) = recording.edges.iter().rfind(|edge| edge.at <= from) {
        recording.header.lanes[0].initial = before.level;
    }
    recording
        .edges
        .retain(|edge| from < edge.at && edge.at < to);
    recording
        .edges
        .iter_mut()
        .for_each(|edge| edge.at = edge.at - from);
    recording.end = to - from;
    recording
}

pub(crate) fn spec(chip: &str) -> Spec {
    Spec::new(Chip::named(chip).unwrap().clone())
}

/// As `ledrig check` judges with this chip, or with none for an empty name.
pub(crate) fn for_parts(chip: &str) -> Spec {
    let mut spec = Spec::new(Chip::named(chip).cloned().unwrap_or_else(Chip::unnamed));
    spec.hold_to = Standard::Parts;
    spec
}

pub(crate) fn stating(chip: &str, pixels: u32) -> Spec {
    let mut spec = spec(chip);
    spec.pixels = Some(pixels);
    spec
}

pub(crate) fn judge(recording: &Recording, spec: Spec) -> Judgement {
    let mut judge = Box::new(OneWire::new(&recording.header, spec));
    recording
        .edges
        .chunks(97)
        .for_each(|batch| judge.feed(batch));
    judge.finish(recording.end)
}

pub(crate) fn decode(recording: &Recording, spec: Spec) -> Vec<Vec<u8>> {
    let mut decoder = Decoder::new(&recording.header, 0, spec);
    decoder.feed(&recording.edges);
    decoder.finish(recording.end);
    decoder
        .take_frames()
        .into_iter()
        .map(|(bytes, _)| bytes)
        .collect()
}

#[track_caller]
pub(crate) fn check<'a>(judgement: &'a Judgement, id: &str) -> &'a Check {
    judgement
        .checks
        .iter()
        .find(|check| check.id == id)
        .expect(id)
}

/// The one finding, which must be of this kind.
#[track_caller]
pub(crate) fn only<'a>(judgement: &'a Judgement, kind: &str) -> &'a Finding {
    match &judgement.findings[..] {
        [finding] if finding.kind == kind => finding,
        findings => panic!("expected one {kind}, found {findings:#?}"),
    }
}

/// Frame, pixel and time.
pub(crate) fn place(finding: &Finding) -> (Option<u64>, Option<u64>, u64) {
    (finding.frame, finding.pixel, finding.at_ns as u64)
}

/// The same cases on every run.
pub(crate) fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(2812),
        failure_persistence: None,
        ..Default::default()
    }
}
