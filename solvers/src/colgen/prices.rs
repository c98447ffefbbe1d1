//! Duals as the pricers see them, and the bounds that they give.
//!
//! For any duals of the right signs, the Lagrangian function is a valid bound: what the rows' sides are worth, plus
//! the least reduced cost that the free variables and each copy of each block can reach.

use super::master::{Master, Phase, Role};
use super::node::Node;
use super::rows::RowKey;
use crate::Column;
use crate::check::dot;
use crate::tolerance::{DUAL_NOISE, REDUCED_COST, ROUNDING};

pub struct Prices {
    /// By row of the master.
    pub duals: Vec<f64>,
    /// The reduced cost of each of the formulation's variables.
    pub costs: Vec<f64>,
    /// The Lagrangian function without the blocks, the taken columns and the offset.
    pub constant: f64,
    /// A column must beat its price by this much.
    pub margin: f64,
}

/// A value of the Lagrangian function.
#[derive(Clone, Copy)]
pub struct Lagrangian {
    pub value: f64,
    /// If Farley's bound was the better one, the factor that makes the duals feasible.
    pub scale: Option<f64>,
}

impl Master<'_> {
    pub fn prices(&self, mut duals: Vec<f64>) -> Prices {
        let mut constant = 0.0;
        for (dual, row) in duals.iter_mut().zip(&self.rows) {
            let side = if *dual > 0.0 { row.lower } else { row.upper };
            *dual = if side.is_finite() { *dual } else { 0.0 };
            let is_priced = !matches!(row.key, RowKey::Convexity { .. });
            constant += if *dual != 0.0 && is_priced { *dual * side } else { 0.0 };
        }
        let weight = if self.phase == Phase::Feasibility { 0.0 } else { 1.0 };
        let costs = self.form.costs.iter().zip(&self.by_variable);
        let costs: Vec<_> = costs.map(|(cost, entries)| weight * cost - dot(entries, &duals)).collect();
        let noise = 10.0 * ROUNDING * duals.iter().fold(0.0, |largest, dual| dual.abs().max(largest));
        for slot in &self.slots {
            let Role::Free(variable) = slot.role else { break };
            let (cost, bound) = (costs[variable], if costs[variable] > 0.0 { slot.lower } else { slot.upper });
            let is_noise = cost.abs() <= if bound.is_finite() { noise } else { DUAL_NOISE + noise };
            constant += if is_noise { 0.0 } else { cost * bound };
        }
        Prices { duals, costs, constant, margin: REDUCED_COST + noise }
    }

    /// `duals` by shared row.
    pub fn by_shared_row(&self, duals: &[f64]) -> Vec<f64> {
        let mut shared = vec![0.0; self.shared.len()];
        for (row, &dual) in self.rows.iter().zip(duals) {
            if let RowKey::Shared(index) = row.key {
                shared[index] = dual;
            }
        }
        shared
    }

    /// The reverse of [`by_shared_row`](Self::by_shared_row). Other rows get no price.
    pub fn by_row(&self, shared: &[f64]) -> Vec<f64> {
        let dual = |key: &RowKey| if let RowKey::Shared(index) = *key { shared.get(index).copied() } else { None };
        self.rows.iter().map(|row| dual(&row.key).unwrap_or(0.0)).collect()
    }

    /// A column's cost at `prices`, before its group's own price.
    pub fn priced(&self, column: &Column, prices: &Prices) -> f64 {
        let counts = self.counts.iter().filter(|(row, _)| prices.duals[*row] != 0.0);
        let bonus: f64 = counts.map(|(row, count)| prices.duals[*row] * count.entry(column, self.form)).sum();
        dot(&column.image, &prices.costs) - bonus
    }

    pub fn reduced_cost(&self, column: &Column, group: usize, prices: &Prices) -> f64 {
        self.priced(column, prices) - if column.is_ray() { 0.0 } else { prices.duals[self.convexity[group]] }
    }

    /// The bound from `prices`, if no column of a group costs less than `least` says.
    pub fn lagrangian(&self, node: &Node, prices: &Prices, least: &[f64]) -> Lagrangian {
        let open = || node.groups.iter().zip(least).filter(|(group, _)| group.open > 0);
        let plain = prices.constant + open().map(|(group, least)| group.open as f64 * least).sum::<f64>();
        if self.phase == Phase::Feasibility {
            return Lagrangian { value: plain, scale: None };
        }
        let known = node.taken_cost + self.form.offset;
        // Farley: if each column that matters costs something, a cheap solution cannot have many of them.
        let mut ratios = open().map(|(group, least)| Some(-least / self.form.blocks[group.block].least_cost?));
        let worst = ratios.try_fold(0.0, |worst, ratio: Option<f64>| Some(ratio?.max(worst)));
        match worst.filter(|_| self.counts.is_empty() && self.free_costs_are_not_negative()) {
            Some(worst) if worst.is_finite() && prices.constant / (1.0 + worst) > plain => {
                Lagrangian { value: known + prices.constant / (1.0 + worst), scale: Some(1.0 / (1.0 + worst)) }
            }
            _ => Lagrangian { value: known + plain, scale: None },
        }
    }

    fn free_costs_are_not_negative(&self) -> bool {
        let mut free = self.slots.iter().map_while(|slot| match slot.role {
            Role::Free(variable) => Some((self.form.costs[variable], slot)),
            _ => None,
        });
        free.all(|(cost, slot)| cost == 0.0 || cost * if cost > 0.0 { slot.lower } else { slot.upper } >= 0.0)
    }
}
