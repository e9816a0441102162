//! How far each bit starts behind the same bit on the earliest lane.

use ledrig_trace::Picoseconds;

use crate::measure::Spread;

/// A lane that lags by more bits than this is still measured at its first.
const BITS_REMEMBERED: usize = 1024;

/// A *wave* is one frame on every lane. The first lane to start a second frame starts a new wave.
pub(crate) struct Skew {
    pub(crate) delays: Spread,
    lanes: Vec<Position>,
    wave: u64,
    /// How many bits of this wave any lane has started.
    reached: usize,
    wave_start: Picoseconds,
    starts: Box<[Picoseconds; BITS_REMEMBERED]>,
    /// Lanes inside a frame whose start was not captured, which belongs to no wave.
    adrift: usize,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Position {
    wave: u64,
    bit: usize,
    adrift: bool,
}

impl Skew {
    pub(crate) fn new(lanes: usize) -> Self {
        Self {
            delays: Spread::default(),
            lanes: vec![Position::default(); lanes],
            wave: 0,
            reached: 0,
            wave_start: Picoseconds::ZERO,
            starts: Box::new([Picoseconds::ZERO; BITS_REMEMBERED]),
            adrift: 0,
        }
    }

    #[inline]
    pub(crate) fn bit_starts(&mut self, lane: usize, at: Picoseconds, starts_frame: bool) {
        if starts_frame {
            return self.frame_starts(lane, at);
        }
        let position = &mut self.lanes[lane];
        if position.wave == 0 {
            self.adrift += usize::from(!position.adrift);
            position.adrift = true;
        } else if position.wave == self.wave {
            position.bit += 1;
            let start = &mut self.starts[position.bit % BITS_REMEMBERED];
            if position.bit == self.reached {
                (*start, self.reached) = (at, self.reached + 1);
            } else if self.reached - position.bit <= BITS_REMEMBERED {
                self.delays.add(at - *start);
            }
        }
    }

    /// The same for each of `lanes` at each of `starts`, none of which starts a frame.
    pub(crate) fn bits_start(&mut self, lanes: &[usize], starts: &[Picoseconds]) {
        let first = self.lanes[lanes[0]];
        let leads = first.wave == self.wave && first.wave > 0 && first.bit + 1 == self.reached;
        let followers = lanes[1..].iter();
        if !leads || followers.clone().any(|&lane| self.lanes[lane] != first) {
            return starts.iter().for_each(|&at| {
                lanes
                    .iter()
                    .for_each(|&lane| self.bit_starts(lane, at, false))
            });
        }
        if let count @ 1.. = starts.len() * followers.len() {
            self.delays.add_many(Picoseconds::ZERO, count as u64);
        }
        for (bit, &at) in (self.reached..).zip(starts) {
            self.starts[bit % BITS_REMEMBERED] = at;
        }
        self.reached += starts.len();
        lanes
            .iter()
            .for_each(|&lane| self.lanes[lane].bit = self.reached - 1);
    }

    fn frame_starts(&mut self, lane: usize, at: Picoseconds) {
        let position = &mut self.lanes[lane];
        let was_adrift = std::mem::take(&mut position.adrift);
        self.adrift -= usize::from(was_adrift);
        if self.wave == 0 && self.adrift > 0 && !was_adrift {
            return;
        }
        if position.wave == self.wave {
            (self.wave, self.reached, self.wave_start) = (self.wave + 1, 1, at);
        } else {
            self.delays.add(at - self.wave_start);
        }
        (position.wave, position.bit) = (self.wave, 0);
    }
}
