//! A list of decisions, worked out into groups, bounds and rows.

use crate::branching::ColumnKind;
use crate::check::dot;
use crate::pricing::keeps_pair;
use crate::relaxation::{Domains, Formulation, Source, Taken, sum_range};
use crate::sparse::value_at;
use crate::tolerance::{FEASIBILITY, ZERO};
use crate::{Bound, Column, ColumnSet, Decision, Link, Pair, Restriction, Row, Terms};

/// A master row that holds only below some branch.
#[derive(Clone, Debug, PartialEq)]
pub enum Local {
    Sum(Terms),
    Count { block: usize, columns: ColumnSet },
}

pub struct GroupState {
    pub block: usize,
    pub copies: usize,
    /// The copies that a dive has not given a column yet.
    pub open: usize,
    pub domains: Domains,
    /// How many variables cannot be zero.
    required: usize,
    /// Variables that a dive needs no more of. Old columns may keep them, but new ones have no use for them.
    sated: Vec<usize>,
}

impl GroupState {
    /// The bounds for new columns.
    pub fn pricing_domains(&self) -> Domains {
        let mut domains = self.domains.clone();
        self.sated.iter().for_each(|&own| domains.upper[own] = domains.lower[own]);
        domains
    }
}

#[derive(Clone, Default)]
pub struct BlockState {
    pub pairs: Vec<Pair>,
    pub rows: Vec<Row>,
}

pub struct Node {
    /// First one for each block, then those that were split off, in order.
    pub groups: Vec<GroupState>,
    pub blocks: Vec<BlockState>,
    /// Bounds of the formulation's variables, taken columns included.
    pub domains: Domains,
    /// The same, as the groups alone imply them.
    pub implied: Domains,
    /// With their sides, from which the taken columns have been subtracted.
    pub local: Vec<(Local, f64, f64)>,
    /// What the taken columns add to each variable.
    pub taken: Vec<f64>,
    pub taken_cost: f64,
    pub is_diving: bool,
}

impl Node {
    /// `None` if bounds show that the node has no solution. `pass_bounds` lets rows tighten the groups.
    pub fn new(form: &Formulation, decisions: &[Decision], taken: &[Taken], pass_bounds: bool) -> Option<Self> {
        let group = |block: usize| {
            let (copies, domains) = (form.model.blocks[block].multiplicity, form.blocks[block].domains.clone());
            GroupState { block, copies, open: copies, domains, required: 0, sated: Vec::new() }
        };
        let mut node = Self {
            groups: (0..form.blocks.len()).map(group).collect(),
            blocks: vec![BlockState::default(); form.blocks.len()],
            domains: form.domains.clone(),
            implied: Domains::default(),
            local: Vec::new(),
            taken: vec![0.0; form.sources.len()],
            taken_cost: 0.0,
            is_diving: !taken.is_empty(),
        };
        decisions.iter().try_for_each(|decision| node.decide(form, decision).then_some(()))?;
        taken.iter().for_each(|taken| node.take(form, taken));
        node.imply_sums(form)?;
        if pass_bounds {
            node.pass_bounds(form)?;
        }
        for group in &mut node.groups {
            let Domains { lower, upper } = &group.domains;
            group.required = lower.iter().zip(upper).filter(|&(&lower, &upper)| excludes_zero(lower, upper)).count();
        }
        node.local.iter().all(|(_, lower, upper)| lower <= upper).then_some(node)
    }

    /// Applies a decision, and says whether the node may still have a solution.
    fn decide(&mut self, form: &Formulation, decision: &Decision) -> bool {
        match decision {
            Decision::Master(bound) => return self.bound_master(form, *bound),
            Decision::MasterRow(row) => self.limit(Local::Sum(row.terms.clone()), row.lower, row.upper),
            Decision::Restrict { block, restriction: Restriction::Bound(bound) } => {
                let integer = form.blocks[*block].integer[bound.variable];
                let mut groups = self.groups.iter_mut().filter(|group| group.block == *block && group.copies > 0);
                return groups.all(|group| group.domains.restrict(*bound, integer));
            }
            Decision::Restrict { block, restriction: Restriction::Pair(pair) } => self.blocks[*block].pairs.push(*pair),
            Decision::Restrict { block, restriction: Restriction::Row(row) } => {
                self.blocks[*block].rows.push(row.clone())
            }
            Decision::RestrictCopies { group, copies, bounds } => {
                let group = self.split(*group, *copies);
                let integer = &form.blocks[group.block].integer;
                return bounds.iter().all(|bound| group.domains.restrict(*bound, integer[bound.variable]));
            }
            Decision::Count { block, columns, lower, upper } => {
                self.limit(Local::Count { block: *block, columns: columns.clone() }, *lower, *upper);
            }
        }
        true
    }

