//! Every column that is worth remembering, whether in the master or not.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHasher};

use crate::branching::ColumnKind;
use crate::check::dot;
use crate::matrix::Matrix;
use crate::relaxation::Formulation;
use crate::{Column, Terms};

/// Beyond this many values in all, the half that has been idle longest is forgotten: pricing it costs too much.
const CAPACITY: usize = 200_000;

pub struct Pool {
    by_block: Vec<Vec<Rc<Column>>>,
    /// The images of each block's columns again, end to end, so that they are quick to price.
    images: Vec<Matrix>,
    by_hash: FxHashMap<u64, Rc<Column>>,
    /// How many values the columns have in all.
    pub size: usize,
    limit: usize,
    pub clock: u64,
    /// How many columns have been made.
    pub made: usize,
}

impl Pool {
    pub fn new(blocks: usize) -> Self {
        Self {
            by_block: vec![Vec::new(); blocks],
            images: vec![Matrix::default(); blocks],
            by_hash: FxHashMap::default(),
            size: 0,
            limit: CAPACITY,
            clock: 0,
            made: 0,
        }
    }

    /// The true columns of a block.
    pub fn of(&self, block: usize) -> &[Rc<Column>] {
        &self.by_block[block]
    }

    /// Those of a block's true columns whose images cost less than `limit`.
    pub fn cheaper<'p>(&'p self, block: usize, costs: &'p [f64], limit: f64) -> impl Iterator<Item = &'p Rc<Column>> {
        let (columns, images) = (&self.by_block[block], &self.images[block]);
        (0..columns.len()).filter(move |&index| images.dot(index, costs) < limit).map(|index| &columns[index])
    }

    /// The column with these values, which are sorted. It is made if it is new.
    pub fn intern(&mut self, form: &Formulation, block: usize, kind: ColumnKind, values: Terms) -> Rc<Column> {
        let mut hasher = FxHasher::default();
        (block, kind).hash(&mut hasher);
        values.iter().for_each(|(own, value)| (own, value.to_bits().rotate_left(16)).hash(&mut hasher));
        let same = |known: &&Rc<Column>| (known.block, known.kind) == (block, kind) && known.values == values;
        if let Some(known) = self.by_hash.get(&hasher.finish()).filter(same) {
            return Rc::clone(known);
        }
        let image = form.image(block, &values);
        let (id, cost, last_used) = (self.made, dot(&image, &form.costs), self.clock.into());
        let column = Rc::new(Column { id, block, kind, values, image, cost, last_used, known: Default::default() });
        self.made += 1;
        self.by_hash.insert(hasher.finish(), Rc::clone(&column));
        if kind != ColumnKind::Relaxed {
            self.size += column.values.len() + 1;
            self.images[block].push(column.image.iter().copied());
            self.by_block[block].push(Rc::clone(&column));
        }
        column
    }

    pub fn forget_relaxed(&mut self) {
        self.by_hash.retain(|_, column| column.kind != ColumnKind::Relaxed);
    }

    /// Keeps the pool within its capacity. The columns `in_use` stay.
    pub fn trim(&mut self, in_use: impl Iterator<Item = Rc<Column>>) {
        if self.size <= self.limit {
            return;
        }
        in_use.for_each(|column| column.last_used.set(u64::MAX));
        let mut times: Vec<_> = self.by_block.iter().flatten().map(|column| column.last_used.get()).collect();
        let middle = times.len() / 2;
        let median = (*times.select_nth_unstable(middle).1).min(u64::MAX - 1);
        self.by_hash.retain(|_, column| column.last_used.get() > median);
        self.by_block.iter_mut().for_each(|columns| columns.retain(|column| column.last_used.get() > median));
        self.size = 0;
        self.images.fill(Matrix::default());
        for column in self.by_block.iter().flatten() {
            column.last_used.set(column.last_used.get().min(self.clock));
            self.size += column.values.len() + 1;
            self.images[column.block].push(column.image.iter().copied());
        }
        self.limit = CAPACITY.max(2 * self.size);
    }
}
