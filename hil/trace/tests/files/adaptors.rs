use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use ledrig_trace::*;

use crate::support::*;

/// Exact edges that toggle lanes `a` and `b`, both low at first, at these nanoseconds.
fn toggles(at: &[(u64, u16)], end: u64) -> Trickle {
    let lanes = ["a", "b"].map(|name| Lane {
        name: name.into(),
        initial: Level::Low,
    });
    let mut high = [false; 2];
    let edges = at.iter().map(|&(ns, lane)| {
        high[usize::from(lane)] ^= true;
        Edge {
            at: Picoseconds::from_ns(ns),
            lane,
            level: high[usize::from(lane)].into(),
        }
    });
    Trickle(Recording {
        header: Header {
            lanes: lanes.into(),
            resolution: Resolution::Exact,
        },
        edges: edges.collect(),
        end: Picoseconds::from_ns(end),
    })
}

#[test]
fn sampling_delays_edges_and_misses_short_pulses() {
    let at = [
        (10, 1),
        (100, 0),
        (210, 0),
        (290, 0),
        (399, 1),
        (401, 1),
        (510, 0),
    ];
    let seen = Recording::collect(Sampler::new(toggles(&at, 550), SampleRate::mhz(10))).unwrap();
    assert_eq!(sketch(&seen), "100:0=1 100:1=1 400:1=0 500:1=1");
    assert_eq!(seen.end, Picoseconds::from_ns(600));
    assert_eq!(
        seen.header.resolution,
        Resolution::Sampled(SampleRate::mhz(10))
    );
}

#[test]
fn sampling_again_claims_no_finer_resolution() {
    let again = Sampler::new(signal(1, SampleRate::mhz(4), 9, 9), SampleRate::mhz(100));
    assert_eq!(again.header().resolution.step(), Picoseconds::from_ns(260));
}

#[test]
fn chosen_lanes_are_reordered_renamed_and_inverted() {
    let source = || toggles(&[(5, 0), (5, 1), (9, 0)], 20);
    let picks = [
        Pick::new("B").inverted(true),
        Pick::new("a").renamed("data"),
    ];
    let both = Recording::collect(Select::new(source(), picks).unwrap()).unwrap();
    assert_eq!(lanes(&both), "b=1 data=0");
    assert_eq!(sketch(&both), "5:0=0 5:1=1 9:1=0");
    let one = Recording::collect(Select::new(source(), [Pick::new("b")]).unwrap()).unwrap();
    assert_eq!(sketch(&one), "5:0=1");
}

#[test]
fn a_bad_choice_of_lanes_is_explained() {
    let error = |names: [&str; 2]| {
        let select = Select::new(toggles(&[], 1), names.map(Pick::new));
        select.err().unwrap().to_string()
    };
    assert_eq!(
        error(["a", "c"]),
        "there is no lane `c`; the lanes are a, b"
    );
    assert_eq!(
        error(["a", "A"]),
        "lane `a` is chosen twice; choose it once"
    );
}

#[test]
fn reading_ahead_changes_nothing() {
    let recording = signal(3, MHZ_24, 9, 200);
    let ahead = ReadAhead::new(Trickle(recording.clone()));
    assert_eq!(Recording::collect(ahead).unwrap(), recording);
}

/// Counts its reads, and fails at the hundredth.
struct Counting(Header, Arc<AtomicUsize>);

impl EdgeSource for Counting {
    type Error = &'static str;

    fn header(&self) -> &Header {
        &self.0
    }

    fn read(&mut self, _: &mut Vec<Edge>) -> Result<Flow, Self::Error> {
        if self.1.fetch_add(1, SeqCst) < 99 {
            Ok(Flow::More)
        } else {
            Err("unplugged")
        }
    }
}

#[test]
fn reading_ahead_is_bounded_drops_its_source_and_passes_errors_on() {
    let reads = Arc::new(AtomicUsize::new(0));
    let start = || ReadAhead::new(Counting(toggles(&[], 1).0.header, reads.clone()));
    let mut ahead = start();
    assert_eq!(ahead.read(&mut Vec::new()), Ok(Flow::More));
    std::thread::sleep(std::time::Duration::from_millis(20));
    drop(ahead);
    assert!(reads.load(SeqCst) <= 5);
    assert_eq!(Arc::strong_count(&reads), 1);
    assert_eq!(Recording::collect(start()), Err("unplugged"));
}
