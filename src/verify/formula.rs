//! A ground model as a graph of a few kinds of node, which shares no code with the rules or the solvers.
//!
//! A Boolean is a number, 0 or 1. Every node is a total function of the variables.

pub(super) type Id = usize;

/// How far a float may miss a bound.
pub(super) const TOLERANCE: f64 = 1e-7;

/// How far from its bound a float must be for a comparison to be false. Linearisation leaves the same margin.
const MARGIN: f64 = 1e-5;

/// The least and the greatest value that something may take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Range {
    pub low: f64,
    pub high: f64,
}

impl Range {
    pub const ANY: Range = Range { low: f64::NEG_INFINITY, high: f64::INFINITY };
    pub const BOOLEAN: Range = Range { low: 0.0, high: 1.0 };

    pub fn new(low: f64, high: f64) -> Range {
        Range { low, high }
    }

    pub fn point(value: f64) -> Range {
        Range::new(value, value)
    }

    pub fn at_most(high: f64) -> Range {
        Range { high, ..Range::ANY }
    }

    pub fn at_least(low: f64) -> Range {
        Range { low, ..Range::ANY }
    }

    pub fn value(self) -> Option<f64> {
        (self.high - self.low <= TOLERANCE / 100.0).then_some(self.low)
    }

    pub fn plus(self, other: Range) -> Range {
        Range::new(self.low + other.low, self.high + other.high)
    }

    pub fn times(self, other: Range) -> Range {
        // An infinite bound is never reached, so its product with 0 is 0.
        let product = |a: f64, b: f64| Range::point(if a == 0.0 || b == 0.0 { 0.0 } else { a * b });
        let row = |a| product(a, other.low).hull(product(a, other.high));
        row(self.low).hull(row(self.high))
    }

    pub fn hull(self, other: Range) -> Range {
        Range::new(self.low.min(other.low), self.high.max(other.high))
    }
}

#[derive(Clone, Debug)]
pub(super) enum Node {
    Number(f64),
    Variable(usize),
    Sum(Vec<(f64, Id)>),
    Product([Id; 2]),
    Max(Vec<Id>),
    /// An index counted from 1, then the items. An index beyond either end picks that end.
    Element(Id, Vec<Id>),
    /// Whether a number lies in a range.
    Within(Id, Range),
    /// A function that has a value only once both operands have.
    Function(fn(f64, f64) -> f64, [Id; 2]),
}

