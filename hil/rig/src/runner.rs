//! Runs one job on a bench.

use ledrig_report::{Case, Firmware, file_stem, write_atomically};
use ledrig_trace::{EdgeSource, OpenOptions, Origin};
use sha2::{Digest, Sha256};

use crate::bench::{Acquisition, Bench};
use crate::error::RigError;
use crate::frame_start::FromFrameStart;
use crate::lead_in::AfterLeadIn;
use crate::log::Log;
use crate::pipeline::{conclude, pump};
use crate::plan::display::Start;
use crate::plan::{Job, Stimulus};
use crate::saver::Saver;
use crate::{Session, assumed, excerpt};

/// What is known of a case before it runs.
pub(crate) fn blank(job: &Job, rig: Option<&str>, bench: &dyn Bench) -> Case {
    let mut case = Case::new(&job.name, bench.evidence());
    case.rig = rig.map(str::to_owned);
    case.expected_to_fail = job.expected_to_fail;
    case.expected_warnings.clone_from(&job.expected_warnings);
    case.protocol = Some(job.signal.protocol().to_owned());
    case.board = Some(bench.board().name().to_owned());
    case.firmware = Some(firmware(&job.stimulus));
    case
}

/// Only a rig error is tried again. A verdict stands, whatever it is.
pub(crate) fn run(job: &Job, rig: Option<&str>, bench: &mut dyn Bench, session: &Session) -> Case {
    let mut case = blank(job, rig, bench);
    let (log, stem) = (Log::default(), unique_stem(&case));
    for attempts in 1.. {
        let Err(error) = attempt(job, bench, session, &log, &stem, &mut case) else {
            break;
        };
        log.write(format!("\nerror: {error}\n").as_bytes());
        if session.is_interrupted() || !bench.recover(attempts, session, &log) {
            case.set_error(error);
            break;
        }
        case.retries.push(error.to_string());
    }
    (case.evidence, case.analyzer) = (bench.evidence(), Some(bench.analyzer()));

    let entries = log.take();
    let range = assumed::note(&case, job, bench, session, |bench, session| {
        let mut case = Case::new(&job.name, bench.evidence());
        if let Err(error) = attempt(job, bench, session, &Log::default(), &stem, &mut case) {
            case.set_error(error);
        }
        case
    });
    case.notes = range.into_iter().chain(entries.notes).collect();
    if let Some(out) = session
        .out
        .as_ref()
        .filter(|_| !entries.transcript.is_empty())
    {
        let name = format!("logs/{stem}.log");
        match write_atomically(&out.join(&name), &entries.transcript) {
            Ok(()) => case.log = Some(name),
            Err(error) => case.notes.push(error.to_string()),
        }
    }
    case
}

fn attempt(
    job: &Job,
    bench: &mut dyn Bench,
    session: &Session,
    log: &Log,
    stem: &str,
    case: &mut Case,
) -> Result<(), RigError> {
    if session.is_interrupted() {
        return Err(RigError::Interrupted);
    }
    let Acquisition {
        mut edges,
        from_power_on,
        container,
    } = bench.start(job, session, log)?;
    edges = match &job.stimulus {
        Stimulus::Program(program) if program.command.is_some() => {
            Box::new(AfterLeadIn::new(edges, job.time))
        }
        Stimulus::Display(display) if display.start == Start::AtFrame => {
            Box::new(FromFrameStart::new(edges)?)
        }
        _ => edges,
    };
    let mut judge = job
        .signal
        .judge(edges.header(), from_power_on)
        .map_err(RigError::Unfit)?;

    let name = format!("captures/{stem}.{}", container.extension());
    let path = session.out.as_ref().map(|out| out.join(&name));
    let saver = path
        .as_ref()
        .map(|path| Saver::create(path, edges.header(), container));
    let mut saver = saver.transpose()?;
    let end = pump(&mut edges, EdgeSource::read, session, |batch| {
        judge.feed(batch);
        saver.as_mut().map_or(Ok(()), |saver| saver.write(batch))
    })?;
    let end = end.ok_or(RigError::Interrupted)?;
    bench.finish(log)?;
    saver.map(|saver| saver.finish(end)).transpose()?;

    let judge = log.take_caveats().attach(judge);
    conclude(
        case,
        judge,
        edges.header(),
        end,
        if session.strict {
            Some(&[])
        } else {
            job.strict
        },
    );
    if let Some(path) = path {
        case.waveforms = excerpt::around(
            &case.findings,
            &Origin::on_disk(&path),
            &OpenOptions::default(),
        );
        case.capture = Some(name);
    }
    Ok(())
}

fn firmware(stimulus: &Stimulus) -> Firmware {
    let (name, digest) = match stimulus {
        Stimulus::Program(program) => (program.name.clone(), Sha256::digest(&program.bytes)),
        Stimulus::Display(display) => {
            let framebuffers = (display.draw)().unwrap_or_default();
            let digest = framebuffers
                .iter()
                .fold(Sha256::new(), Sha256::chain_update)
                .finalize();
            (
                format!("framebuffers of ledrig-dpi {}", display.arguments[0]),
                digest,
            )
        }
    };
    Firmware {
        name,
        sha256: hex::encode(digest),
    }
}

/// A name for the case's files. One that had to be altered gets a digest, so that no two collide.
fn unique_stem(case: &Case) -> String {
    let parts: Vec<_> = case.rig.iter().chain([&case.name]).collect();
    let stem = parts
        .iter()
        .map(|part| file_stem(part))
        .collect::<Vec<_>>()
        .join(".");
    match parts
        .iter()
        .all(|part| file_stem(part).to_lowercase() == **part)
    {
        true => stem,
        false => format!("{stem}.{}", hex::encode(&Sha256::digest(case.title())[..4])),
    }
}
