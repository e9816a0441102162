//! Recovers the phase of the analyzer's clock at each bit, from when the bits start.
//!
//! A steady sender has a few intervals that it repeats: a period, perhaps another for the other
//! value, and the time between frames. Their true lengths are fitted to the times of all the
//! starts, and what is left of each start is how long it waited for its sample.

use std::collections::BTreeMap;
use std::ops::Range;

/// The most intervals that a sender is taken to repeat.
const KINDS: usize = 4;
/// Sampling alone leaves 0.29 of a sample. More than this is a sender that is not steady.
const MOST_RESIDUAL: f64 = 0.45;
/// Fewer bits say too little.
const FEWEST_BITS: usize = 48;

/// A bit, in samples.
#[derive(Clone, Copy)]
pub(super) struct Tick {
    pub(super) mark: u32,
    /// Up to the start of the next.
    pub(super) period: u32,
    pub(super) value: bool,
    /// Its space is a pause or a reset.
    pub(super) ends_burst: bool,
}

/// Bits that follow one another steadily.
pub(super) struct Chain<'a> {
    pub(super) ticks: &'a [Tick],
    /// For each, in samples, from about -0.5 to 0.5.
    pub(super) phases: Vec<f64>,
    /// How many different intervals there are between them.
    pub(super) kinds: usize,
    /// The phases rest on whole turns from slip to slip, and not on a fit.
    pub(super) by_slips: bool,
}

/// Hands `take` each steady stretch. It spans frames if they come at a steady rate.
pub(super) fn chains<'a>(ticks: &'a [Tick], mut take: impl FnMut(Chain<'a>)) {
    let kinds = Kinds::of(ticks);
    for linked in ticks.split_inclusive(|tick| kinds.find(tick).is_none()) {
        if let Some(chain) = fit(linked, &kinds) {
            take(chain);
            continue;
        }
        let bursts = linked.split_inclusive(|tick| tick.ends_burst);
        let parts = bursts.filter(|burst| burst.len() < linked.len());
        parts
            .filter_map(|burst| fit(burst, &kinds))
            .for_each(&mut take);
    }
}

/// The commonest intervals, each a run of neighbouring counts.
struct Kinds {
    runs: Vec<Range<u64>>,
    /// Bits of the two values differ in period, perhaps by less than a sample.
    by_value: bool,
}

impl Kinds {
    fn of(ticks: &[Tick]) -> Self {
        let mut kinds = Self {
            runs: Vec::new(),
            by_value: values_differ(ticks),
        };
        let mut counts = BTreeMap::<u64, usize>::new();
        for alike in ticks.chunk_by(|a, b| kinds.key(a) == kinds.key(b)) {
            *counts.entry(kinds.key(&alike[0])).or_default() += alike.len();
        }
        let mut runs: Vec<(Range<u64>, usize)> = Vec::new();
        for (key, count) in counts
            .into_iter()
            .filter(|(key, _)| *key as u32 != u32::MAX)
        {
            match runs.last_mut().filter(|(run, _)| run.end == key) {
                Some((run, total)) => (run.end, *total) = (key + 1, *total + count),
                None => runs.push((key..key + 1, count)),
            }
        }
        runs.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        let repeated = runs.into_iter().take(KINDS).filter(|(_, count)| *count > 1);
        kinds.runs.extend(repeated.map(|(run, _)| run));
        kinds
    }

    fn key(&self, tick: &Tick) -> u64 {
        u64::from(self.by_value && tick.value) << 32 | u64::from(tick.period)
    }

    /// A bit's kind, and the samples by which it is longer than the shortest of that kind.
    fn find(&self, tick: &Tick) -> Option<(usize, f64)> {
        let key = self.key(tick);
        let kind = self.runs.iter().position(|run| run.contains(&key))?;
        Some((kind, (key - self.runs[kind].start) as f64))
    }
}

fn values_differ(ticks: &[Tick]) -> bool {
    let mut sums = [[0.0; 2]; 2];
    for tick in ticks.iter().filter(|tick| !tick.ends_burst) {
        let [count, total] = &mut sums[usize::from(tick.value)];
        (*count, *total) = (*count + 1.0, *total + f64::from(tick.period));
    }
    let [[zeros, zeros_total], [ones, ones_total]] = sums;
    // Four standard errors of counts that sampling alone spreads.
    let chance = 2.0 * (1.0 / zeros + 1.0 / ones).sqrt();
    (zeros_total / zeros - ones_total / ones).abs() > chance
}

/// Least squares of each start on how many intervals of each kind came before it.
fn fit<'a>(ticks: &'a [Tick], kinds: &Kinds) -> Option<Chain<'a>> {
    if ticks.len() < FEWEST_BITS {
        return None;
    }
    // A row is those counts and then the start, less the whole samples that all of a kind have.
    let rows = || {
        ticks.iter().scan([0.0; KINDS + 1], |next, tick| {
            let row = *next;
            if let Some((kind, excess)) = kinds.find(tick) {
                next[kind] += 1.0;
                next[KINDS] += excess;
            }
            Some(row)
        })
    };
    let count = ticks.len() as f64;
    let (mut means, mut products) = ([0.0; KINDS + 1], [[0.0; KINDS + 1]; KINDS]);
    rows().for_each(|row| add_scaled(&mut means, &row, 1.0 / count));
    let centred = || {
        rows().map(|mut row| {
            add_scaled(&mut row, &means, -1.0);
            row
        })
    };
    for row in centred() {
        for (sums, factor) in products.iter_mut().zip(row) {
            add_scaled(sums, &row, factor);
        }
    }
    let slopes = solve(products);
    let fitted = |row: &[f64]| {
        slopes
            .iter()
            .zip(row)
            .map(|(slope, x)| slope * x)
            .sum::<f64>()
    };
    let phases: Vec<_> = centred().map(|row| row[KINDS] - fitted(&row)).collect();
    let squares: f64 = phases.iter().map(|phase| phase * phase).sum();
    ((squares / count).sqrt() <= MOST_RESIDUAL).then(|| Chain {
        ticks,
        phases,
        by_slips: false,
        kinds: means[..KINDS].iter().filter(|&&mean| mean > 0.0).count(),
    })
}

fn add_scaled(sums: &mut [f64; KINDS + 1], row: &[f64; KINDS + 1], factor: f64) {
    sums.iter_mut()
        .zip(row)
        .for_each(|(sum, x)| *sum += x * factor);
}

/// Gauss-Jordan elimination. A kind that never occurs, or that others account for, gets no slope.
fn solve(mut rows: [[f64; KINDS + 1]; KINDS]) -> [f64; KINDS] {
    const LEAST_PIVOT: f64 = 1e-2;
    for pivot in 0..KINDS {
        let row = rows[pivot];
        if row[pivot] < LEAST_PIVOT {
            rows[pivot] = [0.0; KINDS + 1];
            continue;
        }
        for other in (0..KINDS).filter(|&other| other != pivot) {
            let factor = -rows[other][pivot] / row[pivot];
            add_scaled(&mut rows[other], &row, factor);
        }
    }
    std::array::from_fn(|kind| rows[kind][KINDS] / rows[kind][kind].max(LEAST_PIVOT))
}
