//! The bytes of zip members, checked against their sizes and checksums.

use std::io::{BufRead, BufReader, Read};

use crc32fast::Hasher;
use flate2::{Decompress, FlushDecompress, Status};
use rawzip::CompressionMethod;

use super::{Member, Series};
use crate::read::bytes::{Bytes, Span};
use crate::read::error::{Cause, Fault, Place};

pub(super) struct Unpacker {
    series: Series,
    started: usize,
    input: BufReader<Span>,
    inflater: Decompress,
    crc: Hasher,
    /// With how many of its bytes are still to come.
    reading: Option<(Member, u64)>,
}

impl Unpacker {
    pub(super) fn new(series: Series) -> Self {
        Self {
            input: BufReader::new(series.archive.file.part(0..0)),
            series,
            started: 0,
            inflater: Decompress::new(false),
            crc: Hasher::new(),
            reading: None,
        }
    }

    fn next_bytes(&mut self, block: &mut [u8]) -> Result<usize, Cause> {
        loop {
            match (self.read(block)?, self.series.members.get(self.started)) {
                (0, Some(&member)) => {
                    self.started += 1;
                    self.start(member)?;
                }
                (count, _) => return Ok(count),
            }
        }
    }

    fn start(&mut self, member: Member) -> Result<(), Cause> {
        let known = [CompressionMethod::STORE, CompressionMethod::DEFLATE];
        if member.encrypted || !known.contains(&member.method) {
            let what = "encrypted or compressed in a way that analyzers do not use";
            let advice = "save it again from the analyzer's own program";
            return Err(Cause::Unsupported(what, advice));
        }
        let archive = &self.series.archive;
        let entry = (archive.zip.get_entry(member.location)).map_err(Cause::damaged)?;
        let (start, end) = entry.compressed_data_range();
        self.input = BufReader::new(archive.file.part(start..end));
        self.inflater.reset(false);
        self.crc.reset();
        self.reading = Some((member, member.location.uncompressed_size_hint()));
        Ok(())
    }

    /// Fills the start of `block`. Gives zero once the member has ended and its checksum is right.
    fn read(&mut self, block: &mut [u8]) -> Result<usize, Cause> {
        let Some((member, left)) = self.reading else {
            return Ok(0);
        };
        let count = match member.method {
            CompressionMethod::STORE => self.input.read(block)?,
            _ => self.inflate(block)?,
        };
        if count as u64 > left || (count == 0 && left > 0) {
            return Err(Cause::damaged(
                "its size is not the one in the zip directory",
            ));
        }
        self.crc.update(&block[..count]);
        if count as u64 == left && self.crc.clone().finalize() != member.crc {
            return Err(Cause::damaged("its checksum is wrong"));
        }
        self.reading = (count > 0).then_some((member, left - count as u64));
        Ok(count)
    }

    fn inflate(&mut self, block: &mut [u8]) -> Result<usize, Cause> {
        loop {
            let before = (self.inflater.total_in(), self.inflater.total_out());
            let status = (self.inflater)
                .decompress(self.input.fill_buf()?, block, FlushDecompress::None)
                .map_err(|_| Cause::damaged("it does not decompress"))?;
            let used = (self.inflater.total_in() - before.0) as usize;
            let count = (self.inflater.total_out() - before.1) as usize;
            self.input.consume(used);
            if count > 0 || used == 0 || status == Status::StreamEnd {
                return Ok(count);
            }
        }
    }

    fn name(&self) -> String {
        let member = self.series.members.get(self.started.saturating_sub(1));
        self.series.name(member.and_then(|member| member.number))
    }
}

impl Bytes for Unpacker {
    fn fill(&mut self, block: &mut [u8]) -> Result<usize, Fault> {
        (self.next_bytes(block)).map_err(|cause| Place::Member(self.name()).fault(cause))
    }

    fn place(&self, offset: u64) -> Place {
        match self.series.count() {
            1 => Place::InMember(self.name(), offset),
            _ => Place::Member(self.name()),
        }
    }
}
