//! The restricted master: which rows and columns the LP solver holds, and what they stand for.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::node::{Local, Node};
use super::rows::{MasterRow, NO_SIDES, RowKey, Wanted};
use crate::relaxation::Formulation;
use crate::sparse::{collect_like, remove_sorted};
use crate::{Column, LinearSolver, LpColumn, Row, Terms};

/// What the master minimises, and whether artificial variables may make up for missing columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// The true costs, plus a penalty on the artificial variables. A short cut that often ends with none in use.
    Penalised,
    /// The artificial variables alone. Its duals are the multipliers of Farkas pricing.
    Feasibility,
    /// The true costs, with the artificial variables removed.
    Pure,
}

#[derive(Clone)]
pub enum Role {
    Free(usize),
    /// Adds `sign` to a row.
    Artificial {
        row: usize,
        sign: f64,
        penalty: f64,
    },
    /// Moves a unit from one row to another. These never outlast a [search for duals](super::exchanges).
    Exchange {
        from: usize,
        to: usize,
    },
    Generated {
        column: Rc<Column>,
        group: usize,
    },
}

pub struct Slot {
    pub role: Role,
    pub lower: f64,
    pub upper: f64,
}

pub struct Master<'a> {
    pub form: &'a Formulation<'a>,
    pub solver: Box<dyn LinearSolver>,
    pub shared: Vec<Row>,
    pub rows: Vec<MasterRow>,
    pub slots: Vec<Slot>,
    pub phase: Phase,
    /// For each variable, its coefficients by row.
    pub by_variable: Vec<Terms>,
    /// The row of each group.
    pub convexity: Vec<usize>,
    /// The rows that count columns.
    pub counts: Vec<(usize, Rc<Local>)>,
    /// Roughly the most that a unit of a row can be worth.
    penalty: f64,
    /// The id and the group of each generated column.
    present: FxHashSet<(usize, usize)>,
}

impl<'a> Master<'a> {
    pub fn new(form: &'a Formulation<'a>, solver: Box<dyn LinearSolver>) -> Self {
        let mut master = Self {
            form,
            solver,
            shared: form.rows.clone(),
            rows: Vec::new(),
            slots: Vec::new(),
            phase: Phase::Penalised,
            by_variable: vec![Vec::new(); form.sources.len()],
            convexity: Vec::new(),
            counts: Vec::new(),
            penalty: first_penalty(form),
            present: FxHashSet::default(),
        };
        let free = |variable| Slot {
            role: Role::Free(variable),
            lower: form.domains.lower[variable],
            upper: form.domains.upper[variable],
        };
        master.add_slots(form.free_variables().map(free).collect());
        master
    }

    pub fn generated(&self) -> impl Iterator<Item = (usize, &Rc<Column>, usize)> {
        self.slots.iter().enumerate().filter_map(|(index, slot)| match &slot.role {
            Role::Generated { column, group } => Some((index, column, *group)),
            _ => None,
        })
    }

    pub fn holds(&self, column: &Column, group: usize) -> bool {
        self.present.contains(&(column.id, group))
    }

    /// Adds those of `columns` that are not there yet, and says how many that were.
    pub fn add(&mut self, columns: impl IntoIterator<Item = (Rc<Column>, usize)>) -> usize {
        let new = columns.into_iter().filter(|(column, group)| self.present.insert((column.id, *group)));
        let slot = |(column, group)| Slot { role: Role::Generated { column, group }, lower: 0.0, upper: f64::INFINITY };
        let slots: Vec<_> = new.map(slot).collect();
        let count = slots.len();
        self.add_slots(slots);
        count
    }

    /// Lets each of `rows` pass units on to the next.
    pub fn add_exchanges(&mut self, rows: &[usize]) {
        let slot = |pair: &[usize]| Slot {
            role: Role::Exchange { from: pair[0], to: pair[1] },
            lower: 0.0,
            upper: f64::INFINITY,
        };
        self.add_slots(rows.windows(2).map(slot).collect());
    }

    fn add_slots(&mut self, slots: Vec<Slot>) {
        let column = |&Slot { ref role, lower, upper }| LpColumn {
            cost: self.cost(role),
            lower,
            upper,
            entries: self.entries(role, 0),
        };
        if !slots.is_empty() {
            let columns: Vec<_> = slots.iter().map(column).collect();
            self.solver.add_columns(&columns);
            self.slots.extend(slots);
        }
    }

    /// Removes slots, given in ascending order.
    pub fn remove(&mut self, doomed: &[usize]) {
        for &index in doomed {
            if let Role::Generated { column, group } = &self.slots[index].role {
                self.present.remove(&(column.id, *group));
            }
        }
        if !doomed.is_empty() {
            self.solver.remove_columns(doomed);
            remove_sorted(&mut self.slots, doomed);
        }
    }

