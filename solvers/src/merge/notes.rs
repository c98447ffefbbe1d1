//! Says why blocks that look alike stay apart.

use rustc_hash::FxHashMap;

use super::Member;
use super::columns::Obstacle;
use super::profile::Profile;
use crate::design::DesignModel;

/// One sentence for each reason, with the first pair of blocks that it parts.
pub(super) fn explain(model: &DesignModel, profiles: &[Profile], classes: &[Vec<Member>]) -> Vec<String> {
    // The reason, the first pair, and the number of further pairs.
    let mut findings: Vec<(&str, usize, usize, usize)> = Vec::new();
    let mut first_with: FxHashMap<u64, usize> = FxHashMap::default();
    for block in classes.iter().map(|class| class[0].block) {
        let profile = &profiles[block];
        if profile.obstacle == Some(Obstacle::Empty) {
            continue;
        }
        let hashes = [profile.shape, profile.data, profile.pricer, profile.costs, profile.hash];
        let twins = hashes.map(|hash| *first_with.entry(hash).or_insert(block));
        let Some(level) = twins.iter().rposition(|&twin| twin != block) else { continue };
        let reason = reason(level, profile.obstacle.or(profiles[twins[level]].obstacle));
        match findings.iter_mut().find(|finding| finding.0 == reason) {
            Some(finding) => finding.3 += 1,
            None => findings.push((reason, twins[level], block, 0)),
        }
    }
    let sentence = |(reason, first, second, more): (&str, usize, usize, usize)| {
        let (first, second) = (&model.blocks[first].name, &model.blocks[second].name);
        let rest = match more {
            0 => String::new(),
            1 => " (and so for 1 more block)".to_string(),
            _ => format!(" (and so for {more} more blocks)"),
        };
        format!("blocks {first} and {second} look alike, but stay apart: {reason}{rest}")
    };
    findings.into_iter().map(sentence).collect()
}

/// `level` counts the hashes after the shape in which two blocks agree.
fn reason(level: usize, obstacle: Option<Obstacle>) -> &'static str {
    match (level, obstacle) {
        (0, _) => "their data differ",
        (1, _) => "they name different pricers",
        (2, _) => "their costs differ",
        (_, Some(Obstacle::SharedVariable)) => "one of them shares a variable with another block",
        (_, Some(Obstacle::NonLinear)) => "a master constraint that is not linear tells them apart",
        (3, _) => "a master row tells them apart",
        (_, Some(Obstacle::BindingBound)) => "a bound on a master variable tells them apart",
        _ => "no way was found to pair their variables",
    }
}
