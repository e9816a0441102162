//! Clocked strips in every command.

use crate::dump::{Dump, bits};
use crate::support::{Folder, check, kinds};

/// An update of 40 orange APA102 pixels, with so many bytes after them.
fn update(end: usize) -> Vec<u8> {
    [vec![0; 4], [0xe8, 0, 0x80, 0xff].repeat(40), vec![0; end]].concat()
}

fn capture(end: usize) -> Folder {
    let mut dump = Dump::new(["a", "b"]);
    dump.clocked(1, 0, &update(end))
        .clocked(1, 0, &update(end))
        .save()
}

/// Intel HEX for an Uno that sends these bytes every 16 ms, with data on PD4 and the clock on PD5.
fn firmware(bytes: &[u8]) -> String {
    let (set, clear, port, outputs) = (0x9a00_u16, 0x9800, 0x0b << 3, 0x0a << 3);
    let mut code = vec![set | outputs | 4, set | outputs | 5];
    // sbiw r24, 1; brne to that
    code.extend([0x9701, 0xf7f1]);
    for bit in bits(bytes) {
        code.extend([
            if bit { set } else { clear } | port | 4,
            set | port | 5,
            clear | port | 5,
        ]);
    }
    // jmp to the wait
    code.extend([0x940c, 2]);
    let record = |(index, words): (usize, &[u16])| {
        let address = (index as u16 * 16).to_be_bytes();
        let mut bytes = vec![words.len() as u8 * 2, address[0], address[1], 0];
        bytes.extend(words.iter().flat_map(|word| word.to_le_bytes()));
        bytes.push(
            bytes
                .iter()
                .fold(0, |sum: u8, byte| sum.wrapping_sub(*byte)),
        );
        format!(":{}\n", hex::encode_upper(bytes))
    };
    code.chunks(8).enumerate().map(record).collect::<String>() + ":00000001FF\n"
}

#[test]
fn a_capture_is_judged_and_decoded_however_much_is_said() {
    let (right, unended) = (capture(3), capture(2));
    for options in [
        "",
        "--lane a",
        "--protocol clocked",
        "--chip apa102",
        "--chip APA102 --lane CLK=b --lane a",
        "--chip apa102 --lane a --lane b --pixels 40",
    ] {
        let line = format!("check it.vcd --json {options}");
        let case = right.ledrig(&line).exits(0).case();
        assert_eq!(case["protocol"], "clocked");
        assert!(
            case["pictures"][0]["shown"]
                .as_str()
                .unwrap()
                .starts_with("412100412100")
        );
        assert_eq!(kinds(&unended.ledrig(&line).exits(1).case()), ["end-frame"]);
    }
    for options in ["", "--lane a", "--chip apa102"] {
        let frames = right
            .ledrig(&format!("decode it.vcd {options}"))
            .exits(0)
            .out;
        assert_eq!(frames, ("e80080ff".repeat(40) + "\n").repeat(2));
    }
    let asked = right.ledrig("check it.vcd --chip ws2812b --json").case();
    assert_eq!(asked["protocol"], "one-wire");
}

#[test]
fn options_that_do_not_fit_are_refused() {
    let folder = capture(3);
    for (options, words) in [
        ("--invert", "--invert has no meaning"),
        ("--order GRBW", "three colours"),
        ("--lane LAT=b", "unknown signal `LAT`"),
        ("--lane c", "its lanes are a, b"),
        ("--protocol one-wire", "is a clocked chip"),
        ("--protocol spi", "--chip has no meaning"),
    ] {
        folder
            .ledrig(&format!("check it.vcd --chip apa102 {options}"))
            .exits(2)
            .says(words);
    }
    folder
        .ledrig("check it.vcd --chip apa120")
        .exits(2)
        .says("did you mean `apa102`");
}

#[test]
fn the_chips_are_listed_and_a_copy_of_one_can_be_changed() {
    let folder = capture(3);
    folder.ledrig("chips").exits(0).says("ws2801 RGB 3 25 MHz");
    let profile = folder.ledrig("chips apa102").exits(0).out;
    folder.write("slow.yaml", profile.replace("30 MHz", "500 kHz"));
    folder.ledrig("chips slow.yaml").exits(0).says("500 kHz");
    let case = folder
        .ledrig("check it.vcd --chip slow.yaml --json")
        .exits(1)
        .case();
    assert_eq!(kinds(&case), ["clock-rate"]);
}

#[test]
fn a_simulation_with_no_options_is_not_taken_for_one_wire_data() {
    let folder = Folder::new();
    folder.write("it.hex", firmware(&update(3)));
    let run = |options: &str| folder.ledrig(&format!("sim it.hex --board uno {options}"));
    run("").exits(0).says("assumed a clocked apa102 strip");
    run("--protocol one-wire").exits(1);
}

#[test]
fn firmware_is_judged_in_a_simulation_and_in_a_rig() {
    let folder = Folder::new();
    folder
        .write("right.hex", firmware(&update(3)))
        .write("unended.hex", firmware(&update(0)));
    folder
        .ledrig("sim right.hex --board uno --chip apa102")
        .exits(0)
        .says("of 40 pixels");
    folder
        .ledrig("sim unended.hex --board uno --chip apa102")
        .exits(1)
        .says("need 20 more");

    let run = |keys: &str| {
        let case = format!("name: it, firmware: right.hex, chip: apa102, pixels: 40, {keys}");
        folder.rig("uno", &[&case]).ledrig("run rig.yaml --json")
    };
    for lanes in [
        "",
        "lanes: [PD4]",
        "lanes: [PD5, PD4]",
        "lanes: [CLK=PD5, PD4]",
    ] {
        let case = run(&format!("pattern: solid ff8000, {lanes}"))
            .exits(0)
            .case();
        assert_eq!(
            [&case["protocol"], &check(&case, "data")["lane"]],
            ["clocked", "PD4"]
        );
    }
    folder.write("frames.hex", "e80080ff".repeat(40));
    run("pattern: frames.hex").exits(0);
    assert_eq!(
        kinds(&run("pattern: solid ff8001").exits(1).case()),
        ["wrong-data"]
    );
    assert_eq!(
        kinds(&run("limits: { fps: { min: 100 Hz } }").exits(1).case()),
        ["frame-rate"]
    );
    run("invert: true").exits(2).says("`invert` has no meaning");
}

#[test]
fn a_waveform_has_the_bits_at_the_clocks_rises_and_the_pixels() {
    let mut bytes = update(3);
    bytes[4 + 4 * 7] = 0x68;
    let mut dump = Dump::new(["a", "b"]);
    let folder = dump.clocked(1, 0, &bytes).clocked(1, 0, &bytes).save();
    folder
        .ledrig("check it.vcd --chip apa102 --out all")
        .exits(1);
    let page = folder.read("all/report.html");
    let (_, row) = page.split_once("a at each rise").unwrap();
    let (row, pixels) = row.split_once("</div>").unwrap();
    let read: String = row
        .split("</b>")
        .filter_map(|label| label.chars().last())
        .collect();
    let sent: String = bits(&bytes[4 + 4 * 6..][..8])
        .map(|bit| if bit { '1' } else { '0' })
        .collect();
    assert!(read.contains(&sent), "{read}");
    assert!(pixels.contains("pixel 6: e80080ff") && pixels.contains("pixel 7: 680080ff"));
}
