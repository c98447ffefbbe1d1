//! A basis of the restricted master, kept in terms that outlive changes to its rows and columns.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::master::{Master, Role};
use super::node::Node;
use super::rows::RowKey;
use crate::{Basis, Column, Standing};

pub struct Start {
    /// The basic generated columns, with their groups.
    columns: Vec<(Rc<Column>, usize)>,
    free: Vec<Standing>,
    shared: Vec<Standing>,
    /// The convexity row of each block's first group.
    blocks: Vec<Standing>,
    /// The other rows that are not basic.
    tight: Vec<(RowKey, Standing)>,
}

impl Master<'_> {
    pub fn save(&self) -> Option<Start> {
        let mut basis = self.solver.basis()?;
        let shared = vec![Standing::Basic; self.shared.len()];
        let mut start = Start { columns: Vec::new(), free: Vec::new(), shared, blocks: Vec::new(), tight: Vec::new() };
        for (slot, &standing) in self.slots.iter().zip(&basis.columns) {
            match &slot.role {
                Role::Free(_) => start.free.push(standing),
                _ if standing != Standing::Basic => {}
                Role::Exchange { .. } => {}
                // The row's own logical variable has the same column.
                Role::Artificial { row, .. } => basis.rows[*row] = Standing::Basic,
                Role::Generated { column, group } => start.columns.push((Rc::clone(column), *group)),
            }
        }
        for (row, &standing) in self.rows.iter().zip(&basis.rows).filter(|row| *row.1 != Standing::Basic) {
            match row.key {
                RowKey::Shared(index) => start.shared[index] = standing,
                RowKey::Convexity { group, block } if group == block => {}
                _ => start.tight.push((row.key.clone(), standing)),
            }
        }
        start.blocks.extend((0..self.form.blocks.len()).map(|block| basis.rows[self.convexity[block]]));
        Some(start)
    }

    /// Goes back to the basis of an ancestor of `node`, which has been entered.
    pub fn restore(&mut self, start: &Start, node: &Node) {
        let first = self.slots.len();
        self.add(start.columns.iter().cloned());
        for index in first..self.slots.len() {
            if matches!(&self.slots[index].role, Role::Generated { column, group } if !node.admits(column, *group)) {
                self.set_bounds(index, 0.0, 0.0);
            }
        }
        let basic: FxHashSet<_> = start.columns.iter().map(|(column, group)| (column.id, *group)).collect();
        let columns = self.slots.iter().enumerate().map(|(index, slot)| match &slot.role {
            Role::Free(_) => start.free[index],
            Role::Generated { column, group } if basic.contains(&(column.id, *group)) => Standing::Basic,
            _ => Standing::AtLower,
        });
        let rows = self.rows.iter().map(|row| match row.key {
            RowKey::Shared(index) => start.shared.get(index).copied().unwrap_or(Standing::Basic),
            RowKey::Convexity { group, block } if group == block => start.blocks[block],
            _ => start.tight.iter().find(|tight| tight.0 == row.key).map_or(Standing::Basic, |tight| tight.1),
        });
        let basis = Basis { columns: columns.collect(), rows: rows.collect() };
        self.solver.set_basis(&basis);
    }
}