    fn cost(&self, role: &Role) -> f64 {
        match (role, self.phase) {
            (Role::Artificial { .. }, Phase::Feasibility) => 1.0,
            (Role::Artificial { penalty, .. }, Phase::Penalised) => (penalty * self.penalty).min(MAX_PENALTY),
            (Role::Artificial { .. }, Phase::Pure) | (Role::Exchange { .. }, _) | (_, Phase::Feasibility) => 0.0,
            (Role::Free(variable), _) => self.form.costs[*variable],
            (Role::Generated { column, .. }, _) => column.cost,
        }
    }

    /// A slot's coefficients in the rows from `first` on.
    fn entries(&self, role: &Role, first: usize) -> Terms {
        let from = |variable: usize| self.by_variable[variable].iter().copied().filter(move |entry| entry.0 >= first);
        let (column, group) = match role {
            Role::Free(variable) => return from(*variable).collect(),
            Role::Artificial { row, sign, .. } => return Vec::from_iter((*row >= first).then_some((*row, *sign))),
            Role::Exchange { from, to } => return collect_like(vec![(*from, -1.0), (*to, 1.0)]),
            Role::Generated { column, group } => (column, *group),
        };
        let mut entries = Vec::with_capacity(if first == 0 { column.image.len() + 2 } else { 0 });
        for &(variable, value) in &column.image {
            entries.extend(from(variable).map(|(row, factor)| (row, factor * value)));
        }
        entries.extend((!column.is_ray() && self.convexity[group] >= first).then_some((self.convexity[group], 1.0)));
        let counts = self.counts.iter().filter(|(row, _)| *row >= first);
        entries.extend(counts.map(|(row, count)| (*row, count.entry(column, self.form))));
        collect_like(entries)
    }

    pub fn set_phase(&mut self, phase: Phase) {
        if std::mem::replace(&mut self.phase, phase) == phase {
            return;
        }
        let costs: Vec<_> = self.slots.iter().map(|slot| self.cost(&slot.role)).collect();
        self.solver.set_costs(&costs);
        for index in 0..self.slots.len() {
            if let Role::Artificial { .. } = self.slots[index].role {
                self.set_bounds(index, 0.0, self.artificial_upper());
            }
        }
    }

    /// The penalty was too low to drive the artificial variables out. It counts from the next change of phase.
    pub fn raise_penalty(&mut self) {
        self.penalty = (4.0 * self.penalty).min(1e4 * first_penalty(self.form));
    }

    fn artificial_upper(&self) -> f64 {
        if self.phase == Phase::Pure { 0.0 } else { f64::INFINITY }
    }

    pub fn set_bounds(&mut self, index: usize, lower: f64, upper: f64) {
        let slot = &mut self.slots[index];
        if (slot.lower, slot.upper) != (lower, upper) {
            (slot.lower, slot.upper) = (lower, upper);
            self.solver.set_column_bounds(index, lower, upper);
        }
    }

    /// Becomes the master of `node`. Returns the columns that were in play until now, and that it forbids.
    pub fn enter(&mut self, node: &Node) -> Vec<(Rc<Column>, usize)> {
        let mut wanted = Wanted::new(node, &self.shared);
        let mut sides: Vec<_> = self.rows.iter().map(|row| wanted.claim(&row.key)).collect();
        // Removing rows costs a new factorisation, so those that a dive has met go only once they are many.
        let is_met = |sides: &Option<(f64, f64)>| *sides == Some(NO_SIDES);
        let met = sides.iter().filter(|sides| is_met(sides)).count();
        if node.is_diving && met > MIN_MET_ROWS.max(sides.len() / 5) {
            sides.iter_mut().filter(|sides| is_met(sides)).for_each(|sides| *sides = None);
        }
        for (index, (row, sides)) in self.rows.iter_mut().zip(&sides).enumerate() {
            if let Some(sides) = sides.filter(|&sides| sides != (row.lower, row.upper)) {
                (row.lower, row.upper) = sides;
                self.solver.set_row_bounds(index, row.lower, row.upper);
            }
        }
        self.remove_rows(&(0..sides.len()).filter(|&row| sides[row].is_none()).collect::<Vec<_>>());
        self.add_rows(wanted.rest(), node.groups.len());
        let mut forbidden = Vec::new();
        for index in 0..self.slots.len() {
            let (lower, upper) = match &self.slots[index].role {
                Role::Free(variable) => (node.domains.lower[*variable], node.domains.upper[*variable]),
                Role::Artificial { .. } | Role::Exchange { .. } => continue,
                Role::Generated { column, group } if node.admits(column, *group) => (0.0, f64::INFINITY),
                Role::Generated { column, group } => {
                    forbidden.extend((self.slots[index].upper > 0.0).then(|| (Rc::clone(column), *group)));
                    (0.0, 0.0)
                }
            };
            self.set_bounds(index, lower, upper);
        }
        forbidden
    }

