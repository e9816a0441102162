//! Cases for one-wire strips.

use std::path::Path;

use ledrig_config::{ConfigError, unknown};
use ledrig_firmware::Image;
use ledrig_judge::{Standard, onewire};
use ledrig_testcard::Pattern;
use ledrig_testcard::console::Command;

use super::board::Board;
use super::chip::chip_or_any;
use super::firmware::Program;
use super::{Place, Stimulus, limits, pattern, refuse_keys_except};
use crate::InputError;
use crate::file::case::CaseSection;
use crate::signal::{Frames, Signal, Strips, check_pixels};

/// The chip, the length and the limits, with no lanes or pattern yet.
pub(super) fn strips(case: &CaseSection, place: &Place) -> Result<Strips, ConfigError> {
    let mut chip = match chip_or_any(case.chip.as_deref(), place.folder) {
        Ok(chip) => chip,
        Err(InputError::Config(error)) => return Err(error),
        Err(error) => return Err(place.key("chip").error(error)),
    };
    if let Some(order) = case.order {
        chip = chip.with_order(order.0);
    }
    check_pixels(case.pixels).map_err(|problem| place.key("pixels").error(problem))?;
    Ok(Strips {
        pixels: case.pixels,
        invert: case.invert,
        limits: limits::resolve(&case.limits, onewire::CHECKS, place)?,
        ..Strips::new(chip, case.hold_to.unwrap_or(Standard::Datasheet))
    })
}

pub(super) fn on_microcontroller(
    case: &CaseSection,
    board: &Board,
    place: &Place,
) -> Result<(Stimulus, Vec<String>, Signal), ConfigError> {
    let keys = [
        "firmware", "pattern", "seed", "chip", "hold_to", "order", "lanes", "pixels", "invert",
        "input",
    ];
    refuse_keys_except(&keys, case, place)?;
    let firmware = case
        .firmware
        .as_deref()
        .ok_or_else(|| place.error("missing key `firmware`"))?;
    let mut program = Program::load(Path::new(firmware), place.folder, board)
        .map_err(|problem| place.key("firmware").error(problem))?;
    let mut strips = strips(case, place)?;
    strips.lanes = case.lanes.clone().unwrap_or_default();
    strips.serial_lanes = board.serial_lanes();
    if case.lanes.as_ref().is_some_and(Vec::is_empty) {
        return Err(place
            .key("lanes")
            .error("name at least one lane, or leave `lanes` out"));
    }

    if let Some(image) = program.built_in {
        program.command = Some(command(case, image, &mut strips, place)?);
    } else if case.seed.is_some() {
        return Err(place
            .key("seed")
            .error("only the built-in patterns have a seed"));
    } else if let Some(name) = &case.pattern {
        let frames = pattern::own(
            name,
            &strips.lanes,
            case.pixels,
            strips.chip.order(),
            place.folder,
        );
        strips.frames = Some(frames.map_err(|problem| place.key("pattern").error(problem))?);
    }
    Ok((
        Stimulus::Program(program),
        strips.lanes.clone(),
        Signal::Strips(Box::new(strips)),
    ))
}

/// What to tell a built-in image. `strips` is told to expect the result.
fn command(
    case: &CaseSection,
    image: &Image,
    strips: &mut Strips,
    place: &Place,
) -> Result<Command, ConfigError> {
    let name = case.pattern.as_deref().unwrap_or(Pattern::Random.name());
    let names = image.patterns.iter().map(|pattern| pattern.name());
    let pattern = image
        .patterns
        .iter()
        .find(|pattern| pattern.name().eq_ignore_ascii_case(name));
    let pattern =
        *pattern.ok_or_else(|| place.key("pattern").error(unknown("pattern", name, names)))?;

    let lanes = case.lanes.as_ref().map_or(image.lanes.len(), Vec::len);
    let agree = strips
        .lanes
        .iter()
        .zip(image.lanes)
        .all(|(given, own)| given.eq_ignore_ascii_case(own));
    if !agree || lanes > image.lanes.len() {
        let problem = format!(
            "`{}` drives {}; list them in that order, from the first",
            image.name,
            image.lanes.join(", ")
        );
        return Err(place.key("lanes").error(problem));
    }
    let pixels = pixels_for(image, pattern, lanes, case.pixels)
        .map_err(|problem| place.key("pixels").error(problem))?;
    let command = Command::Run {
        pattern,
        lanes: lanes as u8,
        pixels,
        seed: case.seed.unwrap_or(pattern::DEFAULT_SEED),
    };
    strips.expect(image, command);
    Ok(command)
}

/// Refuses a count of pixels that `image` has no room for.
pub(crate) fn pixels_for(
    image: &Image,
    pattern: Pattern,
    lanes: usize,
    pixels: Option<u32>,
) -> Result<u16, String> {
    let most = (image.most_pixels)(pattern, lanes as u16);
    let pixels = pixels.and_then(|pixels| u16::try_from(pixels).ok());
    pixels.filter(|&pixels| pixels <= most).ok_or_else(|| {
        format!(
            "`{}` needs `pixels`, up to the limit of {most} for this pattern and these lanes",
            image.name
        )
    })
}

impl Strips {
    /// Expects what `image` sends when it is given `command`.
    pub(crate) fn expect(&mut self, image: &Image, command: Command) {
        if let Command::Run {
            pattern,
            lanes,
            pixels,
            seed,
        } = command
        {
            self.lanes = image.lanes[..lanes.into()]
                .iter()
                .map(|&lane| lane.to_owned())
                .collect();
            self.pixels = Some(pixels.into());
            self.frames = Some(Frames::Drawn { pattern, seed });
            self.continuous = true;
        }
    }
}
