//! Turns a request into an [`Instance`], and a packing back into a column.
//!
//! Each variable starts at the end of its range where the row is lightest. An item is a step away from there, so a
//! covering row becomes the packing of what is left out.

use super::instance::{Greedy, Instance, Item, Packing};
use super::shape::Shape;
use crate::presolve::gcd;
use crate::tolerance::{RAY_COST, ROUNDING};
use crate::{Fault, Pair, PricingRequest, Terms};

const NONE: usize = usize::MAX;
/// A packing of more distinct items than this, or of more copies, is first cut down to its core.
const LONG: (usize, i64) = (48, 2000);

/// A variable, or the first of several that must be equal.
#[derive(Clone, Copy)]
struct Group {
    lower: f64,
    upper: f64,
    cost: f64,
    weight: i64,
    /// The first variable of the group.
    first: usize,
    /// Its next variable, or `NONE`.
    next: usize,
    in_side_row: bool,
    /// The value in the empty packing.
    start: f64,
    item: usize,
}

/// Kept between requests for its buffers.
#[derive(Default)]
pub(super) struct StandardForm {
    pub instance: Instance,
    /// The cost of the empty packing.
    pub cost: f64,
    pub rays: Vec<Terms>,
    /// Conflicts that the instance lacks, since one of the two variables starts at 1.
    pub left_out: Vec<(usize, usize)>,
    groups: Vec<Group>,
    conflicts: Vec<(usize, usize)>,
    /// The groups whose start is not zero.
    started: Vec<usize>,
}

impl StandardForm {
    /// Returns `false` if the request plainly has no solution.
    pub fn rebuild(&mut self, shape: &Shape, request: &PricingRequest, fixed: &[(usize, f64)]) -> Result<bool, Fault> {
        self.rays.clear();
        self.left_out.clear();
        if !self.group(shape, request, fixed) {
            return Ok(false);
        }
        if shape.lower.is_none() && shape.resources.is_empty() {
            self.limit_cover(shape.upper);
        }
        let load = self.choose_starts();
        if !self.make_items(shape.lower.map_or(0, |lower| lower - load), shape.upper - load)? {
            return Ok(false);
        }
        if self.instance.least == 0 && self.conflicts.is_empty() && shape.resources.is_empty() {
            self.keep_core();
        }
        self.divide_weights();
        self.instance.items.sort_unstable_by(|a, b| a.weight.cmp(&b.weight).then(a.profit.total_cmp(&b.profit)));
        self.link_conflicts();
        self.started.clear();
        self.started.extend((0..self.groups.len()).filter(|&index| self.groups[index].start != 0.0));
        self.cost = self.started.iter().map(|&index| self.groups[index].start * self.groups[index].cost).sum();
        Ok(self.instance.least <= self.instance.capacity && self.list_resources(shape))
    }

    /// The block's solution for a packing.
    pub fn column(&self, packing: &Packing) -> Terms {
        let mut column = Terms::with_capacity(packing.len() + self.started.len());
        column.extend(self.started.iter().map(|&index| (index, self.groups[index].start)));
        for &(item, copies) in packing {
            let index = self.instance.items[item].variable;
            let change = self.groups[index].step() * copies as f64;
            match self.started.binary_search(&index) {
                Ok(position) => column[position].1 += change,
                Err(_) => column.push((index, change)),
            }
        }
        column.retain(|term| term.1 != 0.0);
        let mut position = 0;
        while let Some(&(index, value)) = column.get(position) {
            column.extend((self.groups[index].next != NONE).then_some((self.groups[index].next, value)));
            position += 1;
        }
        column
    }

