//! Edges gathered into instants, at each of which any number of lanes change together.

use ledrig_trace::{Edge, Header, Level, Picoseconds};

use super::SpecError;
use super::tally::Tally;
use crate::{Clocked, Judge, Judgement, Verdict};

/// The levels on either side of an instant. Each wire is one bit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) at: Picoseconds,
    pub(crate) before: u64,
    pub(crate) now: u64,
}

impl Step {
    pub(crate) fn changed(self, wires: u64) -> bool {
        (self.before ^ self.now) & wires != 0
    }

    pub(crate) fn rose(self, wires: u64) -> bool {
        !self.before & self.now & wires != 0
    }

    pub(crate) fn fell(self, wires: u64) -> bool {
        self.before & !self.now & wires != 0
    }

    pub(crate) fn is_high(self, wires: u64) -> bool {
        self.now & wires != 0
    }
}

/// Follows a bus while all of its levels are known.
pub(crate) trait Decoder: Send + 'static {
    /// The levels are known from `at` on. Whatever happened since the last step is not.
    fn start(&mut self, at: Picoseconds, levels: u64);

    fn step(&mut self, step: Step);

    fn conclude(self, end: Picoseconds) -> Judgement;
}

/// A lane that a decoder follows.
#[derive(Clone, Debug)]
pub(crate) struct Wire {
    pub(crate) bit: u64,
    pub(crate) name: String,
}

/// The most entries of [`Clocked::data`]: a panel's two halves.
const MOST_READ: usize = 2;

/// Gives each lane that a decoder needs its bit, counting up from the lowest.
pub(crate) struct Wiring<'a> {
    header: &'a Header,
    lanes: Vec<usize>,
    clocked: Option<Clocked>,
}

impl<'a> Wiring<'a> {
    pub(crate) fn new(header: &'a Header) -> Self {
        Self {
            header,
            lanes: Vec::new(),
            clocked: None,
        }
    }

    /// Has every finding say how the lanes are read.
    pub(crate) fn read_at<'b>(&mut self, clock: &Wire, data: impl Iterator<Item = Vec<&'b Wire>>) {
        let names = |wires: Vec<&Wire>| wires.iter().map(|wire| wire.name.clone()).collect();
        self.clocked = Some(Clocked {
            clock: clock.name.clone(),
            data: data.filter(|wires| !wires.is_empty()).map(names).collect(),
            pixels: Vec::new(),
        });
    }

    pub(crate) fn claim(&mut self, name: &str) -> Result<Wire, SpecError> {
        let lane = self.header.find(name).map(usize::from);
        let lane = lane.ok_or_else(|| missing_lanes(self.header, vec![format!("`{name}`")]))?;
        let name = self.header.lanes[lane].name.clone();
        if self.lanes.contains(&lane) {
            return Err(SpecError::SharedLane(name));
        }
        let bit = 1_u64.checked_shl(self.lanes.len() as u32);
        let bit = bit.ok_or(SpecError::LaneCount)?;
        self.lanes.push(lane);
        Ok(Wire { bit, name })
    }

    /// The index in the header of the lane that was claimed last.
    pub(crate) fn last_lane(&self) -> usize {
        self.lanes[self.lanes.len() - 1]
    }

    /// The names of the lanes not claimed yet.
    pub(crate) fn unclaimed(&self) -> Vec<String> {
        let lanes = self.header.lanes.iter().enumerate();
        let free = lanes.filter(|(index, _)| !self.lanes.contains(index));
        free.map(|(_, lane)| lane.name.clone()).collect()
    }

    pub(crate) fn judge(self, decoder: impl Decoder) -> Result<Box<dyn Judge + Send>, SpecError> {
        if self.lanes.is_empty() {
            return Err(SpecError::LaneCount);
        }
        let mut bus = Bus {
            decoder,
            bits: vec![0; self.header.lanes.len()],
            names: Vec::new(),
            at: Picoseconds::ZERO,
            high: 0,
            unknown: 0,
            sight: Sight::LeadIn { toggled: 0 },
            blind: Tally::default(),
            clocked: self.clocked,
        };
        for (index, lane) in self.lanes.into_iter().enumerate() {
            bus.bits[lane] = 1 << index;
            bus.names.push(self.header.lanes[lane].name.clone());
            bus.set(1 << index, self.header.lanes[lane].initial);
        }
        Ok(Box::new(bus))
    }
}

