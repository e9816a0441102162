//! Gathers the evidence for one lane's typical widths.

use ledrig_trace::{Picoseconds, Resolution};

use super::draws::Draws;
use super::phases::{self, Phases};
use super::pool::Pool;
use super::rare::{self, Rare};
use super::slips;
use super::timeline::{self, Chain, Tick};
use crate::onewire::bits::Run;
use crate::onewire::measurements::widths::{Cluster, Span, Widths};
use crate::onewire::rules::Rules;
use crate::width::{LONGEST_TRUSTED_STEP, Typical};

/// Bits are studied this many at a time: 20 ms, in which crystals hold still.
const WINDOW: u64 = 16_384;
/// The windows that are studied: ever fewer, as each adds less.
const STUDIED: [u64; 5] = [0, 1, 32, 256, 2048];
/// So are those before this one, until a rare value has a good bound.
const STUDIED_IF_RARE: u64 = 32;
/// In samples. 2.5 ns at 24 MHz.
const GOOD_BOUND: f64 = 0.06;
/// Fewer pulses have no typical width.
const FEWEST_PULSES: u64 = 3;

#[derive(Default)]
pub(crate) struct Estimator {
    window: Vec<Tick>,
    bits: u64,
    spans: [Evidence; Span::ALL.len()],
    periods: Draws,
    /// Bits that were studied, and those of them in steady frames at irregular times.
    studied: usize,
    in_draws: usize,
    /// More windows would narrow the bound of a rare value.
    wants_more: bool,
}

#[derive(Default)]
struct Evidence {
    chains: Pool,
    rare: Rare,
    /// How many widths were studied, and their total in samples.
    studied: [f64; 2],
    draws: Draws,
}

impl Estimator {
    /// Comes before `widths` takes the run.
    pub(crate) fn take(&mut self, run: &Run, widths: &Widths, rules: &Rules) {
        let Some(per_ps) = samples_per_ps(rules.resolution) else {
            return;
        };
        if run.idle.is_some_and(|idle| idle >= rules.frame_end) {
            self.end_frame(widths, per_ps);
        }
        let window = self.bits / WINDOW;
        let is_studied = STUDIED.contains(&window) || (window < STUDIED_IF_RARE && self.wants_more);
        self.bits += run.len() as u64;
        if self.window.len() as u64 >= WINDOW || !is_studied {
            self.study(widths, rules);
        }
        let samples = |time: Picoseconds| (time.0 as f64 * per_ps + 0.5) as u32;
        let pulses = run.pulses().take_while(|_| is_studied);
        self.window.extend(pulses.map(|pulse| Tick {
            mark: samples(pulse.mark),
            period: if run.open {
                u32::MAX
            } else {
                samples(pulse.period())
            },
            value: run.value(&pulse),
            ends_burst: run.open || pulse.space > rules.pause,
        }));
    }

    pub(crate) fn finish(&mut self, widths: &Widths, rules: &Rules) {
        self.study(widths, rules);
        samples_per_ps(rules.resolution).inspect(|&per_ps| self.end_frame(widths, per_ps));
    }

    fn end_frame(&mut self, widths: &Widths, per_ps: f64) {
        for (evidence, span) in self.spans.iter_mut().zip(Span::ALL) {
            evidence.draws.end_frame(widths.of(span).spread, per_ps);
        }
        self.periods.end_frame(widths.period(), per_ps);
    }

    fn study(&mut self, widths: &Widths, rules: &Rules) {
        let per_ps = samples_per_ps(rules.resolution).filter(|_| !self.window.is_empty());
        let Some(per_ps) = per_ps else {
            return;
        };
        let ends = |cluster: Cluster| cluster.ends.map(|end| end.0 as f64 * per_ps);
        let usual = Span::ALL.map(|span| {
            widths
                .of(span)
                .cluster(rules.resolution)
                .map_or([0.0; 2], ends)
        });
        let mut window = std::mem::take(&mut self.window);
        for (span, count) in window.iter().flat_map(|tick| counts(tick, &usual)) {
            let [number, total] = &mut self.spans[span].studied;
            (*number, *total) = (*number + 1.0, *total + count);
        }
        self.studied += window.len();
        timeline::chains(&window, |chain| self.take_chain(&chain, &usual));
        let bursts = window.split_inclusive(|tick| tick.ends_burst);
        bursts
            .filter_map(slips::chain)
            .for_each(|chain| self.take_chain(&chain, &usual));
        let is_wide =
            |width: Option<(f64, f64)>| width.is_some_and(|(_, error)| error > GOOD_BOUND);
        let lacks_phases = |bit| {
            let Evidence { chains, rare, .. } = &self.spans[Span::Mark(bit).index()];
            is_wide(rare.width()) && is_wide(chains.width())
        };
        self.wants_more = !self.are_draws() && (lacks_phases(false) || lacks_phases(true));
        window.clear();
        self.window = window;
    }

