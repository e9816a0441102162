//! Cases for a Raspberry Pi's display port.
//!
//! Each is described twice: to the driver library, whose framebuffers the model scans out, and as a
//! command line for `ledrig-dpi` on a physical Pi. What the judge expects comes from neither.

mod draw;
mod generator;
mod motion;
mod panels;
mod port;
mod spi;
mod strips;

use ledrig_config::{ConfigError, unknown};
use ledrig_dpi::Plan;
use ledrig_testcard::Random;

use self::draw::Draw;
use super::board::Pi;
use super::pattern::DEFAULT_SEED;
use super::{Place, Stimulus, refuse_keys_except};
use crate::file::case::CaseSection;
use crate::signal::Signal;

/// The lane that marks the start of a frame.
pub(crate) const VSYNC: &str = "VSYNC";
const VSYNC_GPIO: u8 = 2;

/// What a display port is to send.
pub(crate) struct Display {
    /// The mode and format that the framebuffers are drawn for.
    pub(crate) plan: Plan,
    /// One for each of the job's lanes.
    pub(crate) probes: Vec<Probe>,
    /// The arguments of `ledrig-dpi`, starting with its subcommand.
    pub(crate) arguments: Vec<String>,
    /// Its standard input.
    pub(crate) input: Vec<u8>,
    pub(crate) start: Start,
    /// Gives the framebuffers, of which the last repeats.
    pub(crate) draw: Draw,
}

/// A lane, and where it is probed: after the flip-flops or the inverter, if there are any.
pub(crate) struct Probe {
    pub(crate) lane: String,
    pub(crate) gpio: u8,
    /// An inverter stands between the GPIO and the probe.
    pub(crate) inverted: bool,
}

/// Where in the signal a capture may begin.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Start {
    /// Anywhere, once the driver is ready.
    Anywhere,
    /// The same, but the runner drops what comes before the first pulse on [`VSYNC`].
    AtFrame,
    /// Before the driver, which is ready without any, gets its input. The signal comes only once.
    BeforeInput,
}

impl Display {
    /// Probes every pin of the plan.
    fn new(plan: &Plan, arguments: Vec<String>, input: Vec<u8>, start: Start, draw: Draw) -> Self {
        let pins = plan.pins.iter().map(|pin| (pin.name.as_str(), pin.gpio));
        let vsync = (start == Start::AtFrame).then_some((VSYNC, VSYNC_GPIO));
        let probe = |(lane, gpio): (&str, u8)| Probe {
            lane: lane.to_owned(),
            gpio,
            inverted: false,
        };
        Self {
            plan: plan.clone(),
            probes: pins.chain(vsync).map(probe).collect(),
            arguments,
            input,
            start,
            draw,
        }
    }
}

pub(super) fn resolve(
    case: &CaseSection,
    pi: Pi,
    place: &Place,
) -> Result<(Stimulus, Vec<String>, Signal), ConfigError> {
    let (port, port_arguments) = port::resolve(case.port.as_ref(), pi.board, &place.key("port"))?;
    let only = |keys: &[&str]| refuse_keys_except(&[keys, &["port"]].concat(), case, place);
    let (mut display, signal) = if let Some(section) = &case.hub75 {
        only(&["hub75", "pattern", "seed"])?;
        panels::resolve(case, section, port, place)?
    } else if let Some(section) = &case.ws2812 {
        only(&[
            "ws2812", "pattern", "seed", "chip", "hold_to", "order", "pixels", "invert",
        ])?;
        strips::resolve(case, section, port, place)?
    } else if let Some(section) = &case.servo {
        only(&["servo"])?;
        motion::servos(case, section, port, place)?
    } else if let Some(section) = &case.stepper {
        only(&["stepper"])?;
        motion::steppers(case, section, port, place)?
    } else if let Some(section) = &case.spi {
        let keys = ["spi", "pattern", "seed", "pixels"];
        only(if section.size.is_some() {
            &keys[..3]
        } else {
            &keys
        })?;
        spi::resolve(case, section, port, place)?
    } else if let Some(section) = &case.generator {
        only(&["generator", "pattern", "seed"])?;
        generator::resolve(case, section, port, place)?
    } else {
        return Err(place.error("a case for a Pi needs one of `hub75`, `ws2812`, `servo`, `stepper`, `spi` or `generator`"));
    };
    display.arguments.extend(port_arguments);
    let lanes = display
        .probes
        .iter()
        .map(|probe| probe.lane.clone())
        .collect();
    Ok((Stimulus::Display(Box::new(display)), lanes, signal))
}

/// Which of `names` the case's pattern is. The first is the default.
fn pattern<'a>(
    case: &CaseSection,
    names: &[&'a str],
    place: &Place,
) -> Result<&'a str, ConfigError> {
    let given = case.pattern.as_deref().unwrap_or(names[0]);
    let found = names
        .iter()
        .copied()
        .find(|name| name.eq_ignore_ascii_case(given));
    found.ok_or_else(|| {
        place
            .key("pattern")
            .error(unknown("pattern", given, names.iter().copied()))
    })
}

/// The case's random bytes for one lane.
fn random(case: &CaseSection, lane: u8, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    Random::new(case.seed.unwrap_or(DEFAULT_SEED), 0, lane).fill(&mut bytes);
    bytes
}

fn words(line: &str) -> Vec<String> {
    line.split_whitespace().map(str::to_owned).collect()
}
