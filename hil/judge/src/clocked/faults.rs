//! Faults that have a place in a frame, with repeats folded.

use ledrig_trace::Picoseconds;

use crate::signals::tally::failure;
use crate::{Clocked, Finding, Pixel, Verdict};

/// Where a fault is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub(super) at: Picoseconds,
    pub(super) frame: Option<u64>,
    pub(super) pixel: Option<u64>,
}

/// One kind of fault, and what the LEDs do about it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Fault {
    pub(super) kind: &'static str,
    pub(super) verdict: Verdict,
    pub(super) effect: &'static str,
    pub(super) cause: Option<&'static str>,
}

impl Fault {
    pub(super) const fn new(kind: &'static str, verdict: Verdict, effect: &'static str) -> Self {
        Self {
            kind,
            verdict,
            effect,
            cause: None,
        }
    }

    pub(super) const fn because(mut self, cause: &'static str) -> Self {
        self.cause = Some(cause);
        self
    }
}

/// The first of each fault.
#[derive(Default)]
pub(super) struct Faults(Vec<First>);

struct First {
    fault: Fault,
    place: Place,
    what: String,
    count: u64,
    pixels: Vec<(f64, Pixel)>,
}

impl Faults {
    pub(super) fn add(&mut self, fault: Fault, place: Place, what: impl FnOnce() -> String) {
        match self.0.iter_mut().find(|first| first.fault == fault) {
            Some(first) => first.count += 1,
            None => self.0.push(First {
                fault,
                place,
                what: what(),
                count: 1,
                pixels: Vec::new(),
            }),
        }
    }

    /// Gives the faults in a frame the pixels `around` their own.
    pub(super) fn illustrate(&mut self, frame: u64, around: impl Fn(u64) -> Vec<(f64, Pixel)>) {
        for first in self
            .0
            .iter_mut()
            .filter(|first| first.place.frame == Some(frame))
        {
            first.pixels = first.place.pixel.map(&around).unwrap_or_default();
        }
    }

    /// The worst of those of these kinds; a pass if there are none.
    pub(super) fn verdict(&self, kinds: &[&str]) -> Verdict {
        let faults = self.0.iter().map(|first| first.fault);
        let chosen = faults.filter(|fault| kinds.contains(&fault.kind));
        chosen.fold(Verdict::Pass, |worst, fault| worst.max(fault.verdict))
    }

    /// How many failures of these kinds there are.
    pub(super) fn failures(&self, kinds: &[&str]) -> u64 {
        let fails = |fault: &Fault| kinds.contains(&fault.kind) && fault.verdict == Verdict::Fail;
        let chosen = self.0.iter().filter(|first| fails(&first.fault));
        chosen.map(|first| first.count).sum()
    }

    pub(super) fn findings(&self, lane: &str) -> impl Iterator<Item = Finding> {
        self.0.iter().map(
            move |First {
                      fault,
                      place,
                      what,
                      count,
                      pixels,
                  }| {
                let finding = failure(fault.kind, place.at, *count, what).on(lane);
                Finding {
                    frame: place.frame,
                    pixel: place.pixel,
                    cause: fault.cause.map(str::to_owned),
                    clocked: Some(Clocked {
                        pixels: pixels.clone(),
                        ..Clocked::default()
                    }),
                    ..finding
                        .with_verdict(fault.verdict)
                        .with_effect(fault.effect)
                }
            },
        )
    }
}
