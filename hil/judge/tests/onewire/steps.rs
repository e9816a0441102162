//! Steps, which go many lanes at once, against the same edges one by one.

use ledrig_judge::onewire::{Lanes, OneWire, Spec};
use ledrig_judge::{Judge, Judgement};
use ledrig_trace::{Level, Recording, Step};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::wave::*;

/// Something odd that a pulse does, on one lane or on all. Times are in nanoseconds.
#[derive(Clone, Debug)]
enum Mishap {
    High(u64),
    Low(u64),
    /// Its fall comes this much later, and the next bit on time.
    LateFall(u64),
    /// Its rise does.
    LateRise(u64),
    /// A pulse with this high and low follows it.
    Extra(u64, u64),
    /// A boot loader's text follows it.
    Text,
}

impl Mishap {
    fn strike(&self, pulses: &mut Vec<(u64, u64)>, at: usize) {
        let (high, low) = pulses[at];
        match *self {
            Self::High(high) => pulses[at].0 = high,
            Self::Low(low) => pulses[at].1 = low,
            Self::LateFall(by) if by < low => pulses[at] = (high + by, low - by),
            Self::LateRise(by) if by < high && at > 0 => {
                (pulses[at - 1].1, pulses[at].0) = (pulses[at - 1].1 + by, high - by)
            }
            Self::LateFall(_) | Self::LateRise(_) => {}
            Self::Extra(high, low) => pulses.insert(at + 1, (high, low)),
            Self::Text => {
                drop(pulses.splice(at..at, [(8_680, 17_360), (26_040, 8_680)].repeat(12)))
            }
        }
    }
}

fn mishap() -> impl Strategy<Value = Mishap> {
    let width = || {
        prop_oneof![
            20..300_u64,
            20..1_500_u64,
            1_500..8_000_u64,
            8_000..400_000_u64
        ]
    };
    prop_oneof![
        width().prop_map(Mishap::High),
        width().prop_map(Mishap::Low),
        (1..420_u64).prop_map(Mishap::LateFall),
        (1..200_u64).prop_map(Mishap::LateRise),
        (width(), width()).prop_map(|(high, low)| Mishap::Extra(high, low)),
        Just(Mishap::Text),
    ]
}

prop_compose! {
    fn strips()(
        lanes in select(vec![1, 1, 2, 3, 8, 8, 11, 32]), pixels in 1..70_usize, frames in 1..4_usize,
        highs in select(vec![[350, 800], [350, 800], [220, 580], [480, 700], [400, 1_100]]),
        period in select(vec![1_250, 1_250, 1_150, 1_700]), is_ragged in prop::bool::weighted(0.2),
        lit in select(vec![0, 0x01, 0xff, 0xff]), bytes in prop::collection::vec(any::<u8>(), 251),
        mishaps in prop::collection::vec((mishap(), any::<Index>(), any::<Option<Index>>()), 0..6),
    ) -> Vec<Wave> {
        let mut bytes = bytes.iter().map(|byte| byte & lit).cycle();
        let [zero, one] = highs.map(|high| (high, period - high));
        let wave = |lane| {
            // A shorter strip waits for the rest, so that the next frame starts in step.
            let missing = if is_ragged { lane % pixels } else { 0 };
            let mut wave = (0..frames).fold(Wave::timed(zero, one), |wave, _| {
                let frame: Vec<_> = bytes.by_ref().take(3 * (pixels - missing)).collect();
                let last_low = [zero, one][usize::from(frame[frame.len() - 1] & 1)].1;
                wave.frame(&frame, last_low + 300_000 + 24 * period * missing as u64)
            });
            for (mishap, at, only) in &mishaps {
                if only.is_none_or(|only| only.index(lanes) == lane) {
                    let at = at.index(wave.pulses.len());
                    mishap.strike(&mut wave.pulses, at);
                }
            }
            wave
        };
        (0..lanes).map(wave).collect()
    }
}

