//! Estimates a width from counts whose phases are known, giving each phase its due weight.

/// A bit for each in a `u128`.
const BINS: usize = 128;
/// How many standard errors a bound allows for jitter.
pub(super) const SIGMAS: f64 = 4.0;

/// A width in samples.
#[derive(Clone, Copy, Default)]
pub(super) struct Estimate {
    pub(super) value: f64,
    /// What the phases that were not seen could hide.
    pub(super) unseen: f64,
    /// Of the error that jitter makes.
    pub(super) variance: f64,
}

impl Estimate {
    pub(super) fn error(&self) -> f64 {
        self.unseen + SIGMAS * self.variance.sqrt()
    }
}

/// For each phase: how many counts there are, their sum, and the sum of their squares.
type Bins = [[f64; 3]; BINS];

/// The counts of one width, by phase.
pub(super) struct Phases {
    /// In each third of the chain.
    thirds: [Bins; 3],
    /// The phases that were seen in each third of its bursts.
    in_bursts: [u128; 3],
}

impl Phases {
    pub(super) fn new() -> Self {
        Self {
            thirds: [[[0.0; 3]; BINS]; 3],
            in_bursts: [0; 3],
        }
    }

    /// With which third of its chain, and of its burst, the bit is in.
    #[inline]
    pub(super) fn add(&mut self, phase: f64, count: f64, [of_chain, of_burst]: [usize; 2]) {
        let bin = bin_of(phase);
        let [number, sum, squares] = &mut self.thirds[of_chain][bin];
        (*number, *sum, *squares) = (*number + 1.0, *sum + count, *squares + count * count);
        self.in_bursts[of_burst] |= 1 << bin;
    }

    pub(super) fn merge(&mut self, other: &Self) {
        let sums = self.thirds.as_flattened_mut().as_flattened_mut().iter_mut();
        sums.zip(other.thirds.as_flattened().as_flattened())
            .for_each(|(sum, more)| *sum += more);
    }

    pub(super) fn number(&self) -> f64 {
        self.thirds.as_flattened().iter().map(|bin| bin[0]).sum()
    }

    /// With how many counts it rests on. The phases are doubted unless they `are_proven`.
    pub(super) fn estimate(&self, are_proven: bool) -> Option<(Estimate, f64)> {
        let [first, second, third] = &self.thirds;
        let mut all = *first;
        let later = second.as_flattened().iter().zip(third.as_flattened());
        for (sum, (second, third)) in all.as_flattened_mut().iter_mut().zip(later) {
            *sum += second + third;
        }
        let mut estimate = weigh(&all)?;
        if !are_proven {
            estimate.unseen += self.doubt(&estimate, widest_gap(seen(&all)));
        }
        Some((estimate, self.number()))
    }

    /// One slip of the clock can be fitted with a slope that seems to visit every phase, and a
    /// sender that wanders with one that is wrong in places. So the phases are believed as far as
    /// both ends of the chain and of its bursts visit them all, and its thirds agree.
    fn doubt(&self, whole: &Estimate, gap: usize) -> f64 {
        let ends = [
            seen(&self.thirds[0]),
            seen(&self.thirds[2]),
            self.in_bursts[0],
            self.in_bursts[2],
        ];
        let unproven = ends.map(widest_gap).into_iter().max().unwrap_or(BINS) - gap;
        let thirds = self.thirds.iter().filter_map(weigh);
        let discord = thirds
            .map(|third| (third.value - whole.value).abs())
            .fold(0.0, f64::max);
        2.0 * (unproven as f64 / BINS as f64).max(discord)
    }
}

#[inline]
fn bin_of(phase: f64) -> usize {
    ((phase + 8.0) * BINS as f64) as usize % BINS
}

/// How far the sender strayed from its phases. Sampling alone leaves half a sample.
pub(super) fn excess(phases: &[f64]) -> f64 {
    phases
        .iter()
        .fold(0.0, |most, phase| f64::max(most, phase.abs() - 0.5))
}

/// How many times a chain's phase comes round. A period of p/q samples is back at a phase every q
/// bits, on the same turn; as a turn is then only 1/q of a sample, each counts q times.
pub(super) fn turns(phases: &[f64]) -> f64 {
    const GREATEST_Q: usize = 32;
    let (mut last, mut visits, mut q_total) = ([None; BINS], 0, 0);
    for (bit, &phase) in phases.iter().enumerate() {
        match last[bin_of(phase)].replace(bit).map(|before| bit - before) {
            Some(q @ ..=GREATEST_Q) => q_total += q,
            _ => visits += 1,
        }
    }
    let q = (q_total as f64 / (phases.len() - visits) as f64).max(1.0);
    q * visits as f64 / last.iter().flatten().count() as f64
}

fn seen(bins: &Bins) -> u128 {
    (0..BINS).fold(0, |seen, bin| seen | u128::from(bins[bin][0] > 0.0) << bin)
}

/// Each bin stands for the phases that are nearer to it than to any other.
fn weigh(bins: &Bins) -> Option<Estimate> {
    let filled: Vec<_> = (0..BINS).filter(|&bin| bins[bin][0] > 0.0).collect();
    let total = |figure: usize| bins.iter().map(|bin| bin[figure]).sum::<f64>();
    let (number, last) = (total(0), *filled.last()?);
    let (mut value, mut spread, mut scatter) = (0.0, 0.0, 0.0);
    for (index, &bin) in filled.iter().enumerate() {
        let before = index.checked_sub(1).map_or(last, |it| filled[it] + BINS);
        let after = filled.get(index + 1).map_or(filled[0] + BINS, |&it| it) + BINS;
        let weight = (after - before) as f64 / (2 * BINS) as f64;
        let [count, sum, squares] = bins[bin];
        value += weight * sum / count;
        spread += weight * weight / count;
        scatter += squares - sum * sum / count;
    }
    // Few counts in a bin hide their scatter, so that of all the counts is given a say.
    let overall = total(2) / number - (total(1) / number).powi(2);
    let within = (scatter + 4.0 * overall) / (number - filled.len() as f64 + 4.0);
    Some(Estimate {
        value,
        unseen: (widest_gap(seen(bins)) + 2) as f64 / BINS as f64,
        variance: within.max(0.0) * spread,
    })
}

/// The most bins in a row, round the circle, that were not seen.
fn widest_gap(seen: u128) -> usize {
    let runs = std::iter::successors(Some(!seen), |run| Some(run & run.rotate_left(1)));
    runs.take(BINS).take_while(|&run| run != 0).count()
}
