//! HTML reports. Each is one file with inline SVG and no script, and maud escapes every name in it.

mod chart;
mod comparison;
mod experiment;
mod page;
mod run;
mod structure;

pub(crate) use experiment::of_experiment;
pub(crate) use run::of_run;
