//! A stretch of a capture, held in memory to tell what its lanes are.

use ledrig_trace::{Edge, Header, Level, Picoseconds};

/// Gathers edges, lane by lane.
pub(crate) struct Sample {
    tracks: Vec<Track>,
    /// The level of each lane, once it has had one. Unknown stretches are passed over.
    levels: Vec<Option<bool>>,
    /// The edges of all lanes, and of the busiest.
    pub(crate) size: (usize, usize),
}

impl Sample {
    pub(crate) fn new(header: &Header) -> Self {
        let levels: Vec<_> = header
            .lanes
            .iter()
            .map(|lane| known(lane.initial))
            .collect();
        let track = |level: &Option<bool>| Track {
            starts_high: *level == Some(true),
            step: header.resolution.step().0,
            ..Track::default()
        };
        Self {
            tracks: levels.iter().map(track).collect(),
            levels,
            size: (0, 0),
        }
    }

    #[inline]
    pub(crate) fn add(&mut self, edge: &Edge) {
        let lane = usize::from(edge.lane);
        let (Some(high), track) = (known(edge.level), &mut self.tracks[lane]) else {
            return;
        };
        match self.levels[lane].replace(high) {
            None => track.starts_high = high,
            Some(before) if before == high => {}
            Some(_) => {
                track.edges.push(edge.at.0);
                self.size = (self.size.0 + 1, self.size.1.max(track.edges.len()));
            }
        }
    }

    /// Gives the lanes up to `end`, where the next stretch then starts.
    pub(crate) fn take(&mut self, end: Picoseconds) -> Vec<Track> {
        self.size = (0, 0);
        let take = |(track, level): (&mut Track, &Option<bool>)| {
            let next = Track {
                starts_high: *level == Some(true),
                start: end.0,
                step: track.step,
                ..Track::default()
            };
            let mut track = std::mem::replace(track, next);
            track.end = end.0.max(track.edges.last().copied().unwrap_or(0));
            track.period = median(track.pulses(true).map(Pulse::period));
            track
        };
        self.tracks.iter_mut().zip(&self.levels).map(take).collect()
    }
}

fn known(level: Level) -> Option<bool> {
    (level != Level::Unknown).then_some(level == Level::High)
}

/// One lane of a sample. Times are in picoseconds.
#[derive(Default)]
pub(crate) struct Track {
    pub(crate) starts_high: bool,
    pub(crate) edges: Vec<u64>,
    pub(crate) start: u64,
    pub(crate) end: u64,
    /// How far a width can be off.
    pub(crate) step: u64,
    /// The median from one rise to the next.
    pub(crate) period: u64,
}

/// A time at one level, and the time at the other that follows, as far as that is seen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pulse {
    pub(crate) at: u64,
    pub(crate) mark: u64,
    pub(crate) space: u64,
}

impl Pulse {
    pub(crate) fn period(self) -> u64 {
        self.mark + self.space
    }
}

impl Track {
    /// Those whose mark is `high`, or else low.
    pub(crate) fn pulses(&self, high: bool) -> impl Iterator<Item = Pulse> + Clone {
        let starts =
            (usize::from(self.starts_high == high)..self.edges.len().max(1) - 1).step_by(2);
        starts.map(|index| Pulse {
            at: self.edges[index],
            mark: self.edges[index + 1] - self.edges[index],
            space: self.edges.get(index + 2).unwrap_or(&self.end) - self.edges[index + 1],
        })
    }

    /// So many of its edges, from the one with this index. Another must follow them.
    pub(crate) fn part(&self, first: usize, count: usize) -> Self {
        Self {
            starts_high: self.starts_high == first.is_multiple_of(2),
            edges: self.edges[first..][..count].to_vec(),
            start: first
                .checked_sub(1)
                .map_or(self.start, |before| self.edges[before]),
            end: self.edges[first + count],
            ..*self
        }
    }

    /// The times at which it goes `high`, or else low.
    pub(crate) fn going(&self, high: bool) -> impl Iterator<Item = u64> + Clone {
        let edges = self.edges.iter().copied();
        edges.skip(usize::from(self.starts_high == high)).step_by(2)
    }

