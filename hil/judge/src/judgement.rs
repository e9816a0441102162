//! What a judge says. These types are stored in reports, so their fields are only ever added to.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Film, Standard, Verdict};

/// Everything that a judge has to say about one capture.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Judgement {
    /// What was seen, in one line: `857 frames of 24 pixels, 572.9 fps`.
    pub summary: String,
    /// What a one-wire signal was held to.
    pub hold_to: Option<Standard>,
    /// The measurements. No two share both an id and a lane.
    pub checks: Vec<Check>,
    /// What is wrong, with repeats folded.
    pub findings: Vec<Finding>,
    /// What the LEDs would show.
    pub pictures: Vec<Picture>,
    /// The same over time.
    pub film: Option<Film>,
    /// How other chips would take this signal.
    pub compatibility: Vec<Compatibility>,
}

impl Judgement {
    /// The worst of the checks and findings.
    pub fn verdict(&self) -> Verdict {
        let checks = Verdict::worst(self.checks.iter().map(|check| check.verdict));
        let findings = self.findings.iter().map(|finding| finding.verdict);
        findings.fold(checks, Verdict::max)
    }

    /// Makes warnings fail. A warning that the sampling left open becomes inconclusive.
    pub fn make_strict(&mut self) {
        self.make_strict_except(&[]);
    }

    /// The same, but for the checks and findings with these ids and kinds.
    pub fn make_strict_except(&mut self, spared: &[&str]) {
        for check in &mut self.checks {
            if check.verdict == Verdict::Warn && !spared.contains(&check.id.as_str()) {
                check.verdict = match check.needed_rate_hz.is_some() || check.on_limit {
                    true => Verdict::Inconclusive,
                    false => Verdict::Fail,
                };
            }
        }
        for finding in &mut self.findings {
            if finding.verdict == Verdict::Warn && !spared.contains(&finding.kind.as_str()) {
                finding.verdict = Verdict::Fail;
            }
        }
    }
}

/// The unit of a check's figures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub enum Unit {
    /// Nanoseconds.
    #[serde(rename = "ns")]
    Nanoseconds,
    /// Times a second.
    #[serde(rename = "Hz")]
    Hertz,
    /// Parts in a hundred.
    #[serde(rename = "%")]
    Percent,
    /// A plain number.
    #[default]
    #[serde(rename = "count")]
    Count,
    /// Volts.
    #[serde(rename = "V")]
    Volts,
}

/// The range that a check allows, ends included, in the check's unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Limit {
    /// The least allowed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    /// The most allowed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
}

/// One quantity, measured over the whole capture and held against its limit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Check {
    /// What was measured, such as `t0h`.
    pub id: String,
    /// Null for a check of the whole bus.
    pub lane: Option<String>,
    /// In a baseline, further lanes with just the same figures.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub same_on: Vec<String>,
    /// The outcome.
    pub verdict: Verdict,
    /// The unit of `min`, `max` and every other figure.
    pub unit: Unit,
    /// The least measured; null if nothing was.
    pub min: Option<f64>,
    /// The most measured; null if nothing was.
    pub max: Option<f64>,
    /// The mean of the measurements.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean: Option<f64>,
    /// What a width usually is, which many pulses give more finely than one sample.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub typical: Option<f64>,
    /// How far the true width can be from `typical`, at the analyzer's own threshold and clock.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub typical_error: Option<f64>,
    /// How many measurements there were.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub count: u64,
    /// What the datasheet or the rig allows.
    #[serde(default)]
    pub limit: Limit,
    /// What real LEDs surely read as meant.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parts_limit: Option<Limit>,
    /// To the nearer end of `limit`, from `typical` if the sender is steady and otherwise from the worst
    /// measurement; negative outside it, or outside `parts_limit`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub margin: Option<f64>,
    /// A sample rate that would settle a limit which this capture leaves open.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub needed_rate_hz: Option<u64>,
    /// The width cannot be told from an end of the limit, and no analyzer's rate would tell.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub on_limit: bool,
    /// What the figures alone do not say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// The bins that hold anything, in rising order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub histogram: Vec<Bin>,
}

