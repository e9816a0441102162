//! The driver's promises, as exercised by the images with no console.

use ledrig_simavr::{Avr, Model};
use ledrig_testcard::Pattern;
use ledrig_trace::Level::{High, Low};
use ledrig_trace::SampleRate;

use crate::scope::Scope;
use crate::toolchain::power_on;

const LANES: [&str; 3] = ["PB1", "PB3", "PB6"];

fn run() -> (Scope, String) {
    let image = include_bytes!("../../../firmware/images/avr/driver-test.hex");
    let mut scope = power_on(Model::Uno, image);
    let printed = scope.exchange("", 30_000);
    (scope, printed)
}

#[test]
fn the_interrupt_flag_is_restored_and_unequal_strips_are_refused() {
    assert_eq!(run().1, "0".repeat(12) + &"1".repeat(12) + "unequal");
}

#[test]
fn pins_outside_the_lanes_never_move() {
    let (scope, _) = run();
    for (pin, level) in [("PB0", High), ("PB2", Low), ("PB4", Low), ("PB7", High)] {
        assert_eq!(scope.levels(pin), [level], "{pin}");
    }
    assert_eq!(scope.levels("PB5"), []);
    assert_eq!(
        scope.levels("PB1")[0],
        Low,
        "the pull-up must not become a pulse"
    );
}

#[test]
fn each_way_of_sending_gives_its_bytes_and_then_the_reset_time() {
    let (scope, _) = run();
    for (lane, pin) in (0..).zip(LANES) {
        let expected = [1, 20, 1, 20].into_iter().flat_map(|len: u8| {
            let strip = |lane: u8| {
                Vec::from_iter((lane * len..(lane + 1) * len).flat_map(|n| [n ^ 0x5a, n, !n]))
            };
            let flat = |byte| vec![byte; usize::from(len) * 3];
            let slices = flat(if lane == 0 { 0xff } else { 0 });
            let columns = if lane == 1 { strip(0) } else { flat(0) };
            [strip((lane + 2) % 3), slices, columns, strip(1)]
        });
        let frames = &scope.frames(pin)[..16];
        let sent = frames.iter().map(|frame| frame.bytes([5, 11]));
        assert_eq!(Vec::from_iter(sent), Vec::from_iter(expected), "{pin}");
        for pair in frames.windows(2) {
            assert!(pair[1].start() - pair[0].end() >= 280 * 16);
            assert!(
                pair[0].periods().all(|period| (20..60).contains(&period)),
                "an interrupt got in"
            );
        }
    }
}

#[test]
fn an_odd_or_an_even_count_of_slices_is_sent_exactly() {
    let (scope, _) = run();
    for (pin, highs) in
        LANES
            .into_iter()
            .zip([[11, 5, 11, 5, 11], [5, 11, 11, 5, 5], [5, 5, 5, 11, 11]])
    {
        let frames = scope.frames(pin);
        assert_eq!(frames.len(), 16 + 5);
        for (len, frame) in (1..).zip(&frames[16..]) {
            assert_eq!(
                Vec::from_iter(frame.0.iter().map(|(rise, fall)| fall - rise)),
                highs[..len]
            );
            assert!(frame.periods().all(|period| period == 20));
        }
    }
}

#[test]
fn at_8_mhz_slices_and_pixels_take_10_cycles_a_bit_and_arrays_20() {
    let images =
        Vec::from_iter(ledrig_firmware::images().filter(|image| image.clock_hz == 8_000_000));
    assert_eq!(images.len(), 2);
    for image in images {
        let (model, clock) = (Model::from_name(image.board).unwrap(), SampleRate::mhz(8));
        let mut scope = Scope::new(Avr::new(model, clock, image.flash).unwrap(), clock);
        scope.run_us(30_000).unwrap();
        for (pin, (lane, period)) in
            image
                .lanes
                .iter()
                .zip([(0, 20), (1, 20), (0, 10), (1, 10), (0, 10)])
        {
            let mut expected = [0; 48];
            Pattern::Picture.draw(1, 0, lane, 3, &mut expected);
            expected.chunks_mut(3).for_each(|rgb| rgb.swap(0, 1));
            let frames = scope.frames(pin);
            assert!(frames.len() >= 3, "{} {pin}", image.name);
            for frame in frames {
                assert_eq!(frame.bytes([3, 6]), expected, "{} {pin}", image.name);
                for (bit, seen) in (1..).zip(frame.periods()) {
                    let is_between_pixels = pin == &image.lanes[4] && bit % 24 == 0;
                    assert!(
                        seen == period || (is_between_pixels && (10..32).contains(&seen)),
                        "{pin}: {seen}"
                    );
                }
            }
        }
    }
}