    fn bound_master(&mut self, form: &Formulation, bound: Bound) -> bool {
        let consistent = match form.sources[bound.variable] {
            Some(Source { block, own }) if form.model.blocks[block].multiplicity == 1 => {
                self.groups[block].domains.restrict(Bound { variable: own, ..bound }, form.blocks[block].integer[own])
            }
            Some(_) => {
                self.limit(Local::Sum(vec![(bound.variable, 1.0)]), bound.lower, bound.upper);
                true
            }
            None => true,
        };
        consistent && self.domains.restrict(bound, form.integer[bound.variable])
    }

    fn limit(&mut self, row: Local, lower: f64, upper: f64) {
        match self.local.iter_mut().find(|known| known.0 == row) {
            Some(known) => (known.1, known.2) = (known.1.max(lower), known.2.min(upper)),
            None => self.local.push((row, lower, upper)),
        }
    }

    /// The group of exactly `copies` of the copies of `group`.
    fn split(&mut self, group: usize, copies: usize) -> &mut GroupState {
        let parent = &mut self.groups[group];
        if copies >= parent.copies {
            return &mut self.groups[group];
        }
        (parent.copies, parent.open) = (parent.copies - copies, parent.copies - copies);
        let child = GroupState { copies, open: copies, domains: parent.domains.clone(), sated: Vec::new(), ..*parent };
        let index = self.groups.len();
        self.groups.push(child);
        &mut self.groups[index]
    }

    fn take(&mut self, form: &Formulation, Taken { group, column, copies }: &Taken) {
        self.groups[*group].open -= copies;
        let copies = *copies as f64;
        self.taken_cost += copies * column.cost;
        column.image.iter().for_each(|&(variable, value)| self.taken[variable] += copies * value);
        for (row, lower, upper) in &mut self.local {
            let entry = copies * row.entry(column, form);
            (*lower, *upper) = (*lower - entry, *upper - entry);
        }
    }

    fn imply_sums(&mut self, form: &Formulation) -> Option<()> {
        let mut implied = self.domains.clone();
        let sums = || form.blocks.iter().flat_map(|block| &block.links).map(|link| link.master);
        sums().for_each(|sum| (implied.lower[sum], implied.upper[sum]) = (self.taken[sum], self.taken[sum]));
        for group in &self.groups {
            for &Link { master, own } in &form.blocks[group.block].links {
                let (least, most) = sum_range(&group.domains, own, group.open);
                implied.lower[master] += least;
                implied.upper[master] += most;
            }
        }
        let bound = |variable| Bound { variable, lower: implied.lower[variable], upper: implied.upper[variable] };
        let consistent = sums().all(|sum| self.domains.restrict(bound(sum), form.integer[sum]));
        self.implied = implied;
        consistent.then_some(())
    }

    /// A copy can exceed its least value only by what the sum can.
    fn pass_bounds(&mut self, form: &Formulation) -> Option<()> {
        self.domains.propagate(&form.rows, &form.integer).ok()?;
        for group in self.groups.iter_mut().filter(|group| group.open > 0) {
            let block = &form.blocks[group.block];
            let mut bounds = Vec::new();
            for &Link { master, own } in block.links.iter().filter(|link| block.integer[link.own]) {
                let (least, most) = (self.implied.lower[master], self.implied.upper[master]);
                let upper = group.domains.lower[own] + (self.domains.upper[master] - least);
                let lower = group.domains.upper[own] - (most - self.domains.lower[master]);
                // An infinite bound on the other side makes these infinite or not a number, and neither passes.
                bounds.extend(
                    (upper < group.domains.upper[own] && least.is_finite()).then(|| Bound::at_most(own, upper)),
                );
                bounds.extend(
                    (lower > group.domains.lower[own] && most.is_finite()).then(|| Bound::at_least(own, lower)),
                );
            }
            bounds.into_iter().all(|bound| group.domains.restrict(bound, true)).then_some(())?;
        }
        if self.is_diving {
            self.cap_by_residual_demand(form);
        }
        Some(())
    }

