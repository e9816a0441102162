//! The gate on sampled captures, and against baselines from the first release.

use std::fs::File;

use ledrig_trace::{Edge, Header, Lane, Level, Picoseconds, Resolution, SampleRate, SrWriter};

use crate::support::Folder;

/// Checks a 24 MHz capture of 60 pixels into the folder `out`. Widths are in nanoseconds, and each
/// `take` has a phase and a clock offset of its own. A high varies by up to `noise` each way.
fn capture(folder: &Folder, [t0h, t1h, noise]: [f64; 3], take: u32, out: &str) {
    let rate = SampleRate::mhz(24);
    let header = Header {
        lanes: vec![Lane {
            name: "DATA".to_owned(),
            initial: Level::Low,
        }],
        resolution: Resolution::Sampled(rate),
    };
    let stretch = 1.0 + f64::from(55 + 37 * take) * 1e-6;
    let seen =
        |ns: f64| rate.time_of(rate.tick_at_or_after(Picoseconds((ns * stretch * 1e3) as u64)));
    let mut writer =
        SrWriter::new(File::create(folder.path("strip.sr")).unwrap(), &header).unwrap();
    let mut now = 100_000.0 + 7.3 * f64::from(take);
    for bit in 1..=10 * 1440_u32 {
        let high = if (bit * bit + take) % 7 < 3 { t1h } else { t0h };
        let high = high + noise * (f64::from(bit * bit) + f64::from(take)).sin();
        let edges = [(now, Level::High), (now + high, Level::Low)];
        writer
            .write(&edges.map(|(at, level)| Edge {
                at: seen(at),
                lane: 0,
                level,
            }))
            .unwrap();
        now += if bit % 1440 == 0 { 700_000.0 } else { 1_250.0 };
    }
    writer.finish(seen(now)).unwrap();
    folder
        .ledrig(&format!("check strip.sr --out {out}"))
        .exits(0);
}

const GATE: &str = "gate new/report.json --baseline base.json";

fn with_baseline(widths: [f64; 3]) -> Folder {
    let folder = Folder::new();
    capture(&folder, widths, 0, "new");
    folder.ledrig(&format!("{GATE} --accept")).exits(0);
    folder
}

#[test]
fn a_change_of_under_a_third_of_a_sample_is_stopped() {
    for (t1h, noise) in [(925.0, 0.0), (928.0, 15.0)] {
        let folder = with_baseline([350.0, t1h, noise]);
        for take in 1..6 {
            capture(&folder, [350.0, t1h + 12.5, noise], take, "new");
            folder
                .ledrig(GATE)
                .exits(1)
                .says("the margin to 950 ns shrank");
        }
    }
}

#[test]
fn the_same_signal_captured_again_is_never_stopped() {
    // The last two sit on the datasheet's limits, and on a measured part's.
    for widths in [
        [350.0, 925.0, 0.0],
        [350.0, 928.0, 15.0],
        [250.0, 950.0, 0.0],
        [396.0, 646.0, 0.0],
    ] {
        let folder = with_baseline(widths);
        for take in 1..10 {
            capture(&folder, widths, take, "new");
            folder.ledrig(GATE).exits(0);
        }
    }
}

#[test]
fn a_warning_that_the_baselines_release_lacked_is_shown_and_stops_nothing() {
    let released = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released");
    let folder = Folder::new();
    folder
        .ledrig(&format!("run {released}/rig.yaml --out new"))
        .exits(0);
    let gated = folder.ledrig(&format!(
        "gate new/report.json --baseline {released}/baseline.json"
    ));
    gated
        .exits(0)
        .says("could not warn of this: every bit is a")
        .says("pass became warn");

    // Against a baseline that could have had them, the same warnings do stop it.
    let baseline = std::fs::read_to_string(format!("{released}/baseline.json")).unwrap();
    folder.write(
        "base.json",
        baseline.replace("\"evidence\"", "\"edition\": 2, \"evidence\""),
    );
    folder.ledrig(GATE).exits(1).says("pass became warn");
}

#[test]
fn a_strict_case_that_states_its_standard_fails_on_every_warning() {
    let folder = Folder::new();
    let case =
        "name: it, firmware: uno-six-lanes, pattern: picture, pixels: 2, time: 3 ms, strict: true";
    for standard in ["parts", "datasheet"] {
        folder.rig("uno", &[&format!("{case}, hold_to: {standard}")]);
        assert_eq!(
            folder.ledrig("run rig.yaml --json").exits(1).case()["hold_to"],
            standard
        );
    }
}
