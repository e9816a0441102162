//! The one path from edges to a verdict, whatever made the edges.

use ledrig_judge::Judge;
use ledrig_report::Case;
use ledrig_trace::{EdgeSource, Flow, Header, Picoseconds};

use crate::Session;

/// Hands `take` each batch that `read` gives. Gives the end of the capture, or `None` if interrupted.
pub(crate) fn pump<S: EdgeSource, B: Default>(
    source: &mut S,
    read: fn(&mut S, &mut B) -> Result<Flow, S::Error>,
    session: &Session,
    mut take: impl FnMut(&B) -> Result<(), S::Error>,
) -> Result<Option<Picoseconds>, S::Error> {
    let mut batch = B::default();
    while !session.is_interrupted() {
        let flow = read(source, &mut batch)?;
        take(&batch)?;
        if let Flow::End(end) = flow {
            return Ok(Some(end));
        }
        if let (Some(show), Some(share)) = (&session.progress, source.progress()) {
            show(share);
        }
    }
    Ok(None)
}

/// Puts the judge's result in `case`. `strict` makes warnings fail, but for those that it lists.
pub(crate) fn conclude(
    case: &mut Case,
    judge: Box<dyn Judge>,
    header: &Header,
    end: Picoseconds,
    strict: Option<&[&str]>,
) {
    let mut judgement = judge.finish(end);
    if let Some(spared) = strict {
        judgement.make_strict_except(spared);
    }
    case.set_judgement(judgement, header.resolution);
}
