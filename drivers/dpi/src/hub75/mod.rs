//! HUB75 panels, with binary-coded brightness.
//!
//! The signals are `R1` `G1` `B1` `R2` `G2` `B2`, `CLK`, `OE`, the address `A` to `E` and `LAT`.
//! A second chain's colours are `R3` to `B4`, and a third's `R5` to `B6`.
//!
//! ```
//! use ledrig_dpi::Encoder;
//! use ledrig_dpi::hub75::{Config, Hub75, Picture};
//!
//! let mut panels = Hub75::new(&Config::published())?;
//! let plan = panels.plan().clone();
//! assert_eq!(format!("{:.1}", plan.mode.refresh_hz()), "177.8");
//!
//! let mut framebuffer = vec![0; plan.frame_bytes()];
//! panels.encode(Picture::Rgb(&[128; 64 * 64 * 3]), &mut framebuffer, plan.line_bytes())?;
//! # Ok::<(), ledrig_dpi::Error>(())
//! ```

mod chips;
mod config;
mod kernel;
mod layout;
mod planner;
mod schedule;

use ledrig_encode::kernel::{Gamma, Path, Shift, split};

pub use self::chips::{Chip, Rows};
pub use self::config::{Config, Fold, Latch, PUBLISHED_MODE};
use self::kernel::Row;
use self::layout::Run;
use self::planner::{Line, Timetable};
use self::schedule::{Controls, Load, Slot};
use crate::canvas::Canvas;
use crate::error::{input_size, within};
use crate::{Encoder, Error, Pin, Plan};

const HSYNC_GPIO: u8 = 3;

