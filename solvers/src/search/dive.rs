//! Diving with limited discrepancy (Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa).
//!
//! A dive gives copies their columns for good, and solves what is left of the master, until nothing is left. That
//! does not disturb the pricers. When a dive cannot beat the incumbent, it backtracks and takes another column, with
//! the first one taboo. Only a few such discrepancies are allowed on any path.

use std::rc::Rc;

use super::Search;
use super::heuristics::Base;
use crate::relaxation::{Care, Point, Question, Relaxation, Taken, Verdict};
use crate::tolerance::{INTEGRALITY, fractionality, is_fractional};
use crate::{Bound, Decision, SolveError};

/// A hasty dive rounds a weight up by at most this much.
const NEARLY_WHOLE: f64 = 0.3;

/// Which columns a step of a dive takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    /// Every weight that is whole or nearly so, with as little pricing as will do.
    Hasty,
    /// Every whole unit of weight.
    Steady,
    /// One column.
    Careful,
}

/// How one dive goes about it.
#[derive(Clone, Copy)]
pub struct Plan {
    pub pace: Pace,
    pub discrepancies: usize,
    /// Backtrack only until this much work is spent.
    pub budget: u64,
}

#[derive(Clone)]
enum Move {
    Take(Vec<Taken>),
    Round(Bound),
}

/// A solved step of the dive.
struct Step<Start> {
    moves: Vec<Move>,
    tried: usize,
    /// The discrepancies that are left.
    allowed: usize,
    bound: f64,
    start: Option<Start>,
    /// The lengths of the trail's lists at this step.
    marks: [usize; 3],
}

/// The moves that led to the current step.
struct Trail {
    decisions: Vec<Decision>,
    taken: Vec<Taken>,
    /// The ids of columns that may not be taken.
    taboo: Vec<usize>,
}

impl Trail {
    fn marks(&self) -> [usize; 3] {
        [self.decisions.len(), self.taken.len(), self.taboo.len()]
    }

    /// Goes back to `step`, and makes its next move.
    fn advance<Start>(&mut self, step: &Step<Start>) {
        self.decisions.truncate(step.marks[0]);
        self.taken.truncate(step.marks[1]);
        self.taboo.truncate(step.marks[2]);
        for earlier in &step.moves[..step.tried] {
            if let Move::Take(taken) = earlier {
                self.taboo.push(taken[0].column.id);
            }
        }
        match &step.moves[step.tried] {
            Move::Take(taken) => self.taken.extend_from_slice(taken),
            Move::Round(bound) => self.decisions.push(Decision::Master(*bound)),
        }
    }
}

