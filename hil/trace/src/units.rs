//! Time, rate and voltage.

use std::fmt;
use std::num::NonZeroU64;
use std::ops::{Add, Sub};

pub(crate) const PS_PER_SECOND: u128 = 1_000_000_000_000;

/// A length of time, or a time since the start of a capture. Reaches 213 days.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Picoseconds(pub u64);

impl Picoseconds {
    /// No time.
    pub const ZERO: Self = Self(0);
    /// Later than any edge.
    pub const MAX: Self = Self(u64::MAX);

    /// From nanoseconds.
    pub const fn from_ns(ns: u64) -> Self {
        Self(ns.saturating_mul(1_000))
    }

    /// From microseconds.
    pub const fn from_us(us: u64) -> Self {
        Self(us.saturating_mul(1_000_000))
    }

    /// From milliseconds.
    pub const fn from_ms(ms: u64) -> Self {
        Self(ms.saturating_mul(1_000_000_000))
    }

    /// In nanoseconds, for reports.
    pub fn as_ns(self) -> f64 {
        self.0 as f64 / 1e3
    }

    /// The rate of something that takes this long.
    pub fn rate(self) -> Hertz {
        Hertz(1e12 / self.0 as f64)
    }
}

/// Saturates.
impl Add for Picoseconds {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

/// Saturates.
impl Sub for Picoseconds {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl fmt::Display for Picoseconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(1e12, "s"), (1e9, "ms"), (1e6, "us"), (1e3, "ns")];
        write_scaled(f, self.0 as f64, &units, 4)
    }
}

/// A rate that need not be whole, such as frames a second.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Hertz(pub f64);

impl fmt::Display for Hertz {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_scaled(f, self.0, &RATE_UNITS, 4)
    }
}

/// A voltage.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Volts(pub f64);

impl fmt::Display for Volts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero drops the sign of one.
        f.pad(&format!("{} V", (self.0 * 100.0).round() / 100.0 + 0.0))
    }
}

/// Whole ticks a second, of an analyzer's or a processor's clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SampleRate(NonZeroU64);

impl SampleRate {
    /// `None` for zero, and for ticks shorter than a picosecond.
    pub const fn from_hz(hz: u64) -> Option<Self> {
        match NonZeroU64::new(hz) {
            Some(hz) if hz.get() as u128 <= PS_PER_SECOND => Some(Self(hz)),
            _ => None,
        }
    }

    /// From a constant number of megahertz.
    ///
    /// # Panics
    /// Where [`Self::from_hz`] gives `None`.
    pub const fn mhz(mhz: u64) -> Self {
        Self::from_hz(mhz * 1_000_000).expect("a rate from 1 Hz to 1 THz")
    }

    /// Ticks a second.
    pub const fn hz(self) -> u64 {
        self.0.get()
    }

    /// The time of a tick, rounded down. Saturates.
    pub fn time_of(self, tick: u64) -> Picoseconds {
        let time = u128::from(tick) * PS_PER_SECOND / u128::from(self.hz());
        Picoseconds(time.try_into().unwrap_or(u64::MAX))
    }

    /// The first tick whose [`Self::time_of`] is not before `time`.
    pub fn tick_at_or_after(self, time: Picoseconds) -> u64 {
        (u128::from(time.0) * u128::from(self.hz())).div_ceil(PS_PER_SECOND) as u64
    }

    /// The tick closest to `time`.
    pub fn nearest_tick(self, time: Picoseconds) -> u64 {
        ((u128::from(time.0) * u128::from(self.hz()) + PS_PER_SECOND / 2) / PS_PER_SECOND) as u64
    }
}

impl fmt::Display for SampleRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_scaled(f, self.hz() as f64, &RATE_UNITS, 13)
    }
}

const RATE_UNITS: [(f64, &str); 4] = [(1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz"), (1.0, "Hz")];

/// Writes `value` in the largest unit that it reaches, without trailing zeros.
fn write_scaled(
    f: &mut fmt::Formatter<'_>,
    value: f64,
    units: &[(f64, &str); 4],
    digits: usize,
) -> fmt::Result {
    let reached = units.iter().find(|(size, _)| value >= *size);
    let (size, unit) = reached.unwrap_or(&units[3]);
    let scaled = value / size;
    let decimals = digits.saturating_sub((scaled.max(1.0).log10() as usize).saturating_add(1));
    let mut number = format!("{scaled:.decimals$}");
    if number.contains('.') {
        number.truncate(number.trim_end_matches('0').trim_end_matches('.').len());
    }
    f.pad(&format!("{number} {unit}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_print_in_a_handy_unit() {
        assert_eq!(Picoseconds(312_500).to_string(), "312.5 ns");
        assert_eq!(Picoseconds::from_us(1024).to_string(), "1.024 ms");
        assert_eq!(Picoseconds::ZERO.to_string(), "0 ns");
        assert_eq!(Hertz(572.93).to_string(), "572.9 Hz");
        assert_eq!(SampleRate::mhz(100).to_string(), "100 MHz");
        let volts = [3.304, 5.0, -0.001].map(|volts| Volts(volts).to_string());
        assert_eq!(volts, ["3.3 V", "5 V", "0 V"]);
    }

    #[test]
    fn ticks_survive_the_trip_through_time() {
        let rate = SampleRate::mhz(24);
        for tick in [0, 1, 2, 3, 1_000_003, 86_400 * 24_000_000] {
            assert_eq!(rate.nearest_tick(rate.time_of(tick)), tick);
            assert_eq!(rate.tick_at_or_after(rate.time_of(tick)), tick);
        }
    }
}
