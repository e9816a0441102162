//! The simulated Pico, in processor time for each 10 ms of its own. Throughput is in its cycles, so
//! 125 million a second is real time.

use std::time::Duration;

use cpu_time::ThreadTime;
use criterion::{Criterion, SamplingMode, Throughput};
use ledrig_pico::Pico;
use ledrig_pico::SwdRegister::{Ap, Dp};
use ledrig_sim::Board;
use ledrig_trace::Picoseconds;

const SPAN_MS: u64 = 10;
const CYCLES: u64 = SPAN_MS * 125_000;
/// By then the firmware is sending.
const START_MS: u64 = 50;

/// Built-in firmware, which never sleeps: it draws a frame, or polls until there is room for more.
fn sending(name: &str) -> Pico {
    let image = ledrig_firmware::images()
        .find(|image| image.name == name)
        .unwrap();
    let mut pico = Pico::new(image.flash).unwrap();
    pico.serial_write(format!("run random {} 300 1\n", image.lanes.len()).as_bytes());
    pico.run_until(Picoseconds::from_ms(START_MS), &mut Vec::new())
        .unwrap();
    pico
}

/// Also has a second machine run an instruction in every cycle, and toggle GP10 at 7 MHz.
fn with_full_rate_machine(mut pico: Pico) -> Pico {
    const PIO: u32 = 0x5030_0000;
    let select = 0x1f99 | 0x0100_2927u64 << 13;
    pico.swd_sequence([true; 50].into_iter().chain([false; 2]));
    pico.swd_sequence((0..48).map(|bit| select >> bit & 1 == 1));
    pico.swd_write(Dp(4), 0x5000_0000).unwrap();
    pico.swd_write(Ap(0), 0x12).unwrap();
    // set pins, 1; set x, 6; jmp x-- 2; set pins, 0; set x, 6; jmp x-- 5
    let program = [0xe001, 0xe026, 0x0042, 0xe000, 0xe026, 0x0045];
    // It wraps after that, has GP10 as its pin, and makes that an output.
    let writes: [(u32, &[u32]); 7] = [
        (0x4000_f000, &[1 << 11]),
        (0x4001_4054, &[7]),
        (PIO + 0x48, &program),
        (PIO + 0xcc, &[5 << 12]),
        (PIO + 0xdc, &[1 << 26 | 10 << 5]),
        (PIO + 0xd8, &[0xe081]),
        (PIO, &[1]),
    ];
    for (address, words) in writes {
        pico.swd_write(Ap(4), address).unwrap();
        words
            .iter()
            .for_each(|&word| pico.swd_write(Ap(12), word).unwrap());
    }
    pico
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .sample_size(20)
        .configure_from_args();
    let mut group = criterion.benchmark_group("pico");
    group
        .sampling_mode(SamplingMode::Flat)
        .throughput(Throughput::Elements(CYCLES));
    for (name, mut pico, least_edges) in [
        ("core-fed", sending("pico-ws2812-pio"), 10_000),
        ("dma-fed", sending("pico-demo"), 100_000),
        (
            "full-rate",
            with_full_rate_machine(sending("pico-ws2812-pio")),
            140_000,
        ),
    ] {
        let (mut now, mut edges) = (START_MS, Vec::new());
        group.bench_function(name, |bencher| {
            bencher.iter_custom(|spans| {
                let start = ThreadTime::now();
                for _ in 0..spans {
                    edges.clear();
                    for _ in 0..SPAN_MS {
                        now += 1;
                        pico.run_until(Picoseconds::from_ms(now), &mut edges)
                            .unwrap();
                    }
                    assert!(edges.len() > least_edges);
                }
                start.elapsed()
            });
        });
    }
    group.finish();
    criterion.final_summary();
}
