//! The judge for HUB75 panels.
//!
//! The opening of a capture shows which chips the panel has and how its rows are selected. The judge
//! then plays that panel: shift registers, a latch, the rows and an output enable. Light is gathered
//! into visits to rows and refreshes, and weighed into planes and a picture. Chips with built-in PWM
//! are sent their picture as grey levels instead.
//!
//! ```
//! use ledrig_judge::{Judgement, hub75::Hub75Spec, signals::Spec, signals::SpecError};
//! use ledrig_trace::Recording;
//!
//! fn judge(capture: &Recording) -> Result<Judgement, SpecError> {
//!     let mut spec = Hub75Spec::default();
//!     spec.planes = Some(11);
//!     let mut judge = spec.judge(&capture.header)?;
//!     judge.feed(&capture.edges);
//!     Ok(judge.finish(capture.end))
//! }
//! ```

mod chips;
mod choice;
mod commands;
mod compare;
mod counts;
mod doubts;
mod kind;
mod lanes;
mod light;
mod linearity;
mod names;
mod noise;
mod opening;
mod panel;
mod picture;
mod pieces;
mod planes;
mod pwm;
mod refreshes;
mod registers;
mod rows;
mod scan;
mod shift;
mod strobes;

use std::collections::BTreeMap;

use ledrig_trace::Header;

use self::chips::Chip;
use crate::signals::bus::Wiring;
use crate::signals::gauge::Clocking;
use crate::signals::rules::{self, Rule, Rulebook};
use crate::signals::{Limits, Spec, SpecError};
use crate::{Judge, Unit};

/// The longest chain that the judge follows.
const MOST_COLUMNS: usize = 8192;

const REFRESH: Rule = Rule::rate("refresh").broken(
    "refresh-rate",
    "the panel is refreshed at {}",
    "A slow refresh flickers, and a rate other than the planned one means another mode.",
);
const COLUMNS: Rule = Rule::new("columns", Unit::Count);
const ADDRESSES: Rule = Rule::new("addresses", Unit::Count);
const PLANES: Rule = Rule::new("planes", Unit::Count);
const LINEARITY: Rule = Rule::new("linearity", Unit::Count).at_most(0.5);
const CLOCK: Rule = Clocking::RATE.at_most(30e6);
const LATCH_SETUP: Rule = Rule::time("latch-setup").at_least(5.0).broken(
    "latch-time",
    "the latch closes {} after the clock rises",
    "The line can be latched one column short.",
);
const SETTLE: Rule = Rule::time("settle").at_least(50.0).broken(
    "ghosting",
    "the output is enabled {} after a latch or a row change",
    "The old data or the old row is still on, so pixels show a shadow of their neighbours.",
);
const COMMANDS: Rule = Rule::new("commands", Unit::Count).at_most(0.0);
const REGISTERS: Rule = Rule::new("registers", Unit::Count);
const FPS: Rule = Rule::rate("fps").broken(
    "frame-rate",
    "frames are sent at {}",
    "Motion is not as smooth as was meant.",
);
const GCLK: Rule = Rule::rate("gclk").broken(
    "clock-rate",
    "the grey-scale clock runs at {}",
    "Too slow a clock flickers, and the chips miscount one that is too fast.",
);
const GCLK_HIGH: Rule = Rule::time("gclk-high").broken(
    "stalled",
    "the grey-scale clock stalls high for {}",
    "The LEDs that are on at that moment stay on, and flash.",
);
const GCLK_PULSES: Rule = Rule::new("gclk-pulses", Unit::Count);
/// Only of chips with built-in PWM.
const PWM_RULES: [Rule; 4] = [FPS, GCLK, GCLK_HIGH, GCLK_PULSES];
const RULES: [Rule; 13] = [
    REFRESH,
    COLUMNS,
    ADDRESSES,
    PLANES,
    LINEARITY,
    CLOCK,
    Clocking::SETUP,
    Clocking::HOLD,
    LATCH_SETUP,
    SETTLE,
    Rule::DATA,
    COMMANDS,
    REGISTERS,
];

/// How a panel's rows are selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rows {
    /// `A` to `E` are the row's number.
    Binary,
    /// `A` clocks a shift register, and `B` or `C` is its input.
    Shift,
}

