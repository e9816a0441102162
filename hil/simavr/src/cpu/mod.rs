//! One simavr core. All calls into the C library are here.
#![allow(unsafe_code)]

mod inputs;
mod watchdog;

use std::ffi::{CStr, c_char, c_int, c_void};
use std::iter::successors;
use std::ptr::NonNull;
use std::sync::Once;

use simavr_ffi as ffi;

use crate::image::Image;
use crate::model::{Bits, Chip};

unsafe extern "C" {
    /// From sim_core.h, which the bindings leave out.
    fn avr_run_one(avr: *mut ffi::avr_t) -> ffi::avr_flashaddr_t;
    /// The first in the list of chips, which ends in null.
    static avr_kind: *const ffi::avr_kind_t;
    fn free(pointer: *mut c_void);
}

/// simavr's own search reads past a chip that has all four names, into the next chip's. Which that
/// is depends on the linker: on 64-bit ARM it makes an ATmega324 for an ATmega328P.
fn make_core(name: &str) -> Option<NonNull<ffi::avr_t>> {
    // SAFETY: the list is read up to its null, and its chips are static.
    let mut kinds =
        (0..).map_while(|index| unsafe { (*(&raw const avr_kind).add(index)).as_ref() });
    // SAFETY: each name is null or a C string.
    let is_it =
        |own: *const c_char| !own.is_null() && unsafe { CStr::from_ptr(own) }.to_str() == Ok(name);
    let make = kinds.find(|kind| kind.names.into_iter().any(is_it))?.make?;
    // SAFETY: it allocates a core, and takes no arguments.
    NonNull::new(unsafe { make() })
}

/// Generic because the type of a `va_list` differs between platforms.
extern "C" fn discard_log<List>(_: *mut ffi::avr_t, _: c_int, _: *const c_char, _: List) {}

const EEPROM_SET: u32 = u32::from_be_bytes(*b"eesp");
pub(crate) const SUPPLY_MV: u32 = 5000;

/// Owns an initialised core, which every `unsafe` block here relies on.
#[derive(Debug)]
pub(crate) struct Cpu(NonNull<ffi::avr_t>);

// SAFETY: a core refers to nothing outside itself, except the logger, which is set once.
unsafe impl Send for Cpu {}

impl Cpu {
    pub(crate) fn new(chip: &Chip, hz: u32, mut image: Image, start: u32) -> Self {
        static SILENCE: Once = Once::new();
        // SAFETY: the logger ignores its arguments, and no core exists yet to race with this.
        SILENCE.call_once(|| unsafe { ffi::avr_global_logger_set(Some(discard_log)) });

        let mut cpu = Self(make_core(chip.mcu).expect("simavr has every supported chip"));
        let core = cpu.0.as_ptr();
        // SAFETY: the core is new, and is initialised once.
        unsafe { ffi::avr_init(core) };

        let avr = cpu.avr_mut();
        let sizes = (avr.flashend as usize + 1, avr.ioend + 1, avr.ramend);
        assert_eq!(sizes, (image.flash.len(), chip.ram_start, chip.ram_end));
        (avr.frequency, avr.reset_pc) = (hz, start);
        (avr.vcc, avr.avcc, avr.aref) = (SUPPLY_MV, SUPPLY_MV, SUPPLY_MV);
        let mut eeprom = ffi::avr_eeprom_desc_t {
            ee: image.eeprom.as_mut_ptr(),
            offset: 0,
            size: image.eeprom.len() as u32,
        };
        // SAFETY: flash has the length asserted above, and simavr checks the EEPROM's.
        unsafe {
            avr.flash.copy_from(image.flash.as_ptr(), image.flash.len());
            ffi::avr_ioctl(core, EEPROM_SET, (&raw mut eeprom).cast());
        }
        cpu
    }

    #[inline]
    fn avr(&self) -> &ffi::avr_t {
        // SAFETY: the core changes only in methods that borrow `self` mutably.
        unsafe { self.0.as_ref() }
    }

    #[inline]
    fn avr_mut(&mut self) -> &mut ffi::avr_t {
        // SAFETY: `self` is the only owner.
        unsafe { self.0.as_mut() }
    }

