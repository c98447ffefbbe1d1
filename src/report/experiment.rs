//! The report of an experiment.

use indexmap::IndexSet;
use maud::{Markup, html};

use super::comparison;
use super::page::{page, section, table, tagged};
use crate::answer::counted;
use crate::experiment::{Results, Summary, TIME_SHIFT};

const NODE_SHIFT: f64 = 10.0;

/// The page lists at most this many instances or failures. `results.csv` has them all.
const MOST_LISTED: usize = 500;

/// The statistics that give a model's size, each with its heading.
const SIZES: [(&str, &str); 4] =
    [("variables", "Variables"), ("rows", "Rows"), ("nonzeros", "Nonzeros"), ("block_classes", "Block classes")];

pub(crate) fn of_experiment(results: &Results) -> String {
    let plan = results.plan;
    let body = html! {
        p {
            (counted(results.rows.len(), "run")) " of " (counted(plan.configs.len(), "configuration"))
            " on " (counted(plan.instances.len(), "instance"))
            @if results.missing > 0 { "; " strong { (results.missing) " still missing" } }
        }
        @if !results.contradictions.is_empty() {
            section.alarm {
                h2 { "Contradictions" }
                p { "These runs cannot both be right. " code { "spelter rewrite --verify" } " finds an unsound rule." }
                ul { @for sentence in &results.contradictions { li { (sentence) } } }
            }
        }
        (overview(results))
        (comparison::plots(results))
        (by_class(results))
        (failures(results))
        (by_instance(results))
        (method(results))
    };
    page(&format!("Experiment: {}", plan.name), body)
}

/// A group of table lines, one for each configuration. Its `label` spans them.
fn lines(
    results: &Results,
    label: Option<&str>,
    summaries: &[Summary],
    cells: impl Fn(&Summary) -> Vec<String>,
) -> Markup {
    html! {
        tbody { @for (index, (config, summary)) in results.plan.configs.iter().zip(summaries).enumerate() { tr {
            @if let (Some(label), 0) = (label, index) { th.label rowspan=(summaries.len()) scope="rowgroup" { (label) } }
            td.label { (tagged(index, &config.name)) }
            @for cell in cells(summary) { td { (cell) } }
        } } }
    }
}

fn sizes(summary: &Summary) -> Vec<String> {
    SIZES.iter().map(|(name, _)| Summary::figure(summary.statistic(name), 0)).collect()
}

fn overview(results: &Results) -> Markup {
    let cells = |summary: &Summary| {
        let proved = summary.records().iter().filter(|record| record.is_proved()).count();
        let figures = vec![
            format!("{proved} of {}", summary.records().len()),
            Summary::figure(summary.typical_seconds(), 3),
            Summary::figure(summary.shifted_mean(NODE_SHIFT, |record| record.statistic("nodes")), 1),
            Summary::figure(summary.statistic("root_bound"), 2),
        ];
        [figures, sizes(summary)].concat()
    };
    let headings = [&["Configuration", "Proved", "Time (s)", "Nodes", "Root bound"], &SIZES.map(|size| size.1)[..]];
    let explanation = format!(
        "Time and nodes are shifted geometric means (by {TIME_SHIFT} s and {NODE_SHIFT} nodes); a miss takes the \
         time limit. The root bound and the model size are plain means."
    );
    section("Summary", &explanation, table(&headings.concat(), 1, lines(results, None, &results.totals(), cells)))
}

fn by_class(results: &Results) -> Markup {
    let classes = results.by_class();
    let cells = |summary: &Summary| summary.cells();
    let bodies = html! {
        @for (class, summaries) in &classes { (lines(results, Some(class), summaries, cells)) }
        @if classes.len() > 1 { (lines(results, Some("All"), &results.totals(), cells)) }
    };
    let explanation = "Optimal counts every proved verdict. The objective, nodes and columns are means over the runs \
        with an answer. The time is the mean over all runs, for the whole process.";
    section("By class", explanation, table(&[&["Class", "Configuration"], &Summary::HEADINGS[..]].concat(), 2, bodies))
}

fn by_instance(results: &Results) -> Markup {
    let instances = results.by_instance();
    let cells = |summary: &Summary| {
        let statuses: IndexSet<_> = summary.records().iter().map(|record| record.verdict.status.name()).collect();
        [vec![Vec::from_iter(statuses).join(", ")], summary.cells().split_off(4), sizes(summary)].concat()
    };
    let bodies = html! {
        @for (&instance, summaries) in instances.iter().take(MOST_LISTED) {
            (lines(results, Some(&results.plan.instances[instance].name), summaries, cells))
        }
    };
    let headings = [&["Instance", "Configuration", "Status"], &Summary::HEADINGS[4..], &SIZES.map(|size| size.1)[..]];
    html! {
        details {
            summary { "Each instance, with its root bound and model size" }
            (cut_short(instances.len()))
            (table(&headings.concat(), 2, bodies))
        }
    }
}

fn failures(results: &Results) -> Markup {
    let failures = results.failures();
    let bodies = html! {
        @for record in failures.iter().take(MOST_LISTED) { tbody { tr {
            @for text in [&record.run.instance, &record.run.config, &record.verdict.status.name()] { td.label { (text) } }
            td.label { pre { (record.verdict.message) } }
        } } }
    };
    html! {
        @if !failures.is_empty() {
            section.alarm {
                h2 { (counted(failures.len(), "failed run")) }
                (cut_short(failures.len()))
                (table(&["Instance", "Configuration", "Status", "Message"], 4, bodies))
            }
        }
    }
}

fn cut_short(count: usize) -> Markup {
    html! { @if count > MOST_LISTED { p { "The first " (MOST_LISTED) " of " (count) "; results.csv has them all." } } }
}

fn method(results: &Results) -> Markup {
    let records = || results.rows.iter().map(|row| &row.record);
    let hosts: IndexSet<&str> = records().map(|record| record.host.as_str()).collect();
    let versions: IndexSet<_> = records().flat_map(|record| &record.versions).collect();
    let versions: Vec<_> = versions.iter().map(|(name, version)| format!("{name} {version}")).collect();
    let bodies = html! {
        tbody { @for (index, config) in results.plan.configs.iter().enumerate() { tr {
            td.label { (tagged(index, &config.name)) }
            td.label { code { (config.words.join(" ")) } }
            td.label { (config.seeds.iter().map(u64::to_string).collect::<Vec<_>>().join(", ")) }
        } } }
    };
    let explanation = format!("Versions: {}. Hosts: {}.", versions.join(", "), Vec::from_iter(hosts).join(", "));
    section("Method", &explanation, table(&["Configuration", "Options", "Seeds"], 3, bodies))
}
