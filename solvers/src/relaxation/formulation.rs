//! The master in the form that the relaxations work on.
//!
//! Each variable is either free, and gets a column of the linear program, or is the sum of a block's variable, and is
//! substituted. A master variable with several links stands for the first, and each further link gets a variable of
//! its own and an equation. A sum's bounds become a row only if the block does not imply them.

use super::conditions::ConditionTests;
use super::{Domains, integer_flags};
use crate::presolve::gcd;
use crate::sparse::{collect_like, dense};
use crate::{Block, Bound, DesignModel, Link, Row, Sense, Terms, Variable};

/// The block's variable that a master variable sums.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Source {
    pub block: usize,
    pub own: usize,
}

pub struct BlockForm {
    /// Sorted by the block's variable. Each of the formulation's variables occurs at most once.
    pub links: Vec<Link>,
    pub domains: Domains,
    pub integer: Vec<bool>,
    /// The variables that can be lowered in any solution of the block, and that the master sees once.
    pub reducible: Vec<bool>,
    /// If no column costs less than nothing, the least cost of one that the master sees at all.
    pub least_cost: Option<f64>,
    pub conditions: ConditionTests,
}

pub struct Formulation<'m> {
    pub model: &'m DesignModel,
    /// `None` for a free variable.
    pub sources: Vec<Option<Source>>,
    pub integer: Vec<bool>,
    pub domains: Domains,
    /// With `offset`, these give the value to minimise at any point that satisfies the rows.
    pub costs: Vec<f64>,
    pub offset: f64,
    /// Every solution's value is a multiple of this.
    pub step: Option<f64>,
    pub rows: Vec<Row>,
    pub blocks: Vec<BlockForm>,
    /// Whether bounds may cut off solutions, as long as an optimum is left.
    pub dominance: bool,
    /// Whether bounds alone show that there is no solution.
    pub infeasible: bool,
}

/// The factor that turns the model's objective into one to minimise.
pub fn sign(sense: Sense) -> f64 {
    match sense {
        Sense::Minimise => 1.0,
        Sense::Maximise => -1.0,
        Sense::Satisfy => 0.0,
    }
}

impl<'m> Formulation<'m> {
    pub fn new(model: &'m DesignModel, dominance: bool) -> Self {
        let variables = &model.master.variables;
        let mut costs = dense(&model.objective.terms, variables.len());
        costs.iter_mut().for_each(|cost| *cost *= sign(model.objective.sense));
        let mut form = Self {
            model,
            sources: vec![None; variables.len()],
            integer: integer_flags(variables),
            domains: Domains::of(variables),
            costs,
            offset: 0.0,
            step: None,
            rows: Vec::new(),
            blocks: Vec::new(),
            dominance,
            infeasible: false,
        };
        model.blocks.iter().for_each(|block| form.add_block(block));
        form.step = form.objective_step();
        model.master.rows.iter().for_each(|row| form.add_row(row));
        form.infeasible |= form.domains.is_empty();
        if !form.infeasible && !model.blocks.is_empty() {
            form.bound_sums();
            form.move_costs_off_slacks();
            form.study_blocks();
        }
        form
    }

    /// The factor that turns the model's objective into the one that is minimised.
    pub fn sign(&self) -> f64 {
        sign(self.model.objective.sense)
    }

    pub fn free_variables(&self) -> impl Iterator<Item = usize> {
        (0..self.sources.len()).filter(|&variable| self.sources[variable].is_none())
    }

    /// The master variables that a point of a block adds to, with the amounts, in order.
    pub fn image(&self, block: usize, values: &[(usize, f64)]) -> Terms {
        let links = &self.blocks[block].links;
        let mut image = Vec::with_capacity(values.len());
        for &(own, value) in values {
            let from = &links[links.partition_point(|link| link.own < own)..];
            image.extend(from.iter().take_while(|link| link.own == own).map(|link| (link.master, value)));
        }
        image.sort_unstable_by_key(|term| term.0);
        image
    }

    fn add_block(&mut self, block: &Block) {
        let (index, integer) = (self.blocks.len(), integer_flags(&block.part.variables));
        let mut domains = Domains::of(&block.part.variables);
        let empty = domains.is_empty() || domains.propagate(&block.part.rows, &integer).is_err();
        self.infeasible |= empty && block.multiplicity > 0;
        let mut links = block.links.clone();
        for link in &mut links {
            if self.sources[link.master].is_some() {
                link.master = self.add_twin(link.master);
            }
            self.sources[link.master] = Some(Source { block: index, own: link.own });
            self.integer[link.master] |= integer[link.own];
        }
        links.sort_by_key(|link| link.own);
        let conditions = ConditionTests::new(block);
        self.blocks.push(BlockForm { links, domains, integer, reducible: Vec::new(), least_cost: None, conditions });
    }

