//! The `spelter` command with two more solvers, which annotations can name: see `ring.mzn`.
//!
//! ```sh
//! cargo run --release -p custom-solver -- solve examples/custom-solver/ring.mzn
//! ```

mod branching;
mod pricer;

use spelter::solvers::{Registry, Solver};

fn main() {
    let mut registry = Registry::standard();
    registry.register(
        Solver::new("listing", "Prices a small block from a list of its solutions").with_pricer(pricer::build),
    );
    registry.register(
        Solver::new("rarest_split", "Branches on the variable that the fewest columns use")
            .with_branching(branching::rarest_split),
    );
    spelter::run_command(registry)
}
