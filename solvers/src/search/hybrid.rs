//! The hybrid: a propagator tightens the original variables at each node, and the relaxation gets its bounds.

use crate::relaxation::{Domains, integer_flags};
use crate::{Bound, Decision, DesignModel, Fault, Propagator, Refusal, Registry, Restriction, Row, Settings};

pub struct Hybrid {
    propagator: Box<dyn Propagator>,
    domains: Domains,
    integer: Vec<bool>,
    master: usize,
    /// For each block that has one copy, where its variables are among the propagator's.
    places: Vec<Option<std::ops::Range<usize>>>,
}

impl Hybrid {
    /// The propagator sees the integer part of the master and of the blocks that have one copy.
    pub fn new(name: &str, model: &DesignModel, registry: &Registry, settings: &Settings) -> Result<Self, Refusal> {
        let mut part = model.master.clone();
        part.rows.extend_from_slice(&model.lazy_rows);
        let mut places = Vec::new();
        for block in &model.blocks {
            let first = part.variables.len();
            places.push((block.multiplicity == 1).then(|| first..first + block.part.variables.len()));
            if block.multiplicity == 1 {
                let equal = |a, b| Row { terms: vec![(a, 1.0), (b, -1.0)], lower: 0.0, upper: 0.0 };
                part.variables.extend_from_slice(&block.part.variables);
                part.rows.extend(block.part.rows.iter().map(|row| row.map_variables(|own| first + own)));
                part.rows.extend(block.links.iter().map(|link| equal(link.master, first + link.own)));
                part.constraints.extend(block.part.constraints.iter().map(|one| one.map_variables(|own| first + own)));
            }
        }
        let integer = integer_flags(&part.variables);
        let part = part.relaxed(|variable| variable.integer);
        let (propagator, domains) = (registry.propagator(name, &part, settings)?, Domains::of(&part.variables));
        Ok(Self { propagator, domains, integer, master: model.master.variables.len(), places })
    }

    /// Adds what follows from `decisions` to them. Says whether the node may have a solution.
    pub fn deduce(&mut self, decisions: &mut Vec<Decision>) -> Result<bool, Fault> {
        let mut given = self.domains.clone();
        decisions.iter().for_each(|decision| self.apply(decision, &mut given));
        let mut found = given.clone();
        if given.is_empty() || !self.propagator.propagate(&mut found.lower, &mut found.upper)? {
            return Ok(false);
        }
        let news = |at: usize, variable: usize| {
            let (lower, upper) = (found.lower[at], found.upper[at]);
            (self.integer[at] && (lower > given.lower[at] || upper < given.upper[at])).then_some(Bound {
                variable,
                lower,
                upper,
            })
        };
        decisions.extend((0..self.master).filter_map(|at| news(at, at)).map(Decision::Master));
        for (block, place) in self.places.iter().enumerate() {
            let bounds = place.iter().flat_map(|place| place.clone().zip(0..)).filter_map(|(at, own)| news(at, own));
            decisions.extend(bounds.map(|bound| Decision::Restrict { block, restriction: Restriction::Bound(bound) }));
        }
        Ok(true)
    }

    fn apply(&self, decision: &Decision, domains: &mut Domains) {
        let start = |block: &usize| Some(self.places.get(*block)?.as_ref()?.start);
        let (first, bounds) = match decision {
            Decision::Master(bound) => (Some(0), std::slice::from_ref(bound)),
            Decision::Restrict { block, restriction: Restriction::Bound(bound) } => {
                (start(block), std::slice::from_ref(bound))
            }
            // The only group of a block with one copy has the block's index.
            Decision::RestrictCopies { group, bounds, .. } => (start(group), bounds.as_slice()),
            _ => return,
        };
        let Some(first) = first else { return };
        for bound in bounds.iter().filter(|bound| self.integer[first + bound.variable]) {
            domains.restrict(Bound { variable: first + bound.variable, ..*bound }, true);
        }
    }
}
