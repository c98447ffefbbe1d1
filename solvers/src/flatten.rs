//! The compact model behind a design model: every copy of every block, written out in one part.

use rustc_hash::FxHashSet;

use crate::design::{Block, Constraint, DesignModel, Objective, Part, Pattern, Row, Solution, Terms, Variable};

/// A design model without blocks, which remembers where its rows came from.
#[derive(Clone, Debug)]
pub struct Flat {
    /// All variables, rows and constraints, lazy rows included.
    pub part: Part,
    /// Over the variables of `part`.
    pub objective: Objective,
    /// For each row, the copy that it belongs to, counted from 0 across all blocks. `None` is the master.
    pub row_blocks: Vec<Option<usize>>,
    /// The variables of `part` that add up to each master variable.
    pub sums: Vec<Vec<usize>>,
    /// For each block and each of its copies, the variable of `part` for each of the block's own.
    pub copies: Vec<Vec<Vec<usize>>>,
}

impl DesignModel {
    /// Writes out all copies of all blocks.
    ///
    /// A variable of a block with one copy becomes one with its master variable. A master variable that only sums
    /// several copies gives way to that sum. Any other link becomes a master row.
    pub fn flatten(&self) -> Flat {
        let mut flat = Flat {
            part: Part::default(),
            objective: Objective::default(),
            row_blocks: Vec::new(),
            sums: Vec::new(),
            copies: Vec::new(),
        };
        let mere_sums = self.mere_sums();
        for (variable, &mere_sum) in self.master.variables.iter().zip(&mere_sums) {
            let sum = if mere_sum { Vec::new() } else { vec![flat.add_variable(variable.clone())] };
            flat.sums.push(sum);
        }
        let mut number = 0;
        for block in &self.blocks {
            let copies: Vec<_> =
                (0..block.multiplicity).map(|copy| flat.add_copy(block, copy, number + copy)).collect();
            number += block.multiplicity;
            flat.add_links(block, &copies, &mere_sums);
            flat.copies.push(copies);
        }
        for row in self.master.rows.iter().chain(&self.lazy_rows) {
            flat.add_row(Row { terms: flat.spread(&row.terms), ..*row }, None);
        }
        for constraint in &self.master.constraints {
            flat.part.constraints.push(constraint.map_variables(|variable| flat.sums[variable][0]));
        }
        flat.objective = Objective { terms: flat.spread(&self.objective.terms), ..self.objective };
        flat
    }

    /// As [`DesignModel::flatten`], but a model without blocks is not copied.
    pub fn into_flat(mut self) -> Flat {
        if !self.blocks.is_empty() {
            return self.flatten();
        }
        self.master.rows.append(&mut self.lazy_rows);
        Flat {
            row_blocks: vec![None; self.master.rows.len()],
            sums: (0..self.master.variables.len()).map(|variable| vec![variable]).collect(),
            copies: Vec::new(),
            part: self.master,
            objective: self.objective,
        }
    }

    /// Whether each master variable is nothing but the sum over several copies of one block.
    fn mere_sums(&self) -> Vec<bool> {
        let mut mere = vec![false; self.master.variables.len()];
        let mut linked = mere.clone();
        let mut summed = FxHashSet::default();
        for (index, block) in self.blocks.iter().enumerate() {
            for link in &block.links {
                let (sum, own) = (&self.master.variables[link.master], &block.part.variables[link.own]);
                mere[link.master] = !std::mem::replace(&mut linked[link.master], true)
                    && block.multiplicity > 1
                    && sum.admits_any_sum(own, block.multiplicity)
                    // A second sum of the same copies would put them twice into one row.
                    && summed.insert((index, link.own));
            }
        }
        for constraint in &self.master.constraints {
            constraint.map_variables(|variable| {
                mere[variable] = false;
                variable
            });
        }
        mere
    }
}

impl Flat {
    /// The solution of the design model that gives the variables of `part` these `values`.
    pub fn solution(&self, values: &[f64]) -> Solution {
        let pattern = |copy: &Vec<usize>| Pattern { values: copy.iter().map(|&at| values[at]).collect(), copies: 1 };
        Solution {
            master: self.sums.iter().map(|sum| sum.iter().map(|&at| values[at]).sum()).collect(),
            blocks: self.copies.iter().map(|copies| copies.iter().map(pattern).collect()).collect(),
        }
    }

    fn add_variable(&mut self, variable: Variable) -> usize {
        self.part.variables.push(variable);
        self.part.variables.len() - 1
    }

    fn add_row(&mut self, row: Row, copy: Option<usize>) {
        self.part.rows.push(row);
        self.row_blocks.push(copy);
    }

    fn spread(&self, terms: &Terms) -> Terms {
        terms.iter().flat_map(|&(variable, a)| self.sums[variable].iter().map(move |&at| (at, a))).collect()
    }

