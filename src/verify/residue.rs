//! What is left once the integers have values: linear rows over floats, which a solver decides.

use std::collections::BTreeMap;

use spelter_solvers::{DesignModel, Objective, Registry, Row, Sense, Settings, Status, Stop, Variable};

use super::formula::{Formula, Id, Node, Range};
use super::narrowing::Narrowing;
use super::{Obstacle, Outcome};
use crate::Error;
use crate::builtins::deep;

pub(super) enum Residue {
    Infeasible,
    /// The least objective.
    Least(f64),
}

/// `narrowing` has bounded every node of `formula` by `domains`.
pub(super) fn solve(
    formula: &Formula,
    narrowing: &Narrowing,
    domains: &[Range],
    registry: &Registry,
    stop: &Stop,
) -> Outcome<Residue> {
    let reader = Reader { formula, narrowing };
    let mut model = DesignModel::default();
    let open = formula.constraints.iter().filter(|&&root| narrowing.ranges[root].value().is_none());
    model.master.rows = open.map(|&root| reader.row(root)).collect::<Option<_>>().ok_or_else(|| {
        Obstacle::TooLarge("it has a nonlinear constraint on floats, or on integers with no bounds".into())
    })?;
    let variable = |(domain, declared): (&Range, &super::formula::Variable)| Variable {
        name: String::new(),
        lower: domain.low,
        upper: domain.high,
        integer: declared.is_integer && domain.value().is_none(),
    };
    model.master.variables = domains.iter().zip(&formula.variables).map(variable).collect();
    if let Some(objective) = formula.objective {
        model.objective = Objective { sense: Sense::Minimise, terms: vec![(objective, 1.0)], constant: 0.0 };
    }
    model.strategy.solver = "mip".into();
    let settings = Settings { stop: stop.clone(), ..Settings::default() };
    let outcome = spelter_solvers::solve(&model, registry, &settings, &mut ());
    let outcome = outcome.map_err(|error| Error::Fault(format!("cannot solve a row over floats: {error}")))?;
    match outcome.status {
        Status::Infeasible => Ok(Residue::Infeasible),
        Status::Unbounded => Ok(Residue::Least(f64::NEG_INFINITY)),
        _ if stop.is_due() => Err(Error::Stopped.into()),
        Status::Unknown => Err(Obstacle::TooLarge("the solver could not decide its rows over floats".into())),
        Status::Optimal | Status::Feasible => Ok(Residue::Least(outcome.objective.unwrap_or(0.0))),
    }
}

struct Reader<'a> {
    formula: &'a Formula,
    narrowing: &'a Narrowing<'a>,
}

#[derive(Default)]
struct Linear {
    terms: BTreeMap<usize, f64>,
    constant: f64,
}

impl Reader<'_> {
    fn value(&self, id: Id) -> Option<f64> {
        self.narrowing.ranges[id].value()
    }

    /// The row that an undecided constraint has come down to.
    fn row(&self, truth: Id) -> Option<Row> {
        match &self.formula.nodes[truth] {
            &Node::Within(id, range) => {
                let mut linear = Linear::default();
                self.collect(1.0, id, &mut linear)?;
                let terms = linear.terms.into_iter().filter(|&(_, factor)| factor != 0.0).collect();
                Some(Row { terms, lower: range.low - linear.constant, upper: range.high - linear.constant })
            }
            Node::Max(options) => {
                match options.iter().filter(|&&id| self.value(id).is_none()).collect::<Vec<_>>()[..] {
                    [&only] => self.row(only),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn collect(&self, factor: f64, id: Id, linear: &mut Linear) -> Option<()> {
        if let Some(value) = self.value(id) {
            linear.constant += factor * value;
            return Some(());
        }
        deep(|| match &self.formula.nodes[id] {
            Node::Variable(variable) => {
                *linear.terms.entry(*variable).or_default() += factor;
                Some(())
            }
            Node::Sum(terms) => terms.iter().try_for_each(|&(inner, id)| self.collect(factor * inner, id, linear)),
            &Node::Product([left, right]) => match self.value(left) {
                Some(value) => self.collect(factor * value, right, linear),
                None => self.collect(factor * self.value(right)?, left, linear),
            },
            Node::Element(index, items) => match self.narrowing.picked(*index, items) {
                &[only] => self.collect(factor, only, linear),
                _ => None,
            },
            _ => None,
        })
    }
}
