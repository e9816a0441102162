//! Test firmware for the Arduino Uno and the ATtiny85. Each file in `bin` is one image.
#![no_std]
#![feature(asm_experimental_arch)]

pub mod chip;
mod console;
pub mod demo;
pub mod draw;
pub mod plain_loop;

use ledrig_avr::{ColorOrder, Timing};
use ledrig_testcard::Pattern;

/// What sets an image apart. Its lanes are on port D.
pub trait Image {
    /// The name in the ready line.
    const NAME: &str;
    /// The processor's clock.
    const CLOCK_HZ: u32 = 16_000_000;
    /// The pin of lane 0. From 2 up, the UART keeps its pins and stays on.
    const FIRST_PIN: u8 = 0;
    /// What the driver is asked for.
    const TIMING: Timing = Timing::WS2812B;
    /// The order of colours on the wire.
    const ORDER: ColorOrder = ColorOrder::GRB;
    /// What it can show.
    const PATTERNS: &[Pattern] = &[Pattern::Random];
    /// The fault of giving lanes 0 and 1 each other's data.
    const SWAPS_LANES: bool = false;
}

/// The frame buffer. The rest of the 2 KB of RAM holds the font, the messages and the stack.
const BUFFER_BYTES: usize = 1536;

/// The least low time between frames, which is enough for any supported LED to latch.
const FRAME_GAP_US: u32 = 300;

/// The pins of an image's first `lanes` lanes.
const fn pins<I: Image>(lanes: u8) -> u8 {
    // Rotated, so that a count which the image never uses still gives a driver that compiles.
    (((1u16 << lanes) - 1) as u8).rotate_left(I::FIRST_PIN as u32)
}

/// A WS2812B's timing, but with a T0H of exactly `t0h` cycles at 16 MHz.
pub const fn with_t0h(t0h: u32, period_ns: u32) -> Timing {
    let (ns, chip) = (t0h * 125 / 2, Timing::WS2812B);
    Timing::new(ns..=ns + 1, chip.t1h, period_ns, chip.reset)
}

/// Makes an expression that never returns the program.
#[macro_export]
macro_rules! entry {
    ($body:expr) => {
        #[unsafe(no_mangle)]
        extern "C" fn main() -> ! {
            $body
        }
    };
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    chip::halt()
}
