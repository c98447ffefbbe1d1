//! The master as the blocks see it: a column for each master variable.

use rustc_hash::FxHashMap;

use super::relation::bits;
use crate::design::{Block, DesignModel, Variable};

/// Why a block cannot merge with any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Obstacle {
    /// A master variable has several links. Equality between copies is not a statement about their sum.
    SharedVariable,
    /// A master constraint that is not linear mentions a linked variable.
    NonLinear,
    /// The bounds or integrality of a linked variable restrict the sum over this block's copies.
    BindingBound,
    /// The block has no copies.
    Empty,
}

/// Facts about each master variable.
pub(super) struct Columns<'a> {
    variables: &'a [Variable],
    /// Equal exactly for variables with the same coefficients in all rows, lazy ones included.
    pub coefficients: Vec<usize>,
    /// The bits of the objective coefficient.
    pub costs: Vec<u64>,
    links: Vec<usize>,
    non_linear: Vec<bool>,
}

impl<'a> Columns<'a> {
    pub fn of(model: &'a DesignModel) -> Self {
        let count = model.master.variables.len();
        let mut costs = vec![bits(0.0); count];
        for &(variable, cost) in &model.objective.terms {
            costs[variable] = bits(cost);
        }
        let mut links = vec![0; count];
        for link in model.blocks.iter().flat_map(|block| &block.links) {
            links[link.master] += 1;
        }
        let mut non_linear = vec![false; count];
        for constraint in &model.master.constraints {
            constraint.map_variables(|variable| {
                non_linear[variable] = true;
                variable
            });
        }
        Columns { variables: &model.master.variables, coefficients: number_columns(model), costs, links, non_linear }
    }

    pub fn obstacle(&self, block: &Block) -> Option<Obstacle> {
        if block.multiplicity == 0 {
            return Some(Obstacle::Empty);
        }
        block.links.iter().find_map(|link| {
            let (sum, own) = (&self.variables[link.master], &block.part.variables[link.own]);
            if self.links[link.master] > 1 {
                Some(Obstacle::SharedVariable)
            } else if self.non_linear[link.master] {
                Some(Obstacle::NonLinear)
            } else if block.multiplicity > 1 && !sum.admits_any_sum(own, block.multiplicity) {
                Some(Obstacle::BindingBound)
            } else {
                None
            }
        })
    }
}

/// The bounds and integrality of a block's variables. A block with one copy takes on those of its master variables.
pub(super) fn domains(block: &Block, master: &[Variable]) -> Vec<Variable> {
    let unnamed = |variable: &Variable| Variable { name: String::new(), ..*variable };
    let mut domains: Vec<Variable> = block.part.variables.iter().map(unnamed).collect();
    if block.multiplicity == 1 {
        for link in &block.links {
            domains[link.own].narrow_to(&master[link.master]);
        }
    }
    domains
}

impl Columns<'_> {
    pub fn domains(&self, block: &Block) -> Vec<Variable> {
        domains(block, self.variables)
    }
}

/// Partition refinement: each row splits the classes of its variables by their coefficients.
fn number_columns(model: &DesignModel) -> Vec<usize> {
    let mut class = vec![0; model.master.variables.len()];
    let mut classes = 1;
    for row in model.master.rows.iter().chain(&model.lazy_rows) {
        let mut split: FxHashMap<(usize, u64), usize> = FxHashMap::default();
        for &(variable, coefficient) in &row.terms {
            class[variable] = *split.entry((class[variable], bits(coefficient))).or_insert_with(|| {
                classes += 1;
                classes - 1
            });
        }
    }
    class
}
