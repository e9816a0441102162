//! Compares the checks and findings of one case.

use std::collections::{HashMap, HashSet};

use ledrig_judge::{Check, Limit, Unit};

use super::excuse::{Pair, is_steady};
use super::{Change, Tolerance};
use crate::digest::Row;
use crate::figures::figure;

const FRAME_RATES: [&str; 2] = ["fps", "refresh"];
/// Figures are stored to three decimals, so a smaller difference is rounding.
const ROUNDING: f64 = 1e-6;
const CLOCK_TOLERANCE: f64 = 1e-3;
/// The most that noise on slow edges moves one of many widths. A sender that varies by more may do so
/// with the picture, and then so does its typical width.
const NOISE_NS: f64 = 25.0;

/// With lanes that changed alike on one line.
pub(super) fn changes(pair: Pair, tolerance: Tolerance) -> Vec<Change> {
    let Pair { before, after } = pair;
    let shown = |check: Option<&Check>| {
        check.map_or("-".to_owned(), |check| {
            Row::new(vec![check], 0.0).measured()
        })
    };
    let line = |check: &Check, old: Option<&Check>, new: Option<&Check>| Change {
        check: check.id.clone(),
        lanes: check.lane.iter().cloned().collect(),
        ..Change::of_case(after, shown(old), shown(new))
    };

    let mut changes = Vec::new();
    let mut unmatched: HashMap<_, _> = after
        .checks
        .iter()
        .map(|check| ((&check.id, &check.lane), check))
        .collect();
    for old in &before.checks {
        changes.extend(match unmatched.remove(&(&old.id, &old.lane)) {
            None => Some(line(old, Some(old), None).blocking("the check vanished")),
            Some(new) => compare(old, new, pair, tolerance, line(old, Some(old), Some(new))),
        });
    }
    let added = after
        .checks
        .iter()
        .filter(|new| unmatched.contains_key(&(&new.id, &new.lane)));
    changes.extend(added.map(|new| line(new, None, Some(new)).noting("the check is new")));

    // Unless the verdict worsens, a new kind of fault would hide behind an old one.
    let mut known: HashSet<_> = before
        .findings
        .iter()
        .map(|finding| &finding.kind)
        .collect();
    for finding in after
        .findings
        .iter()
        .filter(|finding| pair.verdict() <= before.verdict && known.insert(&finding.kind))
    {
        let change = Change::of_case(after, "-".to_owned(), finding.verdict.to_string());
        let change = Change {
            check: finding.kind.clone(),
            lanes: finding.lane.iter().cloned().collect(),
            ..change
        };
        changes.push(match pair.excuse_finding(finding) {
            Some(excuse) => {
                change.noting(format!("a new finding, but {excuse}: {}", finding.message))
            }
            None => change.blocking(format!("a new finding: {}", finding.message)),
        });
    }
    fold_lanes(changes)
}

fn compare(
    old: &Check,
    new: &Check,
    pair: Pair,
    tolerance: Tolerance,
    line: Change,
) -> Option<Change> {
    let (step_ns, became) = (
        pair.step_ns(),
        format!("{} became {}", old.verdict, new.verdict),
    );
    let excuse = pair.excuse_check(new).filter(|_| new.verdict > old.verdict);
    if new.verdict > old.verdict && excuse.is_none() {
        return Some(line.blocking(became));
    }
    if old.unit != new.unit {
        return Some(line.blocking("the unit changed"));
    }
    let loss = match FRAME_RATES.contains(&old.id.as_str()) {
        true => rate_drop(old, new, tolerance.frame_rate),
        false => lost_margin(old, new, step_ns, tolerance.margin),
    };
    let is_held = old.limit != Limit::default() || FRAME_RATES.contains(&old.id.as_str());
    match loss {
        Some(loss) => Some(line.blocking(loss)),
        None if let Some(excuse) = excuse => Some(line.noting(format!("{became}, but {excuse}"))),
        None if old.limit != new.limit => {
            let limit = |check| {
                Row::new(vec![check], 0.0)
                    .limit_text()
                    .unwrap_or("none".to_owned())
            };
            Some(line.noting(format!(
                "the limit went from {} to {}",
                limit(old),
                limit(new)
            )))
        }
        None => (line.before != line.after).then(|| {
            line.noting(if is_held {
                "within tolerance"
            } else {
                "it has no limit"
            })
        }),
    }
}

