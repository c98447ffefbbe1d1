//! Warm starts: finding the constraint that one breaks, and stating one as decisions so that search can complete it.

use crate::check::label;
use crate::relaxation::{Domains, integer_flags, sum_range};
use crate::{Block, Bound, Decision, DesignModel, Part, Pattern, Row, Solution, Violation};

pub fn is_complete(start: &Solution, model: &DesignModel) -> bool {
    let given = |values: &[f64]| values.iter().all(|value| !value.is_nan());
    let fills = |(block, patterns): (&Block, &Vec<Pattern>)| {
        copies(patterns) == block.multiplicity && patterns.iter().all(|pattern| given(&pattern.values))
    };
    given(&start.master)
        && start.blocks.len() == model.blocks.len()
        && model.blocks.iter().zip(&start.blocks).all(fills)
}

fn copies(patterns: &[Pattern]) -> usize {
    patterns.iter().map(|pattern| pattern.copies).sum()
}

fn given(values: &[f64]) -> impl Iterator<Item = Bound> {
    values
        .iter()
        .enumerate()
        .filter(|(_, value)| !value.is_nan())
        .map(|(variable, &value)| Bound::equal(variable, value))
}

/// Finds a domain or a row that the start breaks, however it is completed.
pub fn vet(start: &Solution, model: &DesignModel) -> Result<(), Violation> {
    if is_complete(start, model) {
        return model.check(start).map(|_| ());
    }
    let mut master = fix(&model.master, &start.master)?;
    for (block, patterns) in model.blocks.iter().zip(&start.blocks) {
        let within = |Violation(broken)| Violation(format!("in subproblem {}, {broken}", block.name));
        for sum in sums(block, patterns).map_err(within)? {
            if !master.restrict(sum, false) {
                let name = label(&model.master.variables, sum.variable);
                return Err(Violation(format!(
                    "{name} cannot be what the copies of subproblem {} add up to",
                    block.name
                )));
            }
        }
    }
    propagate(&mut master, &model.master.rows, &model.master)?;
    propagate(&mut master, &model.lazy_rows, &model.master)
}

/// The range that the patterns leave for each of the block's sums.
fn sums(block: &Block, patterns: &[Pattern]) -> Result<Vec<Bound>, Violation> {
    let Some(unlisted) = block.multiplicity.checked_sub(copies(patterns)) else {
        return Err(Violation(format!("{} patterns are given for {} copies", copies(patterns), block.multiplicity)));
    };
    let mut sums: Vec<_> = block.links.iter().map(|link| Bound::equal(link.master, 0.0)).collect();
    let mut add = |domains: &Domains, copies| {
        for (sum, link) in sums.iter_mut().zip(&block.links) {
            let (least, most) = sum_range(domains, link.own, copies);
            (sum.lower, sum.upper) = (sum.lower + least, sum.upper + most);
        }
    };
    add(&Domains::of(&block.part.variables), unlisted);
    for pattern in patterns {
        let mut domains = fix(&block.part, &pattern.values)?;
        propagate(&mut domains, &block.part.rows, &block.part)?;
        add(&domains, pattern.copies);
    }
    Ok(sums)
}

fn fix(part: &Part, values: &[f64]) -> Result<Domains, Violation> {
    if values.len() > part.variables.len() {
        return Err(Violation(format!("{} values for {} variables", values.len(), part.variables.len())));
    }
    let mut domains = Domains::of(&part.variables);
    for Bound { variable, lower: value, .. } in given(values) {
        part.check_domain(variable, value)?;
        (domains.lower[variable], domains.upper[variable]) = (value, value);
    }
    Ok(domains)
}

fn propagate(domains: &mut Domains, rows: &[Row], part: &Part) -> Result<(), Violation> {
    let broken = |row: &Row| Violation(format!("the constraint {} is broken", row.describe(&part.variables)));
    domains.propagate(rows, &integer_flags(&part.variables)).map_err(broken)
}

/// Decisions that keep exactly the solutions that agree with a start that has passed [`vet`].
pub fn decisions(start: &Solution, model: &DesignModel) -> Vec<Decision> {
    let patterns = start.blocks.iter().take(model.blocks.len()).enumerate().flat_map(|(group, patterns)| {
        patterns.iter().filter(|pattern| pattern.copies > 0).map(move |Pattern { values, copies }| {
            Decision::RestrictCopies { group, copies: *copies, bounds: given(values).collect() }
        })
    });
    patterns.chain(given(&start.master).map(Decision::Master)).collect()
}