    /// A new variable that equals `variable`.
    fn add_twin(&mut self, variable: usize) -> usize {
        let twin = self.sources.len();
        self.sources.push(None);
        self.integer.push(false);
        self.costs.push(0.0);
        self.domains.push(&Variable {
            name: String::new(),
            lower: f64::NEG_INFINITY,
            upper: f64::INFINITY,
            integer: false,
        });
        self.rows.push(Row { terms: vec![(variable, 1.0), (twin, -1.0)], lower: 0.0, upper: 0.0 });
        twin
    }

    fn objective_step(&self) -> Option<f64> {
        let mut step = 0;
        for (&cost, &integer) in self.costs.iter().zip(&self.integer).filter(|(cost, _)| **cost != 0.0) {
            if !integer || cost.fract() != 0.0 || cost.abs() > 1e15 {
                return None;
            }
            step = gcd(step, cost.abs() as _);
        }
        Some(step.max(1) as f64)
    }

    fn add_row(&mut self, row: &Row) {
        let &Row { lower, upper, .. } = row;
        match *row.terms.as_slice() {
            _ if lower > upper => self.infeasible = true,
            [] => self.infeasible |= lower > 0.0 || upper < 0.0,
            [(variable, factor)] => {
                let (lower, upper) = if factor > 0.0 { (lower, upper) } else { (upper, lower) };
                let bound = Bound { variable, lower: lower / factor, upper: upper / factor };
                self.domains.restrict(bound, self.integer[variable]);
                // Rounding forgives a little, and a large factor magnifies that.
                let (least, most) = self.domains.activity(&row.terms);
                if self.integer[variable] && (least < row.lower || most > row.upper) {
                    self.rows.push(row.clone());
                }
            }
            _ => self.rows.push(row.clone()),
        }
    }

    /// Passes each sum's bounds to its block if that has one copy, or else makes a row of those that can bind.
    fn bound_sums(&mut self) {
        for (block, form) in self.model.blocks.iter().zip(&mut self.blocks) {
            for &Link { master, own } in &form.links {
                let (lower, upper) = (self.domains.lower[master], self.domains.upper[master]);
                if block.multiplicity == 1 {
                    self.infeasible |= !form.domains.restrict(Bound { variable: own, lower, upper }, form.integer[own]);
                    continue;
                }
                let (least, most) = sum_range(&form.domains, own, block.multiplicity);
                if lower > least || upper < most {
                    let lower = if lower > least { lower } else { f64::NEG_INFINITY };
                    let upper = if upper < most { upper } else { f64::INFINITY };
                    self.rows.push(Row { terms: vec![(master, 1.0)], lower, upper });
                }
            }
        }
    }

    /// Where `cost = sum` defines a free variable that is in no other row, puts its cost on the sum, so that the
    /// blocks' costs can be seen.
    fn move_costs_off_slacks(&mut self) {
        let mut uses = vec![0; self.sources.len()];
        self.rows.iter().flat_map(|row| &row.terms).for_each(|term| uses[term.0] += 1);
        for row in self.rows.iter().filter(|row| row.lower == row.upper) {
            let is_slack = |&&(variable, factor): &&(usize, f64)| {
                self.sources[variable].is_none() && uses[variable] == 1 && factor.abs() == 1.0
            };
            let mut slacks = row.terms.iter().filter(is_slack);
            let (Some(&(slack, factor)), None) = (slacks.next(), slacks.next()) else { continue };
            let price = self.costs[slack] / factor;
            row.terms.iter().for_each(|&(variable, factor)| self.costs[variable] -= price * factor);
            self.offset += price * row.lower;
        }
    }

    /// `row` with the variables that `domains` fix moved to its sides.
    pub fn substitute(row: &Row, domains: &Domains) -> Row {
        let (fixed, open): (Terms, Terms) = row.terms.iter().partition(|term| domains.is_fixed(term.0));
        let constant = domains.activity(&fixed).0;
        Row { terms: collect_like(open), lower: row.lower - constant, upper: row.upper - constant }
    }
}

/// The range of the sum of a variable over `copies` copies.
pub fn sum_range(domains: &Domains, own: usize, copies: usize) -> (f64, f64) {
    match copies {
        0 => (0.0, 0.0),
        _ => (copies as f64 * domains.lower[own], copies as f64 * domains.upper[own]),
    }
}
