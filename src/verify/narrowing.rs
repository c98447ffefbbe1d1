//! Interval reasoning on one constraint: bounds flow up from the variables, and the demand to be true flows down.

use super::formula::{Formula, Id, Node, Range, TOLERANCE};

/// No value is left.
pub(super) struct Empty;

/// The range of each node of a formula.
pub(super) struct Narrowing<'a> {
    formula: &'a Formula,
    pub ranges: Vec<Range>,
}

impl<'a> Narrowing<'a> {
    pub fn new(formula: &'a Formula) -> Self {
        Narrowing { formula, ranges: vec![Range::ANY; formula.nodes.len()] }
    }

    /// Bounds each of `nodes`, which are in rising order and hold their own operands.
    pub fn evaluate(&mut self, nodes: &[Id], domains: &[Range]) {
        for &id in nodes {
            self.ranges[id] = self.bounds(&self.formula.nodes[id], domains);
        }
    }

    fn bounds(&self, node: &Node, domains: &[Range]) -> Range {
        let range = |id: &Id| self.ranges[*id];
        match node {
            Node::Number(value) => Range::point(*value),
            Node::Variable(variable) => domains[*variable],
            Node::Sum(terms) => terms.iter().map(|term| self.scaled(term)).fold(Range::point(0.0), Range::plus),
            Node::Product([left, right]) => range(left).times(range(right)),
            Node::Max(items) => {
                let greater = |a: Range, b: Range| Range::new(a.low.max(b.low), a.high.max(b.high));
                items.iter().map(range).reduce(greater).unwrap_or(Range::ANY)
            }
            Node::Element(index, items) => {
                self.picked(*index, items).iter().map(range).reduce(Range::hull).unwrap_or(Range::ANY)
            }
            Node::Within(id, wanted) => {
                let (found, low, high) = (range(id), wanted.low - TOLERANCE, wanted.high + TOLERANCE);
                let (must, may) = (low <= found.low && found.high <= high, low <= found.high && found.low <= high);
                Range::new(must.into(), may.into())
            }
            Node::Function(function, [left, right]) => {
                let operands = range(left).value().zip(range(right).value());
                operands.map_or(Range::ANY, |(left, right)| Range::point(function(left, right)))
            }
        }
    }

    fn scaled(&self, &(factor, id): &(f64, Id)) -> Range {
        let Range { low, high } = self.ranges[id];
        if factor > 0.0 { Range::new(factor * low, factor * high) } else { Range::new(factor * high, factor * low) }
    }

    /// The items that an index may pick. There must be some.
    pub fn picked<'i>(&self, index: Id, items: &'i [Id]) -> &'i [Id] {
        let position = |index: f64| index.clamp(1.0, items.len() as f64) as usize - 1;
        &items[position(self.ranges[index].low)..=position(self.ranges[index].high)]
    }

    /// After [`Narrowing::evaluate`], drops the values with which the last of `nodes` cannot be 1.
    pub fn require(&mut self, nodes: &[Id]) -> Result<(), Empty> {
        nodes.last().map_or(Ok(()), |&root| self.narrow(root, Range::point(1.0)))?;
        nodes.iter().rev().try_for_each(|&id| self.pass_down(&self.formula.nodes[id], self.ranges[id]))
    }

    fn narrow(&mut self, id: Id, mut to: Range) -> Result<(), Empty> {
        if self.formula.is_integral[id] {
            to = Range::new((to.low - TOLERANCE).ceil(), (to.high + TOLERANCE).floor());
        }
        let old = self.ranges[id];
        if to.low > old.high + TOLERANCE || to.high < old.low - TOLERANCE || to.low > to.high + TOLERANCE {
            return Err(Empty);
        }
        let low = to.low.max(old.low).min(old.high);
        self.ranges[id] = Range::new(low, to.high.min(old.high).max(low));
        Ok(())
    }

    fn pass_down(&mut self, node: &Node, range: Range) -> Result<(), Empty> {
        match node {
            Node::Number(_) | Node::Variable(_) | Node::Function(..) => Ok(()),
            Node::Sum(terms) => self.narrow_sum(terms, range),
            &Node::Product([left, right]) => {
                [(left, right), (right, left)].into_iter().try_for_each(|(this, other)| {
                    let divisor = self.ranges[other].value().filter(|&value| value != 0.0);
                    divisor.map_or(Ok(()), |divisor| self.narrow(this, divided(range, divisor)))
                })
            }
            Node::Max(items) => {
                items.iter().try_for_each(|&item| self.narrow(item, Range::at_most(range.high)))?;
                let mut able = items.iter().filter(|&&item| self.ranges[item].high >= range.low - TOLERANCE);
                match (able.next(), able.next()) {
                    (None, _) => Err(Empty),
                    (Some(&only), None) => self.narrow(only, range),
                    _ => Ok(()),
                }
            }
            Node::Element(index, items) => match self.picked(*index, items) {
                &[only] => self.narrow(only, range),
                _ => Ok(()),
            },
            &Node::Within(id, wanted) if range.low > 0.5 => self.narrow(id, wanted),
            &Node::Within(id, unwanted) if range.high < 0.5 && self.formula.is_integral[id] => match self.ranges[id] {
                found if found.low >= unwanted.low => self.narrow(id, Range::at_least(unwanted.high.floor() + 1.0)),
                found if found.high <= unwanted.high => self.narrow(id, Range::at_most(unwanted.low.ceil() - 1.0)),
                _ => Ok(()),
            },
            Node::Within(..) => Ok(()),
        }
    }

    /// Each term must make up what the others cannot. Subtracting it from the total would fail on infinite bounds.
    fn narrow_sum(&mut self, terms: &[(f64, Id)], total: Range) -> Result<(), Empty> {
        let mut after = vec![Range::point(0.0); terms.len() + 1];
        for (position, term) in terms.iter().enumerate().rev() {
            after[position] = after[position + 1].plus(self.scaled(term));
        }
        let mut before = Range::point(0.0);
        for (term, &after) in terms.iter().zip(&after[1..]) {
            let others = before.plus(after);
            self.narrow(term.1, divided(Range::new(total.low - others.high, total.high - others.low), term.0))?;
            before = before.plus(self.scaled(term));
        }
        Ok(())
    }
}

fn divided(range: Range, divisor: f64) -> Range {
    Range::point(range.low / divisor).hull(Range::point(range.high / divisor))
}
