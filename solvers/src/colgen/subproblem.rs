//! The pricing problems of one block at one node.
//!
//! A row that counts the columns within some bounds pays a bonus for those columns. So each group's domain is cut
//! into regions within which the bonus is constant, and each region is priced on its own. A row that counts the
//! columns that meet a condition extends the block by that condition instead, and pays through its truth value.

use super::master::Master;
use super::node::{GroupState, Local, Node};
use super::prices::Prices;
use crate::relaxation::Domains;
use crate::{
    Block, Bound, ColumnSet, Effort, Fault, Link, Pair, Part, Priced, Pricer, PricingRequest, Refusal, Registry, Row,
    Settings, Stop, Terms,
};

#[derive(Clone)]
pub struct Region {
    pub group: usize,
    domains: Domains,
    convexity: usize,
    /// The rows that count its columns.
    counted_in: Vec<usize>,
}

/// What branches have added to the block.
#[derive(Default, PartialEq)]
struct Extension {
    rows: Vec<Row>,
    conditions: Vec<usize>,
}

pub struct Subproblem<'a> {
    block: &'a Block,
    links: Vec<Link>,
    pricer: Box<dyn Pricer>,
    /// The last extension that was needed, with its pricer and its new variables' bounds.
    extended: Option<(Extension, Box<dyn Pricer>, Domains)>,
    is_extended: bool,
    /// The truth variable of each counted condition, with the row that counts it.
    truths: Vec<(usize, usize)>,
    pairs: Vec<Pair>,
    costs: Vec<f64>,
    pub regions: Vec<Region>,
}

/// One round's demands on every subproblem.
pub struct Order<'a> {
    pub prices: &'a Prices,
    pub effort: Effort,
    pub max_columns: usize,
    pub stop: &'a Stop,
}

impl<'a> Subproblem<'a> {
    pub fn new(block: &'a Block, links: &[Link], registry: &Registry, settings: &Settings) -> Result<Self, Refusal> {
        Ok(Self {
            block,
            links: links.to_vec(),
            pricer: registry.pricer(&block.pricer, &block.part, settings)?,
            extended: None,
            is_extended: false,
            truths: Vec::new(),
            pairs: Vec::new(),
            costs: Vec::new(),
            regions: Vec::new(),
        })
    }

    pub fn pricer(&self) -> &dyn Pricer {
        self.pricer.as_ref()
    }

    /// Gets ready to price the block with index `block` at `node`. `build` makes a pricer for an extended block.
    pub fn enter(
        &mut self,
        block: usize,
        node: &Node,
        master: &Master,
        build: impl Fn(&str, &Part) -> Result<Box<dyn Pricer>, Refusal>,
    ) -> Result<(), Refusal> {
        self.pairs.clone_from(&node.blocks[block].pairs);
        let groups = std::iter::once(block).chain(node.blocks.len()..node.groups.len());
        let groups = groups.filter(|&group| node.groups[group].block == block && node.groups[group].open > 0);
        self.regions = groups.map(|group| Region::whole(group, node, master)).collect();
        let mut extension = Extension { rows: node.blocks[block].rows.clone(), conditions: Vec::new() };
        let mut size = self.block.part.variables.len();
        self.truths.clear();
        for (row, count) in &master.counts {
            match **count {
                Local::Count { block: other, .. } if other != block => {}
                Local::Count { columns: ColumnSet::Within(ref bounds), .. } => self.refine(bounds, *row, master),
                Local::Count { columns: ColumnSet::Meeting(condition), .. } => {
                    extension.conditions.push(condition);
                    self.truths.push((size, *row));
                    size += self.block.conditions[condition].extension.variables.len();
                }
                Local::Sum(_) => {}
            }
        }
        self.costs.resize(size, 0.0);
        self.is_extended = extension != Extension::default();
        if self.is_extended { self.extend(extension, master, build) } else { Ok(()) }
    }

    /// Cuts the regions so that each is inside `bounds` or outside them.
    fn refine(&mut self, bounds: &[Bound], row: usize, master: &Master) {
        for mut inside in std::mem::take(&mut self.regions) {
            let Domains { lower, upper } = &inside.domains;
            if bounds.iter().any(|bound| bound.lower > upper[bound.variable] || bound.upper < lower[bound.variable]) {
                self.regions.push(inside);
                continue;
            }
            let mut is_left = true;
            for &bound in bounds {
                let (variable, below, above) = (bound.variable, bound.lower.ceil() - 1.0, bound.upper.floor() + 1.0);
                let has_below = below.is_finite() && below >= inside.domains.lower[variable];
                let has_above = above.is_finite() && above <= inside.domains.upper[variable];
                let sides =
                    [(has_below, Bound::at_most(variable, below)), (has_above, Bound::at_least(variable, above))];
                for (_, side) in sides.into_iter().filter(|side| side.0 && is_left) {
                    let mut outside = inside.clone();
                    outside.domains.restrict(side, true);
                    self.regions.push(outside);
                }
                is_left &= inside.domains.restrict(bound, true);
            }
            inside.counted_in.push(row);
            self.regions.extend((is_left && master.rows[row].upper > 0.0).then_some(inside));
        }
    }

