//! Each case of each simulated rig, and each quirk, as a test of its own.

use std::path::{Path, PathBuf};

use ledrig_judge::Verdict;
use ledrig_report::{Case, terminal};
use ledrig_rig::{Rig, Session};
use libtest_mimic::{Arguments, Failed, Trial};

/// The only checks that may warn, by case.
const WARNINGS: [(&str, &[&str]); 6] = [
    // The pauses in which the sign computes a column.
    ("uno-sim/sign", &["t0l", "t1l"]),
    // At 8 MHz, the time to fetch a pixel and the time to transpose.
    ("uno-8mhz-sim/smart-leds", &["t0l", "t1l"]),
    ("uno-8mhz-sim/arrays", &["t0l", "t1l"]),
    ("attiny85-sim/smart-leds", &["t0l", "t1l"]),
    ("attiny85-sim/arrays", &["t0l", "t1l"]),
    // A 1 cannot be in tolerance for both this chip and the classic one.
    ("dpi-ws2812-sim/v5", &["t1l"]),
];

fn main() {
    let mut trials = Vec::new();
    let rigs = files("rigs", "-sim.yaml");
    for path in &rigs {
        let rig = Rig::load(path).unwrap();
        for case in rig.cases() {
            let (path, case) = (path.clone(), case.to_owned());
            trials.push(Trial::test(format!("{}::{case}", rig.name()), move || {
                run_case(&path, &case)
            }));
        }
    }
    let quirks = files("rigs/quirks", ".yaml");
    for path in quirks.clone() {
        trials.push(Trial::test(format!("quirk::{}", stem(&path)), move || {
            run_quirk(&path)
        }));
    }
    trials.push(Trial::test("all_are_built_in", move || {
        let mut built_in: Vec<_> = Rig::built_in().chain(Rig::built_in_quirks()).collect();
        let mut files: Vec<_> = rigs.iter().chain(&quirks).map(|path| stem(path)).collect();
        built_in.sort();
        files.sort();
        assert_eq!(built_in, files);
        Ok(())
    }));
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn files(folder: &str, ending: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(folder);
    let paths = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.to_str().unwrap().ends_with(ending))
        .collect()
}

fn stem(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

fn run_case(path: &Path, name: &str) -> Result<(), Failed> {
    let mut rig = Rig::load(path)?;
    rig.retain(|case| case == name);
    let case = rig.run(&Session::default()).next().ok_or("no such case")?;
    let allowed = WARNINGS.iter().find(|(title, _)| *title == case.title());
    let may_warn = |id: &str| allowed.is_some_and(|(_, ids)| ids.contains(&id));
    let is_clean = case
        .checks
        .iter()
        .all(|check| check.verdict == Verdict::Pass || may_warn(&check.id));
    match case.is_as_expected() && is_clean && case.findings.is_empty() {
        true => Ok(()),
        false => Err(terminal::case(&case).into()),
    }
}

fn run_quirk(path: &Path) -> Result<(), Failed> {
    let rig = Rig::load_quirk(path, None)?;
    let quirk = rig.quirk().ok_or("no quirk")?;
    let cases: Vec<Case> = rig.run(&Session::default()).collect();
    match quirk.judged_by(&cases).reproduced {
        true => Ok(()),
        false => Err(cases.iter().map(terminal::case).collect::<String>().into()),
    }
}
