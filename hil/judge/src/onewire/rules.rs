//! The chip's limits, the rig's own and the capture's resolution, worked into one set of rules.

use std::collections::BTreeMap;

use ledrig_trace::{Level, Picoseconds, Resolution, SampleRate};

use super::spec::{MOST_PIXELS, Spec};
use crate::width::LONGEST_TRUSTED_STEP;
use crate::{Chip, Limit, Standard, Verdict, Window};

/// A space longer than this is no ordinary part of a bit on any chip: a pause, or a frame's end.
pub(super) const PAUSE: Picoseconds = Picoseconds::from_us(5);

/// No chip's datasheet has a mark or a space this short.
pub(super) const LONGEST_DROPOUT: Picoseconds = Picoseconds::from_ns(100);

/// No cache miss or interrupt holds a bit this long.
pub(super) const SURELY_STRAY: Picoseconds = Picoseconds::from_us(20);

/// A mark this long is the level that the line rests at, and no pin being set up.
pub(super) const REST: Picoseconds = Picoseconds::from_us(200);

pub(super) struct Rules {
    pub(super) chip: Chip,
    pub(super) hold_to: Standard,
    pub(super) resolution: Resolution,
    /// The level of a mark at the probe.
    pub(super) mark_level: Level,
    /// Nothing came before the capture.
    pub(super) starts_idle: bool,
    own: BTreeMap<String, Limit>,
    /// The chip's own line between a 0 and a 1, which a rig's tighter limits do not move.
    pub(super) midway: Picoseconds,
    /// Each array of marks is for a 0 and for a 1. These are the rig's, or else the datasheet's.
    pub(super) nominal_marks: [Window; 2],
    /// What real LEDs read as meant.
    pub(super) safe_marks: [Window; 2],
    /// A mark outside these fails.
    pub(super) marks: [Window; 2],
    pub(super) nominal_period: Window,
    pub(super) period: Window,
    pub(super) gap: Window,
    pub(super) reset: Window,
    pub(super) mark_trips: [Tripwire; 2],
    /// A mark that trips both of these has the shape of no bit, harmless or not.
    pub(super) shape_trips: [Tripwire; 2],
    pub(super) period_trip: Tripwire,
    pub(super) gap_trip: Tripwire,
    pub(super) reset_trip: Tripwire,
    /// A measured space over this could be a pause.
    pub(super) pause: Picoseconds,
    /// A measured space of at least this could be a reset.
    pub(super) frame_end: Picoseconds,
    /// A mark over this may be a stray pulse instead of a stretched bit.
    pub(super) overlong: Picoseconds,
    pub(super) pixel_bits: u64,
    pub(super) stated_bits: Option<u64>,
}

impl Rules {
    pub(super) fn new(spec: &Spec, resolution: Resolution) -> Self {
        let chip = &spec.chip;
        let merged = |id, window| own_window(&spec.limits, id).or(window);
        let with_own =
            |marks: [Window; 2]| [0, 1].map(|bit| merged(chip.check_ids()[0][bit], marks[bit]));
        let nominal_marks = with_own(chip.marks);
        let (safe_marks, marks) = match spec.hold_to {
            Standard::Parts => (chip.safe_marks_of_strip(), chip.safe_marks_of_strip()),
            Standard::Datasheet => {
                let safe = chip.safe_marks();
                (safe, [0, 1].map(|bit| safe[bit].and(chip.marks[bit])))
            }
        };
        let marks = with_own(marks);
        let period = merged("period", Window::at_least(chip.harmless_period));
        let gap = merged("gap", Window::at_most(chip.longest_gap));
        let reset = merged("reset", Window::at_least(chip.reset));
        let overlong = (nominal_marks[1].ends().1 + nominal_marks[1].ends().1)
            .max(marks[1].ends().1)
            + resolution.step();
        let pause = (PAUSE - resolution.step())
            .max(overlong)
            .max(Picoseconds(PAUSE.0 / 2));
        let frame_end = chip.reset.min(reset.ends().0) - resolution.step();
        let pixel_bits = chip.order.channels() as u64 * 8;
        Self {
            chip: chip.clone(),
            hold_to: spec.hold_to,
            resolution,
            mark_level: Level::from((chip.idle == Level::Low) != spec.invert),
            starts_idle: spec.starts_idle,
            own: spec.limits.clone(),
            midway: Picoseconds(chip.marks[0].ends().1.0.midpoint(chip.marks[1].ends().0.0)),
            nominal_marks,
            safe_marks,
            marks,
            nominal_period: merged("period", Window::at_least(chip.shortest_period)),
            period,
            gap,
            reset,
            mark_trips: marks.map(|window| Tripwire::new(window, resolution)),
            shape_trips: nominal_marks.map(|window| Tripwire::new(window, resolution)),
            period_trip: Tripwire::new(period, resolution),
            gap_trip: Tripwire::new(gap, resolution),
            reset_trip: Tripwire::new(reset, resolution),
            pause,
            frame_end: frame_end.max(pause + Picoseconds(1)),
            overlong,
            pixel_bits,
            stated_bits: spec.pixels.map(|pixels| {
                chip.header.bits + chip.trailer.bits + u64::from(pixels) * pixel_bits
            }),
        }
    }