/// A picture: rows from the top, and red, green and blue for each pixel.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Picture<'a> {
    /// Eight bits a colour, which go through gamma and brightness.
    Rgb(&'a [u8]),
    /// Levels at the panels' full depth, which are shown as they are.
    Levels(&'a [u16]),
}

/// The encoder.
#[derive(Clone, Debug)]
pub struct Hub75 {
    plan: Plan,
    size: (usize, usize),
    max_level: u16,
    gamma: Gamma,
    line: Line,
    controls: Controls,
    slots: Vec<Slot>,
    /// For each row address, its part of the picture.
    runs: Vec<Vec<Run>>,
    /// For each row address, the lines that clock it in.
    shifts: Vec<Vec<Shift>>,
    /// The control pins during a shift. Rows share these, so that they stay in the cache.
    templates: Vec<u8>,
    row: Row,
    path: Path,
}

impl Hub75 {
    /// Plans the frame, or says what is in the way.
    pub fn new(config: &Config) -> Result<Self, Error> {
        config.validate()?;
        let timetable = Timetable::new(config)?;
        let (plan, colors, controls) = wire(config, &timetable)?;
        let slots = schedule::slots(config, &timetable);
        let line = timetable.line;

        let mut shifts = vec![Vec::new(); config.scan];
        let mut templates = Vec::new();
        for (y, &slot) in slots.iter().enumerate() {
            let Load::Plane { row, plane } = slot.load else {
                continue;
            };
            let words = line.shift.clone().map(|x| controls.at(&line, slot, x));
            let pixels: Vec<_> = words
                .flat_map(|word| {
                    word.to_le_bytes()
                        .into_iter()
                        .take(plan.format.depth.bytes())
                })
                .collect();
            let known = templates
                .chunks(pixels.len())
                .position(|template| template == pixels);
            shifts[row].push(Shift {
                y,
                plane,
                address: controls.select(slot.row),
                controls: known.map_or(templates.len(), |index| index * pixels.len()),
            });
            if known.is_none() {
                templates.extend(pixels);
            }
        }

        let max_level = (1 << config.bits) - 1;
        let full = f64::from(max_level) * f64::from(config.brightness);
        let level =
            |value| ((value as f64 / 255.0).powf(config.gamma.into()) * full).round() as u16;
        Ok(Self {
            plan,
            size: config.picture_size(),
            max_level,
            gamma: Gamma::new(std::array::from_fn(level)),
            row: Row::new(config, &line, &colors),
            line,
            controls,
            slots,
            runs: (0..config.scan)
                .map(|row| layout::runs(config, row))
                .collect(),
            shifts,
            templates,
            path: Path::best(),
        })
    }

    /// For benchmarks and tests. **Not part of the stable API.**
    #[doc(hidden)]
    pub fn set_path(&mut self, path: Path) {
        self.path = path;
    }

    /// The width and height of the picture.
    pub fn size(&self) -> (usize, usize) {
        self.size
    }

    fn check(&self, picture: Picture<'_>) -> Result<(), Error> {
        let samples = self.size.0 * self.size.1 * 3;
        match picture {
            Picture::Rgb(rgb) => input_size("bytes", samples, rgb.len()),
            Picture::Levels(levels) => {
                input_size("levels", samples, levels.len())?;
                let highest = levels.iter().fold(0, |highest, &level| level.max(highest));
                within("a level", highest, 0..=self.max_level)
            }
        }
    }
}

/// Gives out the pins. Returns the masks of the colours, and of the rest.
fn wire(config: &Config, timetable: &Timetable) -> Result<(Plan, Vec<u32>, Controls), Error> {
    let on_hsync = config.latch == Latch::Hsync;
    let colors = |chain: usize| {
        let banks = [2 * chain + 1, 2 * chain + 2].into_iter();
        banks.flat_map(|bank| ['R', 'G', 'B'].map(|color| format!("{color}{bank}")))
    };
    // Further chains come last, so that adding one moves no wire.
    let mut names: Vec<_> = colors(0).collect();
    let shared = &["CLK", "OE", "A", "B", "C", "D", "E"][..2 + config.address_bits()];
    names.extend(shared.iter().copied().map(String::from));
    names.extend((!on_hsync).then(|| "LAT".into()));
    let shared = 6..names.len();
    names.extend((1..config.chains).flat_map(colors));

    let latch_on_hsync = Pin::new("LAT", HSYNC_GPIO);
    let is_latch = |pin: &Pin| pin.name.eq_ignore_ascii_case("LAT");
    let mut port = config.port.clone();
    port.pins
        .retain(|pin| !on_hsync || !is_latch(pin) || pin.gpio != HSYNC_GPIO);
    if on_hsync && port.pins.iter().any(is_latch) {
        return Err(Error::refused(
            "LAT is HSYNC, which is always GPIO3",
            "put the latch on a data pin to move it",
        ));
    }
    let (mut plan, mut masks) = port.plan(timetable.mode, &names)?;
    plan.pins.extend(on_hsync.then_some(latch_on_hsync));
    let shared: Vec<_> = masks.drain(shared).collect();
    let (address, latch) = shared[2..].split_at(config.address_bits());
    let controls = Controls {
        clock: shared[0],
        lit: shared[1] * u32::from(config.inverted_oe),
        dark: shared[1] * u32::from(!config.inverted_oe),
        colors: masks.iter().sum(),
        rows: config.rows,
        address: address.to_vec(),
        latch: latch.first().copied().unwrap_or(0),
    };
    Ok((plan, masks, controls))
}

impl Encoder for Hub75 {
    type Input<'a> = Picture<'a>;

    fn plan(&self) -> &Plan {
        &self.plan
    }

    fn prepare(&self, buffer: &mut [u8], stride: usize) -> Result<(), Error> {
        let mut canvas = Canvas::new(&self.plan, buffer, stride)?;
        for (y, &slot) in self.slots.iter().enumerate() {
            let address = self.controls.select(slot.row);
            for x in 0..self.plan.mode.width() {
                canvas.fill(y, x, 1, address | self.controls.at(&self.line, slot, x));
            }
        }
        Ok(())
    }

    fn update(
        &mut self,
        picture: Picture<'_>,
        buffer: &mut [u8],
        stride: usize,
    ) -> Result<(), Error> {
        self.check(picture)?;
        let mut frame = Canvas::new(&self.plan, buffer, stride)?.into_frame();
        for (runs, shifts) in self.runs.iter().zip(&self.shifts) {
            match picture {
                Picture::Rgb(rgb) => self.row.load(rgb, runs, |pixels, colors| {
                    self.path.levels(&self.gamma, pixels, colors)
                }),
                Picture::Levels(levels) => self.row.load(levels, runs, |pixels, colors| {
                    split(pixels, colors, |level| level)
                }),
            }
            self.row
                .draw(self.path, &self.templates, shifts, &mut frame);
        }
        Ok(())
    }
}
