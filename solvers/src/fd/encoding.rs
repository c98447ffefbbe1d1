//! Posts a part to Huub.

use huub::Set;
use huub::actions::{IntInspectionActions, IntPropagationActions, IntSimplificationActions};
use huub::constraints::Conflict;
use huub::model::expressions::IntLinearExp;
use huub::model::{Model, View};

use super::aliases::Aliases;
use super::bounds::is_bounded;
use super::cumulative::post_cumulative;
use super::mention;
use crate::presolve::WholeRow;
use crate::{Constraint, Part, Refusal, Row, Stop};

/// Huub drops values whose products leave 64 bits, which would be a false proof. Sums are kept below this.
pub(super) const LARGEST_SUM: i128 = 1 << 62;

/// Why there is nothing to search.
pub(super) enum Halt {
    Infeasible,
    Stopped,
    Refused(Refusal),
    /// Huub panicked.
    Broken,
}

impl From<Conflict<View<bool>>> for Halt {
    fn from(_: Conflict<View<bool>>) -> Self {
        Self::Infeasible
    }
}

/// Huub's model of a part.
#[derive(Clone)]
pub(super) struct Encoding {
    pub model: Model,
    /// One for each variable of the part.
    pub variables: Vec<View<i64>>,
}

/// When a row must hold.
#[derive(Clone, Copy)]
enum Guard {
    Always,
    If(View<bool>),
    Exactly(View<bool>),
}

impl Encoding {
    /// A `seed` other than 0 shuffles the variables, which breaks the SAT solver's ties differently.
    pub fn new(part: &Part, seed: u64, stop: &Stop) -> Result<Self, Halt> {
        let mut encoding = Self { model: Model::default(), variables: vec![0.into(); part.variables.len()] };
        let mut order: Vec<_> = (0..part.variables.len()).collect();
        if seed != 0 {
            fastrand::Rng::with_seed(seed).shuffle(&mut order);
        }
        for index in order {
            encoding.declare(part, index)?;
        }
        let running = |count: usize| if count % 256 == 255 && stop.is_due() { Err(Halt::Stopped) } else { Ok(()) };
        let mut aliases = Aliases::new(part);
        for (count, row) in part.rows.iter().enumerate() {
            running(count)?;
            encoding.post_row(row, Guard::Always, Some(&mut aliases))?;
        }
        for (count, constraint) in part.constraints.iter().enumerate() {
            running(count)?;
            encoding.post(constraint)?;
        }
        Ok(encoding)
    }

    fn declare(&mut self, part: &Part, index: usize) -> Result<(), Halt> {
        let variable = &part.variables[index];
        if !is_bounded(variable) {
            return Err(Halt::Refused(Refusal(format!("\"fd\" needs bounds on {}", mention(part, index)))));
        }
        self.variables[index] = match (variable.lower.ceil() as i64, variable.upper.floor() as i64) {
            (0, 1) => self.model.new_bool_decision().into(),
            (lower, upper) if lower > upper => return Err(Halt::Infeasible),
            (lower, upper) => self.model.new_int_decision(lower..=upper),
        };
        Ok(())
    }

    /// The sum of whole `terms`, with its least and greatest value.
    pub fn sum(&self, terms: &[(usize, i64)]) -> Result<(IntLinearExp, i128, i128), Halt> {
        let (mut sum, mut least, mut most, mut size) = (IntLinearExp::from(0), 0, 0, 0);
        for &(index, coefficient) in terms {
            let (lower, upper) = self.variables[index].bounds(&self.model);
            let ends = [lower, upper].map(|end| i128::from(end) * i128::from(coefficient));
            (least, most) = (least + ends[0].min(ends[1]), most + ends[0].max(ends[1]));
            size += ends[0].abs().max(ends[1].abs());
            if size >= LARGEST_SUM {
                return Err(overflow());
            }
            let term = if lower == upper { lower.into() } else { self.variables[index] };
            sum += IntLinearExp::from(term) * coefficient;
        }
        Ok((sum, least, most))
    }

    fn post_row(&mut self, row: &Row, guard: Guard, aliases: Option<&mut Aliases>) -> Result<(), Halt> {
        let row = WholeRow::new(row).ok_or_else(overflow)?;
        let (sum, least, most) = self.sum(&row.terms)?;
        let (lower, upper) = (row.lower.map_or(least, |it| it.max(least)), row.upper.map_or(most, |it| it.min(most)));
        if lower > upper || (lower, upper) == (least, most) {
            return self.decide(guard, lower <= upper);
        }
        // Each of Huub's builders has a type of its own, so a function cannot take them.
        macro_rules! guarded {
            ($comparison:expr, $guard:expr) => {
                match $guard {
                    Guard::Always => $comparison.post()?,
                    Guard::If(condition) => $comparison.implied_by(condition).post()?,
                    Guard::Exactly(truth) => $comparison.reified_by(truth).post()?,
                }
            };
        }
        let (needs_lower, needs_upper) = (lower > least, upper < most);
        let is_equation = needs_lower && needs_upper && lower == upper;
        if is_equation && aliases.map_or(row.terms.len() < 2, |aliases| aliases.admit(&row.terms)) {
            guarded!(self.model.linear(sum).eq(lower as i64), guard);
            return Ok(());
        }
        let guards = match guard {
            Guard::Exactly(truth) if is_equation => {
                self.model.linear(sum.clone()).ne(lower as i64).implied_by(!truth).post()?;
                [Guard::If(truth); 2]
            }
            Guard::Exactly(truth) if needs_lower && needs_upper => {
                let sides = [self.model.new_bool_decision(), self.model.new_bool_decision()];
                self.model.linear(IntLinearExp::from(0) + sides[0] + sides[1]).ge(2).reified_by(truth).post()?;
                sides.map(Guard::Exactly)
            }
            _ => [guard; 2],
        };
        if needs_lower {
            guarded!(self.model.linear(sum.clone()).ge(lower as i64), guards[0]);
        }
        if needs_upper {
            guarded!(self.model.linear(sum).le(upper as i64), guards[1]);
        }
        Ok(())
    }

