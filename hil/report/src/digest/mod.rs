//! A case folded across its lanes, which is how people read it.

mod fault;
mod row;
mod tightest;

use std::collections::HashMap;
use std::hash::Hash;

use ledrig_judge::Verdict;

pub(crate) use self::fault::Fault;
pub(crate) use self::row::Row;
pub(crate) use self::tightest::{tightest, tightest_of};
use crate::{Case, Report};

/// In the order in which the keys first come. An item with no key stays alone.
pub(crate) fn group<'a, T, K: Eq + Hash>(
    items: &'a [T],
    mut key: impl FnMut(&'a T) -> Option<K>,
) -> Vec<Vec<&'a T>> {
    let (mut groups, mut places) = (Vec::<Vec<_>>::new(), HashMap::new());
    for item in items {
        let next = groups.len();
        let place = key(item).map_or(next, |key| *places.entry(key).or_insert(next));
        match groups.get_mut(place) {
            Some(group) => group.push(item),
            None => groups.push(vec![item]),
        }
    }
    groups
}

/// What is wrong with a case, a line each, worst first.
pub(crate) fn problems(case: &Case) -> Vec<String> {
    let faults = Fault::all(case)
        .into_iter()
        .map(|fault| (fault.first.verdict, fault.headline()));
    let rows = Row::all(case)
        .into_iter()
        .filter(|row| row.verdict != Verdict::Pass);
    let mut lines: Vec<_> = faults
        .chain(rows.map(|row| (row.verdict, row.sentence())))
        .collect();
    lines.sort_by_key(|(verdict, _)| std::cmp::Reverse(*verdict));
    case.error
        .iter()
        .cloned()
        .chain(lines.into_iter().map(|(_, line)| line))
        .collect()
}

/// The summary for formats in which runs of spaces do not set its parts apart.
pub(crate) fn signal(case: &Case) -> String {
    case.summary.replace("  ", ", ")
}

/// `simulated, exact edges, held to parts`.
pub(crate) fn basis(case: &Case) -> String {
    let resolution = case.resolution.as_ref().map(|it| it.description.clone());
    let standard = case.hold_to.map(|standard| format!("held to {standard}"));
    let parts = [
        Some(case.evidence.to_string()),
        resolution,
        standard,
        case.assumed.clone(),
    ]
    .into_iter()
    .flatten();
    parts
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join(", ")
}

/// Where the result came from, as pairs of a label and a value.
pub(crate) fn provenance(report: &Report, case: &Case) -> Vec<(&'static str, String)> {
    let firmware = case
        .firmware
        .as_ref()
        .map(|firmware| format!("{} (sha256 {})", firmware.name, firmware.sha256));
    let facts = [
        ("evidence", Some(basis(case))),
        ("rig", case.rig.clone()),
        ("board", case.board.clone()),
        ("firmware", firmware),
        ("analyzer", case.analyzer.clone()),
        ("commit", report.commit.clone()),
        ("tool", report.tool.clone()),
    ];
    facts
        .into_iter()
        .filter_map(|(label, value)| Some((label, value?)))
        .collect()
}

/// Whether it fails or warns just as its rig says that it will.
pub(crate) fn is_foreseen(case: &Case) -> bool {
    (case.expected_to_fail && case.verdict == Verdict::Fail) || case.warns_as_expected()
}

/// The report's verdict, but for warnings that the rigs know of.
pub(crate) fn headline(report: &Report) -> Verdict {
    let shown = |case: &Case| {
        if case.warns_as_expected() {
            Verdict::Pass
        } else {
            case.verdict
        }
    };
    Verdict::worst(report.cases.iter().map(shown))
}

/// `5 cases: 4 pass, 1 fail (1 expected)`.
pub(crate) fn tally(report: &Report) -> String {
    let verdicts = [
        Verdict::Pass,
        Verdict::Warn,
        Verdict::Inconclusive,
        Verdict::Fail,
        Verdict::Error,
    ];
    let counts = verdicts.into_iter().filter_map(|verdict| {
        let cases = report.cases.iter().filter(|case| case.verdict == verdict);
        let expected = cases.clone().filter(|case| is_foreseen(case));
        match (cases.count(), expected.count()) {
            (0, _) => None,
            (count, 0) => Some(format!("{count} {verdict}")),
            (count, expected) => Some(format!("{count} {verdict} ({expected} expected)")),
        }
    });
    let noun = if report.cases.len() == 1 {
        "case"
    } else {
        "cases"
    };
    format!(
        "{} {noun}: {}",
        report.cases.len(),
        counts.collect::<Vec<_>>().join(", ")
    )
}
