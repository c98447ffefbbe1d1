//! A quicker way through a large root that asks for items of many sizes.
//!
//! Where a small item can take a large one's place in any column, some optimal duals rise with the size (Valério de
//! Carvalho). Master columns that exchange each item for the next smaller one impose that order, which leaves the duals
//! little room to swing. Their Lagrangian bound is valid like any other, so a wrong order could cost only time.

use std::iter::repeat_n;

use super::ColumnGeneration;
use super::converge::WASTED_SLACK;
use super::master::{Phase, Role};
use super::node::Node;
use crate::branching::ColumnKind;
use crate::relaxation::{Care, Listener, Source, Target};
use crate::sparse::{collect_like, value_at};
use crate::tolerance::{INTEGRALITY, gap};
use crate::{Effort, Fault, LpResult, SolveError, Switch, Terms};

/// A row that asks for an amount of one variable of the block.
#[derive(Clone, Copy)]
struct Item {
    row: usize,
    own: usize,
    demand: f64,
}

/// A point of the block, and its weight in the master's solution.
type Weighted = (Terms, f64);

/// Room for one unit of an item in a point. From each given share of the point's weight on, it holds the given item.
type Place = Vec<(f64, Option<usize>)>;

impl ColumnGeneration<'_> {
    /// The items from the largest down, if the only block is one row and each row of the master asks for one item.
    fn items_by_size(&self) -> Option<Vec<Item>> {
        let [block] = &self.form.model.blocks[..] else { return None };
        let ([capacity], []) = (&block.part.rows[..], &block.part.constraints[..]) else { return None };
        let mut sizes = vec![0.0; block.part.variables.len()];
        capacity.terms.iter().for_each(|&(own, size)| sizes[own] += size.abs());
        let mut items = Vec::new();
        for (row, state) in self.master.rows.iter().enumerate().filter(|(row, _)| *row != self.master.convexity[0]) {
            let &[(variable, 1.0)] = self.master.terms(&state.key) else { return None };
            let Source { own, .. } = self.form.sources[variable]?;
            let is_free = self.form.costs[variable] == 0.0 && self.form.blocks[0].reducible[own];
            items.extend((is_free && state.lower > 0.0).then_some(Item { row, own, demand: state.lower }));
        }
        items.sort_by(|a, b| sizes[b.own].total_cmp(&sizes[a.own]));
        (items.len() > 1).then_some(items)
    }

    /// A bound for the root. Its duals become the guide, and the master is left with columns that reach its value.
    pub(super) fn bound_by_exchanges(&mut self, target: Target, listener: &mut Listener) -> Result<f64, SolveError> {
        let root = Node::new(self.form, &[], &[], self.is_on(Switch::BlockBounds));
        let Some(root) = root.filter(|_| self.is_on(Switch::Exchanges)) else { return Ok(f64::NEG_INFINITY) };
        self.enter(&root, None)?;
        let Some(items) = self.items_by_size() else { return Ok(f64::NEG_INFINITY) };
        self.master.add_exchanges(&items.iter().map(|item| item.row).collect::<Vec<_>>());
        // A back end that fails here gets another chance at the root, where the search can keep what it has.
        let (bound, used) = self.settle_bound(&root, target, listener).unwrap_or((f64::NEG_INFINITY, Vec::new()));

        let is_doomed =
            |at: &usize| matches!(self.master.slots[*at].role, Role::Exchange { .. } | Role::Generated { .. });
        self.master.remove(&(0..self.master.slots.len()).filter(is_doomed).collect::<Vec<_>>());
        let mut points = exchanged(&used, &items, &root.groups[0].domains.upper);
        points.retain(|values| self.keeps_capacity(values));
        let columns = points.into_iter().map(|values| self.pool.intern(self.form, 0, ColumnKind::Point, values));
        self.master.add(columns.filter(|column| root.admits(column, 0)).map(|column| (column, 0)));
        self.note_guide();
        if let Some((duals, _)) = self.smoothing.centre() {
            self.first_duals = Some(self.master.by_shared_row(duals));
        }
        Ok(bound)
    }

    /// Generates columns until the rounded bound is settled. Returns the bound, and the last solution's points.
    fn settle_bound(
        &mut self,
        root: &Node,
        target: Target,
        listener: &mut Listener,
    ) -> Result<(f64, Vec<Weighted>), Fault> {
        self.master.set_phase(Phase::Penalised);
        self.smoothing.reset();
        self.pool_is_fresh = true;
        let mut bound = self.price_first_duals(root, Effort::Heuristic, self.first_columns())?;
        let (mut cleaned_at, mut used) = (f64::INFINITY, Vec::new());
        while let LpResult::Optimal(lp) = self.solve_master()? {
            let value = lp.objective + self.form.offset;
            let weighted = self.master.generated().map(|(index, column, _)| (column, lp.values[index]));
            let points = weighted.filter(|(column, weight)| *weight > INTEGRALITY && !column.is_ray());
            used = points.map(|(column, weight)| (column.values.clone(), weight)).collect();
            if target.prunes(bound) || value <= bound + gap(bound) + WASTED_SLACK * (target.round(bound) - bound) {
                break;
            }
            let prices = self.master.prices(lp.duals);
            let stale = if value < cleaned_at - gap(value) { self.stale(&prices) } else { Vec::new() };
            let round = self.generate(root, &prices, self.efforts(Care::Full))?;
            bound = bound.max(round.bound);
            listener(bound, self.pool.made as u64);
            if round.added == 0 || self.settings.stop.is_due() {
                break;
            }
            cleaned_at = if stale.is_empty() { cleaned_at } else { value };
            self.retire(&stale);
        }
        Ok((bound, used))
    }

    fn keeps_capacity(&self, values: &Terms) -> bool {
        let row = &self.form.model.blocks[0].part.rows[0];
        let activity: f64 = row.terms.iter().map(|&(own, size)| size * value_at(values, own)).sum();
        (row.lower..=row.upper).contains(&activity)
    }
}