    fn take_chain(&mut self, chain: &Chain, usual: &[[f64; 2]; Span::ALL.len()]) {
        let mut spans = Span::ALL.map(|_| Phases::new());
        let (mut phases, length) = (chain.phases.iter().enumerate(), chain.ticks.len());
        for burst in chain.ticks.split_inclusive(|tick| tick.ends_burst) {
            for ((in_burst, tick), (in_chain, &phase)) in burst.iter().enumerate().zip(&mut phases)
            {
                let thirds = [in_chain * 3 / length, in_burst * 3 / burst.len()];
                counts(tick, usual).for_each(|(span, count)| spans[span].add(phase, count, thirds));
            }
            let is_draw = burst.len() == length && chain.kinds == 1 && !chain.by_slips;
            self.in_draws += length * usize::from(is_draw);
        }
        let (turns, excess) = (phases::turns(&chain.phases), phases::excess(&chain.phases));
        let estimates = spans
            .each_ref()
            .map(|phases| phases.estimate(chain.by_slips));
        for (evidence, estimate) in self.spans.iter_mut().zip(estimates) {
            if let Some((mut estimate, number)) = estimate {
                // If that was wander, it moved the estimate of each turn by about half as much.
                estimate.variance += (excess / 2.0).powi(2) / turns;
                evidence.chains.add(estimate, number, turns);
            }
        }
        let marks = [false, true].map(|bit| spans[Span::Mark(bit).index()].number() as u64);
        if let Some(bit) = rare::value(marks).filter(|_| !chain.by_slips)
            && let Some((common, _)) = estimates[Span::Mark(!bit).index()]
        {
            for span in [Span::Mark, Span::Space, Span::Period].map(|span| span(bit).index()) {
                self.spans[span].rare.add(&spans[span], &common, excess);
            }
        }
    }

    /// Whether each frame starts at a random phase, so that all count without being studied.
    fn are_draws(&self) -> bool {
        self.in_draws * 4 >= self.studied * 3
    }

    /// The best of the estimates.
    pub(crate) fn typical(
        &self,
        span: Span,
        widths: &Widths,
        resolution: Resolution,
    ) -> Option<Typical> {
        let cluster = widths.of(span).cluster(resolution);
        let mean = cluster.filter(|it| it.count >= FEWEST_PULSES)?.mean;
        // Where the counts of 0s and 1s touch, some may be taken for the other and skew both.
        let [zeros, ones] = widths.marks.each_ref().map(|marks| marks.spread);
        let step = resolution.step();
        let are_apart = zeros.count == 0 || (ones.min - zeros.max).0 > step.0 * 3 / 2;
        // With long samples, those of the common value can then outnumber all of the rare one.
        let all = widths.of(span).spread;
        let is_mixed =
            !are_apart && step > LONGEST_TRUSTED_STEP && (all.max - all.min).0 > step.0 * 3 / 2;
        let plain = Typical {
            value: mean,
            error: if is_mixed {
                all.max - all.min + step
            } else {
                step
            },
        };
        let Some(per_ps) = samples_per_ps(resolution).filter(|_| are_apart) else {
            return Some(plain);
        };
        let (evidence, mean) = (&self.spans[span.index()], mean.0 as f64 * per_ps);
        let by_phases = [evidence.chains.width(), evidence.rare.width()]
            .into_iter()
            .flatten()
            .map(|(value, error)| {
                let [number, total] = evidence.studied;
                // What was studied may not stand for the rest.
                (value, error + (mean - total / number).abs())
            });
        let by_draws = (evidence.draws.error(&self.periods)).filter(|_| self.are_draws());
        let estimates = by_phases.chain(by_draws.map(|error| (mean, error)));
        let finer = estimates.map(|(value, error)| Typical {
            value: Picoseconds((value / per_ps).round() as u64),
            error: Picoseconds((error / per_ps).ceil() as u64),
        });
        [plain].into_iter().chain(finer).min_by_key(|it| it.error)
    }
}

fn samples_per_ps(resolution: Resolution) -> Option<f64> {
    resolution.rate().map(|rate| rate.hz() as f64 / 1e12)
}

/// The widths of a bit that are within `usual`, each with the index of its span.
#[inline]
fn counts(tick: &Tick, usual: &[[f64; 2]; Span::ALL.len()]) -> impl Iterator<Item = (usize, f64)> {
    let (mark, period) = (f64::from(tick.mark), f64::from(tick.period));
    let spans = [
        (Span::Mark(tick.value), mark),
        (Span::Space(tick.value), period - mark),
        (Span::Period(tick.value), period),
    ];
    let inside = spans.into_iter().take(if tick.ends_burst { 1 } else { 3 });
    let indexed = inside.map(|(span, count)| (span.index(), count));
    indexed.filter(|&(span, count)| (usual[span][0]..usual[span][1]).contains(&count))
}