fn steps(recording: &Recording) -> Vec<Step> {
    let times = recording.edges.chunk_by(|a, b| a.at == b.at);
    let step = |edges: &[ledrig_trace::Edge]| {
        let going = |level| {
            edges
                .iter()
                .filter(|edge| edge.level == level)
                .map(|edge| 1 << edge.lane)
                .sum()
        };
        Step {
            at: edges[0].at,
            rises: going(Level::High),
            falls: going(Level::Low),
        }
    };
    times.map(step).collect()
}

fn judge_steps(recording: &Recording, spec: Spec, batch: usize) -> Judgement {
    let mut judge = Box::new(OneWire::new(&recording.header, spec));
    steps(recording)
        .chunks(batch)
        .for_each(|steps| judge.feed_steps(steps));
    judge.finish(recording.end)
}

#[test]
fn steps_show_a_1_that_is_long_only_beside_another_lanes_0() {
    let mut waves = [0xf0, 0xcc].map(|byte| Wave::new().frame(&[byte; 60], 300_000));
    for bit in 0..479 {
        let differ = waves[0].pulses[bit] != waves[1].pulses[bit];
        for pulse in waves.iter_mut().map(|wave| &mut wave.pulses[bit]) {
            pulse.0 += if differ && pulse.0 == 800 { 250 } else { 0 };
            pulse.1 = 1_400 - pulse.0;
        }
    }
    let recording = record(&waves);
    let judgement = judge_steps(&recording, spec("ws2812b"), 8_192);
    assert!(
        judgement.findings[0]
            .message
            .contains("only when lanes differ")
    );
    assert_eq!(judgement, judge(&recording, spec("ws2812b")));
}

#[test]
fn a_1_that_outlasts_another_lanes_beat_is_beside_its_0() {
    let mut waves = [0x77; 2].map(|byte| Wave::new().frame(&[byte; 60], 300_000));
    waves[1].lead -= 100;
    waves[1].pulses = [(1_450, 1_050), (800, 450), (350, 900)].repeat(120);
    let recording = record(&waves);
    let judgement = judge_steps(&recording, spec("ws2812b"), 8_192);
    let mut messages = judgement.findings.iter().map(|finding| &finding.message);
    assert!(messages.any(|it| it.contains("only when lanes differ")));
    assert_eq!(judgement, judge(&recording, spec("ws2812b")));
}

proptest! {
    #![proptest_config(seeded(1_000))]

    #[test]
    fn steps_give_the_judgement_of_their_edges(
        waves in strips(), mhz in select(vec![0, 4, 12, 24, 24, 100]), ppm in any_offset(),
        chip in select(vec!["", "ws2812b-v5", "sk6812-rgbw"]), pixels in prop::option::weighted(0.3, 1..70_u32),
        left_out in prop::option::weighted(0.2, any::<Index>()), start in select(vec![0, 0, 410_100]),
        batch in select(vec![7, 500, 8_192, 8_192]), is_inverted in prop::bool::weighted(0.05),
    ) {
        let mut recording = record(&waves);
        if mhz > 0 {
            recording = resampled(recording, mhz, ppm);
        }
        let start = ledrig_trace::Picoseconds::from_ns(start);
        for edge in recording.edges.extract_if(.., |edge| edge.at <= start) {
            recording.header.lanes[usize::from(edge.lane)].initial = edge.level;
        }
        recording.edges.iter_mut().for_each(|edge| edge.at = edge.at - start);
        let spec = || {
            let mut spec = for_parts(chip);
            (spec.pixels, spec.invert) = (pixels, is_inverted);
            if let Some(left_out) = left_out.filter(|_| waves.len() > 1) {
                let lanes = (0..waves.len()).rev().filter(|&lane| lane != left_out.index(waves.len()));
                spec.lanes = Lanes::Only(lanes.map(|lane| lane as u16).collect());
            }
            spec
        };
        prop_assert!(judge_steps(&recording, spec(), batch) == judge(&recording, spec()));
    }
}
