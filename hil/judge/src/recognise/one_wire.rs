//! Which way up one-wire data is, and what its frames say of the chip.

use super::pulse_code::{Likeness, PAUSE, Train};
use crate::signals::sample::{Pulse, Track, median, share};
use crate::{Chip, Order};

/// A rest that every chip takes for a reset.
const SURE_RESET: u64 = 300_000_000;
/// A long lane is first looked at in so many places, for so many edges.
const PARTS: usize = 4;
const PART: usize = 2048;
/// Chips that idle high, and the bits of the setting that each frame starts with and then inverts.
const HEADED: [(&str, usize); 2] = [("tm1814", 32), ("tm1914", 24)];

/// How to read one-wire lanes. The default is as plain WS2812 data.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Dialect {
    /// The chip, where its header gives it away.
    pub chip: Option<&'static str>,
    /// The colour order, where pixels have four bytes.
    pub order: Option<Order>,
    /// The lanes are upside down.
    pub invert: bool,
}

pub(super) struct Lane {
    pub(super) likeness: Likeness,
    pub(super) dialect: Dialect,
    /// Another way to read it.
    pub(super) doubt: Option<&'static str>,
}

pub(super) fn examine(track: &Track) -> Lane {
    let (mut train, mut likeness) = match sure_throughout(track) {
        Some(train) => (train, Likeness::Sure),
        None => Train::best(track, true),
    };
    // A line that ever rests low is upright, with whatever faults.
    if track.longest(false) < PAUSE && track.longest(true) >= PAUSE {
        let (flipped, as_flipped) = Train::best(track, false);
        if as_flipped > Likeness::None && (likeness == Likeness::None || is_truer(&flipped, &train))
        {
            (train, likeness) = (flipped, as_flipped);
        }
    }
    let (dialect, doubt) = match likeness {
        Likeness::None | Likeness::Endless => (Dialect::default(), None),
        _ => dialect(&train),
    };
    let may_be_a_clock = likeness == Likeness::Likely && track.is_clock() && !is_dark(track);
    let doubt = doubt.or(may_be_a_clock.then_some(
        "Pulses of one width may also be a clock whose data never changes; for a clocked strip, name the --chip.",
    ));
    Lane {
        likeness,
        dialect,
        doubt,
    }
}

/// Parts can show that a lane is one-wire data, but not its dialect, which any frame may settle.
fn sure_throughout(track: &Track) -> Option<Train<'_>> {
    let spacing = Some(track.edges.len() / PARTS).filter(|&spacing| spacing > 2 * PART)?;
    let period = |nth| match Train::best(&track.part(nth * spacing, PART), true) {
        (train, Likeness::Sure) => Some(train.period),
        _ => None,
    };
    let first = period(0)?;
    let is_alike = |nth| period(nth).is_some_and(|period| track.alike(period, first, 1.2));
    (1..PARTS).all(is_alike).then_some(Train {
        track,
        high: true,
        period: first,
    })
}

/// Bits start at a steady rate, and it is the mark whose width varies.
fn is_truer(flipped: &Train, upright: &Train) -> bool {
    let unevenness = |train: &Train, width: fn(Pulse) -> u64| {
        let changes = train.pairs().map(|(a, b)| width(a).abs_diff(width(b)));
        let clear = changes.map(|change| change.saturating_sub(train.track.step + 1));
        clear.sum::<u64>() as f64 / train.pairs().count().max(1) as f64
    };
    let widths: [fn(Pulse) -> u64; 2] = [Pulse::period, |pulse| pulse.space];
    for width in widths {
        let [flipped, upright] = [flipped, upright].map(|train| unevenness(train, width));
        if flipped.min(upright) < 0.9 * flipped.max(upright) {
            return flipped < upright;
        }
    }
    // With one width only, dark pixels are likelier than white ones.
    let mark = |train: &Train| median(train.bits().map(|bit| bit.mark));
    mark(flipped) < mark(upright)
}