/// What a HUB75 bus should carry. The default finds its lanes by name and expects nothing.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Hub75Spec {
    /// The lane for each signal that does not go by a usual name, as in `CLK` to `D0`.
    ///
    /// The signals are `CLK`, `LAT`, `OE`, `A` to `E`, and `R1`, `G1`, `B1`, `R2`, `G2`, `B2`.
    /// Parallel chains count on from `R3`. If any is numbered 0, all count from 0.
    pub lanes: BTreeMap<String, String>,
    /// Clocks in a line: the length of the chain.
    pub columns: Option<u32>,
    /// Row addresses: 16 for a 1/16 scan.
    pub addresses: Option<u32>,
    /// Bits for each colour.
    pub planes: Option<u32>,
    /// Red, green and blue of each LED in steps of the shortest plane, so after gamma.
    ///
    /// The index is `(group * addresses + address) * columns + column`. Group 0 is the first set
    /// of colour lanes, and column 0 is clocked first. Needs the three counts above.
    pub picture: Option<Vec<[u16; 3]>>,
    /// The chips that drive the columns: `plain`, `fm6126a`, `icn2053` or `fm6363`. By default the
    /// capture shows which.
    pub chip: Option<String>,
    /// How the rows are selected. By default the capture shows how.
    pub rows: Option<Rows>,
    /// The rig's own limits.
    pub limits: Limits,
}

impl Spec for Hub75Spec {
    fn protocol(&self) -> &'static str {
        "hub75"
    }

    fn checks(&self) -> Vec<(&'static str, Unit)> {
        rules::ids(&self.rules())
    }

    fn judge(&self, header: &Header) -> Result<Box<dyn Judge + Send>, SpecError> {
        let (rules, resolution) = (self.rules(), header.resolution);
        Rulebook::new(&rules, &self.limits, resolution)?;
        let chip = self.chip.as_deref().map(Chip::named).transpose()?;
        let groups = self.groups()?;
        let mut wiring = Wiring::new(header);
        let pins = lanes::Pins::find(header, self, groups, &mut wiring)?;
        let groups = pins.colours.chunks(3);
        wiring.read_at(
            &pins.clock,
            groups.map(|rgb| rgb.iter().flatten().collect()),
        );
        let spec = self.clone();
        wiring.judge(opening::Deferred::new(move |opening: &_| {
            let book = Rulebook::new(&rules, &spec.limits, resolution).expect("checked above");
            choice::choose(opening, &spec, chip, &book, &pins)
        }))
    }
}

impl Hub75Spec {
    /// Without those for built-in PWM, if the chip has none or planes are expected of any chip.
    fn rules(&self) -> Vec<Rule> {
        let pwm = match self.chip.as_deref().map(Chip::named) {
            Some(Ok(chip)) => chip.pulses_per_row.is_some(),
            _ => self.planes.is_none(),
        };
        [&RULES[..], if pwm { &PWM_RULES } else { &[] }].concat()
    }

    /// Checks the expectation, and gives the number of groups of colour lanes in its picture.
    fn groups(&self) -> Result<Option<usize>, SpecError> {
        let refuse = |why: String| Err(SpecError::Expectation(why));
        for (name, count, least, most) in [
            ("columns", self.columns, 1, MOST_COLUMNS as u32),
            ("addresses", self.addresses, 2, 32),
            ("planes", self.planes, 1, 16),
        ] {
            if let Some(count) = count.filter(|count| !(least..=most).contains(count)) {
                return refuse(format!("expect {least} to {most} {name}, not {count}"));
            }
        }
        let Some(picture) = &self.picture else {
            return Ok(None);
        };
        let (Some(columns), Some(addresses), Some(planes)) =
            (self.columns, self.addresses, self.planes)
        else {
            return refuse("give the columns, addresses and planes of the picture too".to_owned());
        };
        let (leds, group) = (picture.len(), (columns * addresses) as usize);
        if leds == 0 || leds % group != 0 {
            return refuse(format!(
                "the picture has {leds} LEDs; it needs {columns} x {addresses} for each group of \
                 colour lanes"
            ));
        }
        match picture.as_flattened().iter().max() {
            Some(&most) if u32::from(most) >> planes != 0 => refuse(format!(
                "the picture has the value {most}, which is too high for {planes} planes"
            )),
            _ => Ok(Some(leds / group)),
        }
    }
}
