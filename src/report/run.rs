//! The report of one run.

use maud::{Markup, html};
use spelter_solvers::{Block, DesignModel, Pattern};

use super::chart::{Axis, Bar, Chart, bars};
use super::page::{legend, page, section, table, tagged};
use super::structure;
use crate::answer::{StageSummary, counted, rounded, status_name};
use crate::run::{Moment, Run};
use crate::{Answer, Problem};

/// The page lists at most this many columns, and this many values of each.
const MOST_COLUMNS: usize = 300;
const MOST_VALUES: usize = 60;

/// The plot of the bounds leaves out the values that hold only in this first part of the time.
const EARLY_SHARE: f64 = 0.1;

pub(crate) fn of_run(problem: &Problem, run: &Run) -> String {
    let files = [&problem.model].into_iter().chain(&problem.data);
    let names: Vec<_> = files.map(|file| file.file_name().unwrap_or_default().to_string_lossy()).collect();
    let stages = run.stages();
    let body = html! {
        (facts(&run.answer))
        div.columns {
            @if let Some(design) = &run.design { (block_structure(design)) }
            (bounds(run))
            (time(&run.answer, &stages))
            @if !stages.is_empty() { (firings(&stages)) }
        }
        (chosen_columns(run))
        details {
            summary { "All statistics" }
            (table(&["Statistic", "Value"], 1, html! { tbody {
                @for (name, value) in run.answer.statistics.to_json() { tr { td.label { (name) } td { (value) } } }
            } }))
        }
    };
    page(&names.join(" · "), body)
}

fn facts(answer: &Answer) -> Markup {
    let (statistics, solver) = (&answer.statistics, &answer.statistics.solver);
    let value = |value: Option<f64>| value.map_or_else(|| "-".into(), rounded);
    let facts = [
        ("Status", status_name(answer.status).to_owned()),
        ("Objective", value(answer.objective())),
        ("Bound", value(answer.bound)),
        ("Root bound", value(solver.root_bound)),
        ("Nodes", solver.nodes.to_string()),
        ("Columns", solver.columns.to_string()),
        ("Time", duration(statistics.rewrite_seconds + statistics.solve_seconds + statistics.check_seconds)),
    ];
    html! { dl.facts { @for (name, value) in facts { div { dt { (name) } dd { (value) } } } } }
}

fn duration(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.2} s") }
}

fn block_structure(design: &DesignModel) -> Markup {
    let (picture, drawn) = structure::matrix(design);
    let blocks: usize = design.blocks.iter().map(|block| block.multiplicity).sum();
    let classes = counted(design.blocks.len(), "class");
    let explanation = match blocks {
        0 => "The model has no blocks. Each mark is a coefficient of a linear row.".to_owned(),
        _ if drawn < blocks => format!("The master's rows, then {drawn} of the {blocks} blocks, in {classes}."),
        _ => format!("The master's rows, then {} in {classes}.", counted(blocks, "block")),
    };
    section("Block structure", &explanation, picture)
}

fn bounds(run: &Run) -> Markup {
    let answer = &run.answer;
    let seconds = run.history.last().map_or(0.0, |last| last.seconds).max(answer.statistics.solve_seconds);
    let end = Moment { seconds, objective: answer.objective(), bound: answer.bound };
    let (unit, scale) = if seconds < 1.0 { ("ms", 1e3) } else { ("s", 1.0) };
    let line = |value: fn(&Moment) -> Option<f64>| -> Vec<(f64, f64)> {
        let point = |moment: &Moment| Some((moment.seconds * scale, value(moment).filter(|value| value.is_finite())?));
        run.history.iter().chain([&end]).filter_map(point).collect()
    };
    let mut lines = [line(|moment| moment.objective), line(|moment| moment.bound)];
    // The first values can be far off, and would flatten the rest: show those that last beyond the start.
    for line in &mut lines {
        let early = line.partition_point(|point| point.0 < seconds * scale * EARLY_SHARE);
        line.drain(..early.saturating_sub(1));
    }
    let values = lines.iter().flatten().map(|point| point.1);
    let x = Axis::linear(&format!("time in the solver ({unit})"), [0.0, seconds * scale + 1e-3]);
    let chart = Chart { x, y: Axis::linear("value", values) };
    let marks = html! {
        @for (series, line) in lines.iter().enumerate() {
            (chart.steps(series, line))
            @if let Some(&point) = line.last() { (chart.dot(series, point, true, &rounded(point.1))) }
        }
    };
    let content = html! { (chart.draw("Bounds against time", marks)) (legend(["best solution", "bound"])) };
    section("Bounds against time", "The answer is proved where the two lines meet.", content)
}