impl<R: Relaxation> Search<'_, R> {
    /// Dives from a solved node.
    pub(super) fn dive(&mut self, base: &Base<R::Start>, plan: Plan) -> Result<(), SolveError> {
        let trail = Trail { decisions: base.decisions.to_vec(), taken: Vec::new(), taboo: Vec::new() };
        let first = match plan.pace {
            Pace::Hasty => Some(self.step(base.point, base.bound, &trail, plan.pace, plan.discrepancies, None)),
            _ => self.descend(&trail, base.start, base.bound, plan.pace, plan.discrepancies)?,
        };
        self.explore(trail, first, base.start, base.bound, plan)
    }

    /// Dives from the root, whose bound is `bound`, with some columns taken already.
    pub(super) fn complete(&mut self, taken: &[Taken], bound: f64, plan: Plan) -> Result<(), SolveError> {
        let trail = Trail { decisions: Vec::new(), taken: taken.to_vec(), taboo: Vec::new() };
        let first = self.descend(&trail, None, bound, plan.pace, plan.discrepancies)?;
        self.explore(trail, first, None, bound, plan)
    }

    fn explore(
        &mut self,
        mut trail: Trail,
        first: Option<Step<R::Start>>,
        start: Option<&R::Start>,
        bound: f64,
        plan: Plan,
    ) -> Result<(), SolveError> {
        let deadline = self.relaxation.work().saturating_add(plan.budget);
        let mut steps = Vec::from_iter(first);
        let mut has_failed = false;
        while let Some(step) = steps.last_mut() {
            let is_spent = has_failed && self.relaxation.work() > deadline;
            if is_spent || self.incumbent.target.prunes(bound) || self.settings.stop.is_due() {
                break;
            }
            if step.tried == step.moves.len() || self.incumbent.target.prunes(step.bound) {
                has_failed = steps.pop().is_some();
                continue;
            }
            trail.advance(step);
            let start = step.start.as_ref().or(start).filter(|_| step.tried > 0);
            let next = self.descend(&trail, start, step.bound, plan.pace, step.allowed - step.tried)?;
            step.tried += 1;
            has_failed |= next.is_none();
            steps.extend(next);
        }
        Ok(())
    }

    /// Solves what `trail` leaves. `None` if that is the end of the path, with a solution or without.
    fn descend(
        &mut self,
        trail: &Trail,
        start: Option<&R::Start>,
        bound: f64,
        pace: Pace,
        allowed: usize,
    ) -> Result<Option<Step<R::Start>>, SolveError> {
        let (target, care) = (self.incumbent.target, if pace == Pace::Hasty { Care::Dive } else { Care::ThoroughDive });
        let Trail { decisions, taken, .. } = trail;
        let answer = self.evaluate(Question { decisions, taken, start, bound, target, care, is_root: false })?;
        let Verdict::Solved(point) = answer.verdict else { return Ok(None) };
        if self.try_point(&point)? {
            return Ok(None);
        }
        // With heuristic pricing, the master's value is the only guide to what is left to be had.
        let (bound, start) = (answer.bound.max(point.value), (allowed > 0).then(|| self.start()).flatten());
        Ok(Some(self.step(&point, bound, trail, pace, allowed, start)))
    }

    /// The step at `point`, with its best move and up to `allowed` others.
    fn step(
        &self,
        point: &Point,
        bound: f64,
        trail: &Trail,
        pace: Pace,
        allowed: usize,
        start: Option<R::Start>,
    ) -> Step<R::Start> {
        let mut moves = takings(point, trail, pace, allowed).unwrap_or_else(|| self.roundings(point));
        moves.truncate(1 + allowed);
        Step { moves, tried: 0, allowed, bound, start, marks: trail.marks() }
    }

    /// Rounds the master variable that is nearest to whole, one way or else the other.
    fn roundings(&self, point: &Point) -> Vec<Move> {
        let values = point.master.iter().copied().enumerate();
        let fractional = values.filter(|&(variable, value)| self.form.integer[variable] && is_fractional(value));
        let Some((variable, value)) = fractional.min_by(|a, b| fractionality(a.1).total_cmp(&fractionality(b.1)))
        else {
            return Vec::new();
        };
        let mut sides = Bound::split(variable, value.floor());
        if value.round() < value {
            sides.reverse();
        }
        sides.map(Move::Round).into()
    }
}

/// Moves that take columns, best first. `None` if no weight is fractional.
fn takings(point: &Point, trail: &Trail, pace: Pace, alternatives: usize) -> Option<Vec<Move>> {
    let mut room: Vec<_> = point.groups.iter().map(|group| group.copies).collect();
    // In each group, the columns that were taken come last.
    let mut ends: Vec<_> = point.groups.iter().map(|group| group.columns.len()).collect();
    for earlier in &trail.taken {
        room[earlier.group] -= earlier.copies;
        ends[earlier.group] -= 1;
    }
    let open = point.groups.iter().enumerate().flat_map(|(index, group)| {
        group.columns[..ends[index]].iter().map(move |(column, weight)| (index, column, *weight))
    });
    let mut open: Vec<_> = open
        .filter(|(_, column, weight)| *weight > INTEGRALITY && !column.is_ray() && !column.image.is_empty())
        .collect();
    open.iter().any(|&(.., weight)| is_fractional(weight)).then_some(())?;
    open.retain(|&(group, column, _)| room[group] > 0 && !trail.taboo.contains(&column.id));
    let nearest = |weight: f64| weight.round().max(1.0);
    open.sort_by(|a, b| (nearest(a.2) - a.2).abs().total_cmp(&(nearest(b.2) - b.2).abs()));

    let single = |&(group, column, weight): &(usize, &Rc<_>, f64)| {
        vec![Taken { group, column: Rc::clone(column), copies: (nearest(weight) as usize).min(room[group]) }]
    };
    let mut moves: Vec<_> = open.iter().take(1 + alternatives).map(single).collect();
    let reach = if pace == Pace::Hasty { NEARLY_WHOLE } else { INTEGRALITY };
    let whole = open.iter().filter(|_| pace != Pace::Careful).filter_map(|&(group, column, weight)| {
        let copies = ((weight + reach) as usize).min(room[group]);
        room[group] -= copies;
        (copies > 0).then(|| Taken { group, column: Rc::clone(column), copies })
    });
    let whole: Vec<_> = whole.collect();
    if !whole.is_empty() {
        moves[0] = whole;
    }
    Some(moves.into_iter().map(Move::Take).collect())
}
