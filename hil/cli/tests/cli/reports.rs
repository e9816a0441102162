//! The files that `--out` writes.

use crate::strip::Strip;
use crate::support::{Folder, root};

pub(crate) const HOSTILE: &str = "<script>x</script>|`a`*b*[c](d)&amp;\u{1b}[31m\u{7}\u{202e}]]>";
/// How that must read in every format.
pub(crate) const HOSTILE_AS_TEXT: &str =
    r"<script>x</script>|`a`*b*[c](d)&amp;\u{1b}[31m\u{7}\u{202e}]]>";

/// A failing case with a hostile name, and a failing capture with such a lane, merged into `all`.
pub(crate) fn hostile_report(folder: &Folder) -> String {
    let name = serde_json::to_string(HOSTILE).unwrap();
    folder.rig(
        "uno",
        &[&format!(
            "name: {name}, firmware: uno-long-t0h, pixels: 2, time: 3 ms"
        )],
    );
    Strip {
        lanes: vec!["NAME".into(), "other".into()],
        t0h: 14,
        ..Strip::default()
    }
    .save(folder, "strip.sr");
    let printed = folder.ledrig("run rig.yaml --out a").exits(1).out;
    folder.ledrig("check strip.sr --out b").exits(1);
    // The capture readers drop control characters, but a report from elsewhere may hold any.
    let report = folder.read("b/report.json");
    folder.write(
        "b/report.json",
        report.replace("NAME", name.trim_matches('"')),
    );
    let merged = folder.ledrig("merge a/report.json b/report.json --out all");
    printed + &merged.exits(0).out
}

fn xpath(folder: &Folder, options: &str, file: &str, path: &str) -> String {
    folder
        .shell(&format!("xmllint {options} --xpath '{path}' {file}"))
        .exits(0)
        .out
        .trim()
        .to_owned()
}

#[test]
fn a_hostile_lane_of_a_capture_stays_text_in_the_terminal() {
    let folder = Folder::new();
    let lanes = vec![HOSTILE.to_owned()];
    Strip {
        lanes,
        ..Strip::default()
    }
    .save(&folder, "strip.sr");
    let run = folder.ledrig("check strip.sr").exits(0);
    assert!(!run.out.contains(['\u{1b}', '\u{7}', '\u{202e}']));
    run.says("<script>x</script>|`a`").says(r"\u{202e}");
}

#[test]
fn hostile_names_stay_text() {
    let folder = Folder::new();
    let mut printed = hostile_report(&folder);
    printed += &folder
        .ledrig("gate all/report.json --baseline all/report.json")
        .exits(1)
        .out;
    assert_eq!(printed.matches(HOSTILE_AS_TEXT).count(), 3, "{printed}");
    for text in [
        printed,
        folder.read("all/junit.xml"),
        folder.read("all/summary.md"),
        folder.read("all/gate.md"),
        folder.read("all/report.html"),
    ] {
        assert!(!text.contains(['\u{1b}', '\u{7}', '\u{202e}']));
    }

    let report: serde_json::Value = serde_json::from_str(&folder.read("all/report.json")).unwrap();
    assert_eq!(
        [
            &report["cases"][0]["name"],
            &report["cases"][1]["checks"][0]["lane"]
        ],
        [HOSTILE; 2]
    );
    assert_eq!(
        xpath(&folder, "", "all/junit.xml", "string(//testcase/@name)"),
        HOSTILE_AS_TEXT
    );
    for (file, cell) in [("summary.md", 1), ("gate.md", 2)] {
        folder
            .shell(&format!(
                "cmark-gfm --unsafe -e table -e strikethrough all/{file} >rendered.html"
            ))
            .exits(0);
        assert_eq!(
            xpath(
                &folder,
                "--html",
                "rendered.html",
                &format!("string(//tbody/tr[1]/td[{cell}])")
            ),
            format!("rig/{HOSTILE_AS_TEXT}")
        );
        assert_eq!(
            xpath(
                &folder,
                "--html",
                "rendered.html",
                "count(//script|//code|//em|//a)"
            ),
            "0"
        );
    }
}

#[test]
fn junit_keeps_failures_and_errors_apart() {
    let folder = Folder::new();
    let case = |name, image, more| format!("name: {name}, firmware: {image}, time: 3 ms, {more}");
    folder.rig(
        "uno",
        &[
            &case("good", "uno-demo", "pixels: 2"),
            &case("bad", "uno-long-t0h", "pixels: 2"),
            &case("known", "uno-long-t0h", "pixels: 2, expect: fail"),
            &case("broken", "crash.hex", ""),
        ],
    );
    folder.write("crash.hex", ":020000000100FD\n:00000001FF\n");
    folder.ledrig("run rig.yaml").exits(4);
    for (element, name) in [
        ("failure", "bad"),
        ("skipped", "known"),
        ("error", "broken"),
    ] {
        let names = xpath(
            &folder,
            "",
            "reports/latest/junit.xml",
            &format!("//testcase[{element}]/@name"),
        );
        assert_eq!(names, format!("name=\"{name}\""));
    }
}