/// The points that `used` become when the exchanges are made, with no value above its `upper` bound.
fn exchanged(used: &[Weighted], items: &[Item], upper: &[f64]) -> Vec<Terms> {
    let mut is_item = vec![false; upper.len()];
    items.iter().for_each(|item| is_item[item.own] = true);
    let mut points = Vec::new();
    for ((values, _), places) in used.iter().zip(filled_places(used, items, upper.len())) {
        let mut starts: Vec<_> = places.iter().flatten().map(|part| part.0).collect();
        starts.sort_by(f64::total_cmp);
        starts.dedup();
        for start in starts {
            let held = places.iter().filter_map(|place| place[place.partition_point(|part| part.0 <= start) - 1].1);
            let others = values.iter().copied().filter(|&(own, _)| !is_item[own]);
            let point = collect_like(others.chain(held.map(|own| (own, 1.0))).collect());
            points.push(point.into_iter().map(|(own, value)| (own, value.min(upper[own]))).collect());
        }
    }
    points
}

/// The places of each point, with the largest places given to the largest demands.
fn filled_places(used: &[Weighted], items: &[Item], variables: usize) -> Vec<Vec<Place>> {
    let total: f64 = items.iter().map(|item| item.demand.ceil()).sum();
    let mut holders = vec![Vec::new(); variables];
    for (index, (values, _)) in used.iter().enumerate() {
        values.iter().for_each(|&(own, value)| holders[own].extend(repeat_n(index, value.min(total) as usize)));
    }
    let mut places = vec![Vec::new(); used.len()];
    let (mut next, mut lacking) = (0, items[0].demand);
    for (rank, item) in items.iter().enumerate() {
        // What larger places have not met, no place can.
        if next < rank {
            (next, lacking) = (rank, item.demand);
        }
        for &index in &holders[item.own] {
            let (mut place, mut filled, weight) = (Place::new(), 0.0, used[index].1);
            while place.is_empty() || filled < weight - INTEGRALITY {
                place.push((filled, items.get(next).map(|item| item.own)));
                let share = lacking.min(weight - filled);
                (filled, lacking) = (filled + share, lacking - share);
                if lacking <= INTEGRALITY {
                    next += 1;
                    lacking = items.get(next).map_or(f64::INFINITY, |item| item.demand);
                }
            }
            places[index].push(place);
        }
    }
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spare_large_places_go_to_smaller_items() {
        let items = [(1, 1.0), (2, 2.0), (3, 1.0)].map(|(own, demand)| Item { row: own, own, demand });
        // Variable 0 is the set-up. The largest item has three places and needs one, and the smallest has none.
        let used = [(vec![(0, 1.0), (1, 1.0)], 2.0), (vec![(0, 1.0), (1, 1.0), (2, 1.0)], 1.0)];
        let expected = [vec![(0, 1.0), (1, 1.0)], vec![(0, 1.0), (2, 1.0)], vec![(0, 1.0), (2, 1.0), (3, 1.0)]];
        assert_eq!(exchanged(&used, &items, &[1.0; 4]), expected);
    }
}
