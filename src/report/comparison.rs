//! The plots that compare configurations, instance by instance. An instance's time is a mean over its seeds.

use maud::{Markup, html};

use super::chart::{Axis, Chart};
use super::page::{legend, section};
use crate::experiment::{Results, Summary};

/// The first configuration is plotted against at most this many others.
const MOST_SCATTERS: usize = 7;

/// A run's time is no less than this, in a ratio or on a logarithmic axis.
const LEAST_SECONDS: f64 = 1e-3;

/// An instance on which every configuration has run.
struct Contest {
    name: String,
    /// The time of each configuration, and whether it proved its answer with every seed.
    times: Vec<(f64, bool)>,
}

pub(super) fn plots(results: &Results) -> Markup {
    let names: Vec<&str> = results.plan.configs.iter().map(|config| config.name.as_str()).collect();
    let time = |summary: &Summary| Some((summary.typical_seconds()?.max(LEAST_SECONDS), summary.is_proved()));
    let contest = |(instance, summaries): (usize, Vec<Summary>)| {
        let name = results.plan.instances[instance].name.clone();
        Some(Contest { name, times: summaries.iter().map(time).collect::<Option<_>>()? })
    };
    let contests: Vec<Contest> = results.by_instance().into_iter().filter_map(contest).collect();
    html! {
        div.columns {
            (profile(&contests, &names))
            @for other in (1..names.len()).take(MOST_SCATTERS) { (scatter(&contests, &names, other)) }
        }
    }
}

/// For each instance that `config` proved, its time over the best time, in rising order.
fn ratios(contests: &[Contest], config: usize) -> Vec<f64> {
    let ratio = |contest: &Contest| {
        let best = contest.times.iter().filter(|time| time.1).map(|time| time.0).reduce(f64::min)?;
        let (seconds, proved) = contest.times[config];
        proved.then_some(seconds / best)
    };
    let mut ratios: Vec<f64> = contests.iter().filter_map(ratio).collect();
    ratios.sort_by(f64::total_cmp);
    ratios
}

fn profile(contests: &[Contest], names: &[&str]) -> Markup {
    let all: Vec<Vec<f64>> = (0..names.len()).map(|config| ratios(contests, config)).collect();
    let x = Axis::logarithmic("factor of the best time", all.iter().flatten().map(|ratio| ratio * 1.01).chain([1.0]));
    let chart = Chart { x, y: Axis::linear("instances proved (%)", [0.0, 100.0]) };
    let line = |ratios: &[f64]| -> Vec<(f64, f64)> {
        let percent = |count: usize| 100.0 * count as f64 / contests.len().max(1) as f64;
        let rises = ratios.iter().enumerate().map(|(index, &ratio)| (ratio, percent(index + 1)));
        [(1.0, 0.0)].into_iter().chain(rises).chain([(chart.x.end(), percent(ratios.len()))]).collect()
    };
    let marks = html! { @for (config, ratios) in all.iter().enumerate() { (chart.steps(config, &line(ratios))) } };
    let content = html! { (chart.draw("Performance profile", marks)) (legend(names.iter().copied())) };
    section("Performance profile", "Instances proved within a factor of the best time.", content)
}

fn scatter(contests: &[Contest], names: &[&str], other: usize) -> Markup {
    let axis = Axis::logarithmic("", contests.iter().flat_map(|contest| [contest.times[0].0, contest.times[other].0]));
    let [x, y] = [0, other].map(|config| axis.labelled(&format!("{} (s)", names[config])));
    let chart = Chart { x, y };
    let marks = html! {
        (chart.diagonal())
        @for contest in contests {
            @let ((x, first_proved), (y, other_proved)) = (contest.times[0], contest.times[other]);
            (chart.dot(other, (x, y), first_proved && other_proved, &format!("{}: {x:.3} s, {y:.3} s", contest.name)))
        }
    };
    let explanation = format!("Below the line, {} is faster. A hollow point is a miss, at the limit.", names[other]);
    let heading = format!("Scatter plot: {} against {}", names[other], names[0]);
    section(&heading, &explanation, chart.draw(&heading, marks))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_miss_has_no_ratio_and_is_never_the_best() {
        let times = [[(1.0, true), (4.0, true)], [(9.0, true), (3.0, false)], [(5.0, false), (5.0, false)]];
        let contests = times.map(|times| Contest { name: String::new(), times: times.to_vec() });
        assert_eq!((ratios(&contests, 0), ratios(&contests, 1)), (vec![1.0, 1.0], vec![4.0]));
    }
}
