//! The shared lanes: clock, chip select and data/command.

use ledrig_trace::{Picoseconds, Resolution};

use super::display::Display;
use super::stream::Stream;
use super::{SELECT_HOLD, SELECT_SETUP, SpiSpec};
use crate::signals::SpecError;
use crate::signals::bus::{Decoder, Step, Wire, Wiring};
use crate::signals::gauge::{Clocking, Gauge};
use crate::signals::rules::{Rulebook, withhold_empty_pass};
use crate::signals::sampling::{Shortest, doubt};
use crate::signals::tally::{Tally, counted, failure};
use crate::{Finding, Judgement};

pub(super) struct Link {
    clock: Wire,
    /// Zero without a chip select, which is then always low.
    select: u64,
    streams: Vec<Stream>,
    /// Its bytes are 1 for data and 0 for a command.
    data_command: Option<Stream>,
    /// The bytes expected on each lane.
    length: Option<u64>,
    repeats: bool,
    clocking: Clocking,
    select_setup: Gauge,
    select_hold: Gauge,
    shortest: Shortest,
    /// Of the first data lane, which shows a clock that is too fast to be seen at all.
    shortest_data: Shortest,
    resolution: Resolution,
    /// When the device was selected, until the clock rises.
    selected: Option<Picoseconds>,
    /// Whether the bits of this transfer were counted from its start.
    aligned: bool,
    bits: u8,
    byte_start: Picoseconds,
    bytes: u64,
    /// The last rise while selected, and the longest time between two.
    last_bit: Option<Picoseconds>,
    longest_pause: Picoseconds,
    cut_bytes: Tally<u8>,
    wrong_idles: Tally<()>,
    extra_bytes: Tally<()>,
    starts: u64,
}

impl Link {
    pub(super) fn new(
        spec: &SpiSpec,
        book: &Rulebook,
        wiring: &mut Wiring,
    ) -> Result<Self, SpecError> {
        let clock = wiring.claim(&spec.clock)?;
        let mut optional =
            |name: &Option<String>| name.as_ref().map(|n| wiring.claim(n)).transpose();
        let (select, data_command) = (optional(&spec.select)?, optional(&spec.data_command)?);
        let flags =
            (spec.is_data.as_ref()).map(|flags| flags.iter().map(|f| u8::from(*f)).collect());
        let data_command = data_command.map(|wire| Stream::new(wire, flags));
        let mut streams = Vec::new();
        for (name, expected) in &spec.lanes {
            let mut stream = Stream::new(wiring.claim(name)?, expected.clone());
            stream.display = spec
                .display
                .map(|size| Display::new(size, data_command.is_some()));
            if let Some((mut display, bytes)) = stream.display.clone().zip(expected.as_ref()) {
                for (index, byte) in bytes.iter().enumerate() {
                    display.write(
                        *byte,
                        spec.is_data.as_ref().is_none_or(|flags| flags[index]),
                    );
                }
                stream.expected_picture = display.hex();
            }
            streams.push(stream);
        }
        wiring.read_at(&clock, streams.iter().map(|stream| vec![&stream.wire]));
        let mut all = streams.iter().chain(&data_command);
        Ok(Self {
            length: all.find_map(|stream| Some(stream.expected.as_ref()?.len() as u64)),
            shortest: Shortest::new(clock.bit),
            shortest_data: Shortest::new(streams[0].wire.bit),
            clock,
            select: select.map_or(0, |wire| wire.bit),
            streams,
            data_command,
            repeats: spec.repeats,
            clocking: Clocking::new(book, [Clocking::RATE, Clocking::SETUP, Clocking::HOLD]),
            select_setup: book.gauge(SELECT_SETUP),
            select_hold: book.gauge(SELECT_HOLD),
            resolution: book.resolution,
            selected: None,
            aligned: false,
            bits: 0,
            byte_start: Picoseconds::ZERO,
            bytes: 0,
            last_bit: None,
            longest_pause: Picoseconds::ZERO,
            cut_bytes: Tally::default(),
            wrong_idles: Tally::default(),
            extra_bytes: Tally::default(),
            starts: 0,
        })
    }

    fn read_bit(&mut self, step: Step) {
        self.select_setup.span(self.selected.take(), step.at);
        let pause = step.at - self.last_bit.replace(step.at).unwrap_or(step.at);
        self.longest_pause = self.longest_pause.max(pause);
        if self.bits == 0 {
            self.byte_start = step.at;
        }
        let level = |stream: &Stream| u8::from(step.before & stream.wire.bit != 0);
        for stream in &mut self.streams {
            stream.byte = stream.byte << 1 | level(stream);
        }
        self.bits = (self.bits + 1) % 8;
        if self.bits == 0 {
            self.data_command
                .iter_mut()
                .for_each(|flag| flag.byte = level(flag));
            self.read_byte();
        }
    }

    fn read_byte(&mut self) {
        let is_data = self.data_command.as_ref().is_none_or(|flag| flag.byte == 1);
        for stream in &mut self.streams {
            if let Some(display) = &mut stream.display {
                display.write(stream.byte, is_data);
            }
        }
        // After a stretch of unknown levels, there is no telling which byte this is.
        match self.length.filter(|_| self.starts == 1) {
            Some(length) if self.bytes < length || self.repeats => {
                for stream in self.streams.iter_mut().chain(&mut self.data_command) {
                    stream.compare(self.byte_start, self.bytes, (self.bytes % length) as usize);
                }
            }
            Some(_) => self.extra_bytes.add(self.byte_start, ()),
            None => {}
        }
        self.bytes += 1;
    }