    /// Merges the variables that are together, and passes fixed values across conflicts.
    fn group(&mut self, shape: &Shape, request: &PricingRequest, fixed: &[(usize, f64)]) -> bool {
        self.groups.clear();
        self.groups.extend(shape.weights.iter().enumerate().map(|(first, &weight)| {
            let (lower, upper, cost) = (request.lower[first], request.upper[first], request.costs[first]);
            let in_side_row = shape.resources.iter().any(|resource| resource.0[first] > 0);
            Group { lower, upper, cost, weight, first, next: NONE, in_side_row, start: 0.0, item: NONE }
        }));
        fixed.iter().for_each(|&(index, value)| (self.groups[index].lower, self.groups[index].upper) = (value, value));
        self.conflicts.clone_from(&shape.conflicts);
        for &pair in request.pairs {
            match pair {
                Pair::Together(a, b) => self.merge(self.groups[a].first, self.groups[b].first),
                Pair::Apart(a, b) => self.conflicts.push((a, b)),
            }
        }
        let groups = &mut self.groups;
        self.conflicts.retain_mut(|(a, b)| {
            (*a, *b) = (groups[*a].first, groups[*b].first);
            for (one, other) in [(*a, *b), (*b, *a)] {
                if one == other || groups[one].lower > 0.0 {
                    groups[other].upper = 0.0;
                }
            }
            let live = groups[*a].upper > 0.0 && groups[*b].upper > 0.0;
            groups[*a].in_side_row |= live;
            groups[*b].in_side_row |= live;
            live
        });
        groups.iter().all(|group| group.lower <= group.upper)
    }

    fn merge(&mut self, kept: usize, joining: usize) {
        if kept == joining {
            return;
        }
        let (other, mut last) = (self.groups[joining], joining);
        self.groups[joining] = Group { lower: 0.0, upper: 0.0, cost: 0.0, weight: 0, first: kept, ..other };
        while self.groups[last].next != NONE {
            last = self.groups[last].next;
            self.groups[last].first = kept;
        }
        self.groups[last].next = self.groups[kept].next;
        let group = &mut self.groups[kept];
        (group.lower, group.upper) = (group.lower.max(other.lower), group.upper.min(other.upper));
        group.in_side_row |= other.in_side_row;
        (group.cost, group.weight, group.next) = (group.cost + other.cost, group.weight + other.weight, joining);
    }

    /// A variable that makes room at a cost need never make more than all the others can fill.
    fn limit_cover(&mut self, capacity: i128) {
        let heaviest = |group: &Group| match group.weight {
            0 => 0,
            weight => i128::from(weight) * i128::from(if weight > 0 { group.upper } else { group.lower } as i64),
        };
        let excess = (self.groups.iter().map(heaviest).sum::<i128>() - capacity).max(0) as u128;
        for (index, group) in self.groups.iter_mut().enumerate() {
            if group.weight == 0 || group.upper - group.lower <= 1.0 {
                continue;
            }
            let light = if group.weight > 0 { group.lower } else { group.upper };
            let gain = group.step() * group.cost;
            if light.is_infinite() && gain > RAY_COST {
                self.rays.push(vec![(index, -group.step())]);
            } else if light.is_finite() && gain > 0.0 {
                continue;
            }
            let reach = excess.div_ceil(group.weight.unsigned_abs().into()) as f64;
            match group.weight > 0 {
                true => group.lower = group.lower.max(group.upper - reach),
                false => group.upper = group.upper.min(group.lower + reach),
            }
        }
    }

    /// Returns the row's activity at the start.
    fn choose_starts(&mut self) -> i128 {
        let mut load = 0;
        for (index, group) in self.groups.iter_mut().enumerate() {
            let cheapest = if group.cost < 0.0 { group.upper } else { group.lower };
            group.start = match group.weight {
                0 if group.in_side_row => group.lower,
                0 if group.cost != 0.0 && cheapest.is_finite() => cheapest,
                0 => 0f64.clamp(group.lower, group.upper),
                1.. => group.lower,
                _ => group.upper,
            };
            if cheapest.is_infinite() && group.cost.abs() > RAY_COST {
                self.rays.push(vec![(index, cheapest.signum())]);
            }
            load += i128::from(group.weight) * i128::from(group.start as i64);
        }
        load
    }

