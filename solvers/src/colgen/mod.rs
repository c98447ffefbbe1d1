//! Column generation, as a [`Relaxation`] over the original variables.
//!
//! The [master](master) holds a weight for some of each block's solutions. Its duals become [costs](prices) for the
//! [subproblems](subproblem), whose answers are new columns and a bound. [`converge`] is the loop, [`pricing`] is one
//! round of it, and [`node`] works out what the branches so far mean for the master and the subproblems.

mod converge;
mod exact_cover;
mod exchanges;
mod first_duals;
mod integer;
mod master;
mod node;
mod pool;
mod prices;
mod pricing;
mod proposal;
mod rows;
mod smoothing;
mod start;
mod subproblem;
mod walk;

use std::rc::Rc;
use std::time::Duration;

use self::converge::Run;
use self::master::Master;
use self::node::Node;
use self::pool::Pool;
use self::proposal::Guide;
use self::smoothing::Smoothing;
pub use self::start::Start;
use self::subproblem::Subproblem;
use crate::branching::ColumnKind;
use crate::pricing::sparse;
use crate::relaxation::{
    Answer, Care, Formulation, Listener, Point, Proposal, Question, Relaxation, Target, Verdict, Wish,
};
use crate::{
    Column, Effort, Fault, LinearSolver, MipSolver, Part, Refusal, Registry, Row, Settings, Solution, SolveError,
    Statistics, Switch,
};

#[derive(Default)]
struct Counters {
    lp_solves: u64,
    sweeps: u64,
    pricing_calls: u64,
    master_time: Duration,
    pricing_time: Duration,
}

pub struct ColumnGeneration<'a> {
    form: &'a Formulation<'a>,
    registry: &'a Registry,
    settings: &'a Settings,
    master: Master<'a>,
    subproblems: Vec<Subproblem<'a>>,
    pool: Pool,
    smoothing: Smoothing,
    /// The compact program's duals by shared row, and whether the root has been priced at them.
    first_duals: Option<Vec<f64>>,
    is_primed: bool,
    /// The root's best duals, which proposals go by.
    guide: Option<Guide>,
    proposals: usize,
    random: fastrand::Rng,
    threads: Option<rayon::ThreadPool>,
    /// Whether some block is dear to price exactly, and has a relaxation that we use.
    has_relaxation: bool,
    /// Whether points of the pricers' relaxations may enter the master now.
    takes_relaxed: bool,
    /// Whether the last look at the pool found columns, or there has been none at this node.
    pool_is_fresh: bool,
    counters: Counters,
}

fn refused(block: usize) -> impl Fn(Refusal) -> SolveError {
    move |Refusal(reason)| SolveError::Refused { block: Some(block), reason }
}

impl<'a> ColumnGeneration<'a> {
    pub fn new(
        form: &'a Formulation<'a>,
        solver: Box<dyn LinearSolver>,
        registry: &'a Registry,
        settings: &'a Settings,
    ) -> Result<Self, SolveError> {
        let blocks = form.model.blocks.iter().zip(&form.blocks).enumerate();
        // After a stop, the search ends before it prices anything.
        let blocks = blocks.take_while(|_| !settings.stop.is_due());
        let subproblems = blocks
            .map(|(index, (block, form))| {
                Subproblem::new(block, &form.links, registry, settings).map_err(refused(index))
            })
            .collect::<Result<Vec<_>, _>>()?;
        let threads = Some(settings.threads.min(subproblems.len()))
            .filter(|&threads| threads > 1 && settings.switches.is_on(Switch::ParallelPricing))
            .and_then(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok());
        Ok(Self {
            form,
            registry,
            settings,
            master: Master::new(form, solver),
            pool: Pool::new(form.blocks.len()),
            smoothing: Smoothing::default(),
            first_duals: None,
            is_primed: false,
            guide: None,
            proposals: 0,
            random: fastrand::Rng::with_seed(settings.seed),
            threads,
            has_relaxation: subproblems.iter().any(|subproblem| subproblem.pricer().has_relaxation()),
            takes_relaxed: false,
            pool_is_fresh: true,
            subproblems,
            counters: Counters::default(),
        })
    }

    /// The distinct methods of the blocks' pricers.
    pub fn methods(&self) -> Vec<&str> {
        let mut methods: Vec<_> = self.subproblems.iter().map(|subproblem| subproblem.pricer().method()).collect();
        methods.sort_unstable();
        methods.dedup();
        methods
    }

    fn is_on(&self, switch: Switch) -> bool {
        self.settings.switches.is_on(switch)
    }