    /// Posts a row that is known to hold, or known not to.
    fn decide(&mut self, guard: Guard, holds: bool) -> Result<(), Halt> {
        match guard {
            Guard::Always if !holds => Err(Halt::Infeasible),
            Guard::If(truth) | Guard::Exactly(truth) if !holds => {
                Ok(View::<i64>::from(truth).fix(&mut self.model, 0, [])?)
            }
            Guard::Exactly(truth) => Ok(View::<i64>::from(truth).fix(&mut self.model, 1, [])?),
            _ => Ok(()),
        }
    }

    fn post(&mut self, constraint: &Constraint) -> Result<(), Halt> {
        let (model, variables) = (&mut self.model, &self.variables);
        let at = |index: &usize| variables[*index];
        let all = |indices: &Vec<usize>| indices.iter().map(at).collect::<Vec<_>>();
        match constraint {
            Constraint::Implies { condition, value, row } => {
                let condition = at(condition).geq(1);
                self.post_row(row, Guard::If(if *value { condition } else { !condition }), None)?;
            }
            Constraint::Reified { truth, row } => {
                let truth = at(truth).geq(1);
                self.post_row(row, Guard::Exactly(truth), None)?;
            }
            Constraint::NotEqual { terms, value } => {
                self.post_not_equal(&Row { terms: terms.clone(), lower: *value, upper: *value })?;
            }
            Constraint::Domain { variable, ranges } => {
                let domain: Set<i64> = ranges.iter().filter(|it| it.0 <= it.1).map(|&(low, high)| low..=high).collect();
                at(variable).restrict_domain(model, &domain, [])?;
            }
            Constraint::Times { left, right, result } if left == right => {
                // Bounds on a product say little about factors whose signs are open.
                let (lower, upper) = at(left).bounds(model);
                let size = model.new_int_decision(0..=Ord::max(-lower, upper));
                model.abs(at(left)).result(size).post()?;
                model.mul(size, size).result(at(result)).post()?;
            }
            Constraint::Times { left, right, result } => model.mul(at(left), at(right)).result(at(result)).post()?,
            Constraint::Divide { left, right, result } => {
                at(right).remove_val(model, 0, [])?;
                model.div(at(left), at(right)).result(at(result)).post()?;
            }
            Constraint::Abs { argument, result } => model.abs(at(argument)).result(at(result)).post()?,
            Constraint::Maximum { items, .. }
            | Constraint::Minimum { items, .. }
            | Constraint::Element { items, .. }
                if items.is_empty() =>
            {
                return Err(Halt::Infeasible);
            }
            Constraint::Maximum { items, result } => model.maximum(all(items)).result(at(result)).post()?,
            Constraint::Minimum { items, result } => model.minimum(all(items)).result(at(result)).post()?,
            Constraint::Element { index, items, result } => {
                at(index).restrict_domain(model, &(1..=items.len() as i64).into(), [])?;
                let (items, index) = (all(items), at(index) - 1);
                match items.iter().map(|item| item.val(model)).collect::<Option<Vec<i64>>>() {
                    Some(values) => model.element(values).index(index).result(at(result)).post()?,
                    None => model.element(items).index(index).result(at(result)).post()?,
                }
            }
            Constraint::Table { tuples, .. } if tuples.is_empty() => return Err(Halt::Infeasible),
            Constraint::Table { items, tuples } => model.table(all(items)).values(tuples.clone()).post()?,
            Constraint::AllDifferent { items } | Constraint::Disjunctive { starts: items, .. } if items.len() < 2 => {}
            Constraint::AllDifferent { items } => model.unique(all(items)).post()?,
            Constraint::Cumulative { starts, .. } if starts.is_empty() => {}
            Constraint::Cumulative { starts, durations, usages, capacity } => {
                post_cumulative(model, &all(starts), &all(durations), &all(usages), at(capacity))?;
            }
            Constraint::Disjunctive { starts, durations } => {
                model.disjunctive().start_times(all(starts)).durations(durations.clone()).post()?;
            }
            Constraint::NoOverlap { origins, .. } if origins.len() < 2 => {}
            Constraint::NoOverlap { origins, sizes } => {
                let (origins, sizes) = (origins.iter().map(all).collect(), sizes.iter().map(all).collect());
                model.no_overlap().origins(origins).sizes(sizes).post()?;
            }
        }
        Ok(())
    }

    fn post_not_equal(&mut self, equation: &Row) -> Result<(), Halt> {
        let row = WholeRow::new(equation).ok_or_else(overflow)?;
        let (sum, least, most) = self.sum(&row.terms)?;
        match row.lower.filter(|value| row.lower == row.upper && (least..=most).contains(value)) {
            Some(_) if least == most => Err(Halt::Infeasible),
            Some(value) => Ok(self.model.linear(sum).ne(value as i64).post()?),
            None => Ok(()),
        }
    }
}

fn overflow() -> Halt {
    let reason = "overflow: in whole numbers, a sum needs more than the 62 bits that \"fd\" has; \
        narrow the domains or round the coefficients";
    Halt::Refused(Refusal(reason.to_owned()))
}
