//! Why a capture file cannot be read.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::limit::Limit;

/// A capture file that cannot be read: its name, the place in it and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{}{place}: {cause}", path.display())]
pub struct ReadError {
    path: PathBuf,
    place: Place,
    cause: Cause,
}

impl ReadError {
    /// The file or folder that is at fault.
    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// A [`ReadError`] whose path may still be empty. Boxed, to keep results small in inner loops.
#[derive(Debug)]
pub(super) struct Fault(Box<ReadError>);

impl Fault {
    /// Names the file, unless a file within it has been named.
    pub(super) fn in_file(mut self, path: &Path) -> Self {
        if self.0.path.as_os_str().is_empty() {
            self.0.path = path.to_owned();
        }
        self
    }
}

impl From<Fault> for ReadError {
    fn from(fault: Fault) -> Self {
        *fault.0
    }
}

impl<C: Into<Cause>> From<C> for Fault {
    fn from(cause: C) -> Self {
        Place::Whole.fault(cause)
    }
}

#[derive(Clone, Debug)]
pub(super) enum Place {
    Whole,
    Line(u64),
    Byte(u64),
    Member(String),
    /// A byte of a member, once that is unpacked.
    InMember(String, u64),
}

impl Place {
    #[cold]
    pub(super) fn fault(self, cause: impl Into<Cause>) -> Fault {
        Fault(Box::new(ReadError {
            path: PathBuf::new(),
            place: self,
            cause: cause.into(),
        }))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole => Ok(()),
            Self::Line(number) => write!(f, ", line {number}"),
            Self::Byte(offset) => write!(f, ", byte {offset}"),
            Self::Member(name) => write!(f, ", zip member {}", Quote::new(name)),
            Self::InMember(name, offset) => {
                write!(f, ", zip member {}, byte {offset}", Quote::new(name))
            }
        }
    }
}

/// Text from a file, short and safe to print.
#[derive(Debug)]
pub(super) struct Quote(String);

impl Quote {
    pub(super) fn new(text: impl AsRef<[u8]>) -> Self {
        let text = String::from_utf8_lossy(text.as_ref());
        let mut letters = text.chars().map(|c| if c.is_control() { '?' } else { c });
        let mut short: String = letters.by_ref().take(48).collect();
        short.extend(letters.next().map(|_| "..."));
        Self(short)
    }
}

impl fmt::Display for Quote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.0)
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("{0}")]
    Limit(#[from] Limit),
    #[error("this is not a regular file; save the capture to a file first")]
    NotAFile,
    #[error("this file names its own channels; a count of them is only for raw samples")]
    NotRaw,
    #[error(
        "this FST dump is too large for the page; \
         use the `ledrig` command, or export it from GTKWave as VCD"
    )]
    NeedsThreads,
    #[error("the file is empty")]
    Empty,
    #[error("this is {0}, which cannot be read; {1}")]
    Unsupported(&'static str, &'static str),
    #[error(
        "this is in no known format; export the capture as CSV or VCD, \
         or if it holds raw samples, give their rate with --sample-rate"
    )]
    UnknownFormat,
    #[error(
        "this is in no known format, and its bytes do not look like samples of logic levels; \
         export the capture as CSV or VCD, or if it does hold raw samples, give --channels and --sample-rate"
    )]
    NotSamples,
    #[error("the file does not state its sample rate; give it with --sample-rate")]
    NoRate,
    #[error("there are no logic channels; enable one and capture or export again")]
    NoLanes,
    #[error("there are no samples; capture or export again")]
    NoSamples,
    #[error("the file ends {0}; it may have been cut short, so copy or export it again")]
    Truncated(&'static str),
    #[error("expected {0}, found {1}")]
    Expected(&'static str, Quote),
    #[error("{0} is missing")]
    Missing(&'static str),
    #[error("{0}; the file is damaged, so copy or export it again")]
    Damaged(String),
    #[error("version {0} of this format is not known; {1}")]
    Version(Quote, &'static str),
    #[error("{0}, so the file is damaged or has a layout that is not known; {1}")]
    Layout(&'static str, &'static str),
    #[error("{0}; convert the file with GTKWave's `fst2vcd`, or dump a VCD")]
    LargeFst(Limit),
    #[error(
        "the file ends after {0} of the {1} samples that its `Record Length` states; copy or export it again, or if it was shortened on purpose, delete that line"
    )]
    Short(u64, u64),
    #[error(
        "this sample is not one step after the last, as an oscilloscope's are; rows may have been lost, sorted or joined"
    )]
    Uneven,
    #[error(
        "this folder holds no Saleae export; give a capture file, or a folder with `digital_0.bin`"
    )]
    NoExport,
    #[error(
        "{0} is not UTF-8 or UTF-16 text, and its code page cannot be told; save the file as UTF-8"
    )]
    Encoding(Quote),
    #[error("this text is neither a VCD nor a CSV with a header such as `Time [s],Channel 0`")]
    NoHeader,
    #[error("no header such as `Time [s],Channel 0` has come, and {0}")]
    LateHeader(Limit),
    #[error(
        "expected {0} cells as in the header, found {1}; the row may be cut short, or have a decimal comma that is not in quotes"
    )]
    Cells(usize, Quote),
    #[error(
        "this time is not after the one before; the file may have been sorted, joined, rounded or cut short"
    )]
    Backwards,
    #[error(
        "a lane changes twice at {0}: precision was lost, as when a spreadsheet rounds times, and pulses with it; check the original export"
    )]
    PulseLost(Quote),
    #[error(
        "column {0} has a level here but none in its first row; put 0, 1 or X there, or delete the column"
    )]
    Mixed(usize),
    #[error(
        "the mark in {0} could stand for decimals or for thousands; save times without thousands separators"
    )]
    Thousands(Quote),
}

impl Cause {
    #[cold]
    pub(super) fn expected(what: &'static str, found: impl AsRef<[u8]>) -> Self {
        Self::Expected(what, Quote::new(found))
    }

    #[cold]
    pub(super) fn not_a_time(found: &[u8]) -> Self {
        let what =
            "a time such as `0.000016460` or an ISO 8601 date, without a spreadsheet's formatting";
        Self::expected(what, found)
    }

    #[cold]
    pub(super) fn damaged(how: impl ToString) -> Self {
        Self::Damaged(how.to_string())
    }
}
