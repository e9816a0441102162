//! Verdicts that are worse than their baseline's although the signal is the same.

use ledrig_judge::{Check, Finding, Unit, Verdict};

use crate::Case;

/// The kinds of finding that the first edition knew, of those that can warn.
const FIRST_WARNINGS: [&str; 6] = [
    "high-time",
    "idle-level",
    "noise",
    "plane-weight",
    "stalled",
    "stray-pulse",
];
/// Figures are stored to three decimals, so a smaller difference is rounding.
const ROUNDING: f64 = 2e-3;

/// How far a steady sender's widths vary.
const JITTER_NS: f64 = 5.0;

const NEW_KIND: &str = "the baseline's ledrig could not warn of this";
const SAME_WIDTH: &str = "the width is unchanged, and near a limit";

/// A case and its baseline.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub(super) before: &'a Case,
    pub(super) after: &'a Case,
}

impl Pair<'_> {
    /// The coarser of their resolutions.
    pub(super) fn step_ns(self) -> f64 {
        step_ns(self.before).max(step_ns(self.after))
    }

    /// The verdict without what is excused.
    pub(super) fn verdict(self) -> Verdict {
        let checks = self
            .after
            .checks
            .iter()
            .map(|it| (it.verdict, self.excuse_check(it)));
        let findings = self
            .after
            .findings
            .iter()
            .map(|it| (it.verdict, self.excuse_finding(it)));
        let (excused, rest): (Vec<_>, Vec<_>) =
            checks.chain(findings).partition(|it| it.1.is_some());
        match excused
            .iter()
            .any(|(verdict, _)| *verdict == self.after.verdict)
        {
            true => Verdict::worst(rest.into_iter().map(|(verdict, _)| verdict)),
            false => self.after.verdict,
        }
    }

    pub(super) fn excuse_check(self, new: &Check) -> Option<&'static str> {
        if !matches!(new.verdict, Verdict::Warn | Verdict::Inconclusive) {
            return None;
        }
        let old = self.old_check(new);
        let is_new_kind = self.before.edition < self.after.edition && new.verdict == Verdict::Warn;
        if is_new_kind && old.is_none_or(|old| self.has_same_extremes(old, new)) {
            return Some(NEW_KIND);
        }
        self.is_same_width(old?, new).then_some(SAME_WIDTH)
    }

    pub(super) fn excuse_finding(self, finding: &Finding) -> Option<&'static str> {
        if finding.verdict != Verdict::Warn {
            return None;
        }
        let is_first = self.before.edition.is_none() && self.after.edition.is_some();
        if is_first && !FIRST_WARNINGS.contains(&finding.kind.as_str()) {
            return Some(NEW_KIND);
        }
        let mut marks = self
            .after
            .checks
            .iter()
            .filter(|it| it.lane == finding.lane && it.typical.is_some());
        let is_same = |new: &Check| {
            self.old_check(new)
                .is_some_and(|old| self.is_same_width(old, new))
        };
        (finding.kind == "marginal" && marks.all(is_same)).then_some(SAME_WIDTH)
    }

    fn old_check(&self, new: &Check) -> Option<&Check> {
        let mut checks = self.before.checks.iter();
        checks.find(|old| old.id == new.id && old.lane == new.lane)
    }

    /// Two captures of one width can fall on either side of a limit that it is close to.
    fn is_same_width(self, old: &Check, new: &Check) -> bool {
        let typical = |check: &Check| check.typical.zip(check.typical_error);
        let agree = typical(old)
            .zip(typical(new))
            .is_some_and(|(old, new)| (old.0 - new.0).abs() <= old.1 + new.1);
        let is_as_fine = step_ns(self.after) <= step_ns(self.before);
        let has_same_limit = old.limit == new.limit && self.before.hold_to == self.after.hold_to;
        agree && is_as_fine && has_same_limit && is_steady(new, self.step_ns(), JITTER_NS)
    }

    fn has_same_extremes(self, old: &Check, new: &Check) -> bool {
        let blur = if old.unit == Unit::Nanoseconds {
            self.step_ns()
        } else {
            0.0
        };
        let ends = [old.min.zip(new.min), old.max.zip(new.max)];
        ends.iter()
            .all(|end| end.is_some_and(|(old, new)| (old - new).abs() <= blur + ROUNDING))
    }
}

/// Whether sampling and so much jitter can have spread a check's widths around their typical value.
pub(super) fn is_steady(check: &Check, step_ns: f64, jitter_ns: f64) -> bool {
    let is_near = |end: Option<f64>| {
        end.zip(check.typical)
            .is_some_and(|(end, typical)| (end - typical).abs() <= step_ns * 1.1 + jitter_ns)
    };
    is_near(check.min) && is_near(check.max)
}

fn step_ns(case: &Case) -> f64 {
    case.resolution.as_ref().map_or(0.0, |it| it.step_ns)
}
