//! Spelter's solver registry, back ends, column generation and search.
//!
//! The input is a [`DesignModel`]: plain data with variables, rows, blocks and links. [`solve`] looks up the solvers
//! that it names in a [`Registry`], and returns an [`Outcome`] whose solution has passed [`DesignModel::check`].

mod branching;
mod capability;
mod check;
mod colgen;
mod design;
mod error;
mod fd;
mod flatten;
mod highs_start;
mod master;
mod matrix;
mod merge;
mod minimisation;
mod mip;
mod mip_file;
mod outcome;
mod packed;
mod presolve;
mod pricing;
mod registry;
mod relaxation;
mod search;
mod settings;
mod solve;
mod sparse;
mod stop;
mod tolerance;
mod versions;

pub use branching::{Bound, Branch, BranchingRule, Column, ColumnSet, Decision, Group, NodeView, Restriction};
pub use capability::*;
pub use check::Violation;
pub use design::*;
pub use error::{Fault, Refusal, SolveError};
pub use outcome::{Observer, Outcome, Progress, Statistics, Status};
pub use registry::{Language, Registry, Role, Solver};
pub use settings::{Settings, Switch, Switches};
pub use solve::solve;
pub use stop::Stop;

// For the crate `spelter`, and no part of the stable API.
#[doc(hidden)]
pub use {flatten::Flat, merge::Merged, merge::merge_identical, mip_file::MipFile, versions::versions};
