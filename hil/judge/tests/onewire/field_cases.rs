//! Kinds of fault from public reports, at any size and place, as a 24 MHz analyzer sees them.

use ledrig_judge::{Finding, Judgement, Verdict};
use ledrig_trace::{Level, Recording};
use proptest::prelude::*;

use crate::wave::*;

const RESET: u64 = 1_000_000;

#[derive(Clone, Debug)]
struct Setting {
    frames: usize,
    bytes: Vec<u8>,
    phase: u64,
    ppm: f64,
}

prop_compose! {
    fn setting()(
        frames in 3..7_usize, pixels in prop::collection::vec(any::<[u8; 3]>(), 8..60), phase in 0..1_000_u64,
        ppm in prop_oneof![-200.0..-40.0, 40.0..200.0, 200.0..3_000.0],
    ) -> Setting {
        Setting { frames, bytes: pixels.concat(), phase, ppm }
    }
}

impl Setting {
    fn wave(&self, [zero, one, period]: [u64; 3], reset: u64) -> Wave {
        let mut wave = Wave::timed((zero, period - zero), (one, period - one));
        wave.lead += self.phase;
        (0..self.frames).fold(wave, |wave, _| wave.frame(&self.bytes, reset))
    }

    fn bits(&self) -> usize {
        self.bytes.len() * 8
    }

    fn judged(&self, recording: Recording, chip: &str) -> Judgement {
        judge(&resampled(recording, 24, self.ppm), for_parts(chip))
    }

    /// An SPI port that rests high, with this much low before and after each frame.
    fn resting_high(&self, before: u64, after: u64) -> Recording {
        let mut wave = self.wave([333, 1_000, 1_333], after);
        for frame in (0..=self.frames).rev() {
            let (index, rest) = (frame * self.bits(), 2_000_000);
            match wave.pulses.get_mut(index).filter(|_| before == 0) {
                Some(first) => first.0 += rest,
                None => wave.pulses.insert(index, (rest, before)),
            }
        }
        window(
            wave.record(),
            wave.rise(0) + 9,
            wave.fall(wave.pulses.len() - 1) - 9,
        )
    }
}

#[track_caller]
fn failure<'a>(judgement: &'a Judgement, kind: &str) -> &'a Finding {
    let failures: Vec<_> = judgement
        .findings
        .iter()
        .filter(|it| it.verdict == Verdict::Fail)
        .collect();
    match failures[..] {
        [finding] if finding.kind == kind => finding,
        _ => panic!(
            "expected one failing {kind}, found {:#?}",
            judgement.findings
        ),
    }
}

/// Everything that a person is told.
fn words(judgement: &Judgement) -> String {
    let all = judgement.findings.iter();
    let words = all.flat_map(|it| [Some(&it.message), it.effect.as_ref(), it.cause.as_ref()]);
    words.flatten().cloned().collect()
}

/// Characters with an idle line between some, as highs and the lows after them.
fn serial(text: &[u8], baud: u64) -> Vec<(u64, u64)> {
    let character = |byte: &u8| {
        let bits = u32::from(*byte) << 1 | 0xffff_fe00;
        (0..if *byte == b'\n' { 30 } else { 10 }).map(move |bit| bits >> bit & 1)
    };
    let levels: Vec<_> = [1; 40]
        .into_iter()
        .chain(text.iter().flat_map(character))
        .collect();
    let widths = levels
        .chunk_by(|a, b| a == b)
        .map(|run| run.len() as u64 * 1_000_000_000 / baud);
    let widths: Vec<_> = widths.chain([400_000]).collect();
    widths
        .chunks_exact(2)
        .map(|pair| (pair[0], pair[1]))
        .collect()
}

