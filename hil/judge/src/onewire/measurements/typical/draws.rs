//! Bounds the error of a mean by how it varies from frame to frame.

use super::phases::SIGMAS;
use crate::measure::Spread;

/// Fewer say too little of their own scatter.
const FEWEST_FRAMES: f64 = 12.0;

/// Running sums over frames, each with a number of widths and their total in samples.
#[derive(Clone, Copy, Default)]
pub(super) struct Draws {
    frames: f64,
    /// All the widths before the frame.
    before: Spread,
    /// Totals are kept less this for each width, so that their squares lose no precision.
    origin: Option<f64>,
    number: f64,
    total: f64,
    /// Of the number with itself, of the number with the total, and of the total with itself.
    products: [f64; 3],
}

impl Draws {
    /// `all` has every width since the capture began.
    pub(super) fn end_frame(&mut self, all: Spread, samples_per_ps: f64) {
        let before = std::mem::replace(&mut self.before, all);
        let number = (all.count - before.count) as f64;
        let total = ((all.total - before.total).0 as f64 * samples_per_ps).round();
        if number == 0.0 {
            return;
        }
        let total = total - number * *self.origin.get_or_insert((total / number).round());
        let products = [number * number, number * total, total * total];
        self.products = std::array::from_fn(|index| self.products[index] + products[index]);
        (self.frames, self.number, self.total) =
            (self.frames + 1.0, self.number + number, self.total + total);
    }

    /// The mean, and how far chance can have taken it.
    fn mean(&self) -> Option<(f64, f64)> {
        let (mean, [numbers, mixed, totals]) = (self.total / self.number, self.products);
        let scatter = (totals - 2.0 * mean * mixed + mean * mean * numbers).max(0.0);
        // Frames of unequal weight count as fewer.
        let frames = self.number * self.number / numbers;
        let error = SIGMAS * (scatter * frames / (frames - 4.0)).sqrt() / self.number;
        (frames >= FEWEST_FRAMES).then_some((mean + self.origin?, error))
    }

    /// The bound on this mean, in samples, where `periods` are those of the same frames.
    pub(super) fn error(&self, periods: &Self) -> Option<f64> {
        let ((_, error), (period, doubt)) = (self.mean()?, periods.mean()?);
        // A period of p/q samples may visit only q phases, however many frames there are.
        let fits = |q: &u16| {
            let q = f64::from(*q);
            ((period - doubt) * q).ceil() <= (period + doubt) * q
        };
        let lattice = (1..256).find(fits).unwrap_or(256);
        // Frames that are all alike may all have begun at one phase.
        let are_varied = doubt * periods.number > 0.5;
        // A phase that so many of the frames should have had can have been missed altogether. More
        // for a rare value, whose bits may lie together and so see no slip.
        let is_rare = self.number * 8.0 < periods.number;
        let missed = if is_rare { 10.0 } else { 1.0 };
        are_varied.then(|| error + 1.0 / f64::from(lattice) + missed / self.frames)
    }
}
