//! The code that touches the port. All but [`wait`] must run inside [`without_interrupts`].
#![allow(unsafe_code)]

use core::arch::asm;

use crate::cycles::Plan;
use crate::{Config, Port, UnequalLengths};

/// Assembles a send loop of this period, with the macros of `schedule.s` and the high times of configuration `C`.
macro_rules! send_loop {
    ($file:literal, $period:expr, $($operands:tt)*) => {
        asm!(
            include_str!("schedule.s"),
            include_str!($file),
            ".irp name, write_data, look_at, edge, op, not_before, until",
            ".purgem \\name",
            ".endr",
            port = const C::PORT as u8,
            t0h = const Plan::<C>::CYCLES.t0h,
            t1h = const Plan::<C>::CYCLES.t1h,
            period = const $period,
            $($operands)*
        )
    };
}

#[inline(always)]
pub(crate) fn without_interrupts<T>(run: impl FnOnce() -> T) -> T {
    let status: u8;
    // SAFETY: masking interrupts touches no memory.
    unsafe { asm!("in {}, 0x3f", "cli", out(reg) status) };
    let outcome = run();
    // SAFETY: interrupts come back on only if they were on before.
    unsafe { asm!("out 0x3f, {}", in(reg) status) };
    outcome
}

/// Waits for at least `cycles`.
#[inline(always)]
pub(crate) fn wait(cycles: u32) {
    let turns = cycles / 4 + 1;
    let (low, high) = (turns as u16, (turns >> 16) as u16);
    // SAFETY: it only counts down registers.
    unsafe {
        asm!(
            "1: sbiw {low}, 1",  // 2
            "   brcc 1b",        // 2
            "   sbiw {high}, 1", // 2
            "   brcc 1b",        // 2
            low = inout(reg_iw) low => _,
            high = inout(reg_iw) high => _,
            options(nomem, nostack),
        );
    }
}

/// The data address of the PORT register. DDR is just below it.
#[inline(always)]
fn port<C: Config>() -> *mut u8 {
    core::ptr::without_provenance_mut(0x20 + C::PORT as usize)
}

/// The port's value with every lane low.
#[inline(always)]
fn idle<C: Config>() -> u8 {
    // SAFETY: every `Port` is an I/O register.
    unsafe { port::<C>().read_volatile() & !C::PINS }
}

pub(crate) fn claim_pins<C: Config>() {
    // Only an ATmega multiplies. A compiler that names no features is given the benefit of the doubt.
    const {
        let tiny_port = matches!(C::PORT, Port::TinyB);
        assert!(
            !cfg!(target_feature = "movw") || tiny_port != cfg!(target_feature = "mul"),
            "use `Port::TinyB` on an ATtiny, and only there"
        );
    }
    let direction = port::<C>().wrapping_sub(1);
    // SAFETY: both are I/O registers, and no interrupt can change them between read and write.
    unsafe {
        port::<C>().write_volatile(idle::<C>());
        direction.write_volatile(direction.read_volatile() | C::PINS);
    }
}

pub(crate) fn slices<C: Config>(slices: &[u8]) {
    if slices.is_empty() {
        return;
    }
    let low = idle::<C>();
    // SAFETY: it reads `slices`, which is not empty, and writes only the port.
    unsafe {
        send_loop!(
            "slices.s",
            Plan::<C>::CYCLES.period,
            pins = const C::PINS,
            high = in(reg) low | C::PINS,
            low = in(reg) low,
            data = out(reg_upper) _,
            odd = in(reg) slices.len() as u8,
            pairs = inout(reg_iw) (slices.len() - 1) / 2 => _,
            inout("Z") slices.as_ptr() => _,
            options(nostack),
        );
    }
}

/// Sends one pixel: `bytes` to `pins`, and zeros to the other lanes.
#[inline(always)]
pub(crate) fn column<C: Config>(pins: u8, bytes: [u8; 4]) {
    // Read for each column, since the code that computes them may move the port's other pins.
    let low = idle::<C>();
    // SAFETY: it writes only the port.
    unsafe {
        send_loop!(
            "column.s",
            Plan::<C>::CYCLES.period,
            bytes = const size_of::<C::Pixel>(),
            high = in(reg) low | C::PINS,
            low = in(reg) low,
            lit = in(reg) low | pins & C::PINS,
            data = inout(reg) low => _,
            left = inout(reg_upper) 8_u8 => _,
            first = inout(reg) bytes[0] => _,
            second = inout(reg) bytes[1] => _,
            third = inout(reg) bytes[2] => _,
            fourth = inout(reg) bytes[3] => _,
            options(nostack),
        );
    }
}

/// Sends a strip to each lane, if they are all of one length.
// Never inlined: the compiler cannot see how far the macros expand, so it must not branch over them.
#[inline(never)]
pub(crate) fn strips<C: Config, const LANES: usize>(
    strips: &[&[C::Pixel]; LANES],
) -> Result<(), UnequalLengths> {
    const { assert!(LANES == Plan::<C>::LANES) };
    let (len, mut pointers) = (strips[0].len(), [core::ptr::null(); LANES]);
    for (pointer, strip) in pointers.iter_mut().zip(strips) {
        *pointer = strip.as_ptr();
        if strip.len() != len {
            return Err(UnequalLengths);
        }
    }
    if len == 0 {
        return Ok(());
    }
    // SAFETY: it reads a pointer for each lane, and `len` pixels of plain bytes from each. It writes
    // only the port, and restores r0, r1 and Y, which no interrupt can see meanwhile.
    unsafe {
        send_loop!(
            "strips.s",
            Plan::<C>::CYCLES.transposing_period(),
            pins = const C::PINS,
            bytes = const size_of::<C::Pixel>(),
            offsets = const u32::from_le_bytes(Plan::<C>::OFFSETS),
            high = out(reg_upper) _,
            low = in(reg_upper) idle::<C>(),
            inout("Z") pointers.as_ptr() => _,
            inout("r25r24") len => _,
            out("r3r2") _, out("r5r4") _, out("r7r6") _, out("r9r8") _,
            out("r11r10") _, out("r13r12") _, out("r15r14") _,
            out("r19r18") _, out("r21r20") _, out("r23r22") _, out("X") _,
        );
    }
    Ok(())
}
