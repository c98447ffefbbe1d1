//! Small models, and shorthands for building them.

use spelter_solvers::*;

pub const INFINITY: f64 = f64::INFINITY;

pub fn integer(lower: f64, upper: f64) -> Variable {
    Variable { name: String::new(), lower, upper, integer: true }
}

pub fn continuous(lower: f64, upper: f64) -> Variable {
    Variable { integer: false, ..integer(lower, upper) }
}

pub fn row(lower: f64, terms: &[(usize, f64)], upper: f64) -> Row {
    Row { terms: terms.to_vec(), lower, upper }
}

pub fn empty(sense: Sense) -> DesignModel {
    let strategy = Strategy { solver: "lp".to_owned(), ..Strategy::default() };
    DesignModel { objective: Objective { sense, ..Objective::default() }, strategy, ..DesignModel::default() }
}

/// Adds a block with a new master variable for each of its own, and returns the index of the first.
pub fn add_block(
    model: &mut DesignModel,
    variables: Vec<Variable>,
    rows: Vec<Row>,
    multiplicity: usize,
    pricer: &str,
) -> usize {
    let (first, copies) = (model.master.variables.len(), multiplicity as f64);
    for (index, own) in (first..).zip(&variables) {
        let (lower, upper) = (copies * own.lower, copies * own.upper);
        model.master.variables.push(Variable { name: format!("m{index}"), lower, upper, integer: own.integer });
    }
    model.blocks.push(Block {
        name: model.blocks.len().to_string(),
        links: (0..variables.len()).map(|own| Link { master: first + own, own }).collect(),
        part: Part { variables, rows, constraints: Vec::new() },
        multiplicity,
        pricer: pricer.to_owned(),
        conditions: Vec::new(),
    });
    first
}

/// Items with a length and a demand each. The block's last variable says whether the roll is used.
pub fn cutting_stock(width: f64, items: &[(f64, f64)], rolls: usize) -> DesignModel {
    let mut model = empty(Sense::Minimise);
    let most = items.iter().map(|item| item.1).fold(0.0, f64::max);
    let variables = items.iter().map(|_| integer(0.0, most)).chain([integer(0.0, 1.0)]).collect();
    let terms: Terms = items.iter().map(|item| item.0).chain([-width]).enumerate().collect();
    add_block(&mut model, variables, vec![row(-INFINITY, &terms, 0.0)], rolls, "knapsack");
    model.master.rows = items.iter().enumerate().map(|(index, item)| row(item.1, &[(index, 1.0)], INFINITY)).collect();
    model.objective.terms = vec![(items.len(), 1.0)];
    model
}

/// Colours Grötzsch's graph: the bound is 2.9, and the optimum 4.
pub fn colouring() -> DesignModel {
    let mut model = empty(Sense::Minimise);
    let edges = (0..5).flat_map(|a| [(a, (a + 1) % 5), (a + 5, (a + 1) % 5), (a + 5, (a + 4) % 5), (a + 5, 10)]);
    let rows = edges.map(|(a, b)| row(-INFINITY, &[(a, 1.0), (b, 1.0), (11, -1.0)], 0.0)).collect();
    add_block(&mut model, vec![integer(0.0, 1.0); 12], rows, 6, "auto");
    model.master.rows = (0..11).map(|vertex| row(1.0, &[(vertex, 1.0)], INFINITY)).collect();
    model.objective.terms = vec![(11, 1.0)];
    model
}

/// "Both `a` and `b` are 1", for a block with `size` variables.
pub fn both(a: usize, b: usize, size: usize) -> Condition {
    let rows = vec![
        row(-INFINITY, &[(size, 1.0), (a, -1.0)], 0.0),
        row(-INFINITY, &[(size, 1.0), (b, -1.0)], 0.0),
        row(-1.0, &[(size, 1.0), (a, -1.0), (b, -1.0)], INFINITY),
    ];
    Condition { extension: Part { variables: vec![integer(0.0, 1.0)], rows, constraints: Vec::new() } }
}

pub fn branching(rule: &str) -> Option<Branching> {
    Some(Branching { rule: rule.to_owned(), choice: "most_frac".to_owned(), variables: Vec::new() })
}

pub fn without(switches: &[Switch]) -> Settings {
    let mut settings = Settings::default();
    switches.iter().for_each(|&switch| settings.switches.set(switch, false));
    settings
}

/// Everything that a solve reports on the way.
#[derive(Default)]
pub struct Log {
    pub solutions: Vec<Solution>,
    pub bounds: Vec<f64>,
    pub warnings: Vec<String>,
}

impl Observer for Log {
    fn progress(&mut self, progress: &Progress) {
        self.bounds.extend(progress.bound);
    }

    fn solution(&mut self, solution: &Solution, _: Option<f64>) {
        self.solutions.push(solution.clone());
    }

    fn warning(&mut self, text: &str) {
        self.warnings.push(text.to_owned());
    }
}

pub fn solved(model: &DesignModel) -> Outcome {
    solve(model, &Registry::standard(), &Settings::default(), &mut ()).unwrap()
}

#[track_caller]
pub fn assert_optimum(outcome: &Outcome, optimum: f64) {
    assert_eq!((outcome.status, outcome.objective, outcome.bound), (Status::Optimal, Some(optimum), Some(optimum)));
}

pub fn count(outcome: &Outcome, name: &str) -> u64 {
    outcome.statistics.counts.iter().find(|count| count.0 == name).map_or(0, |count| count.1)
}
