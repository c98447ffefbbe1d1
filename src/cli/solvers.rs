//! `spelter solvers`.

use spelter_solvers::{Registry, Switch};

use super::console;
use super::table::align;
use crate::Error;

pub(super) fn run(registry: &Registry) -> Result<u8, Error> {
    let mut solvers = vec![["Name", "Roles", "What it is"].map(String::from).to_vec()];
    solvers.extend(registry.list().iter().map(|solver| {
        let roles: Vec<_> = solver.roles().into_iter().map(|role| role.name()).collect();
        vec![solver.name().to_owned(), roles.join(", "), solver.about().to_owned()]
    }));
    let mut switches = vec![vec!["Switch".to_owned(), "What `--switch NAME=off` turns off".to_owned()]];
    switches.extend(Switch::ALL.iter().map(|switch| vec![switch.name().to_owned(), switch.about().to_owned()]));

    let lacking = if cfg!(feature = "cbc") {
        ""
    } else {
        "\nThis build has no CBC. For it, install its libraries (Debian: coinor-libcbc-dev) and build with \
         `--features cbc`.\n"
    };
    console::print(&format!("{}\n{}{lacking}", align(&solvers, 3), align(&switches, 2)))?;
    Ok(0)
}
