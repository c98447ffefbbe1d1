//! A partition of a program's rows into blocks and a master, and the design model that it gives.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use spelter_solvers::{
    Block, DesignModel, Link, Merged, MipFile, Objective, Part, Solution, Strategy, merge_identical,
};

/// The rows of each block. Rows that no block lists are the master's.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Decomposition {
    /// The name and the rows of each block.
    pub blocks: Vec<(String, Vec<usize>)>,
}

/// Where a variable of the file is in the design model.
#[derive(Clone, Copy, Debug)]
enum Place {
    Master(usize),
    Block { block: usize, own: usize },
}

/// The way from a design model back to the variables of its file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Places {
    places: Vec<Place>,
    merged: Option<Merged>,
}

impl Decomposition {
    /// Numbers the blocks from 1.
    pub fn numbered(blocks: impl IntoIterator<Item = Vec<usize>>) -> Self {
        Decomposition { blocks: (1..).map(|number: usize| number.to_string()).zip(blocks).collect() }
    }

    pub fn master_rows(&self, rows: usize) -> Vec<usize> {
        let mut in_block = vec![false; rows];
        self.blocks.iter().flat_map(|block| &block.1).for_each(|&row| in_block[row] = true);
        (0..rows).filter(|&row| !in_block[row]).collect()
    }

    /// The text of a DEC file.
    pub fn to_dec(&self, row_names: &[String]) -> String {
        let mut text = format!("PRESOLVED\n0\nNBLOCKS\n{}\n", self.blocks.len());
        let mut section = |header: &str, rows: &[usize]| {
            for line in std::iter::once(header).chain(rows.iter().map(|&row| row_names[row].as_str())) {
                let _ = writeln!(text, "{line}");
            }
        };
        for (number, (_, rows)) in (1..).zip(&self.blocks) {
            section(&format!("BLOCK {number}"), rows);
        }
        section("MASTERCONSS", &self.master_rows(row_names.len()));
        text
    }

    /// The design model. `strategy` is over the variables of the file; to branch on none is to branch on all.
    pub fn design(&self, file: &MipFile, strategy: Strategy, aggregate: bool) -> (DesignModel, Places) {
        let listed = strategy.branching.as_ref().map_or(&[][..], |branching| &branching.variables);
        let (mut model, places) = self.split(file, listed);
        let mut places = Places { places, merged: None };
        model.strategy = places.carry(strategy, &model.master);
        if aggregate && model.blocks.len() > 1 {
            model = std::mem::take(&mut places.merged.insert(merge_identical(&model)).model);
        }
        (model, places)
    }

    /// The master has every variable but those that only one block's rows mention. `shown` adds to them.
    fn split(&self, file: &MipFile, shown: &[usize]) -> (DesignModel, Vec<Place>) {
        let MipFile { part, objective, .. } = file;
        let master_rows = self.master_rows(part.rows.len());
        let (mut blocks, owned): (Vec<Block>, Vec<Vec<usize>>) = self.blocks.iter().map(|b| block(part, b)).unzip();
        let mut owners = vec![0usize; part.variables.len()];
        owned.iter().flatten().for_each(|&variable| owners[variable] += 1);
        let mut seen: Vec<bool> = owners.iter().map(|&owners| owners != 1).collect();
        let terms = master_rows.iter().flat_map(|&row| &part.rows[row].terms).chain(&objective.terms);
        terms.map(|term| &term.0).chain(shown).for_each(|&variable| seen[variable] = true);

        let mut master = Part::default();
        let mut index = vec![usize::MAX; seen.len()];
        for variable in (0..seen.len()).filter(|&variable| seen[variable]) {
            index[variable] = master.variables.len();
            master.variables.push(part.variables[variable].clone());
        }
        master.rows = master_rows.iter().map(|&row| part.rows[row].map_variables(|v| index[v])).collect();
        let mut places: Vec<Place> = index.iter().map(|&at| Place::Master(at)).collect();
        for (block, variables) in owned.iter().enumerate() {
            for (own, &variable) in variables.iter().enumerate() {
                match seen[variable] {
                    true => blocks[block].links.push(Link { master: index[variable], own }),
                    false => places[variable] = Place::Block { block, own },
                }
            }
        }
        let terms = objective.terms.iter().map(|&(variable, cost)| (index[variable], cost)).collect();
        let objective = Objective { terms, ..*objective };
        (DesignModel { master, objective, blocks, ..DesignModel::default() }, places)
    }
}

/// A block without its links, and the file's variable for each of its own.
fn block(part: &Part, (name, rows): &(String, Vec<usize>)) -> (Block, Vec<usize>) {
    let mut variables: Vec<usize> = rows.iter().flat_map(|&row| &part.rows[row].terms).map(|term| term.0).collect();
    variables.sort_unstable();
    variables.dedup();
    let own: FxHashMap<usize, usize> = variables.iter().copied().zip(0..).collect();
    let block = Block {
        name: name.clone(),
        part: Part {
            variables: variables.iter().map(|&variable| part.variables[variable].clone()).collect(),
            rows: rows.iter().map(|&row| part.rows[row].map_variables(|variable| own[&variable])).collect(),
            constraints: Vec::new(),
        },
        multiplicity: 1,
        pricer: "auto".to_owned(),
        links: Vec::new(),
        conditions: Vec::new(),
    };
    (block, variables)
}

impl Places {
    /// Restates a strategy for the file's variables over the master's.
    fn carry(&self, mut strategy: Strategy, master: &Part) -> Strategy {
        let in_master = |variable: usize| match self.places[variable] {
            Place::Master(at) => Some(at),
            Place::Block { .. } => None,
        };
        if let Some(branching) = &mut strategy.branching {
            branching.variables = match branching.variables.is_empty() {
                true => (0..master.variables.len()).filter(|&at| master.variables[at].integer).collect(),
                false => branching.variables.iter().filter_map(|&variable| in_master(variable)).collect(),
            };
        }
        strategy.distinct = strategy.distinct.iter().filter_map(|&variable| in_master(variable)).collect();
        if let Some(start) = &mut strategy.warm_start {
            let given = start.master.iter().enumerate();
            start.master = given.filter_map(|(variable, &value)| in_master(variable).and(Some(value))).collect();
        }
        strategy
    }

    /// The value of each variable of the file.
    pub fn values(&self, solution: &Solution) -> Vec<f64> {
        let expanded = self.merged.as_ref().map(|merged| merged.expand(solution));
        let solution = expanded.as_ref().unwrap_or(solution);
        let value = |place: &Place| match *place {
            Place::Master(at) => solution.master[at],
            Place::Block { block, own } => solution.blocks[block].first().map_or(f64::NAN, |only| only.values[own]),
        };
        self.places.iter().map(value).collect()
    }
}