impl Node {
    pub fn operands(&self) -> Vec<Id> {
        match self {
            Node::Number(_) | Node::Variable(_) => Vec::new(),
            Node::Sum(terms) => terms.iter().map(|&(_, id)| id).collect(),
            Node::Product(pair) | Node::Function(_, pair) => pair.to_vec(),
            Node::Max(items) => items.clone(),
            Node::Element(index, items) => [&[*index], &items[..]].concat(),
            Node::Within(id, _) => vec![*id],
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub name: String,
    pub range: Range,
    pub is_integer: bool,
}

#[derive(Default)]
pub(super) struct Formula {
    /// A node's operands come before it.
    pub nodes: Vec<Node>,
    /// Whether each node takes whole values only.
    pub is_integral: Vec<bool>,
    pub variables: Vec<Variable>,
    /// The nodes that must be 1.
    pub constraints: Vec<Id>,
    /// The variable to make least.
    pub objective: Option<usize>,
}

impl Formula {
    pub fn add(&mut self, node: Node, is_integral: bool) -> Id {
        self.nodes.push(node);
        self.is_integral.push(is_integral);
        self.nodes.len() - 1
    }

    fn are_integral(&self, ids: &[Id]) -> bool {
        ids.iter().all(|&id| self.is_integral[id])
    }

    pub fn number(&mut self, value: f64) -> Id {
        self.add(Node::Number(value), value.fract() == 0.0)
    }

    pub fn variable(&mut self, name: String, range: Range, is_integer: bool) -> Id {
        self.variables.push(Variable { name, range, is_integer });
        self.add(Node::Variable(self.variables.len() - 1), is_integer)
    }

    pub fn sum(&mut self, terms: impl IntoIterator<Item = (f64, Id)>) -> Id {
        let terms: Vec<_> = terms.into_iter().filter(|(factor, _)| *factor != 0.0).collect();
        let is_integral = terms.iter().all(|&(factor, id)| factor.fract() == 0.0 && self.is_integral[id]);
        self.add(Node::Sum(terms), is_integral)
    }

    pub fn difference(&mut self, left: Id, right: Id) -> Id {
        self.sum([(1.0, left), (-1.0, right)])
    }

    pub fn product(&mut self, left: Id, right: Id) -> Id {
        self.add(Node::Product([left, right]), self.are_integral(&[left, right]))
    }

    pub fn element(&mut self, index: Id, items: Vec<Id>) -> Id {
        let is_integral = self.are_integral(&items);
        self.add(Node::Element(index, items), is_integral)
    }

    pub fn choice(&mut self, test: Id, then: Id, otherwise: Id) -> Id {
        let one = self.number(1.0);
        let index = self.sum([(1.0, one), (1.0, test)]);
        self.element(index, vec![otherwise, then])
    }

    /// Among floats, a hidden integer picks the greatest, so that what the search leaves is linear.
    pub fn max(&mut self, items: Vec<Id>) -> Id {
        if self.are_integral(&items) {
            return self.add(Node::Max(items), true);
        }
        let index = self.variable(String::new(), Range::new(1.0, items.len() as f64), true);
        let greatest = self.element(index, items.clone());
        for item in items {
            let excess = self.difference(greatest, item);
            self.require_within(excess, Range::at_least(0.0));
        }
        greatest
    }

    pub fn not(&mut self, truth: Id) -> Id {
        let one = self.number(1.0);
        self.difference(one, truth)
    }

    pub fn any(&mut self, truths: Vec<Id>) -> Id {
        if truths.is_empty() { self.number(0.0) } else { self.add(Node::Max(truths), true) }
    }

    pub fn all(&mut self, truths: Vec<Id>) -> Id {
        let negated = truths.into_iter().map(|truth| self.not(truth)).collect();
        let any_false = self.any(negated);
        self.not(any_false)
    }

    /// For a float, a hidden integer says whether it lies below, within or above the range.
    pub fn within(&mut self, id: Id, range: Range) -> Id {
        if self.is_integral[id] {
            return self.add(Node::Within(id, range), true);
        }
        let reach = |bound: f64| f64::from(bound.is_finite());
        let side = self.variable(String::new(), Range::new(-reach(range.low), reach(range.high)), true);
        let cases =
            [(-1.0, Range::at_most(range.low - MARGIN)), (0.0, range), (1.0, Range::at_least(range.high + MARGIN))];
        for (value, case) in
            cases.into_iter().filter(|(_, case)| case.low < f64::INFINITY && case.high > f64::NEG_INFINITY)
        {
            let is_case = self.within(side, Range::point(value));
            let either = vec![self.not(is_case), self.add(Node::Within(id, case), true)];
            let implication = self.any(either);
            self.constraints.push(implication);
        }
        self.within(side, Range::point(0.0))
    }

    pub fn equal(&mut self, left: Id, right: Id) -> Id {
        let difference = self.difference(left, right);
        self.within(difference, Range::point(0.0))
    }

    pub fn require_within(&mut self, id: Id, range: Range) {
        let truth = self.add(Node::Within(id, range), true);
        self.constraints.push(truth);
    }

    pub fn minimise(&mut self, id: Id) {
        // The search does not branch on it, as it is no integer.
        let objective = self.variable(String::new(), Range::ANY, false);
        self.objective = Some(self.variables.len() - 1);
        let difference = self.difference(objective, id);
        self.require_within(difference, Range::point(0.0));
    }
}
