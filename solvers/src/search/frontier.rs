//! The nodes that wait to be solved.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use crate::Decision;
use crate::branching::Subject;
use crate::relaxation::Care;

/// The decisions from the root, shared between relatives.
#[derive(Default)]
pub struct Path {
    parent: Option<Rc<Path>>,
    decisions: Vec<Decision>,
    pub depth: usize,
}

impl Path {
    pub fn child(self: &Rc<Self>, decisions: Vec<Decision>) -> Rc<Self> {
        Rc::new(Self { parent: Some(Rc::clone(self)), decisions, depth: self.depth + 1 })
    }

    pub fn root(decisions: Vec<Decision>) -> Rc<Self> {
        Rc::new(Self { parent: None, decisions, depth: 0 })
    }

    pub fn decisions(&self) -> Vec<Decision> {
        let steps: Vec<_> = std::iter::successors(Some(self), |step| step.parent.as_deref()).collect();
        steps.into_iter().rev().flat_map(|step| step.decisions.iter().cloned()).collect()
    }
}

impl Drop for Path {
    /// A deep path must not be dropped by recursion.
    fn drop(&mut self) {
        let mut next = self.parent.take();
        while let Some(mut step) = next.and_then(Rc::into_inner) {
            next = step.parent.take();
        }
    }
}

/// The split that made a node, for the pseudocosts.
#[derive(Clone, Copy)]
pub struct Origin {
    pub subject: Subject,
    pub value: f64,
    pub side: usize,
    pub parent_cost: f64,
}

pub struct Open<Start> {
    pub path: Rc<Path>,
    pub bound: f64,
    pub start: Option<Rc<Start>>,
    pub origin: Option<Origin>,
    /// A node is first solved cheaply where that is much cheaper, and in full only if it must be.
    pub care: Care,
}

struct Ranked<Start> {
    /// Lower comes first, and then newer.
    rank: f64,
    serial: u64,
    node: Open<Start>,
}

impl<Start> Ord for Ranked<Start> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.rank.total_cmp(&self.rank).then(self.serial.cmp(&other.serial))
    }
}

impl<Start> PartialOrd for Ranked<Start> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<Start> PartialEq for Ranked<Start> {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl<Start> Eq for Ranked<Start> {}

/// Beyond this many nodes, new ones keep no basis, to bound the memory.
const MAX_STARTS: usize = 20_000;

pub struct Frontier<Start> {
    nodes: BinaryHeap<Ranked<Start>>,
    serial: u64,
    best_first: bool,
}

impl<Start> Frontier<Start> {
    pub fn new(best_first: bool) -> Self {
        Self { nodes: BinaryHeap::new(), serial: 0, best_first }
    }

    pub fn push(&mut self, mut node: Open<Start>) {
        self.serial += 1;
        node.start.take_if(|_| self.nodes.len() >= MAX_STARTS);
        self.nodes.push(Ranked { rank: if self.best_first { node.bound } else { 0.0 }, serial: self.serial, node });
    }

    pub fn clear(&mut self) {
        self.nodes.clear();
    }

    pub fn pop(&mut self) -> Option<Open<Start>> {
        self.nodes.pop().map(|ranked| ranked.node)
    }

    /// The least bound of any node.
    pub fn bound(&self) -> f64 {
        let looked_at = if self.best_first { 1 } else { usize::MAX };
        let nodes = self.nodes.peek().into_iter().chain(&self.nodes).take(looked_at);
        nodes.map(|ranked| ranked.node.bound).fold(f64::INFINITY, f64::min)
    }
}
