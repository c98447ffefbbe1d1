//! One form for rows and finite-domain constraints, in which the order of operands does not matter.

use crate::design::{Constraint, Part, Row, Terms};

/// The bits of a number, with one pattern for both zeros.
pub(super) fn bits(value: f64) -> u64 {
    (value + 0.0).to_bits()
}

/// Hashes a pair. The result is mixed well enough that a wrapping sum of such hashes is a hash of their multiset.
pub(super) fn mix(left: u64, right: u64) -> u64 {
    let mut z = left.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29) ^ right.wrapping_add(0x2545_f491_4f6c_dd1d);
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

/// A variable in a relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Operand {
    pub variable: usize,
    /// Which argument of the constraint holds it.
    argument: u8,
    /// Its coefficient, or its position where that matters.
    detail: u64,
}

/// Two relations with equal constants and equal sets of operands say the same.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Relation {
    /// The kind of constraint, then its data.
    constants: Vec<u64>,
    pub operands: Vec<Operand>,
    /// A row such as `x - y = 0`, which nothing but the order of its variables tells from its negation.
    unoriented: bool,
}

const SIGN: u64 = 1 << 63;

/// The rows and constraints of `part`.
pub(super) fn relations(part: &Part) -> impl Iterator<Item = Relation> + '_ {
    part.rows.iter().map(Relation::of_row).chain(part.constraints.iter().map(Relation::of_constraint))
}

impl Relation {
    fn new(kind: u64) -> Self {
        Relation { constants: vec![kind], operands: Vec::new(), unoriented: false }
    }

    fn of_row(row: &Row) -> Self {
        let negatives = row.terms.iter().filter(|term| term.1 < 0.0).count();
        let centred = row.lower == -row.upper;
        let flip = if centred { 2 * negatives > row.terms.len() } else { row.upper < -row.lower };
        let mut relation = Relation::new(0);
        if flip {
            relation = relation.numbers([-row.upper, -row.lower]).terms(&row.terms);
            relation.negate_operands();
        } else {
            relation = relation.row(row);
        }
        relation.unoriented = centred && 2 * negatives == row.terms.len();
        relation
    }

    fn of_constraint(constraint: &Constraint) -> Self {
        use Constraint::*;
        let new = Relation::new;
        match constraint {
            Implies { condition, value, row } => new(1).integers([i64::from(*value)]).row(row).set(1, &[*condition]),
            Reified { truth, row } => new(2).row(row).set(1, &[*truth]),
            NotEqual { terms, value } => new(3).numbers([*value]).terms(terms),
            Domain { variable, ranges } => {
                new(4).integers(ranges.iter().flat_map(|&(low, high)| [low, high])).set(0, &[*variable])
            }
            Times { left, right, result } => new(5).set(0, &[*left, *right]).set(1, &[*result]),
            Divide { left, right, result } => new(6).list(0, &[*left, *right, *result]),
            Abs { argument, result } => new(7).list(0, &[*argument, *result]),
            Maximum { items, result } => new(8).set(0, items).set(1, &[*result]),
            Minimum { items, result } => new(9).set(0, items).set(1, &[*result]),
            Element { index, items, result } => new(10).list(0, items).list(1, &[*index, *result]),
            AllDifferent { items } => new(11).set(0, items),
            Table { items, tuples } => {
                new(12).integers([tuples.len() as i64]).integers(tuples.iter().flatten().copied()).list(0, items)
            }
            Cumulative { starts, durations, usages, capacity } => {
                new(13).list(0, starts).list(1, durations).list(2, usages).set(3, &[*capacity])
            }
            Disjunctive { starts, durations } => new(14).integers(durations.iter().copied()).list(0, starts),
            NoOverlap { origins, sizes } => {
                new(15).integers([origins.len() as i64]).list(0, &origins.concat()).list(1, &sizes.concat())
            }
        }
    }

    fn numbers(mut self, numbers: impl IntoIterator<Item = f64>) -> Self {
        self.constants.extend(numbers.into_iter().map(bits));
        self
    }

    fn integers(mut self, integers: impl IntoIterator<Item = i64>) -> Self {
        self.constants.extend(integers.into_iter().map(i64::cast_unsigned));
        self
    }

    fn row(self, row: &Row) -> Self {
        self.numbers([row.lower, row.upper]).terms(&row.terms)
    }

    fn terms(mut self, terms: &Terms) -> Self {
        self.operands.extend(terms.iter().map(|&(variable, a)| Operand { variable, argument: 0, detail: bits(a) }));
        self
    }

    fn set(mut self, argument: u8, variables: &[usize]) -> Self {
        self.operands.extend(variables.iter().map(|&variable| Operand { variable, argument, detail: 0 }));
        self
    }

    fn list(mut self, argument: u8, variables: &[usize]) -> Self {
        self.operands.extend(variables.iter().zip(0..).map(|(&variable, detail)| Operand {
            variable,
            argument,
            detail,
        }));
        self
    }

    fn negate_operands(&mut self) {
        self.operands.iter_mut().for_each(|operand| operand.detail ^= SIGN);
    }

    /// A hash of the part that `operand` plays.
    pub fn role(&self, operand: &Operand) -> u64 {
        let detail = if self.unoriented { operand.detail & !SIGN } else { operand.detail };
        detail ^ u64::from(operand.argument).wrapping_mul(0x0123_4567_89ab_cdef)
    }

    /// A hash that knows the variables only by their `colours`.
    pub fn colour(&self, colours: &[u64]) -> u64 {
        let operands = self.operands.iter().map(|operand| mix(self.role(operand), colours[operand.variable]));
        self.constants.iter().copied().fold(operands.fold(0, u64::wrapping_add), mix)
    }

    /// Replaces each variable by its rank, and sorts the operands.
    pub fn normalise(&mut self, ranks: &[usize]) {
        self.operands.iter_mut().for_each(|operand| operand.variable = ranks[operand.variable]);
        self.operands.sort_unstable();
        if self.unoriented && self.operands.first().is_some_and(|operand| operand.detail & SIGN != 0) {
            self.negate_operands();
        }
    }
}