    fn remove_rows(&mut self, rows: &[usize]) {
        if rows.is_empty() {
            return;
        }
        let goes = |row: usize| rows.binary_search(&row).is_ok();
        let orphaned = |&index: &usize| match self.slots[index].role {
            Role::Free(_) | Role::Exchange { .. } => false,
            Role::Artificial { row, .. } => goes(row),
            Role::Generated { group, .. } => goes(self.convexity[group]),
        };
        self.remove(&(0..self.slots.len()).filter(orphaned).collect::<Vec<_>>());
        for slot in &mut self.slots {
            if let Role::Artificial { row, .. } = &mut slot.role {
                *row -= rows.partition_point(|doomed| doomed < row);
            }
        }
        self.solver.remove_rows(rows);
        remove_sorted(&mut self.rows, rows);
        self.index_rows(self.convexity.len());
    }

    fn add_rows(&mut self, rows: Vec<MasterRow>, groups: usize) {
        if rows.is_empty() {
            return self.convexity.truncate(groups);
        }
        let first = self.rows.len();
        let mut new: Vec<_> =
            rows.iter().map(|row| Row { terms: Vec::new(), lower: row.lower, upper: row.upper }).collect();
        self.rows.extend(rows);
        self.index_rows(groups);
        for (index, slot) in self.slots.iter().enumerate() {
            let entries = self.entries(&slot.role, first);
            entries.into_iter().for_each(|(row, entry)| new[row - first].terms.push((index, entry)));
        }
        self.solver.add_rows(&new);
        self.add_slots((first..self.rows.len()).flat_map(|row| self.artificials(row)).collect());
    }

    /// One for each side that the row has at any node.
    fn artificials(&self, row: usize) -> impl Iterator<Item = Slot> {
        let key = &self.rows[row].key;
        let sides = match *key {
            RowKey::Shared(index) => [self.shared[index].lower.is_finite(), self.shared[index].upper.is_finite()],
            RowKey::Convexity { .. } => [true, false],
            RowKey::Local(_) => [true, true],
        };
        let smallest = self.terms(key).iter().map(|term| term.1.abs()).reduce(f64::min);
        let (penalty, upper) = (smallest.map_or(COPY_PENALTY, f64::recip), self.artificial_upper());
        let signs = [1.0, -1.0].into_iter().zip(sides).filter(|&(_, needed)| needed);
        signs.map(move |(sign, _)| Slot { role: Role::Artificial { row, sign, penalty }, lower: 0.0, upper })
    }

    pub fn terms<'k>(&'k self, key: &'k RowKey) -> &'k [(usize, f64)] {
        match key {
            RowKey::Shared(index) => &self.shared[*index].terms,
            RowKey::Local(local) => local.terms(),
            RowKey::Convexity { .. } => &[],
        }
    }

    fn index_rows(&mut self, groups: usize) {
        let mut by_variable = vec![Vec::new(); self.by_variable.len()];
        (self.convexity, self.counts) = (vec![usize::MAX; groups], Vec::new());
        for (index, MasterRow { key, .. }) in self.rows.iter().enumerate() {
            self.terms(key).iter().for_each(|&(variable, factor)| by_variable[variable].push((index, factor)));
            match key {
                RowKey::Convexity { group, .. } => self.convexity[*group] = index,
                RowKey::Local(local) if matches!(**local, Local::Count { .. }) => {
                    self.counts.push((index, Rc::clone(local)))
                }
                _ => {}
            }
        }
        self.by_variable = by_variable;
    }
}

/// Fewer rows that a dive has met are never worth removing.
const MIN_MET_ROWS: usize = 20;

/// Back ends take costs not far above this for infinite.
const MAX_PENALTY: f64 = 1e15;

/// A missing copy is penalised as this many units of a row.
const COPY_PENALTY: f64 = 10.0;

/// Where one variable pays for a whole column, no row is worth more than it. Elsewhere this is a guess.
fn first_penalty(form: &Formulation) -> f64 {
    let largest = form.costs.iter().fold(0.0, |largest, cost| cost.abs().max(largest));
    let costed = form.costs.iter().filter(|&&cost| cost != 0.0).count();
    match largest {
        0.0 => 1.0,
        _ if costed <= form.blocks.len() => 1.1 * largest,
        _ => 4.0 * largest,
    }
}
