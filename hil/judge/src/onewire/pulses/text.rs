//! Tells serial text, which a boot ROM or a `print` can put on the pin, from slow pulses.

use std::collections::BTreeSet;

use super::pulse::Pulse;

/// About three characters.
pub(super) const FEWEST_PULSES: usize = 8;
/// The usual rates, and that of an ESP8266's boot messages.
const BAUDS: [u32; 15] = [
    1200, 2400, 4800, 9600, 14_400, 19_200, 31_250, 38_400, 57_600, 74_880, 76_800, 115_200,
    230_400, 250_000, 460_800,
];
/// A start bit and eight 0s. The line can rest at the other level for any time.
const LONGEST_RUN: f64 = 9.0;

/// The rate at which these pulses are characters, if there is one.
pub(super) fn baud(pulses: &[Pulse]) -> Option<u32> {
    if pulses.len() < FEWEST_PULSES {
        return None;
    }
    // The last space is whatever follows the text.
    let pulses = &pulses[..pulses.len() - 1];
    let fits = BAUDS.map(|baud| Some((misfit(pulses, baud)?, baud)));
    let best = fits
        .into_iter()
        .flatten()
        .min_by(|a, b| a.0.total_cmp(&b.0));
    best.map(|(_, baud)| baud)
}

/// How far, in bits, the spaces are from whole bits, if nearly all pulses fit.
fn misfit(pulses: &[Pulse], baud: u32) -> Option<f64> {
    let (mut misfit, mut fitting, mut periods) = (0.0, 0, BTreeSet::new());
    for pulse in pulses {
        let [mark, space] = [pulse.mark, pulse.space].map(|it| it.as_ns() * 1e-9 * f64::from(baud));
        let off = |bits: f64| (bits - bits.round().max(1.0)).abs() / bits.round().max(1.0);
        if off(space) < 0.06
            && space < LONGEST_RUN + 0.5
            && (mark > LONGEST_RUN || off(mark) < 0.06)
        {
            (misfit, fitting) = (misfit + off(space), fitting + 1);
            periods.insert((mark.min(LONGEST_RUN) + space).round() as u8);
        }
    }
    // LED data that is merely slow has one period, or one for each value.
    let is_text = periods.len() > 2 && periods.first() <= Some(&3);
    (is_text && fitting * 10 >= pulses.len() * 9).then_some(misfit / fitting as f64)
}
