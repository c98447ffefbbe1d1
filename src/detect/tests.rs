//! Detection in matrices whose rows and variables are shuffled, and have names that say nothing.

use fastrand::Rng;
use spelter_solvers::{MipFile, Row, Stop, Terms, Variable};

use super::*;

const FREE: f64 = f64::INFINITY;

struct Builder {
    rows: Vec<Row>,
    rng: Rng,
}

impl Builder {
    fn new() -> Self {
        Builder { rows: Vec::new(), rng: Rng::with_seed(7) }
    }

    fn row(&mut self, lower: f64, terms: impl IntoIterator<Item = (usize, f64)>, upper: f64) {
        self.rows.push(Row { terms: terms.into_iter().collect(), lower, upper });
    }

    fn weights(&mut self, count: usize) -> Vec<f64> {
        (0..count).map(|_| f64::from(self.rng.u8(2..30))).collect()
    }

    /// Variable `bin * (items + 1) + item` puts an item in a bin, and the one after a bin's items opens it.
    fn packing(bins: usize, items: usize) -> Self {
        let mut builder = Builder::new();
        let weights = [builder.weights(items), vec![-60.0]].concat();
        (0..bins).for_each(|bin| builder.row(-FREE, (bin * (items + 1)..).zip(weights.clone()), 0.0));
        (0..items).for_each(|item| builder.row(1.0, (0..bins).map(|bin| (bin * (items + 1) + item, 1.0)), 1.0));
        builder
    }

    fn detect(mut self, costs: Terms) -> Detection {
        let count = self.rows.iter().flat_map(|row| &row.terms).map(|term| term.0 + 1).max().unwrap();
        let mut order: Vec<usize> = (0..count).collect();
        self.rng.shuffle(&mut order);
        self.rng.shuffle(&mut self.rows);
        let mut file = MipFile::default();
        file.part.variables = vec![Variable { name: String::new(), lower: 0.0, upper: 1.0, integer: true }; count];
        file.part.rows = self.rows.iter().map(|row| row.map_variables(|variable| order[variable])).collect();
        file.row_names = (0..self.rows.len()).map(|row| format!("r{row}")).collect();
        file.objective.terms = costs.into_iter().map(|(variable, cost)| (order[variable], cost)).collect();
        in_matrix(&file, true, &Stop::default()).unwrap()
    }
}

/// Blocks, classes and master rows of the best candidate.
fn found(detection: &Detection) -> (usize, usize, usize) {
    let best = detection.best().expect("a worthwhile candidate");
    let design = best.design.as_ref().unwrap();
    (best.blocks, design.blocks.len(), design.master.rows.len())
}

#[test]
fn bin_packing_has_identical_bins() {
    let costs = (0..9).map(|bin| (bin * 21 + 20, 1.0)).collect();
    assert_eq!(found(&Builder::packing(9, 20).detect(costs)), (9, 1, 20));
}

#[test]
fn assignment_has_a_block_for_each_agent() {
    for (agents, jobs) in [(2, 30), (5, 30), (12, 12)] {
        let mut builder = Builder::new();
        for agent in 0..agents {
            let weights = builder.weights(jobs);
            builder.row(-FREE, (agent * jobs..).zip(weights), 90.0);
        }
        (0..jobs).for_each(|job| builder.row(1.0, (0..agents).map(|agent| (agent * jobs + job, 1.0)), 1.0));
        assert_eq!(found(&builder.detect(Vec::new())), (agents, agents, jobs));
    }
}

#[test]
fn p_median_keeps_its_variable_bounds_in_the_blocks() {
    let mut builder = Builder::packing(15, 15);
    builder.row(4.0, (0..15).map(|site| (site * 16 + 15, 1.0)), 4.0);
    for serves in (0..15 * 16).filter(|variable| variable % 16 < 15) {
        builder.row(-FREE, [(serves, 1.0), (serves | 15, -1.0)], 0.0);
    }
    let costs = builder.weights(15 * 16).into_iter().enumerate().collect();
    assert_eq!(found(&builder.detect(costs)), (15, 15, 16));
}

#[test]
fn a_plain_assignment_problem_gains_nothing() {
    let mut builder = Builder::new();
    for line in 0..10 {
        builder.row(-FREE, (0..12).map(|at| (line * 12 + at, 1.0)), 1.0);
        builder.row(1.0, (0..10).map(|at| (at * 12 + line, 1.0)), 1.0);
    }
    assert!(builder.detect(Vec::new()).verdict().contains("gains no bound"));
}

#[test]
fn a_random_matrix_is_left_whole() {
    for longest in [6, 30] {
        let mut builder = Builder::new();
        for _ in 0..300 {
            let length = builder.rng.usize(3..longest);
            let (variables, weights) = (builder.rng.choose_multiple(0..200, length), builder.weights(length));
            builder.row(-FREE, variables.into_iter().zip(weights), 40.0);
        }
        assert!(builder.detect(Vec::new()).best().is_none());
    }
}