    /// The rig's own limit on a check.
    pub(super) fn own(&self, id: &str) -> Option<Limit> {
        self.own.get(id).copied()
    }

    /// The rig's own limit on a time.
    pub(super) fn own_window(&self, id: &str) -> Window {
        own_window(&self.own, id)
    }

    pub(super) fn most_bits(&self) -> u64 {
        self.framing_bits() + u64::from(MOST_PIXELS) * self.pixel_bits
    }

    /// The bits of a frame that are no pixel's.
    pub(super) fn framing_bits(&self) -> u64 {
        self.chip.header.bits + self.chip.trailer.bits
    }

    /// How many pixels a frame of `bits` holds, if they are whole.
    pub(super) fn whole_pixels(&self, bits: u64) -> Option<u64> {
        let data = bits.checked_sub(self.framing_bits())?;
        let spare = data % self.pixel_bits;
        (spare.is_multiple_of(8) && spare <= self.chip.spare_bits).then(|| data / self.pixel_bits)
    }

    /// Whether a frame of `bits` is as stated, or else is whole pixels.
    pub(super) fn is_proper_length(&self, bits: u64) -> bool {
        match self.stated_bits {
            Some(stated) => self.whole_pixels(bits) == self.whole_pixels(stated),
            None => self.whole_pixels(bits).is_some_and(|pixels| pixels > 0),
        }
    }

    /// The pixel that a frame's nth bit belongs to. The header belongs to none.
    pub(super) fn pixel_of(&self, bit: u64) -> Option<u64> {
        Some(bit.checked_sub(self.chip.header.bits)? / self.pixel_bits)
    }

    /// The counts of one width then spread as far as a 0 is from a 1.
    pub(super) fn is_coarse(&self) -> bool {
        self.resolution.step() > LONGEST_TRUSTED_STEP
    }

    /// A correct mark or space could fall between two samples, so a missing bit proves nothing.
    pub(super) fn can_miss_pulses(&self) -> bool {
        self.can_miss_spaces() || self.resolution.step() > self.nominal_marks[0].ends().0
    }

    /// Two correct marks could look like one long one.
    pub(super) fn can_miss_spaces(&self) -> bool {
        let shortest = self.chip.spaces[1]
            .min
            .unwrap_or(self.nominal_marks[0].ends().0);
        self.resolution.step() > shortest
    }

    /// A common rate that catches every correct pulse and tells a 0 from a 1 by its width alone.
    pub(super) fn rate_that_sees_every_pulse(&self) -> SampleRate {
        let shortest = self.nominal_marks[0].ends().0;
        let mut rates = [24, 50, 100].map(SampleRate::mhz).into_iter();
        rates
            .find(|rate| rate.time_of(3) <= shortest)
            .unwrap_or(SampleRate::mhz(500))
    }
}

fn own_window(limits: &BTreeMap<String, Limit>, id: &str) -> Window {
    limits
        .get(id)
        .map_or(Window::default(), |limit| Window::of_ns(*limit))
}

/// The measured widths that fail a window, found once so that each pulse costs two comparisons.
#[derive(Clone, Copy)]
pub(super) struct Tripwire {
    /// A width under this fails.
    pub(super) under: Picoseconds,
    /// A width over this fails.
    pub(super) over: Picoseconds,
    /// The ends of the window itself.
    pub(super) min: Picoseconds,
    pub(super) max: Picoseconds,
}

impl Tripwire {
    #[inline]
    pub(super) fn trips(self, width: Picoseconds) -> bool {
        width < self.under || width > self.over
    }

    fn new(window: Window, resolution: Resolution) -> Self {
        let fails =
            |window: Window, width| window.judge(Picoseconds(width), resolution) == Verdict::Fail;
        let (min, max) = window.ends();
        Self {
            min,
            max,
            under: Picoseconds(first_where(|width| !fails(Window::at_least(min), width))),
            over: Picoseconds(first_where(|width| fails(Window::at_most(max), width + 1))),
        }
    }
}

/// Bisects for the least number that `holds` for, or else gives the greatest number.
fn first_where(holds: impl Fn(u64) -> bool) -> u64 {
    let (mut low, mut high) = (0, u64::MAX);
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if holds(middle) {
            (low, middle)
        } else {
            (middle + 1, high)
        };
    }
    low
}