    /// Makes these registers plain memory, for a peripheral that is modelled outside simavr.
    pub(crate) fn unhook(&mut self, addresses: impl Iterator<Item = u16>) {
        for address in addresses {
            let handlers = &mut self.avr_mut().io[usize::from(address) - 0x20];
            (handlers.r.c, handlers.w.c) = (None, None);
        }
    }

    /// simavr's peripherals of one kind, each of which is a `T` inside the core.
    fn modules<T>(&self, kind: &CStr) -> impl Iterator<Item = *mut T> {
        // SAFETY: the list ends in null, and each module in it lives inside the core.
        let next = |module: &NonNull<ffi::avr_io_t>| NonNull::new(unsafe { module.as_ref() }.next);
        successors(NonNull::new(self.avr().io_port), next)
            // SAFETY: each module has a name.
            .filter(move |module| unsafe { CStr::from_ptr(module.as_ref().kind) } == kind)
            .map(|module| module.as_ptr().cast())
    }

    /// The core's clock, in Hz.
    pub(crate) fn frequency(&self) -> u32 {
        self.avr().frequency
    }

    /// Resets the registers and peripherals. Time, RAM and flash carry on.
    pub(crate) fn reset(&mut self, external: bool) {
        let cycle = self.cycle();
        if external {
            let flag = self.avr().reset_flags.extrf;
            let address = flag.reg() as u16;
            self.set_byte(address, self.byte(address) | 1 << flag.bit());
        }
        // SAFETY: the core is initialised.
        unsafe { ffi::avr_reset(self.0.as_ptr()) };
        self.resume_after_reset(cycle);
    }

    fn resume_after_reset(&mut self, cycle: u64) {
        self.set_cycle(cycle);
        for line in 0..ffi::EXTINT_COUNT as u8 {
            // Otherwise simavr polls a low INTn pin on every cycle, even while INTn is masked.
            // SAFETY: simavr ignores a line that the chip lacks.
            unsafe { ffi::avr_extint_set_strict_lvl_trig(self.0.as_ptr(), line, 0) };
        }
    }

    /// Executes one instruction, which must have passed [`crate::guard::check`].
    #[inline]
    pub(crate) fn execute(&mut self) {
        // SAFETY: the guard has bounded every address that simavr uses unchecked. It runs one
        // instruction only, because `run_cycle_limit` stays at 1.
        let next = unsafe { avr_run_one(self.0.as_ptr()) };
        self.set_pc(next);
    }

    /// The cycle of the next event in a peripheral.
    #[inline]
    pub(crate) fn next_event(&self) -> u64 {
        // SAFETY: the queue's head is null or a slot inside the core.
        let first = unsafe { self.avr().cycle_timers.timer.as_ref() };
        first.map_or(u64::MAX, |timer| timer.when)
    }

    /// Runs the events that are due, and tells whether the watchdog reset the chip.
    pub(crate) fn run_events(&mut self) -> bool {
        let cycle = self.cycle();
        // SAFETY: the core is initialised.
        unsafe { ffi::avr_cycle_timer_process(self.0.as_ptr()) };
        let reset = self.cycle() < cycle;
        if reset {
            self.resume_after_reset(cycle);
        }
        reset
    }

    /// Whether [`Self::serve_interrupts`] has work: a request, or the delay after `sei`.
    #[inline]
    pub(crate) fn interrupts_need_service(&self) -> bool {
        self.avr().interrupt_state != 0
    }

    /// Whether [`Self::serve_interrupts`] may push a return address.
    pub(crate) fn interrupt_is_due(&self) -> bool {
        self.avr().interrupt_state > 0
    }

    /// Enters a handler if one is due, and tells whether it did.
    pub(crate) fn serve_interrupts(&mut self) -> bool {
        let enabled = self.interrupts_enabled();
        // SAFETY: the guard has checked the stack.
        unsafe { ffi::avr_service_interrupts(self.0.as_ptr()) };
        enabled && !self.interrupts_enabled()
    }

    fn interrupts_enabled(&self) -> bool {
        self.avr().sreg[ffi::S_I as usize] != 0
    }

