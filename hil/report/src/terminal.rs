//! Reports as text with ANSI colour, which the caller strips where it is not wanted.

use std::fmt::Write;

use anstyle::{AnsiColor, Style};
use ledrig_judge::{Unit, Verdict};

use crate::digest::{Fault, Row, basis, headline, is_foreseen, tally};
use crate::figures::figure;
use crate::text::printable;
use crate::{Case, Report};

const WIDTH: usize = 100;
const INDENT: &str = "        ";
const DIM: Style = Style::new().dimmed();

pub(crate) fn style(verdict: Verdict) -> Style {
    let colour = match verdict {
        Verdict::Pass => AnsiColor::Green,
        Verdict::Warn => AnsiColor::Yellow,
        Verdict::Inconclusive => AnsiColor::Cyan,
        Verdict::Fail => AnsiColor::Red,
        Verdict::Error => AnsiColor::Magenta,
    };
    colour.on_default().bold()
}

pub(crate) fn badge(verdict: Verdict) -> String {
    let style = style(verdict);
    format!("{style}{}{style:#}", verdict.to_string().to_uppercase())
}

fn mark(verdict: Verdict) -> String {
    let word = match verdict {
        Verdict::Pass => "ok",
        Verdict::Warn => "warn",
        Verdict::Inconclusive => "?",
        Verdict::Fail => "FAIL",
        Verdict::Error => "ERR",
    };
    let style = style(verdict);
    format!("  {style}{word:<4}{style:#}  ")
}

/// One case: its verdict, a line for each check, and its findings.
pub fn case(case: &Case) -> String {
    let name = (case.rig.is_some() || case.summary.is_empty()).then(|| case.title());
    let expected = case
        .expected_to_fail
        .then(|| "(expected to fail)".to_owned());
    let parts = [name, expected, Some(case.summary.clone())]
        .into_iter()
        .flatten();
    let heading = printable(parts.collect::<Vec<_>>().join("  ").trim_end());
    let basis = printable(&basis(case));
    let mut text = format!(
        "{}  {heading}    {DIM}{basis}{DIM:#}\n",
        badge(case.verdict)
    );

    write_checks(&mut text, case);
    for fault in Fault::all(case) {
        wrap(&mut text, &mark(fault.first.verdict), &fault.headline());
        fault
            .details()
            .iter()
            .for_each(|detail| wrap(&mut text, INDENT, detail));
    }
    let open = case
        .checks
        .iter()
        .filter(|check| check.verdict == Verdict::Inconclusive);
    if let Some(rate) = open.filter_map(|check| check.needed_rate_hz).max() {
        let advice = format!(
            "Sampling is too coarse to judge every limit. Capture at {} or faster.",
            figure(Unit::Hertz, rate as f64)
        );
        wrap(&mut text, "  note  ", &advice);
    }
    for (index, line) in case
        .error
        .iter()
        .flat_map(|error| error.lines())
        .enumerate()
    {
        wrap(
            &mut text,
            &if index == 0 {
                mark(Verdict::Error)
            } else {
                INDENT.to_owned()
            },
            line,
        );
    }
    text + &notes(case)
}

fn notes(case: &Case) -> String {
    let mut text = String::new();
    for retry in &case.retries {
        wrap(
            &mut text,
            "  note  ",
            &format!("tried again after: {retry}"),
        );
    }
    case.notes
        .iter()
        .for_each(|note| wrap(&mut text, "  note  ", note));
    text
}

/// A line and its notes for a case that went as expected, and otherwise all of it.
pub fn brief(case: &Case) -> String {
    let is_plain = case.verdict == Verdict::Pass && !case.expected_to_fail;
    if !(is_plain || is_foreseen(case)) {
        return self::case(case) + "\n";
    }
    let remark = match case.verdict {
        Verdict::Pass => String::new(),
        Verdict::Warn => format!(
            ", warns of {} as expected",
            case.expected_warnings.join(" and ")
        ),
        _ => ", as expected".to_owned(),
    };
    let line = printable(&format!("{}  {}", case.title(), case.summary));
    let remark = printable(&remark);
    format!(
        "{}  {line}    {DIM}{}{remark}{DIM:#}\n",
        badge(case.verdict),
        case.evidence
    ) + &notes(case)
}

