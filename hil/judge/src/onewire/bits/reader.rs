//! Reads one lane's pulses as bits, in bursts.

use ledrig_trace::Picoseconds;

use super::shapes::{self, Shape};
use super::slicer::Slicer;
use super::stream::{Burst, Event, Gap, Reading, Run};
use crate::onewire::pulses::{self, Flaw, FlawKind, Piece, Pulse};
use crate::onewire::rules::{Rules, SURELY_STRAY};

/// More overlong marks than this in one burst are its bits.
const MOST_SUSPECTS: usize = 7;

pub(crate) struct Reader {
    slicer: Slicer,
    next_bit: u64,
    /// The start and the first bit of the burst being read.
    burst: Option<(Picoseconds, u64)>,
    /// Its overlong marks, with their bit numbers, until its length shows whether they are bits.
    suspects: Vec<(Pulse, u64)>,
    /// The idle time before the first burst, until that burst starts.
    lead: Option<Picoseconds>,
    /// What was seen of a mark before that, if it could be the first bit.
    cut_mark: Option<Picoseconds>,
    /// The space before the burst.
    idle: Picoseconds,
}

impl Reader {
    pub(crate) fn new(rules: &Rules) -> Self {
        Self {
            slicer: Slicer::new(rules),
            next_bit: 0,
            burst: None,
            suspects: Vec::new(),
            lead: None,
            cut_mark: None,
            idle: Picoseconds::ZERO,
        }
    }

    pub(crate) fn take(
        &mut self,
        event: pulses::Event,
        rules: &Rules,
        out: &mut impl FnMut(Event),
    ) {
        match event {
            pulses::Event::Begin(idle) => self.lead = Some(idle),
            pulses::Event::Pulses(pulses) => self.read(pulses, rules, out),
            pulses::Event::Flaw(flaw, ahead) => {
                if matches!(flaw.kind, FlawKind::CutMark) && flaw.after <= rules.pause {
                    let could_be_bit =
                        flaw.width > Picoseconds::ZERO && flaw.width <= rules.overlong;
                    self.cut_mark = could_be_bit.then_some(flaw.width);
                }
                let before = self.next_bit + ahead as u64;
                out(Event::Reading(Reading::Flaw(flaw, before)));
            }
            pulses::Event::End { last, cut_mark, at } => {
                if let Some(last) = last {
                    let shapes = [Shape {
                        pulse: last,
                        count: 1,
                    }];
                    self.slicer.study(&shapes, [last].into_iter(), rules);
                    self.read_run(&[Piece::Listed(&[last])], &shapes, true, rules, out);
                }
                let cut = Pulse {
                    at,
                    ..Pulse::default()
                };
                self.end_burst(&last.unwrap_or(cut), true, rules, out);
                let cut_mark = cut_mark.filter(|&mark| mark <= rules.overlong);
                out(Event::End(
                    cut_mark.map(|mark| mark > self.slicer.threshold),
                ));
            }
        }
    }

    fn read(&mut self, block: &[Piece], rules: &Rules, out: &mut impl FnMut(Event)) {
        let pauses = |pulse: &Pulse| pulse.space > rules.pause;
        let mut pieces = Vec::with_capacity(block.len() + 4);
        for piece in block {
            match piece {
                Piece::Listed(pulses) => {
                    pieces.extend(pulses.split_inclusive(pauses).map(Piece::Listed))
                }
                Piece::Beats(..) => pieces.push(piece.clone()),
            }
        }
        let ends_run = |piece: &Piece| matches!(piece, Piece::Listed([.., last]) if pauses(last));
        let mut shapes = Vec::with_capacity(32);
        let runs = pieces.split_inclusive(ends_run);
        let runs: Vec<_> = runs
            .map(|run| (run, shapes::count(run, &mut shapes)))
            .collect();
        self.slicer
            .study(&shapes, runs.iter().map(|(run, _)| run[0].get(0)), rules);
        for (run, own) in runs {
            self.read_run(run, &shapes[own], false, rules, out);
            let last = &run[run.len() - 1];
            let last = &last.get(last.len() - 1);
            let length = self.burst.map_or(0, |(_, first)| self.next_bit - first);
            if pauses(last) || length > rules.most_bits() {
                self.end_burst(last, !pauses(last), rules, out);
            }
        }
    }

    fn read_run(
        &mut self,
        pieces: &[Piece],
        shapes: &[Shape],
        open: bool,
        rules: &Rules,
        out: &mut impl FnMut(Event),
    ) {
        if let Some(lead) = self.lead.take() {
            let cut_bit = self
                .cut_mark
                .take()
                .map(|mark| mark > self.slicer.threshold);
            self.next_bit += u64::from(cut_bit.is_some());
            out(Event::Begin(lead, cut_bit));
            self.idle = lead;
        }
        let (first_bit, idle) = (self.next_bit, self.burst.is_none().then_some(self.idle));
        self.burst
            .get_or_insert_with(|| (pieces[0].get(0).at, first_bit));
        let run = Run {
            pieces,
            shapes,
            first_bit,
            threshold: self.slicer.threshold,
            guesses: self.slicer.guesses,
            idle,
            open,
        };
        self.next_bit += run.len() as u64;
        out(Event::Reading(Reading::Run(run)));
        for (pulse, number) in run.select(|pulse| pulse.mark > rules.overlong) {
            match self.suspects.len() {
                ..=MOST_SUSPECTS => self.suspects.push((pulse, number)),
                _ => out(Event::Reading(Reading::Stretched(pulse, number))),
            }
        }
    }

    fn end_burst(&mut self, last: &Pulse, open: bool, rules: &Rules, out: &mut impl FnMut(Event)) {
        let Some((start, first_bit)) = self.burst.take() else {
            return;
        };
        let cut = self.idle <= rules.pause || (open && last.space <= rules.pause);
        self.settle_suspects(first_bit, cut, out);
        self.idle = last.space;
        out(Event::Burst(Burst {
            start,
            first_bit,
            bits: self.next_bit - first_bit,
            gap: Gap {
                at: last.at + last.mark,
                width: last.space,
                mark: last.mark,
                bit: last.mark > self.slicer.threshold,
                open,
            },
        }));
    }

    /// Overlong marks are stretched bits if they make the burst whole bytes, and otherwise strays.
    fn settle_suspects(&mut self, first_bit: u64, cut: bool, out: &mut impl FnMut(Event)) {
        let are_bits =
            self.suspects.len() > MOST_SUSPECTS || (self.next_bit - first_bit).is_multiple_of(8);
        let mut strays = Vec::new();
        for (pulse, number) in self.suspects.drain(..) {
            let is_bit = if cut {
                pulse.mark < SURELY_STRAY
            } else {
                are_bits
            };
            let before = if number == first_bit {
                self.idle
            } else {
                Picoseconds::ZERO
            };
            out(Event::Reading(match is_bit {
                true => Reading::Stretched(pulse, number),
                false => Reading::Flaw(Flaw::of_pulse(FlawKind::Stray, before, &pulse), number),
            }));
            strays.extend((!is_bit).then_some(number));
        }
        if !strays.is_empty() {
            self.next_bit -= strays.len() as u64;
            out(Event::Reading(Reading::Dropped(&strays)));
        }
    }
}
