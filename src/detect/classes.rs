//! Sorts the rows of a matrix into classes, in several ways. Rows that one loop of a model made tend to share a class.

use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use spelter_solvers::{MipFile, Part, Row};

/// Past this many classes the smallest are lumped together, since every subset of them is tried as the master.
const MOST_CLASSES: usize = 8;

/// What a row says, as a modeller would name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Partitioning,
    Packing,
    Covering,
    Cardinality,
    VariableBound,
    Balance,
    Knapsack,
    CoveringKnapsack,
    Equation,
    Mixed,
}

impl Kind {
    pub fn of(row: &Row, part: &Part) -> Kind {
        let negatives = row.terms.iter().filter(|term| term.1 < 0.0).count();
        // The bounds of the row when most of its coefficients are made positive.
        let (lower, upper) =
            if 2 * negatives > row.terms.len() { (-row.upper, -row.lower) } else { (row.lower, row.upper) };
        let one_sign = negatives == 0 || negatives == row.terms.len();
        match (lower, upper) {
            _ if row.terms.len() == 2 && !one_sign && lower != upper => Kind::VariableBound,
            _ if row.terms.iter().any(|term| !part.variables[term.0].integer) => Kind::Mixed,
            _ if counts(row) && !one_sign => Kind::Balance,
            (1.0, 1.0) if counts(row) => Kind::Partitioning,
            (f64::NEG_INFINITY, 1.0) if counts(row) => Kind::Packing,
            (_, f64::INFINITY) if counts(row) => Kind::Covering,
            _ if counts(row) => Kind::Cardinality,
            (f64::NEG_INFINITY, _) => Kind::Knapsack,
            (_, f64::INFINITY) => Kind::CoveringKnapsack,
            _ => Kind::Equation,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Kind::Partitioning => "set partitioning",
            Kind::Packing => "set packing",
            Kind::Covering => "covering",
            Kind::Cardinality => "cardinality",
            Kind::VariableBound => "variable bound",
            Kind::Balance => "balance",
            Kind::Knapsack => "knapsack",
            Kind::CoveringKnapsack => "covering knapsack",
            Kind::Equation => "general integer",
            Kind::Mixed => "with continuous variables",
        }
    }
}

/// Whether a row has only coefficients 1 and -1.
pub(super) fn counts(row: &Row) -> bool {
    row.terms.iter().all(|term| term.1.abs() == 1.0)
}

/// The rows of each class.
pub(super) type Classes = Vec<Vec<usize>>;

/// The distinct ways to classify: by kind, by kind and length, by kind and the variables' roles, by name, by length.
pub(super) fn classify(file: &MipFile, kinds: &[Kind]) -> Vec<Classes> {
    let rows = &file.part.rows;
    let roles = roles(file, kinds);
    let roles_in = |row: &Row| {
        let mut roles: Vec<(u16, bool)> = row.terms.iter().map(|term| (roles[term.0], term.1 < 0.0)).collect();
        roles.sort_unstable();
        roles.dedup();
        roles
    };
    let stem = |name: &String| name.chars().filter(|character| character.is_alphabetic()).collect::<String>();
    let mut ways = Vec::new();
    for way in [
        group(kinds.iter()),
        group(kinds.iter().zip(rows.iter().map(|row| row.terms.len()))),
        group(kinds.iter().zip(rows.iter().map(roles_in))),
        group(file.row_names.iter().map(stem)),
        group(rows.iter().map(|row| row.terms.len().checked_ilog2())),
    ] {
        if !ways.contains(&way) {
            ways.push(way);
        }
    }
    ways
}

/// For each variable, a bit for each kind of row that has it, and one for having a cost.
fn roles(file: &MipFile, kinds: &[Kind]) -> Vec<u16> {
    let mut roles = vec![0; file.part.variables.len()];
    file.objective.terms.iter().for_each(|term| roles[term.0] = 1);
    for (row, &kind) in file.part.rows.iter().zip(kinds) {
        row.terms.iter().for_each(|term| roles[term.0] |= 2 << kind as u16);
    }
    roles
}

fn group<Key: Hash + Eq>(keys: impl Iterator<Item = Key>) -> Classes {
    let mut classes: IndexMap<Key, Vec<usize>, FxBuildHasher> = IndexMap::default();
    for (row, key) in keys.enumerate() {
        classes.entry(key).or_default().push(row);
    }
    let mut classes: Classes = classes.into_values().collect();
    classes.sort_by_key(|rows| std::cmp::Reverse(rows.len()));
    if classes.len() > MOST_CLASSES {
        let rest = classes.split_off(MOST_CLASSES - 1).concat();
        classes.push(rest);
    }
    classes
}
