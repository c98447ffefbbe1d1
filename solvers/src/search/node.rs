//! The work at one node: solve, look for solutions, and branch.

use std::rc::Rc;

use super::frontier::{Open, Origin};
use super::heuristics::Base;
use super::incumbent::rounded;
use super::{Search, repair};
use crate::branching::{Branch, NodeView, shares};
use crate::relaxation::{Answer, Care, Point, Question, Relaxation, Verdict};
use crate::tolerance::gap;
use crate::{Decision, Fault, Solution, SolveError, Switch};

/// Separators are asked this often at a node, and after that only about solutions.
const SEPARATION_ROUNDS: usize = 50;

/// How the work at a node ended.
pub enum Fate<Start> {
    /// It holds no better solution.
    Closed,
    Split(Vec<Open<Start>>),
    /// It may hold a better solution, and we cannot or may not go on.
    Unsettled,
    Unbounded,
}

impl<R: Relaxation> Search<'_, R> {
    /// Solves the relaxation, with all the rows that turn out to be needed.
    pub(super) fn evaluate(&mut self, mut question: Question<R::Start>) -> Result<Answer, SolveError> {
        let others = self.waiting_bound();
        let mut rounds = 0;
        loop {
            let (incumbent, current) = (&mut self.incumbent, self.current);
            let answer = self.relaxation.solve(&question, &mut |bound, columns| {
                incumbent.progress.columns = columns;
                incumbent.announce(others.min(if question.care.is_dive() { current } else { bound }));
            })?;
            let mut rows = match &answer.verdict {
                Verdict::Solved(point) => self.lazy.release(Some(&point.master)),
                Verdict::Unbounded => self.lazy.release(None),
                _ => Vec::new(),
            };
            if let Verdict::Solved(point) = &answer.verdict
                && rounds < SEPARATION_ROUNDS
            {
                rows.extend(self.lazy.separate(&point.master)?.1);
            }
            if rows.is_empty() {
                return Ok(answer);
            }
            self.relaxation.add_rows(&rows);
            (question.start, question.bound, rounds) = (None, answer.bound, rounds + 1);
        }
    }

    /// Offers the rounding of `point` to the incumbent. Says whether it is a solution.
    pub(super) fn try_point(&mut self, point: &Point) -> Result<bool, Fault> {
        match rounded(self.form, point, &shares(self.form, &point.groups)) {
            Some(candidate) => self.offer(&candidate),
            None => Ok(false),
        }
    }

    /// Checks a solution exactly, and keeps it if it is better. Says whether it passed.
    pub(super) fn offer(&mut self, candidate: &Solution) -> Result<bool, Fault> {
        if self.form.model.check(candidate).is_err() {
            return Ok(false);
        }
        let (is_cut_off, rows) = self.lazy.separate(&candidate.master)?;
        if !rows.is_empty() {
            self.relaxation.add_rows(&rows);
        }
        if !is_cut_off {
            self.incumbent.accept(candidate.clone());
        }
        Ok(!is_cut_off)
    }

    pub(super) fn start(&self) -> Option<R::Start> {
        self.settings.switches.is_on(Switch::KeptBases).then(|| self.relaxation.start())?
    }

    /// Works on `node`, and raises its bound.
    pub(super) fn process(&mut self, node: &mut Open<R::Start>) -> Result<Fate<R::Start>, SolveError> {
        let mut decisions = node.path.decisions();
        if let Some(hybrid) = &mut self.hybrid
            && !hybrid.deduce(&mut decisions)?
        {
            return Ok(Fate::Closed);
        }
        let is_root = node.path.depth == 0;
        let care = node.care;
        loop {
            let (start, target) = (node.start.take().filter(|_| self.has_moved), self.incumbent.target);
            let question = Question {
                decisions: &decisions,
                taken: &[],
                start: start.as_deref(),
                bound: node.bound,
                target,
                care,
                is_root,
            };
            let answer = self.evaluate(question)?;
            self.note_answer(node, &answer);
            let point = match answer.verdict {
                Verdict::Solved(point) => point,
                Verdict::Pruned => return Ok(Fate::Closed),
                Verdict::Unbounded => return Ok(Fate::Unbounded),
                Verdict::Undecided => return Ok(Fate::Unsettled),
            };
            let rows_before = self.lazy.added;
            match self.use_point(node, &decisions, &point)? {
                Fate::Unsettled if self.lazy.added > rows_before && !self.settings.stop.is_due() => {}
                fate => return Ok(fate),
            }
        }
    }

    fn note_answer(&mut self, node: &mut Open<R::Start>, answer: &Answer) {
        node.bound = node.bound.max(answer.bound);
        (self.current, self.has_moved) = (node.bound, false);
        let cost = if let Verdict::Solved(point) = &answer.verdict { point.value } else { node.bound };
        if let Some(Origin { subject, value, side, parent_cost }) = node.origin.take().filter(|_| cost.is_finite()) {
            self.pseudocosts.record(subject, value, side, cost - parent_cost);
        }
        if node.path.depth == 0 && answer.bound.is_finite() {
            let is_exact = matches!(&answer.verdict, Verdict::Solved(point) if point.optimal);
            self.root_bound = if is_exact { cost } else { node.bound };
            self.root_guess = if node.care == Care::Cheap { cost } else { f64::NEG_INFINITY };
        }
    }

    /// Looks for solutions near a node's `point`, and branches.
    fn use_point(
        &mut self,
        node: &mut Open<R::Start>,
        decisions: &[Decision],
        point: &Point,
    ) -> Result<Fate<R::Start>, SolveError> {
        let shares = shares(self.form, &point.groups);
        let candidate = rounded(self.form, point, &shares);
        let rows_before = self.lazy.added;
        let is_solution = candidate.as_ref().map_or(Ok(false), |candidate| self.offer(candidate))?;
        let value = candidate.as_ref().filter(|_| is_solution).map(|solution| self.incumbent.value(solution));
        let slack = gap(point.value).min(self.form.step.map_or(f64::INFINITY, |step| step / 2.0));
        let is_exhausted = value.is_some_and(|value| value <= point.value + slack);
        if self.incumbent.target.prunes(node.bound) || (is_exhausted && point.optimal && !self.incumbent.is_listing()) {
            return Ok(Fate::Closed);
        }
        if self.settings.root_only || self.lazy.added > rows_before {
            return Ok(Fate::Unsettled);
        }
        node.start = self.start().map(Rc::new);
        let is_guess = node.care == Care::Cheap && !point.optimal;
        let looks_hopeless = |search: &Self| is_guess && search.incumbent.target.prunes(point.value);
        if !is_solution && !looks_hopeless(self) {
            let (bound, start, is_root) = (node.bound, node.start.as_deref(), node.path.depth == 0);
            self.has_moved = self.run_dives(&Base { decisions, point, bound, start, is_root })?;
            if !self.incumbent.target.prunes(bound) {
                self.run_restricted_master()?;
            }
        }
        if self.incumbent.target.prunes(node.bound) {
            return Ok(Fate::Closed);
        }
        let view = NodeView { form: self.form, point, shares: &shares, decisions, pseudocosts: &self.pseudocosts };
        let branch = match &candidate {
            _ if looks_hopeless(self) => None,
            Some(solution) if is_solution && self.incumbent.is_listing() => match self.distinguish(point, solution) {
                None => return Ok(Fate::Closed),
                branch => branch,
            },
            Some(_) if is_exhausted => None,
            _ => self.choose_branch(&view)?.or_else(|| repair::branch(&view, candidate.as_ref(), &self.lazy.separated)),
        };
        Ok(branch.map_or(Fate::Unsettled, |branch| Fate::Split(children(node, branch, point.value, self.first_care()))))
    }

    /// When all solutions are wanted, splits a node that may hold more than the one that was found.
    fn distinguish(&self, point: &Point, solution: &Solution) -> Option<Branch> {
        let mut distinct = self.form.model.strategy.distinct.iter().copied();
        let open = distinct.find(|&variable| self.form.integer[variable] && !point.domains.is_fixed(variable))?;
        Some(repair::isolate(open, solution.master[open]))
    }

    fn choose_branch(&self, view: &NodeView) -> Result<Option<Branch>, Fault> {
        for branch in self.rules.iter().filter_map(|rule| rule.branch(view)) {
            if !branch.children.iter().flatten().all(|decision| decision.fits(view)) {
                return Err(Fault("a branching rule named a variable, group or block that it cannot".to_owned()));
            }
            // A child that adds nothing would be split in the same way for ever.
            if branch.children.iter().all(|child| child.iter().any(|decision| decision.is_new(view))) {
                return Ok(Some(branch));
            }
        }
        Ok(None)
    }
}

fn children<Start>(parent: &Open<Start>, branch: Branch, parent_cost: f64, care: Care) -> Vec<Open<Start>> {
    let child = |(side, decisions)| Open {
        path: parent.path.child(decisions),
        bound: parent.bound,
        care,
        start: parent.start.clone(),
        origin: branch.subject.map(|(subject, value)| Origin { subject, value, side, parent_cost }),
    };
    branch.children.into_iter().enumerate().map(child).collect()
}
