//! The solvers of master linear programs.

mod automatic;
#[cfg(feature = "cbc")]
mod clp;
mod highs;
mod simplex;
mod volume;

use crate::{LinearSolver, Registry, Settings, Solver};

pub(crate) fn default_master(_: &Settings) -> Box<dyn LinearSolver> {
    Box::new(automatic::Automatic::default())
}

/// Registers every master.
pub(crate) fn register(registry: &mut Registry) {
    let mut add = |name, about, build: fn(&Settings) -> Box<dyn LinearSolver>| {
        registry.register(Solver::new(name, about).with_master(build));
    };
    add("lp", "The default master, and Spelter's own branch-and-bound on a whole model", default_master);
    add("mip", "The default solver of mixed-integer programs", default_master);
    add(
        "simplex",
        "Spelter's simplex method for small masters; hands large or ill-scaled ones to HiGHS",
        default_master,
    );
    add("highs", "HiGHS", |_| Box::new(highs::HighsMaster::new()));
    #[cfg(feature = "cbc")]
    add("cbc", "CBC, with its LP solver Clp as the master", |_| Box::new(clp::ClpMaster::new()));
    add("volume", "The volume algorithm for early duals, then the default master", |settings| {
        Box::new(volume::Volume::new(default_master(settings)))
    });
}
