//! Finds identical blocks in a design model, and merges each class into one block with a multiplicity.
//!
//! Two blocks are identical if a bijection between their variables maps the bounds, rows and constraints of one
//! onto those of the other, and pairs master variables with equal columns. The master then sees only the sum of
//! each pair, so one variable can stand for both, and any solution of the merged block can be dealt out again.
//!
//! Colour refinement proposes the bijection, and an exact comparison confirms it. A proposal can miss, where
//! interchangeable variables come in different orders. The blocks then stay apart, which is slower but correct.

mod columns;
mod combine;
mod notes;
mod profile;
mod relation;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use crate::design::{DesignModel, Link, Pattern, Solution};
use columns::Columns;
use profile::{Canonical, Profile};

/// A model whose identical blocks are merged, and the way back to the model that was given.
#[derive(Clone, Debug)]
pub struct Merged {
    /// Has the same optimum as the given model.
    pub model: DesignModel,
    /// Why blocks that look alike stay apart: one sentence for each reason.
    pub notes: Vec<String>,
    /// The given blocks behind each block of `model`.
    classes: Vec<Vec<Member>>,
    /// The variable of `model` that stands for each given master variable.
    master: Vec<usize>,
}

/// One of the given blocks, as part of a class. The first member of a class lends it its variables.
#[derive(Clone, Debug)]
struct Member {
    block: usize,
    multiplicity: usize,
    /// The class's variable for each of the block's own.
    positions: Vec<usize>,
    /// The block's links, in an order that all members share.
    links: Vec<Link>,
}

/// Merges the blocks that agree in their rows, constraints, bounds, pricer, costs and master coefficients.
///
/// Solutions that differ only by an exchange of identical blocks become one, so do not merge to list all solutions.
pub fn merge_identical(model: &DesignModel) -> Merged {
    let columns = Columns::of(model);
    let profiles: Vec<Profile> = model.blocks.iter().map(|block| Profile::of(block, &columns)).collect();
    let classes = classify(model, &profiles, &columns);
    let notes = notes::explain(model, &profiles, &classes);
    let (model, master) = combine::combine(model, &classes);
    Merged { model, notes, classes, master }
}

/// The classes, in the order of their first blocks.
fn classify(model: &DesignModel, profiles: &[Profile], columns: &Columns) -> Vec<Vec<Member>> {
    let mut census: FxHashMap<u64, usize> = FxHashMap::default();
    for profile in profiles {
        *census.entry(profile.hash).or_default() += 1;
    }
    let mut classes: Vec<Vec<Member>> = Vec::new();
    let mut known: FxHashMap<Canonical, (usize, Vec<usize>)> = FxHashMap::default();
    for (index, (block, profile)) in model.blocks.iter().zip(profiles).enumerate() {
        let mut member = Member {
            block: index,
            multiplicity: block.multiplicity,
            positions: (0..block.part.variables.len()).collect(),
            links: block.links.clone(),
        };
        if profile.obstacle.is_some() || census[&profile.hash] == 1 {
            classes.push(vec![member]);
            continue;
        }
        let (canonical, order, links) = Canonical::of(block, columns);
        member.links = links;
        let (class, first_order) = known.entry(canonical).or_insert_with(|| {
            classes.push(Vec::new());
            (classes.len() - 1, order.clone())
        });
        for (&own, &position) in order.iter().zip(first_order.iter()) {
            member.positions[own] = position;
        }
        classes[*class].push(member);
    }
    classes
}

impl Merged {
    /// The indices of the given blocks that block `class` of the merged model stands for.
    pub fn members(&self, class: usize) -> impl Iterator<Item = usize> + '_ {
        self.classes[class].iter().map(|member| member.block)
    }

    /// Turns a solution of the merged model into one of the given model, with the same objective.
    pub fn expand(&self, solution: &Solution) -> Solution {
        let mut master: Vec<f64> = self.master.iter().map(|&merged| solution.master[merged]).collect();
        let mut blocks = vec![Vec::new(); self.classes.iter().map(Vec::len).sum()];
        for (class, patterns) in self.classes.iter().zip(&solution.blocks) {
            if let [only] = class.as_slice() {
                blocks[only.block] = patterns.clone();
                continue;
            }
            let mut stock: Vec<(&Pattern, usize)> = patterns.iter().rev().map(|p| (p, p.copies)).collect();
            for member in class {
                let share = member.deal(&mut stock);
                for link in &member.links {
                    master[link.master] = share.iter().map(|p| p.values[link.own] * p.copies as f64).sum();
                }
                blocks[member.block] = share;
            }
        }
        Solution { master, blocks }
    }
}

impl Member {
    /// Takes a pattern for each of its copies off the end of `stock`, which counts the copies that are left.
    fn deal(&self, stock: &mut Vec<(&Pattern, usize)>) -> Vec<Pattern> {
        let mut share = Vec::new();
        let mut wanted = self.multiplicity;
        while wanted > 0
            && let Some((pattern, left)) = stock.pop()
        {
            let copies = left.min(wanted);
            share.push(Pattern { values: self.positions.iter().map(|&at| pattern.values[at]).collect(), copies });
            wanted -= copies;
            if left > copies {
                stock.push((pattern, left - copies));
            }
        }
        share
    }
}