    fn extend(
        &mut self,
        extension: Extension,
        master: &Master,
        build: impl Fn(&str, &Part) -> Result<Box<dyn Pricer>, Refusal>,
    ) -> Result<(), Refusal> {
        let (_, _, added) = match &mut self.extended {
            Some(known) if known.0 == extension => known,
            slot => {
                let part = extension.applied_to(self.block);
                let fallback = if part.constraints.is_empty() { "auto" } else { "fd" };
                let pricer = build(&self.block.pricer, &part).or_else(|_| build(fallback, &part))?;
                slot.insert((extension, pricer, Domains::of(&part.variables[self.block.part.variables.len()..])))
            }
        };
        for Region { domains, .. } in &mut self.regions {
            domains.lower.extend(&added.lower);
            domains.upper.extend(&added.upper);
            for &(truth, _) in self.truths.iter().filter(|(_, row)| master.rows[*row].upper <= 0.0) {
                domains.restrict(Bound::at_most(truth, 0.0), true);
            }
        }
        self.regions.retain(|region| !region.domains.is_empty());
        Ok(())
    }

    /// A sample of the columns of `group` that cost less than `threshold`, if the pricer can list them.
    pub fn list(
        &mut self,
        group: &GroupState,
        costs: &[f64],
        threshold: f64,
        max_columns: usize,
        stop: &Stop,
    ) -> Vec<Terms> {
        let mut own_costs = vec![0.0; self.block.part.variables.len()];
        self.links.iter().for_each(|link| own_costs[link.own] += costs[link.master]);
        let Domains { lower, upper } = &group.pricing_domains();
        let (costs, pairs, effort) = (&own_costs, &[], Effort::Heuristic);
        let columns =
            self.pricer.list(&PricingRequest { costs, threshold, lower, upper, pairs, effort, max_columns, stop });
        let mut priced = Priced { columns, ..Priced::default() };
        tidy(&mut priced, &self.block.part).map_or(Vec::new(), |()| priced.columns)
    }

    /// One answer for each region. Its bound allows for the region's bonus, and its points are over the block alone.
    pub fn price(&mut self, order: &Order) -> Result<Vec<Priced>, Fault> {
        let Prices { duals, costs, margin, .. } = order.prices;
        self.costs.fill(0.0);
        self.links.iter().for_each(|link| self.costs[link.own] += costs[link.master]);
        self.truths.iter().for_each(|&(truth, row)| self.costs[truth] = -duals[row]);
        let pricer = match &mut self.extended {
            Some((_, pricer, _)) if self.is_extended => pricer,
            _ => &mut self.pricer,
        };
        let effort =
            if order.effort == Effort::Relaxed && !pricer.has_relaxation() { Effort::Exact } else { order.effort };
        let price = |region: &Region| {
            if order.stop.is_due() {
                return Ok(Priced::default());
            }
            let bonus: f64 = region.counted_in.iter().map(|&row| duals[row]).sum();
            let mut priced = pricer.price(&PricingRequest {
                costs: &self.costs,
                threshold: duals[region.convexity] + bonus - margin,
                lower: &region.domains.lower,
                upper: &region.domains.upper,
                pairs: &self.pairs,
                effort,
                max_columns: order.max_columns,
                stop: order.stop,
            })?;
            priced.bound =
                if priced.bound.is_nan() || !priced.rays.is_empty() { f64::NEG_INFINITY } else { priced.bound - bonus };
            tidy(&mut priced, &self.block.part)?;
            Ok(priced)
        };
        self.regions.iter().map(price).collect()
    }
}

impl Region {
    fn whole(group: usize, node: &Node, master: &Master) -> Self {
        let domains = node.groups[group].pricing_domains();
        Self { group, domains, convexity: master.convexity[group], counted_in: Vec::new() }
    }
}

impl Extension {
    fn applied_to(&self, block: &Block) -> Part {
        let (mut part, size) = (block.part.clone(), block.part.variables.len());
        part.rows.extend_from_slice(&self.rows);
        for &condition in &self.conditions {
            let (added, shift) = (&block.conditions[condition].extension, part.variables.len() - size);
            let place = |variable: usize| if variable < size { variable } else { variable + shift };
            part.variables.extend_from_slice(&added.variables);
            part.rows.extend(added.rows.iter().map(|row| row.map_variables(place)));
            part.constraints.extend(added.constraints.iter().map(|constraint| constraint.map_variables(place)));
        }
        part
    }
}

/// Sorts each point, drops the variables of an extension, and makes integers whole.
fn tidy(priced: &mut Priced, block: &Part) -> Result<(), Fault> {
    for point in priced.columns.iter_mut().chain(&mut priced.rays).chain(&mut priced.relaxed) {
        if point.iter().any(|(_, value)| !value.is_finite()) {
            return Err(Fault("a pricer returned a value that is not a finite number".to_owned()));
        }
        point.retain(|&(own, value)| own < block.variables.len() && value != 0.0);
        point.sort_unstable_by_key(|term| term.0);
    }
    for column in &mut priced.columns {
        column.retain_mut(|(own, value)| {
            *value = if block.variables[*own].integer { value.round() } else { *value };
            *value != 0.0
        });
    }
    Ok(())
}
