//! Chooses which of a lane's faults to report, and how gravely.

use ledrig_trace::Picoseconds;

use super::breach::Breach;
use super::cause::Pattern;
use super::results::{Judged, Lifetime, Results};
use super::wording::{Words, position, words};
use super::{lifetime, odd_bits, reading, whole_lane};
use crate::onewire::frames::OLD_RESET;
use crate::onewire::measurements::{Fault, Measurements};
use crate::onewire::rules::Rules;
use crate::{Finding, Verdict};

/// In order of time.
pub(super) fn of_lane(lane: &Judged, results: &Results) -> Vec<Finding> {
    let (measured, rules) = (lane.measured, results.rules);
    // A fault in the whole signal breaks other rules too, and saying so would only hide it.
    let mut findings: Vec<_> = match whole_lane::fault(measured, rules) {
        Some(finding) => vec![finding],
        None => Fault::ALL
            .iter()
            .filter_map(|&fault| of_fault(fault, measured, results))
            .collect(),
    };
    if findings.iter().all(|it| it.verdict < Verdict::Fail) {
        findings.extend(reading::close_widths(measured, rules));
    }
    if findings.iter().all(|it| it.verdict == Verdict::Warn) {
        findings.extend(whole_lane::oddity(measured, rules));
        findings.extend(reading::marginal(measured, rules));
        if findings.iter().all(|it| it.kind == "marginal") {
            findings.extend(reading::one_value(measured, rules));
        }
    } else {
        // A real fault can make the bit beside it look odd.
        findings.retain(|it| it.kind != "odd-bit");
    }
    findings.extend(match results.lifetime {
        Lifetime::Unknown => None,
        Lifetime::Watched => lifetime::early_stop(measured, results.end),
        Lifetime::Continuous => lifetime::silence(lane, results.end, rules),
    });
    findings.sort_by(|a, b| a.at_ns.total_cmp(&b.at_ns));
    for finding in &mut findings {
        finding.lane = Some(lane.name.to_owned());
    }
    findings
}

fn of_fault(fault: Fault, measured: &Measurements, results: &Results) -> Option<Finding> {
    let rules = results.rules;
    let breach = Breach::of(fault, measured, rules)?;
    let verdict = verdict(&breach, measured, rules)?;
    let Words {
        kind,
        what,
        effect,
        cause,
    } = words(&breach, verdict, measured, results)?;
    let pattern = Pattern::find(&breach, measured, rules);
    let mut message = format!("{what} {}", position(&breach, measured, rules));
    match (breach.count, pattern) {
        _ if fault == Fault::Text => {}
        (1, None) => {}
        (1, Some(pattern)) => message += &format!("; once, {}", pattern.when()),
        (count, None) => message += &format!("; {count} times"),
        (count, Some(pattern)) => message += &format!("; {count} times, {}", pattern.when()),
    }
    if let Some(bit) = reading::only_value(measured, rules)
        && fault == [Fault::ShortOne, Fault::LongZero][usize::from(bit)]
    {
        message += &format!("; a 0 and a 1 both read as {}", u8::from(bit));
    }
    // A fault that is everywhere says less about its cause than its kind does.
    let by_pattern = pattern.filter(|&pattern| pattern != Pattern::Throughout || cause.is_none());
    Some(Finding {
        width_ns: (breach.width > Picoseconds::ZERO).then(|| breach.width.as_ns()),
        count: breach.count,
        bits: breach.bits.cloned(),
        effect: Some(effect),
        cause: by_pattern.map(|it| it.cause().to_owned()).or(cause),
        ..whole_lane::placed(Finding::new(kind, verdict, message), breach.first, rules)
    })
}

/// `None` if it is not worth saying.
fn verdict(breach: &Breach, measured: &Measurements, rules: &Rules) -> Option<Verdict> {
    let count = |fault| measured.faults.count(fault);
    let in_doubt = match breach.fault {
        // With the wrong clock, good bits pass for strays and leave their frames short.
        Fault::Stray | Fault::Dropout | Fault::FrameLength
            if count(Fault::Stray) + count(Fault::Dropout) > 0
                && has_wrong_clock(measured, rules) =>
        {
            return None;
        }
        Fault::RateChange => return None,
        // Unless the capture begins in it, it is reported as a pulse.
        Fault::RestIntoFrame if breach.count > 1 || breach.first.at > Picoseconds::ZERO => {
            return None;
        }
        Fault::OddFirstBit | Fault::OddBit => {
            return odd_bits::verdict(breach.fault, measured, rules);
        }
        Fault::PossibleReset if !may_be_resets(breach, measured, rules) => return None,
        Fault::BriefPause if !are_between_frames(breach, measured, rules) => return None,
        Fault::Text
            if measured
                .text
                .is_some_and(|(_, reaches_frame)| reaches_frame) =>
        {
            false
        }
        Fault::LoneStray if measured.frames.first_start.is_none() => rules.can_miss_pulses(),
        Fault::Text | Fault::LoneStray => return Some(Verdict::Warn),
        Fault::UnknownLevel | Fault::PossibleReset | Fault::BriefPause => true,
        Fault::ShortZero | Fault::ShortOne | Fault::ShortPeriod | Fault::Dropout => false,
        Fault::LongZero | Fault::LongOne => rules.can_miss_spaces(),
        Fault::LongIdle => false,
        Fault::WrongData | Fault::BadHeader | Fault::BadTrailer => {
            rules.can_miss_pulses() || measured.guesses > 0
        }
        Fault::LongGap
        | Fault::ShortReset
        | Fault::NoReset
        | Fault::FrameLength
        | Fault::Stray
        | Fault::RestIntoFrame => rules.can_miss_pulses(),
    };
    Some(if in_doubt {
        Verdict::Inconclusive
    } else {
        Verdict::Fail
    })
}

fn has_wrong_clock(measured: &Measurements, rules: &Rules) -> bool {
    let breaches = [Fault::ShortPeriod, Fault::LongOne].map(|it| Breach::of(it, measured, rules));
    let mut breaches = breaches.iter().flatten();
    breaches.any(|breach| Pattern::find(breach, measured, rules) == Some(Pattern::Throughout))
}

/// A driver that sends real resets has pauses, unless each frame looks like a few in a row.
fn may_be_resets(pauses: &Breach, measured: &Measurements, rules: &Rules) -> bool {
    let frames = &measured.frames;
    let shortest = frames.lengths.map_or(0, |(least, _)| least);
    let looks_like_frames = pauses.series.widths.min >= OLD_RESET
        && pauses.count * 2 < shortest / rules.pixel_bits * frames.complete;
    let follows_a_frames_length = pauses
        .series
        .places()
        .any(|place| place.bit + 1 == shortest);
    follows_a_frames_length
        || (pauses.count * 2 >= frames.complete
            && (measured.widths.reset.count == 0 || looks_like_frames))
}

/// Whether pauses cut all that the driver sent into pieces of the same few pixels.
fn are_between_frames(pauses: &Breach, measured: &Measurements, rules: &Rules) -> bool {
    let Some(piece) = pauses.first.place.map(|place| place.bit + 1) else {
        return false;
    };
    measured.widths.reset.count == 0
        && pauses.count >= 2
        && rules.whole_pixels(piece) > Some(1)
        && (1..)
            .zip(pauses.series.places())
            .all(|(nth, place)| place.bit + 1 == nth * piece)
}