fn rate_drop(old: &Check, new: &Check, share: f64) -> Option<String> {
    if old.min.is_some() && new.min.is_none() {
        return Some("it is no longer measured".to_owned());
    }
    let drop = |(old, new): (f64, f64)| (old - new) / old;
    let drops = [old.min.zip(new.min), old.mean.zip(new.mean)]
        .into_iter()
        .flatten()
        .map(drop);
    let worst = drops.reduce(f64::max)?;
    (worst > share + ROUNDING).then(|| format!("the rate dropped by {:.1}%", worst * 100.0))
}

fn lost_margin(old: &Check, new: &Check, step_ns: f64, share: f64) -> Option<String> {
    let [mut old, mut new] = [old, new].map(Check::clone);
    if old.parts_limit.is_some() {
        (old.limit, new.limit) = (nearest_limit(&old), nearest_limit(&new));
    }
    shrunk_margin(&old, &new, step_ns, share).or_else(|| drift(&old, &new, step_ns, share))
}

/// The check's limit, or where real parts misread if that is nearer.
pub(super) fn nearest_limit(check: &Check) -> Limit {
    let (own, parts) = (check.limit, check.parts_limit.unwrap_or_default());
    Limit {
        min: own.min.into_iter().chain(parts.min).reduce(f64::max),
        max: own.max.into_iter().chain(parts.max).reduce(f64::min),
    }
}

/// The typical widths of steady senders show a change of far less than a sample.
fn drift(old: &Check, new: &Check, step_ns: f64, share: f64) -> Option<String> {
    let at_typical = |check: &Check| {
        let mut narrowed = check.clone();
        (narrowed.min, narrowed.max) = (check.typical, check.typical);
        is_steady(check, step_ns, NOISE_NS).then_some(narrowed)
    };
    // Two benches' clocks differ too, and a resonator's moves with the weather.
    let doubt = old.typical_error? + new.typical_error? + CLOCK_TOLERANCE * old.typical?;
    shrunk_margin(&at_typical(old)?, &at_typical(new)?, doubt, share)
}

/// Each end of a limit has its own margin, which may shrink as long as the lesser one grows. The
/// baseline's limit counts too, so that loosening a limit does not hide a drift.
fn shrunk_margin(old: &Check, new: &Check, step_ns: f64, share: f64) -> Option<String> {
    let margins = |check: &Check, limit: Limit| {
        let above_min = check
            .min
            .zip(limit.min)
            .map(|(least, min)| (least - min, min));
        [
            above_min,
            check
                .max
                .zip(limit.max)
                .map(|(most, max)| (max - most, max)),
        ]
    };
    // A width that ran on past the end of the capture says only how long that was.
    old.max.and(new.max)?;
    let resolution = match old.unit {
        Unit::Nanoseconds => step_ns,
        Unit::Hertz => old.max?.powi(2) * step_ns * 1e-9,
        _ => 0.0,
    };
    let before = margins(old, old.limit);
    let lesser = |ends: [Option<(f64, f64)>; 2]| {
        ends.into_iter()
            .flatten()
            .map(|(margin, _)| margin)
            .fold(f64::INFINITY, f64::min)
    };
    let mut after = [old.limit, new.limit]
        .map(|limit| margins(new, limit))
        .into_iter()
        .filter(|&after| {
            lesser(after) <= lesser(before) + resolution + ROUNDING
                || after.iter().flatten().count() < 2
        })
        .flat_map(|after| before.into_iter().zip(after));
    after.find_map(|(before, after)| {
        let ((before, _), (after, end)) = before.zip(after)?;
        let [from, to, end] = [before, after, end].map(|value| figure(old.unit, value));
        (before - after > resolution.max(share * before.abs()) + ROUNDING)
            .then(|| format!("the margin to {end} shrank from {from} to {to}"))
    })
}

fn fold_lanes(changes: Vec<Change>) -> Vec<Change> {
    let mut folded: Vec<Change> = Vec::new();
    let mut places = HashMap::new();
    for change in changes {
        let key = [&change.check, &change.before, &change.after, &change.what].map(String::clone);
        match *places.entry(key).or_insert(folded.len()) {
            place if place < folded.len() => folded[place].lanes.extend(change.lanes),
            _ => folded.push(change),
        }
    }
    folded
}
