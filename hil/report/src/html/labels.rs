//! The bits and the pixels that are written under a waveform. `share` gives a time's place, in percent.

use ledrig_judge::{Bits, Clocked, Pixel};
use maud::{Markup, html};

use crate::text::printable;
use crate::{Trace, Waveform};

/// On each side of a fault, which keeps the page small.
const MOST_CLOCKS: usize = 64;

pub(super) fn one_wire(bits: &Bits, share: impl Fn(f64) -> f64) -> Markup {
    let cells = Cells::new(&bits.starts_ns, share);
    let values = bits.values.chars().map(|value| (value.to_string(), None));
    let pixels = bits
        .pixels
        .iter()
        .map(|pixel| (pixel.first_bit as usize, pixel));
    html! { (cells.bits(values)) (cells.pixels(pixels)) }
}

/// What the data lanes hold at the clock's rises near `at`.
pub(super) fn clocked(
    clocked: &Clocked,
    waveform: &Waveform,
    at: f64,
    share: impl Fn(f64) -> f64,
) -> Markup {
    let trace = |lane: &String| waveform.traces.iter().find(|trace| trace.lane == *lane);
    let changes = trace(&clocked.clock)
        .into_iter()
        .flat_map(|clock| clock.levels.array_windows());
    let rises = changes.filter(|[before, now]| (before.1, now.1) == (Some(false), Some(true)));
    let rises: Vec<_> = rises.map(|[_, (at, _)]| *at).collect();
    let middle = rises.partition_point(|&rise| rise < at);
    let rises = &rises[middle.saturating_sub(MOST_CLOCKS)..rises.len().min(middle + MOST_CLOCKS)];
    let cells = Cells::new(rises, share);

    let read = |lanes: &[String], rise: f64| {
        let bits: String = lanes
            .iter()
            .map(|lane| bit_before(trace(lane), rise))
            .collect();
        let light = |bit| if bit == '1' { "ff" } else { "00" };
        let colour = (lanes.len() == 3).then(|| bits.chars().map(light).collect());
        (bits, colour)
    };
    let first_bit = |start: f64| rises.iter().position(|&rise| rise == start);
    let pixels = clocked
        .pixels
        .iter()
        .filter_map(|(start, pixel)| Some((first_bit(*start)?, pixel)));
    html! {
        @for lanes in clocked.data.iter().filter(|lanes| rises.len() > 1 && lanes.iter().all(|it| trace(it).is_some())) {
            span.lane { (printable(&lanes.join(" "))) " at each rise" }
            (cells.bits(rises.iter().map(|&rise| read(lanes, rise))))
        }
        @if !clocked.pixels.is_empty() { (cells.pixels(pixels)) }
    }
}

fn bit_before(trace: Option<&Trace>, at: f64) -> char {
    let levels = trace.map_or(&[][..], |trace| &trace.levels);
    let before = levels[..levels.partition_point(|level| level.0 < at)].last();
    before
        .and_then(|level| level.1)
        .map_or('?', |high| if high { '1' } else { '0' })
}

/// Where bits are.
struct Cells<'a, F> {
    starts: &'a [f64],
    period: f64,
    share: F,
}

impl<'a, F: Fn(f64) -> f64> Cells<'a, F> {
    fn new(starts: &'a [f64], share: F) -> Self {
        let mut intervals: Vec<_> = starts.array_windows().map(|[a, b]| b - a).collect();
        intervals.sort_by(f64::total_cmp);
        let period = intervals.get(intervals.len() / 4).copied().unwrap_or(0.0);
        Self {
            starts,
            period,
            share,
        }
    }

    /// The start and the width of some bits, if they are wholly in view.
    fn place(&self, first: usize, count: usize) -> Option<(f64, f64)> {
        let from = (self.share)(*self.starts.get(first)?);
        let to = (self.share)(self.starts.get((first + count).checked_sub(1)?)? + self.period);
        (0.0 < from && to < 100.0).then_some((from, to - from))
    }

    /// A row of values, each perhaps with a colour in hex. Their type shrinks to fit until the view is zoomed.
    fn bits(&self, values: impl Iterator<Item = (String, Option<String>)>) -> Markup {
        let placed = values
            .enumerate()
            .filter_map(|(index, value)| Some((self.place(index, 1)?, value)));
        let placed: Vec<_> = placed.collect();
        let (width, digits) = placed
            .first()
            .map_or((0.0, 1), |((_, width), (text, _))| (*width, text.len()));
        html! {
            div.labels.bits style=(format!("--width:{width:.3};--digits:{digits}")) {
                @for ((from, _), (text, colour)) in placed {
                    @let edge = colour.as_ref().map(|colour| format!(";border-color:#{colour}"));
                    b.pixel[edge.is_some()] style={ (format!("left:{from:.2}%")) (edge.unwrap_or_default()) } { (text) }
                }
            }
        }
    }

    /// A row of pixels, each with the index of its first bit.
    fn pixels<'b>(&self, pixels: impl Iterator<Item = (usize, &'b Pixel)>) -> Markup {
        html! {
            div.labels {
                @for (first, pixel) in pixels {
                    @if let Some((from, width)) = self.place(first, pixel.bits as usize) {
                        @let colour = u32::from_str_radix(&pixel.shown, 16).unwrap_or(0);
                        b.pixel style=(format!("left:{from:.2}%;width:{width:.2}%;border-color:#{colour:06x}")) {
                            "pixel " (pixel.number) ": " (printable(&pixel.sent))
                        }
                    }
                }
            }
        }
    }
}
