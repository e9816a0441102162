//! A fault as it is to be reported: in some pulses, or in the typical one.

use ledrig_trace::Picoseconds;

use super::rounding::whole_ns;
use crate::onewire::measurements::{Fault, Measurements, Occurrence, Series, Span};
use crate::onewire::rules::Rules;
use crate::{Bits, Window};

pub(super) struct Breach<'a> {
    pub(super) fault: Fault,
    /// The pulses that are surely at fault.
    pub(super) series: &'a Series,
    pub(super) first: &'a Occurrence,
    /// Around the first.
    pub(super) bits: Option<&'a Bits>,
    /// Of the first, or the typical one.
    pub(super) width: Picoseconds,
    pub(super) count: u64,
    /// The sender's usual width is at fault, and sampling alone picks out some pulses as worse.
    pub(super) is_typical: bool,
}

impl<'a> Breach<'a> {
    pub(super) fn of(fault: Fault, measured: &'a Measurements, rules: &Rules) -> Option<Self> {
        let series = measured.faults.of(fault);
        let limits = [false, true].map(|bit| limit(fault, bit, rules));
        let mut limits = limits.into_iter().flatten();
        limits
            .find_map(|limit| Self::of_typical(fault, limit, measured, rules))
            .or_else(|| {
                let first = series.kept.first()?;
                Some(Self {
                    fault,
                    series,
                    first,
                    bits: series.bits.as_ref(),
                    width: first.width,
                    count: series.widths.count,
                    is_typical: false,
                })
            })
    }

    fn of_typical(
        fault: Fault,
        (span, limit): (Span, Window),
        measured: &'a Measurements,
        rules: &Rules,
    ) -> Option<Self> {
        let (sure, near) = (measured.faults.of(fault), measured.faults.near(fault));
        let width = measured.width(span, rules)?;
        let is_shown = !sure.kept.is_empty() && width.is_typically_outside(limit);
        let is_at_fault = is_shown || width.is_surely_outside(limit);
        let typical = width
            .typical
            .filter(|it| is_at_fault && it.error > Picoseconds::ZERO)?;
        let beyond = sure.widths.count + near.widths.count;
        let filled = [sure, near].into_iter().filter(|it| !it.kept.is_empty());
        let earlier = filled.min_by_key(|series| series.kept[0].at)?;
        Some(Self {
            fault,
            series: sure,
            first: &earlier.kept[0],
            bits: earlier.bits.as_ref(),
            width: whole_ns(typical.value),
            count: match width.explains(width.min) && width.explains(width.max) {
                true => measured.widths.of(span).spread.count.max(beyond),
                false => beyond,
            },
            is_typical: true,
        })
    }
}

/// The width that has this fault, and the end of the limit that it breaks. `bit` chooses for a
/// fault that either value can have.
fn limit(fault: Fault, bit: bool, rules: &Rules) -> Option<(Span, Window)> {
    let (least, most) = (Window::lower_end, Window::upper_end);
    let [zero, one] = rules.marks;
    Some(match fault {
        Fault::ShortZero => (Span::Mark(false), least(zero)),
        Fault::LongZero => (Span::Mark(false), most(zero)),
        Fault::ShortOne => (Span::Mark(true), least(one)),
        Fault::LongOne => (Span::Mark(true), most(one)),
        Fault::ShortPeriod => (Span::Period(bit), least(rules.period)),
        _ => return None,
    })
}
