//! Faults that show in a lane as a whole and not in any one pulse.

use ledrig_trace::{Hertz, Picoseconds};

use crate::onewire::measurements::{Fault, Measurements, Occurrence, Span};
use crate::onewire::rules::{Rules, SURELY_STRAY};
use crate::{Finding, Verdict};

/// A failure that accounts for whatever else is wrong with the pulses.
pub(super) fn fault(measured: &Measurements, rules: &Rules) -> Option<Finding> {
    let finders = [
        never_idle,
        rests_into_frames,
        padded,
        rate_change,
        out_of_order,
    ];
    let mut findings = finders.iter().filter_map(|find| find(measured, rules));
    findings.find(|finding| finding.verdict == Verdict::Fail)
}

/// The same signs where they break no limit.
pub(super) fn oddity(measured: &Measurements, rules: &Rules) -> Option<Finding> {
    rate_change(measured, rules).or_else(|| legal_but_upside_down(measured, rules))
}

pub(super) fn placed(finding: Finding, first: &Occurrence, rules: &Rules) -> Finding {
    Finding {
        frame: first.place.map(|place| place.frame),
        pixel: first.place.and_then(|place| rules.pixel_of(place.bit)),
        at_ns: first.at.as_ns(),
        width_ns: finding
            .width_ns
            .or((first.width > Picoseconds::ZERO).then(|| first.width.as_ns())),
        ..finding
    }
}

fn explained(finding: Finding, effect: &str, cause: Option<&str>) -> Finding {
    Finding {
        effect: Some(effect.to_owned()),
        cause: cause.map(str::to_owned),
        ..finding
    }
}

fn never_idle(measured: &Measurements, rules: &Rules) -> Option<Finding> {
    let [mark, space] = rules.chip.level_words();
    let rests = measured.frames.rested || measured.widths.gaps().max > rules.pause;
    let bits: u64 = measured.widths.bits().iter().sum();
    let (at, width) = measured.parked.filter(|_| bits >= 8 && !rests)?;
    let message = format!("the line rests {mark}, for {width} (at {at}), and never {space}");
    Some(explained(
        Finding {
            at_ns: at.as_ns(),
            width_ns: Some(width.as_ns()),
            ..Finding::new("idle-level", Verdict::Fail, message)
        },
        "The LEDs never see a reset, so they do not latch.",
        Some(
            "If the probe is before an inverting buffer, judge it as inverted. Otherwise the driver inverts its data but not its idle level.",
        ),
    ))
}

fn rests_into_frames(measured: &Measurements, rules: &Rules) -> Option<Finding> {
    // A rest that runs into the first bit's mark leaves the frame whole, so it passes for a long 1.
    let long_ones = measured.faults.of(Fault::LongOne);
    let is_first_bit = long_ones.places().all(|place| place.bit == 0);
    let merged = Some(long_ones).filter(|it| is_first_bit && it.widths.min >= SURELY_STRAY);
    let rests = merged
        .into_iter()
        .chain([measured.faults.of(Fault::RestIntoFrame)]);
    let count: u64 = rests.clone().map(|rests| rests.widths.count).sum();
    let first = rests
        .filter_map(|it| it.kept.first())
        .min_by_key(|it| it.at);
    let first = first.filter(|_| count * 2 > measured.frames.complete + measured.frames.cut)?;
    let [mark, space] = rules.chip.level_words();
    let message = format!(
        "the line rests {mark}, for {} (at {}), right up to a frame's first bit",
        first.width, first.at
    );
    let cause = format!(
        "The pin is {mark} while the peripheral that drives it is idle. Make it idle {space}, or send {} of {space} right before the first bit.",
        rules.chip.reset
    );
    let finding = Finding {
        count,
        ..Finding::new("idle-level", Verdict::Fail, message)
    };
    Some(explained(
        placed(finding, first, rules),
        "LEDs take the rest for a 1, so the first pixel is wrong, or every pixel shifts by a bit.",
        Some(&cause),
    ))
}

fn padded(measured: &Measurements, rules: &Rules) -> Option<Finding> {
    let padding = measured.rhythm.padding(rules)?;
    let [mark, space] = rules.chip.level_words();
    let is_misread = rules.marks[0].judge(padding.shortest, rules.resolution) == Verdict::Fail;
    let message = format!(
        "the line is {mark} for an extra {} every {} bits, between the bytes of the port that sends them",
        Picoseconds::from_ns((padding.width.as_ns() / 10.0).round() as u64 * 10),
        padding.every
    );
    let cause = format!(
        "An SPI port whose MOSI rests {mark} does this when it pauses between bytes. Send with DMA, or make MOSI rest {space}."
    );
    is_misread.then(|| {
        explained(
            Finding {
                at_ns: measured.frames.first_start.unwrap_or_default().as_ns(),
                ..Finding::new("high-time", Verdict::Fail, message)
            },
            "The next bit's pulse grows by as much, so a 0 reads as a 1.",
            Some(&cause),
        )
    })
}

