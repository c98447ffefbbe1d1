//! The figures of a group of runs.

use indexmap::IndexMap;

use super::record::{Ending, Record};
use super::results::Results;

/// Added to each time before the geometric mean and taken off after, so that very short runs do not rule it.
pub(crate) const TIME_SHIFT: f64 = 1.0;

/// The runs of one configuration on some instances.
#[derive(Clone, Default)]
pub(crate) struct Summary<'a> {
    records: Vec<&'a Record>,
}

impl Results<'_> {
    /// For each configuration.
    pub fn totals(&self) -> Vec<Summary<'_>> {
        let empty = || vec![Summary::default(); self.plan.configs.len()];
        self.grouped(|_| ()).pop().map_or_else(empty, |(_, summaries)| summaries)
    }

    /// For each class, and then for each configuration.
    pub fn by_class(&self) -> IndexMap<&str, Vec<Summary<'_>>> {
        self.grouped(|instance| self.plan.instances[instance].class.as_str())
    }

    /// For each instance's index, and then for each configuration.
    pub fn by_instance(&self) -> IndexMap<usize, Vec<Summary<'_>>> {
        self.grouped(|instance| instance)
    }

    fn grouped<K: Eq + std::hash::Hash>(&self, key: impl Fn(usize) -> K) -> IndexMap<K, Vec<Summary<'_>>> {
        let mut groups = IndexMap::new();
        for row in &self.rows {
            let group = groups.entry(key(row.instance));
            let group = group.or_insert_with(|| vec![Summary::default(); self.plan.configs.len()]);
            group[row.config].records.push(&row.record);
        }
        groups
    }
}

impl Summary<'_> {
    /// The headings of [`Summary::cells`].
    pub const HEADINGS: [&'static str; 9] =
        ["Runs", "Optimal %", "Feasible %", "None %", "Objective", "Root bound", "Nodes", "Columns", "Time (s)"];

    /// A line of a table like the paper's. Objectives, nodes and columns are means over the runs with a solution.
    pub fn cells(&self) -> Vec<String> {
        let unproved = |record: &Record| record.verdict.status == Ending::Feasible && !record.is_proved();
        let (proved, feasible) = (self.percent(Record::is_proved), self.percent(unproved));
        let none = self.percent(|record| !record.is_proved() && !unproved(record));
        let if_solved =
            |name| self.mean(|record| record.statistic(name).filter(|_| unproved(record) || record.is_proved()));
        let figures = [
            (Some(self.records.len() as f64), 0),
            (proved, 1),
            (feasible, 1),
            (none, 1),
            (self.mean(|record| record.verdict.objective), 2),
            (self.statistic("root_bound"), 2),
            (if_solved("nodes"), 1),
            (if_solved("columns"), 1),
            (self.mean(|record| Some(record.seconds)), 3),
        ];
        figures.into_iter().map(|(figure, decimals)| Self::figure(figure, decimals)).collect()
    }

    /// A dash stands for a figure that no run gives.
    pub fn figure(value: Option<f64>, decimals: usize) -> String {
        value.map_or_else(|| "-".into(), |value| format!("{:.decimals$}", value + 0.0))
    }

    pub fn records(&self) -> &[&Record] {
        &self.records
    }

    /// Whether there are runs, and all are proved.
    pub fn is_proved(&self) -> bool {
        !self.records.is_empty() && self.records.iter().all(|record| record.is_proved())
    }

    /// The mean over the runs that have the statistic.
    pub fn statistic(&self, name: &str) -> Option<f64> {
        self.mean(|record| record.statistic(name))
    }

    /// The shifted geometric mean of the time, with a miss counted as the limit.
    pub fn typical_seconds(&self) -> Option<f64> {
        self.shifted_mean(TIME_SHIFT, |record| Some(record.charged_seconds()))
    }

    pub fn shifted_mean(&self, shift: f64, value: impl Fn(&Record) -> Option<f64>) -> Option<f64> {
        self.mean(|record| Some((value(record)? + shift).ln())).map(|mean| (mean.exp() - shift).max(0.0))
    }

    fn percent(&self, holds: impl Fn(&Record) -> bool) -> Option<f64> {
        self.mean(|record| Some(if holds(record) { 100.0 } else { 0.0 }))
    }

    fn mean(&self, value: impl Fn(&Record) -> Option<f64>) -> Option<f64> {
        let values: Vec<f64> = self.records.iter().filter_map(|record| value(record)).collect();
        (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
    }
}
