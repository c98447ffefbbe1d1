//! The adapter for CBC.
//!
//! CBC's C interface has no way to interrupt a solve or to hear of its solutions. So a long solve is a series of runs
//! with growing node limits, each cut off at the last one's solution, and each run has a thread of its own that is
//! left behind if it overruns the stop.

use std::ffi::{CString, c_int};
use std::sync::Mutex;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

use coin_cbc::raw::Model;

use super::width::Width;
use super::{Backend, Event, Highs, Job, Purpose};
use crate::packed;
use crate::tolerance::TIGHT;
use crate::{Fault, MipAnswer, Part, Status, Stop};

const FIRST_NODE_LIMIT: u64 = 500;
const NODE_LIMIT_GROWTH: u64 = 10;
/// How long after the stop CBC may take to hand in what it has.
const GRACE: Duration = Duration::from_millis(250);
const POLL: Duration = Duration::from_millis(20);
const STACK: usize = 64 << 20;
/// CBC's figures beyond this stand for infinity.
const HUGE: f64 = 1e30;

/// CBC keeps its parser's state in globals.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

#[derive(Clone, Copy)]
pub(super) struct Cbc;

/// All that a run needs, owned so that it can outlive the caller.
struct Run {
    part: Part,
    costs: Vec<f64>,
    relax: bool,
    parameters: Vec<(&'static str, String)>,
    cutoff: f64,
    stop: Stop,
}

impl Backend for Cbc {
    const NAME: &'static str = "cbc";

    fn run(self, job: &Job, listener: &mut dyn FnMut(Event)) -> Result<MipAnswer, Fault> {
        let request = &job.request;
        // On such rows Clp fails its own assertions, which ends the process.
        if Width::of(request.part) == Width::Wide {
            return Highs.run(job, listener);
        }
        let mut best = MipAnswer { values: request.start.map(<[f64]>::to_vec), ..MipAnswer::unknown() };
        let mut nodes = if job.purpose == Purpose::Optimum { FIRST_NODE_LIMIT } else { u64::MAX };
        let most_nodes = request.node_limit.unwrap_or(u64::MAX).min(i32::MAX as u64);
        loop {
            let cutoff = best.values.as_deref().map_or(request.cutoff, |values| job.cost(values).min(request.cutoff));
            let answer = Run::new(job, cutoff, nodes.min(most_nodes)).on_its_own_thread()?;
            best.bound = best.bound.max(answer.bound.min(cutoff));
            if let Some(values) = answer.values.filter(|values| best.values.is_none() || job.cost(values) < cutoff) {
                listener(Event::Solution(&values));
                best.values = Some(values);
            }
            listener(Event::Progress { bound: best.bound, nodes: best.nodes });
            let proved = matches!(answer.status, Status::Optimal | Status::Infeasible);
            if proved || nodes >= most_nodes || request.settings.stop.is_due() {
                best.status = Status::of(proved, best.values.is_some());
                return Ok(best);
            }
            nodes *= NODE_LIMIT_GROWTH;
        }
    }
}

impl Run {
    fn new(job: &Job, cutoff: f64, nodes: u64) -> Self {
        let (request, relax) = (&job.request, job.purpose == Purpose::Relaxation);
        // CBC's preprocessing loses solutions of small models, and its default increment passes over near ones.
        let mut settings = vec![("log", "0"), ("slog", "0"), ("timeMode", "elapsed"), ("preprocess", "off")];
        settings.extend([("allowableGap", "0"), ("ratioGap", "0"), ("increment", "1e-7")]);
        // The default, and 2048: no shrinking of a node's linear program, where Clp can cross bounds and abort.
        settings.push(("mipOptions", "3105"));
        if matches!(job.purpose, Purpose::Pricing | Purpose::AnyColumn) {
            settings.extend([("cuts", "off"), ("heuristics", "off")]);
        }
        if job.purpose == Purpose::AnyColumn {
            settings.push(("maxSolutions", "3"));
        }
        let mut parameters: Vec<_> = settings.into_iter().map(|(name, value)| (name, value.to_owned())).collect();
        parameters.push(("maxNodes", nodes.to_string()));
        // Its seed 0 means the time of day.
        parameters.push(("randomCbcSeed", (1 + request.settings.seed % 1_000_000_000).to_string()));
        if job.tight {
            parameters.extend(["integerTolerance", "primalTolerance"].map(|name| (name, format!("{TIGHT:e}"))));
        }
        if cutoff.is_finite() && !relax {
            parameters.push(("cutoff", format!("{cutoff:e}")));
        }
        let (part, costs, stop) = (request.part.clone(), request.costs.to_vec(), request.settings.stop.clone());
        Self { part, costs, relax, parameters, cutoff, stop }
    }

