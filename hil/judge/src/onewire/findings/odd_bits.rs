//! Decides whether 1s that have the space of a 0 are 0s that were stretched.

use ledrig_trace::Picoseconds;

use crate::Verdict;
use crate::onewire::measurements::{Fault, Measurements, Series, Span};
use crate::onewire::rules::Rules;

/// A driver whose 0s and 1s have spaces this far apart does not send such a bit on purpose.
const TELLING: Picoseconds = Picoseconds::from_ns(200);
/// A driver's own 1s vary by less than this.
const JITTER: Picoseconds = Picoseconds::from_ns(40);

/// `None` where the driver could mean them. A failure where nothing else explains them.
pub(super) fn verdict(fault: Fault, measured: &Measurements, rules: &Rules) -> Option<Verdict> {
    let (odd, widths, frames) = (
        measured.faults.of(fault),
        &measured.widths,
        &measured.frames,
    );
    let (count, others, [zeros, ones]) = (
        odd.widths.count,
        measured.faults.count(Fault::OddBit),
        widths.bits(),
    );
    let usual = |span| measured.usual(span, rules);
    let (blur, after_zero) = (JITTER + rules.resolution.step(), usual(Span::Space(false))?);
    let may_be_meant = match fault {
        // Other 1s with such a space make it the driver's habit, unless they are as few as its bytes.
        Fault::OddFirstBit => {
            others > frames.cut && (count < 2 || count * 2 <= frames.complete || others * 3 > ones)
        }
        // A driver that pauses does so after 0s too, and at the same bit of a byte.
        _ => {
            widths.spaces[0].spread.max > after_zero + blur + blur
                || (count >= 4 && is_same(odd, 8))
        }
    };
    if may_be_meant || rules.can_miss_pulses() {
        return None;
    }

    let plain_ones = ones.saturating_sub(others + measured.faults.count(Fault::OddFirstBit));
    let is_common = fault == Fault::OddBit && count * 50 > zeros;
    let is_stretched = if plain_ones >= 8 {
        let (one, after_one) = (usual(Span::Mark(true))?, usual(Span::Space(true))?);
        if after_zero - after_one < TELLING {
            return None;
        }
        let is_apart = odd.widths.min > one + blur || odd.widths.max < one - blur;
        if !is_apart && is_common {
            return None;
        }
        is_apart
    } else if fault == Fault::OddFirstBit {
        rules.shape_trips[1].trips(odd.widths.min)
    } else if is_common
        || (frames.complete > 1 && repeats(odd))
        || (count > 2 && is_same(odd, rules.pixel_bits))
    {
        // With no other 1 to compare them with, they may be a dim picture, still or moving.
        return None;
    } else {
        plain_ones == 0
            && frames.complete > 1
            && are_alone(odd, rules)
            && !is_same(odd, rules.pixel_bits)
    };
    Some(if is_stretched {
        Verdict::Fail
    } else {
        Verdict::Warn
    })
}

fn is_same(series: &Series, modulus: u64) -> bool {
    let mut bits = series.places().map(|place| place.bit % modulus);
    bits.next()
        .is_some_and(|first| bits.all(|bit| bit == first))
}

/// Whether most are at a place where another frame has one too.
fn repeats(series: &Series) -> bool {
    let times = |bit| series.places().filter(|other| other.bit == bit).count();
    let repeated = series.places().filter(|place| times(place.bit) > 1);
    repeated.count() * 2 > series.kept.len()
}

/// Whether no two are in one pixel, as the 1s of a lit pixel would be.
fn are_alone(series: &Series, rules: &Rules) -> bool {
    let pixels: Vec<_> = series
        .places()
        .map(|place| (place.frame, rules.pixel_of(place.bit)))
        .collect();
    pixels.windows(2).all(|pair| pair[0] != pair[1])
}