fn write_checks(text: &mut String, case: &Case) {
    let rows = Row::all(case);
    let cells = |row: &Row| {
        let labelled = |label, cell: Option<String>| {
            cell.map(|cell| format!("{label} {cell}"))
                .unwrap_or_default()
        };
        [
            printable(&row.label()),
            row.measured(),
            labelled("limit", row.limit_text()),
            labelled("margin", row.margin_text()),
            labelled("parts", row.parts_text()),
            labelled("typical", row.typical_text()),
        ]
    };
    let table: Vec<_> = rows.iter().map(cells).collect();
    let width = |column: usize| {
        table
            .iter()
            .map(|cells| cells[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths = [0, 1, 2, 3, 4, 5].map(width);
    for (row, cells) in rows.iter().zip(&table) {
        let used = cells.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0);
        let padded = cells[..=used]
            .iter()
            .zip(widths)
            .filter(|(_, width)| *width > 0)
            .map(|(cell, width)| format!("{cell:<width$}   "));
        let (mut line, remarks) = (
            padded.collect::<String>(),
            printable(&row.remarks().join("; ")),
        );
        if !remarks.is_empty() && used > 2 && INDENT.len() + line.len() + remarks.len() > WIDTH {
            line = format!(
                "{}\n{INDENT}{:indent$}",
                line.trim_end(),
                "",
                indent = widths[0] + 3
            );
        }
        let _ = writeln!(
            text,
            "{}{}",
            mark(row.verdict),
            (line + &remarks).trim_end()
        );
    }
}

/// Which other chips the signal's timing would and would not drive.
pub fn compatibility(case: &Case) -> String {
    let mut text = String::new();
    let groups = [
        ("drives", [Verdict::Pass, Verdict::Warn]),
        ("may drive", [Verdict::Inconclusive; 2]),
        ("would not drive", [Verdict::Fail, Verdict::Error]),
    ];
    for (verb, verdicts) in groups {
        let rows = case
            .compatibility
            .iter()
            .filter(|row| verdicts.contains(&row.verdict));
        let chips: Vec<_> = rows
            .map(|row| {
                match row
                    .reason
                    .as_deref()
                    .and_then(|reason| reason.split(' ').next())
                {
                    Some(check) if row.verdict > Verdict::Warn => {
                        format!("{}\u{a0}({check})", row.chip)
                    }
                    _ => row.chip.clone(),
                }
            })
            .collect();
        if !chips.is_empty() {
            let lead = if text.is_empty() { "  also  " } else { INDENT };
            wrap(&mut text, lead, &format!("{verb}: {}", chips.join(", ")));
        }
    }
    text.replace('\u{a0}', " ")
}

/// The closing line of a report of several cases, or of a quirk.
pub fn ending(report: &Report) -> String {
    let Some(quirk) = &report.quirk else {
        return format!("{}  {}\n", badge(headline(report)), tally(report));
    };
    let (verdict, word) = match quirk.reproduced {
        true => (Verdict::Pass, "REPRODUCED"),
        false => (Verdict::Fail, "NOT REPRODUCED"),
    };
    let style = style(verdict);
    let mut text = format!("{style}{word}{style:#}  {}\n", printable(&quirk.name));
    wrap(&mut text, INDENT, quirk.description.trim());
    text
}

/// Writes `words` after `lead`, which is as wide as the indent of any further lines.
fn wrap(text: &mut String, lead: &str, words: &str) {
    text.push_str(lead);
    let mut column = INDENT.len();
    for (index, word) in printable(words).split(' ').enumerate() {
        let width = word.chars().count();
        if index > 0 && column + 1 + width > WIDTH {
            let _ = write!(text, "\n{INDENT}");
            column = INDENT.len();
        } else if index > 0 {
            text.push(' ');
            column += 1;
        }
        text.push_str(word);
        column += width;
    }
    text.push('\n');
}
