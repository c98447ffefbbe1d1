//! The last resort for a MIP whose rows defeat a back end's integrality tolerance.
//!
//! Over bounded integers the finite-domain solver is exact. Otherwise there is branching: it moves bounds, and a
//! variable that is fixed by its bounds has no tolerance. So this branches on the variables with
//! the large coefficients, until what is left is narrow enough for the back end.

use super::checked::{Attempt, Solve};
use super::width::{Width, narrowed};
use super::{Backend, Event, Job, Purpose};
use crate::fd::Search;
use crate::{Fault, MipRequest, Part, Status};

/// A part of the search space: tighter bounds for some variables, and the least cost within it.
struct Node {
    bounds: Vec<(usize, f64, f64)>,
    least: f64,
}

/// Returns whether the best solution of `solve` is proved best in `root`, and otherwise a bound.
pub(super) fn prove<B: Backend>(solve: &mut Solve<B>, root: Part) -> Result<(bool, f64), Fault> {
    let request = solve.job.request;
    if request.node_limit.is_none() && root.variables.iter().all(|variable| variable.integer) {
        let search = Search { cutoff: solve.cost, ..Search::new(&root, &request.settings.stop, request.settings.seed) };
        let mut listener = |event: Event| {
            if let Event::Solution(values) = event {
                solve.offer(values);
            }
        };
        if let Ok(answer) = search.minimise(request.costs, &mut listener) {
            solve.nodes += answer.nodes;
            return Ok((matches!(answer.status, Status::Optimal | Status::Infeasible), answer.bound));
        }
    }
    let mut open = vec![Node { bounds: Vec::new(), least: f64::NEG_INFINITY }];
    while let Some(node) = open.pop() {
        let limited = request.settings.stop.is_due() || request.node_limit.is_some_and(|limit| solve.nodes > limit);
        if limited || !expand(solve, &root, &node, &mut open)? {
            return Ok((false, open.iter().fold(node.least, |least, node| least.min(node.least))));
        }
    }
    Ok((true, solve.cost))
}

/// Settles a node or adds its children. Returns `false` if a limit came first.
fn expand<B: Backend>(solve: &mut Solve<B>, root: &Part, node: &Node, open: &mut Vec<Node>) -> Result<bool, Fault> {
    let mut part = root.clone();
    for &(index, lower, upper) in &node.bounds {
        (part.variables[index].lower, part.variables[index].upper) = (lower, upper);
    }
    solve.nodes += 1;
    let request = solve.job.request;
    let Some(part) = narrowed(&part, request.costs, solve.cost) else { return Ok(true) };
    match (Width::of(&part) != Width::Wide).then(|| solve.attempt(&part, true)) {
        Some(Attempt::Proved) => return Ok(true),
        Some(Attempt::Limited(_)) => return Ok(false),
        _ => {}
    }
    let request = MipRequest { part: &part, start: None, cutoff: f64::INFINITY, ..request };
    let relaxed = solve.backend.run(&Job { tight: true, ..Job::new(request, Purpose::Relaxation) }, &mut |_| {})?;
    let values = match (relaxed.status, relaxed.values) {
        (Status::Infeasible, _) => return Ok(true),
        (Status::Optimal, Some(values)) => values,
        _ => return Ok(false),
    };
    solve.offer(&values);
    if solve.meets(relaxed.bound) {
        return Ok(true);
    }
    let Some(index) = worst_variable(&part, &values) else {
        return Err(Fault(format!(
            "{} cannot solve this model accurately: its coefficients are too far apart",
            B::NAME
        )));
    };
    let (lower, upper) = (part.variables[index].lower, part.variables[index].upper);
    let below = values[index].floor().clamp(lower, upper - 1.0);
    let mut sides = [(index, below + 1.0, upper), (index, lower, below)];
    if values[index] - below > 0.5 {
        sides.reverse();
    }
    open.extend(sides.map(|side| Node { bounds: [&node.bounds[..], &[side]].concat(), least: relaxed.bound }));
    Ok(true)
}

/// The free integer variable whose rounding would change a row most, or else the one with the largest coefficient.
fn worst_variable(part: &Part, values: &[f64]) -> Option<usize> {
    let mut largest = vec![1.0f64; values.len()];
    part.rows.iter().flat_map(|row| &row.terms).for_each(|&(index, it)| largest[index] = largest[index].max(it.abs()));
    let harm = |index: usize| largest[index] * ((values[index] - values[index].round()).abs() + f64::EPSILON);
    let free =
        |&index: &usize| part.variables[index].integer && part.variables[index].lower < part.variables[index].upper;
    (0..values.len()).filter(free).max_by(|&a, &b| harm(a).total_cmp(&harm(b)))
}