pub(crate) fn missing_lanes(header: &Header, missing: Vec<String>) -> SpecError {
    let present = header.lanes.iter().map(|lane| lane.name.clone()).collect();
    SpecError::MissingLanes { missing, present }
}

#[derive(Clone, Copy)]
enum Sight {
    /// Pins may be undriven, as after a reset, until one of them makes a whole pulse.
    LeadIn {
        toggled: u64,
    },
    Clear {
        levels: u64,
    },
    Blind {
        since: Picoseconds,
    },
}

struct Bus<D> {
    decoder: D,
    /// By lane; zero for a lane that is not followed.
    bits: Vec<u64>,
    names: Vec<String>,
    /// The instant being gathered.
    at: Picoseconds,
    high: u64,
    unknown: u64,
    sight: Sight,
    /// Stretches with an unknown level, and the wire of the first.
    blind: Tally<u32>,
    clocked: Option<Clocked>,
}

impl<D: Decoder> Bus<D> {
    fn set(&mut self, bit: u64, level: Level) {
        self.high = self.high & !bit | if level == Level::High { bit } else { 0 };
        self.unknown = self.unknown & !bit | if level == Level::Unknown { bit } else { 0 };
    }

    fn go_blind(&mut self, since: Picoseconds) {
        self.blind.add(since, self.unknown.trailing_zeros());
        self.sight = Sight::Blind { since };
    }

    fn end_instant(&mut self) {
        let (at, now) = (self.at, self.high);
        match (self.sight, self.unknown) {
            (Sight::Clear { levels: before }, 0) => self.decoder.step(Step { at, before, now }),
            (_, 0) => self.decoder.start(at, now),
            (Sight::Clear { .. }, _) => return self.go_blind(at),
            _ => return,
        }
        self.sight = Sight::Clear { levels: now };
    }
}

impl<D: Decoder> Judge for Bus<D> {
    fn feed(&mut self, edges: &[Edge]) {
        for edge in edges {
            let Some(&bit @ 1..) = self.bits.get(usize::from(edge.lane)) else {
                continue;
            };
            if edge.at > self.at {
                self.end_instant();
                self.at = edge.at;
            }
            if let Sight::LeadIn { toggled } = &mut self.sight {
                let again = *toggled & bit != 0;
                *toggled |= bit & !self.unknown;
                if again && self.unknown != 0 {
                    self.go_blind(Picoseconds::ZERO);
                }
            }
            self.set(bit, edge.level);
        }
    }

    fn finish(mut self: Box<Self>, end: Picoseconds) -> Judgement {
        self.end_instant();
        if let Sight::LeadIn { .. } = self.sight {
            self.go_blind(Picoseconds::ZERO);
        }
        let mut judgement = self.decoder.conclude(match self.sight {
            Sight::Blind { since } => since,
            _ => end,
        });
        let finding = self.blind.finding("unknown-level", |wire| {
            format!("{} is neither high nor low", self.names[*wire as usize])
        });
        judgement.findings.extend(finding.map(|(finding, wire)| {
            let effect = "Nothing is judged until every lane has a level again.";
            let finding = finding.on(&self.names[*wire as usize]).with_effect(effect);
            finding.with_verdict(Verdict::Inconclusive)
        }));
        for finding in &mut judgement.findings {
            let pixels = finding.clocked.take().unwrap_or_default().pixels;
            finding.clocked = self.clocked.as_ref().map(|all| {
                // Of many strips, its own is enough.
                let is_own =
                    |lanes: &&Vec<String>| finding.lane.iter().any(|it| lanes.contains(it));
                let own = all.data.iter().find(is_own).map(std::slice::from_ref);
                let data = own.unwrap_or(&all.data).iter().take(MOST_READ).cloned();
                Clocked {
                    clock: all.clock.clone(),
                    data: data.collect(),
                    pixels,
                }
            });
        }
        judgement
    }
}
