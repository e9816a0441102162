//! `check` and `decode` with no options.

use crate::dump::Dump;
use crate::support::{Folder, check, kinds};

const TEXT: &str = "rst:0x1 (POWERON_RESET),boot:0x13\r\n";

fn pixels(pixel: &[u8]) -> Vec<u8> {
    pixel.repeat(10)
}

fn strip(idle: bool, bytes: &[u8]) -> Folder {
    let mut dump = Dump::new(["x"]);
    dump.one_wire(0, idle, bytes)
        .one_wire(0, idle, bytes)
        .save()
}

#[track_caller]
fn assert_assumes(folder: &Folder, status: i32, protocol: &str, words: &str) {
    let run = folder.ledrig("check it.vcd").exits(status);
    assert!(
        run.out.lines().next().unwrap().contains(words),
        "{}",
        run.out
    );
    assert_eq!(
        folder.ledrig("check it.vcd --json").case()["protocol"],
        protocol
    );
}

#[test]
fn the_first_line_says_what_was_assumed_and_options_override_it() {
    let plain = strip(false, &pixels(&[1, 200, 30]));
    assert_assumes(
        &plain,
        0,
        "one-wire",
        "assumed one-wire data; --chip or --protocol",
    );

    let rgbw = strip(false, &pixels(&[1, 200, 30, 99]));
    assert_assumes(&rgbw, 0, "one-wire", "assumed one-wire RGBW data; --order");
    rgbw.ledrig("check it.vcd --lane x").exits(0);

    let header = [[0x1e; 4], [0xe1; 4]].concat();
    let tm1814 = strip(true, &[header, pixels(&[1, 200, 30, 99])].concat());
    assert_assumes(
        &tm1814,
        0,
        "one-wire",
        "assumed a tm1814 by its header; --chip",
    );

    let inverted = strip(true, &pixels(&[1, 200, 30]));
    assert_assumes(
        &inverted,
        0,
        "one-wire",
        "assumed inverted one-wire data; --chip",
    );
    let case = |options| {
        inverted
            .ledrig(&format!("check it.vcd --json {options}"))
            .case()
    };
    assert_eq!(kinds(&case("")), ["idle-level"]);
    assert_eq!(case("--strict")["verdict"], "fail");
    assert_eq!(kinds(&case("--invert")), [""; 0]);

    for folder in [rgbw, tm1814, inverted] {
        for option in ["--chip ws2812b", "--protocol one-wire", "--order GRB"] {
            let run = folder.ledrig(&format!("check it.vcd {option}")).exits(1);
            assert!(!run.out.contains("assumed"), "{}", run.out);
        }
    }
}

#[test]
fn other_lanes_are_named_and_left_out() {
    let mut dump = Dump::new(["tx", "din"]);
    let folder = dump.print(0, TEXT).one_wire(1, false, &[0x35; 6]).save();
    for options in ["", "--chip ws2812b"] {
        let run = folder.ledrig(&format!("check it.vcd {options}")).exits(0);
        run.says("Left out: tx (serial text at about 100000 baud)");
    }
    assert_eq!(
        folder.ledrig("decode it.vcd").exits(0).out,
        "353535353535\n"
    );
    for options in ["--protocol one-wire", "--lane tx"] {
        let case = folder
            .ledrig(&format!("check it.vcd --json {options}"))
            .case();
        assert_eq!(check(&case, "data")["lane"], "tx");
        assert!(case["verdict"] != "pass" && case["verdict"] != "warn");
    }
}

#[test]
fn a_strip_that_starts_after_the_first_part_is_judged_too() {
    let mut dump = Dump::new(["early", "late"]);
    (0..7).for_each(|_| _ = dump.one_wire(0, false, &[0x35; 3_000]));
    dump.print(1, TEXT).one_wire(1, false, &[0x35; 7]);
    let case = dump.save().ledrig("check it.vcd --json").exits(1).case();
    assert!(
        case["findings"]
            .as_array()
            .unwrap()
            .iter()
            .all(|it| it["lane"] == "late")
    );
}

#[test]
fn what_is_no_led_signal_is_named_and_never_passes() {
    let folder = Dump::new(["x"]).print(0, TEXT).save();
    assert_assumes(&folder, 3, "serial", "no LED signal: x (serial text");
    assert_eq!(kinds(&folder.ledrig("check it.vcd --json").case()), [""; 0]);
    let asked = folder.ledrig("check it.vcd --json --pixels 3").case();
    assert_eq!(asked["protocol"], "one-wire");
}

