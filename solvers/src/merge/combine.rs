//! Builds the merged model, once the classes are known.

use rustc_hash::FxHashSet;

use super::Member;
use super::columns::domains;
use crate::design::{Block, DesignModel, Objective, Part, Pattern, Row, Solution, Strategy, Terms, Variable};

/// The merged model, and its variable for each master variable of `model`.
pub(super) fn combine(model: &DesignModel, classes: &[Vec<Member>]) -> (DesignModel, Vec<usize>) {
    let map = MasterMap::new(model.master.variables.len(), classes);
    let kept = model.master.variables.iter().zip(&map.kept).filter(|(_, kept)| **kept);
    let mut variables: Vec<Variable> = kept.map(|(variable, _)| variable.clone()).collect();
    let blocks = classes.iter().map(|class| class_block(model, class, &map, &mut variables)).collect();
    let constraints = model.master.constraints.iter().map(|c| c.map_variables(|v| map.index[v])).collect();
    let merged = DesignModel {
        strategy: strategy(model, classes, &map, variables.len()),
        master: Part { variables, rows: map.rows(&model.master.rows), constraints },
        lazy_rows: map.rows(&model.lazy_rows),
        objective: Objective { terms: map.terms(&model.objective.terms), ..model.objective },
        blocks,
    };
    (merged, map.index)
}

/// The master variables of each class's first member are kept, and stand for those of the others too.
struct MasterMap {
    kept: Vec<bool>,
    index: Vec<usize>,
}

impl MasterMap {
    fn new(count: usize, classes: &[Vec<Member>]) -> Self {
        let mut deputy: Vec<usize> = (0..count).collect();
        for class in classes {
            for (link, first) in class[1..].iter().flat_map(|member| member.links.iter().zip(&class[0].links)) {
                deputy[link.master] = first.master;
            }
        }
        let kept: Vec<bool> = deputy.iter().enumerate().map(|(variable, &deputy)| variable == deputy).collect();
        let mut rank = vec![0; count];
        for (position, variable) in (0..count).filter(|&variable| kept[variable]).enumerate() {
            rank[variable] = position;
        }
        MasterMap { kept, index: deputy.iter().map(|&deputy| rank[deputy]).collect() }
    }

    fn terms(&self, terms: &Terms) -> Terms {
        terms.iter().filter(|term| self.kept[term.0]).map(|&(variable, a)| (self.index[variable], a)).collect()
    }

    fn rows(&self, rows: &[Row]) -> Vec<Row> {
        rows.iter().map(|row| Row { terms: self.terms(&row.terms), ..*row }).collect()
    }

    /// Maps `variables`, and keeps the first of any that become one.
    fn list(&self, variables: &[usize]) -> Vec<usize> {
        let mut seen = FxHashSet::default();
        variables.iter().map(|&variable| self.index[variable]).filter(|&variable| seen.insert(variable)).collect()
    }
}

/// The block of a class. Widens the bounds of its master `variables` to the sum over all copies.
///
/// The first member's conditions serve the whole class, since a condition excludes no column.
fn class_block(model: &DesignModel, class: &[Member], map: &MasterMap, variables: &mut [Variable]) -> Block {
    let first = &model.blocks[class[0].block];
    let mut block = first.clone();
    block.links.iter_mut().for_each(|link| link.master = map.index[link.master]);
    if class.len() > 1 {
        block.multiplicity = class.iter().map(|member| member.multiplicity).sum();
        for (variable, domain) in block.part.variables.iter_mut().zip(domains(first, &model.master.variables)) {
            variable.narrow_to(&domain);
        }
        for link in &block.links {
            let (sum, own) = (&mut variables[link.master], &block.part.variables[link.own]);
            sum.lower = own.lower * block.multiplicity as f64;
            sum.upper = own.upper * block.multiplicity as f64;
        }
    }
    block
}

fn strategy(model: &DesignModel, classes: &[Vec<Member>], map: &MasterMap, count: usize) -> Strategy {
    let mut strategy = model.strategy.clone();
    if let Some(branching) = &mut strategy.branching {
        branching.variables = map.list(&branching.variables);
    }
    for group in strategy.labelling.iter_mut().flat_map(|phase| &mut phase.groups) {
        *group = map.list(group);
    }
    strategy.distinct = map.list(&strategy.distinct);
    if let Some(start) = &mut strategy.warm_start {
        let mut master = vec![0.0; count];
        for (variable, &merged) in map.index.iter().enumerate() {
            master[merged] += start.master.get(variable).copied().unwrap_or(f64::NAN);
        }
        let patterns = |class: &Vec<Member>| class.iter().flat_map(|member| start_patterns(member, start)).collect();
        *start = Solution { master, blocks: classes.iter().map(patterns).collect() };
    }
    strategy
}

/// The patterns that `start` gives a member, over the variables of its class.
fn start_patterns(member: &Member, start: &Solution) -> Vec<Pattern> {
    let pattern = |given: &mut dyn Iterator<Item = (usize, f64)>, copies| {
        let mut values = vec![f64::NAN; member.positions.len()];
        given.for_each(|(own, value)| values[member.positions[own]] = value);
        Pattern { values, copies }
    };
    let listed = start.blocks.get(member.block).map_or(&[][..], Vec::as_slice);
    if listed.is_empty() && member.multiplicity == 1 {
        // The master's values are those of the one copy, and would be lost in the sum.
        let mut given = member.links.iter().filter_map(|link| Some((link.own, *start.master.get(link.master)?)));
        let implied = pattern(&mut given, 1);
        return if implied.values.iter().all(|value| value.is_nan()) { Vec::new() } else { vec![implied] };
    }
    listed.iter().map(|listed| pattern(&mut listed.values.iter().copied().enumerate(), listed.copies)).collect()
}