    fn make_items(&mut self, least: i128, capacity: i128) -> Result<bool, Fault> {
        if capacity < 0 || least > capacity {
            return Ok(false);
        }
        let overflow = || Fault("overflow: a knapsack's capacity does not fit in 62 bits".to_owned());
        let (items, mut total) = (&mut self.instance.items, 0);
        items.clear();
        for (variable, group) in self.groups.iter().enumerate() {
            let (weight, profit) = (group.weight.abs(), -group.step() * group.cost);
            let wanted = if weight == 0 { group.in_side_row && profit > 0.0 } else { profit > 0.0 || least > 0 };
            let mut count = (group.upper - group.lower) as i64;
            if wanted && i128::from(count) * i128::from(weight) > capacity {
                count = (capacity / i128::from(weight)) as i64;
            }
            if wanted && count > 0 {
                total += i128::from(count) * i128::from(weight);
                items.push(Item { weight, profit, count, variable });
            }
        }
        self.instance.capacity =
            i64::try_from(capacity.min(total)).ok().filter(|&it| it < 1 << 62).ok_or_else(overflow)?;
        self.instance.least = least.clamp(0, 1 << 62) as i64;
        Ok(least <= total)
    }

    /// Fixes the copies that every packing as good as the greedy one takes or leaves, by their reduced profits.
    fn keep_core(&mut self) {
        let Instance { items, capacity, .. } = &mut self.instance;
        if items.len() <= LONG.0 && items.iter().all(|item| item.count <= LONG.1) {
            return;
        }
        let greedy = Greedy::new(items, *capacity);
        if greedy.size.0 <= LONG.0 && greedy.size.1 <= LONG.1 {
            return;
        }
        let gap = greedy.bound - greedy.profit + 10.0 * ROUNDING * greedy.bound;
        for item in items.iter_mut() {
            let reduced = item.profit - greedy.price * item.weight as f64;
            let free = item.count.min((gap / reduced.abs()) as i64);
            if reduced > 0.0 {
                let group = &mut self.groups[item.variable];
                group.start += group.step() * (item.count - free) as f64;
                *capacity -= (item.count - free) * item.weight;
            }
            item.count = free;
        }
        items.retain_mut(|item| {
            item.count = item.fitting(*capacity);
            item.count > 0
        });
    }

    fn divide_weights(&mut self) {
        let Instance { items, capacity, least, .. } = &mut self.instance;
        let divisor = items.iter().fold(0, |divisor, item| gcd(divisor, item.weight));
        if divisor > 1 {
            items.iter_mut().for_each(|item| item.weight /= divisor);
            (*capacity, *least) = (*capacity / divisor, (*least + divisor - 1) / divisor);
        }
    }

    /// Returns `false` if the empty packing overdraws a resource.
    fn list_resources(&mut self, shape: &Shape) -> bool {
        self.instance.resources.clear();
        for (weights, capacity) in &shape.resources {
            let weight = |first: usize| {
                let members =
                    std::iter::successors(Some(first), |&it| Some(self.groups[it].next).filter(|&it| it != NONE));
                members.fold(0i64, |sum, member| sum.saturating_add(weights[member]))
            };
            let used =
                self.started.iter().map(|&it| i128::from(weight(it)) * self.groups[it].start as i128).sum::<i128>();
            let Ok(left @ 0..) = i64::try_from(i128::from(*capacity) - used) else { return false };
            let weights = self.instance.items.iter().map(|item| weight(item.variable)).collect();
            self.instance.resources.push((weights, left));
        }
        true
    }

    fn link_conflicts(&mut self) {
        let Instance { items, excludes, .. } = &mut self.instance;
        excludes.iter_mut().for_each(Vec::clear);
        excludes.resize(if self.conflicts.is_empty() { 0 } else { items.len() }, Vec::new());
        items.iter().enumerate().for_each(|(index, item)| self.groups[item.variable].item = index);
        for &(a, b) in &self.conflicts {
            let (one, other) = (&self.groups[a], &self.groups[b]);
            if one.start != 0.0 || other.start != 0.0 {
                self.left_out.push((a, b));
            } else if one.item != NONE && other.item != NONE {
                excludes[one.item.max(other.item)].push(one.item.min(other.item) as u32);
            }
        }
    }
}

impl Group {
    /// The change in value for each copy packed.
    fn step(&self) -> f64 {
        if self.weight < 0 { -1.0 } else { 1.0 }
    }
}
