//! The ESP32-C3 model against real time, on the built-in applications or on the files named.
//!
//! It counts the thread's CPU time, so other work on the machine matters little. Linux only.

use std::fs;

use cpu_time::ThreadTime;
use ledrig_esp32c3::Esp32c3;
use ledrig_sim::Board;
use ledrig_sim::esp::Assumptions;
use ledrig_trace::Picoseconds;

const MILLISECONDS: u64 = 10_000;

fn megabytes() -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let (_, rest) = status.split_once("VmRSS:").unwrap();
    let kilobytes: f64 = rest.split_whitespace().next().unwrap().parse().unwrap();
    kilobytes / 1e3
}

fn measure(name: &str, firmware: &[u8], command: &str) {
    let start = ThreadTime::now();
    let mut board = Esp32c3::new(firmware, &Assumptions::default()).unwrap();
    board.serial_write(command.as_bytes());
    let (mut edges, mut count, mut halfway) = (Vec::new(), 0, 0.0);
    for step in 1..=MILLISECONDS {
        board
            .run_until(Picoseconds::from_ms(step), &mut edges)
            .unwrap();
        board.serial_read();
        count += edges.len();
        edges.clear();
        if step == MILLISECONDS / 2 {
            halfway = megabytes();
        }
    }
    let speed = MILLISECONDS as f64 / 1e3 / start.elapsed().as_secs_f64();
    println!(
        "{name}: {speed:.2} times real time, {count} edges; {halfway:.1} MB halfway and {:.1} MB at the end",
        megabytes()
    );
}

fn main() {
    let arguments: Vec<_> = std::env::args()
        .skip(1)
        .filter(|it| !it.starts_with("--"))
        .collect();
    for path in arguments
        .iter()
        .filter(|it| fs::metadata(it).is_ok_and(|it| it.is_file()))
    {
        measure(path, &fs::read(path).unwrap(), "");
    }
    // As with the other benchmarks, any other argument is a part of a name.
    let is_wanted =
        |name: &str| arguments.is_empty() || arguments.iter().any(|it| name.contains(it));
    let images =
        ledrig_firmware::images().filter(|it| matches!(it.name, "esp32c3-rmt" | "esp32c3-spi"));
    for image in images.filter(|image| is_wanted(image.name)) {
        measure(image.name, image.flash, "run random 1 150 1\n");
    }
}
