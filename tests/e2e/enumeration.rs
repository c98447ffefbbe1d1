//! Holds the solutions that Spelter lists against those found by trying every assignment.

use std::collections::BTreeSet;

use crate::support::Folder;

pub type Solutions = BTreeSet<Vec<i64>>;

/// Every way to pick one value from each domain.
pub fn assignments(domains: &[Vec<i64>]) -> Vec<Vec<i64>> {
    domains.iter().fold(vec![Vec::new()], |starts, domain| {
        starts.iter().flat_map(|start| domain.iter().map(move |&value| [start, &[value][..]].concat())).collect()
    })
}

/// Says how a model's solutions differ from the expected ones, for either solver. It must show one list of integers.
pub fn difference(folder: &Folder, model: &str, expected: &Solutions) -> Option<String> {
    folder.write("m.mzn", model);
    ["fd", "mip"].into_iter().find_map(|solver| {
        let run = folder.run(&format!("solve m.mzn -a -q --solver {solver}"));
        let listed: Vec<Vec<i64>> = run.stdout.lines().filter_map(|line| serde_json::from_str(line).ok()).collect();
        let found: Solutions = listed.iter().cloned().collect();
        let verdict = if expected.is_empty() { "=====UNSATISFIABLE=====" } else { "==========" };
        let fault = match (expected.difference(&found).next(), found.difference(expected).next()) {
            _ if run.status != Some(0) => run.stderr,
            (Some(missing), _) => format!("{missing:?} is missing"),
            (_, Some(wrong)) => format!("{wrong:?} is no solution"),
            _ if listed.len() > found.len() => "a solution is listed twice".to_owned(),
            _ if !run.stdout.contains(verdict) => format!("{verdict} is missing"),
            _ => return None,
        };
        Some(format!("{model}\nwith {solver}: {fault}\n"))
    })
}
