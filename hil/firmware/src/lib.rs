//! The built test firmware images, embedded so that running them needs no cross compiler.

mod avr;
mod esp;
mod esp_hal;
mod pico;

use ledrig_testcard::Pattern;

/// A built image. One that has patterns speaks the console protocol of [`ledrig_testcard::console`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Image {
    /// The name in rig files and in the image's ready line.
    pub name: &'static str,
    /// The board model that it is built for.
    pub board: &'static str,
    /// The processor clock that it is timed for.
    pub clock_hz: u32,
    /// The pin of each lane.
    pub lanes: &'static [&'static str],
    /// The patterns that it can be asked for. With none it has no console, and sends from power-on.
    pub patterns: &'static [Pattern],
    /// The most pixels on each lane that fit in RAM, for a pattern and a count of lanes.
    pub most_pixels: fn(Pattern, u16) -> u16,
    /// The image as the board's usual flasher takes it: Intel HEX for AVR, a boot image for ESP.
    /// One that runs from flash is an application alone.
    pub flash: &'static [u8],
    /// The same program as an ELF file, where a flasher needs that.
    pub elf: Option<&'static [u8]>,
}

/// Every built image.
pub fn images() -> impl Iterator<Item = &'static Image> {
    avr::IMAGES
        .iter()
        .chain(esp::IMAGES)
        .chain(esp_hal::IMAGES)
        .chain(pico::IMAGES)
}
