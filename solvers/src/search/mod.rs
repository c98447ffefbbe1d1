//! Branch-and-bound over a [`Relaxation`]. Over column generation, it is branch-and-price.
//!
//! The search plunges from a node into its first child while that looks promising, and otherwise takes the node with
//! the best bound. A node is closed only by a valid bound or by a checked solution that meets it. A node that a back
//! end leaves unsettled keeps its bound in the result, so a failure can cost the proof but never falsify it.

mod dive;
mod frontier;
mod heuristics;
mod hybrid;
mod incumbent;
mod magnify;
mod node;
mod repair;
mod rows;
mod setup;
pub(crate) mod warm_start;

use std::rc::Rc;

use self::frontier::{Frontier, Open, Path};
use self::hybrid::Hybrid;
use self::incumbent::Incumbent;
use self::node::Fate;
use self::rows::LazyRows;
pub(crate) use self::setup::branch_and_bound;
use crate::branching::Pseudocosts;
use crate::relaxation::{Care, Formulation, Relaxation};
use crate::{
    BranchingRule, Decision, MipSolver, Outcome, PrimalHeuristic, Settings, SolveError, Statistics, Status, Switch,
};

/// A plunge goes on while the node's bound is within this share of the gap from the best bound.
const PLUNGE_GAP: f64 = 0.1;

struct Search<'a, R: Relaxation> {
    form: &'a Formulation<'a>,
    settings: &'a Settings,
    relaxation: R,
    rules: Vec<&'a dyn BranchingRule>,
    pseudocosts: Pseudocosts,
    lazy: LazyRows<'a>,
    hybrid: Option<Hybrid>,
    restricted_master: Option<(&'a dyn MipSolver, &'a PrimalHeuristic)>,
    incumbent: Incumbent<'a>,
    frontier: Frontier<R::Start>,
    /// Nodes that look hopeless, and wait for the dear proof of it until nothing else is left.
    deferred: Frontier<R::Start>,
    /// The bound of the node in hand.
    current: f64,
    /// The least bound of the nodes that were given up.
    unsettled: f64,
    root_bound: f64,
    /// What the root's bound would probably be with full care, until it has had that.
    root_guess: f64,
    /// Whether the relaxation has left the parent of the next node.
    has_moved: bool,
    /// Whether the root has no decisions of its own.
    is_whole_tree: bool,
    /// The number of nodes at the last walk.
    walked_at: u64,
    dive_work: u64,
    restricted_runs: u64,
}