fn rate_change(measured: &Measurements, rules: &Rules) -> Option<Finding> {
    let first = measured.faults.of(Fault::RateChange).kept.first()?;
    let paces = [measured.tempo.first?, measured.tempo.changed?];
    let [fast, slow] =
        [Picoseconds::min, Picoseconds::max].map(|pick| pick(paces[0].period, paces[1].period));
    // Either pace may have sent only one value, so each value is scaled to the other pace.
    let duties = paces.iter().flat_map(|pace| pace.duties);
    let breaks = |duty: f64| {
        [fast, slow].iter().any(|period| {
            let mark = Picoseconds((duty * period.0 as f64) as u64);
            rules.mark_trips[usize::from(duty > 0.45)].trips(mark)
                || *period < rules.period_trip.under
        })
    };
    let verdict = if duties.into_iter().any(breaks) {
        Verdict::Fail
    } else {
        Verdict::Warn
    };
    let [from, to] = paces.map(|pace| Hertz((pace.period.rate().0 / 5e3).round() * 5e3));
    let place = first
        .place
        .map(|place| format!(" in frame {}", place.frame))
        .unwrap_or_default();
    let message = format!(
        "the bit rate changes from {from} to {to}{place} (at {})",
        first.at
    );
    Some(explained(
        placed(Finding::new("rate-change", verdict, message), first, rules),
        match verdict {
            Verdict::Fail => {
                "Every width scales with it, so LEDs misread the bits at one of the rates."
            }
            _ => "Every width scales with it. LEDs follow both rates, but may not follow a third.",
        },
        Some(
            "The clock behind the driver changed, as when a core clock scales with load. Fix that clock's rate.",
        ),
    ))
}

/// Marks that end at a steady rate belong with the space before them, or are spaces upside down.
fn out_of_order(measured: &Measurements, rules: &Rules) -> Option<Finding> {
    let is_seen = measured.rhythm.ends_steadily() || trades_spaces(measured, rules);
    if !is_seen || rules.can_miss_pulses() {
        return None;
    }
    let faults = [
        Fault::ShortPeriod,
        Fault::LongOne,
        Fault::LongZero,
        Fault::ShortOne,
    ];
    let mut all = faults.iter().map(|&fault| measured.faults.of(fault));
    let first = all.find(|series| series.widths.count > 1)?.kept.first()?;

    // A driver's 0 is no longer than the space after its 1, so the shortest of all is a mark.
    let usual = |span| measured.usual(span, rules).map(Picoseconds::as_ns);
    let (zero, one) = (usual(Span::Mark(false))?, usual(Span::Mark(true))?);
    let commonest = usual(Span::Space(false))?;
    let [mark, space] = rules.chip.level_words();
    let blur = 15.0 + rules.resolution.step().as_ns() / 4.0;
    // Whichever space was commonest, the two differ by as much as the marks do.
    let short_space = match commonest - measured.widths.gaps().min.as_ns() > (one - zero) / 2.0 {
        true => commonest - (one - zero),
        false => commonest,
    };
    let (at, lead) = (first.at, zero - short_space);
    let inverted = format!("the data is inverted but the line rests {space} (first seen at {at})");
    let swapped =
        format!("each {mark} has the {space} of the next bit, out of order (first seen at {at})");
    let by_inverting = "The driver inverts its data but not its idle level.";
    let by_swapping = format!("The driver sends each bit's {space} before its {mark}.");
    let either = format!(
        "{by_inverting} Or else it sends each bit's {space} first; the wire looks the same."
    );
    let (kind, message, cause) = match lead {
        _ if lead > blur => ("idle-level", inverted, Some(by_inverting)),
        _ if lead < -blur => ("short-period", swapped, Some(&by_swapping[..])),
        // Ports that send a bit as three slots are the ones with a switch to invert them.
        _ if (one - 2.0 * zero).abs() < 2.0 * blur => ("idle-level", swapped, Some(&either[..])),
        _ => ("short-period", swapped, None),
    };
    let finding = placed(Finding::new(kind, Verdict::Fail, message), first, rules);
    Some(explained(
        finding,
        "Some bits are too short for LEDs to follow, so they show wrong colours.",
        cause,
    ))
}

/// Whether some 0s have just the space of a 1, and some 1s that of a 0. This shows where the value
/// changes too seldom for the rhythm to.
fn trades_spaces(measured: &Measurements, rules: &Rules) -> bool {
    let [Some(long), Some(short)] =
        [false, true].map(|bit| measured.usual(Span::Space(bit), rules))
    else {
        return false;
    };
    let [zeros, ones] = &measured.widths.spaces;
    let blur = rules.resolution.step().0 + Picoseconds::from_ns(20).0;
    let is_near = |a: Picoseconds, b: Picoseconds| a.0.abs_diff(b.0) <= blur;
    (long - short).0 > 4 * blur
        && is_near(zeros.spread.min, short)
        && is_near(ones.spread.max, long)
}

/// Where a chip's windows are wide, inverted data breaks no limit. Some SPI encodings look the same.
fn legal_but_upside_down(measured: &Measurements, rules: &Rules) -> Option<Finding> {
    let is_seen = measured.frames.complete > 0 && !rules.can_miss_pulses();
    let message = "pulses end at a steady rate but start unevenly, as inverted data does";
    (is_seen && measured.rhythm.ends_steadily()).then(|| explained(
        Finding::new("idle-level", Verdict::Warn, message.to_owned()),
        "If the data is inverted, the LEDs show the opposite colours.",
        Some("The driver inverts its data but not its idle level, or it pads each bit before its pulse."),
    ))
}
