//! What a user's own firmware should show.

use std::path::Path;

use ledrig_config::unknown;
use ledrig_judge::Order;
use ledrig_judge::clocked::Expected;
use ledrig_testcard::Pattern;

use super::chip::{looks_like_path, read_text};
use crate::signal::Frames;

pub(super) const DEFAULT_SEED: u16 = 1;
const LARGEST_FILE: usize = 16 << 20;

/// `picture`, `solid RRGGBB`, or the path of a file with a line of hex for each frame, as `decode` prints them.
pub(super) fn own(
    pattern: &str,
    lanes: &[String],
    pixels: Option<u32>,
    order: Order,
    folder: &Path,
) -> Result<Frames, String> {
    // It is the same in every frame, so any firmware can send it unasked.
    if pattern.eq_ignore_ascii_case(Pattern::Picture.name()) {
        pixels.ok_or("`picture` needs `pixels`")?;
        let (pattern, seed) = (Pattern::Picture, DEFAULT_SEED);
        return Ok(Frames::Drawn { pattern, seed });
    }
    if let Some(colour) = solid(pattern, order.channels())? {
        let pixels = pixels.ok_or("a solid pattern needs `pixels`")?;
        return Ok(Frames::Looping(
            vec![vec![order.to_wire(&colour).repeat(pixels as usize)]].into(),
        ));
    }
    let frames = files(
        pattern,
        lanes,
        (order.channels(), &order.to_string()),
        folder,
    )?;
    Ok(Frames::Looping(frames.into()))
}

/// The same for a clocked chip, whose pixels take `size` bytes.
pub(super) fn clocked(
    pattern: &str,
    lanes: &[String],
    size: usize,
    folder: &Path,
) -> Result<Vec<Expected>, String> {
    if let Some(&[red, green, blue]) = solid(pattern, 3)?.as_deref() {
        return Ok(vec![Expected::Solid([red, green, blue])]);
    }
    let frames = files(pattern, lanes, (size, &format!("{size}-byte")), folder)?;
    Ok(frames.into_iter().map(Expected::Frames).collect())
}

fn solid(pattern: &str, channels: usize) -> Result<Option<Vec<u8>>, String> {
    if let Some(colour) = format!("{} ", pattern.to_lowercase()).strip_prefix("solid ") {
        let colour = hex::decode(colour.trim().trim_start_matches('#')).ok();
        let colour = colour.filter(|colour| colour.len() == channels);
        let example = "RRGGBBWW"
            .get(..channels * 2)
            .map_or("ff".repeat(channels), str::to_owned);
        let colour = colour.ok_or(format!(
            "write the colour in hex, as `solid {example}`; a `#` starts a comment"
        ))?;
        return Ok(Some(colour));
    }
    Ok(None)
}

/// The frames of each lane, or of all. `pixel` is a pixel's bytes, and a word for its kind.
fn files(
    pattern: &str,
    lanes: &[String],
    pixel: (usize, &str),
    folder: &Path,
) -> Result<Vec<Vec<Vec<u8>>>, String> {
    if !looks_like_path(pattern) {
        let choices = unknown("pattern", pattern, ["solid RRGGBB", "FILE.hex"]);
        return Err(format!(
            "{choices}. The built-in patterns need built-in firmware"
        ));
    }
    let paths = match (pattern.contains("{lane}"), lanes) {
        (false, _) => vec![pattern.to_owned()],
        (true, []) => return Err("a path with `{lane}` needs `lanes`".to_owned()),
        (true, _) => lanes
            .iter()
            .map(|lane| pattern.replace("{lane}", lane))
            .collect(),
    };
    let frames = paths
        .iter()
        .map(|path| read_frames(&folder.join(path), pixel));
    frames.collect()
}

fn read_frames(path: &Path, (size, kind): (usize, &str)) -> Result<Vec<Vec<u8>>, String> {
    let mut frames = Vec::new();
    for (number, line) in (1..).zip(read_text(path, LARGEST_FILE)?.lines()) {
        let digits: String = line.split_whitespace().collect();
        if digits.is_empty() || digits.starts_with('#') {
            continue;
        }
        match hex::decode(digits) {
            Ok(frame) if frame.len().is_multiple_of(size) => frames.push(frame),
            Ok(frame) => {
                return Err(format!(
                    "{}:{number}: {} bytes are not whole {kind} pixels",
                    path.display(),
                    frame.len()
                ));
            }
            Err(error) => {
                return Err(format!(
                    "{}:{number}: not a frame in hex: {error}",
                    path.display()
                ));
            }
        }
    }
    match frames.is_empty() {
        true => Err(format!("{}: there are no frames in it", path.display())),
        false => Ok(frames),
    }
}
