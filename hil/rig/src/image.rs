//! Running an image on a simulated board, with no rig file.

use std::path::Path;

use ledrig_judge::Verdict;
use ledrig_judge::recognise::{Recogniser, Recognition};
use ledrig_report::Case;
use ledrig_testcard::Pattern;
use ledrig_testcard::console::Command;
use ledrig_trace::{EdgeSource, Flow, Picoseconds, SampleRate};

use crate::bench::{Bench, SimulatedBench};
use crate::capture::Assumption;
use crate::log::Log;
use crate::plan::board::Board;
use crate::plan::firmware::{Program, board_of};
use crate::plan::strips::pixels_for;
use crate::plan::{DEFAULT_TIME, Job, LONGEST_TIME, Pace, Stimulus, check_time};
use crate::signal::Signal;
use crate::{Cue, InputError, Protocol, Session, SignalOptions, runner};

/// What a built-in image shows when no length is asked for.
const DEFAULT_PIXELS: u32 = 16;
/// How long after its last input a run with no set time waits for enough frames.
const PATIENCE: Picoseconds = Picoseconds::from_ms(10_000);

/// A simulated board, and how to watch it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Simulation {
    /// The board's model. If empty, the one that the image says it is for.
    pub board: String,
    /// An AVR's clock, if not the board's usual one.
    pub clock: Option<SampleRate>,
    /// How long to run. By default, until ten frames and 100 ms of signal have followed the last
    /// cue, or 10 s have; and 100 ms for a built-in image.
    pub time: Option<Picoseconds>,
    /// Samples the pins as an analyzer would; by default edges are exact.
    pub sample_rate: Option<SampleRate>,
    /// Input for the firmware.
    pub cues: Vec<Cue>,
}

/// Runs a file or a built-in image from power-on, and judges its pins.
pub fn simulate(
    image: &Path,
    simulation: &Simulation,
    signal: &SignalOptions,
    session: &Session,
) -> Result<Case, InputError> {
    let board = match simulation.board.as_str() {
        "" => board_of(image),
        name => Board::named(name),
    };
    let mut board = board.map_err(InputError::Other)?;
    if let Some(clock) = simulation.clock {
        board.set_clock(clock).map_err(InputError::Other)?;
    }
    let mut bench = SimulatedBench {
        board,
        sample_rate: simulation.sample_rate,
    };
    let mut job = plan(image, simulation, signal, &bench.board)?;
    let header = bench.header(&job).map_err(refusal)?;
    job.signal = signal.signal(&header, || bench.moving_lanes(&job, session))?;
    aim(&mut job, &bench.board).map_err(InputError::Other)?;
    bench.accepts(&job).map_err(refusal)?;
    let case = runner::run(&job, None, &mut bench, session);

    // Recognition costs another run, and a bus that is taken for one-wire data always fails.
    let may_be_a_bus = case.verdict == Verdict::Fail && signal.recognise && !signal.is_a_strip();
    let seen = may_be_a_bus.then(|| recognise(&job, &mut bench, session));
    let as_a_bus = seen.flatten().and_then(|seen| {
        let assumption = Assumption::new(signal, seen);
        let options = assumption.options?;
        let is_bus = matches!(options.protocol, Protocol::Hub75 | Protocol::Clocked);
        let mut case = is_bus
            .then(|| simulate(image, simulation, &options, session))?
            .ok()?;
        case.assumed = assumption.words;
        case.notes.extend(assumption.notes);
        Some(case)
    });
    Ok(as_a_bus.unwrap_or(case))
}

/// Runs the job until it is plain what its pins send.
fn recognise(job: &Job, bench: &mut SimulatedBench, session: &Session) -> Option<Recognition> {
    let mut source = bench.start(job, session, &Log::default()).ok()?.edges;
    let (mut recogniser, mut edges) = (Recogniser::new(source.header()), Vec::new());
    while !session.is_interrupted() {
        let flow = source.read(&mut edges).ok()?;
        recogniser.feed(&edges);
        match (flow, edges.last()) {
            (Flow::End(end), _) => return Some(recogniser.finish(end)),
            (_, Some(last)) if recogniser.is_settled() => return Some(recogniser.finish(last.at)),
            _ => {}
        }
    }
    None
}

fn refusal((_, problem): (&str, String)) -> InputError {
    InputError::Other(problem)
}

/// The job, with any signal on any pin, since what is judged can depend on a run of it.
fn plan(
    image: &Path,
    simulation: &Simulation,
    signal: &SignalOptions,
    board: &Board,
) -> Result<Job, InputError> {
    let mut program = Program::load(image, Path::new(""), board).map_err(InputError::Other)?;
    let open_ended = simulation.time.is_none() && program.built_in.is_none();
    let last_cue = simulation.cues.iter().map(|cue| cue.at).max();
    let limit = last_cue.unwrap_or_default().min(LONGEST_TIME) + PATIENCE;
    let time = simulation
        .time
        .unwrap_or(if open_ended { limit } else { DEFAULT_TIME });
    check_time(time).map_err(InputError::Other)?;
    for cue in &simulation.cues {
        program
            .add_cue(cue.clone(), time)
            .map_err(InputError::Other)?;
    }
    Ok(Job {
        name: image
            .file_stem()
            .unwrap_or(image.as_os_str())
            .to_string_lossy()
            .into_owned(),
        stimulus: Stimulus::Program(program),
        lanes: Vec::new(),
        time,
        open_ended,
        pace: match signal.protocol {
            Protocol::Servo | Protocol::Stepper | Protocol::Pattern => Pace::Pulses,
            _ => Pace::Frames,
        },
        signal: Signal::Strips(Box::new(SignalOptions::default().strips()?)),
        strict: None,
        expected_to_fail: false,
        expected_warnings: Vec::new(),
    })
}

/// Chooses the pins to record for the job's signal, and what to tell built-in firmware.
fn aim(job: &mut Job, board: &Board) -> Result<(), String> {
    let Stimulus::Program(program) = &mut job.stimulus else {
        return Ok(());
    };
    let Signal::Strips(strips) = &mut job.signal else {
        return match program.built_in {
            Some(image) => Err(format!("`{}` drives one-wire strips", image.name)),
            None => Ok(()),
        };
    };
    strips.serial_lanes = board.serial_lanes();
    job.lanes = strips.lanes.clone();
    if let Some(image) = program.built_in {
        let pixels = strips.pixels.or(Some(DEFAULT_PIXELS));
        let command = Command::Run {
            pattern: Pattern::Random,
            lanes: image.lanes.len() as u8,
            pixels: pixels_for(image, Pattern::Random, image.lanes.len(), pixels)?,
            seed: 1,
        };
        program.command = Some(command);
        // The pattern differs by lane, so it is known only for all of them.
        if job.lanes.is_empty() {
            strips.expect(image, command);
        }
        job.lanes = image.lanes.iter().map(|&lane| lane.to_owned()).collect();
    }
    Ok(())
}
