//! Recovers the phases of a burst whose period is all but a whole number of samples.
//!
//! The phase then creeps, and shows only when a bit slips by a sample. Two slips are a whole turn
//! apart, which fixes every phase where a fit to so few steps could not.

use super::timeline::{Chain, Tick};

/// With quicker turns a burst has many, and a fit does as well.
const SHORTEST_TURN: f64 = 48.0;
const MOST_TURNS: i64 = 6;

pub(super) fn chain(burst: &[Tick]) -> Option<Chain<'_>> {
    let (_, inner) = burst.split_last().filter(|(_, inner)| !inner.is_empty())?;
    let total: i64 = inner.iter().map(|tick| i64::from(tick.period)).sum();
    let whole = (total as f64 / inner.len() as f64).round() as i64;
    let drift = total - whole * inner.len() as i64;
    if !(2..=MOST_TURNS).contains(&drift.abs()) {
        return None;
    }

    // A rare value's bits may be longer than the rest, which is no slip of the clock.
    let ones = inner.iter().filter(|tick| tick.value).count();
    let is_rare = |value| 8 * if value { ones } else { inner.len() - ones } < inner.len();
    if inner
        .iter()
        .any(|tick| i64::from(tick.period) != whole && is_rare(tick.value))
    {
        return None;
    }

    // How many slips came before each bit. Jitter makes this flicker around each slip.
    let mut levels = vec![0];
    for tick in inner {
        let level = levels[levels.len() - 1] + (i64::from(tick.period) - whole) * drift.signum();
        levels.push((0..=drift.abs()).contains(&level).then_some(level)?);
    }
    let slip = |nth| levels.iter().filter(|&&level| level < nth).count() as f64;
    let (first, last) = (slip(1), slip(drift.abs()));
    let turn = (last - first) / (drift.abs() - 1) as f64;
    let off_line = |(bit, &level): (usize, &i64)| level as f64 - (bit as f64 - first) / turn - 0.5;
    let phases = levels.iter().enumerate().map(off_line).collect();
    (turn >= SHORTEST_TURN).then_some(Chain {
        ticks: burst,
        phases,
        kinds: 1,
        by_slips: true,
    })
}