proptest! {
    #![proptest_config(seeded(60))]

    /// Makuna/NeoPixelBus 285.
    #[test]
    fn a_0_too_long_for_an_sk6812(setting in setting(), zero in 480..540_u64, one in 860..900_u64) {
        let judgement = setting.judged(setting.wave([zero, one, 1_310], RESET).record(), "sk6812");
        prop_assert!(failure(&judgement, "high-time").message.starts_with("a 0 is high"));
        let fixed = setting.wave([zero - 125, one, 1_310], RESET).record();
        prop_assert!(setting.judged(fixed, "sk6812").verdict() <= Verdict::Warn);
    }

    /// nodemcu-firmware PR 740.
    #[test]
    fn a_short_1_is_no_long_0(setting in setting(), zero in 250..350_u64, one in 530..605_u64) {
        let judgement = setting.judged(setting.wave([zero, one, 1_290], RESET).record(), "ws2812b");
        prop_assert!(failure(&judgement, "high-time").message.starts_with("a 1 is high for only"));
        prop_assert_eq!(check(&judgement, "t0h").verdict < Verdict::Fail, true);
        let fixed = setting.wave([zero, 690, 1_290], RESET).record();
        prop_assert!(setting.judged(fixed, "ws2812b").verdict() <= Verdict::Warn);
    }

    /// FastLED/FastLED 3572.
    #[test]
    fn two_widths_that_read_alike(setting in setting(), zero in 200..260_u64, one in 430..495_u64) {
        let judgement = setting.judged(setting.wave([zero, one, 1_225], RESET).record(), "");
        let message = &failure(&judgement, "high-time").message;
        prop_assert!(message.starts_with("a 1 is") && message.ends_with("both read as 0"), "{message}");
        prop_assert!(judgement.pictures[0].shown.bytes().all(|digit| digit == b'0'));

        let judgement = setting.judged(setting.wave([zero + 440, one + 640, 1_700], RESET).record(), "");
        let message = &failure(&judgement, "high-time").message;
        prop_assert!(message.starts_with("a 0 is") && message.ends_with("both read as 1"), "{message}");
    }

    /// wled/WLED 5358, FastLED/FastLED 1212.
    #[test]
    fn the_beat_of_two_clocks_is_no_interrupt(setting in setting(), zero in 415..421_u64) {
        let judgement = setting.judged(setting.wave([zero, 833, 1_250], RESET).record(), "ws2811");
        if judgement.verdict() == Verdict::Fail {
            prop_assert!(failure(&judgement, "high-time").message.ends_with("throughout"));
        } else {
            // Only a capture too short for the clocks to slide a few samples may leave it open.
            prop_assert_eq!(judgement.verdict(), Verdict::Inconclusive);
            prop_assert!(setting.bits() as f64 * 30e-6 * setting.ppm.abs() < 1.0);
        }
    }

    /// smart-leds-rs/ws2812-spi-rs PR 18.
    #[test]
    fn a_line_that_rests_high_needs_a_reset_before_the_data(setting in setting(), low in 20_000..270_000_u64) {
        let judgement = setting.judged(setting.resting_high(low, low), "ws2812b-v5");
        prop_assert!(failure(&judgement, "short-reset").count >= setting.frames as u64);
        let fixed = setting.judged(setting.resting_high(376_000, low), "ws2812b-v5");
        prop_assert!(fixed.verdict() <= Verdict::Warn, "{:#?}", fixed.findings);
    }

    /// atsamd-rs/atsamd 32.
    #[test]
    fn a_line_that_rests_high_up_to_the_first_bit(setting in setting(), after in 54_000..400_000_u64) {
        let recording = setting.resting_high(0, after);
        prop_assert_eq!(recording.header.lanes[0].initial, Level::High);
        let judgement = setting.judged(recording, "");
        only(&judgement, "idle-level");
        prop_assert!(judgement.verdict() == Verdict::Fail && !words(&judgement).contains("cache"));
    }

    /// jgarff/rpi_ws281x PR 157.
    #[test]
    fn a_short_reset_is_no_cache_miss(setting in setting(), reset in 50_000..270_000_u64) {
        let judgement = setting.judged(setting.wave([417, 833, 1_250], reset).record(), "ws2813");
        prop_assert!(judgement.findings.iter().any(|it| it.kind == "short-reset" && it.verdict == Verdict::Fail));
        prop_assert!(!words(&judgement).contains("cache") && !words(&judgement).contains("interrupt"));
    }

    /// WS2812_drv 1.
    #[test]
    fn brief_lows_between_equal_pieces_may_be_resets(setting in setting(), reset in 5_500..19_000_u64) {
        let mut wave = setting.wave([375, 750, 1_250], reset);
        wave.pulses.last_mut().unwrap().1 = RESET;
        let judgement = setting.judged(wave.record(), "sk6812");
        prop_assert_eq!(only(&judgement, "short-reset").verdict, Verdict::Inconclusive);
    }

    /// jgarff/rpi_ws281x 381.
    #[test]
    fn a_clock_that_scales(setting in setting(), percent in prop::sample::select(vec![50, 62, 160, 200, 250]), start in 10..150_usize) {
        let (mut wave, first) = (setting.wave([417, 833, 1_250], RESET), setting.bits() + start);
        for pulse in &mut wave.pulses[first..2 * setting.bits()] {
            *pulse = (pulse.0 * percent / 100, pulse.1 * percent / 100);
        }
        let judgement = setting.judged(wave.record(), "");
        let change = only(&judgement, "rate-change");
        prop_assert_eq!((change.verdict, change.frame, change.pixel), (Verdict::Fail, Some(1), Some(start as u64 / 24)));
    }

    #[test]
    fn a_clock_that_scales_once_the_picture_is_dark(mut setting in setting(), percent in prop::sample::select(vec![40, 50, 200, 250]), zero in 312..420_u64, start in 60..150_usize) {
        setting.bytes.fill(0);
        setting.bytes[..3].fill(0xff);
        let mut wave = setting.wave([zero, 833, 1_250], RESET);
        wave.pulses.truncate(3 * setting.bits());
        for pulse in &mut wave.pulses[2 * setting.bits() + start..] {
            *pulse = (pulse.0 * percent / 100, pulse.1 * percent / 100);
        }
        prop_assert_eq!(only(&setting.judged(wave.record(), ""), "rate-change").verdict, Verdict::Fail);
    }

    #[test]
    fn two_close_widths_are_not_one_value(setting in setting(), zero in 125..280_u64, gap in 100..150_u64, long in 700..850_u64) {
        for (zero, words) in [(zero, "both read as 0"), (long, "both read as 1")] {
            let judgement = setting.judged(setting.wave([zero, zero + gap, 1_400], RESET).record(), "ws2812b");
            prop_assert!(failure(&judgement, "high-time").message.ends_with(words));
            prop_assert!(judgement.compatibility.iter().all(|row| row.verdict == Verdict::Fail));
        }
    }

    #[test]
    fn a_dark_strip_whose_0s_vary_is_no_fault(mut setting in setting(), late in 60..140_u64, spread in 1..100_u64) {
        setting.bytes.fill(0);
        let (mut by_bytes, mut by_polling) = (setting.wave([312, 812, 1_250], RESET), setting.wave([300, 800, 1_250], RESET));
        by_bytes.pulses.iter_mut().step_by(8).for_each(|pulse| pulse.0 += late);
        for (pulse, n) in by_polling.pulses.iter_mut().zip(0..) {
            let wait = n * n % 1_009 % spread;
            *pulse = (pulse.0 + wait, pulse.1 - wait);
        }
        let mut early = setting.wave([400, 800, 1_250], RESET);
        early.pulses.iter_mut().step_by(8).for_each(|pulse| *pulse = (400 - late, 850 + late));
        for wave in [by_bytes, by_polling, early] {
            let judgement = setting.judged(wave.record(), "ws2812b");
            prop_assert!(judgement.verdict() < Verdict::Fail, "{:#?}", judgement.findings);
        }
    }

    #[test]
    fn a_lone_mark_nearer_to_the_senders_0_is_a_0(mut setting in setting(), high in 545..610_u64, place in 24..48_usize) {
        setting.bytes[3..6].fill(0);
        let mut wave = setting.wave([333, 1_000, 1_333], RESET);
        wave.pulses[setting.bits() + place] = (high, 1_333 - high);
        let judgement = setting.judged(wave.record(), "sk6812");
        prop_assert!(failure(&judgement, "high-time").message.starts_with("a 0 is high"));
    }

    #[test]
    fn a_first_bit_too_long_for_a_cache_miss_is_the_idle_level(setting in setting(), rest in 20_000..900_000_u64) {
        let mut wave = setting.wave([333, 833, 1_250], RESET);
        wave.pulses.iter_mut().step_by(setting.bits()).for_each(|first| first.0 += rest);
        only(&setting.judged(wave.record(), ""), "idle-level");
    }

    #[test]
    fn lows_are_seen_to_be_out_of_order_in_a_plain_picture(mut setting in setting(), lit in prop::sample::select(vec![3, 21])) {
        setting.bytes.fill(0);
        setting.bytes.iter_mut().skip(1).step_by(lit).for_each(|byte| *byte = 0xff);
        let mut wave = setting.wave([300, 800, 1_250], RESET);
        for pulse in (0..wave.pulses.len()).filter(|pulse| (pulse + 1) % setting.bits() != 0) {
            wave.pulses[pulse].1 = 1_250 - wave.pulses[pulse + 1].0;
        }
        let judgement = setting.judged(wave.record(), "");
        prop_assert!(only(&judgement, "short-period").message.contains("the low of the next bit"));
    }

    /// LoBo MicroPython 106.
    #[test]
    fn each_high_has_the_low_of_the_next_bit(setting in setting(), timing in prop::sample::select(vec![[350, 900, 1_250], [300, 800, 1_250], [400, 800, 1_250]])) {
        let mut wave = setting.wave(timing, RESET);
        for pulse in (0..wave.pulses.len()).filter(|pulse| (pulse + 1) % setting.bits() != 0) {
            wave.pulses[pulse].1 = timing[2] - wave.pulses[pulse + 1].0;
        }
        let judgement = setting.judged(wave.record(), "");
        prop_assert!(only(&judgement, "short-period").message.contains("the low of the next bit"));
        prop_assert!(!words(&judgement).contains("invert"));
    }

    /// smart-leds-rs/ws2812-spi-rs PR 37.
    #[test]
    fn a_line_that_is_high_between_bytes(setting in setting(), extra in 250..1_500_u64, every in prop::sample::select(vec![2, 4])) {
        let mut wave = setting.wave([333, 1_000, 1_333], RESET);
        let later = (0..wave.pulses.len()).step_by(every).filter(|pulse| pulse % setting.bits() != 0);
        later.for_each(|pulse| wave.pulses[pulse].0 += extra);
        let judgement = setting.judged(wave.record(), "");
        prop_assert!(failure(&judgement, "high-time").message.contains("between the bytes"));
        prop_assert!(!words(&judgement).contains("CPU clock"));
    }

    /// Yona-Appletree/LEDscape 49, and micropython/micropython 5157.
    #[test]
    fn a_rare_0_is_stretched_into_a_1(mut setting in setting(), high in 600..720_u64, places in (1..96_usize, 100..190_usize), dark: bool) {
        let unlit = if dark { setting.bytes.len() } else { 24 };
        setting.bytes[..unlit].fill(0);
        let mut wave = setting.wave([350, 850, 1_250], RESET);
        let pulses = [places.0, setting.bits() + places.1];
        pulses.iter().for_each(|&pulse| wave.pulses[pulse].0 = high);
        let judgement = setting.judged(wave.record(), "");
        let first = judgement.findings.iter().find(|it| it.verdict == Verdict::Fail).unwrap();
        prop_assert_eq!((&first.kind[..], first.frame, first.pixel), ("high-time", Some(0), Some(places.0 as u64 / 24)));
        prop_assert_eq!(&first.cause, &None);
    }

    #[test]
    fn so_are_many(setting in setting(), every in prop::sample::select(vec![7, 11, 37])) {
        let mut wave = setting.wave([350, 800, 1_250], RESET);
        let zeros = wave.pulses.iter_mut().filter(|pulse| pulse.0 == 350);
        zeros.step_by(every).for_each(|pulse| pulse.0 = 600);
        for chip in ["", "sk6812", "ws2812b-v5"] {
            prop_assert_eq!(setting.judged(wave.record(), chip).verdict(), Verdict::Fail);
        }
    }

    #[test]
    fn three_faults_at_random_are_no_timer(setting in setting(), places in prop::array::uniform3(50..190_usize)) {
        let mut wave = setting.wave([350, 800, 1_250], RESET);
        for (frame, place) in places.into_iter().enumerate() {
            wave.pulses[frame * setting.bits() + place].1 = 13_000;
        }
        let [a, b, c] = places;
        let is_regular = (a + c).abs_diff(2 * b) < 16;
        prop_assert!(is_regular || !words(&setting.judged(wave.record(), "")).contains("timer"));
    }

    /// nodemcu-firmware 1799.
    #[test]
    fn serial_text_before_the_first_frame(setting in setting(), baud in prop::sample::select(vec![9_600, 74_880, 115_200]), lines in 1..30_usize) {
        let mut wave = setting.wave([312, 812, 1_250], RESET);
        wave.pulses.splice(..0, serial(&b"ets Jan  8 2013,rst cause:1, boot mode:(3,6)\n".repeat(lines), baud));
        let recording = window(wave.record(), wave.rise(0) + 9, wave.rise(wave.pulses.len()));
        let judgement = setting.judged(recording, "");
        let expected = format!("serial text at {baud} baud on the pin before the first frame");
        prop_assert!(only(&judgement, "serial-text").message.starts_with(&expected));
        prop_assert_eq!(check(&judgement, "data").count, setting.frames as u64);
    }

    #[test]
    fn slow_data_is_not_serial_text(setting in setting(), times in 8..64_u64) {
        let wave = setting.wave([417, 833, 1_250].map(|ns| ns * times), RESET);
        let judgement = setting.judged(wave.record(), "");
        prop_assert!(judgement.verdict() == Verdict::Fail && !words(&judgement).contains("serial"));
    }
}
