//! Corners of the driver that the console cannot reach. Only the simulator's tests run this.
//!
//! It sends 0, 1 and 20 pixels in each way, on scattered pins of port B among others that are high
//! or low. It does so with interrupts off and then with a timer running, and after each frame
//! prints the interrupt flag. Last come one to five bit-slices.
#![no_std]
#![no_main]
#![feature(abi_avr_interrupt)]

use ledrig_avr::{ColorOrder, Column, Config, Port, Strips, Timing};
use ledrig_firmware_avr::chip::{self, DDRB, PORTB};
use ledrig_firmware_avr::{entry, timer_handler};
use smart_leds_trait::{RGB8, SmartLedsWrite};

struct Scattered;

impl Config for Scattered {
    type Pixel = RGB8;
    const CLOCK_HZ: u32 = 16_000_000;
    const PORT: Port = Port::B;
    const PINS: u8 = 0b0100_1010;
    const TIMING: Timing = Timing::WS2812B_V5;
    const ORDER: ColorOrder = ColorOrder::from_name("BRG").unwrap();
}

fn report() {
    chip::print(if chip::interrupts_enabled() { "1" } else { "0" });
}

fn send_each_way<const LEN: usize>(strips: &mut Strips<Scattered>) {
    let mut arrays = [[RGB8::default(); LEN]; 3];
    for (pixel, n) in arrays.as_flattened_mut().iter_mut().zip(0u8..) {
        *pixel = RGB8::new(n, !n, n ^ 0x5a);
    }
    // Out of order, as separate arrays may be.
    _ = strips.send_strips([&arrays[2], &arrays[0], &arrays[1]]);
    report();
    strips.send_slices([[0xb7; 24]; LEN].as_flattened());
    report();
    strips.send_columns(arrays[0].iter().map(|&color| Column { pins: 0xbd, color }));
    report();
    let Ok(()) = strips.write(arrays[1].iter().copied());
    report();
}

timer_handler!();

entry!({
    chip::open_uart(Scattered::CLOCK_HZ);
    // PB1 starts with its pull-up on, and PB5 stays an input.
    PORTB.write(0b1010_0011);
    DDRB.write(0b1001_0101);
    let mut strips = Strips::<Scattered>::new();
    for _ in 0..2 {
        send_each_way::<0>(&mut strips);
        send_each_way::<1>(&mut strips);
        send_each_way::<20>(&mut strips);
        chip::start_timer();
    }
    let pixels = [RGB8::default(); 2];
    if strips
        .send_strips([&pixels, &pixels, &pixels[1..]])
        .is_err()
    {
        chip::print("unequal");
    }
    for len in 1..=5 {
        strips.send_slices(&[0x02, 0x08, 0x0a, 0x40, 0xf7][..len]);
    }
    chip::halt()
});
