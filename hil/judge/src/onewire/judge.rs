//! Routes edges to lanes, and chooses the lanes to report on.

use std::sync::Arc;

use ledrig_trace::{Edge, Header, Level, Picoseconds, Step};

use super::findings::{self, Judged, Lifetime, Results};
use super::lane::{Lane, Seen};
use super::measurements::{Measurements, Skew};
use super::pulses::Beats;
use super::rules::{PAUSE, Rules};
use super::spec::{Expected, Lanes, Spec};
use crate::{Judge, Judgement};

/// The judge for one-wire LEDs.
pub struct OneWire {
    rules: Rules,
    expected: Option<Expected>,
    lanes: Vec<(Lane, Measurements)>,
    names: Vec<String>,
    /// For each lane of the capture, its place in `lanes`.
    routes: Vec<Option<u16>>,
    selection: Lanes,
    continuous: bool,
    skew: Skew,
    /// When a 0 last ended on any lane.
    last_zero: Picoseconds,
    beats: Arc<Beats>,
}

impl OneWire {
    /// A judge for a capture with this header.
    ///
    /// # Panics
    /// If `spec` names a lane that `header` lacks.
    pub fn new(header: &Header, spec: Spec) -> Self {
        let chosen: Vec<usize> = match &spec.lanes {
            Lanes::Only(lanes) => lanes.iter().map(|&lane| lane.into()).collect(),
            Lanes::Moving | Lanes::Fast { .. } => (0..header.lanes.len()).collect(),
        };
        let rules = Rules::new(&spec, header.resolution);
        let mut routes = vec![None; header.lanes.len()];
        let (mut lanes, mut names) = (Vec::new(), Vec::new());
        for (position, &index) in chosen.iter().enumerate() {
            routes[index] = Some(position as u16);
            let probe = &header.lanes[index];
            let lane = Lane::new(probe.initial, &rules);
            lanes.push((lane, Measurements::new(position)));
            names.push(probe.name.clone());
        }
        Self {
            skew: Skew::new(lanes.len()),
            rules,
            expected: spec.expected,
            lanes,
            names,
            routes,
            selection: spec.lanes,
            continuous: spec.continuous,
            last_zero: Picoseconds::ZERO,
            beats: Arc::default(),
        }
    }

    #[inline(always)]
    fn take_edge(&mut self, edge: &Edge) {
        let (rules, expected) = (&self.rules, self.expected.as_ref());
        let Some(position) = self.routes[usize::from(edge.lane)] else {
            return;
        };
        let parallel = self.lanes.len() > 1;
        let (lane, measured) = &mut self.lanes[usize::from(position)];
        let seen = lane.take(edge, self.last_zero, rules, &mut |event| {
            measured.take(event, rules, expected);
        });
        match seen {
            Seen::Start(idle) if parallel && idle > Picoseconds::ZERO => {
                let starts_frame = idle >= rules.frame_end;
                self.skew.bit_starts(position.into(), edge.at, starts_frame);
            }
            Seen::End(mark) => {
                self.last_zero =
                    std::hint::select_unpredictable(mark <= rules.midway, edge.at, self.last_zero);
            }
            _ => {}
        }
    }

    /// For steps of judged lanes only. Whatever is no beat goes edge by edge.
    fn take_steps(&mut self, mut steps: &[Step]) {
        let is_upright = self.rules.mark_level == Level::High;
        while let Some((&step, rest)) = steps.split_first() {
            step.edges().for_each(|edge| self.take_edge(&edge));
            steps = rest;
            if is_upright && Beats::start_at(step, rest) {
                let after = Beats::find(&mut self.beats, step, rest, &self.rules);
                if self.beats.len() > 0 && self.take_beats(step) {
                    steps = after;
                }
            }
        }
    }

