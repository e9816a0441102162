//! Judging and decoding capture files.

mod frames;
mod peek;
mod recognition;
mod unjudged;
mod voltages;

use std::path::Path;

use ledrig_judge::recognise::Recogniser;
use ledrig_judge::{Receiver, Verdict};
use ledrig_report::{Case, Evidence};
use ledrig_trace::{Batch, Capture, EdgeSource, Header, OpenOptions, Origin};

pub use frames::decode;
pub(crate) use recognition::Assumption;

use self::peek::{Opened, in_file};
use crate::error::RigError;
use crate::pipeline::{conclude, pump};
use crate::{InputError, Protocol, Session, SignalOptions, excerpt};

/// Judges a capture file.
pub fn check(
    path: &Path,
    file: &OpenOptions,
    signal: &SignalOptions,
    session: &Session,
) -> Result<Case, InputError> {
    check_origin(&Origin::on_disk(path), file, signal, session)
}

/// Judges a capture that need not be on disk.
pub fn check_origin(
    origin: &Origin,
    file: &OpenOptions,
    signal: &SignalOptions,
    session: &Session,
) -> Result<Case, InputError> {
    let (mut source, mut assumption) = peek::open(origin, file, signal, session)?;
    let receiver = assumption
        .options
        .as_ref()
        .map(voltages::receiver)
        .transpose()?
        .flatten();
    let receiver = receiver.filter(|_| !source.voltages.is_empty());
    if let Some(receiver) = receiver.filter(|_| !source.voltages.iter().any(Receiver::is_misscaled))
    {
        source = Opened::new(origin, file, Some(receiver.switches_at()))?;
    }
    let path = origin.path();
    let name = path.file_stem().unwrap_or(path.as_os_str());
    let mut case = Case::new(&name.to_string_lossy(), Evidence::Capture);
    case.analyzer = Some(source.format.to_owned());
    case.notes = source.notes.clone();
    while judge(
        origin,
        file,
        &mut source,
        &mut assumption,
        session,
        &mut case,
    )? {
        source = Opened::new(origin, file, source.threshold)?;
    }
    match receiver {
        Some(receiver) => voltages::judge(&mut case, &receiver, &source, session.strict),
        None if signal.supply.is_some() => case.notes.push(voltages::UNJUDGED.to_owned()),
        None => {}
    }
    let may_be_a_panel = case.protocol.as_deref() == Some("one-wire")
        && signal.lanes.is_empty()
        && is_hub75(source.header());
    case.notes.extend(may_be_a_panel.then(|| {
        "These lanes are named as a HUB75 bus's are; judge one with --protocol hub75.".to_owned()
    }));
    case.notes.extend(assumption.left_out_note());
    case.notes.extend(assumption.notes);
    case.assumed = assumption.words;
    if let Some(mut warning) = assumption.warning {
        if session.strict {
            warning.verdict = Verdict::Fail;
        }
        case.verdict = case.verdict.max(warning.verdict);
        case.findings.push(warning);
    }
    if session.waveforms || session.out.is_some() {
        case.waveforms = excerpt::around(&case.findings, origin, file);
    }
    Ok(case)
}

/// Fills in the result. Says whether to start again, as a lane that was left out turned out to be a strip.
fn judge(
    origin: &Origin,
    file: &OpenOptions,
    source: &mut Opened,
    assumption: &mut Assumption,
    session: &Session,
    case: &mut Case,
) -> Result<bool, InputError> {
    let Some(options) = &assumption.options else {
        let (judgement, protocol) = assumption.no_signal();
        case.protocol = Some(protocol.to_owned());
        match session.is_interrupted() {
            true => case.set_error(RigError::Interrupted),
            false => case.set_judgement(judgement, source.header().resolution),
        }
        return Ok(false);
    };
    let signal = options.signal(source.header(), || moving_lanes(origin, file))?;
    let mut judge = signal
        .judge(source.header(), false)
        .map_err(|problem| in_file(origin, &problem))?;
    case.protocol = Some(signal.protocol().to_owned());

    let left_out = assumption.left_out(source.header());
    let mut watch = left_out
        .contains(&true)
        .then(|| Recogniser::new(source.header()));
    let feed = |batch: &Batch| {
        match batch {
            Batch::Edges(edges) => judge.feed(edges),
            Batch::Steps(steps) => judge.feed_steps(steps),
        }
        if let Some(watch) = watch.as_mut().filter(|_| may_move(batch, &left_out)) {
            watch.feed(
                batch
                    .edges()
                    .filter(|edge| left_out[usize::from(edge.lane)]),
            );
        }
        Ok(())
    };
    let Some(end) = pump(source, Opened::read_batch, session, feed)? else {
        case.set_error(RigError::Interrupted);
        return Ok(false);
    };
    conclude(
        case,
        judge,
        source.header(),
        end,
        session.strict.then_some(&[]),
    );
    Ok(watch.is_some_and(|watch| assumption.revise(watch.finish(end))))
}

/// Whether any of the lanes that are marked can have edges in the batch.
fn may_move(batch: &Batch, lanes: &[bool]) -> bool {
    let Batch::Steps(steps) = batch else {
        return true;
    };
    let moving = steps
        .iter()
        .fold(0, |all, step| all | step.rises | step.falls);
    (0..32)
        .zip(lanes)
        .any(|(lane, &is_marked)| is_marked && moving >> lane & 1 == 1)
}

fn is_hub75(header: &Header) -> bool {
    let options = SignalOptions {
        protocol: Protocol::Hub75,
        ..SignalOptions::default()
    };
    options
        .signal(header, Vec::new)
        .is_ok_and(|signal| signal.judge(header, false).is_ok())
}

/// A file that cannot be read to its end gives those seen so far; judging it then reports why.
fn moving_lanes(origin: &Origin, file: &OpenOptions) -> Vec<String> {
    let Ok(mut capture) = Capture::open(origin, file, None) else {
        return Vec::new();
    };
    let mut moved = vec![false; capture.header().lanes.len()];
    let _ = pump(&mut capture, Capture::read, &Session::default(), |edges| {
        edges
            .iter()
            .for_each(|edge| moved[usize::from(edge.lane)] = true);
        Ok(())
    });
    let lanes = capture.header().lanes.iter().zip(moved);
    lanes
        .filter(|(_, moved)| *moved)
        .map(|(lane, _)| lane.name.clone())
        .collect()
}
