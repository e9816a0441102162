//! Holds the measured timing against every built-in chip.

use super::reading;
use super::results::Judged;
use super::rounding::whole_ns;
use crate::measure::Spread;
use crate::onewire::measurements::{Measurements, Span};
use crate::onewire::rules::Rules;
use crate::width::Width;
use crate::{Chip, Compatibility, Finding, Verdict, Window};

/// Whatever the signal is held to, this says whether real LEDs would show what was meant.
pub(super) fn table(lanes: &[Judged], findings: &[Finding], rules: &Rules) -> Vec<Compatibility> {
    let unframed = |lane: &Judged| lane.measured.frames.complete == 0;
    if rules.can_miss_spaces() || lanes.iter().any(unframed) {
        return Vec::new();
    }
    let kinds = ["stray-pulse", "idle-level", "rate-change", "serial-text"];
    let spoilers = findings.iter().filter(|finding| {
        finding.verdict == Verdict::Inconclusive || kinds.contains(&finding.kind.as_str())
    });
    // The tallies hold two close widths as one, which other chips might seem to take.
    let close = lanes
        .iter()
        .find_map(|lane| reading::close_widths(lane.measured, rules));
    let spoiler = spoilers.chain(&close).max_by_key(|finding| finding.verdict);
    let others = Chip::built_in()
        .iter()
        .filter(|chip| chip.name() != rules.chip.name());
    let row = |chip: &Chip| {
        let mut reasons: Vec<_> = lanes
            .iter()
            .flat_map(|lane| objections(chip, lane.measured, rules))
            .collect();
        reasons.extend(spoiler.map(|finding| (finding.verdict, finding.kind.clone())));
        if chip.idle != rules.chip.idle {
            reasons = vec![(
                Verdict::Fail,
                format!("idle level: it rests {}", chip.level_words()[1]),
            )];
        }
        // The first of the worst, since marks come first and matter most.
        let worst = reasons
            .into_iter()
            .rev()
            .max_by_key(|(verdict, _)| *verdict);
        Compatibility {
            chip: chip.name().to_owned(),
            verdict: worst
                .as_ref()
                .map_or(Verdict::Pass, |(verdict, _)| *verdict),
            reason: worst.map(|(_, reason)| reason),
        }
    };
    others.map(row).collect()
}

/// A limit, and the worst that breaking it can be.
type Rule<'a> = (&'a str, Option<Width>, Window, Verdict);

fn objections(chip: &Chip, measured: &Measurements, rules: &Rules) -> Vec<(Verdict, String)> {
    use Verdict::{Fail, Inconclusive, Warn};
    let ([mark_ids, space_ids], widths) = (chip.check_ids(), &measured.widths);
    let mut limits: Vec<Rule> = Vec::new();
    for bit in [0, 1] {
        let spans = [Span::Mark, Span::Space, Span::Period];
        let [mark, space, period] = spans.map(|span| measured.width(span(bit == 1), rules));
        let least_period = chip.datasheet_period.unwrap_or(chip.shortest_period);
        limits.extend([
            (mark_ids[bit], mark, chip.safe_marks()[bit], Fail),
            (mark_ids[bit], mark, chip.marks[bit], Warn),
            (
                "period",
                period,
                Window::at_least(chip.harmless_period),
                Fail,
            ),
            (space_ids[bit], space, chip.spaces[bit], Warn),
            ("period", period, Window::at_least(least_period), Warn),
        ]);
    }

    let mut tail = Spread::default();
    widths
        .tail
        .filter(|_| widths.reset.count == 0)
        .inspect(|&idle| tail.add(idle));
    let [gap, reset, tail] =
        [widths.gaps(), widths.reset, tail].map(|it| it.width(rules.resolution));
    // Between a limit and where a part was seen to latch, that part works and others may not.
    let latches = || chip.parts.iter().map(|part| part.latches_at);
    let worst = |width: Option<Width>, measured: Option<Window>| match width.zip(measured) {
        Some((width, window)) if width.judge(window) != Fail => Inconclusive,
        _ => Fail,
    };
    let (longest_gap, least_reset) = (
        Window::at_most(chip.longest_gap),
        Window::at_least(chip.reset),
    );
    limits.extend([
        (
            "gap",
            gap,
            longest_gap,
            worst(gap, latches().min().map(Window::at_most)),
        ),
        (
            "reset",
            reset,
            least_reset,
            worst(reset, latches().max().map(Window::at_least)),
        ),
        ("reset", tail, least_reset, Inconclusive),
    ]);
    limits.into_iter().filter_map(objection).collect()
}

fn objection((id, width, window, worst): Rule) -> Option<(Verdict, String)> {
    let width = width?;
    let (verdict, [least, most]) = (width.judge(window), width.reach());
    let (width, bound) = match width.judge(window.lower_end()) == verdict {
        true => (least, window.lower_end()),
        false => (most, window.upper_end()),
    };
    let width = whole_ns(width);
    (verdict != Verdict::Pass).then(|| {
        (
            verdict.min(worst),
            format!("{id} is {width}; it takes {bound}"),
        )
    })
}
