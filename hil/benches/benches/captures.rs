//! The capture readers and the one-wire judge, on eight busy lanes or a scope's trace of one.
//! Throughput is in edges.

#[path = "../../trace/tests/files/saved.rs"]
#[expect(dead_code, reason = "the rest is for the tests")]
mod saved;
#[path = "../../trace/tests/files/support.rs"]
#[expect(dead_code, reason = "the rest is for the tests")]
mod support;
#[path = "../../trace/tests/files/traces.rs"]
#[expect(dead_code, reason = "the rest is for the tests")]
mod traces;

use std::path::Path;
use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput};
use ledrig_judge::onewire::{OneWire, Spec};
use ledrig_judge::{Chip, Judge, Verdict};
use ledrig_trace::{
    Batch, Edge, EdgeSource, Flow, Header, Lane, Level, OpenOptions, Recording, Resolution,
    SampleRate,
};

use crate::traces::{TRACE, Trace};

const LANES: u16 = 8;
const RATE: SampleRate = SampleRate::mhz(24);
/// In samples: the high times of a 0 and a 1, the period, and the reset.
const HIGH: [u64; 2] = [9, 19];
const PERIOD: u64 = 30;
const RESET: u64 = 2400;
const FRAMES_A_SECOND: usize = 110;
const PIXELS: usize = 300;

/// WS2812B frames of random pixels.
fn busy_lanes(frames: usize) -> Recording {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut edges, mut now) = (Vec::new(), RESET);
    for _ in 0..frames {
        for _ in 0..24 * PIXELS {
            for lane in 0..LANES {
                let fall = now + HIGH[usize::from(random.bool())];
                for (tick, level) in [(now, Level::High), (fall, Level::Low)] {
                    edges.push(Edge {
                        at: RATE.time_of(tick),
                        lane,
                        level,
                    });
                }
            }
            now += PERIOD;
        }
        now += RESET;
    }
    edges.sort_by_key(|edge| (edge.at, edge.lane));
    let lane = |index| Lane {
        name: format!("D{index}"),
        initial: Level::Low,
    };
    let header = Header {
        lanes: (0..LANES).map(lane).collect(),
        resolution: Resolution::Sampled(RATE),
    };
    Recording {
        header,
        edges,
        end: RATE.time_of(now),
    }
}

/// Hands `take` each batch of a file.
fn read(path: &Path, mut take: impl FnMut(&Batch)) {
    let mut source = ledrig_trace::open(path, &OpenOptions::default()).unwrap();
    let (mut batch, mut flow) = (Batch::default(), Flow::More);
    while flow == Flow::More {
        flow = source.read_batch(&mut batch).unwrap();
        take(&batch);
    }
}

fn readers(criterion: &mut Criterion, capture: &Recording, folder: &Path) {
    let trace = Trace {
        bits: 4_000,
        ..TRACE
    };
    let samples = trace.samples();
    let (busy, one) = (capture.edges.len(), trace.switches().len());
    let table = |seconds| format!("{seconds:.9}");
    let mut files = vec![
        ("sr", busy, support::to_sr(capture)),
        ("sal", busy, saved::to_sal(capture)),
        ("vcd", busy, support::to_vcd(capture)),
        ("csv", busy, support::to_csv(capture, table).into_bytes()),
        (
            "scope/csv",
            one,
            traces::to_table(&samples, trace.period).into_bytes(),
        ),
    ];
    let binaries = traces::binaries(&samples).into_iter();
    let names = ["sr", "saleae-0", "saleae-1", "keysight", "tektronix"]
        .map(|format| format!("scope/{format}"));
    files.extend(
        names
            .iter()
            .zip(binaries)
            .map(|(name, (_, file))| (&name[..], one, file)),
    );

    let mut group = criterion.benchmark_group("readers");
    group.sampling_mode(SamplingMode::Flat);
    for (name, edges, file) in files {
        let path = folder.join("capture");
        std::fs::write(&path, file).unwrap();
        group.throughput(Throughput::Elements(edges as u64));
        group.bench_function(name, |bencher| {
            let mut count = 0;
            read(&path, |batch| count += batch.edges().count());
            assert_eq!(count, edges);
            bencher.iter(|| read(&path, |batch| _ = std::hint::black_box(batch)));
        });
    }
}

fn judge(criterion: &mut Criterion, capture: &Recording, folder: &Path) {
    let (path, mut steps) = (folder.join("capture.sr"), Vec::new());
    std::fs::write(&path, support::to_sr(capture)).unwrap();
    read(&path, |batch| steps.push(batch.clone()));
    let edges = capture
        .edges
        .chunks(8192)
        .map(|edges| Batch::Edges(edges.to_vec()));

    let mut group = criterion.benchmark_group("judge");
    group.sampling_mode(SamplingMode::Flat);
    group.throughput(Throughput::Elements(capture.edges.len() as u64));
    for (name, batches) in [("by-edges", edges.collect()), ("by-steps", steps)] {
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                let spec = Spec::new(Chip::named("ws2812b").unwrap().clone());
                let mut judge = Box::new(OneWire::new(&capture.header, spec));
                for batch in &batches {
                    match batch {
                        Batch::Edges(edges) => judge.feed(edges),
                        Batch::Steps(steps) => judge.feed_steps(steps),
                    }
                }
                assert_eq!(judge.finish(capture.end).verdict(), Verdict::Pass);
            });
        });
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .sample_size(20)
        .configure_from_args();
    let folder = tempfile::tempdir().unwrap();
    readers(
        &mut criterion,
        &busy_lanes(FRAMES_A_SECOND / 10),
        folder.path(),
    );
    // In less, the study of each lane's first bits would be all that is timed.
    judge(&mut criterion, &busy_lanes(FRAMES_A_SECOND), folder.path());
    criterion.final_summary();
}
