//! Posts a cumulative constraint.
//!
//! Huub's propagator loses solutions if a duration or a usage is variable, or if a start is negative. So it gets the
//! least durations and usages, on a shifted time line, and a decomposition covers what that leaves out.

use huub::actions::{IntInspectionActions, IntPropagationActions};
use huub::model::expressions::IntLinearExp;
use huub::model::{Model, View};

use super::encoding::Halt;

pub(super) fn post_cumulative(
    model: &mut Model,
    starts: &[View<i64>],
    durations: &[View<i64>],
    usages: &[View<i64>],
    capacity: View<i64>,
) -> Result<(), Halt> {
    capacity.tighten_min(model, 0, [])?;
    let least = |views: &[View<i64>]| views.iter().map(|view| view.min(model)).collect::<Vec<_>>();
    let (origin, shortest, lightest) = (least(starts).into_iter().fold(0, Ord::min), least(durations), least(usages));
    let fixed = durations.iter().chain(usages).all(|view| view.val(model).is_some());
    let negative = lightest.iter().any(|&usage| usage < 0);
    let felt: Vec<_> = (0..starts.len()).filter(|&task| shortest[task] > 0 && lightest[task] > 0).collect();
    if !negative && !felt.is_empty() {
        let of_felt = |values: &[i64]| felt.iter().map(|&task| values[task]).collect::<Vec<_>>();
        let tasks = model.cumulative().start_times(felt.iter().map(|&task| starts[task] - origin).collect());
        tasks.durations(of_felt(&shortest)).usages(of_felt(&lightest)).capacity(capacity).post()?;
    }
    if fixed && !negative {
        return Ok(());
    }
    // The load is greatest when some task starts.
    for &time in starts {
        let mut load = IntLinearExp::from(0);
        for ((&start, &duration), &usage) in starts.iter().zip(durations).zip(usages) {
            let [begun, unfinished, running] = [(); 3].map(|()| model.new_bool_decision());
            model.linear(start).le(time).reified_by(begun).post()?;
            model.linear(start + duration).gt(time).reified_by(unfinished).post()?;
            model.linear(IntLinearExp::from(0) + begun + unfinished).ge(2).reified_by(running).post()?;
            let (lower, upper) = usage.bounds(model);
            let share = model.new_int_decision(lower.min(0)..=upper.max(0));
            model.linear(share).eq(usage).implied_by(running).post()?;
            model.linear(share).eq(0).implied_by(!running).post()?;
            load += share;
        }
        model.linear(load).le(capacity).post()?;
    }
    Ok(())
}
