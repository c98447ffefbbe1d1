//! Depth-first search over the items, heaviest first, with bounds from the [`Table`].
//!
//! Each node tries its most promising child first. With an exact table and no conflicts that leads straight to an
//! optimum, and every other child is pruned.

use std::ops::Range;

use super::cliques::Cliques;
use super::instance::{Instance, Packing};
use super::table::Table;
use crate::Stop;

/// Steps between looks at the clock.
const POLL: i64 = 1 << 16;

pub(super) struct Search<'a> {
    instance: &'a Instance,
    table: &'a Table,
    stop: &'a Stop,
    /// Profits closer than this count as equal.
    tolerance: f64,
    /// An item is out of play while its entry is positive.
    pub blocked: Vec<u32>,
    path: Packing,
    /// What is left of each further resource.
    stocks: Vec<i64>,
    cliques: Option<Cliques>,
    /// The bounds by cliques of each node on the path, one after another.
    clique_bounds: Vec<f64>,
    /// Only a packing that earns more is of interest.
    floor: f64,
    best: Option<Packing>,
    steps_left: i64,
    next_poll: i64,
}

/// The result of one search.
pub(super) struct Searched {
    /// The best packing above the floor, with its profit.
    pub best: Option<(Packing, f64)>,
    /// Whether the search ran to its end.
    pub complete: bool,
}

struct Node {
    /// The lightest item that may be taken next.
    last: usize,
    room: i64,
    profit: f64,
    /// Where its bounds by cliques start.
    clique_bounds: usize,
}

#[derive(Clone, Copy, PartialEq)]
struct Child {
    item: usize,
    copies: i64,
    bound: f64,
}

impl<'a> Search<'a> {
    pub fn new(instance: &'a Instance, table: &'a Table, tolerance: f64, stop: &'a Stop) -> Self {
        Self {
            instance,
            table,
            stop,
            tolerance,
            blocked: vec![0; instance.items.len()],
            path: Vec::new(),
            stocks: instance.resources.iter().map(|resource| resource.1).collect(),
            cliques: Cliques::new(instance),
            clique_bounds: Vec::new(),
            floor: 0.0,
            best: None,
            steps_left: 0,
            next_poll: 0,
        }
    }

    /// Looks for the best packing that earns more than `floor` and whose heaviest item is among `leaders`.
    pub fn run(&mut self, leaders: Range<usize>, floor: f64, steps: i64) -> Searched {
        (self.floor, self.steps_left, self.next_poll) = (floor, steps, steps - POLL);
        self.visit(leaders, self.instance.capacity, 0.0);
        Searched { best: self.best.take().map(|packing| (packing, self.floor)), complete: self.steps_left > 0 }
    }

    /// No packing whose heaviest item is `leader` earns more.
    pub fn leader_bound(&self, leader: usize) -> f64 {
        const TRIED: i64 = 256;
        let (item, capacity) = (&self.instance.items[leader], self.instance.capacity);
        if item.count > TRIED {
            return self.table.bound(leader + 1, capacity);
        }
        (1..=item.count).map(|copies| self.child(leader, copies, capacity, 0.0).bound).fold(f64::NEG_INFINITY, f64::max)
    }

    fn visit(&mut self, choices: Range<usize>, room: i64, profit: f64) {
        let fitting = self.instance.items[..choices.end].partition_point(|item| item.weight <= room);
        let node = Node { last: choices.start, room, profit, clique_bounds: self.clique_bounds.len() };
        if let Some(cliques) = &mut self.cliques {
            let work = cliques.push_bounds(self.instance, &self.blocked[..fitting], room, &mut self.clique_bounds);
            self.steps_left -= work as i64;
        }
        let (mut first, mut cursor) = (None::<Child>, (fitting, 0));
        while let Some(child) = self.next_child(&node, &mut cursor, first.map_or(self.floor, |first| first.bound)) {
            first = Some(child);
        }
        if let Some(first) = first {
            self.descend(first, room, profit);
            cursor = (fitting, 0);
            while first.bound > self.floor + self.tolerance
                && let Some(child) = self.next_child(&node, &mut cursor, self.floor)
            {
                if child != first {
                    self.descend(child, room, profit);
                }
            }
        }
        self.clique_bounds.truncate(node.clique_bounds);
        if profit > self.floor && self.instance.capacity - room >= self.instance.least {
            self.floor = profit;
            self.best.get_or_insert_default().clone_from(&self.path);
        }
    }

    /// The next child whose bound is above `floor`. The cursor is an item and the copies of it still to be tried.
    #[inline]
    fn next_child(&mut self, node: &Node, cursor: &mut (usize, i64), floor: f64) -> Option<Child> {
        let (needed, (item, copies)) = (floor + self.tolerance, cursor);
        loop {
            while *copies == 0 {
                if *item <= node.last {
                    return None;
                }
                *item -= 1;
                if self.blocked[*item] == 0 {
                    *copies = self.fitting(*item, node.room);
                }
            }
            let by_cliques = self.clique_bounds.get(node.clique_bounds + *item).copied().unwrap_or(f64::INFINITY);
            let by_table = self.table.bound(*item + 1, node.room);
            if !self.take_step() || node.profit + by_table <= needed || node.profit + by_cliques <= needed {
                return None;
            }
            let child = self.child(*item, *copies, node.room, node.profit);
            // Fewer copies of the lightest item leave room that nothing can use.
            *copies = if *item == 0 && self.instance.items[0].profit > 0.0 { 0 } else { *copies - 1 };
            if child.bound > needed {
                return Some(child);
            }
        }
    }

    #[inline]
    fn fitting(&self, item: usize, room: i64) -> i64 {
        let limit = |copies: i64, ((weights, _), &stock): (&(Vec<i64>, i64), &i64)| match weights[item] {
            weight if weight > stock => 0,
            weight if copies > 1 && weight > 0 => copies.min(stock / weight),
            _ => copies,
        };
        self.instance.resources.iter().zip(&self.stocks).fold(self.instance.items[item].fitting(room), limit)
    }

    fn draw(&mut self, item: usize, copies: i64) {
        self.stocks.iter_mut().zip(&self.instance.resources).for_each(|(stock, it)| *stock -= copies * it.0[item]);
    }

    #[inline]
    fn child(&self, item: usize, copies: i64, room: i64, profit: f64) -> Child {
        let own = &self.instance.items[item];
        let bound = profit + copies as f64 * own.profit + self.table.bound(item, room - copies * own.weight);
        Child { item, copies, bound }
    }

    #[inline]
    fn take_step(&mut self) -> bool {
        self.steps_left -= 1;
        if self.steps_left < self.next_poll {
            self.next_poll = self.steps_left - POLL;
            if self.stop.is_due() {
                self.steps_left = 0;
            }
        }
        self.steps_left > 0
    }

    fn descend(&mut self, child: Child, room: i64, profit: f64) {
        let item = &self.instance.items[child.item];
        let excluded = self.instance.excludes.get(child.item).map_or(&[][..], Vec::as_slice);
        let (room, profit) = (room - child.copies * item.weight, profit + child.copies as f64 * item.profit);
        excluded.iter().for_each(|&other| self.blocked[other as usize] += 1);
        self.draw(child.item, child.copies);
        self.path.push((child.item, child.copies));
        if self.path.len().is_multiple_of(64) {
            stacker::maybe_grow(1 << 17, 1 << 21, || self.visit(0..child.item, room, profit));
        } else {
            self.visit(0..child.item, room, profit);
        }
        self.path.pop();
        self.draw(child.item, -child.copies);
        excluded.iter().for_each(|&other| self.blocked[other as usize] -= 1);
    }
}
