//! A report cut down to what the gate compares.

use ledrig_judge::{Check, Finding, Unit};

use crate::digest::group;
use crate::{Case, Precision, Report};

impl Report {
    /// The same verdicts and figures, without anything that changes when the signal does not.
    ///
    /// Fails with the first case that no gate could pass: a rig error, an unexpected failure, or
    /// nothing to measure.
    pub fn to_baseline(&self) -> Result<Self, &Case> {
        if let Some(case) = self.cases.iter().find(|case| !super::can_be_accepted(case)) {
            return Err(case);
        }
        let mut cases: Vec<_> = self.cases.iter().map(slim).collect();
        cases.sort_by(|a, b| a.rig.cmp(&b.rig));
        Ok(Self {
            tool: None,
            ..Self::new(cases)
        })
    }
}

fn fold_lanes(full: &[Check]) -> Vec<Check> {
    let checks: Vec<_> = full.iter().map(compared_part).collect();
    let alike = group(&checks, |check| {
        let figures = [
            check.min,
            check.max,
            check.mean,
            check.typical,
            check.typical_error,
            check.limit.min,
            check.limit.max,
        ];
        let figures = figures.map(|figure| figure.map(f64::to_bits));
        check
            .lane
            .is_some()
            .then_some((&check.id, check.verdict, check.unit, figures))
    });
    let fold = |checks: Vec<&Check>| {
        let mut first = checks[0].clone();
        first.same_on = checks[1..]
            .iter()
            .filter_map(|check| check.lane.clone())
            .collect();
        first
    };
    alike.into_iter().map(fold).collect()
}

/// Gives each lane of a folded check a check of its own again.
pub(crate) fn unfold_lanes(checks: &mut Vec<Check>) {
    for mut check in std::mem::take(checks) {
        let lanes = std::mem::take(&mut check.same_on);
        let on = |lane| {
            let mut copy = compared_part(&check);
            copy.lane = Some(lane);
            copy
        };
        let copies: Vec<_> = lanes.into_iter().map(on).collect();
        checks.push(check);
        checks.extend(copies);
    }
}

fn compared_part(full: &Check) -> Check {
    let mut check = Check::new(&full.id, full.lane.as_deref(), full.unit);
    (check.verdict, check.min, check.max, check.limit) =
        (full.verdict, full.min, full.max, full.limit);
    check.mean = full.mean.filter(|_| full.unit == Unit::Hertz);
    check.parts_limit = full
        .parts_limit
        .filter(|_| super::checks::nearest_limit(full) != full.limit);
    // Of exact edges, the extremes say it all.
    if full.typical_error > Some(0.0) {
        (check.typical, check.typical_error) = (full.typical, full.typical_error);
    }
    check
}

fn slim(case: &Case) -> Case {
    let finding = |full: &Finding| {
        let mut finding = full.clone();
        (finding.effect, finding.cause, finding.related_lanes) = (None, None, Vec::new());
        (finding.bits, finding.clocked) = (None, None);
        finding
    };
    Case {
        rig: case.rig.clone(),
        verdict: case.verdict,
        hold_to: case.hold_to,
        edition: case.edition,
        expected_to_fail: case.expected_to_fail,
        resolution: case.resolution.clone().map(|resolution| Precision {
            description: String::new(),
            ..resolution
        }),
        checks: fold_lanes(&case.checks),
        findings: case.findings.iter().map(finding).collect(),
        ..Case::new(&case.name, case.evidence)
    }
}
