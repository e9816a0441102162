//! The judge for strips with a clock and a data lane: the APA102, the WS2801 and their kin.
//!
//! Each rise of the clock (`link`) gives each lane a bit. Those become frames (`by_zeros`,
//! `by_latch`), whose bounds (`ends`, `latches`) and pixels (`content`) are judged.
//!
//! ```
//! use ledrig_judge::clocked::{ClockedChip, ClockedSpec};
//! use ledrig_judge::{Judgement, signals::Spec, signals::SpecError};
//! use ledrig_trace::Recording;
//!
//! fn judge(capture: &Recording) -> Result<Judgement, SpecError> {
//!     let mut spec = ClockedSpec::new(ClockedChip::named("apa102").unwrap().clone());
//!     spec.pixels = Some(60);
//!     let mut judge = spec.judge(&capture.header)?;
//!     judge.feed(&capture.edges);
//!     Ok(judge.finish(capture.end))
//! }
//! ```

mod by_latch;
mod by_zeros;
mod chip;
mod content;
mod ends;
mod faults;
mod frame;
mod latches;
mod layout;
mod link;
mod search;
mod strip;

use std::sync::mpsc::Sender;

use ledrig_trace::Header;

pub use chip::ClockedChip;
pub(crate) use chip::Framing;
pub use content::Expected;
pub(crate) use layout::Layout;

use self::link::Link;
use self::search::Search;
use self::strip::Strip;
use crate::signals::bus::Wiring;
use crate::signals::rules::{self, Rule, Rulebook};
use crate::signals::{Limits, Spec, SpecError};
use crate::{Judge, Unit};

/// What clocked strips should be sent.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClockedSpec {
    /// The chip on the strips.
    pub chip: ClockedChip,
    /// The name of the clock lane; by default the lane that behaves like one, even if it is in
    /// `lanes`.
    pub clock: Option<String>,
    /// The names of the data lanes; by default those that change in step with the clock.
    pub lanes: Vec<String>,
    /// Pixels in each frame, if known.
    pub pixels: Option<u32>,
    /// What the frames should hold: for each data lane, or one for all, or none.
    pub expected: Vec<Expected>,
    /// The rig's own limits.
    pub limits: Limits,
}

impl ClockedSpec {
    /// Finds its lanes, and expects nothing of their frames.
    pub fn new(chip: ClockedChip) -> Self {
        Self {
            chip,
            clock: None,
            lanes: Vec::new(),
            pixels: None,
            expected: Vec::new(),
            limits: Limits::new(),
        }
    }

    /// A judge that also sends each complete frame of the first data lane: its pixels' bytes as on
    /// the wire, without the start and end frames.
    pub fn decoder(
        &self,
        header: &Header,
        frames: Sender<Vec<u8>>,
    ) -> Result<Box<dyn Judge + Send>, SpecError> {
        self.search(header, Some(frames))
    }

    /// Those that take a limit.
    fn rules(&self) -> Vec<Rule> {
        let reset = match self.chip.framing {
            Framing::Latch(latch) => Some(latches::RESET.at_least(latch.as_ns())),
            Framing::Zeros(_) => None,
        };
        let rules = link::rules(&self.chip).into_iter().chain(reset);
        rules.chain([strip::FPS, Rule::DATA]).collect()
    }

    fn search(
        &self,
        header: &Header,
        outbox: Option<Sender<Vec<u8>>>,
    ) -> Result<Box<dyn Judge + Send>, SpecError> {
        Rulebook::new(&self.rules(), &self.limits, header.resolution)?;
        let mut wiring = Wiring::new(header);
        let mut index = |name: &String| wiring.claim(name).map(|_| wiring.last_lane());
        let clock = self.clock.as_ref().map(&mut index).transpose()?;
        let data: Vec<_> = self.lanes.iter().map(index).collect::<Result<_, _>>()?;
        match clock {
            Some(clock) if !data.is_empty() => self.build(header, clock, &data, outbox),
            _ => {
                let spec = self.clone();
                let build = move |header: &Header, clock, data: &[usize]| {
                    spec.build(header, clock, data, outbox.clone())
                };
                Ok(Box::new(Search::new(header, clock, data, Box::new(build))))
            }
        }
    }

    fn build(
        &self,
        header: &Header,
        clock: usize,
        data: &[usize],
        outbox: Option<Sender<Vec<u8>>>,
    ) -> Result<Box<dyn Judge + Send>, SpecError> {
        let book = Rulebook::new(&self.rules(), &self.limits, header.resolution)?;
        let mut wiring = Wiring::new(header);
        let clock = wiring.claim(&header.lanes[clock].name)?;
        let mut expected = self.expected.iter().cloned().cycle();
        let strip = |&lane: &usize| {
            let wire = wiring.claim(&header.lanes[lane].name)?;
            Ok(Strip::new(
                wire,
                &self.chip,
                self.pixels,
                expected.next(),
                &book,
            ))
        };
        let mut strips: Vec<_> = data.iter().map(strip).collect::<Result<_, _>>()?;
        strips[0].outbox = outbox;
        wiring.read_at(&clock, strips.iter().map(|strip| vec![&strip.wire]));
        wiring.judge(Link::new(&self.chip, clock, strips, &book))
    }
}

impl Spec for ClockedSpec {
    fn protocol(&self) -> &'static str {
        "clocked"
    }

    fn checks(&self) -> Vec<(&'static str, Unit)> {
        rules::ids(&[self.rules(), vec![ends::START, ends::END]].concat())
    }

    fn judge(&self, header: &Header) -> Result<Box<dyn Judge + Send>, SpecError> {
        self.search(header, None)
    }
}
