//! What is known of a candidate once its design model is built.

use spelter_solvers::{DesignModel, Registry, Settings, Status, Stop, solve};

/// The sizes of a design model, and how its blocks would be priced.
pub(crate) struct Facts {
    pub blocks: usize,
    pub classes: usize,
    pub master_rows: usize,
    /// The methods that `auto` picks, each once.
    pub pricers: Vec<String>,
}

impl Facts {
    pub fn of(design: &DesignModel, registry: &Registry) -> Self {
        let settings = Settings::default();
        let mut pricers: Vec<String> = Vec::new();
        for block in &design.blocks {
            let pricer = registry.pricer(&block.pricer, &block.part, &settings);
            let method = pricer.as_ref().map_or("none", |pricer| pricer.method());
            if !pricers.iter().any(|known| known == method) {
                pricers.push(method.to_owned());
            }
        }
        Facts {
            blocks: design.blocks.iter().map(|block| block.multiplicity).sum(),
            classes: design.blocks.len(),
            master_rows: design.master.rows.len() + design.lazy_rows.len(),
            pricers,
        }
    }
}

/// The bound of the root relaxation, or why there is none.
pub(crate) fn root_bound(design: &DesignModel, registry: &Registry, stop: &Stop) -> Result<f64, String> {
    let settings = Settings { root_only: true, stop: stop.clone(), ..Settings::default() };
    let outcome = solve(design, registry, &settings, &mut ()).map_err(|error| error.to_string())?;
    match (outcome.status, outcome.statistics.root_bound) {
        (Status::Infeasible, _) => Err("infeasible".to_owned()),
        (Status::Unbounded, _) => Err("unbounded".to_owned()),
        _ if stop.is_due() => Err("out of time".to_owned()),
        (_, bound) => bound.ok_or_else(|| "unknown".to_owned()),
    }
}
