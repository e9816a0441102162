//! Typical widths, and whether their bounds hold.

use ledrig_trace::{Edge, Level, Picoseconds, Recording};
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::wave::*;

/// Times are in nanoseconds.
#[derive(Clone, Debug)]
struct Sender {
    highs: [f64; 2],
    periods: [f64; 2],
    /// The most by which each rise, and each fall, comes early or late.
    jitter: [f64; 2],
    /// The most by which each period is off, which adds up from bit to bit.
    wander: f64,
    picture: Picture,
    pixels: usize,
    frames: usize,
    reset: f64,
    /// The most that a reset is longer, in whole cycles of 62.5 ns.
    dawdle: u32,
    seed: [u8; 32],
}

#[derive(Clone, Copy, Debug)]
enum Picture {
    Random,
    Solid(u32),
    /// One pixel, which moves along a dark strip.
    Dot(u32),
}

impl Sender {
    fn captured(&self, mhz: u64, ppm: f64) -> Recording {
        let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &self.seed);
        let mut share = || f64::from(random.next_u32()) / f64::from(u32::MAX);
        let (mut recording, mut now) = (Wave::new().record(), 400_000.0 + 1_000.0 * share());
        for frame in 0..self.frames {
            for bit in 0..self.pixels * 24 {
                let pixel = match self.picture {
                    Picture::Random => (share() < 0.5).into(),
                    Picture::Solid(pixel) => pixel >> (bit % 24),
                    Picture::Dot(pixel) if bit / 24 == (frame + 5) % self.pixels => {
                        pixel >> (bit % 24)
                    }
                    Picture::Dot(_) => 0,
                };
                let is_one = pixel & 1 == 1;
                let times = [now, now + self.highs[usize::from(is_one)]];
                for ((at, jitter), level) in
                    times.iter().zip(self.jitter).zip([Level::High, Level::Low])
                {
                    let at = Picoseconds(((at + jitter * (2.0 * share() - 1.0)) * 1e3) as u64);
                    recording.edges.push(Edge { at, lane: 0, level });
                }
                now += self.periods[usize::from(is_one)] + self.wander * (2.0 * share() - 1.0);
            }
            now += self.reset + 62.5 * (share() * f64::from(self.dawdle)).round();
        }
        recording.end = Picoseconds((now * 1e3) as u64);
        resampled(recording, mhz, ppm)
    }

    /// For each width: its id, how far its typical value is from the truth, and its bound.
    fn errors(&self, mhz: u64, ppm: f64) -> Vec<(&'static str, f64, f64)> {
        let judgement = judge(&self.captured(mhz, ppm), for_parts(""));
        let [zero, one] = self.highs;
        let truths = [
            ("t0h", zero),
            ("t1h", one),
            ("t0l", self.periods[0] - zero),
            ("t1l", self.periods[1] - one),
        ];
        let error = |(id, truth): (&'static str, f64)| {
            let check = judgement.checks.iter().find(|check| check.id == id)?;
            Some((
                id,
                (check.typical? - truth * (1.0 + ppm * 1e-6)).abs(),
                check.typical_error?,
            ))
        };
        truths.into_iter().filter_map(error).collect()
    }
}

prop_compose! {
    fn steady_sender()(
        zero in 250.0..420.0, one in 750.0..900.0, seed: [u8; 32],
        period in prop_oneof![Just(1_250.0), Just(1_200.0), Just(4_000.0 / 3.0), 1_200.0..1_400.0],
        pixels in prop::sample::select(vec![8, 24, 60, 150, 840]),
        reset in prop_oneof![Just(300_000.0), Just(1_000_000.0), 60_000.0..20_000_000.0],
    ) -> Sender {
        let frames = 20_000_usize.div_ceil(pixels * 24);
        Sender { highs: [zero, one], periods: [period; 2], jitter: [0.0; 2], wander: 0.0, picture: Picture::Random, pixels, frames, reset, dawdle: 0, seed }
    }
}

fn any_picture() -> impl Strategy<Value = Picture> {
    let pixel = || prop_oneof![Just(0x10), Just(0xff), Just(0x55_5555), 1..0xff_ffff_u32];
    prop_oneof![
        Just(Picture::Random),
        pixel().prop_map(Picture::Solid),
        pixel().prop_map(Picture::Dot)
    ]
}

