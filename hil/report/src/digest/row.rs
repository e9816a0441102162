//! Checks folded across lanes.

use ledrig_judge::{Bin, Check, Limit, Unit, Verdict};

use super::group;
use crate::Case;
use crate::figures::{Scale, figure};
use crate::text::some_of;

/// One check on all the lanes that have it.
pub(crate) struct Row<'a> {
    pub(crate) id: &'a str,
    pub(crate) verdict: Verdict,
    pub(crate) unit: Unit,
    pub(crate) limit: Limit,
    pub(crate) range: Option<(f64, f64)>,
    pub(crate) margin: Option<f64>,
    checks: Vec<&'a Check>,
    step_ns: f64,
}

impl<'a> Row<'a> {
    pub(crate) fn all(case: &'a Case) -> Vec<Self> {
        let step_ns = case
            .resolution
            .as_ref()
            .map_or(0.0, |resolution| resolution.step_ns);
        let groups = group(&case.checks, |check| {
            let limit = [check.limit.min, check.limit.max];
            Some((&check.id, limit.map(|end| end.map(f64::to_bits))))
        });
        let mut rows: Vec<_> = groups
            .into_iter()
            .map(|checks| Self::new(checks, step_ns))
            .collect();
        // Checks of the whole bus come after the lanes' in a case, but the data reads best last.
        rows.sort_by_key(|row| row.id == "data");
        rows
    }

    pub(crate) fn new(checks: Vec<&'a Check>, step_ns: f64) -> Self {
        let least = |figure: fn(&Check) -> Option<f64>| {
            checks
                .iter()
                .filter_map(|check| figure(check))
                .reduce(f64::min)
        };
        let most = checks.iter().filter_map(|check| check.max).reduce(f64::max);
        Self {
            id: &checks[0].id,
            verdict: Verdict::worst(checks.iter().map(|check| check.verdict)),
            unit: checks[0].unit,
            limit: checks[0].limit,
            range: least(|check| check.min).zip(most),
            margin: least(|check| check.margin),
            checks,
            step_ns,
        }
    }

    /// `T0H`, as datasheets write it, or the id.
    pub(crate) fn label(&self) -> String {
        match self.id {
            "t0h" | "t1h" | "t0l" | "t1l" => self.id.to_uppercase(),
            id => id.to_owned(),
        }
    }

    pub(crate) fn scale(&self) -> Scale {
        let typical = self
            .range
            .map(|(min, max)| if min > 0.0 { min } else { max });
        let step = if self.unit == Unit::Nanoseconds {
            self.step_ns
        } else {
            0.0
        };
        Scale::new(
            self.unit,
            typical.or(self.limit.min).or(self.limit.max).unwrap_or(0.0),
            step,
        )
    }

    /// For a table.
    pub(crate) fn measured(&self) -> String {
        self.value().unwrap_or_else(|| "-".to_owned())
    }

    fn value(&self) -> Option<String> {
        match self.range {
            _ if self.id == "data" && self.verdict == Verdict::Inconclusive => None,
            Some((min, max)) if self.id == "data" => Some(self.scale().range(min, max) + " wrong"),
            Some((min, max)) => Some(self.scale().range(min, max)),
            None => Some(format!(">= {}", figure(self.unit, self.checks[0].min?))),
        }
    }

    pub(crate) fn limit_text(&self) -> Option<String> {
        self.scale().limit(self.limit).filter(|_| self.id != "data")
    }

    pub(crate) fn margin_text(&self) -> Option<String> {
        let step = if self.unit == Unit::Nanoseconds {
            self.step_ns
        } else {
            0.0
        };
        self.margin
            .map(|margin| Scale::new(self.unit, margin, step).value(margin))
    }

    /// `315.1 +/-0.8`, where that says more than the extremes do.
    pub(crate) fn typical_text(&self) -> Option<String> {
        let typicals = self
            .checks
            .iter()
            .filter_map(|it| it.typical.zip(it.typical_error));
        let finer = typicals.filter(|(_, error)| *error > 0.0 && *error < self.step_ns);
        let error = finer.clone().map(|(_, error)| error).reduce(f64::max)?;
        let [least, most] =
            [f64::min, f64::max].map(|pick| finer.clone().map(|it| it.0).reduce(pick));
        let (least, most) = least.zip(most)?;
        // One figure for all lanes, with a bound that covers each.
        let bound = ((error + (most - least) / 2.0 + 0.05) * 10.0).ceil() / 10.0;
        (bound < self.step_ns).then(|| format!("{:.1} +/-{bound:.1}", least.midpoint(most)))
    }

    /// What real LEDs read as meant.
    pub(crate) fn parts_text(&self) -> Option<String> {
        self.scale().limit(self.checks[0].parts_limit?)
    }

    /// The lanes at fault if some are not, the note, and the rate that would settle it.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let worst: Vec<_> = self
            .checks
            .iter()
            .filter(|check| check.verdict == self.verdict)
            .collect();
        let mut remarks = Vec::new();
        if worst.len() < self.checks.len() {
            let lanes: Vec<_> = worst
                .iter()
                .filter_map(|check| check.lane.as_deref())
                .collect();
            remarks.push(format!("on {}", some_of(&lanes)));
        }
        remarks.extend(worst.iter().find_map(|check| check.note.clone()));
        let needed = worst.iter().filter_map(|check| check.needed_rate_hz).max();
        if let Some(rate) = needed.filter(|_| self.verdict == Verdict::Inconclusive) {
            remarks.push(format!(
                "{} would settle it",
                figure(Unit::Hertz, rate as f64)
            ));
        }
        remarks
    }

    /// `T0H 562.5 ns (limit 250..550)`, with any remarks.
    pub(crate) fn sentence(&self) -> String {
        let limit = self.limit_text().map(|limit| format!(" (limit {limit})"));
        let value = self.value().unwrap_or_else(|| "not measured".to_owned());
        let head = format!("{} {value}{}", self.label(), limit.unwrap_or_default());
        [vec![head], self.remarks()].concat().join("; ")
    }

    pub(crate) fn histogram(&self) -> Vec<Bin> {
        let mut bins: Vec<Bin> = self
            .checks
            .iter()
            .flat_map(|check| check.histogram.iter().copied())
            .collect();
        bins.sort_by(|a, b| a.from.total_cmp(&b.from));
        bins.dedup_by(|next, kept| {
            let same = next.from == kept.from;
            if same {
                (kept.count, kept.to) =
                    (kept.count.saturating_add(next.count), kept.to.max(next.to));
            }
            same
        });
        bins
    }

    /// The margin as a share of the limit's span, or of its one end.
    pub(super) fn tightness(&self) -> Option<f64> {
        let span = match (self.limit.min, self.limit.max) {
            (Some(min), Some(max)) => max - min,
            (end, None) | (None, end) => end?,
        };
        (span > 0.0).then_some(self.margin? / span)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_check_with_no_value_is_a_dash_in_a_table_and_words_in_a_sentence() {
        let check = Check::new("t0h", None, Unit::Nanoseconds);
        let row = Row::new(vec![&check], 0.0);
        assert_eq!([row.measured(), row.sentence()], ["-", "T0H not measured"]);
    }
}