    fn vectors(
        &self,
    ) -> impl Iterator<Item = (*mut ffi::avr_int_vector_t, &ffi::avr_int_vector_t)> {
        let table = &self.avr().interrupts;
        let vectors = table.vector[..table.vector_count.into()].iter();
        // SAFETY: registered vectors live inside the core.
        vectors.map(|&vector| (vector, unsafe { &*vector }))
    }

    /// Whether any interrupt could be taken, if its event came.
    pub(crate) fn can_be_interrupted(&self) -> bool {
        self.interrupts_enabled() && self.vectors().any(|(_, vector)| self.is_on(vector.enable))
    }

    fn is_on(&self, bit: ffi::avr_regbit_t) -> bool {
        bit.reg() != 0 && self.is_set((bit.reg() as u16, 1 << bit.bit()))
    }

    /// Raises or withdraws the request of an interrupt that is enabled.
    pub(crate) fn request(&mut self, number: u8, raised: bool) {
        let found = self.vectors().find(|(_, vector)| vector.vector == number);
        let (vector, _) = found.expect("simavr has the chip's vectors");
        // A withdrawn request stays in simavr's queue, which would fill if each new one joined it.
        let queue = &self.avr().interrupts.pending;
        let slot = |index: u16| queue.buffer[usize::from(index) % queue.buffer.len()];
        let len = queue.write.wrapping_sub(queue.read) % queue.buffer.len() as u16;
        let queued = (0..len).any(|index| slot(queue.read + index) == vector);
        // SAFETY: the vector belongs to this core.
        unsafe {
            if raised && queued {
                (*vector).set_pending(1);
            } else if raised {
                ffi::avr_raise_interrupt(self.0.as_ptr(), vector);
            } else {
                ffi::avr_clear_interrupt(self.0.as_ptr(), vector);
            }
        }
    }

    #[inline]
    pub(crate) fn is_asleep(&self) -> bool {
        self.avr().state == ffi::cpu_Sleeping as c_int
    }

    #[inline]
    pub(crate) fn cycle(&self) -> u64 {
        self.avr().cycle
    }

    pub(crate) fn set_cycle(&mut self, cycle: u64) {
        self.avr_mut().cycle = cycle;
    }

    /// The byte address of the next instruction.
    #[inline]
    pub(crate) fn pc(&self) -> u32 {
        self.avr().pc
    }

    #[inline]
    pub(crate) fn set_pc(&mut self, pc: u32) {
        self.avr_mut().pc = pc;
    }

    /// The bytes in a return address.
    pub(crate) fn return_size(&self) -> u32 {
        self.avr().address_size.into()
    }

    #[inline]
    pub(crate) fn flash_word(&self, address: u32) -> Option<u16> {
        let avr = self.avr();
        // SAFETY: both bytes are at or below `flashend`.
        let read = || unsafe { avr.flash.add(address as usize).cast::<[u8; 2]>().read() };
        (address < avr.flashend).then(read).map(u16::from_le_bytes)
    }

    /// Reads data memory, without the side effects of a load.
    #[inline]
    pub(crate) fn byte(&self, address: u16) -> u8 {
        assert!(address <= self.avr().ramend);
        // SAFETY: data memory ends at `ramend`.
        unsafe { *self.avr().data.add(address.into()) }
    }

    /// Writes data memory, without the side effects of a store.
    pub(crate) fn set_byte(&mut self, address: u16, value: u8) {
        assert!(address <= self.avr().ramend);
        // SAFETY: data memory ends at `ramend`.
        unsafe { *self.avr().data.add(address.into()) = value };
    }

    #[inline]
    pub(crate) fn word(&self, address: u16) -> u16 {
        u16::from_le_bytes([self.byte(address), self.byte(address + 1)])
    }

    #[inline]
    pub(crate) fn is_set(&self, (address, mask): Bits) -> bool {
        self.byte(address) & mask != 0
    }
}

impl Drop for Cpu {
    fn drop(&mut self) {
        // SAFETY: simavr allocated the core with `malloc`, and leaves freeing it to its owner.
        unsafe {
            ffi::avr_terminate(self.0.as_ptr());
            free(self.0.as_ptr().cast());
        }
    }
}
