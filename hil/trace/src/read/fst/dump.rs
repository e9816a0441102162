//! Writes an FST's wires and their values as pages of VCD.

use std::io::{BufRead, Seek, Write};
use std::sync::mpsc::SyncSender;

use fst_reader::{
    FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue, FstVarType,
};

const PAGE: usize = 64 << 10;
pub(super) const HAS_THREADS: bool = !cfg!(target_family = "wasm");

pub(super) enum Page {
    /// With the share of the file's time that it reaches.
    Text(Vec<u8>, f32),
    /// With the offset of the first block that may be at fault.
    Failed(u64),
}

pub(super) struct Dump {
    /// The first time and the offset of each block of values.
    starts: Vec<(u64, u64)>,
    pages: SyncSender<Page>,
    text: Vec<u8>,
    now: Option<u64>,
    end: u64,
}

impl Dump {
    pub(super) fn new(starts: Vec<(u64, u64)>, pages: SyncSender<Page>) -> Self {
        Self {
            starts,
            pages,
            text: Vec::new(),
            now: None,
            end: 0,
        }
    }

    /// `None` if the file is damaged, or the pages are no longer wanted.
    pub(super) fn write(&mut self, input: impl BufRead + Seek) -> Option<()> {
        let mut reader = FstReader::open(input).ok()?;
        let header = reader.get_header();
        writeln!(
            self.text,
            "$timescale 1e{} s $end",
            header.timescale_exponent
        )
        .ok()?;
        let (mut wires, mut wanted) = (Vec::new(), Some(()));
        let declare = |entry| wanted = wanted.and_then(|()| self.declare(entry, &mut wires));
        reader.read_hierarchy(declare).ok().and(wanted)?;
        self.text.extend(b"$enddefinitions $end\n");

        self.end = header.end_time;
        self.move_to(header.start_time)?;
        let change = |time, wire: FstSignalHandle, value: FstSignalValue| match value {
            FstSignalValue::String(bits) => self.change(time, wire.get_index(), bits).ok_or(()),
            FstSignalValue::Real(_) => Err(()),
        };
        (reader.read_signals(&FstFilter::filter_signals(wires), change)).ok()?;
        self.move_to(header.end_time)
    }

    /// `None` if the reader has gone, or has no room.
    pub(super) fn finish(mut self, whole: bool) -> Option<()> {
        let begun = |&&(start, _): &&(u64, u64)| Some(start) <= self.now;
        let last = match whole {
            true => Page::Text(std::mem::take(&mut self.text), 1.0),
            false => Page::Failed(self.starts.iter().rfind(begun).map_or(0, |block| block.1)),
        };
        self.send(last)
    }

    fn send(&self, page: Page) -> Option<()> {
        match HAS_THREADS {
            true => self.pages.send(page).ok(),
            false => self.pages.try_send(page).ok(),
        }
    }

    fn declare(
        &mut self,
        entry: FstHierarchyEntry,
        wires: &mut Vec<FstSignalHandle>,
    ) -> Option<()> {
        use FstVarType::{Event, GenericString, Parameter, Port};
        let written = match entry {
            FstHierarchyEntry::Scope { name, .. } => {
                writeln!(self.text, "$scope module {name} $end")
            }
            FstHierarchyEntry::UpScope => writeln!(self.text, "$upscope $end"),
            FstHierarchyEntry::Var {
                tpe,
                name,
                length: length @ 1..,
                handle,
                ..
            } if !tpe.is_real() && !matches!(tpe, Event | GenericString | Parameter | Port) => {
                let code = handle.get_index();
                wires.push(handle);
                writeln!(self.text, "$var wire {length} {code} {name} $end")
            }
            FstHierarchyEntry::Comment { string } => writeln!(self.text, "$comment {string} $end"),
            _ => Ok(()),
        };
        written.ok().and_then(|()| self.turn_page())
    }

    fn change(&mut self, time: u64, code: usize, bits: &[u8]) -> Option<()> {
        self.move_to(time)?;
        let known = |&bit: &u8| if b"01hlHL".contains(&bit) { bit } else { b'x' };
        self.text.push(b'b');
        self.text.extend(bits.iter().map(known));
        writeln!(self.text, " {code}").ok()?;
        self.turn_page()
    }

    fn move_to(&mut self, time: u64) -> Option<()> {
        if self.now != Some(time) {
            self.now = Some((self.now < Some(time)).then_some(time)?);
            writeln!(self.text, "#{time}").ok()?;
        }
        Some(())
    }

    fn turn_page(&mut self) -> Option<()> {
        if self.text.len() >= PAGE {
            let progress = self.now.unwrap_or(0) as f32 / self.end.max(1) as f32;
            let page = Page::Text(std::mem::take(&mut self.text), progress);
            self.send(page)?;
        }
        Some(())
    }
}