fn dialect(train: &Train) -> (Dialect, Option<&'static str>) {
    let frames = train.frames();
    let marks = || frames.iter().flat_map(|(marks, _)| marks).copied();
    let mean = marks().sum::<u64>() / marks().count().max(1) as u64;
    let [zero, one] =
        [false, true].map(|long| median(marks().filter(|&mark| (mark > mean) == long)));
    let line = match train.track.alike(zero, one, 1.25) {
        true => u64::MAX,
        false => (zero + one) / 2,
    };
    let mut dialect = Dialect {
        invert: !train.high,
        ..Dialect::default()
    };
    let has_header = |&(name, bits): &(&str, usize)| {
        let is_headed = |(marks, _): &(Vec<u64>, u64)| {
            let header = marks.get(..2 * bits).unwrap_or_default();
            let header = Vec::from_iter(header.iter().map(|&mark| mark > line));
            let (setting, inverse) = header.split_at(header.len() / 2);
            // A header with a few wrong bits is still one, and is for the judge to find.
            share(setting.iter().zip(inverse), |(a, b)| a != b) >= 0.875
                && (bits == 32 || setting[..16].iter().all(|&bit| bit))
        };
        Chip::named(name).is_some() && share(frames.iter(), is_headed) >= 0.5
    };
    if dialect.invert
        && let Some((name, _)) = HEADED.into_iter().find(has_header)
    {
        (dialect.chip, dialect.invert) = (Some(name), false);
        return (dialect, None);
    }

    let length = median(frames.iter().map(|(marks, _)| marks.len() as u64)) as usize;
    let usual: Vec<_> = frames
        .iter()
        .filter(|(marks, _)| marks.len() == length)
        .collect();
    // The last rest may be cut short.
    let rests = || frames.iter().map(|(_, rest)| *rest);
    let shortest = rests().rev().skip(1).min().unwrap_or(SURE_RESET);
    let longest = rests().rev().skip(1).max().unwrap_or(0);
    let may_be_pieces = shortest < SURE_RESET && longest > 3 * shortest;
    if usual.len() * 2 <= frames.len() || may_be_pieces {
        return (dialect, None);
    }
    let bytes = |marks: &[u64]| -> Vec<u8> {
        let byte = |marks: &[u64]| {
            marks
                .iter()
                .fold(0, |byte, &mark| byte << 1 | u8::from(mark > line))
        };
        marks.chunks(8).map(byte).collect()
    };
    let pixels: Vec<_> = usual.iter().map(|(marks, _)| bytes(marks)).collect();
    let (is_rgbw, doubt) = pixel_size(length, &pixels);
    dialect.order = "GRBW".parse().ok().filter(|_| is_rgbw);
    (dialect, doubt)
}

/// Whether frames of so many bits have four bytes a pixel. Neighbouring pixels tend to be alike.
fn pixel_size(bits: usize, frames: &[Vec<u8>]) -> (bool, Option<&'static str>) {
    let distance = |stride: usize| {
        let pairs = frames
            .iter()
            .flat_map(|bytes| bytes.iter().zip(bytes.iter().skip(stride)));
        let (sum, count) = pairs.fold((0_u64, 0_u64), |(sum, count), (a, b)| {
            (sum + u64::from(a.abs_diff(*b)), count + 1)
        });
        sum as f64 / count as f64
    };
    let [by_three, by_four] = [3, 4].map(distance);
    let (looks_rgb, looks_rgbw) = (by_three * 4.0 < by_four, by_four * 4.0 < by_three);
    match [24, 32, 40].map(|pixel| bits.is_multiple_of(pixel)) {
        [true, true, _] => (looks_rgbw, None),
        // Two RGBW pixels are rarer than a driver that sends too few bytes.
        [false, true, _] if looks_rgb || (bits == 64 && !looks_rgbw) => (
            false,
            Some("The frames would be whole pixels on an RGBW strip; for one, give --order GRBW."),
        ),
        [false, true, _] => (true, None),
        [false, false, true] => (
            false,
            Some("The frames would be whole pixels of five bytes; for those, name the --chip."),
        ),
        _ => (false, None),
    }
}

/// Whether pulses of one width are just what a strip's 0s would be.
pub(super) fn is_dark(track: &Track) -> bool {
    let is_zero = |pulse: Pulse| {
        (150_000..520_000).contains(&pulse.mark) && track.alike(pulse.period(), track.period, 1.2)
    };
    (1_000_000..1_700_000).contains(&track.period) && share(track.pulses(true), is_zero) >= 0.8
}
