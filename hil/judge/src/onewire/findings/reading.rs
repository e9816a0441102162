//! How real LEDs read the lane's marks.

use ledrig_trace::Picoseconds;

use super::rounding::whole_ns;
use crate::chip::Part;
use crate::onewire::measurements::{Measurements, Span};
use crate::onewire::rules::Rules;
use crate::width::Width;
use crate::{Finding, Standard, Verdict, Window};

/// A third of the bit is the longest 0 in common use.
const LEAST_DUTY_OF_ONES: f64 = 0.35;

/// What the chip reads every bit as, if the sender's 0 and 1 are both on one side of its line.
pub(super) fn only_value(measured: &Measurements, rules: &Rules) -> Option<bool> {
    let usual = |bit| measured.usual(Span::Mark(bit), rules);
    let (zero, one) = (usual(false)?, usual(true)?);
    let [as_zero, as_one] = rules.chip.safe_marks().map(Window::ends);
    (one <= as_zero.1 || zero >= as_one.0).then_some(zero >= as_one.0)
}

/// The parts that a strip could be, and those of them that may take this value for the other.
pub(super) fn misreaders(
    bit: bool,
    rules: &Rules,
    breaks: impl Fn(Window) -> bool,
) -> (usize, Vec<&'static str>) {
    let limit = |part: &Part| match bit {
        false => Window::at_most(part.zero_up_to),
        true => Window::at_least(part.one_from),
    };
    let parts = match rules.hold_to {
        Standard::Parts => rules.chip.possible_parts(),
        Standard::Datasheet => &[],
    };
    let misreading = parts.iter().filter(|part| breaks(limit(part)));
    (
        parts.len(),
        misreading.map(|part| part.name.as_str()).collect(),
    )
}

/// Warnings of widths that some parts may misread, though not enough of them to fail.
pub(super) fn marginal(measured: &Measurements, rules: &Rules) -> impl Iterator<Item = Finding> {
    [false, true]
        .into_iter()
        .filter_map(|bit| marginal_value(bit, measured, rules))
}

fn marginal_value(bit: bool, measured: &Measurements, rules: &Rules) -> Option<Finding> {
    let width = measured.width(Span::Mark(bit), rules)?;
    let breaks = |limit| match width.judge(limit) {
        Verdict::Inconclusive => width.is_typically_outside(limit) && !rules.is_coarse(),
        verdict => verdict == Verdict::Fail,
    };
    let (all, parts) = misreaders(bit, rules, breaks);
    if parts.is_empty() || width.judge(rules.marks[usize::from(bit)]) != Verdict::Pass {
        return None;
    }
    let (value, other, worst) = (u8::from(bit), u8::from(!bit), worst(bit, &width));
    let message = format!(
        "a {value} of {worst} may read as a {other} on {} of {all} measured parts: {}",
        parts.len(),
        parts.join(", ")
    );
    Some(Finding {
        at_ns: measured.frames.first_start.unwrap_or_default().as_ns(),
        width_ns: Some(worst.as_ns()),
        effect: Some("Most strips work. Name the chip to judge yours, or move the width away from the other value's.".to_owned()),
        ..Finding::new("marginal", Verdict::Warn, message)
    })
}

fn worst(bit: bool, width: &Width) -> Picoseconds {
    whole_ns(width.reach()[usize::from(!bit)])
}

/// Two widths that are too close to be read as a 0 and a 1, and that can only have been meant so.
pub(super) fn close_widths(measured: &Measurements, rules: &Rules) -> Option<Finding> {
    let (widths, resolution) = (&measured.widths, rules.resolution);
    let bits = widths.bits();
    let seen = (0..2).find(|&bit| bits[1 - bit] * 100 < bits[bit] && !rules.is_coarse())?;
    let [short, long] = widths.marks[seen].pair(resolution)?;
    // A driver that is merely late stretches the whole bit, or does so beside another lane's 0.
    let keeps_period = widths.periods[seen].share_of_one_width(resolution) >= 0.99;
    let by_lanes = measured.ones_beside_zero[0].abs_diff(long.count) * 20 < long.count;
    // And it may have a habit at each end of a frame, or once in each byte or pixel.
    let (odd, frames) = (
        short.count.min(long.count),
        measured.frames.complete + measured.frames.cut,
    );
    let is_once_in = |unit: u64| odd.abs_diff(bits[seen] / unit) <= frames;
    let is_habit = odd <= 2 * frames || is_once_in(8) || is_once_in(rules.pixel_bits);
    if !keeps_period || by_lanes || is_habit {
        return None;
    }
    let [zero, one] = [short, long].map(|it| whole_ns(it.mean));
    let mark = rules.chip.level_words()[0];
    let (what, wrong, effect) = match seen {
        0 => (
            format!("a 1 is {mark} for only {one}, and a 0 for {zero}"),
            long,
            "Every LED stays off.",
        ),
        _ => (
            format!("a 0 is {mark} for {zero}, and a 1 for {one}"),
            short,
            "Every LED is fully on.",
        ),
    };
    let message = format!("{what}; a 0 and a 1 both read as {seen}");
    Some(Finding {
        at_ns: measured.frames.first_start.unwrap_or_default().as_ns(),
        width_ns: Some(wrong.mean.as_ns()),
        count: wrong.count,
        effect: Some(effect.to_owned()),
        ..Finding::new("high-time", Verdict::Fail, message)
    })
}

pub(super) fn one_value(measured: &Measurements, rules: &Rules) -> Option<Finding> {
    let bits = measured.widths.bits();
    let seen = (0..2).find(|&bit| bits[bit] >= 24 && bits[1 - bit] == 0)?;
    let missing = rules.chip.check_ids()[0][1 - seen].to_uppercase();
    let usual = |span| measured.usual(span, rules).map(Picoseconds::as_ns);
    let duty = usual(Span::Mark(true))
        .zip(usual(Span::Period(true)))
        .map(|(mark, period)| mark / period);
    let finding = match duty.filter(|duty| *duty < LEAST_DUTY_OF_ONES) {
        Some(duty) => Finding {
            effect: Some("If they are meant as 0s, from a clock that is too slow, every LED is fully on. Capture a picture that has both 0s and 1s.".to_owned()),
            ..Finding::new("one-value", Verdict::Inconclusive, format!("every bit reads as a 1, yet takes only {:.0}% of its period, as a 0 does", duty * 100.0))
        },
        None => Finding {
            effect: Some("Half the timing is unchecked. Capture a picture that has both 0s and 1s.".to_owned()),
            ..Finding::new("one-value", Verdict::Warn, format!("every bit is a {seen}, so {missing} was never measured"))
        },
    };
    let at_ns = measured.frames.first_start.unwrap_or_default().as_ns();
    Some(Finding { at_ns, ..finding })
}
