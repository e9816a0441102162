//! The picture in each way at 8 MHz, from power-on: there is no console, which an ATtiny85 could not have.
//!
//! Of five pins, the first two get its lanes 0 and 1 from arrays, the next two get them from
//! bit-slices, and the last gets lane 0 through `smart-leds`.
#![no_std]
#![no_main]

use ledrig_avr::{ColorOrder, Config, Port, Strips, Timing};
use ledrig_firmware_avr::{Image, draw, entry};
use ledrig_testcard::Picture;
use smart_leds_trait::SmartLedsWrite;

const PIXELS: usize = 16;
const SEED: u16 = 1;
/// On an Uno, the pins after the UART's.
const FIRST_PIN: (Port, u8) = if cfg!(feature = "tiny") {
    (Port::TinyB, 0)
} else {
    (Port::D, 2)
};

struct EachWay;

impl Image for EachWay {
    const NAME: &str = env!("CARGO_BIN_NAME");
}

struct Pins<const MASK: u8>;

impl<const MASK: u8> Config for Pins<MASK> {
    type Pixel = [u8; 3];
    const CLOCK_HZ: u32 = 8_000_000;
    const PORT: Port = FIRST_PIN.0;
    const PINS: u8 = MASK << FIRST_PIN.1;
    const TIMING: Timing = Timing::WS2812B_ANY;
    const ORDER: ColorOrder = EachWay::ORDER;
}

entry!({
    let mut by_arrays = Strips::<Pins<0b00011>>::new();
    let mut by_slices = Strips::<Pins<0b01100>>::new();
    let mut by_pixels = Strips::<Pins<0b10000>>::new();
    // An ATtiny85 has 512 bytes, so each way draws into the same ones.
    let mut buffer = [0; 24 * PIXELS];
    let lit = *Picture::COLOR.first_chunk().unwrap();
    loop {
        let (top, bottom) = buffer.as_chunks_mut().0[..2 * PIXELS].split_at_mut(PIXELS);
        for ((top, bottom), lanes) in top.iter_mut().zip(&mut *bottom).zip(Picture::new(SEED)) {
            [*top, *bottom] = [1, 2].map(|lane| if lanes & lane == 0 { [0; 3] } else { lit });
        }
        _ = by_arrays.send_strips([top, bottom]);
        let Ok(()) = by_pixels.write(top.iter().copied());

        buffer.fill(0);
        for (column, lanes) in buffer
            .as_chunks_mut::<24>()
            .0
            .iter_mut()
            .zip(Picture::new(SEED))
        {
            draw::light::<EachWay>(column, lanes << (FIRST_PIN.1 + 2), &lit);
        }
        by_slices.send_slices(&buffer);
    }
});