impl Check {
    /// An inconclusive check with nothing measured yet.
    pub fn new(id: &str, lane: Option<&str>, unit: Unit) -> Self {
        Self {
            id: id.to_owned(),
            lane: lane.map(str::to_owned),
            unit,
            ..Self::default()
        }
    }

    /// A figure that sampling does not blur, such as a count. It fails outside `limit`.
    pub(crate) fn exact(
        id: &str,
        lane: Option<&str>,
        unit: Unit,
        value: f64,
        limit: Limit,
    ) -> Self {
        let outside =
            limit.min.is_some_and(|min| value < min) || limit.max.is_some_and(|max| value > max);
        Self {
            verdict: if outside {
                Verdict::Fail
            } else {
                Verdict::Pass
            },
            min: Some(value),
            max: Some(value),
            count: 1,
            limit,
            ..Self::new(id, lane, unit)
        }
    }
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

/// One bar of a histogram.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Bin {
    /// The start of the bin, included.
    pub from: f64,
    /// The end of the bin.
    pub to: f64,
    /// How many measurements fell in it.
    pub count: u64,
}

/// One fault, at its first occurrence.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Finding {
    /// The kind of fault, such as `long-gap`.
    pub kind: String,
    /// How bad it is.
    #[serde(default)]
    pub verdict: Verdict,
    /// Null for a fault of the whole bus.
    pub lane: Option<String>,
    /// The frame, counting from 0; null outside any whole frame.
    pub frame: Option<u64>,
    /// The pixel, counting from 0. For a gap, the pixel of the bit before it.
    pub pixel: Option<u64>,
    /// Where the offending pulse or gap starts, from the start of the capture.
    pub at_ns: f64,
    /// How long that pulse or gap lasts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub width_ns: Option<f64>,
    /// How many times it happens.
    #[serde(default)]
    pub count: u64,
    /// What is on the wire, and where.
    pub message: String,
    /// What the LEDs do about it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub effect: Option<String>,
    /// The likely cause, where the pattern shows one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    /// Other lanes that help to see it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub related_lanes: Vec<String>,
    /// What was read around it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bits: Option<Bits>,
    /// On a bus with a clock, how its lanes are read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub clocked: Option<Clocked>,
}

/// Lanes that each give a bit at every rise of a clock.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Clocked {
    /// The clock's lane.
    pub clock: String,
    /// The data lanes. Those of one entry are read together, as a panel's red, green and blue are.
    pub data: Vec<Vec<String>>,
    /// The pixels around the fault on its own lane, each with the time of its first rise.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pixels: Vec<(f64, Pixel)>,
}

/// Some bits in a row.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Bits {
    /// When each starts.
    pub starts_ns: Vec<f64>,
    /// A `0` or a `1` for each.
    pub values: String,
    /// The pixels that lie wholly among them.
    pub pixels: Vec<Pixel>,
}

/// One pixel among [`Bits`], or on a [`Clocked`] lane.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Pixel {
    /// In its frame, counting from 0.
    pub number: u64,
    /// The index of its first bit among those `Bits`.
    pub first_bit: u32,
    /// How many it has.
    pub bits: u32,
    /// Its bytes in wire order, in hex.
    pub sent: String,
    /// The light that it gives, as `rrggbb`.
    pub shown: String,
}

impl Finding {
    /// A fault seen once, with no lane or position yet.
    pub fn new(kind: &str, verdict: Verdict, message: String) -> Self {
        Self {
            kind: kind.to_owned(),
            verdict,
            count: 1,
            message,
            ..Self::default()
        }
    }
}

/// What LEDs would show. Pixels are `rrggbb` in hex, row after row; a strip is a row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Picture {
    /// Which frame or display this is.
    pub title: String,
    /// Pixels in a row.
    pub width: u32,
    /// Rows.
    pub height: u32,
    /// The picture rebuilt from the pins.
    pub shown: String,
    /// The test pattern, if there is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub expected: Option<String>,
}

/// Whether the signal's timing would drive another chip.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Compatibility {
    /// The chip's profile.
    pub chip: String,
    /// The worst of its timing limits.
    pub verdict: Verdict,
    /// The limit that decides, unless all pass.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}
