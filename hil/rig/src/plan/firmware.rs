//! Finding firmware by name or by path.

use std::borrow::Cow;
use std::path::Path;

use ledrig_config::unknown;
use ledrig_esp32c3::firmware::{needs_rom, read_build, whole_flash};
use ledrig_firmware::{Image, images};
use ledrig_testcard::console::Command;
use ledrig_trace::{Hertz, Picoseconds};

use super::board::Board;
use super::chip::looks_like_path;
use crate::Cue;
use crate::bytes::read_up_to;

const LARGEST_IMAGE: u64 = 64 << 20;

/// Firmware, and what to tell it.
pub(crate) struct Program {
    /// A built-in image's name, or the file's.
    pub(crate) name: String,
    pub(crate) bytes: Cow<'static, [u8]>,
    /// Set for a built-in image that waits on its console for `command`.
    pub(crate) built_in: Option<&'static Image>,
    pub(crate) command: Option<Command>,
    /// Input for any other, in order of time.
    pub(crate) cues: Vec<Cue>,
}

impl Program {
    /// The built-in image of this name, or else the file at this path from `folder`.
    pub(crate) fn load(name: &Path, folder: &Path, board: &Board) -> Result<Self, String> {
        let (text, path) = (name.to_string_lossy(), folder.join(name));
        let mut bytes = match images().find(|image| image.name.eq_ignore_ascii_case(&text)) {
            Some(image) => Cow::Borrowed(image.flash),
            None if looks_like_path(&text) || path.exists() => Cow::Owned(read(&path)?),
            None => {
                let fitting = images().filter(|image| image.board == board.name());
                return Err(unknown("firmware", &text, fitting.map(|image| image.name)));
            }
        };
        // A copy of a built-in image waits on its console just the same.
        let built_in = images().find(|image| image.flash == &*bytes || image.elf == Some(&bytes));
        if let Some(image) = built_in {
            check_fit(image, board)?;
            // An application gets a bootloader here, so that a flasher can write it at offset 0.
            if needs_rom(image.flash) {
                bytes = Cow::Owned(whole_flash(image.flash).map_err(|error| error.to_string())?);
            }
        }
        let file_name = path
            .file_name()
            .unwrap_or(name.as_os_str())
            .to_string_lossy();
        Ok(Self {
            name: built_in.map_or(file_name.into_owned(), |image| image.name.to_owned()),
            bytes,
            built_in: built_in.filter(|image| !image.patterns.is_empty()),
            command: None,
            cues: Vec::new(),
        })
    }

    /// Adds input, after any other of the same time. The run ends at `end`.
    pub(crate) fn add_cue(&mut self, cue: Cue, end: Picoseconds) -> Result<(), String> {
        if self.built_in.is_some() {
            return Err("built-in firmware takes no input".to_owned());
        }
        if cue.at >= end {
            return Err(format!(
                "input at {} would never come, since the run ends at {end}; set a longer `time` (`--time`)",
                cue.at
            ));
        }
        let place = self.cues.partition_point(|other| other.at <= cue.at);
        self.cues.insert(place, cue);
        Ok(())
    }
}

fn check_fit(image: &Image, board: &Board) -> Result<(), String> {
    let Image {
        name,
        board: built_for,
        clock_hz,
        ..
    } = image;
    match board.clock() {
        _ if *built_for != board.name() => Err(format!(
            "`{name}` is built for `{built_for}`, not `{}`",
            board.name()
        )),
        Some(clock) if clock.hz() != u64::from(*clock_hz) => {
            let needed = Hertz((*clock_hz).into());
            Err(format!(
                "`{name}` is timed for {needed}, and the board's clock is {clock}; set that clock"
            ))
        }
        _ => Ok(()),
    }
}

/// The board that a file or a build folder says it is for.
pub(crate) fn board_of(path: &Path) -> Result<Board, String> {
    let name = path.display();
    let is_file = looks_like_path(&path.to_string_lossy()) || path.exists();
    let bytes = if is_file { read(path)? } else { Vec::new() };
    match super::esp::built_for(&bytes) {
        Some(Ok(chip)) => Board::named(chip.name()),
        Some(Err(problem)) => Err(format!("{name}: {problem}")),
        None if ledrig_pico::Pico::new(&bytes).is_ok() => Ok(Board::Pico),
        None => Err(format!(
            "only an ESP's or a Pico's image tells its board; give `--board` for {name}"
        )),
    }
}

fn read(path: &Path) -> Result<Vec<u8>, String> {
    if let Some(build) = read_build(path) {
        return build.map_err(|error| error.to_string());
    }
    read_up_to(path, LARGEST_IMAGE, "an image")
}