    fn on_its_own_thread(self) -> Result<MipAnswer, Fault> {
        let (stop, (sender, receiver)) = (self.stop.clone(), channel());
        let spawned = thread::Builder::new().stack_size(STACK).spawn(move || sender.send(self.solve()).is_ok());
        spawned.map_err(|error| Fault(format!("no thread for CBC: {error}")))?;
        let mut due_since = None;
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(answer) => return answer,
                Err(RecvTimeoutError::Disconnected) => return Err(Fault("CBC broke down".to_owned())),
                Err(_) if stop.is_due() && due_since.get_or_insert_with(Instant::now).elapsed() > GRACE => {
                    return Ok(MipAnswer::unknown());
                }
                Err(_) => {}
            }
        }
    }

    fn solve(mut self) -> Result<MipAnswer, Fault> {
        let _turn = ONE_AT_A_TIME.lock();
        if self.stop.is_due() {
            return Ok(MipAnswer::unknown());
        }
        self.parameters.extend(self.stop.remaining().map(|time| ("seconds", time.as_secs_f64().min(1e9).to_string())));
        // A model that is solved twice can report a wrong optimum, so each run builds its own.
        let mut model = self.model();
        model.set_log_level(0);
        for (name, value) in &self.parameters {
            let text = |text: &str| CString::new(text).unwrap_or_default();
            model.set_parameter(&text(name), &text(value));
        }
        model.solve();
        self.answer(&model)
    }

    fn model(&self) -> Model {
        let count = self.costs.len();
        // One more column, a fixed integer, keeps CBC off its separate path for linear programs, which has no limits.
        let mut columns = vec![Vec::new(); count + 1];
        for (index, row) in self.part.rows.iter().enumerate() {
            row.terms.iter().for_each(|&(column, value)| columns[column].push((index as c_int, value)));
        }
        let mut starts = vec![0];
        columns.iter().for_each(|column| starts.push(starts[starts.len() - 1] + column.len() as c_int));
        let (indices, values): (Vec<_>, Vec<_>) = columns.into_iter().flatten().unzip();
        let finite = |lower: f64, upper: f64| (packed::finite(lower), packed::finite(upper));
        let bounds = self.part.variables.iter().map(|variable| finite(variable.lower, variable.upper));
        let (lower, upper): (Vec<_>, Vec<_>) = bounds.chain([(0.0, 0.0)]).unzip();
        let (row_lower, row_upper): (Vec<_>, Vec<_>) =
            self.part.rows.iter().map(|it| finite(it.lower, it.upper)).unzip();
        let costs = [&self.costs[..], &[0.0]].concat();
        let [lower, upper, costs, row_lower, row_upper] =
            [&lower, &upper, &costs, &row_lower, &row_upper].map(|it| Some(&it[..]));
        let mut model = Model::new();
        let rows = self.part.rows.len();
        model.load_problem(count + 1, rows, &starts, &indices, &values, lower, upper, costs, row_lower, row_upper);
        let integers = (0..count).filter(|&index| !self.relax && self.part.variables[index].integer);
        integers.chain([count]).for_each(|index| model.set_integer(index));
        model
    }

    fn answer(&self, model: &Model) -> Result<MipAnswer, Fault> {
        if model.is_abandoned() || model.is_continuous_unbounded() {
            return Err(Fault("CBC gave up on numerical grounds".to_owned()));
        }
        let values = (model.obj_value().abs() < HUGE).then(|| model.col_solution()[..self.costs.len()].to_vec());
        // When time runs out within a linear program, CBC takes that program for infeasible.
        let in_time = !self.stop.is_due() && !model.is_seconds_limit_reached();
        let bound = Some(model.best_possible_value()).filter(|bound| in_time && bound.abs() < HUGE);
        Ok(match values {
            Some(_) if in_time && model.is_proven_optimal() => {
                MipAnswer { status: Status::Optimal, values, bound: model.obj_value(), nodes: 0 }
            }
            _ if in_time && model.is_proven_infeasible() => MipAnswer::infeasible(self.cutoff),
            _ => {
                let (status, bound) = (Status::of(false, values.is_some()), bound.unwrap_or(f64::NEG_INFINITY));
                MipAnswer { status, values, bound, nodes: 0 }
            }
        })
    }
}