    pub(crate) fn edges_before(&self, at: u64) -> usize {
        self.edges.partition_point(|&edge| edge < at)
    }

    pub(crate) fn is_high_before(&self, at: u64) -> bool {
        self.starts_high == self.edges_before(at).is_multiple_of(2)
    }

    /// The longest time at a level, of which the sample may hold only a part.
    pub(crate) fn longest(&self, high: bool) -> u64 {
        let first = self.edges.first().unwrap_or(&self.end) - self.start;
        let lead = (self.starts_high == high).then_some(first);
        let ends_high = self.starts_high == self.edges.len().is_multiple_of(2);
        let tail = self.edges.last().filter(|_| ends_high == high);
        let inner = self.pulses(high).map(|pulse| pulse.mark);
        let all = inner.chain(lead).chain(tail.map(|last| self.end - last));
        all.max().unwrap_or(0)
    }

    /// Whether two widths differ by no more than this factor, or than sampling explains.
    pub(crate) fn alike(&self, a: u64, b: u64, factor: f64) -> bool {
        a.abs_diff(b) <= self.step + 1 || a.max(b) as f64 <= a.min(b) as f64 * factor
    }

    /// Whether it makes runs of pulses at a steady rate, with highs or lows of one width.
    pub(crate) fn is_clock(&self) -> bool {
        let is_even = |high| {
            let marks = self.pulses(high).map(|pulse| pulse.mark);
            let usual = median(marks.clone());
            share(marks, |mark| self.alike(mark, usual, 1.5)) >= 0.8
        };
        let is_steady = |pulse: Pulse| self.alike(pulse.period(), self.period, 1.8);
        self.edges.len() >= 16
            && share(self.pulses(true), is_steady) >= 0.7
            && (is_even(true) || is_even(false))
    }

    /// Whether it ever stops for long, which a system's own clock does not.
    pub(crate) fn rests(&self) -> bool {
        self.longest(true).max(self.longest(false)) / 16 > self.period
    }

    /// Whether it changes while `clock` runs, at most once a period and in the same half of each.
    pub(crate) fn is_data_for(&self, clock: &Self) -> bool {
        let (mut inside, mut in_high, mut tied) = (0, 0, 0);
        for &at in &self.edges {
            let next = clock.edges_before(at.saturating_add(1));
            let around = next.checked_sub(1).zip(clock.edges.get(next));
            let Some((last, &next_at)) = around else {
                continue;
            };
            if next_at - clock.edges[last] <= clock.period.saturating_mul(2) {
                inside += 1;
                // Sampling may put a change on either side of the clock's edge.
                match at - clock.edges[last] <= self.step && self.step < clock.period / 5 {
                    true => tied += 1,
                    false => in_high += usize::from(clock.starts_high == next.is_multiple_of(2)),
                }
            }
        }
        let astray = in_high.min(inside - tied - in_high);
        inside >= 2
            && inside * 3 >= self.edges.len()
            && astray * 8 <= inside
            && self.edges.len() * 5 <= clock.edges.len() * 4
            && !self.selects(clock)
    }

    /// Whether it moves, but has one level at every rise of `clock`.
    pub(crate) fn selects(&self, clock: &Self) -> bool {
        let mut levels = clock.going(true).map(|at| self.is_high_before(at));
        let first = levels.next();
        !self.edges.is_empty() && levels.all(|level| Some(level) == first)
    }
}

/// Zero if there are no values.
pub(crate) fn median(values: impl Iterator<Item = u64>) -> u64 {
    let mut values: Vec<_> = values.collect();
    match values.len() {
        0 => 0,
        count => *values.select_nth_unstable((count - 1) / 2).1,
    }
}

/// The part of the items that pass a test; zero if there are none.
pub(crate) fn share<T>(items: impl Iterator<Item = T>, mut test: impl FnMut(T) -> bool) -> f64 {
    let count = |(passed, all), item| (passed + u32::from(test(item)), all + 1_u32);
    let (passed, all) = items.fold((0, 0), count);
    f64::from(passed) / f64::from(all.max(1))
}
