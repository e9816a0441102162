//! Conversions between ticks and times that avoid a 128-bit division for each edge.

use crate::units::PS_PER_SECOND;
use crate::{Picoseconds, SampleRate};

/// How far past its base a tick may lie. Each tick adds under 2^-64 ps of error, and a time that is
/// not whole is at least 2^-40 ps short of the next picosecond, so rounding down stays exact.
const REACH: u64 = 1 << 23;

/// Gives the results of [`SampleRate`]'s conversions, quickly while times move forward.
#[derive(Clone, Debug)]
pub(crate) struct Clock {
    rate: SampleRate,
    ticks_per_ps: f64,
    /// Picoseconds a tick in 64.64 fixed point, rounded up.
    period: u128,
    base_tick: u64,
    /// The time of `base_tick`, likewise.
    base_time: u128,
}

impl Clock {
    pub(crate) fn new(rate: SampleRate) -> Self {
        Self {
            rate,
            ticks_per_ps: rate.hz() as f64 / 1e12,
            period: fixed_point_time(rate, 1),
            base_tick: 0,
            base_time: 0,
        }
    }

    pub(crate) fn rate(&self) -> SampleRate {
        self.rate
    }

    #[inline]
    pub(crate) fn time_of(&mut self, tick: u64) -> Picoseconds {
        if tick.wrapping_sub(self.base_tick) >= REACH {
            self.base_tick = tick;
            self.base_time = fixed_point_time(self.rate, tick);
        }
        let offset = u128::from(tick.wrapping_sub(self.base_tick) & (REACH - 1)) * self.period;
        Picoseconds((self.base_time.saturating_add(offset) >> 64) as u64)
    }

    /// The times of the ticks so many after this one.
    #[inline]
    pub(crate) fn times_from(&mut self, tick: u64) -> impl Fn(u16) -> Picoseconds + use<> {
        if tick.wrapping_sub(self.base_tick) >= REACH / 2 {
            (self.base_tick, self.base_time) = (tick, fixed_point_time(self.rate, tick));
        }
        let period = self.period;
        let start = self
            .base_time
            .saturating_add(u128::from(tick.wrapping_sub(self.base_tick)) * period);
        move |ticks| Picoseconds((start.saturating_add(u128::from(ticks) * period) >> 64) as u64)
    }

    #[inline]
    pub(crate) fn tick_at_or_after(&mut self, time: Picoseconds) -> u64 {
        let since_base = time.0.wrapping_sub((self.base_time >> 64) as u64);
        let estimate = since_base as f64 * self.ticks_per_ps;
        if estimate >= (REACH - 2) as f64 || time.0 <= (self.base_time >> 64) as u64 {
            let tick = self.rate.tick_at_or_after(time);
            self.time_of(tick);
            return tick;
        }
        // The estimate is the answer or just short of it.
        let mut tick = self.base_tick + (estimate - 0.001) as u64;
        while self.time_of(tick) < time {
            tick += 1;
        }
        tick
    }
}

fn fixed_point_time(rate: SampleRate, tick: u64) -> u128 {
    let (scaled, hz) = (u128::from(tick) * PS_PER_SECOND, u128::from(rate.hz()));
    match u64::try_from(scaled / hz) {
        Ok(whole) => u128::from(whole) << 64 | ((scaled % hz) << 64).div_ceil(hz),
        Err(_) => u128::MAX,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clock_agrees_with_exact_arithmetic() {
        let mut random = fastrand::Rng::with_seed(1);
        let rates = [
            1,
            3,
            24_000_000,
            38_400_001,
            999_999_999_999,
            1_000_000_000_000,
        ];
        for rate in rates.map(|hz| SampleRate::from_hz(hz).unwrap()) {
            let (mut clock, mut tick) = (Clock::new(rate), 0_u64);
            for _ in 0..50_000 {
                let step = random.u64(..) >> random.u32(36..64);
                tick = if random.u8(..) == 0 {
                    step
                } else {
                    tick + step
                };
                let time = rate.time_of(tick);
                assert_eq!(clock.time_of(tick), time, "{rate} {tick}");
                let ticks = random.u16(..);
                assert_eq!(
                    clock.times_from(tick)(ticks),
                    rate.time_of(tick + u64::from(ticks))
                );
                let near = time + Picoseconds(random.u64(..3)) - Picoseconds(1);
                assert_eq!(clock.tick_at_or_after(near), rate.tick_at_or_after(near));
            }
        }
    }
}
