//! The design model: what the rules hand to the solvers, as plain data.

/// A decision variable. Booleans are integers in `0..=1`.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// For messages and exports. Empty for an introduced variable.
    pub name: String,
    /// May be `f64::NEG_INFINITY`.
    pub lower: f64,
    /// May be `f64::INFINITY`.
    pub upper: f64,
    /// Whether only whole values are allowed.
    pub integer: bool,
}

/// Coefficients by variable index. No index occurs twice, and no coefficient is zero.
pub type Terms = Vec<(usize, f64)>;

/// `lower <= terms <= upper`. Either side may be infinite; `terms` may be empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// The left-hand side, over the variables of the row's [`Part`].
    pub terms: Terms,
    /// The least value allowed.
    pub lower: f64,
    /// The greatest value allowed.
    pub upper: f64,
}

/// A constraint that only a finite-domain solver takes. Every `usize` is a variable's index.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs)] // Each variant's line names its fields.
pub enum Constraint {
    /// If the 0/1 variable `condition` equals `value`, `row` holds.
    Implies { condition: usize, value: bool, row: Row },
    /// The 0/1 variable `truth` is 1 exactly when `row` holds.
    Reified { truth: usize, row: Row },
    /// The sum of `terms` is not `value`.
    NotEqual { terms: Terms, value: f64 },
    /// `variable` lies in one of the inclusive `ranges`.
    Domain { variable: usize, ranges: Vec<(i64, i64)> },
    /// `result = left * right`.
    Times { left: usize, right: usize, result: usize },
    /// `result = left div right`, rounded towards zero; `right` is not 0.
    Divide { left: usize, right: usize, result: usize },
    /// `result = |argument|`.
    Abs { argument: usize, result: usize },
    /// `result` is the greatest of `items`.
    Maximum { items: Vec<usize>, result: usize },
    /// `result` is the least of `items`.
    Minimum { items: Vec<usize>, result: usize },
    /// `result = items[index]`, counting from 1.
    Element { index: usize, items: Vec<usize>, result: usize },
    /// No two `items` are equal.
    AllDifferent { items: Vec<usize> },
    /// `items` take the values of one of the `tuples`.
    Table { items: Vec<usize>, tuples: Vec<Vec<i64>> },
    /// The tasks that run at any one time use at most `capacity`.
    Cumulative { starts: Vec<usize>, durations: Vec<usize>, usages: Vec<usize>, capacity: usize },
    /// No two tasks overlap. All `durations` are positive.
    Disjunctive { starts: Vec<usize>, durations: Vec<i64> },
    /// No two boxes overlap. `origins` and `sizes` have an entry for each box, then for each dimension.
    NoOverlap { origins: Vec<Vec<usize>>, sizes: Vec<Vec<usize>> },
}

/// Variables with the constraints on them: the master, or one block.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Part {
    /// Rows and constraints refer to these by index.
    pub variables: Vec<Variable>,
    /// The linear constraints.
    pub rows: Vec<Row>,
    /// Empty unless the part was lowered for a finite-domain solver.
    pub constraints: Vec<Constraint>,
}

/// Says that a master variable is the sum of a block's variable over all copies of the block.
///
/// A master variable may have no link, one, or one from each of several blocks: all its links hold.
/// Its own bounds and integrality hold as well.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    /// Index into the master's variables.
    pub master: usize,
    /// Index into the block's variables.
    pub own: usize,
}

/// A condition on a block's columns. Search may branch on how many chosen columns meet it.
///
/// It extends the block: in `extension`, indices below the block's number of variables mean the block's own, and
/// the others mean `extension.variables`. The first of these is 1 exactly when the condition holds.
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    /// Defines the truth value, and excludes no column.
    pub extension: Part,
}

/// A class of identical subproblems.
#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    /// The block's key, for messages.
    pub name: String,
    /// One copy of the subproblem.
    pub part: Part,
    /// How many copies there are. Each takes exactly one solution of `part`.
    pub multiplicity: usize,
    /// The registered name of the solver that prices it.
    pub pricer: String,
    /// How the master sees the block.
    pub links: Vec<Link>,
    /// What the model offers to branch on.
    pub conditions: Vec<Condition>,
}

/// The direction of optimisation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sense {
    /// Smaller is better.
    Minimise,
    /// Larger is better.
    Maximise,
    /// Any solution will do.
    #[default]
    Satisfy,
}

/// A linear objective over the master's variables.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Objective {
    /// Which way is better.
    pub sense: Sense,
    /// The cost of each variable.
    pub terms: Terms,
    /// Added to every value.
    pub constant: f64,
}

/// How a linear search splits a node.
#[derive(Clone, Debug, PartialEq)]
pub struct Branching {
    /// The registered name of the rule: `std_split`, `special_split`, `generic_split` or a user's.
    pub rule: String,
    /// How it picks among candidates: `most_frac`, `most_frac_master`, ...
    pub choice: String,
    /// Master variables to branch on first. A linked one stands for the original variables that it sums.
    pub variables: Vec<usize>,
}

/// One phase of a finite-domain search.
#[derive(Clone, Debug, PartialEq)]
pub struct Labelling {
    /// The master variables to fix. A set variable is a group of 0/1 variables; any other is a group of one.
    pub groups: Vec<Vec<usize>>,
    /// MiniZinc's name for the choice of variable, such as `first_fail`.
    pub variable_choice: String,
    /// MiniZinc's name for the choice of value, such as `indomain_min`.
    pub value_choice: String,
}

/// Solves the restricted master as a MIP now and then.
#[derive(Clone, Debug, PartialEq)]
pub struct PrimalHeuristic {
    /// The registered name of the MIP solver.
    pub solver: String,
    /// The number of nodes between runs.
    pub every: u64,
    /// The time limit of one run.
    pub seconds: f64,
}

/// What the annotations of the solve item ask for.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Strategy {
    /// The registered name of the master solver if there are blocks, or else of the solver of the whole model.
    pub solver: String,
    /// `None` leaves the choice of a valid rule to the solver.
    pub branching: Option<Branching>,
    /// The phases of a finite-domain search, in order.
    pub labelling: Vec<Labelling>,
    /// From `colgen_ph`.
    pub primal_heuristic: Option<PrimalHeuristic>,
    /// The registered name of a solver that propagates bounds at each node.
    pub propagator: Option<String>,
    /// Values to start from. `NAN` marks a value that is not given, and a block may list fewer copies than it has.
    pub warm_start: Option<Solution>,
    /// `-a` lists solutions that differ on these master variables. Name at least one.
    pub distinct: Vec<usize>,
}

/// A model as the solvers see it. Without blocks, `master` is the whole model.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DesignModel {
    /// The constraints that belong to no block.
    pub master: Part,
    /// Further master rows, which may stay out of the relaxation until they are violated.
    pub lazy_rows: Vec<Row>,
    /// What to optimise.
    pub objective: Objective,
    /// One for each class of identical subproblems.
    pub blocks: Vec<Block>,
    /// How to solve it.
    pub strategy: Strategy,
}

/// A solution of a block, and the number of copies that take it.
#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    /// A value for each variable of the block.
    pub values: Vec<f64>,
    /// At least 1.
    pub copies: usize,
}

/// A value for every variable of a [`DesignModel`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solution {
    /// A value for each master variable.
    pub master: Vec<f64>,
    /// The patterns of each block. Their copies add up to its multiplicity.
    pub blocks: Vec<Vec<Pattern>>,
}
