//! A report as one page that needs no network, and reads whole with its script off.

mod case;
mod film;
mod histogram;
mod labels;
mod voltage;
mod waveform;

use base64::prelude::{BASE64_STANDARD, Engine};
use ledrig_judge::Verdict;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use sha2::{Digest, Sha256};

use crate::digest::{headline, is_foreseen, problems, signal, tally, tightest, tightest_of};
use crate::text::printable;
use crate::{Case, Report};

const SCRIPT: &str = include_str!("page.js");

/// No script but the page's own can run, whatever a name in the report holds.
fn policy() -> String {
    let digest = BASE64_STANDARD.encode(Sha256::digest(SCRIPT));
    format!(
        "default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-{digest}'"
    )
}

pub(crate) fn page(report: &Report) -> String {
    let mut budget = case::Budget::default();
    let mut order: Vec<_> = report.cases.iter().enumerate().collect();
    match report.quirk {
        Some(_) => order.sort_by_key(|(_, case)| !case.expected_to_fail),
        None => order.sort_by_key(|(_, case)| case.is_as_expected()),
    }
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(policy());
                title { "ledrig: " (report.verdict) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body .wide[report.quirk.is_some()] {
                (lead(report))
                @if report.cases.len() > 1 && report.quirk.is_none() { (overview(report)) }
                main .pair[report.quirk.is_some()] {
                    @for (index, case) in order { (case::section(report, case, index, &mut budget)) }
                }
                script { (PreEscaped(SCRIPT)) }
            }
        }
    };
    page.into_string()
}

/// A verdict as a symbol and a word, so that colour is never the only sign.
fn badge(verdict: Verdict) -> Markup {
    let symbol = match verdict {
        Verdict::Pass => "✓",
        Verdict::Warn => "△",
        Verdict::Inconclusive => "?",
        Verdict::Fail => "✕",
        Verdict::Error => "!",
    };
    html! { span.badge.(verdict) { (symbol) " " (verdict) } }
}

fn lead(report: &Report) -> Markup {
    html! {
        header {
            @if let Some(quirk) = &report.quirk {
                h1 { (printable(&quirk.name)) ": " @if !quirk.reproduced { "not " } "reproduced" }
                p { (printable(quirk.description.trim())) }
            } @else {
                h1 { (badge(headline(report))) " " (tally(report)) }
            }
            @if let Some((case, problem)) = worst_problem(report) {
                p { "Worst result: " strong { (printable(&problem)) } ", in " (printable(&case.title())) "." }
            }
            @if let Some((case, row)) = tightest_of(report) {
                p #worst-margin {
                    "Worst margin" @if row.verdict != Verdict::Warn && has_warnings(report) { ", warnings aside" } ": " strong { (row.margin_text().unwrap_or_default()) }
                    " on " (printable(&row.sentence())) ", in " (printable(&case.title())) "."
                }
            }
        }
    }
}

fn has_warnings(report: &Report) -> bool {
    let mut checks = report.cases.iter().flat_map(|case| &case.checks);
    checks.any(|check| check.verdict == Verdict::Warn)
}

/// The gravest problem, where the worst margin does not show it: wrong data has no margin.
fn worst_problem(report: &Report) -> Option<(&Case, String)> {
    let counts = |case: &&Case| report.quirk.is_some() || !case.expected_to_fail;
    let case = report
        .cases
        .iter()
        .filter(counts)
        .rev()
        .max_by_key(|case| case.verdict)?;
    let is_shown = tightest_of(report).is_some_and(|(_, row)| row.verdict == case.verdict);
    Some((
        case,
        problems(case).into_iter().next().filter(|_| !is_shown)?,
    ))
}

fn overview(report: &Report) -> Markup {
    html! {
        nav.scroll {
            table {
                tr { th { "Verdict" } th { "Case" } th.optional { "Signal" } th { "Worst margin" } th.optional { "Evidence" } }
                @for (index, case) in report.cases.iter().enumerate() {
                    tr {
                        td { (badge(case.verdict)) @if is_foreseen(case) { " expected" } }
                        td { a href={ "#case-" (index) } { (printable(&case.title())) } }
                        td.optional { (printable(&signal(case))) }
                        td.figure {
                            @if let Some(row) = tightest(case) {
                                (printable(&row.label())) " " (row.margin_text().unwrap_or_default())
                            }
                        }
                        td.optional { (case.evidence) }
                    }
                }
            }
        }
    }
}
