//! Every path gives the reference's bytes, and touches no others.

use std::fmt::Debug;

use fastrand::Rng;
use ledrig_encode::bit_slices;
use ledrig_encode::kernel::{Block, Columns, Frame, Gamma, Path, PixelSize, Pulses, Shift};

fn random_bytes(random: &mut Rng, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    random.fill(&mut bytes);
    bytes
}

/// 24 lanes, with data in `count` of the first `places`. Most have `len` bytes, and a few are shorter.
fn random_lanes(random: &mut Rng, count: usize, places: usize, len: usize) -> Vec<Vec<u8>> {
    let mut lanes = vec![Vec::new(); 24];
    for lane in &mut lanes[..count] {
        let len = if random.u8(..8) == 0 {
            random.usize(..=len)
        } else {
            len
        };
        *lane = random_bytes(random, len);
    }
    random.shuffle(&mut lanes[..places]);
    lanes
}

fn eight(lanes: &[Vec<u8>]) -> [&[u8]; 8] {
    std::array::from_fn(|lane| &*lanes[lane])
}

/// Runs `kernel` over a copy of `before` on each path.
#[track_caller]
fn assert_paths_agree<T: Clone + PartialEq>(
    case: impl Debug,
    before: &T,
    kernel: impl Fn(Path, &mut T),
) {
    let run = |path| {
        let mut output = before.clone();
        kernel(path, &mut output);
        output
    };
    let expected = run(Path::REFERENCE);
    for path in Path::all().filter(|&path| path != Path::REFERENCE) {
        assert!(
            run(path) == expected,
            "{} differs for {case:?}",
            path.name()
        );
    }
}

#[test]
fn the_vector_path_of_this_processor_is_found_and_tested() {
    let expected = cfg_select! {
        target_arch = "aarch64" => { "neon" }
        all(target_arch = "x86_64", feature = "std") => {
            if is_x86_feature_detected!("avx2") { "avx2" } else { "portable64" }
        }
        target_feature = "avx2" => { "avx2" }
        _ => { Path::PORTABLE.name() }
    };
    assert_eq!(Path::best().name(), expected);
    assert!(Path::all().any(|path| path == Path::best()));
}

#[test]
fn slices_send_the_top_bit_first_and_pad_short_lanes() {
    let mut slices = [[0xEE; 8]; 2];
    bit_slices([&[0x80, 0x0F, 0xFF], &[], &[0x81]], &mut slices);
    assert_eq!(slices, [[5, 0, 0, 0, 0, 0, 0, 4], [0, 0, 0, 0, 1, 1, 1, 1]]);
}

#[test]
fn slices_agree_for_every_length_and_lane_count() {
    let mut random = Rng::with_seed(1);
    for (len, count) in (0..=130).flat_map(|len| (0..=8).map(move |count| (len, count))) {
        let lanes = random_lanes(&mut random, count, 8, len + count % 2);
        assert_paths_agree((len, count), &vec![[0xEE; 8]; len], |path, slices| {
            path.slices(&eight(&lanes), slices);
        });
    }
}

#[test]
fn planes_agree_for_every_length_and_lane_count() {
    let mut random = Rng::with_seed(2);
    for (len, count) in (1..=100).flat_map(|len| (0..=8).map(move |count| (len, count))) {
        let lanes = random_lanes(&mut random, count, 8, len);
        let before = random_bytes(&mut random, 8 * len.next_multiple_of(32));
        assert_paths_agree((len, count), &before, |path, planes| {
            path.planes(&eight(&lanes), planes)
        });
    }
}

fn fill_block(path: Path, lanes: &[Vec<u8>], first: usize, block: &mut Block) {
    path.block(&[0, 8, 16].map(|lane| eight(&lanes[lane..])), first, block);
}

fn random_block(random: &mut Rng) -> Block {
    let (lanes, mut block) = (random_lanes(random, 24, 24, Block::BYTES), Block::EMPTY);
    fill_block(Path::REFERENCE, &lanes, 0, &mut block);
    block
}