    /// The efforts to try in each round, in order.
    fn efforts(&self, care: Care) -> &'static [Effort] {
        match care {
            _ if !self.is_on(Switch::HeuristicPricing) => &[Effort::Exact],
            Care::Dive | Care::ThoroughDive if self.has_relaxation => &[Effort::Heuristic],
            Care::Cheap if self.is_dear() => &[Effort::Heuristic],
            _ => &[Effort::Heuristic, Effort::Exact],
        }
    }

    fn enter(&mut self, node: &Node, start: Option<&Start>) -> Result<(), SolveError> {
        let forbidden = self.master.enter(node);
        if let Some(start) = start {
            self.master.restore(start, node);
        }
        if node.is_diving {
            let trimmed: Vec<_> =
                forbidden.iter().filter_map(|(column, group)| self.trim(column, *group, node)).collect();
            self.master.add(trimmed);
        }
        let build = |name: &str, part: &Part| self.registry.pricer(name, part, self.settings);
        for (block, subproblem) in self.subproblems.iter_mut().enumerate() {
            subproblem.enter(block, node, &self.master, build).map_err(refused(block))?;
        }
        Ok(())
    }

    /// A forbidden column with its reducible variables lowered to their bounds, if that makes it welcome.
    fn trim(&mut self, column: &Column, group: usize, node: &Node) -> Option<(Rc<Column>, usize)> {
        let (reducible, upper) = (&self.form.blocks[column.block].reducible, &node.groups[group].domains.upper);
        let fits = column.values.iter().all(|&(own, value)| reducible[own] || value <= upper[own]);
        if column.kind != ColumnKind::Point || node.groups[group].open == 0 || !fits {
            return None;
        }
        let values =
            column.values.iter().map(|&(own, value)| (own, value.min(upper[own]))).filter(|term| term.1 != 0.0);
        let trimmed = self.pool.intern(self.form, column.block, ColumnKind::Point, values.collect());
        node.admits(&trimmed, group).then_some((trimmed, group))
    }

    /// Converges on the points of the pricers' relaxations, for their bound, and then removes them again.
    fn bound_by_relaxation(&mut self, run: &mut Run, listener: &mut Listener) -> Result<(), Fault> {
        let start = self.master.save();
        let mut relaxed = Run::new(run.node, run.question, &[Effort::Relaxed], run.bound);
        self.takes_relaxed = true;
        let verdict = self.converge(&mut relaxed, listener);
        self.takes_relaxed = false;
        run.bound = relaxed.bound;
        let doomed = self.master.generated().filter(|(_, column, _)| column.kind == ColumnKind::Relaxed);
        let doomed: Vec<_> = doomed.map(|(index, ..)| index).collect();
        self.master.remove(&doomed);
        self.pool.forget_relaxed();
        if let Some(start) = &start {
            self.master.restore(start, run.node);
        }
        verdict.map(|_| ())
    }
}

impl Relaxation for ColumnGeneration<'_> {
    type Start = Start;

    fn solve(&mut self, question: &Question<Start>, listener: &mut Listener) -> Result<Answer, SolveError> {
        let Some(node) = Node::new(self.form, question.decisions, question.taken, self.is_on(Switch::BlockBounds))
        else {
            return Ok(Answer::INFEASIBLE);
        };
        self.enter(&node, question.start)?;
        let mut run = Run::new(&node, question, self.efforts(question.care), question.bound);
        let verdict = self.converge(&mut run, listener)?;
        if question.is_root {
            self.note_guide();
        }
        if let Verdict::Solved(point) = &verdict
            && question.care == Care::Cheap
            && question.is_root
            && !question.target.meets(run.bound, question.target.round(point.value))
        {
            self.bound_by_relaxation(&mut run, listener)?;
        }
        Ok(Answer { verdict, bound: run.bound })
    }

    fn estimate(&mut self) -> Result<f64, SolveError> {
        self.bound_large_root()
    }

    fn refine_estimate(&mut self, target: Target, listener: &mut Listener) -> Result<f64, SolveError> {
        self.bound_by_exchanges(target, listener)
    }

    fn propose(&mut self, wish: Wish) -> Proposal {
        self.cover_by_walks(wish)
    }

    fn start(&self) -> Option<Start> {
        self.master.save()
    }

    fn add_rows(&mut self, rows: &[Row]) {
        self.master.shared.extend_from_slice(rows);
    }

    fn work(&self) -> u64 {
        self.counters.lp_solves + self.counters.sweeps
    }

    fn report(&self, statistics: &mut Statistics) {
        let Counters { lp_solves, pricing_calls, master_time, pricing_time, .. } = self.counters;
        statistics.master_solver = self.master.solver.name().to_owned();
        statistics.columns = self.pool.made as u64;
        statistics.counts.extend([("lp_solves", lp_solves), ("pricing_calls", pricing_calls)]);
        statistics.timings.push(("master_seconds", master_time.as_secs_f64()));
        statistics.timings.push(("pricing_seconds", pricing_time.as_secs_f64()));
    }

    fn is_dear(&self) -> bool {
        self.has_relaxation && self.is_on(Switch::RelaxedColumns) && self.is_on(Switch::HeuristicPricing)
    }

    fn learn(&mut self, solution: &Solution) {
        let Some(root) = Node::new(self.form, &[], &[], false) else { return };
        self.master.enter(&root);
        for (block, patterns) in solution.blocks.iter().enumerate() {
            for pattern in patterns {
                let column = self.pool.intern(self.form, block, ColumnKind::Point, sparse(&pattern.values));
                let welcome = self.trim(&column, block, &root);
                self.master.add(welcome);
            }
        }
    }

    fn solve_restricted(&mut self, mip: &dyn MipSolver, cutoff: f64, settings: &Settings) -> Option<Point> {
        self.choose_columns(mip, cutoff, settings)
    }
}
