//! The AVR images. Their source is in `avr/src/bin`, under the same names or as `each-way-8mhz`.

use ledrig_testcard::Pattern;

use crate::Image;

const PORT_D: &[&str] = &["PD0", "PD1", "PD2", "PD3", "PD4", "PD5", "PD6", "PD7"];

const BUFFER_BYTES: u16 = 1536;

/// Through the driver, for pixels of `BYTES` bytes.
fn most_pixels<const BYTES: u16>(pattern: Pattern, lanes: u16) -> u16 {
    match pattern {
        Pattern::Sign => u16::MAX,
        Pattern::Random => BUFFER_BYTES / BYTES / lanes,
        // Bit-slices take as much room for one lane as for eight.
        _ => BUFFER_BYTES / BYTES / 8,
    }
}

/// An image that shows `random` on all of port D at 16 MHz.
macro_rules! uno {
    ($name:literal) => {
        Image {
            name: $name,
            board: "uno",
            clock_hz: 16_000_000,
            lanes: PORT_D,
            patterns: &[Pattern::Random],
            most_pixels: most_pixels::<3>,
            flash: include_bytes!(concat!("../images/avr/", $name, ".hex")),
            elf: None,
        }
    };
    ($name:literal, sliced) => {
        Image {
            most_pixels: |_, _| BUFFER_BYTES / 3 / 8,
            ..uno!($name)
        }
    };
}

const EACH_WAY: Image = Image {
    clock_hz: 8_000_000,
    lanes: &["PD2", "PD3", "PD4", "PD5", "PD6"],
    patterns: &[],
    most_pixels: |_, _| 16,
    ..uno!("uno-8mhz")
};

pub(crate) const IMAGES: &[Image] = &[
    Image {
        patterns: Pattern::ALL,
        ..uno!("uno-demo")
    },
    Image {
        clock_hz: 20_000_000,
        patterns: Pattern::ALL,
        ..uno!("uno-demo-20mhz")
    },
    Image {
        lanes: PORT_D.split_at(2).1,
        patterns: Pattern::ALL,
        ..uno!("uno-six-lanes")
    },
    Image {
        most_pixels: most_pixels::<4>,
        ..uno!("uno-rgbw")
    },
    EACH_WAY,
    Image {
        board: "attiny85",
        lanes: &["PB0", "PB1", "PB2", "PB3", "PB4"],
        name: "attiny85-8mhz",
        flash: include_bytes!("../images/avr/attiny85-8mhz.hex"),
        ..EACH_WAY
    },
    uno!("uno-long-t0h"),
    uno!("uno-slower-t0h"),
    uno!("uno-swapped-lanes"),
    uno!("uno-short-low", sliced),
    uno!("uno-short-low-fixed", sliced),
    uno!("uno-interrupt-gap", sliced),
    uno!("uno-interrupt-gap-fixed", sliced),
];
