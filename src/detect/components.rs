//! The blocks that are left once the master's rows are chosen: the connected components of the other rows.

use spelter_solvers::{Part, Row};

use super::classes::counts;
use super::score::{Shape, share};

/// Disjoint sets of variables.
pub(super) struct Components {
    parent: Vec<usize>,
    size: Vec<usize>,
}

impl Components {
    pub fn new(variables: usize) -> Self {
        Components { parent: (0..variables).collect(), size: vec![1; variables] }
    }

    fn root(&mut self, mut variable: usize) -> usize {
        while self.parent[variable] != variable {
            self.parent[variable] = self.parent[self.parent[variable]];
            variable = self.parent[variable];
        }
        variable
    }

    /// Joins the variables of `row`, and returns the size of their set.
    pub fn join(&mut self, row: &Row) -> usize {
        let Some(first) = row.terms.first() else { return 0 };
        let mut root = self.root(first.0);
        for term in &row.terms[1..] {
            let mut other = self.root(term.0);
            if other != root {
                if self.size[other] > self.size[root] {
                    std::mem::swap(&mut root, &mut other);
                }
                self.parent[other] = root;
                self.size[root] += self.size[other];
            }
        }
        self.size[root]
    }

    /// The root of the set that has all variables of `row`, if one has.
    fn home(&mut self, row: &Row) -> Option<usize> {
        let root = self.root(row.terms.first()?.0);
        row.terms.iter().all(|term| self.root(term.0) == root).then_some(root)
    }
}

/// A component of this share of the variables leaves too little for other blocks.
const TOO_LARGE: f64 = 0.9;

/// Whether a component of `size` variables rules a decomposition out.
pub(super) fn is_too_large(size: usize, part: &Part) -> bool {
    size as f64 > TOO_LARGE * part.variables.len() as f64
}

/// The blocks that the rows `inner` make, with their shape, unless they make only one.
///
/// Any other row that lies within a block joins it. A block that gains no bound goes to the master, unless none does.
pub(super) fn blocks_of(part: &Part, inner: impl Iterator<Item = usize>) -> Option<(Vec<Vec<usize>>, Shape)> {
    let mut components = Components::new(part.variables.len());
    for row in inner {
        if is_too_large(components.join(&part.rows[row]), part) {
            return None;
        }
    }
    let mut number = vec![usize::MAX; part.variables.len()];
    let mut blocks: Vec<(usize, Vec<usize>)> = Vec::new();
    for (index, row) in part.rows.iter().enumerate() {
        if let Some(root) = components.home(row).filter(|&root| components.size[root] > 1) {
            if number[root] == usize::MAX {
                number[root] = blocks.len();
                blocks.push((components.size[root], Vec::new()));
            }
            blocks[number[root]].1.push(index);
        }
    }
    let mut signs = vec![[0; 2]; part.variables.len()];
    let (integral, hard): (Vec<_>, Vec<_>) = blocks.into_iter().partition(|b| is_integral(part, &b.1, &mut signs));
    let (all_integral, blocks) = if hard.is_empty() { (true, integral) } else { (false, hard) };
    let shape = Shape { integral: all_integral, ..shape(part, &blocks) };
    (blocks.len() > 1).then(|| (blocks.into_iter().map(|block| block.1).collect(), shape))
}

/// Whether the rows have no integer variable, or are plainly totally unimodular with whole bounds: each variable is
/// in one row or is an arc of a network, or each row is the difference of two variables.
///
/// `signs` counts the rows in which each variable is positive and negative. No two blocks share a variable.
fn is_integral(part: &Part, rows: &[usize], signs: &mut [[u32; 2]]) -> bool {
    let rows = || rows.iter().map(|&row| &part.rows[row]).filter(|row| row.terms.len() > 1);
    let terms = || rows().flat_map(|row| &row.terms);
    if terms().all(|term| !part.variables[term.0].integer) {
        return true;
    }
    if !rows().all(|row| counts(row) && row.lower.ceil() == row.lower && row.upper.floor() == row.upper) {
        return false;
    }
    terms().for_each(|term| signs[term.0][usize::from(term.1 < 0.0)] += 1);
    terms().all(|term| signs[term.0].iter().all(|&count| count <= 1))
        || rows().all(|row| matches!(row.terms[..], [first, second] if first.1 == -second.1))
}

/// Each block is its number of variables, and its rows.
fn shape(part: &Part, blocks: &[(usize, Vec<usize>)]) -> Shape {
    let tally = |rows: &mut dyn Iterator<Item = &Row>| {
        rows.fold([0.0; 3], |[rows, entries, counting], row| {
            [rows + 1.0, entries + row.terms.len() as f64, counting + f64::from(u8::from(counts(row)))]
        })
    };
    let [rows, entries, counting] = tally(&mut part.rows.iter());
    let [inner_rows, inner_entries, inner_counting] =
        tally(&mut blocks.iter().flat_map(|block| &block.1).map(|&row| &part.rows[row]));
    let covered: f64 = blocks.iter().map(|block| block.0 as f64).sum();
    Shape {
        coverage: share(covered, part.variables.len() as f64),
        concentration: blocks.iter().map(|block| (block.0 as f64 / covered).powi(2)).sum(),
        inside: share(inner_entries, entries).max(share(inner_rows, rows)),
        counting: share(counting - inner_counting, rows - inner_rows),
        ..Shape::default()
    }
}