#[test]
fn blocks_agree_for_every_length_and_lane_count() {
    let mut random = Rng::with_seed(3);
    let before = random_block(&mut random);
    for len in 0..=2 * Block::BYTES + 40 {
        let (count, first) = (len % 25, len / Block::BYTES / 2 * Block::BYTES);
        let places = random.usize(count..=24);
        let lanes = random_lanes(&mut random, count, places, len);
        assert_paths_agree((len, count), &before, |path, block| {
            fill_block(path, &lanes, first, block)
        });
    }
}

#[test]
fn pulses_agree_for_every_width() {
    let mut random = Rng::with_seed(4);
    let block = random_block(&mut random);
    for pixel in [PixelSize::Two, PixelSize::Four] {
        for width in (1..=60).flat_map(|width| [width; 4]) {
            let [start, len, low] = [random.usize(..20), width, random.usize(..20)]
                .map(|pixels| pixels * pixel as usize);
            let (period, per_line) = (start + len + low, random.usize(1..8));
            let pulses = Pulses {
                pixel,
                start,
                len,
                period,
                per_line,
            };
            let picks: Vec<_> = (0..random.u8(..30))
                .map(|_| random.u8(..Block::BYTES as u8))
                .collect();
            let (first, stride) = (
                random.usize(..20),
                8 * period * per_line + random.usize(..9),
            );
            let before = random_bytes(
                &mut random,
                (first + picks.len()).div_ceil(per_line) * stride,
            );
            assert_paths_agree(pulses, &before, |path, bytes| {
                path.pulses(pulses, &block, &picks, first, &mut Frame { bytes, stride });
            });
        }
    }
}

#[test]
fn shifts_agree_for_every_chain_length_clock_and_place_of_the_colours() {
    let mut random = Rng::with_seed(5);
    for (pixel, bytes) in [(PixelSize::Two, 2), (PixelSize::Four, 3)] {
        for (count, pairs) in
            (1..=70).flat_map(|count| [1, 1, 1, 2, 3, 4, 8].map(|pairs| (count, pairs)))
        {
            let (start, lowest) = (random.usize(..9), random.usize(..bytes));
            let colors = lowest..random.usize(lowest + 1..=bytes);
            let columns = Columns::new(pixel, start, count, pairs, colors.clone());
            let planes = random_bytes(&mut random, 8 * colors.len() * columns.row_bytes());
            let line = (start + 2 * pairs * count) * pixel as usize;
            // Few bits are set in these, so that they hide few of the colours.
            let controls: Vec<_> = (0..2 * line).map(|_| 1 << random.u8(..8)).collect();
            let shift = |plane| Shift {
                y: plane,
                plane: plane as u8,
                address: 1 << random.usize(..8 * bytes),
                controls: random.usize(..line),
            };
            let shifts: Vec<_> = (0..16).map(shift).collect();
            let stride = line + random.usize(..40);
            let before = random_bytes(&mut random, 15 * stride + line);
            assert_paths_agree(&columns, &before, |path, bytes| {
                path.shifts(
                    &columns,
                    &planes,
                    &controls,
                    &shifts,
                    &mut Frame { bytes, stride },
                );
            });
        }
    }
}

#[test]
fn levels_agree_for_every_value_length_and_depth() {
    let mut random = Rng::with_seed(6);
    for len in (0..=100).chain([2_000; 22]) {
        let mut levels = [0; 256];
        let bits = random.u32(1..=11).max(random.u32(1..=11));
        levels[1..].fill_with(|| random.u16(..1 << bits));
        levels.sort_unstable();
        let (gamma, pixels) = (Gamma::new(levels), random_bytes(&mut random, 3 * len));
        assert_paths_agree(
            (len, bits),
            &[(); 3].map(|()| vec![[0xEE; 2]; len + 1]),
            |path, colors| {
                path.levels(
                    &gamma,
                    pixels.as_chunks().0,
                    colors.each_mut().map(|levels| &mut levels[..]),
                );
            },
        );
    }
}
