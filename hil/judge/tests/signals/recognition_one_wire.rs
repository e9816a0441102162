//! One-wire data is recognised whatever is wrong with it, and its kinds are told apart.

use ledrig_judge::recognise::{Dialect, Kind, Reading};
use ledrig_trace::Level;

use crate::recognition::{of, recognise};
use crate::strips::{REST, colours};
use crate::wave::Wave;

/// Highs and lows, in nanoseconds.
type Pulses = Vec<(u64, u64)>;
/// Changes the pulses of one frame.
type Fault = fn(&mut Pulses);

fn bits(bytes: &[u8]) -> Pulses {
    let bit = |byte: u8, bit: u8| [(350, 900), (800, 450)][usize::from(byte >> bit & 1)];
    (bytes.iter())
        .flat_map(|&byte| (0..8).rev().map(move |index| bit(byte, index)))
        .collect()
}

fn send<'a>(wave: &'a mut Wave, lane: &str, pulses: &Pulses) -> &'a mut Wave {
    (pulses.iter()).fold(wave, |wave, &(high, low)| wave.pulse(lane, high, low))
}

fn strip(pulses: &Pulses, reset: u64) -> Wave {
    let mut wave = Wave::new("D0");
    wave.wait(400_000);
    (0..3).for_each(|_| _ = send(&mut wave, "D0", pulses).wait(reset));
    wave
}

fn dialect(wave: &Wave, inverted: bool) -> Option<Dialect> {
    let mut recording = wave.record();
    let lanes = recording
        .header
        .lanes
        .iter_mut()
        .map(|lane| &mut lane.initial);
    for level in lanes.chain(recording.edges.iter_mut().map(|edge| &mut edge.level)) {
        *level = Level::from((*level == Level::High) != inverted);
    }
    match of(&recording).reading {
        Some(Reading::OneWire(_, dialect)) => Some(dialect),
        _ => None,
    }
}

fn each(pulses: &mut [(u64, u64)], change: impl Fn((u64, u64)) -> (u64, u64)) {
    pulses.iter_mut().for_each(|pulse| *pulse = change(*pulse));
}

fn every(pulses: &mut Pulses, bits: usize, change: impl Fn((u64, u64)) -> (u64, u64)) {
    let chosen = pulses.iter_mut().skip(bits - 1).step_by(bits);
    chosen.for_each(|pulse| *pulse = change(*pulse));
}

const FAULTS: [(&str, Fault); 24] = [
    ("none", |_| {}),
    ("long zeros", |it| {
        each(it, |(high, low)| {
            (high.max(600), high + low - high.max(600))
        })
    }),
    ("short ones", |it| {
        each(it, |(high, low)| (high * 6 / 10, low + high * 4 / 10))
    }),
    ("one stretched high", |it| it[50].0 = 1_400),
    ("a long first bit", |it| it[0].0 = 6_000),
    ("short periods", |it| {
        every(it, 5, |(high, low)| (high, low - 250))
    }),
    ("lows of one width", |it| each(it, |(high, _)| (high, 400))),
    ("twice too fast", |it| {
        each(it, |(high, low)| (high / 2, low / 2))
    }),
    ("four times too fast", |it| {
        each(it, |(high, low)| (high / 4, low / 4))
    }),
    ("twice too slow", |it| {
        each(it, |(high, low)| (high * 2, low * 2))
    }),
    ("16 times too slow", |it| {
        each(it, |(high, low)| (high * 16, low * 16))
    }),
    ("a change of rate", |it| {
        each(&mut it[90..], |(high, low)| (high * 5 / 2, low * 5 / 2))
    }),
    ("a gap", |it| it[100].1 = 13_000),
    ("a gap as long as a reset", |it| it[100].1 = 700_000),
    ("a gap after every byte", |it| {
        every(it, 8, |(high, _)| (high, 9_000))
    }),
    ("a gap after every pixel", |it| {
        every(it, 24, |(high, _)| (high, 51_000))
    }),
    ("a spike", |it| it.insert(77, (60, 200))),
    ("too few bits", |it| it.truncate(64)),
    ("a part of a byte", |it| it.truncate(93)),
    ("high around the data", |it| {
        *it = [&[(80_000, 900)], &it[..], &[(80_000, 0)]].concat()
    }),
    ("high up to the first bit", |it| it[0].0 = 2_000_000),
    ("high between bytes", |it| {
        every(it, 2, |(high, low)| (high + 500, low))
    }),
    ("lows out of order", |it| {
        (1..it.len()).for_each(|bit| it[bit - 1].1 = it[bit].1)
    }),
    ("data inverted", |it| {
        (1..it.len()).for_each(|bit| it[bit - 1] = (it[bit - 1].1, it[bit].0))
    }),
];

#[test]
fn no_fault_is_excused_as_something_else() {
    let mut sparse = [0; 60];
    sparse[31] = 0x20;
    let pictures = [
        colours(8).concat(),
        colours(100).concat(),
        sparse.to_vec(),
        vec![0; 30],
    ];
    let mut excused = Vec::new();
    for ((name, fault), (index, bytes)) in FAULTS
        .iter()
        .flat_map(|fault| pictures.iter().enumerate().map(move |it| (fault, it)))
    {
        let mut pulses = bits(bytes);
        fault(&mut pulses);
        for reset in [8_000, 55_000, 1_000_000] {
            let plain = Reading::OneWire(vec!["D0".to_owned()], Dialect::default());
            let mut wave = strip(&pulses, reset);
            if recognise(wave.wait(REST)).reading != Some(plain) {
                excused.push(format!("{name}, picture {index}, reset {reset}"));
            }
        }
    }
    assert_eq!(excused, [""; 0]);
}

