//! GTKWave's FST. The `fst-reader` crate unpacks it, and it is then read as the VCD that it stands for.

mod blocks;
mod dump;

use std::cell::Cell;
use std::io::{self, Cursor, Read};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::sync::mpsc::{self, Receiver};

use super::error::{Cause, Fault, Place};
use super::lines::{Input, Lines};
use super::{OpenOptions, Opened, vcd};
use crate::read::origin::Origin;
use blocks::Checked;
use dump::{Dump, HAS_THREADS, Page};

/// With no thread, all of the VCD is held at once: up to 256 MiB.
const MOST_PAGES: usize = 4096;

pub(super) fn open(origin: &Origin, options: &OpenOptions) -> Result<Opened, Fault> {
    let checked = Checked::open(origin)?;
    let (sender, pages) = mpsc::sync_channel(if HAS_THREADS { 1 } else { MOST_PAGES });
    let unpack = move || {
        let mut dump = Dump::new(checked.starts, sender);
        let outcome = without_panic(|| dump.write(checked.input));
        dump.finish(outcome.flatten().is_some())
    };
    // The crate gives all values in one call, so it needs a thread of its own to be read in batches.
    if HAS_THREADS {
        std::thread::Builder::new().spawn(unpack)?;
    } else {
        unpack().ok_or(Cause::NeedsThreads)?;
    }
    let pages = Pages {
        pages,
        text: Cursor::default(),
        progress: 0.0,
        failed_at: None,
    };
    Ok(Opened {
        format: "FST",
        ..vcd::open(Lines::new(Box::new(pages))?, options)?
    })
}

/// The crate panics on some damaged files. That is caught, and not printed as if it were a crash.
fn without_panic<T>(work: impl FnOnce() -> T) -> Option<T> {
    thread_local!(static EXPECTED: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !EXPECTED.get() {
                report(panic);
            }
        }));
    });
    EXPECTED.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    EXPECTED.set(false);
    outcome.ok()
}

struct Pages {
    pages: Receiver<Page>,
    text: Cursor<Vec<u8>>,
    progress: f32,
    failed_at: Option<u64>,
}

impl Read for Pages {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.text.position() == self.text.get_ref().len() as u64 {
            match self.pages.recv() {
                Ok(Page::Text(text, progress)) => {
                    (self.text, self.progress) = (Cursor::new(text), progress.max(self.progress));
                }
                Ok(Page::Failed(offset)) => {
                    self.failed_at = Some(offset);
                    let cause = Cause::damaged("the FST does not unpack from here on");
                    return Err(io::Error::other(cause));
                }
                Err(_) => break,
            }
        }
        self.text.read(buffer)
    }
}

impl Input for Pages {
    fn progress(&self) -> f32 {
        self.progress
    }

    fn place(&self, _line: u64) -> Place {
        self.failed_at.map_or(Place::Whole, Place::Byte)
    }
}
