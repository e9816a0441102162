//! The judge, which chooses the lanes to report on.

use ledrig_trace::{Edge, Header, Level, Picoseconds, Step};

use super::findings::{self, Judged, Lifetime, Results};
use super::measurements::Measurements;
use super::port::Port;
use super::rules::PAUSE;
use super::spec::{Lanes, Spec};
use crate::{Judge, Judgement};

/// The judge for one-wire LEDs.
pub struct OneWire {
    port: Port,
    names: Vec<String>,
    selection: Lanes,
    continuous: bool,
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
        let names = chosen.iter().map(|&lane| header.lanes[lane].name.clone());
        Self {
            names: names.collect(),
            selection: spec.lanes.clone(),
            continuous: spec.continuous,
            port: Port::new(header, &chosen, spec),
        }
    }

    /// The lanes to judge, and the names of those that move but are left out.
    fn select(&self) -> (Vec<Judged<'_>>, Vec<&str>) {
        let is_named = matches!(self.selection, Lanes::Only(_));
        let all = self.names.iter().zip(&self.port.lanes);
        let all = all.map(|(name, (lane, measured))| Judged {
            name,
            moved: lane.line.moved,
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
        let rests_high = self.port.rules.mark_level == Level::High
            && lane.parked.is_some()
            && widths.reset.max < self.port.rules.frame_end;
        is_slow || (serial.contains(&index) && rests_high)
    }
}

impl Judge for OneWire {
    fn feed(&mut self, edges: &[Edge]) {
        self.port.take_edges(edges);
    }

    fn feed_steps(&mut self, steps: &[Step]) {
        self.port.take_steps(steps);
    }

    fn finish(mut self: Box<Self>, end: Picoseconds) -> Judgement {
        self.port.finish(end);
        let (rules, expected) = (&self.port.rules, self.port.expected.as_ref());
        let (lanes, left_out) = self.select();
        findings::judgement(&Results {
            lanes,
            left_out,
            names: &self.names,
            skew: self.port.skew.delays,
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