    /// Gives the beats to the lanes whose marks began in `rise`, and says whether they could take them.
    fn take_beats(&mut self, rise: Step) -> bool {
        let (rules, expected, beats) = (&self.rules, self.expected.as_ref(), &self.beats);
        let routed = |edge: Edge| {
            Some((
                edge.lane.into(),
                usize::from(self.routes[usize::from(edge.lane)]?),
            ))
        };
        let lanes = || rise.edges().filter_map(routed);
        if !lanes().all(|(_, position)| self.lanes[position].0.is_in_mark()) {
            return false;
        }
        for (number, position) in lanes() {
            let (lane, measured) = &mut self.lanes[position];
            lane.take_beats(beats, number, rules, &mut |event| {
                measured.take(event, rules, expected)
            });
        }
        if self.lanes.len() > 1 {
            let positions: Vec<_> = lanes().map(|(_, position)| position).collect();
            self.skew.bits_start(&positions, &beats.starts[1..]);
        }
        self.last_zero = beats.last_zero(rules).unwrap_or(self.last_zero);
        true
    }

    /// The lanes to judge, and the names of those that move but are left out.
    fn select(&self) -> (Vec<Judged<'_>>, Vec<&str>) {
        let is_named = matches!(self.selection, Lanes::Only(_));
        let all = self.names.iter().zip(&self.lanes);
        let all = all.map(|(name, (lane, measured))| Judged {
            name,
            moved: lane.moved(),
            measured,
        });
        let present = (0..).zip(all).filter(|(_, lane)| is_named || lane.moved);
        let (bystanders, data): (Vec<_>, Vec<_>) =
            present.partition(|(index, lane)| self.is_bystander(*index, lane.measured));
        let (judged, left_out) = match data.is_empty() {
            true => (bystanders, data),
            false => (data, bystanders),
        };
        (
            judged.into_iter().map(|(_, lane)| lane).collect(),
            left_out.into_iter().map(|(_, lane)| lane.name).collect(),
        )
    }

    fn is_bystander(&self, index: u16, lane: &Measurements) -> bool {
        let Lanes::Fast { serial } = &self.selection else {
            return false;
        };
        let widths = &lane.widths;
        let is_slow = widths.marks.iter().all(|marks| marks.spread.min >= PAUSE);
        let rests_high = self.rules.mark_level == Level::High
            && lane.parked.is_some()
            && widths.reset.max < self.rules.frame_end;
        is_slow || (serial.contains(&index) && rests_high)
    }
}

impl Judge for OneWire {
    fn feed(&mut self, edges: &[Edge]) {
        edges.iter().for_each(|edge| self.take_edge(edge));
    }

    fn feed_steps(&mut self, steps: &[Step]) {
        let routes = (0..32).zip(&self.routes);
        let unjudged = routes.fold(0, |all, (lane, route)| {
            all | u32::from(route.is_none()) << lane
        });
        let moving = || {
            steps
                .iter()
                .fold(0, |all, step| all | step.rises | step.falls)
        };
        if unjudged == 0 || moving() & unjudged == 0 {
            return self.take_steps(steps);
        }
        let judged = steps.iter().map(|step| Step {
            at: step.at,
            rises: step.rises & !unjudged,
            falls: step.falls & !unjudged,
        });
        self.take_steps(&Vec::from_iter(
            judged.filter(|step| step.rises | step.falls != 0),
        ));
    }

    fn finish(mut self: Box<Self>, end: Picoseconds) -> Judgement {
        let (rules, expected) = (&self.rules, self.expected.as_ref());
        for (lane, measured) in &mut self.lanes {
            lane.finish(end, rules, &mut |event| {
                measured.take(event, rules, expected);
            });
            measured.finish(rules);
        }
        let (lanes, left_out) = self.select();
        findings::judgement(&Results {
            lanes,
            left_out,
            names: &self.names,
            skew: self.skew.delays,
            end,
            lifetime: match (self.continuous, rules.starts_idle) {
                (true, _) => Lifetime::Continuous,
                (false, true) => Lifetime::Watched,
                (false, false) => Lifetime::Unknown,
            },
            rules,
            expected,
        })
    }
}
