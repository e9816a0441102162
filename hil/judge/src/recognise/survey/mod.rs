//! What one stretch of a capture holds. Each kind takes its lanes in turn, the surest first.

mod buses;
mod motors;

use ledrig_trace::{Header, Picoseconds};

use super::one_wire::{self, Dialect};
use super::pulse_code::Likeness;
use super::reading::{Kind, Reading};
use super::{motion, serial};
use crate::signals::sample::{Pulse, Track, median, share};

pub(super) struct Survey<'a> {
    header: &'a Header,
    tracks: &'a [Track],
    /// The lanes that may be taken for data.
    wanted: &'a [bool],
    /// For each lane that moves, what it is.
    pub(super) kinds: Vec<Option<Kind>>,
    /// Each with its other ways of being read. LEDs come first.
    pub(super) readings: Vec<(Reading, Vec<String>)>,
    /// The other ways to read lanes that are in no reading.
    pub(super) doubts: Vec<String>,
}

impl<'a> Survey<'a> {
    pub(super) fn of(header: &'a Header, tracks: &'a [Track], wanted: &'a [bool]) -> Self {
        let mut survey = Self {
            header,
            tracks,
            wanted,
            kinds: vec![None; tracks.len()],
            readings: Vec::new(),
            doubts: Vec::new(),
        };
        let lanes: Vec<_> = tracks.iter().map(one_wire::examine).collect();
        survey.find_panel(&lanes);
        for lane in survey.free() {
            if lanes[lane].likeness == Likeness::Sure {
                survey.kinds[lane] = Some(Kind::OneWire);
            }
        }
        survey.find_buses(&lanes);
        for lane in survey.free() {
            survey.kinds[lane] = survey.lone_kind(lane, lanes[lane].likeness);
        }
        survey.find_one_wire(&lanes);
        survey.find_servos();
        survey.find_steppers();
        for lane in survey.free() {
            survey.kinds[lane] = Some(plain_kind(&tracks[lane]));
        }
        survey
    }

    fn name(&self, lane: usize) -> String {
        self.header.lanes[lane].name.clone()
    }

    /// The lanes that move and have no kind yet.
    fn free(&self) -> Vec<usize> {
        let is_free =
            |&lane: &usize| self.kinds[lane].is_none() && !self.tracks[lane].edges.is_empty();
        (0..self.tracks.len()).filter(is_free).collect()
    }

    fn lone_kind(&mut self, lane: usize, likeness: Likeness) -> Option<Kind> {
        let track = &self.tracks[lane];
        if likeness == Likeness::Endless {
            self.doubts.push(format!(
                "{} may be a clock, or a strip of one colour that never gets a reset; for a strip, give --protocol one-wire.",
                self.name(lane)
            ));
        }
        let serial = || serial::describe(track).map(Kind::Serial);
        let servo = || motion::is_servo(track).then_some(Kind::Servo);
        let strip = (likeness == Likeness::Likely).then_some(Kind::OneWire);
        strip.or_else(serial).or_else(servo)
    }

    fn all(&self, kind: &Kind) -> Vec<usize> {
        let is_it = |&lane: &usize| self.wanted[lane] && self.kinds[lane].as_ref() == Some(kind);
        (0..self.tracks.len()).filter(is_it).collect()
    }

    fn find_one_wire(&mut self, lanes: &[one_wire::Lane]) {
        let clear = self.all(&Kind::OneWire);
        // Short pulses that are nothing else may be a broken strip's: beside a strip, or if they
        // are all that there is and too few to show a rhythm.
        let mut moving = self.tracks.iter().filter(|track| !track.edges.is_empty());
        let is_scant = moving.clone().count() == 1 && moving.all(|track| track.edges.len() < 32);
        for lane in self
            .free()
            .into_iter()
            .filter(|_| is_scant || !clear.is_empty())
        {
            let track = &self.tracks[lane];
            let is_clock =
                !is_scant && track.is_clock() && lanes[lane].likeness != Likeness::Endless;
            if !track.starts_high && !is_clock && share(track.pulses(true), is_short) >= 0.5 {
                self.kinds[lane] = Some(Kind::OneWire);
            }
        }
        let all = self.all(&Kind::OneWire);
        let Some(first) = clear.first().or(all.first()).map(|&lane| &lanes[lane]) else {
            return;
        };
        let (dialect, doubt) = match clear
            .iter()
            .all(|&lane| lanes[lane].dialect == first.dialect)
        {
            true => (first.dialect.clone(), first.doubt),
            false => (
                Dialect::default(),
                Some(
                    "The lanes differ in their idle level or their bytes a pixel; if they are meant to, judge each with --lane.",
                ),
            ),
        };
        let names = all.into_iter().map(|lane| self.name(lane));
        let reading = Reading::OneWire(names.collect(), dialect);
        self.readings
            .insert(0, (reading, doubt.into_iter().map(str::to_owned).collect()));
    }
}

fn is_short(pulse: Pulse) -> bool {
    pulse.mark < 2_500_000
}

fn plain_kind(track: &Track) -> Kind {
    let widths = || track.edges.windows(2).map(|pair| pair[1] - pair[0]);
    if track.edges.len() < 16 {
        Kind::Sparse
    } else if median(widths()) <= track.step + 1 {
        Kind::TooFast
    } else if track.is_clock() {
        Kind::Steady(Picoseconds(track.period))
    } else {
        Kind::Unknown
    }
}