prop_compose! {
    fn any_sender()(
        steady in steady_sender(), fewer in prop::sample::select(vec![1, 1, 3, 10, 30]),
        jitter in prop::array::uniform2(prop_oneof![Just(0.0), 0.0..3.0, 0.0..20.0]),
        wander in prop_oneof![Just(0.0), Just(0.0), 0.0..0.5, 0.0..3.0], picture in any_picture(),
        dawdle in prop::sample::select(vec![0, 0, 3, 10_000]),
        longer_one in prop::sample::select(vec![0.0, 0.0, 0.0, 62.5, 350.0]),
    ) -> Sender {
        let periods = [steady.periods[0], steady.periods[0] + longer_one];
        Sender { periods, jitter, wander, picture, dawdle, frames: steady.frames.div_ceil(fewer), ..steady }
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn the_true_width_is_within_the_bound(
        sender in any_sender(), ppm in any_offset(), mhz in prop::sample::select(vec![6, 8, 12, 16, 24, 24, 24, 50, 100]),
    ) {
        let errors = sender.errors(mhz, ppm);
        prop_assert!(!errors.is_empty());
        for (id, error, bound) in errors {
            prop_assert!(error <= bound, "{id} is off by {error:.2} ns, with a bound of {bound}");
        }
    }
}

prop_compose! {
    /// A few frames, in which the clocks slide by a few samples.
    fn brief_sender()(
        sender in any_sender(), pixels in 30..=100_usize, frames in 1..=6_usize, is_clean: bool,
    ) -> Sender {
        let jitter = if is_clean { [0.0; 2] } else { sender.jitter };
        Sender { periods: sender.periods.map(|it| it - sender.periods[0] + 1_250.0), pixels, frames, jitter, ..sender }
    }
}

proptest! {
    #![proptest_config(seeded(2_000))]

    #[test]
    fn the_bound_holds_where_the_phases_come_round_few_times(
        sender in brief_sender(), ppm in 10.0..100.0, mhz in prop::sample::select(vec![12, 24, 24]),
    ) {
        for (id, error, bound) in sender.errors(mhz, ppm) {
            prop_assert!(error <= bound, "{id} is off by {error:.2} ns, with a bound of {bound}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    /// A short frame that recurs in step with the clocks' beat shows only some phases, so the
    /// frames here span two beats.
    #[test]
    fn twenty_thousand_pulses_at_24_mhz_resolve_3_ns(
        sender in steady_sender(), dawdle in prop::sample::select(vec![0, 10_000]),
        ppm in prop_oneof![Just(40.0), Just(-40.0), 40.0..200.0, 200.0..10_000.0],
    ) {
        let beat_pixels = 1e6 / 30.0 / 24.0 / f64::abs(ppm);
        let pixels = sender.pixels.max((2.1 * beat_pixels) as usize).max(60);
        let sender = Sender { pixels, frames: 20_000_usize.div_ceil(pixels * 24), dawdle, ..sender };
        for (id, error, bound) in sender.errors(24, ppm) {
            prop_assert!(error <= bound && bound <= 3.0, "{id}: {error:.2} ns within {bound}");
        }
    }
}

#[test]
fn short_frames_resolve_3_ns_together_and_locked_clocks_claim_no_more_than_a_sample() {
    let sender = |frames, dawdle| Sender {
        highs: [333.0, 811.0],
        periods: [1_250.0; 2],
        jitter: [1.0; 2],
        wander: 0.0,
        picture: Picture::Random,
        pixels: 8,
        frames,
        reset: 1_000_000.0,
        dawdle,
        seed: [7; 32],
    };
    for sender in [sender(105, 0), sender(2_000, 10_000)] {
        for (id, error, bound) in sender.errors(24, 40.0) {
            assert!(
                error <= bound && bound <= 3.0,
                "{id}: {error} within {bound}"
            );
        }
        assert!(
            sender
                .errors(24, 0.0)
                .iter()
                .all(|(.., bound)| *bound > 20.0)
        );
    }
}

#[test]
fn frames_in_step_with_the_clocks_beat_resolve_3_ns_if_each_has_two_slips() {
    let mut resolved = 0;
    for seed in 0..20 {
        // Each frame starts two whole turns after the last, and lasts 1.7 turns.
        let sender = Sender {
            highs: [333.0, 925.0],
            periods: [1_250.0; 2],
            jitter: [0.0; 2],
            wander: 0.0,
            picture: Picture::Random,
            pixels: 60,
            frames: 14,
            reset: 300_000.0,
            dawdle: 0,
            seed: [seed; 32],
        };
        let errors = sender.errors(24, 40.0);
        assert!(errors.iter().all(|(_, error, bound)| error <= bound));
        resolved += usize::from(errors.iter().all(|(.., bound)| *bound <= 3.0));
    }
    assert!(resolved >= 16, "{resolved}");
}

/// So no bound could be 3 ns here.
#[test]
fn short_frames_in_step_with_the_clocks_beat_give_the_same_capture_for_widths_20_ns_apart() {
    let sender = |zero| Sender {
        highs: [zero, 812.0],
        periods: [1_250.0; 2],
        jitter: [0.0; 2],
        wander: 0.0,
        picture: Picture::Random,
        pixels: 8,
        frames: 105,
        // Frames are 25,001 samples apart.
        reset: 25_000.0 / 0.024 - 240_000.0,
        dawdle: 0,
        seed: [7; 32],
    };
    let edges = |zero: u16| sender(zero.into()).captured(24, 40.0).edges;
    let zero = (300..342)
        .find(|&zero| edges(zero) == edges(zero + 20))
        .unwrap();
    for zero in [zero, zero + 20] {
        let errors = sender(zero.into()).errors(24, 40.0);
        assert!(errors.iter().all(|(_, error, bound)| error <= bound));
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    /// Two such bounds are less than the 12.5 ns of a cycle at 80 MHz.
    #[test]
    fn the_few_1s_of_a_moving_dot_resolve_6_ns(sender in steady_sender(), ppm in 100.0..1_000.0) {
        let sender = Sender { picture: Picture::Dot(0xff_ffff), pixels: 144, frames: 150, ..sender };
        for (id, error, bound) in sender.errors(24, ppm) {
            prop_assert!(error <= bound && bound <= 6.0, "{id}: {error:.2} ns within {bound}");
        }
    }
}

prop_compose! {
    fn sparse_sender()(
        sender in any_sender(), pixels in 20..150_usize, frames in 2..60_usize,
        pixel in prop_oneof![Just(0xff_ffff), Just(0xff), Just(0x10), 1..0xff_ffff_u32],
    ) -> Sender {
        Sender { picture: Picture::Dot(pixel), pixels, frames, ..sender }
    }
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn the_bound_holds_for_a_rare_value(
        sender in sparse_sender(), ppm in any_offset(), mhz in prop::sample::select(vec![12, 24, 24, 50]),
    ) {
        for (id, error, bound) in sender.errors(mhz, ppm) {
            prop_assert!(error <= bound, "{id} is off by {error:.2} ns, with a bound of {bound}");
        }
    }
}
