//! The driver and its three ways to send.

use core::convert::Infallible;
use core::fmt;
use core::marker::PhantomData;

use smart_leds_trait::SmartLedsWrite;

use crate::cycles::Plan;
use crate::{Config, kernel, pixel};

/// The strips on one port.
///
/// Each `send` is one frame. It masks interrupts while the frame goes out, restores them, and
/// returns after the reset time, when the LEDs have latched. The port's other pins keep their level.
#[derive(Debug)]
pub struct Strips<C>(PhantomData<C>);

/// The pixel at the same place on every strip, for [`Strips::send_columns`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Column<P> {
    /// The pins whose pixel shows `color`, as in [`Config::PINS`]. The others are dark.
    pub pins: u8,
    /// The colour of the lit pixels.
    pub color: P,
}

/// [`Strips::send_strips`] was given strips of different lengths, and sent nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnequalLengths;

impl fmt::Display for UnequalLengths {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the strips must all have the same number of pixels; pad the shorter ones")
    }
}

impl core::error::Error for UnequalLengths {}

impl<C: Config> Strips<C> {
    /// Makes the pins outputs, and holds them low for the reset time.
    #[expect(clippy::new_without_default, reason = "it drives pins")]
    pub fn new() -> Self {
        let _checked = (Plan::<C>::LANES, Plan::<C>::OFFSETS);
        Self::frame(kernel::claim_pins::<C>);
        Self(PhantomData)
    }

    /// Sends each strip its own pixels, from anywhere in RAM, transposing them with no pauses.
    ///
    /// There must be a slice for each of [`Config::PINS`]. Transposing takes 20 cycles a bit, so
    /// under 16 MHz the lows are longer than the chip's own: up to 2.1 µs at 8 MHz.
    pub fn send_strips<const LANES: usize>(
        &mut self,
        strips: [&[C::Pixel]; LANES],
    ) -> Result<(), UnequalLengths> {
        const {
            assert!(
                LANES == Plan::<C>::LANES,
                "give one strip for each bit set in `PINS`"
            );
        }
        Self::frame(|| kernel::strips::<C, LANES>(&strips))
    }

    /// Sends ready bit-slices, with no pauses: a byte for each bit on the wire, whose bit n goes
    /// to pin n. Bits outside [`Config::PINS`] are ignored.
    pub fn send_slices(&mut self, slices: &[u8]) {
        Self::frame(|| kernel::slices::<C>(slices));
    }

    /// Sends columns as the iterator computes them, with no frame buffer.
    ///
    /// The iterator runs with interrupts masked while the strips wait, low. Old WS2812s may take a
    /// low of over 5 µs as the end of the frame, so it has about 50 cycles a column at 16 MHz, and 20 at 8 MHz.
    #[inline]
    pub fn send_columns(&mut self, columns: impl IntoIterator<Item = Column<C::Pixel>>) {
        let columns = columns.into_iter();
        Self::frame(|| {
            for Column { pins, color } in columns {
                kernel::column::<C>(pins, pixel::in_wire_order(color, Plan::<C>::OFFSETS));
            }
        });
    }

    #[inline(always)]
    fn frame<T>(send: impl FnOnce() -> T) -> T {
        let outcome = kernel::without_interrupts(send);
        kernel::wait(Plan::<C>::CYCLES.reset);
        outcome
    }
}

/// Sends the same pixels to every strip, within the time limit of [`Strips::send_columns`].
impl<C: Config> SmartLedsWrite for Strips<C> {
    type Error = Infallible;
    type Color = C::Pixel;

    fn write<T, I>(&mut self, pixels: T) -> Result<(), Infallible>
    where
        T: IntoIterator<Item = I>,
        I: Into<C::Pixel>,
    {
        self.send_columns(pixels.into_iter().map(|pixel| Column {
            pins: C::PINS,
            color: pixel.into(),
        }));
        Ok(())
    }
}
