//! HiGHS and CBC as MIP solvers, whole-model solvers and pricers.
//!
//! A [`Backend`] is a thin adapter that reports what its library claims. Everything else goes through [`checked`],
//! which believes a claim only as far as the library's tolerances allow.

#[cfg(feature = "cbc")]
mod cbc;
mod checked;
#[cfg(all(feature = "cbc", static_coin))]
mod coin_support;
mod highs;
mod pricer;
mod ray;
mod splitting;
#[cfg(test)]
mod tests;
mod whole;
mod width;

pub(crate) use self::highs::Highs;
pub(crate) use pricer::MipPricer;

use crate::{Fault, MipAnswer, MipRequest, MipSolver, Registry, Solver, Status};

/// Adds the roles that a MIP solver plays, under the name of each back end and under `mip`.
pub(crate) fn register(registry: &mut Registry) {
    registry.register(solver(Highs, "highs", "HiGHS: simplex and branch-and-cut"));
    #[cfg(feature = "cbc")]
    registry.register(solver(cbc::Cbc, "cbc", "COIN-OR's Clp and CBC: simplex and branch-and-cut"));
    registry.register(solver(Highs, "mip", "The default MIP solver"));
}

/// Minimises with the default MIP solver.
pub(crate) fn minimise_linear(request: &MipRequest) -> Result<MipAnswer, Fault> {
    Checked(Highs).minimise(request, &mut |_| {})
}

fn solver(backend: impl Backend, name: &str, about: &str) -> Solver {
    Solver::new(name, about)
        .with_mip(Checked(backend))
        .with_whole(Checked(backend))
        .with_pricer(move |block, settings| MipPricer::boxed(backend, block, settings))
}

/// A library that minimises mixed-integer programs.
pub(crate) trait Backend: Copy + Send + Sync + 'static {
    /// For the statistics and for messages.
    const NAME: &'static str;

    /// Solves a job that has variables and a bounded relaxation. Values are as the library gives them.
    fn run(self, job: &Job, listener: &mut dyn FnMut(Event)) -> Result<MipAnswer, Fault>;
}

/// A request, and how to go about it.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    request: MipRequest<'a>,
    purpose: Purpose,
    /// Use the smallest tolerances that the library can work with.
    tight: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// One solve that may be long.
    Optimum,
    /// One of many small solves.
    Pricing,
    /// Like `Pricing`, but a solution below the cutoff and the root node are enough.
    AnyColumn,
    /// The linear relaxation.
    Relaxation,
}

/// News from a running solve.
pub(crate) enum Event<'a> {
    Solution(&'a [f64]),
    Progress { bound: f64, nodes: u64 },
}

impl<'a> Job<'a> {
    fn new(request: MipRequest<'a>, purpose: Purpose) -> Self {
        Self { request, purpose, tight: false }
    }

    fn cost(&self, values: &[f64]) -> f64 {
        self.request.costs.iter().zip(values).map(|(cost, value)| cost * value).sum()
    }
}

impl MipAnswer {
    pub(crate) fn unknown() -> Self {
        Self { status: Status::Unknown, values: None, bound: f64::NEG_INFINITY, nodes: 0 }
    }

    pub(crate) fn infeasible(cutoff: f64) -> Self {
        Self { status: Status::Infeasible, bound: cutoff, ..Self::unknown() }
    }
}

/// A back end whose answers are checked.
struct Checked<B>(B);

impl<B: Backend> MipSolver for Checked<B> {
    fn minimise(&self, request: &MipRequest, found: &mut dyn FnMut(&[f64])) -> Result<MipAnswer, Fault> {
        let mut listener = |event: Event| {
            if let Event::Solution(values) = event {
                found(values);
            }
        };
        Ok(checked::minimise(self.0, &Job::new(*request, Purpose::Optimum), &mut listener)?.answer)
    }
}