    fn cap_by_residual_demand(&mut self, form: &Formulation) {
        let mut groups_of = vec![Vec::new(); form.blocks.len()];
        self.groups.iter().enumerate().for_each(|(index, group)| groups_of[group.block].push(index));
        for (Source { block, own }, surplus) in form.useful_surplus(&self.implied) {
            for &index in &groups_of[block] {
                let GroupState { domains, sated, .. } = &mut self.groups[index];
                match surplus {
                    0.0 => sated.push(own),
                    _ => domains.upper[own] = domains.upper[own].min(domains.lower[own] + surplus),
                }
            }
        }
    }

    /// The sides of a row for the columns that are still to be chosen.
    pub fn sides(&self, row: &Row) -> (f64, f64) {
        if !self.is_diving {
            return (row.lower, row.upper);
        }
        // A side that is met for good is dropped, so that it has no price.
        let ((least, _), taken) = (self.implied.activity(&row.terms), dot(&row.terms, &self.taken));
        let is_met = least >= row.lower && row.upper == f64::INFINITY;
        (if is_met { f64::NEG_INFINITY } else { row.lower - taken }, row.upper - taken)
    }

    /// Whether the open copies of `group` may use `column`.
    pub fn admits(&self, column: &Column, group: usize) -> bool {
        let GroupState { domains: Domains { lower, upper }, required, open, .. } = &self.groups[group];
        let state = &self.blocks[column.block];
        match column.kind {
            _ if *open == 0 => false,
            ColumnKind::Relaxed => true,
            ColumnKind::Ray => {
                let recedes = |step: f64, lower: f64, upper: f64| {
                    (step <= ZERO || upper == f64::INFINITY) && (step >= -ZERO || lower == f64::NEG_INFINITY)
                };
                column.values.iter().all(|&(own, step)| recedes(step, lower[own], upper[own]))
                    && state.rows.iter().all(|row| recedes(activity(row, column), row.lower, row.upper))
            }
            ColumnKind::Point => {
                let mut present = 0;
                let within = column.values.iter().all(|&(own, value)| {
                    present += usize::from(excludes_zero(lower[own], upper[own]));
                    value >= lower[own] - FEASIBILITY && value <= upper[own] + FEASIBILITY
                });
                let keeps =
                    |row: &Row| (row.lower - FEASIBILITY..=row.upper + FEASIBILITY).contains(&activity(row, column));
                within
                    && present == *required
                    && state.pairs.iter().all(|&pair| keeps_pair(pair, |own| column.value(own)))
                    && state.rows.iter().all(keeps)
            }
        }
    }
}

fn excludes_zero(lower: f64, upper: f64) -> bool {
    lower > FEASIBILITY || upper < -FEASIBILITY
}

fn activity(row: &Row, column: &Column) -> f64 {
    row.terms.iter().map(|&(own, factor)| factor * column.value(own)).sum()
}

impl Local {
    /// Its coefficients on the formulation's variables.
    pub fn terms(&self) -> &[(usize, f64)] {
        match self {
            Self::Sum(terms) => terms,
            Self::Count { .. } => &[],
        }
    }

    /// The coefficient of a column.
    pub fn entry(&self, column: &Column, form: &Formulation) -> f64 {
        match self {
            Self::Sum(terms) => {
                terms.iter().map(|&(variable, factor)| factor * value_at(&column.image, variable)).sum()
            }
            Self::Count { block, columns } => f64::from(*block == column.block && column.is_in(columns, form)),
        }
    }
}
