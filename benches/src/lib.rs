//! The encoders' workloads, which are both timed and counted in instructions.

mod memory;

use std::hint::black_box;

use ledrig_dpi::hub75::{self, Hub75, Picture};
use ledrig_dpi::spi::{self, Spi};
use ledrig_dpi::ws2812::{self, Ws2812};
use ledrig_dpi::{Depth, Encoder};
use ledrig_encode::kernel::{Block, Path};

pub use crate::memory::{Inputs, Pages};

/// The bytes in a strip of 1024 RGB pixels.
const STRIP: usize = 3 * 1024;

/// Encodes one frame of input into a buffer.
type Encode = Box<dyn FnMut(Path, &[u8], &mut [u8])>;

/// An encoder with its inputs and its output.
pub struct Workload {
    /// The benchmark group, below `encoders/`.
    pub group: &'static str,
    /// The case within the group.
    pub name: String,
    encode: Encode,
    inputs: Inputs,
    output: Pages,
    /// What a frame writes somewhere other than `output`.
    scratch_bytes: usize,
}

impl Workload {
    /// Every workload.
    pub fn all() -> Vec<Self> {
        let mut all = vec![slices("transpose", "8-lanes-to-bytes", STRIP)];
        all.extend([8, 16, 24].map(pixels));
        for depth in [Depth::Bits16, Depth::Bits32] {
            all.extend([hub75::Config::published(), largest_wall(depth)].map(|c| panels(c, depth)));
        }
        all.extend([strips(), displays(), slices("avr", "8x64-slices", 3 * 64)]);
        all
    }

    /// Encodes the next input.
    pub fn frame(&mut self, path: Path) {
        (self.encode)(path, self.inputs.advance(), black_box(&mut self.output));
    }

    /// The bytes that a frame writes: those that end up the same whatever they held before.
    pub fn bytes_written(&mut self) -> usize {
        let input = self.inputs.advance();
        let [over_zeros, over_ones] = [0, 0xFF].map(|fill| {
            let mut output = vec![fill; self.output.len()];
            (self.encode)(Path::best(), input, &mut output);
            output
        });
        let same = over_zeros.iter().zip(&over_ones).filter(|(a, b)| a == b);
        self.scratch_bytes + same.count()
    }

    fn new(
        (group, name): (&'static str, &str),
        (input, output): (usize, usize),
        encode: impl FnMut(Path, &[u8], &mut [u8]) + 'static,
    ) -> Self {
        Self {
            group,
            name: name.into(),
            encode: Box::new(encode),
            inputs: Inputs::new(input),
            output: Pages::new(output),
            scratch_bytes: 0,
        }
    }

    fn of_driver<E: Encoder + 'static>(
        names: (&'static str, &str),
        input: usize,
        mut encoder: E,
        set_path: fn(&mut E, Path),
        wrap: for<'a> fn(&'a [u8]) -> E::Input<'a>,
    ) -> Self {
        let (stride, size) = (encoder.plan().line_bytes(), encoder.plan().frame_bytes());
        Self::new(names, (input, size), move |path, input, output| {
            set_path(&mut encoder, path);
            encoder.update(wrap(input), output, stride).unwrap();
        })
    }
}

/// Eight lanes to a byte for each bit on the wire, as `bit_slices` does it.
fn slices(group: &'static str, name: &str, len: usize) -> Workload {
    Workload::new(
        (group, name),
        (8 * len, 8 * len),
        move |path, input, output| {
            let lanes = std::array::from_fn(|lane| &input[lane * len..][..len]);
            path.slices(&lanes, output.as_chunks_mut().0);
        },
    )
}

/// Lanes to a 32-bit pixel for each bit on the wire, a block at a time, as the DPI driver does it.
fn pixels(count: usize) -> Workload {
    let mut block = Box::new(Block::EMPTY);
    let name = format!("{count}-lanes-to-pixels");
    let workload = Workload::new(
        ("transpose", &name),
        (count * STRIP, 0),
        move |path, input, _| {
            let mut lanes = [[&[][..]; 8]; 3];
            for (lane, strip) in lanes.as_flattened_mut().iter_mut().zip(input.chunks(STRIP)) {
                *lane = strip;
            }
            for first in (0..STRIP).step_by(Block::BYTES) {
                path.block(&lanes, first, black_box(&mut block));
            }
        },
    );
    Workload {
        scratch_bytes: STRIP / Block::BYTES * size_of::<Block>(),
        ..workload
    }
}

/// The most 64x32 panels that the planner takes at 11 bits: as many chains as there are pins for.
fn largest_wall(depth: Depth) -> hub75::Config {
    let walls = (1..=3).flat_map(|chains| {
        (1..=16).map(move |across| {
            let mut config = hub75::Config::new(64, 32);
            (config.port.format.depth, config.chains, config.across) = (depth, chains, across);
            config
        })
    });
    let mut walls = Vec::from_iter(walls);
    walls.sort_by_key(|config| config.chains * config.across);
    let mut largest_first = walls.into_iter().rev();
    largest_first
        .find(|config| Hub75::new(config).is_ok())
        .unwrap()
}

fn panels(mut config: hub75::Config, depth: Depth) -> Workload {
    config.port.format.depth = depth;
    let encoder = Hub75::new(&config).unwrap();
    let (width, height) = encoder.size();
    let name = format!("{width}x{height}-{}bpp", depth.bits());
    Workload::of_driver(
        ("hub75", &name),
        width * height * 3,
        encoder,
        Hub75::set_path,
        |rgb| Picture::Rgb(rgb),
    )
}

fn strips() -> Workload {
    let encoder = Ws2812::new(&ws2812::Config::new(24, 1024)).unwrap();
    Workload::of_driver(
        ("ws2812-dpi", "24x1024"),
        24 * STRIP,
        encoder,
        Ws2812::set_path,
        |rgb| rgb,
    )
}

fn displays() -> Workload {
    let encoder = Spi::new(&spi::Config::displays(20, 160, 128)).unwrap();
    Workload::of_driver(
        ("spi-dpi", "20x160x128"),
        20 * 160 * 128 * 3,
        encoder,
        Spi::set_path,
        |rgb| rgb,
    )
}
