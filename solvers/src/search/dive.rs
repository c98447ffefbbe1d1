//! Diving with limited discrepancy (Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa).
//!
//! A dive gives copies their columns for good, and solves what is left of the master, until nothing is left. That
//! does not disturb the pricers. When a dive cannot beat the incumbent, it backtracks and takes another column, with
//! the first one taboo. Only a few such discrepancies are allowed on any path.

use std::rc::Rc;

use super::Search;
use crate::relaxation::{Care, Point, Question, Relaxation, Taken, Verdict};
use crate::tolerance::{INTEGRALITY, fractionality, is_fractional};
use crate::{Bound, Decision, SolveError};

/// How one dive goes about it.
#[derive(Clone, Copy)]
pub struct Plan {
    pub discrepancies: usize,
    /// Whether to take every whole unit of weight at once, and not one column at a time.
    pub bold: bool,
    /// Give up after this much work, once there is an incumbent.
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
    /// Dives from `point`, a solution of the node with `decisions`. `start` is its basis.
    pub(super) fn dive(
        &mut self,
        decisions: &[Decision],
        point: &Point,
        bound: f64,
        start: Option<&R::Start>,
        plan: Plan,
    ) -> Result<(), SolveError> {
        let mut trail = Trail { decisions: decisions.to_vec(), taken: Vec::new(), taboo: Vec::new() };
        let deadline = self.relaxation.work().saturating_add(plan.budget);
        let moves = self.moves(point, &trail, plan.bold, plan.discrepancies);
        let mut steps =
            vec![Step { moves, tried: 0, allowed: plan.discrepancies, bound, start: None, marks: trail.marks() }];
        let mut is_first_descent = true;
        while let Some(step) = steps.last_mut() {
            let is_spent = !is_first_descent && self.relaxation.work() > deadline;
            if is_spent || self.incumbent.target.prunes(bound) || self.settings.stop.is_due() {
                break;
            }
            if step.tried == step.moves.len() || self.incumbent.target.prunes(step.bound) {
                steps.pop();
                is_first_descent = false;
                continue;
            }
            trail.advance(step);
            let (allowed, is_top) = (step.allowed - step.tried, step.marks == [decisions.len(), 0, 0]);
            let start = if is_top { start } else { step.start.as_ref().filter(|_| step.tried > 0) };
            step.tried += 1;
            let (target, care) = (self.incumbent.target, Care::Dive);
            let question = Question {
                decisions: &trail.decisions,
                taken: &trail.taken,
                start,
                bound: step.bound,
                target,
                care,
                is_root: false,
            };
            let answer = self.evaluate(question)?;
            match answer.verdict {
                Verdict::Solved(point) if !self.try_point(&point)? => {
                    let moves = self.moves(&point, &trail, plan.bold, allowed);
                    let start = if moves.len() > 1 { self.start() } else { None };
                    // With heuristic pricing, the master's value is the only guide to what is left to be had.
                    let bound = answer.bound.max(if target.step.is_some() { point.value } else { answer.bound });
                    steps.push(Step { moves, tried: 0, allowed, bound, start, marks: trail.marks() });
                }
                _ => is_first_descent = false,
            }
        }
        Ok(())
    }

    /// The best move, and up to `alternatives` more.
    fn moves(&mut self, point: &Point, trail: &Trail, bold: bool, alternatives: usize) -> Vec<Move> {
        let mut open = Vec::new();
        let mut taken = vec![0; point.groups.len()];
        let mut entries = vec![0; point.groups.len()];
        for earlier in &trail.taken {
            taken[earlier.group] += earlier.copies;
            entries[earlier.group] += 1;
        }
        for (group, state) in point.groups.iter().enumerate() {
            // The columns that were taken come last.
            for (column, weight) in &state.columns[..state.columns.len() - entries[group]] {
                if *weight > INTEGRALITY && !column.is_ray() && !column.image.is_empty() {
                    let copies = (weight.round() as usize).clamp(1, (state.copies - taken[group]).max(1));
                    open.push((Taken { group, column: Rc::clone(column), copies }, *weight));
                }
            }
        }
        if !open.iter().any(|(_, weight)| is_fractional(*weight)) {
            return self.roundings(point, alternatives);
        }
        open.retain(|(taken, _)| !trail.taboo.contains(&taken.column.id));
        let distance = |(taken, weight): &(Taken, f64)| (taken.copies as f64 - weight).abs();
        open.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        let floors =
            open.iter().map(|(taken, weight)| Taken { copies: (weight + INTEGRALITY) as usize, ..taken.clone() });
        let floors: Vec<_> = floors.filter(|taken| bold && taken.copies > 0).collect();
        let skipped = usize::from(!floors.is_empty());
        let singles = open.into_iter().skip(skipped).map(|(taken, _)| vec![taken]);
        Some(floors)
            .filter(|floors| !floors.is_empty())
            .into_iter()
            .chain(singles)
            .take(1 + alternatives)
            .map(Move::Take)
            .collect()
    }

    /// Rounds the master variable that is nearest to whole, one way or else the other.
    fn roundings(&self, point: &Point, alternatives: usize) -> Vec<Move> {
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
        sides.into_iter().take(1 + alternatives).map(Move::Round).collect()
    }
}
