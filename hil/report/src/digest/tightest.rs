//! The check with the least margin.

use ledrig_judge::Verdict;

use super::row::Row;
use crate::{Case, Report};

struct Candidate<'a> {
    case: &'a Case,
    row: Row<'a>,
    /// The least is the gravest.
    rank: (bool, u8),
    tightness: f64,
}

/// The row that is nearest its limit or furthest past it, taking failures first.
pub(crate) fn tightest(case: &Case) -> Option<Row<'_>> {
    Some(worst_of(case, false)?.row)
}

/// The same over a whole report, leaving out cases that are meant to fail if there are others.
pub(crate) fn tightest_of(report: &Report) -> Option<(&Case, Row<'_>)> {
    let is_aside = |case: &Case| case.expected_to_fail && report.quirk.is_none();
    let cases = report.cases.iter();
    let worst = worst(
        cases
            .filter_map(|case| worst_of(case, is_aside(case)))
            .collect(),
    )?;
    Some((worst.case, worst.row))
}

fn worst_of(case: &Case, is_aside: bool) -> Option<Candidate<'_>> {
    let candidates = Row::all(case).into_iter().filter_map(|row| {
        // A harmless pause lies far outside its datasheet, and would otherwise always be the worst.
        let order = match row.verdict {
            Verdict::Error | Verdict::Fail => 0,
            Verdict::Inconclusive => 1,
            Verdict::Pass => 2,
            Verdict::Warn => 3,
        };
        Some(Candidate {
            case,
            rank: (is_aside, order),
            tightness: row.tightness()?,
            row,
        })
    });
    worst(candidates.collect())
}

/// Margins in one unit compare as they are, and those in different units as shares of their limits.
fn worst(mut all: Vec<Candidate>) -> Option<Candidate> {
    let gravest = all.iter().map(|it| it.rank).min()?;
    all.retain(|it| it.rank == gravest);
    let tightest = all
        .iter()
        .min_by(|a, b| a.tightness.total_cmp(&b.tightness));
    let (unit, margin) = (tightest?.row.unit, |it: &Candidate| {
        it.row.margin.unwrap_or_default()
    });
    let alike = all.into_iter().filter(|it| it.row.unit == unit);
    alike.min_by(|a, b| margin(a).total_cmp(&margin(b)))
}