#[test]
fn motors_are_judged_as_motors() {
    let mut servo = Dump::new(["x"]);
    (0..5).for_each(|_| _ = servo.hold(0, false, 18_500_000).hold(0, true, 1_500_000));
    assert_assumes(
        &servo.hold(0, false, 1_000_000).save(),
        0,
        "servo",
        "assumed servos",
    );

    let mut stepper = Dump::new(["x"]);
    (10..200).for_each(|step| {
        _ = stepper
            .hold(0, false, 9_000_000 / step)
            .hold(0, true, 3_000)
    });
    let folder = stepper.hold(0, false, 1_000_000).save();
    assert_assumes(&folder, 0, "stepper", "190 steps, with no direction lane");
    for options in ["", "--lane STEP=x"] {
        folder
            .ledrig(&format!("check it.vcd --protocol stepper {options}"))
            .exits(0);
    }
}

#[test]
fn a_panel_is_judged_whatever_its_lanes_are_called() {
    let folder = Folder::new();
    let panel = "name: it, hub75: { panel: 32x16, bits: 4, latch: data-pin }, time: 2 ms";
    let ran = folder
        .rig("pi", &[panel])
        .ledrig("run rig.yaml --json --out .")
        .exits(0)
        .case();
    assert_eq!(ran["protocol"], "hub75");
    let convert = format!(
        "-i {} -O vcd -o named.vcd",
        ran["capture"].as_str().unwrap()
    );
    folder.run("sigrok-cli", &convert).exits(0);
    folder
        .shell(r#"awk '$1 == "$var" { $5 = "pin" n++ } 1' named.vcd > it.vcd"#)
        .exits(0);
    let summary = |line| folder.ledrig(line).case()["summary"].take();
    let told = summary("check named.vcd --json --protocol hub75");
    assert_eq!(summary("check named.vcd --json"), told);
    assert_eq!(summary("check it.vcd --json"), told);
    assert_eq!(summary("check it.vcd --json --protocol hub75"), told);
    folder
        .ledrig("check it.vcd")
        .says("as if given by --lane A=pin");
}

#[test]
fn an_error_lists_no_more_lanes_than_a_person_can_read() {
    let names: Vec<_> = (0..900).map(|lane| format!("tb.dut.net{lane}")).collect();
    let folder = Dump::new(names.iter().map(String::as_str))
        .hold(0, false, 9)
        .save();
    for line in [
        "check it.vcd --lane x",
        "check it.vcd --protocol hub75",
        "decode it.vcd",
    ] {
        let run = folder.ledrig(line).exits(2).says("more");
        assert!(run.err.len() < 1_000, "{}", run.err);
    }
}

#[test]
fn lanes_that_move_only_long_after_a_strip_are_still_told_apart() {
    let bytes = Vec::from_iter((0..63_u8).map(|byte| byte.wrapping_mul(37)));
    let mut dump = Dump::new(["broken", "strip", "text"]);
    (0..20).for_each(|_| _ = dump.one_wire(1, false, &bytes));
    dump.print(2, "free heap: 20480 bytes\r\n");
    for n in 0..40 {
        dump.hold(0, true, 100 + n * n % 900)
            .hold(0, false, 700 + n * 977 % 9_000);
    }
    let folder = dump.save();
    for options in ["", "--chip ws2812b"] {
        let case = folder
            .ledrig(&format!("check it.vcd --json {options}"))
            .exits(1)
            .case();
        let mut lanes = Vec::from_iter(
            case["checks"]
                .as_array()
                .unwrap()
                .iter()
                .filter_map(|it| it["lane"].as_str()),
        );
        lanes.dedup();
        assert_eq!(lanes, ["broken", "strip"], "{options}");
    }
}

#[test]
fn first_frames_that_are_nearly_dark_do_not_settle_the_size_of_a_pixel() {
    let after_a_dot = |pixel: &[u8], length: usize| {
        let mut dump = Dump::new(["x"]);
        for frame in 0..20 {
            let dot = Vec::from_iter((0..length).map(|byte| 40 * u8::from(byte == frame)));
            dump.one_wire(0, false, &dot);
        }
        (0..40).for_each(|_| _ = dump.one_wire(0, false, &pixel.repeat(20)[..length]));
        dump.save()
    };
    let cut = after_a_dot(&[200, 30, 90], 56);
    cut.ledrig("check it.vcd").exits(1).says("not whole pixels");
    let rgbw = after_a_dot(&[200, 30, 90, 0], 48);
    assert_assumes(&rgbw, 0, "one-wire", "assumed one-wire RGBW data");
}
