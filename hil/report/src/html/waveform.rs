//! The signal around a finding, with the offending pulse or gap marked.

use std::fmt::Write;

use ledrig_judge::{Finding, Unit};
use maud::{Markup, html};

use super::labels;
use crate::figures::figure;
use crate::text::printable;
use crate::{Trace, Waveform};

/// The drawing stretches to the page, so it holds no text; these are its own units.
const WIDTH: f64 = 50_000.0;

pub(super) fn drawing(waveform: &Waveform, finding: &Finding) -> Markup {
    let span = waveform.to_ns - waveform.from_ns;
    let x = |at: f64| {
        ((at - waveform.from_ns) / span * WIDTH)
            .clamp(0.0, WIDTH)
            .round()
    };
    let start = x(finding.at_ns);
    let end = x(finding.at_ns + finding.width_ns.unwrap_or(0.0)).max(start + 10.0);
    let time = |ns| figure(Unit::Nanoseconds, ns);
    let share = |at: f64| x(at) / WIDTH * 100.0;
    html! {
        figure.waveform {
            div.view tabindex="0" data-centre={ (format!("{:.4}", (start + end) / 2.0 / WIDTH)) } {
                div.sheet {
                    @for (index, trace) in waveform.traces.iter().enumerate().filter(|(_, it)| is_drawn(it, finding)) {
                        span.lane { (printable(&trace.lane)) }
                        svg viewBox={ "0 0 " (WIDTH) " 40" } preserveAspectRatio="none" role="img" aria-label="waveform" {
                            rect.marked x=(start) y="1" width=(end - start) height="38" {}
                            path.trace d=(path(trace, x)) {}
                        }
                        @if let Some(bits) = finding.bits.as_ref().filter(|_| index == 0) { (labels::one_wire(bits, share)) }
                    }
                    @if let Some(clocked) = &finding.clocked { (labels::clocked(clocked, waveform, finding.at_ns, share)) }
                }
            }
            figcaption {
                (time(span)) " of signal. The dashed "
                @if let Some(width) = finding.width_ns { "box marks " (time(width)) " from " } @else { "line is at " }
                (time(finding.at_ns)) "."
            }
        }
    }
}

/// A panel's colours are shown by their labels alone, unless the finding is about them.
fn is_drawn(trace: &Trace, finding: &Finding) -> bool {
    let mut groups = finding.clocked.iter().flat_map(|clocked| &clocked.data);
    let mut own = finding.lane.iter().chain(&finding.related_lanes);
    own.any(|lane| *lane == trace.lane)
        || !groups.any(|lanes| lanes.len() == 3 && lanes.contains(&trace.lane))
}

fn path(trace: &Trace, x: impl Fn(f64) -> f64) -> String {
    let mut path = String::new();
    for &(at, level) in &trace.levels {
        let y = level.map_or(20, |high| if high { 7 } else { 33 });
        let _ = match path.is_empty() {
            true => write!(path, "M0 {y}"),
            false => write!(path, "H{}V{y}", x(at)),
        };
    }
    path + &format!("H{WIDTH}")
}