impl<R: Relaxation> Search<'_, R> {
    /// Searches below `decisions`. With a `node_limit`, the first solution ends it too.
    fn run(mut self, decisions: Vec<Decision>, node_limit: Option<u64>) -> Result<Outcome, SolveError> {
        let path = Path::root(decisions);
        let root = |bound, care| Open { path: Rc::clone(&path), bound, start: None, origin: None, care };
        let mut next = if self.form.infeasible { None } else { Some(root(self.run_early_walk()?, self.first_care())) };
        while let Some(mut node) = next.take().or_else(|| self.jump()) {
            // The root is solved in any case, for its bound.
            if self.incumbent.target.prunes(node.bound) && node.path.depth > 0 {
                continue;
            }
            let is_enough = |limit| self.incumbent.solution.is_some() || self.incumbent.progress.nodes >= limit;
            if self.settings.stop.is_due() || node_limit.is_some_and(is_enough) {
                self.frontier.push(node);
                break;
            }
            self.current = node.bound;
            self.incumbent.progress.nodes += u64::from(node.care == self.first_care());
            match self.process(&mut node) {
                Ok(Fate::Closed) => {}
                Ok(Fate::Split(children)) => next = self.plunge(children),
                Ok(Fate::Unsettled) if node.care == Care::Cheap => self.defer(node),
                Ok(Fate::Unsettled) => self.unsettled = self.unsettled.min(node.bound),
                Ok(Fate::Unbounded) => return Ok(self.unbounded()),
                Err(SolveError::Fault(fault)) if self.incumbent.solution.is_some() => {
                    self.incumbent
                        .observer
                        .warning(&format!("the search ends early, because a back end failed: {fault}"));
                    self.frontier.push(node);
                    break;
                }
                Err(error) => return Err(error),
            }
            if self.root_guess.is_finite() && self.incumbent.target.prunes(self.root_guess) {
                // One dear proof at the root will probably do for the whole tree.
                let bound = self.waiting_bound().min(next.as_ref().map_or(f64::INFINITY, |next| next.bound));
                next = Some(root(self.root_bound, Care::Full)).filter(|_| !self.incumbent.target.prunes(bound));
                self.root_guess = f64::NEG_INFINITY;
                [&mut self.frontier, &mut self.deferred].into_iter().for_each(Frontier::clear);
            }
            let waiting = next.as_ref().map_or(f64::INFINITY, |next| next.bound);
            self.incumbent.announce(self.waiting_bound().min(waiting));
        }
        Ok(self.outcome())
    }

    fn jump(&mut self) -> Option<Open<R::Start>> {
        self.has_moved = true;
        self.frontier.pop().or_else(|| self.deferred.pop())
    }

    fn first_care(&self) -> Care {
        if self.relaxation.is_dear() && !self.settings.root_only { Care::Cheap } else { Care::Full }
    }

    fn defer(&mut self, node: Open<R::Start>) {
        self.deferred.push(Open { care: Care::Full, ..node });
    }

    /// The least bound of the nodes other than the one in hand.
    fn waiting_bound(&self) -> f64 {
        self.frontier.bound().min(self.deferred.bound()).min(self.unsettled)
    }

    /// Queues `children`, except the first if the search is to go on with it.
    fn plunge(&mut self, children: Vec<Open<R::Start>>) -> Option<Open<R::Start>> {
        let mut children = children.into_iter();
        let first = children.next()?;
        children.rev().for_each(|child| self.frontier.push(child));
        let target = self.incumbent.target;
        let best = target.round(self.frontier.bound());
        let is_far = target.round(first.bound) - best > PLUNGE_GAP * (target.incumbent - best);
        // Unbounded integers allow endless descents.
        let is_long = first.path.depth.is_multiple_of(200);
        if (is_far || is_long) && self.settings.switches.is_on(Switch::BestFirst) {
            self.frontier.push(first);
            return None;
        }
        Some(first)
    }

    fn statistics(&self) -> Statistics {
        let root_bound = self.incumbent.outward(self.root_bound);
        let mut statistics = Statistics { root_bound, nodes: self.incumbent.progress.nodes, ..Statistics::default() };
        self.relaxation.report(&mut statistics);
        let counts = [("rows_added", self.lazy.added), ("restricted_master_runs", self.restricted_runs)];
        statistics.counts.extend(counts.into_iter().filter(|count| count.1 > 0));
        statistics
    }

    /// The relaxation is unbounded. So is the model if it has any solution, which the caller finds out.
    fn unbounded(mut self) -> Outcome {
        if self.lazy.has_separators() {
            self.incumbent.observer.warning("the relaxation is unbounded, so the separators have no point to cut off");
            self.unsettled = f64::NEG_INFINITY;
            return self.outcome();
        }
        Outcome { status: Status::Unbounded, statistics: self.statistics(), ..Outcome::default() }
    }

    fn outcome(self) -> Outcome {
        let (target, bound) = (self.incumbent.target, self.waiting_bound());
        let is_proved = target.prunes(bound);
        if !target.prunes(self.unsettled) && !self.settings.stop.is_due() && !self.settings.root_only {
            self.incumbent.observer.warning("the back ends could not settle every node, so there is no proof");
        }
        let has_objective = self.form.sign() != 0.0;
        let status = match self.incumbent.solution {
            Some(_) if is_proved && (has_objective || self.incumbent.is_listing()) => Status::Optimal,
            Some(_) => Status::Feasible,
            None if is_proved => Status::Infeasible,
            None => Status::Unknown,
        };
        let bound = self.incumbent.outward(if is_proved { target.incumbent } else { target.round(bound) });
        let (objective, statistics) = (self.incumbent.progress.objective, self.statistics());
        Outcome { status, solution: self.incumbent.solution, objective, bound, statistics }
    }
}
