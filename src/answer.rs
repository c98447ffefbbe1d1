//! What a run found, and its JSON form.

use std::sync::{Arc, OnceLock};

use serde::Serialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value, json};
use spelter_solvers::Status;

use crate::{Error, Statistics};

/// The verdict of a run, with the best solution and bound.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Answer {
    /// `Optimal` and `Infeasible` are said only when proved.
    pub status: Status,
    /// The best solution found.
    pub solution: Option<Arc<CheckedSolution>>,
    /// No solution is better than this.
    pub bound: Option<f64>,
    /// Counts and times.
    pub statistics: Statistics,
}

/// A solution that satisfies the model as the user wrote it.
#[derive(Clone, Debug)]
pub struct CheckedSolution {
    /// What the model's `output` item prints.
    pub text: String,
    /// `None` if the model has no objective.
    pub objective: Option<f64>,
    /// As text, since a tree of a million values is slow to build, and the command only prints it.
    pub(crate) json_text: Box<RawValue>,
    json: OnceLock<Value>,
}

impl CheckedSolution {
    pub(crate) fn new(json: String, text: String, objective: Option<f64>) -> Result<Self, Error> {
        let json_text =
            RawValue::from_string(json).map_err(|cause| Error::Fault(format!("a solution is no JSON: {cause}")))?;
        Ok(CheckedSolution { text, objective, json_text, json: OnceLock::new() })
    }

    /// An object with the model's own variables, in MiniZinc's JSON form. It is `null` if they nest over 127 deep.
    pub fn json(&self) -> &Value {
        self.json.get_or_init(|| serde_json::from_str(self.json_text.get()).unwrap_or_default())
    }
}

impl PartialEq for CheckedSolution {
    fn eq(&self, other: &Self) -> bool {
        (&self.text, self.objective, self.json_text.get()) == (&other.text, other.objective, other.json_text.get())
    }
}

/// What one stage of rewriting did.
#[derive(Clone, Debug, Default)]
pub(crate) struct StageSummary {
    pub name: String,
    pub seconds: f64,
    pub firings: u64,
    /// The firings of each rule, if they were counted.
    pub rules: Vec<(String, u64)>,
}

impl Answer {
    /// The value of the best solution.
    pub fn objective(&self) -> Option<f64> {
        self.solution.as_ref()?.objective
    }

    /// The value of the model's variable `name` in the best solution.
    pub fn value(&self, name: &str) -> Option<&Value> {
        self.solution.as_ref()?.json().get(name)
    }

    /// The object that `spelter solve --json` prints.
    pub fn to_json(&self) -> Value {
        let mut object = json!(JsonForm { solution: None, ..self.json_form() });
        object["solution"] = json!(self.solution.as_ref().map(|solution| solution.json()));
        object
    }

    pub(crate) fn json_form(&self) -> JsonForm<'_> {
        JsonForm {
            status: status_name(self.status),
            objective: number(self.objective()),
            bound: number(self.bound),
            solution: self.solution.as_ref().map(|solution| &*solution.json_text),
            statistics: self.statistics.to_json(),
            solutions: None,
        }
    }
}

/// An answer as it is printed. It borrows the solution, which may have millions of values.
#[derive(Serialize)]
pub(crate) struct JsonForm<'a> {
    status: &'static str,
    objective: Value,
    bound: Value,
    solution: Option<&'a RawValue>,
    pub statistics: Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solutions: Option<Vec<Box<RawValue>>>,
}

pub(crate) fn status_name(status: Status) -> &'static str {
    match status {
        Status::Optimal => "optimal",
        Status::Feasible => "feasible",
        Status::Infeasible => "infeasible",
        Status::Unbounded => "unbounded",
        Status::Unknown => "unknown",
    }
}

/// A whole value has no decimal point, and one that is unknown or infinite is `null`.
pub(crate) fn number(value: Option<f64>) -> Value {
    match value {
        Some(value) if value.fract() == 0.0 && value.abs() < i64::MAX as f64 => json!(value as i64),
        other => json!(other),
    }
}

/// A value for people to read, with at most four decimals.
pub(crate) fn rounded(value: f64) -> String {
    if value != 0.0 && !(1e-3..1e15).contains(&value.abs()) {
        return format!("{value:.3e}");
    }
    format!("{:.4}", value + 0.0).trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// "1 block", "2 blocks".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let ending = if noun.ends_with('s') { "es" } else { "s" };
    format!("{count} {noun}{}", if count == 1 { "" } else { ending })
}

/// Whether `value` lies below `limit` by more than the solvers' tolerances can explain.
pub(crate) fn clearly_below(value: f64, limit: f64) -> bool {
    let whole = value.fract() == 0.0 && limit.fract() == 0.0 && limit.abs() < 1e12;
    value < limit - if whole { 0.0 } else { 1e-5 * (1.0 + limit.abs()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_have_no_decimal_point() {
        let printed = [Some(12.0), Some(-0.0), Some(11.4), Some(f64::INFINITY), None].map(|v| number(v).to_string());
        assert_eq!(printed, ["12", "0", "11.4", "null", "null"]);
        assert_eq!([100.0, -0.0, 11.39999999, 2e-7].map(rounded), ["100", "0", "11.4", "2.000e-7"]);
    }

    #[test]
    fn whole_values_are_compared_exactly() {
        assert!(clearly_below(600_000_006.0, 600_000_007.0));
        assert!(!clearly_below(42.499_999_9, 42.5));
    }
}
