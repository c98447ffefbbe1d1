//! The rows of the restricted master, and how they are matched from one node to the next.

use std::rc::Rc;

use super::node::{Local, Node};
use crate::Row;

/// The sides of a row that cannot bind.
pub const NO_SIDES: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

#[derive(Clone, Debug, PartialEq)]
pub enum RowKey {
    /// An index into the rows that hold at every node.
    Shared(usize),
    /// The weights of a group's points add up to its copies.
    Convexity {
        group: usize,
        block: usize,
    },
    Local(Rc<Local>),
}

pub struct MasterRow {
    pub key: RowKey,
    pub lower: f64,
    pub upper: f64,
}

/// The rows that a node needs and the master does not have yet, with their sides.
pub struct Wanted<'n> {
    node: &'n Node,
    shared: Vec<Option<(f64, f64)>>,
    groups: Vec<bool>,
    local: Vec<bool>,
}

impl<'n> Wanted<'n> {
    pub fn new(node: &'n Node, shared: &[Row]) -> Self {
        let shared = shared.iter().map(|row| Some(node.sides(row))).collect();
        Self { node, shared, groups: vec![true; node.groups.len()], local: vec![true; node.local.len()] }
    }

    /// Notes that the master has a row, and gives its sides if the node needs it.
    pub fn claim(&mut self, key: &RowKey) -> Option<(f64, f64)> {
        match *key {
            RowKey::Shared(index) => self.shared[index].take(),
            RowKey::Convexity { group, block } => {
                let open = self.node.groups.get(group).filter(|state| state.block == block)?.open as f64;
                self.groups[group] = false;
                Some((open, open))
            }
            RowKey::Local(ref local) => {
                let index = self.node.local.iter().position(|known| known.0 == **local)?;
                self.local[index] = false;
                Some((self.node.local[index].1, self.node.local[index].2))
            }
        }
    }

    pub fn rest(self) -> Vec<MasterRow> {
        let row = |key, (lower, upper)| MasterRow { key, lower, upper };
        let shared =
            self.shared.iter().enumerate().filter_map(|(index, sides)| {
                Some(row(RowKey::Shared(index), sides.filter(|&sides| sides != NO_SIDES)?))
            });
        let groups =
            self.node.groups.iter().enumerate().filter(|(group, _)| self.groups[*group]).map(|(group, state)| {
                row(RowKey::Convexity { group, block: state.block }, (state.open as f64, state.open as f64))
            });
        let local = self.node.local.iter().zip(&self.local).filter(|(_, wanted)| **wanted);
        let local =
            local.map(|((local, lower, upper), _)| row(RowKey::Local(Rc::new(local.clone())), (*lower, *upper)));
        shared.chain(groups).chain(local).collect()
    }
}
