//! From nanoseconds to processor cycles, at compile time.

use core::marker::PhantomData;
use core::ops::RangeInclusive;

use ledrig_encode::Timing;

use crate::Config;

// What the loops in `kernel` need, in cycles. Each phase includes the `out` that starts it.
const MIN_PHASE: u32 = 3;
const MIN_LOW: u32 = 4;
const MIN_PERIOD: u32 = 2 * MIN_PHASE + MIN_LOW;
const MIN_TRANSPOSING_PERIOD: u32 = 20;
/// The low that a 1 is given where its bit has room, as slow edges wear a short one away.
const ROOMY_LOW: u32 = 6;

const NS_PER_SECOND: u64 = 1_000_000_000;

/// A chip's timing in whole cycles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cycles {
    pub(crate) t0h: u32,
    pub(crate) t1h: u32,
    pub(crate) period: u32,
    pub(crate) reset: u32,
}

impl Cycles {
    /// Puts each high time as near the middle of its window as the loops allow.
    const fn new(clock_hz: u32, timing: &Timing) -> Result<Self, &'static str> {
        let period = at_least(timing.period, clock_hz);
        if period < MIN_PERIOD {
            return Err("the clock is too slow for these LEDs: a bit must last 10 cycles or more");
        }
        let has_room = period > 2 * MIN_PHASE + ROOMY_LOW;
        let latest_fall = period - if has_room { ROOMY_LOW } else { MIN_LOW };
        let Some(t0h) = within(&timing.t0h, clock_hz, MIN_PHASE, latest_fall - MIN_PHASE) else {
            return Err(
                "at this clock, no high time that the driver can make is in the T0H window",
            );
        };
        let Some(t1h) = within(&timing.t1h, clock_hz, t0h + MIN_PHASE, latest_fall) else {
            return Err(
                "at this clock, no high time that the driver can make is in the T1H window",
            );
        };
        let reset = at_least(timing.reset, clock_hz);
        Ok(Self {
            t0h,
            t1h,
            period,
            reset,
        })
    }

    /// Where a bit is too short to transpose in, its low is longer.
    #[cfg_attr(
        not(any(test, target_arch = "avr")),
        expect(dead_code, reason = "the loops use it")
    )]
    pub(crate) const fn transposing_period(self) -> u32 {
        if self.period < MIN_TRANSPOSING_PERIOD {
            MIN_TRANSPOSING_PERIOD
        } else {
            self.period
        }
    }
}

const fn at_least(ns: u32, clock_hz: u32) -> u32 {
    (ns as u64 * clock_hz as u64).div_ceil(NS_PER_SECOND) as u32
}

const fn at_most(ns: u32, clock_hz: u32) -> u32 {
    (ns as u64 * clock_hz as u64 / NS_PER_SECOND) as u32
}

/// The count from `min` to `max` that is in the window and closest to its middle.
const fn within(window: &RangeInclusive<u32>, clock_hz: u32, min: u32, max: u32) -> Option<u32> {
    let (start, end) = (*window.start(), *window.end());
    let middle = at_most(start + end, clock_hz).div_ceil(2);
    let cycles = match middle {
        _ if middle < min => min,
        _ if middle > max => max,
        _ => middle,
    };
    if at_least(start, clock_hz) <= cycles && cycles <= at_most(end, clock_hz) {
        Some(cycles)
    } else {
        None
    }
}

/// The constants that follow from a [`Config`]. Using one checks it.
pub(crate) struct Plan<C>(PhantomData<C>);

impl<C: Config> Plan<C> {
    pub(crate) const CYCLES: Cycles = match Cycles::new(C::CLOCK_HZ, &C::TIMING) {
        Ok(cycles) => cycles,
        Err(reason) => panic!("{}", reason),
    };

    pub(crate) const LANES: usize = {
        assert!(C::PINS != 0, "`PINS` must have a bit set for each strip");
        C::PINS.count_ones() as usize
    };

    /// For each byte on the wire, its offset in a pixel. RGB leaves the last one unused.
    pub(crate) const OFFSETS: [u8; 4] = match (C::ORDER.offsets(), size_of::<C::Pixel>()) {
        (&[a, b, c], 3) => [a, b, c, 3],
        (&[a, b, c, d], 4) => [a, b, c, d],
        _ => panic!("`Pixel` and `ORDER` must both have white, or neither"),
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    fn widths(mhz: u32, timing: &Timing) -> Result<[u32; 4], &'static str> {
        Cycles::new(mhz * 1_000_000, timing).map(|c| [c.t0h, c.t1h, c.period, c.reset])
    }

    #[test]
    fn common_clocks_hit_the_middle_of_each_window() {
        assert_eq!(widths(8, &Timing::WS2812B), Ok([3, 6, 10, 400]));
        assert_eq!(widths(8, &Timing::WS2812B_ANY), Ok([3, 6, 10, 2240]));
        assert_eq!(widths(8, &Timing::SK6812), Ok([3, 6, 10, 640]));
        assert_eq!(widths(12, &Timing::WS2812B), Ok([5, 9, 15, 600]));
        assert_eq!(widths(16, &Timing::WS2812B), Ok([6, 13, 20, 800]));
        assert_eq!(widths(20, &Timing::WS2812B), Ok([8, 16, 25, 1000]));
        assert_eq!(widths(16, &Timing::SK6812), Ok([5, 10, 20, 1280]));
        assert_eq!(widths(8, &Timing::WS2811_400KHZ), Ok([4, 10, 20, 400]));
    }

    #[test]
    fn each_refusal_names_its_cause() {
        for (mhz, timing, cause) in [
            (7, Timing::WS2812B, "too slow"),
            (16, Timing::new(320..=370, 650..=950, 1250, 50_000), "T0H"),
            (16, Timing::new(50..=150, 650..=950, 1250, 50_000), "T0H"),
            (16, Timing::new(250..=550, 1000..=1200, 1250, 50_000), "T1H"),
        ] {
            assert!(
                widths(mhz, &timing).unwrap_err().contains(cause),
                "{timing:?}"
            );
        }
    }

    #[test]
    fn no_clock_gives_a_width_outside_the_datasheet() {
        for timing in [
            Timing::WS2812B,
            Timing::WS2812B_V5,
            Timing::WS2812B_ANY,
            Timing::SK6812,
        ] {
            for hz in (12_000_000..=32_000_000).step_by(9_973) {
                let cycles = Cycles::new(hz, &timing).unwrap();
                let ns = |cycles| f64::from(cycles) * 1e9 / f64::from(hz);
                for (width, window) in [(cycles.t0h, &timing.t0h), (cycles.t1h, &timing.t1h)] {
                    let window = f64::from(*window.start())..=f64::from(*window.end());
                    assert!(window.contains(&ns(width)), "{hz} Hz: {cycles:?}");
                }
                assert!(ns(cycles.period) >= timing.period.into());
                assert!(cycles.transposing_period() >= cycles.period.max(20));
                assert!(ns(cycles.reset) >= timing.reset.into());
            }
        }
    }
}
