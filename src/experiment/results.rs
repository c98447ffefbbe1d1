//! The current results of a plan, and their CSV form.

use serde_json::Value;

use super::contradiction;
use super::plan::Plan;
use super::record::Record;
use crate::answer::number;

/// The statistics that get a column, after the columns that every run has.
const STATISTICS: [&str; 15] = [
    "root_bound",
    "nodes",
    "columns",
    "blocks",
    "block_classes",
    "master_solver",
    "rewrite_seconds",
    "solve_seconds",
    "check_seconds",
    "sense",
    "variables",
    "rows",
    "nonzeros",
    "master_rows",
    "peak_megabytes",
];

/// A finished run. The indices are into the plan's lists.
pub(crate) struct Row {
    pub instance: usize,
    pub config: usize,
    pub record: Record,
}

pub(crate) struct Results<'a> {
    pub plan: &'a Plan,
    /// By instance, then by configuration, then by seed.
    pub rows: Vec<Row>,
    /// How many runs have no result yet.
    pub missing: usize,
    /// A sentence for each instance on which two runs cannot both be right.
    pub contradictions: Vec<String>,
}

impl<'a> Results<'a> {
    pub(super) fn new(plan: &'a Plan, rows: Vec<Row>, planned: usize) -> Self {
        Results { plan, missing: planned - rows.len(), contradictions: contradiction::find(plan, &rows), rows }
    }

    pub fn failures(&self) -> Vec<&Record> {
        self.rows.iter().map(|row| &row.record).filter(|record| record.verdict.status.is_failure()).collect()
    }

    pub(super) fn to_csv(&self) -> Vec<u8> {
        let head = ["problem", "instance", "config", "seed", "status", "objective", "bound", "seconds", "class"];
        let head = head.into_iter().chain(STATISTICS).chain(["host", "message"]).map(String::from).collect();
        let mut writer = csv::Writer::from_writer(Vec::new());
        for line in [head].into_iter().chain(self.rows.iter().map(|row| self.csv_line(row))) {
            writer.write_record(line).expect("every line has the same length, and memory takes every write");
        }
        writer.into_inner().unwrap_or_default()
    }

    fn csv_line(&self, row: &Row) -> Vec<String> {
        let Record { run, verdict, seconds, host, .. } = &row.record;
        let head: [Value; 9] = [
            run.problem.as_str().into(),
            run.instance.as_str().into(),
            run.config.as_str().into(),
            run.seed.into(),
            verdict.status.name().into(),
            number(verdict.objective),
            number(verdict.bound),
            (*seconds).into(),
            self.plan.instances[row.instance].class.as_str().into(),
        ];
        let statistics = STATISTICS.map(|name| verdict.statistics.get(name).cloned().unwrap_or_default());
        let tail = [host.as_str(), verdict.message.lines().next().unwrap_or_default()].map(Value::from);
        head.into_iter().chain(statistics).chain(tail).map(cell).collect()
    }
}

/// Text that a spreadsheet would take for a formula gets an apostrophe in front.
fn cell(value: Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text)
            if text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']) =>
        {
            format!("'{text}")
        }
        Value::String(text) => text,
        other => other.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_never_a_formula_and_a_number_stays_one() {
        let cells = ["=1+1", " @a", "-x", "a=b"].map(|text| cell(text.into()));
        assert_eq!(cells, ["'=1+1", "' @a", "'-x", "a=b"]);
        assert_eq!(cell((-79).into()), "-79");
    }
}
