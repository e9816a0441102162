//! Cuts the signal around each finding out of a capture file, for the report to draw.
//!
//! A judge knows of a fault only some time after it, so this is a second pass.

use std::collections::HashMap;

use ledrig_judge::Finding;
use ledrig_report::{Trace, Waveform};
use ledrig_trace::{Capture, Edge, EdgeSource, Flow, Header, Level, OpenOptions, Origin};

const MOST_WAVEFORMS: usize = 32;
/// A fault on many lanes is drawn for the first few.
const MOST_OF_A_KIND: usize = 3;
const MOST_TRACES: usize = 8;
const MOST_EDGES: usize = 600;

/// Empty if the file cannot be read again, as a pipe cannot.
pub(crate) fn around(
    findings: &[Finding],
    origin: &Origin,
    options: &OpenOptions,
) -> Vec<Waveform> {
    let source = (!findings.is_empty()).then(|| Capture::open(origin, options, None).ok());
    let Some(mut source) = source.flatten() else {
        return Vec::new();
    };
    let mut drawn = HashMap::new();
    let wanted = findings.iter().enumerate().filter(|(_, finding)| {
        let count = drawn
            .entry((&finding.kind, &finding.effect, &finding.cause))
            .or_insert(0);
        *count += 1;
        *count <= MOST_OF_A_KIND
    });
    let cuts = wanted.filter_map(|(index, finding)| Cut::new(index, finding, source.header()));
    let mut cuts: Vec<_> = cuts.take(MOST_WAVEFORMS).collect();

    let mut edges = Vec::new();
    while cuts.iter().any(|cut| !cut.done) {
        let Ok(flow) = source.read(&mut edges) else {
            return Vec::new();
        };
        for cut in &mut cuts {
            cut.take(&edges);
            if let Flow::End(end) = flow {
                (cut.waveform.to_ns, cut.done) = (cut.waveform.to_ns.min(end.as_ns()), true);
            }
        }
    }
    let waveforms = cuts.into_iter().map(|cut| cut.waveform);
    waveforms
        .filter(|waveform| waveform.traces.iter().any(|trace| trace.levels.len() > 1))
        .collect()
}

struct Cut {
    waveform: Waveform,
    /// The lane of each trace.
    lanes: Vec<u16>,
    /// How many of them the finding is about. The rest are there for their bits.
    own: usize,
    done: bool,
}

impl Cut {
    fn new(index: usize, finding: &Finding, header: &Header) -> Option<Self> {
        let own = finding
            .lane
            .iter()
            .chain(&finding.related_lanes)
            .take(MOST_TRACES);
        let read =
            (finding.clocked.iter()).flat_map(|it| it.data.iter().flatten().chain([&it.clock]));
        let mut lanes: Vec<_> = own.filter_map(|name| header.find(name)).collect();
        let own = lanes.len();
        for lane in read.filter_map(|name| header.find(name)) {
            lanes.extend((!lanes.contains(&lane)).then_some(lane));
        }
        let near = finding.width_ns.map_or(4_000.0, |width| {
            (width * 12.0).clamp(300.0, 4_000.0).max(width / 8.0)
        });
        // Enough for a whole pixel on one side or the other.
        let pixel = match (
            &finding.bits,
            finding.clocked.as_ref().map(|it| &it.pixels[..]),
        ) {
            (Some(_), _) => 32_000.0,
            (_, Some([(first, _), (second, _), ..])) => (second - first) * 1.25,
            _ => 0.0,
        };
        let margin = near.max(pixel);
        let from_ns = (finding.at_ns - margin).max(0.0);
        let trace = |&lane: &u16| {
            let lane = &header.lanes[usize::from(lane)];
            Trace {
                lane: lane.name.clone(),
                levels: vec![(from_ns, level(lane.initial))],
            }
        };
        let waveform = Waveform {
            finding: index,
            from_ns,
            to_ns: finding.at_ns + finding.width_ns.unwrap_or(0.0) + margin,
            traces: lanes.iter().map(trace).collect(),
        };
        (!lanes.is_empty()).then_some(Self {
            waveform,
            lanes,
            own,
            done: false,
        })
    }

    fn take(&mut self, edges: &[Edge]) {
        let Waveform {
            from_ns,
            to_ns,
            traces,
            ..
        } = &mut self.waveform;
        for edge in edges {
            let at = edge.at.as_ns();
            self.done |= at >= *to_ns;
            if self.done {
                return;
            }
            let Some(trace) = self.lanes.iter().position(|&lane| lane == edge.lane) else {
                continue;
            };
            let levels = &mut traces[trace].levels;
            if at <= *from_ns {
                levels[0].1 = level(edge.level);
            } else if levels.len() < MOST_EDGES {
                levels.push((at, level(edge.level)));
            } else if trace < self.own || self.own == 0 {
                *to_ns = at;
            } else {
                // Too many bits to label, and they must not cut the fault itself short.
                traces.truncate(self.own);
                self.lanes.truncate(self.own);
            }
        }
    }
}

fn level(level: Level) -> Option<bool> {
    (level != Level::Unknown).then_some(level == Level::High)
}

#[cfg(test)]
mod tests {
    use ledrig_judge::{Clocked, Verdict};
    use ledrig_trace::{Lane, Picoseconds, Resolution};

    use super::*;

    /// The waveform of a pulse of 100 us on `OE`, beside a clock that has an edge every `half_period` ns.
    fn beside_a_clock(half_period: usize) -> Waveform {
        let lanes = ["OE", "CLK"].map(|name| Lane {
            name: name.to_owned(),
            initial: Level::Low,
        });
        let header = Header {
            lanes: lanes.to_vec(),
            resolution: Resolution::Exact,
        };
        let mut finding = Finding::new("stall", Verdict::Fail, String::new());
        let mut clocked = Clocked::default();
        clocked.clock = "CLK".to_owned();
        (finding.lane, finding.clocked) = (Some("OE".to_owned()), Some(clocked));
        (finding.at_ns, finding.width_ns) = (20_000.0, Some(100_000.0));

        let edge = |ns, lane, is_high: bool| Edge {
            at: Picoseconds::from_ns(ns),
            lane,
            level: is_high.into(),
        };
        let clock = (0..200_000)
            .step_by(half_period)
            .zip([true, false].into_iter().cycle());
        let mut edges = Vec::from_iter(clock.map(|(ns, is_high)| edge(ns, 1, is_high)));
        edges.extend([edge(20_000, 0, true), edge(120_000, 0, false)]);
        edges.sort_by_key(|edge| edge.at);
        let mut cut = Cut::new(0, &finding, &header).unwrap();
        cut.take(&edges);
        cut.waveform
    }

    #[test]
    fn a_clock_too_busy_to_draw_is_dropped_and_the_fault_stays_whole() {
        let [slow, busy] = [1_000, 50].map(beside_a_clock);
        assert_eq!((slow.traces.len(), busy.traces.len()), (2, 1));
        assert_eq!(
            busy.traces[0].levels.last(),
            Some(&(120_000.0, Some(false)))
        );
    }
}