    /// Adds the `copy`-th copy of `block`, which is the `number`-th of all, and returns its variables.
    fn add_copy(&mut self, block: &Block, copy: usize, number: usize) -> Vec<usize> {
        let mut shared = vec![None; block.part.variables.len()];
        if block.multiplicity == 1 {
            let mut taken = FxHashSet::default();
            for link in &block.links {
                if shared[link.own].is_none() && taken.insert(link.master) {
                    let at = self.sums[link.master][0];
                    self.part.variables[at].narrow_to(&block.part.variables[link.own]);
                    shared[link.own] = Some(at);
                }
            }
        }
        let of_copy = |own: &Variable| match own.name.is_empty() || block.multiplicity == 1 {
            true => own.clone(),
            false => Variable { name: format!("{}#{}", own.name, copy + 1), ..*own },
        };
        let own = shared.into_iter().zip(&block.part.variables);
        let places: Vec<usize> = own.map(|(at, own)| at.unwrap_or_else(|| self.add_variable(of_copy(own)))).collect();
        for row in &block.part.rows {
            self.add_row(row.map_variables(|variable| places[variable]), Some(number));
        }
        self.part.constraints.extend(block.part.constraints.iter().map(|c| c.map_variables(|v| places[v])));
        places
    }

    fn add_links(&mut self, block: &Block, copies: &[Vec<usize>], mere_sums: &[bool]) {
        for link in &block.links {
            let summands: Vec<usize> = copies.iter().map(|copy| copy[link.own]).collect();
            if mere_sums[link.master] {
                self.sums[link.master] = summands;
            } else if summands != self.sums[link.master] {
                let mut terms: Terms = summands.iter().map(|&at| (at, 1.0)).collect();
                terms.push((self.sums[link.master][0], -1.0));
                self.add_row(Row { terms, lower: 0.0, upper: 0.0 }, None);
            }
        }
    }
}

impl Variable {
    /// Takes on the bounds and integrality of `other`, where they are stricter.
    pub(crate) fn narrow_to(&mut self, other: &Variable) {
        self.lower = self.lower.max(other.lower);
        self.upper = self.upper.min(other.upper);
        self.integer |= other.integer;
    }

    /// Whether every sum of `copies` values of `summand` is a value of this variable. `copies` is positive.
    pub(crate) fn admits_any_sum(&self, summand: &Variable, copies: usize) -> bool {
        self.lower <= summand.lower * copies as f64
            && self.upper >= summand.upper * copies as f64
            && (summand.integer || !self.integer)
    }
}

impl Part {
    /// Drops each row and constraint with a variable that `kept` rejects, and fixes those variables at 0.
    pub(crate) fn relaxed(mut self, kept: impl Fn(&Variable) -> bool) -> Part {
        let is_kept = |index: usize| kept(&self.variables[index]);
        self.rows.retain(|row| row.terms.iter().all(|term| is_kept(term.0)));
        self.constraints.retain(|constraint| constraint.scope().into_iter().all(is_kept));
        for variable in self.variables.iter_mut().filter(|variable| !kept(variable)) {
            (variable.lower, variable.upper, variable.integer) = (0.0, 0.0, true);
        }
        self
    }
}

impl Row {
    /// The same row over other variables. `map` must not send two of its variables to one.
    pub fn map_variables(&self, mut map: impl FnMut(usize) -> usize) -> Row {
        Row { terms: self.terms.iter().map(|&(variable, a)| (map(variable), a)).collect(), ..*self }
    }
}

impl Constraint {
    /// The same constraint over other variables. Calls `map` for each occurrence of a variable.
    pub fn map_variables(&self, mut map: impl FnMut(usize) -> usize) -> Constraint {
        use Constraint::*;
        let mut mapped = self.clone();
        fn of_terms(terms: &mut Terms) -> impl Iterator<Item = &mut usize> {
            terms.iter_mut().map(|term| &mut term.0)
        }
        let slots: Vec<&mut usize> = match &mut mapped {
            Implies { condition: truth, row, .. } | Reified { truth, row } => {
                of_terms(&mut row.terms).chain([truth]).collect()
            }
            NotEqual { terms, .. } => of_terms(terms).collect(),
            Domain { variable, .. } => vec![variable],
            Times { left, right, result } | Divide { left, right, result } => vec![left, right, result],
            Abs { argument, result } => vec![argument, result],
            Maximum { items, result } | Minimum { items, result } => items.iter_mut().chain([result]).collect(),
            Element { index, items, result } => items.iter_mut().chain([index, result]).collect(),
            AllDifferent { items } | Table { items, .. } | Disjunctive { starts: items, .. } => {
                items.iter_mut().collect()
            }
            Cumulative { starts, durations, usages, capacity } => {
                starts.iter_mut().chain(durations).chain(usages).chain([capacity]).collect()
            }
            NoOverlap { origins, sizes } => origins.iter_mut().chain(sizes).flatten().collect(),
        };
        slots.into_iter().for_each(|slot| *slot = map(*slot));
        mapped
    }

    /// Its variables, each as often as it occurs.
    pub(crate) fn scope(&self) -> Vec<usize> {
        let mut scope = Vec::new();
        self.map_variables(|variable| {
            scope.push(variable);
            variable
        });
        scope
    }
}