    fn end_transfer(&mut self, at: Picoseconds) {
        self.select_hold.span(self.clocking.last_rise.take(), at);
        self.drop_partial_byte();
    }

    fn drop_partial_byte(&mut self) {
        if self.bits > 0 && self.aligned {
            self.cut_bytes.add(self.byte_start, self.bits);
        }
        self.bits = 0;
    }

    fn framing_findings(&self, missing: u64) -> impl Iterator<Item = Finding> {
        let expected = self.length.unwrap_or(0);
        let cut = self.cut_bytes.finding("cut-byte", |bits| {
            format!("a transfer ends after {bits} of a byte's 8 bits")
        });
        let idle = self.wrong_idles.finding("idle-level", |()| {
            "the clock is high as the device is selected, which is not mode 0".to_owned()
        });
        let extra = self.extra_bytes.finding("frame-length", |()| {
            format!("a byte follows the {expected} that are expected")
        });
        let short = (missing > 0).then(|| {
            let what = format!("the bytes stop {missing} short of the {expected} expected");
            failure("frame-length", self.last_bit.unwrap_or_default(), 1, &what)
        });
        let findings = [
            (
                cut.map(|it| it.0),
                "The device drops the byte, or reads the later ones shifted.",
            ),
            (
                idle.map(|it| it.0),
                "A device in mode 0 can read every bit one clock off.",
            ),
            (
                extra.map(|it| it.0),
                "The device gets data that is not meant for it.",
            ),
            (short, "The device keeps part of its old data."),
        ];
        (findings.into_iter())
            .filter_map(|(finding, effect)| Some(finding?.on(&self.clock.name).with_effect(effect)))
    }
}

impl Decoder for Link {
    fn start(&mut self, _at: Picoseconds, _levels: u64) {
        self.starts += 1;
        // Expected bytes say that the capture starts at their start.
        self.aligned = self.starts == 1 && self.length.is_some();
        (self.bits, self.selected) = (0, None);
        self.clocking.forget();
    }

    fn step(&mut self, step: Step) {
        if step.fell(self.select) {
            (self.selected, self.aligned) = (Some(step.at), true);
            if step.before & step.now & self.clock.bit != 0 {
                self.wrong_idles.add(step.at, ());
            }
        }
        let deselected = step.before & step.now & self.select != 0;
        let clock = if deselected { 0 } else { self.clock.bit };
        self.clocking
            .step(step, clock, !(self.clock.bit | self.select));
        self.shortest.step(step);
        self.shortest_data.step(step);
        if step.rose(clock) {
            self.read_bit(step);
        }
        if step.rose(self.select) {
            self.end_transfer(step.at);
        }
    }

    fn conclude(mut self, end: Picoseconds) -> Judgement {
        let patience = self.longest_pause + self.longest_pause;
        let running = self.starts > 1 || self.last_bit.is_some_and(|last| end - last <= patience);
        if !running {
            self.drop_partial_byte();
        }
        let due = self.length.map_or(0, |length| match self.repeats {
            true => self.bytes.max(1).next_multiple_of(length),
            false => length,
        });
        let missing = if running {
            0
        } else {
            due.saturating_sub(self.bytes)
        };
        let whole = self.starts == 1 && self.length <= Some(self.bytes);
        let unseen = (!whole).then_some("the capture does not hold all the bytes");

        let lanes = counted(self.streams.len() as u64, "lane", "lanes");
        let mut judgement = Judgement {
            summary: format!("{} on {lanes}", counted(self.bytes, "byte", "bytes")),
            findings: self.framing_findings(missing).collect(),
            ..Judgement::default()
        };
        if self.bytes > 0 {
            judgement.summary += &format!(", clocked at {}", self.clocking.rate.spread.min.rate());
        } else {
            self.clocking.rate.spread = Default::default();
        }
        if self.streams.iter().all(|stream| stream.expected.is_none()) {
            judgement.summary += "; data not checked";
        }
        self.clocking.report(None, &mut judgement);
        self.select_setup.report_if_measured(None, &mut judgement);
        self.select_hold.report_if_measured(None, &mut judgement);
        let miscounted = missing + self.extra_bytes.count;
        for stream in self.streams {
            stream.report(
                miscounted,
                unseen,
                |byte| format!("{byte:#04x}"),
                &mut judgement,
            );
        }
        if let Some(flags) = self.data_command {
            let name = |flag| ["a command", "data"][usize::from(flag)].to_owned();
            flags.report(miscounted, unseen, name, &mut judgement);
        }
        let racing = self.clocking.is_open().then_some(Picoseconds::ZERO);
        let shortest = if self.bytes == 0 {
            self.shortest_data
        } else {
            self.shortest
        };
        if let Some(at) = shortest.under(2, self.resolution).or(racing) {
            let counts = ["data", "wrong-data", "cut-byte", "frame-length"];
            doubt(&mut judgement, &counts, at, self.resolution);
        }
        withhold_empty_pass(&mut judgement);
        judgement
    }
}
