//! Joins the estimates that several chains give of one width.

use super::phases::{Estimate, SIGMAS};

/// In samples. A sender whose jitter adds up may linger at some phases and hurry past others, and
/// one turn of the phase cannot show that it did.
const HIDDEN_BY_ONE_TURN: f64 = 0.6;

/// Each figure is a sum over the chains, by their weights.
#[derive(Clone, Copy, Default)]
pub(super) struct Pool {
    weight: f64,
    estimate: Estimate,
    /// By the squares of the weights: 1, the value, its square, and 1 over the number of turns.
    by_squares: [f64; 4],
}

impl Pool {
    /// For an estimate from `number` widths, in a chain of so many turns.
    pub(super) fn add(&mut self, estimate: Estimate, number: f64, turns: f64) {
        let (weight, value) = (number / estimate.error().powi(2), estimate.value);
        self.weight += weight;
        self.estimate.value += weight * value;
        self.estimate.unseen += weight * estimate.unseen;
        self.estimate.variance += weight * weight * estimate.variance;
        let figures = [1.0, value, value * value, 1.0 / turns];
        for (sum, figure) in self.by_squares.iter_mut().zip(figures) {
            *sum += weight * weight * figure;
        }
    }

    /// The width and its bound, in samples.
    pub(super) fn width(&self) -> Option<(f64, f64)> {
        let weight = Some(self.weight).filter(|&weight| weight > 0.0)?;
        let value = self.estimate.value / weight;
        let [ones, values, squares, per_turn] = self.by_squares.map(|sum| sum / (weight * weight));
        // Over many turns, what a wandering sender does to the chains shows in how they differ.
        let scatter = (squares - 2.0 * value * values + value * value * ones).max(0.0);
        // `ones` is one over their number. A few say little of their own scatter.
        let by_scatter = SIGMAS * (scatter / (1.0 - 4.0 * ones).max(0.25)).sqrt();
        let by_jitter = SIGMAS * self.estimate.variance.sqrt() / weight;
        let hidden = HIDDEN_BY_ONE_TURN * per_turn.powf(1.25);
        let own = self.estimate.unseen / weight + by_jitter.hypot(hidden);
        Some((value, own.max(by_scatter.hypot(hidden))))
    }
}