#[test]
fn data_from_a_far_slower_clock_is_still_one_wire() {
    for times in [21, 40, 64] {
        let mut pulses = bits(&colours(8).concat());
        each(&mut pulses, |(high, low)| (high * times, low * times));
        let seen = dialect(&strip(&pulses, 400_000), false);
        assert_eq!(seen, Some(Dialect::default()), "{times}");
    }
}

#[test]
fn text_before_the_frames_and_a_missing_reset_hide_nothing() {
    let frame = bits(&colours(2).concat());
    for lines in [1, 9_000] {
        let mut wave = Wave::new("D0");
        wave.print("D0", &b"boot mode:(3,6)\r\n".repeat(lines), 74_880)
            .set("D0", false);
        send(wave.wait(REST), "D0", &frame).wait(REST);
        assert_eq!(dialect(&wave, false), Some(Dialect::default()));
    }
    let mut endless = Wave::new("D0");
    send(&mut endless, "D0", &frame.repeat(50));
    assert_eq!(dialect(&endless, false), Some(Dialect::default()));

    let mut dark = Wave::new("D0");
    let seen = recognise(send(&mut dark, "D0", &bits(&[0; 300])));
    assert!(seen.reading.is_none() && seen.doubts[0].contains("--protocol one-wire"));
}

#[test]
fn a_line_that_rests_high_is_inverted_only_if_its_bits_are() {
    for bytes in [colours(8).concat(), vec![0; 24]] {
        assert!(dialect(&strip(&bits(&bytes), REST), true).unwrap().invert);
        // The data is upright, and runs into the rest at both ends.
        let mut pulses = bits(&bytes);
        pulses[0].0 = REST;
        let mut wave = Wave::new("D0");
        send(&mut wave, "D0", &pulses.repeat(3))
            .set("D0", true)
            .wait(REST);
        assert_eq!(dialect(&wave, false), Some(Dialect::default()));
    }
}

#[test]
fn a_tm1814_is_told_by_its_header() {
    let bytes = [&[0x1e; 4][..], &[0xe1; 4], &colours(8).concat()].concat();
    let seen = dialect(&strip(&bits(&bytes), REST), true).unwrap();
    assert_eq!(
        (seen.chip, seen.invert, seen.order),
        (Some("tm1814"), false, None)
    );
}

#[test]
fn rgbw_is_told_by_the_length_and_the_pixels() {
    let is_rgbw = |bytes: &[u8]| {
        dialect(&strip(&bits(bytes), REST), false)
            .unwrap()
            .order
            .is_some()
    };
    assert!(is_rgbw(&[9, 200, 3, 77].repeat(10)));
    assert!(is_rgbw(&[9, 200, 3, 77].repeat(12)));
    assert!(is_rgbw(&[9, 200, 3, 77].repeat(2)));
    assert!(is_rgbw(
        &colours(9)
            .concat()
            .iter()
            .map(|it| it.wrapping_mul(*it))
            .collect::<Vec<_>>()[..20]
    ));
    assert!(!is_rgbw(&[9, 200, 3].repeat(16)));
    assert!(
        !is_rgbw(&[9, 200, 3].repeat(7)[..20]),
        "RGB pixels, one byte short"
    );
}

#[test]
fn other_lanes_are_named_and_a_broken_strip_is_not_one_of_them() {
    let mut wave = Wave::new("D0 D1 D2 D3");
    wave.print("D1", b"hello, world\r\n", 115_200)
        .pulse("D2", REST, REST);
    send(&mut wave, "D0", &bits(&colours(4).concat())).wait(REST);
    send(
        &mut wave,
        "D3",
        &vec![(100, 3_000), (900, 50_000), (200, 700)],
    )
    .wait(REST);
    let kinds: Vec<_> = recognise(&wave)
        .lanes
        .into_iter()
        .map(|(_, kind)| kind)
        .collect();
    let text = Kind::Serial("serial text at 115200 baud".to_owned());
    assert_eq!(kinds, [Kind::OneWire, text, Kind::Sparse, Kind::OneWire]);
}

#[test]
fn one_wire_data_from_an_spi_port_is_not_its_clocks_data() {
    for bytes in [colours(8).concat(), vec![0; 24]] {
        let code = |&(high, _): &(u64, u64)| if high > 500 { 0b1110 } else { 0b1000 };
        let nibbles: Vec<u8> = bits(&bytes).iter().map(code).collect();
        let coded: Vec<_> = nibbles
            .chunks(2)
            .map(|pair| pair[0] << 4 | pair[1])
            .collect();
        let mut wave = crate::strips::bus();
        (0..3).for_each(|_| _ = wave.shift(&coded, 312).wait(REST));
        let plain = Reading::OneWire(vec!["D0".to_owned()], Dialect::default());
        assert_eq!(recognise(&wave).reading, Some(plain));
    }
}

#[test]
fn a_long_lane_is_not_known_by_its_start_alone() {
    let start = bits(&colours(60).concat());
    let then = |rest: Pulses| dialect(&strip(&[start.clone(), rest].concat(), REST), false);
    assert_eq!(then(start.repeat(10)), Some(Dialect::default()));
    let chatter = (0..14_000).map(|n| (40 + n * n % 7 * 40, 40 + n * n % 11 * 40));
    assert_eq!(then(chatter.collect()), None);
}
