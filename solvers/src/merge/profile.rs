//! Descriptions of a block that do not depend on the order of its variables and rows.

use rustc_hash::FxHashSet;

use super::columns::{Columns, Obstacle};
use super::relation::{Relation, bits, mix, relations};
use crate::design::{Block, Link, Variable};

/// Refinement stops here even if it still splits colours, as it would for as long as a chain of rows is.
const MAX_ROUNDS: usize = 12;

/// Hashes that are cheap to take. Each covers more than the one before, and identical blocks agree in all.
pub(super) struct Profile {
    /// The numbers of variables, rows and constraints.
    pub shape: u64,
    /// And the bounds, rows and constraints themselves.
    pub data: u64,
    /// And the pricer.
    pub pricer: u64,
    /// And the costs.
    pub costs: u64,
    /// And the master coefficients.
    pub hash: u64,
    pub obstacle: Option<Obstacle>,
}

impl Profile {
    pub fn of(block: &Block, columns: &Columns) -> Self {
        let part = &block.part;
        let relations: Vec<Relation> = relations(part).collect();
        let mut colours: Vec<u64> = columns.domains(block).iter().map(domain_colour).collect();
        let digest = |colours: &[u64]| {
            relations.iter().map(|r| r.colour(colours)).chain(colours.iter().copied()).fold(0, u64::wrapping_add)
        };
        let shape = mix(mix(part.variables.len() as u64, part.rows.len() as u64), part.constraints.len() as u64);
        let data = mix(shape, digest(&colours));
        let pricer = block.pricer.bytes().map(u64::from).fold(data, mix);
        tint_by_costs(&mut colours, block, columns);
        let costs = mix(pricer, digest(&colours));
        tint_by_coefficients(&mut colours, block, columns);
        let hash = mix(costs, digest(&colours));
        Profile { shape, data, pricer, costs, hash, obstacle: columns.obstacle(block) }
    }
}

fn domain_colour(variable: &Variable) -> u64 {
    mix(mix(bits(variable.lower), bits(variable.upper)), u64::from(variable.integer))
}

fn tint_by_costs(colours: &mut [u64], block: &Block, columns: &Columns) {
    for link in block.links.iter().filter(|link| columns.costs[link.master] != bits(0.0)) {
        colours[link.own] = colours[link.own].wrapping_add(mix(1, columns.costs[link.master]));
    }
}

fn tint_by_coefficients(colours: &mut [u64], block: &Block, columns: &Columns) {
    for link in &block.links {
        colours[link.own] = colours[link.own].wrapping_add(mix(2, columns.coefficients[link.master] as u64));
    }
}

/// A block with its variables in order of colour. Blocks with equal canonical forms are identical.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Canonical {
    pricer: String,
    domains: Vec<(u64, u64, bool)>,
    relations: Vec<Relation>,
    /// The rank of the own variable, then the cost and the coefficients of the master variable.
    links: Vec<(usize, u64, usize)>,
}

impl Canonical {
    /// The form, and the block's variables and links in its order.
    pub fn of(block: &Block, columns: &Columns) -> (Self, Vec<usize>, Vec<Link>) {
        let domains = columns.domains(block);
        let mut relations: Vec<Relation> = relations(&block.part).collect();
        let mut colours: Vec<u64> = domains.iter().map(domain_colour).collect();
        tint_by_costs(&mut colours, block, columns);
        tint_by_coefficients(&mut colours, block, columns);
        refine(&mut colours, &relations);

        let mut order: Vec<usize> = (0..colours.len()).collect();
        order.sort_unstable_by_key(|&variable| (colours[variable], variable));
        let mut ranks = vec![0; order.len()];
        for (rank, &variable) in order.iter().enumerate() {
            ranks[variable] = rank;
        }
        relations.iter_mut().for_each(|relation| relation.normalise(&ranks));
        relations.sort_unstable();
        let key = |link: &Link| (ranks[link.own], columns.costs[link.master], columns.coefficients[link.master]);
        let mut links = block.links.clone();
        links.sort_by_key(key);
        let canonical = Canonical {
            pricer: block.pricer.clone(),
            domains: order.iter().map(|&v| &domains[v]).map(|d| (bits(d.lower), bits(d.upper), d.integer)).collect(),
            relations,
            links: links.iter().map(key).collect(),
        };
        (canonical, order, links)
    }
}

/// Tells apart variables of one colour by the colours of their relations, until that splits no more.
fn refine(colours: &mut [u64], relations: &[Relation]) {
    let distinct = |colours: &[u64]| colours.iter().collect::<FxHashSet<_>>().len();
    let mut count = distinct(colours);
    for _ in 0..MAX_ROUNDS {
        if count == colours.len() {
            return;
        }
        let mut surroundings = vec![0u64; colours.len()];
        for relation in relations {
            let colour = relation.colour(colours);
            for operand in &relation.operands {
                let sum = &mut surroundings[operand.variable];
                *sum = sum.wrapping_add(mix(colour, relation.role(operand)));
            }
        }
        colours.iter_mut().zip(surroundings).for_each(|(colour, around)| *colour = mix(*colour, around));
        if std::mem::replace(&mut count, distinct(colours)) == count {
            return;
        }
    }
}
