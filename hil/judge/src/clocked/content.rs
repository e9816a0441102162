//! What a lane's frames hold, against what they should.

use std::fmt::Write;

use super::chip::ClockedChip;
use super::faults::{Fault, Faults, Place};
use super::frame::Bits;
use crate::chip::hex;
use crate::film::Reel;
use crate::{Picture, Pixel, Verdict};

/// Keeps reports small.
const MOST_COLUMNS: usize = 1152;

const BAD_HEADER: Fault = Fault::new(
    "pixel-header",
    Verdict::Fail,
    "The LED does not take this for a pixel, so it and those after it show the wrong colours.",
)
.because("The driver is for another chip, or a clock was lost or added.");
const ODD_HEADER: Fault = Fault::new(
    "pixel-header",
    Verdict::Warn,
    "Measured parts need only the first of those bits.",
);
const WRONG: Fault = Fault::new(
    "wrong-data",
    Verdict::Fail,
    "The LED shows the wrong colour.",
);

/// What a strip should show.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expected {
    /// This red, green and blue on every pixel, at any brightness.
    Solid([u8; 3]),
    /// These frames over and over, from any one of them: each its pixels' bytes as on the wire.
    Frames(Vec<Vec<u8>>),
}

pub(super) struct Content {
    expected: Option<Expected>,
    /// The expected frames with which the capture may have begun.
    starts: Vec<usize>,
    /// The first wrong frame, or else the first: its number, its bytes and the expected ones.
    sample: Option<(u64, Vec<u8>, Option<Vec<u8>>)>,
    has_wrong_sample: bool,
    pub(super) reel: Reel,
}

impl Content {
    pub(super) fn new(expected: Option<Expected>) -> Self {
        let starts = match &expected {
            Some(Expected::Frames(frames)) => (0..frames.len()).collect(),
            _ => Vec::new(),
        };
        Self {
            expected,
            starts,
            sample: None,
            has_wrong_sample: false,
            reel: Reel::default(),
        }
    }

    pub(super) fn is_expected(&self) -> bool {
        self.expected.is_some()
    }

    pub(super) fn take(
        &mut self,
        chip: &ClockedChip,
        bits: &Bits,
        number: u64,
        faults: &mut Faults,
    ) {
        let (layout, size) = (chip.layout, chip.layout.bytes());
        let bytes = &bits.bytes[..(bits.len / layout.bits()) as usize * size];
        let place = |pixel: usize| Place {
            at: bits.time_of(pixel * size),
            frame: Some(number),
            pixel: Some(pixel as u64),
        };
        for (index, pixel) in bytes.chunks(size).enumerate() {
            let fault = match layout.judge(pixel) {
                Verdict::Pass => continue,
                Verdict::Warn => ODD_HEADER,
                _ => BAD_HEADER,
            };
            faults.add(fault, place(index), || {
                let (pixel, rule) = (hex(pixel), layout.rule());
                format!("pixel {index} of frame {number} is {pixel}, and {rule}")
            });
        }

        self.reel
            .add(number, place(0).at, || lights(chip, bytes).collect());
        let wanted = self.wanted(chip, bytes, number);
        let wrong = wanted.as_ref().filter(|wanted| *wanted != bytes);
        if let Some(wanted) = wrong {
            let same = bytes.iter().zip(wanted).take_while(|(a, b)| a == b);
            let index = same.count() / size;
            faults.add(WRONG, place(index), || {
                let [seen, wanted] = [bytes, wanted]
                    .map(|frame| frame.chunks(size).nth(index).map_or("absent".into(), hex));
                format!("pixel {index} of frame {number} is {seen}, not {wanted}")
            });
        }
        faults.illustrate(number, |pixel| {
            let pixels = (0..).zip(bytes.chunks(size).zip(lights(chip, bytes)));
            let near = pixels.skip(pixel.saturating_sub(1) as usize).take(3);
            let label = |(number, (sent, shown)): (u64, (&[u8], [u8; 3]))| {
                let (sent, shown, bits) = (hex(sent), hex(&shown), layout.bits() as u32);
                (
                    place(number as usize).at.as_ns(),
                    Pixel {
                        number,
                        first_bit: 0,
                        bits,
                        sent,
                        shown,
                    },
                )
            };
            near.map(label).collect()
        });
        if self.sample.is_none() || (wrong.is_some() && !self.has_wrong_sample) {
            self.has_wrong_sample = wrong.is_some();
            self.sample = Some((number, bytes.to_vec(), wanted));
        }
    }

    fn wanted(&mut self, chip: &ClockedChip, bytes: &[u8], number: u64) -> Option<Vec<u8>> {
        match self.expected.as_ref()? {
            Expected::Solid(colour) => {
                let (mut wanted, colours) = (bytes.to_vec(), chip.order.to_wire(colour));
                for pixel in wanted.chunks_mut(chip.layout.bytes()) {
                    chip.layout.paint(pixel, &colours);
                }
                Some(wanted)
            }
            Expected::Frames(frames) => {
                let from = |start: &usize| &frames[(start + number as usize) % frames.len()];
                if self.starts.iter().any(|start| from(start) == bytes) {
                    self.starts.retain(|start| from(start) == bytes);
                }
                self.starts.first().map(from).cloned()
            }
        }
    }
}

/// The red, green and blue of each pixel.
fn lights(chip: &ClockedChip, bytes: &[u8]) -> impl Iterator<Item = [u8; 3]> {
    let colours = chip.order.to_wire(&[0, 1, 2]);
    bytes.chunks_exact(chip.layout.bytes()).map(move |pixel| {
        let mut rgb = [0; 3];
        for (&colour, level) in colours.iter().zip(chip.layout.light(pixel)) {
            rgb[usize::from(colour)] = level;
        }
        rgb
    })
}

/// One row a lane.
pub(super) fn picture(chip: &ClockedChip, lanes: &[&Content]) -> Option<Picture> {
    let size = chip.layout.bytes();
    let samples = || lanes.iter().filter_map(|lane| lane.sample.as_ref());
    let pixels = samples().map(|(_, bytes, _)| bytes.len() / size).max()?;
    let width = pixels.min(MOST_COLUMNS);
    let draw = |is_wanted: bool| {
        let mut drawn = String::new();
        for lane in lanes {
            let bytes = lane
                .sample
                .as_ref()
                .and_then(|(_, shown, wanted)| match is_wanted {
                    true => wanted.as_ref(),
                    false => Some(shown),
                });
            let lit = bytes.into_iter().flat_map(|bytes| lights(chip, bytes));
            drawn.extend(
                lit.chain(std::iter::repeat([0; 3]))
                    .take(width)
                    .map(|rgb| hex(&rgb)),
            );
        }
        drawn
    };
    let number = samples().next()?.0;
    let mut title = match samples().all(|sample| sample.0 == number) {
        true => format!("Frame {number}"),
        false => "Each lane's first wrong frame, or else its first".to_owned(),
    };
    if pixels > width {
        let _ = write!(title, ", first {width} pixels");
    }
    (width > 0).then(|| Picture {
        title,
        width: width as u32,
        height: lanes.len() as u32,
        shown: draw(false),
        expected: samples()
            .any(|sample| sample.2.is_some())
            .then(|| draw(true)),
    })
}
