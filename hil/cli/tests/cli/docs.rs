//! Runs the commands that the docs show.
//!
//! A `yaml` block whose first line is `# NAME` becomes that file. In a `sh` block, each line that runs
//! `ledrig` must succeed, and each that runs `ledrig-dpi` must plan its signal. A `console` block
//! must print just what it shows, where `...` stands for any lines. Lines for a physical bench are
//! left to the tests that have stand-ins for one.

use std::fs;

use crate::strip::Strip;
use crate::support::{Folder, root};

const NEEDS_A_BENCH: [&str; 4] = ["-fx2", "-dslogic", "ledrig doctor", "desk.yaml"];

/// The files that the docs take a reader to have.
fn readers_folder() -> Folder {
    let folder = Folder::new();
    Strip::default().save(&folder, "strip.sr");
    Strip {
        timer: 24_576,
        pixels: 150,
        reset: 13_170,
        frames: 4,
        ..Strip::default()
    }
    .save(&folder, "flicker.sr");
    for name in ["sketch.ino.hex", "target/avr-none/release/lights.elf"] {
        folder.copy(
            &root().join("hil/firmware/images/avr/uno-six-lanes.hex"),
            name,
        );
    }
    folder.copy(
        &root().join("hil/firmware/images/esp-hal/esp32c3-rmt.bin"),
        ".pio/build/esp32-c3-devkitm-1/firmware.bin",
    );
    folder.write("bus.vcd", "$timescale 1 us $end $var wire 1 ! clk $end $var wire 1 # data $end $enddefinitions $end #0 0! 0# #1 1! #2");
    folder.rig(
        "pi",
        &["name: it, hub75: { panel: 32x16, bits: 4, latch: data-pin }, time: 1 ms"],
    );
    let case = folder.ledrig("run rig.yaml --json --out .").exits(0).case();
    folder.copy(&folder.path(case["capture"].as_str().unwrap()), "panel.sr");
    folder
        .shell(&format!(
            "rm rig.yaml && cp -r '{}' rigs",
            root().join("rigs").display()
        ))
        .exits(0);
    folder
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        [gap, rest @ ..] if gap.trim() == "..." => {
            (0..=printed.len()).any(|skip| matches(rest, &printed[skip..]))
        }
        [line, rest @ ..] => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}

/// Gives how many commands it ran.
fn follow(page: &str) -> usize {
    let (folder, mut ran) = (readers_folder(), 0);
    for block in page.split("\n```").skip(1).step_by(2) {
        let (language, body) = block.split_once('\n').unwrap_or_default();
        let file = body
            .lines()
            .next()
            .and_then(|line| line.strip_prefix("# "))
            .filter(|name| name.ends_with(".yaml"));
        match (language, file) {
            ("yaml", Some(name)) => drop(folder.write(name, body)),
            ("sh", _) => ran += body.lines().filter(|line| run_line(&folder, line)).count(),
            ("console", _) => {
                for session in format!("\n{body}").split("\n$ ").skip(1) {
                    let (command, shown) = session.split_once('\n').unwrap_or((session, ""));
                    let printed = folder.shell(&format!("{{ {command}; }} 2>&1")).out;
                    let [shown_lines, printed_lines] =
                        [shown, &printed].map(|text| text.trim_end().lines().collect::<Vec<_>>());
                    assert!(
                        matches(&shown_lines, &printed_lines),
                        "`{command}` prints:\n{printed}\nand not:\n{shown}"
                    );
                    ran += 1;
                }
            }
            _ => {}
        }
    }
    ran
}

fn run_line(folder: &Folder, line: &str) -> bool {
    let line = line.split(" # ").next().unwrap_or_default();
    let command = match line.find("ledrig-dpi ") {
        _ if NEEDS_A_BENCH.iter().any(|word| line.contains(word)) => return false,
        Some(start) if start == 0 || line[..start].ends_with("| ") => {
            format!("{} --config", line[start..].replace("--config", ""))
        }
        _ if line.starts_with("ledrig ") => line.to_owned(),
        _ => return false,
    };
    folder.shell(&command).exits(0);
    true
}

fn pages() -> Vec<(String, String)> {
    let names = fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    let names = names
        .filter(|name| name.ends_with(".md"))
        .chain(["README.md".to_owned()]);
    names
        .map(|name| (fs::read_to_string(root().join(&name)).unwrap(), name))
        .collect()
}

#[test]
fn the_commands_work_and_print_what_is_shown() {
    let ran: usize = pages().iter().map(|(page, _)| follow(page)).sum();
    assert!(ran >= 30, "only {ran} commands were found");
}

#[test]
fn links_lead_somewhere_and_the_readme_lists_every_page() {
    let pages = pages();
    let readme = &pages.last().unwrap().0;
    for (page, name) in &pages {
        assert!(
            name == "README.md" || readme.contains(&format!("({name})")),
            "the README lacks {name}"
        );
        let links = page
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                root().join(name)
            } else {
                root().join(name).with_file_name(file)
            };
            assert!(target.exists(), "{name}: {link}");
            let slug = |heading: &str| {
                heading
                    .trim_start_matches(['#', ' '])
                    .to_lowercase()
                    .replace(' ', "-")
                    .replace(|c: char| !c.is_alphanumeric() && c != '-', "")
            };
            let has_anchor = || {
                fs::read_to_string(&target)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && slug(line) == anchor)
            };
            assert!(anchor.is_empty() || has_anchor(), "{name}: {link}");
        }
    }
}

#[test]
fn every_row_of_a_table_has_as_many_cells_as_its_heading() {
    let bars = |line: &str| line.matches('|').count() - line.matches("\\|").count();
    for (page, name) in pages() {
        let lines = Vec::from_iter(page.lines());
        for table in lines.split(|line| !line.starts_with('|')) {
            for row in table {
                assert_eq!(bars(row), bars(table[0]), "{name}: {row}");
            }
        }
    }
}
