//! Looks for a pattern in where a fault occurs, which points to its cause.
//!
//! A wrong cause is worse than none, so a pattern counts only if chance and sampling are unlikely
//! to have made it.

use ledrig_trace::Picoseconds;

use super::breach::Breach;
use crate::onewire::measurements::{Fault, Measurements, Series};
use crate::onewire::rules::{Rules, SURELY_STRAY};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pattern {
    WhenLanesDiffer,
    Throughout,
    FirstBit,
    FirstFrame,
    PixelBoundary,
    ByteBoundary,
    SamePlace,
    Periodic(Picoseconds),
}

impl Pattern {
    pub(super) fn find(breach: &Breach, measured: &Measurements, rules: &Rules) -> Option<Self> {
        let (fault, series, frames) = (breach.fault, breach.series, &measured.frames);
        let count = series.widths.count;
        let bits: Vec<u64> = series.places().map(|place| place.bit).collect();
        let [zeros, ones] = measured.widths.bits();
        // How many pulses could have had the fault, and where in a byte a pause between bytes shows.
        let (chances, boundary) = match fault {
            Fault::ShortZero | Fault::LongZero => (zeros, 0),
            Fault::ShortOne | Fault::LongOne => (ones, 0),
            Fault::ShortPeriod | Fault::LongGap => (zeros + ones, 1),
            Fault::Stray | Fault::OddBit => {
                return period(series, measured)
                    .filter(|_| !is_same(&bits))
                    .map(Self::Periodic);
            }
            _ => return None,
        };
        let at_every = |unit: u64| {
            let boundaries = ((zeros + ones) / unit).saturating_sub(frames.complete + frames.cut);
            let aligned = bits.iter().all(|bit| (bit + boundary).is_multiple_of(unit));
            bits.len() >= 2 && aligned && !is_same(&bits) && count * 4 >= boundaries
        };
        let [beside_zero, long_beside_zero] = measured.ones_beside_zero;
        let by_lanes =
            long_beside_zero == count && count * 10 >= beside_zero * 9 && beside_zero < ones;

        let is_stretch = matches!(fault, Fault::LongZero | Fault::LongOne | Fault::LongGap);
        // Where as many pulses just miss the limit, it is the clocks' beat that picks these.
        let is_beat = measured.faults.near(fault).widths.count >= count;
        let in_first_frame =
            !bits.is_empty() && frames.first_end.is_some_and(|end| series.last <= end);
        let is_at_start = bits
            .iter()
            .all(|&bit| bit < rules.chip.header.bits + 2 * rules.pixel_bits);
        let odds_against = (frames.complete as f64).powf(count as f64);

        Some(if fault == Fault::LongOne && count >= 4 && by_lanes {
            Self::WhenLanesDiffer
        } else if breach.is_typical || (count >= 8 && count * 2 > chances) {
            Self::Throughout
        } else if !is_stretch {
            // Every other cause is a delay.
            return None;
        } else if boundary == 0 && !bits.is_empty() && bits.iter().all(|&bit| bit == 0) {
            return (series.widths.max < SURELY_STRAY).then_some(Self::FirstBit);
        } else if at_every(rules.pixel_bits) {
            Self::PixelBoundary
        } else if at_every(8) {
            Self::ByteBoundary
        } else if is_beat {
            return None;
        } else if in_first_frame && frames.complete > 1 && (is_at_start || odds_against >= 8.0) {
            Self::FirstFrame
        } else if bits.len() >= 3 && is_same(&bits) {
            Self::SamePlace
        } else {
            Self::Periodic(period(series, measured)?)
        })
    }

    /// What follows "12 times".
    pub(super) fn when(self) -> String {
        match self {
            Self::WhenLanesDiffer => "only when lanes differ".to_owned(),
            Self::Throughout => "throughout".to_owned(),
            Self::FirstBit => "only in the first bit of a frame".to_owned(),
            Self::FirstFrame => "in the first frame only".to_owned(),
            Self::PixelBoundary => "at every pixel boundary".to_owned(),
            Self::ByteBoundary => "at every byte boundary".to_owned(),
            Self::SamePlace => "at the same place in each frame".to_owned(),
            Self::Periodic(period) => format!("every {period}"),
        }
    }

    pub(super) fn cause(self) -> &'static str {
        match self {
            Self::WhenLanesDiffer => {
                "It happens only when lanes differ, so the driver times a 1 from the end of another lane's 0. Time every edge from the start of the bit."
            }
            Self::Throughout => {
                "Most bits have it, so the driver's delays are for another chip or another CPU clock."
            }
            Self::FirstBit => {
                "Only the first bit of a frame has it, which is usually a cache miss on entering the loop. Run the loop from RAM."
            }
            Self::FirstFrame => {
                "A fault in the first frame only is usually a cache miss. Keep the driver and its data in RAM."
            }
            Self::PixelBoundary => {
                "It comes at every pixel boundary, so the driver does slow work between pixels. Prepare the whole frame before sending it."
            }
            Self::ByteBoundary => {
                "It comes at every byte boundary, so fetching the next byte is not counted in the bit's time."
            }
            Self::SamePlace => {
                "It comes at the same place in each frame, which is usually a buffer being refilled."
            }
            Self::Periodic(_) => {
                "A fault that repeats this regularly is usually a timer interrupt. Mask interrupts while a frame is sent."
            }
        }
    }
}

fn is_same(bits: &[u64]) -> bool {
    bits.windows(2).all(|pair| pair[0] == pair[1])
}

/// The period of a timer that would explain the times. Its ticks between frames leave no trace.
fn period(series: &Series, measured: &Measurements) -> Option<Picoseconds> {
    const SHORTEST: f64 = 50e6;
    const SHORTEST_UNSEEN: f64 = 500e6;
    /// An interrupt may have to wait for the end of a pixel.
    const WAIT: f64 = 40e6;
    const BIT: f64 = 1.25e6;
    // Faults can fall only inside frames, so short frames at a steady rate look like a timer.
    let span = measured.frames.first_start.zip(measured.frames.first_end);
    let frame = span.map_or(f64::INFINITY, |(start, end)| (end - start).0 as f64);
    let intervals: Vec<f64> = series
        .kept
        .windows(2)
        .map(|pair| (pair[1].at - pair[0].at).0 as f64)
        .collect();
    let shortest = intervals.iter().copied().reduce(f64::min)?;
    let single: Vec<f64> = intervals
        .iter()
        .copied()
        .filter(|&interval| interval < shortest * 1.25)
        .collect();
    let rough = single.iter().sum::<f64>() / single.len() as f64;
    // Where frames are short, no two ticks in a row may fall in them.
    let most_ticks = if intervals.len() >= 8 {
        rough / SHORTEST_UNSEEN
    } else {
        1.0
    };
    (1..=(most_ticks as u32).clamp(1, 64)).find_map(|in_shortest| {
        let ticks = |interval: &f64| (interval / rough * f64::from(in_shortest)).round();
        let period = intervals.iter().sum::<f64>() / intervals.iter().map(ticks).sum::<f64>();
        let off = |interval: &f64| (interval - ticks(interval) * period).abs();
        let worst = intervals.iter().map(off).fold(BIT, f64::max);
        // Each interval but one could have been this near a tick by chance.
        let chance = (2.0 * worst / period.min(frame)).powi(intervals.len() as i32 - 1);
        let regular = period >= SHORTEST && worst <= WAIT.min(period * 0.05) && chance < 0.01;
        regular.then_some(Picoseconds(period as u64))
    })
}
