//! Routes edges to their lanes, and measures what lanes do to one another.

use std::sync::Arc;

use ledrig_trace::{Edge, Header, Level, Picoseconds, Step};

use super::frames::Event;
use super::lane::Lane;
use super::measurements::{Measurements, Skew};
use super::pulses::Beats;
use super::rules::Rules;
use super::spec::{Expected, Spec};

/// The lanes that are judged together.
pub(super) struct Port {
    pub(super) rules: Rules,
    pub(super) expected: Option<Expected>,
    pub(super) lanes: Vec<(Lane, Measurements)>,
    pub(super) skew: Skew,
    /// For each lane of the capture, its place in `lanes`.
    routes: Vec<Option<u16>>,
    /// When a 0 last ended on any lane.
    last_zero: Picoseconds,
    beats: Arc<Beats>,
}

impl Port {
    pub(super) fn new(header: &Header, chosen: &[usize], spec: Spec) -> Self {
        let rules = Rules::new(&spec, header.resolution);
        let (mut routes, mut lanes) = (vec![None; header.lanes.len()], Vec::new());
        for (position, &index) in chosen.iter().enumerate() {
            routes[index] = Some(position as u16);
            let lane = Lane::new(header.lanes[index].initial, &rules);
            lanes.push((lane, Measurements::new(position)));
        }
        Self {
            skew: Skew::new(lanes.len()),
            rules,
            expected: spec.expected,
            lanes,
            routes,
            last_zero: Picoseconds::ZERO,
            beats: Arc::default(),
        }
    }

    pub(super) fn take_edges(&mut self, edges: &[Edge]) {
        for edge in edges {
            let Some(position) = self.routes[usize::from(edge.lane)].map(usize::from) else {
                continue;
            };
            match edge.level {
                level if level == self.rules.mark_level => self.mark_starts(position, edge.at),
                Level::Unknown => self.stops(position, edge.at),
                _ => self.mark_ends(position, edge.at),
            }
        }
    }

    pub(super) fn take_steps(&mut self, steps: &[Step]) {
        let routes = (0..32).zip(&self.routes);
        let others = routes.fold(0, |all, (lane, route)| {
            all | u32::from(route.is_none()) << lane
        });
        let moving = || {
            steps
                .iter()
                .fold(0, |all, step| all | step.rises | step.falls)
        };
        let is_upright = self.rules.mark_level == Level::High;
        if is_upright && (others == 0 || moving() & others == 0) {
            return self.take_marks(steps);
        }
        let own = steps
            .iter()
            .filter(|step| (step.rises | step.falls) & !others != 0);
        let marks = own.map(|&Step { at, rises, falls }| {
            let [rises, falls] = if is_upright {
                [rises, falls]
            } else {
                [falls, rises]
            }
            .map(|lanes| lanes & !others);
            Step { at, rises, falls }
        });
        self.take_marks(&Vec::from_iter(marks));
    }

    pub(super) fn finish(&mut self, end: Picoseconds) {
        for position in 0..self.lanes.len() {
            self.stops(position, end);
            self.lanes[position].1.finish(&self.rules);
        }
    }

    /// For steps of these lanes only, in which marks rise. Whatever is no beat goes edge by edge.
    fn take_marks(&mut self, mut steps: &[Step]) {
        while let Some((&step, rest)) = steps.split_first() {
            for lane in each(step.rises) {
                self.mark_starts(self.position(lane), step.at);
            }
            for lane in each(step.falls) {
                self.mark_ends(self.position(lane), step.at);
            }
            steps = rest;
            if Beats::start_at(step, rest) {
                steps = self.take_beats(step, rest);
            }
        }
    }

    /// Takes any beats that start at `rise`, and gives the steps after them.
    #[inline(never)]
    fn take_beats<'a>(&mut self, rise: Step, steps: &'a [Step]) -> &'a [Step] {
        let after = Beats::find(&mut self.beats, rise, steps, &self.rules);
        let positions: Vec<_> = each(rise.rises).map(|lane| self.position(lane)).collect();
        let is_ready = |&position: &usize| self.lanes[position].0.line.is_in_mark();
        if self.beats.len() == 0 || !positions.iter().all(is_ready) {
            return steps;
        }
        let (rules, expected) = (&self.rules, self.expected.as_ref());
        for (number, &position) in each(rise.rises).zip(&positions) {
            let (lane, measured) = &mut self.lanes[position];
            lane.take_beats(&self.beats, number, rules, |event| {
                measured.take(event, rules, expected)
            });
        }
        if self.lanes.len() > 1 {
            self.skew.bits_start(&positions, &self.beats.starts[1..]);
        }
        self.last_zero = self.beats.last_zero(rules).unwrap_or(self.last_zero);
        after
    }

    #[inline]
    fn position(&self, lane: u32) -> usize {
        self.routes[lane as usize].map_or(usize::MAX, usize::from)
    }

    #[inline(always)]
    fn mark_starts(&mut self, position: usize, at: Picoseconds) {
        let (rules, expected) = (&self.rules, &self.expected);
        let (lane, measured) = &mut self.lanes[position];
        let idle = lane.mark_starts(at, rules, |event| {
            measured.take(event, rules, expected.as_ref())
        });
        if self.lanes.len() > 1 && idle > Picoseconds::ZERO {
            self.skew.bit_starts(position, at, idle >= rules.frame_end);
        }
    }

    #[inline(always)]
    fn mark_ends(&mut self, position: usize, at: Picoseconds) {
        let (rules, expected) = (&self.rules, &self.expected);
        let (lane, measured) = &mut self.lanes[position];
        let out = |event: Event| measured.take(event, rules, expected.as_ref());
        if let Some(mark) = lane.mark_ends(at, self.last_zero, rules, out) {
            self.last_zero =
                std::hint::select_unpredictable(mark <= rules.midway, at, self.last_zero);
        }
    }

    fn stops(&mut self, position: usize, at: Picoseconds) {
        let (rules, expected) = (&self.rules, self.expected.as_ref());
        let (lane, measured) = &mut self.lanes[position];
        lane.stops(at, rules, |event| measured.take(event, rules, expected));
    }
}

/// The lanes whose bits are set.
#[inline]
fn each(mut lanes: u32) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let lane = std::num::NonZero::new(lanes)?.trailing_zeros();
        lanes &= lanes - 1;
        Some(lane)
    })
}