fn time(answer: &Answer, stages: &[StageSummary]) -> Markup {
    let statistics = &answer.statistics;
    let rewriting: Vec<_> = stages.iter().map(|stage| (stage.name.clone(), stage.seconds)).collect();
    let solving = statistics.solver.timings.iter();
    let solving: Vec<_> =
        solving.map(|(name, time)| (name.trim_end_matches("_seconds").replace('_', " "), *time)).collect();
    let rest = |name: &str, total: f64, parts: &[(String, f64)]| {
        vec![(name.to_owned(), (total - parts.iter().map(|part| part.1).sum::<f64>()).max(0.0))]
    };
    let groups = [
        [rest("reading and the rest", statistics.rewrite_seconds, &rewriting), rewriting].concat(),
        [solving.clone(), rest("search and the rest", statistics.solve_seconds, &solving)].concat(),
        vec![("check".to_owned(), statistics.check_seconds)],
    ];
    let mut all = Vec::new();
    for (series, group) in groups.into_iter().enumerate() {
        let spent = group.into_iter().filter(|(_, seconds)| *seconds > 0.0);
        all.extend(spent.map(|(label, value)| Bar { label, value, text: duration(value), series }));
    }
    let content = html! { (bars("Where the time went", &all)) (legend(["rewriting", "solving", "checking"])) };
    section("Where the time went", "Each stage of rewriting, then each part of the solver.", content)
}

fn firings(stages: &[StageSummary]) -> Markup {
    let bar = |stage: &StageSummary| Bar {
        label: stage.name.clone(),
        value: stage.firings as f64,
        text: stage.firings.to_string(),
        series: 0,
    };
    let bodies = html! {
        @for stage in stages { tbody { @for (rule, count) in stage.rules.iter().filter(|rule| rule.1 > 0) {
            tr { td.label { (stage.name) } td.label { (rule) } td { (count) } }
        } } }
    };
    let content = html! {
        (bars("Rule firings by stage", &stages.iter().map(bar).collect::<Vec<_>>()))
        details { summary { "By rule" } (table(&["Stage", "Rule", "Firings"], 2, bodies)) }
    };
    section("Rule firings by stage", "A class of identical blocks is rewritten once.", content)
}

fn chosen_columns(run: &Run) -> Markup {
    let Some((design, solution)) = run.design.as_ref().zip(run.solution.as_ref()) else { return html! {} };
    let classes = design.blocks.iter().zip(&solution.blocks).enumerate();
    let columns: Vec<_> =
        classes.flat_map(|(class, (block, patterns))| patterns.iter().map(move |p| (class, block, p))).collect();
    let bodies = html! {
        tbody { @for (class, block, pattern) in columns.iter().take(MOST_COLUMNS) { tr {
            td.label { (tagged(structure::series_of(*class), &block.name)) }
            td.label { (pattern.copies) }
            td.label { code { (values(block, pattern)) } }
        } } }
    };
    let cut =
        if columns.len() > MOST_COLUMNS { format!(" The first {MOST_COLUMNS} are shown.") } else { String::new() };
    let explanation = format!("The solution takes {}.{cut}", counted(columns.len(), "distinct column"));
    let table = table(&["Block", "Multiplicity", "Values that are not 0"], 3, bodies);
    html! { @if !columns.is_empty() { (section("Chosen columns", &explanation, table)) } }
}

fn values(block: &Block, pattern: &Pattern) -> String {
    let named = block.part.variables.iter().zip(&pattern.values).filter(|(v, x)| !v.name.is_empty() && **x != 0.0);
    let mut values: Vec<_> =
        named.map(|(variable, value)| format!("{} = {}", variable.name, rounded(*value))).collect();
    if values.len() > MOST_VALUES {
        values.splice(MOST_VALUES.., [format!("and {} more", values.len() - MOST_VALUES)]);
    }
    if values.is_empty() { "(none)".into() } else { values.join(", ") }
}