#[test]
fn every_format_records_where_the_result_came_from() {
    let folder = Folder::new();
    folder.copy(
        &root().join("hil/firmware/images/avr/uno-demo.hex"),
        "image.hex",
    );
    folder.rig(
        "uno",
        &["name: it, firmware: image.hex, pixels: 2, time: 3 ms"],
    );
    folder.write(
        "rig.yaml",
        folder.read("rig.yaml") + "name: my-desk\nanalyzer: { sample_rate: 50 MHz }\n",
    );
    let commit = "git init -q && git add . && git -c user.name=t -c user.email=t@example.com commit -qm t && git rev-parse HEAD";
    let commit = folder.shell(commit).exits(0).out;
    let digest = folder.run("sha256sum", "image.hex").exits(0).out;
    folder.ledrig("run rig.yaml").exits(0);
    for file in ["report.json", "report.html", "junit.xml", "summary.md"] {
        let text = folder.read(&format!("reports/latest/{file}"));
        for fact in [
            concat!("ledrig ", env!("CARGO_PKG_VERSION")),
            commit.trim(),
            "my-desk",
            &digest[..12],
            "simavr",
            "50 MHz",
        ] {
            assert!(text.contains(fact), "{file} lacks {fact}");
        }
    }
}

#[test]
fn a_saved_capture_is_judged_the_same_again_and_opens_in_sigrok() {
    let folder = Folder::new();
    for rig in [
        "uno-sim --case six-lanes",
        "esp8266-sim --case eight-pins",
        "dpi-ws2812-sim --case classic",
    ] {
        let case = folder
            .ledrig(&format!("run {rig} --json --out ."))
            .exits(0)
            .case();
        let capture = case["capture"].as_str().unwrap();
        let again = folder
            .ledrig(&format!("check {capture} --json"))
            .exits(0)
            .case();
        for id in ["t0h", "t1h", "t0l", "period", "fps"] {
            let figures = |case| {
                ["min", "max", "verdict"]
                    .map(|field| crate::support::check(case, id)[field].clone())
            };
            assert_eq!(figures(&again), figures(&case), "{rig}: {id}");
        }
        folder
            .run("sigrok-cli", &format!("-i {capture} --show"))
            .exits(0)
            .says("Logic sample count");
    }
}

#[test]
fn the_published_schemas_are_current_and_fit_real_files() {
    let folder = Folder::new();
    for format in ["rig", "report"] {
        folder.copy(&root().join(format!("docs/{format}.schema.json")), format);
        let current = folder.ledrig(&format!("schema {format}")).exits(0).out;
        assert!(
            folder.read(format) == current,
            "run `ledrig schema {format} > docs/{format}.schema.json`"
        );
    }
    let validate = |file: &str, schema: &str| {
        folder.run(
            "/usr/bin/python3",
            &format!("-m jsonschema -i {file} {schema}"),
        )
    };
    folder.ledrig("quirk hsync-row-drop --out .").exits(0);
    validate("report.json", "report").exits(0);
    validate(
        root().join("reports/simulated.json").to_str().unwrap(),
        "report",
    )
    .exits(0);
    validate("report.json", "rig").exits(1);

    let to_json = "import json, sys, yaml; json.dump(yaml.safe_load(sys.stdin), sys.stdout)";
    let each = format!("for rig in {}/rigs/{{,quirks/}}*.yaml", root().display());
    folder
        .shell(&format!(
            "{each}; do /usr/bin/python3 -c '{to_json}' <$rig >${{rig##*/}}.json || exit; done"
        ))
        .exits(0);
    folder
        .shell("/usr/bin/python3 -m jsonschema $(printf -- '-i %s ' *.yaml.json) rig")
        .exits(0);
}

#[test]
fn a_newer_or_damaged_report_is_refused() {
    let folder = Folder::new();
    for (text, words) in [
        (
            r#"{ "schema": 2, "cases": "in another shape" }"#,
            "has schema 2, which is newer",
        ),
        (
            r#"{ "schema": 1, "verdict": "pass", "cases": [] }"#,
            "it has no cases",
        ),
        ("{ \"schema\": 1,\n \"verdict\": \"pa", "line 2"),
    ] {
        folder.write("r.json", text);
        folder
            .ledrig("gate r.json --baseline r.json")
            .exits(2)
            .says("r.json: ")
            .says(words);
        folder.ledrig("merge r.json").exits(2).says(words);
    }
}

#[test]
fn a_report_that_cannot_be_written_whole_leaves_the_old_one() {
    let folder = Folder::new();
    Strip::default().save(&folder, "strip.sr");
    folder.ledrig("check strip.sr --out out").exits(0);
    let (old, listing) = (
        folder.read("out/report.json"),
        folder.shell("ls -A out").out,
    );
    let cramped = "trap '' XFSZ; ulimit -f 1; ledrig check strip.sr --chip sk6812 --out out";
    folder.shell(cramped).exits(2).says("cannot write");
    assert_eq!(
        (
            folder.read("out/report.json"),
            folder.shell("ls -A out").out
        ),
        (old, listing)
    );
}

#[test]
fn a_good_case_among_several_has_a_line_and_its_notes_but_no_table() {
    let folder = Folder::new();
    let cases =
        ["a", "b"].map(|name| format!("name: {name}, firmware: pico-demo, pixels: 2, time: 3 ms"));
    folder.rig("pico", &cases.each_ref().map(String::as_str));
    let printed = folder.ledrig("run rig.yaml").exits(0).out;
    assert!(
        printed.contains("  note  ") && !printed.contains("T0H"),
        "{printed}"
    );
}

#[test]
fn a_panels_waveform_has_each_columns_colour_bits() {
    let folder = Folder::new();
    let case = "name: it, hub75: { panel: 64x32, layout: 1x2, mode: published }, time: 18 ms";
    folder.rig("pi", &[case]);
    folder.ledrig("run rig.yaml --out all").exits(1);
    let page = folder.read("all/report.html");
    for lanes in ["R1 G1 B1", "R2 G2 B2"] {
        assert!(page.contains(&format!("{lanes} at each rise")));
    }
    assert!(
        page.contains("border-color:#ff00ff\">101<")
            && page.contains("border-color:#00ffff\">011<")
    );
}
