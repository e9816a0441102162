//! The inner loops: a row of the picture to levels, and those to the lines that clock them in.

use ledrig_encode::kernel::{Columns, Frame, Level, Path, Shift};

use super::Config;
use super::layout::Run;
use super::planner::Line;

/// The levels of one row address: for each colour pin, one level a column.
#[derive(Clone, Debug)]
pub(super) struct Row {
    /// The pixel bit of each colour pin: red, green and blue for each bank of shift registers.
    bits: Vec<usize>,
    levels: Vec<Level>,
    run_length: usize,
    runs_in_bank: usize,
    columns: Columns,
    planes: Vec<u8>,
}

impl Row {
    pub(super) fn new(config: &Config, line: &Line, pins: &[u32]) -> Self {
        let all = pins.iter().fold(0, |all, pin| all | pin);
        let colors = all.trailing_zeros() as usize / 8..all.ilog2() as usize / 8 + 1;
        let (pixel, count) = (config.port.format.depth.pixel_size(), config.columns());
        let columns = Columns::new(pixel, line.shift.start, count, line.per_column / 2, colors);
        Self {
            bits: pins.iter().map(|pin| pin.ilog2() as usize).collect(),
            levels: vec![[0; 2]; pins.len() * count],
            run_length: config.panel_width,
            runs_in_bank: count / config.panel_width,
            planes: vec![0; columns.colors().len() * 8 * columns.row_bytes()],
            columns,
        }
    }

    /// Fetches `runs` from a picture of RGB samples, which `split` turns into each colour's levels.
    pub(super) fn load<T>(
        &mut self,
        picture: &[T],
        runs: &[Run],
        split: impl Fn(&[[T; 3]], [&mut [Level]; 3]),
    ) {
        let (pixels, _) = picture.as_chunks::<3>();
        let (length, count) = (self.run_length, self.run_length * self.runs_in_bank);
        for (bank, runs) in runs.chunks(self.runs_in_bank).enumerate() {
            for (index, run) in runs.iter().enumerate() {
                let (red, rest) =
                    self.levels[3 * bank * count + index * length..].split_at_mut(count);
                let (green, blue) = rest.split_at_mut(count);
                let mut colors = [
                    &mut red[..length],
                    &mut green[..length],
                    &mut blue[..length],
                ];
                split(
                    &pixels[run.first..][..length],
                    colors.each_mut().map(|levels| &mut **levels),
                );
                if run.reversed {
                    colors.into_iter().for_each(<[_]>::reverse);
                }
            }
        }
    }

    /// Draws the lines that clock in the row last loaded.
    pub(super) fn draw(
        &mut self,
        path: Path,
        controls: &[u8],
        shifts: &[Shift],
        frame: &mut Frame<'_>,
    ) {
        let mut lanes = [[&[][..]; 8]; 3];
        let pins = self.levels.chunks(self.run_length * self.runs_in_bank);
        for (levels, &bit) in pins.zip(&self.bits) {
            lanes.as_flattened_mut()[bit] = levels.as_flattened();
        }
        let planes = self.planes.chunks_exact_mut(8 * self.columns.row_bytes());
        for (lanes, planes) in lanes[self.columns.colors()].iter().zip(planes) {
            path.planes(lanes, planes);
        }
        path.shifts(&self.columns, &self.planes, controls, shifts, frame);
    }
}
