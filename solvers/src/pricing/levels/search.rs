//! Branch-and-bound over the levels of a bin, tallest first.
//!
//! The bounds come from the relaxation with [penalties](super::penalties), filled anew for the pieces that are left
//! whenever a level starts. One set of pieces can be laid out in many ways, so only layouts are tried in which no
//! piece can move up to an earlier level, or change places with a shorter, narrower piece there.

use super::penalties::split_profits;
use super::tables::Tables;
use super::task::{Bin, Task};
use crate::Stop;

/// Steps between looks at the clock.
const POLL: u64 = 1 << 14;
/// What one filling of the tables counts as, for each piece.
const STEPS_A_ROW: u64 = 4;
/// Subgradient rounds before a search with no limit, and before a short one.
const EXACT_ROUNDS: usize = 60;
const HEURISTIC_ROUNDS: usize = 20;
/// After its first bin, a search goes on for at least this long.
const FURTHER_STEPS: u64 = 20_000;

pub(super) struct Found {
    /// Each is better than the one before.
    pub bins: Vec<Bin>,
    /// No bin earns more.
    pub bound: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Open,
    Packed,
    Lost,
}

/// What the current path has earned and must still do.
#[derive(Clone, Copy, Default)]
struct Account {
    profit: f64,
    /// The profit, and the once-paid parts of the open pieces' profits.
    credit: f64,
    /// The number of required pieces that are open.
    owed: usize,
}

pub(super) struct Search<'a> {
    task: &'a Task,
    stop: &'a Stop,
    repeated: Vec<f64>,
    states: Vec<State>,
    /// The pieces that have left the open state, in order.
    trail: Vec<usize>,
    account: Account,
    /// The packed pieces, each with whether it leads a level.
    path: Vec<(usize, bool)>,
    /// Tables for deeper levels, kept for their memory.
    spare: Vec<Tables>,
    scratch: Vec<f64>,
    floor: f64,
    bins: Vec<Bin>,
    steps: u64,
    most_steps: u64,
    next_poll: u64,
}

/// A level that is being filled.
struct Shelf<'t> {
    tables: &'t Tables,
    leader: usize,
    /// The height left above it, and a bound on what can be earned there.
    height: i64,
    above: f64,
}

impl<'a> Search<'a> {
    /// Looks for bins that earn more than `floor`. Once it has one, it goes on only for as long again.
    pub fn run(task: &'a Task, tables: &mut Tables, floor: f64, most_steps: u64, stop: &'a Stop) -> Found {
        let rounds = if most_steps == u64::MAX { EXACT_ROUNDS } else { HEURISTIC_ROUNDS };
        let split = split_profits(task, tables, floor, rounds);
        if split.bound <= floor {
            return Found { bins: Vec::new(), bound: split.bound };
        }
        let states: Vec<_> =
            split.repeated.iter().map(|&it| if it >= 0.0 { State::Open } else { State::Lost }).collect();
        let open = || (0..states.len()).filter(|&index| states[index] == State::Open);
        let credit = open().map(|index| task.pieces[index].profit - split.repeated[index]).sum();
        let account = Account { profit: 0.0, credit, owed: open().filter(|&it| task.pieces[it].required).count() };
        let mut search = Self {
            task,
            stop,
            scratch: split.repeated.clone(),
            repeated: split.repeated,
            states,
            trail: Vec::new(),
            account,
            path: Vec::new(),
            spare: vec![std::mem::take(tables)],
            floor,
            bins: Vec::new(),
            steps: 0,
            most_steps,
            next_poll: POLL,
        };
        stacker::maybe_grow(1 << 20, 1 << 22, || search.start_level(0, task.height));
        *tables = search.spare.pop().unwrap_or_default();
        let bound = if search.steps < search.most_steps { search.floor } else { split.bound };
        Found { bins: search.bins, bound }
    }

    fn promises(&self, more: f64) -> bool {
        self.account.credit + more > self.floor + self.task.tolerance && self.steps < self.most_steps
    }

    /// Tries each open piece from `first` on as the next leader.
    fn start_level(&mut self, first: usize, height: i64) {
        self.note_bin();
        let (pieces, mark) = (&self.task.pieces, self.mark());
        let fitting = first + pieces[first..].partition_point(|piece| piece.height > height);
        if (first..fitting).all(|index| self.lose(index)) && self.states[fitting..].contains(&State::Open) {
            let mut tables = self.spare.pop().unwrap_or_default();
            for index in fitting..pieces.len() {
                self.scratch[index] =
                    if self.states[index] == State::Open { self.repeated[index] } else { f64::NEG_INFINITY };
            }
            tables.fill(self.task, &self.scratch, fitting, height);
            self.count_steps(STEPS_A_ROW * (pieces.len() - fitting) as u64);
            self.try_leaders(&tables, fitting, height);
            self.spare.push(tables);
        }
        self.undo(mark);
    }

    fn try_leaders(&mut self, tables: &Tables, first: usize, height: i64) {
        for leader in first..self.states.len() {
            if !self.promises(tables.stack(leader, height)) {
                break;
            }
            if self.states[leader] != State::Open {
                continue;
            }
            let piece = &self.task.pieces[leader];
            let (room, height) = (self.task.width - piece.width, height - piece.height);
            let shelf = Shelf { tables, leader, height, above: tables.stack(leader + 1, height) };
            self.try_piece(&shelf, leader, room);
            if !self.lose(leader) {
                break;
            }
        }
    }

    /// Puts a piece on the level, which leaves `room`, and goes on from there.
    #[inline]
    fn try_piece(&mut self, shelf: &Shelf, index: usize, room: i64) {
        if self.promises(self.repeated[index] + shelf.tables.filling(index + 1, room) + shelf.above) {
            let mark = self.mark();
            self.path.push((index, index == shelf.leader));
            if self.pack(index) {
                self.fill_level(shelf, index + 1, room);
            }
            self.path.pop();
            self.undo(mark);
        }
    }

    fn fill_level(&mut self, shelf: &Shelf, first: usize, room: i64) {
        let mut last = first;
        for (index, piece) in self.task.pieces.iter().enumerate().skip(first) {
            if piece.width <= room && self.states[index] == State::Open {
                if !self.promises(shelf.tables.filling(index, room) + shelf.above) {
                    break;
                }
                self.try_piece(shelf, index, room - piece.width);
            }
            last = index;
        }
        self.count_steps(1 + (last - first) as u64 / 4);
        let mark = self.mark();
        if self.promises(shelf.above) && self.close_level(shelf.leader, room) && self.promises(shelf.above) {
            self.start_level(shelf.leader + 1, shelf.height);
        }
        self.undo(mark);
    }

    /// Gives up the open pieces that could join the level or take a member's place. Fails if one would gain by it.
    fn close_level(&mut self, leader: usize, room: i64) -> bool {
        let pieces = &self.task.pieces;
        let is_single = |index: usize| pieces[index].mates.is_empty() && !pieces[index].required;
        let members = self.path.iter().rposition(|step| step.1).unwrap_or(0) + 1..self.path.len();
        for (index, piece) in pieces.iter().enumerate().skip(leader + 1) {
            if self.states[index] != State::Open {
                continue;
            }
            let (mut movable, mut gains) = (piece.width <= room, piece.width <= room);
            for &(member, _) in self.path[members.clone()].iter().rev().take_while(|step| step.0 > index) {
                if (0..=room).contains(&(piece.width - pieces[member].width)) {
                    movable = true;
                    gains |= piece.profit >= pieces[member].profit && is_single(member);
                }
            }
            if movable && ((gains && is_single(index) && piece.rivals.is_empty()) || !self.lose(index)) {
                return false;
            }
        }
        true
    }

    fn note_bin(&mut self) {
        let pieces = &self.task.pieces;
        let has_mates = |step: &(usize, bool)| pieces[step.0].mates.iter().all(|&it| self.states[it] == State::Packed);
        if self.account.profit > self.floor && self.account.owed == 0 && self.path.iter().all(has_mates) {
            let levels = self.path.chunk_by(|_, next| !next.1);
            self.bins.push(levels.map(|level| level.iter().map(|step| step.0).collect()).collect());
            self.floor = self.account.profit;
            self.most_steps = self.most_steps.min(2 * self.steps + FURTHER_STEPS);
        }
    }

    fn pack(&mut self, index: usize) -> bool {
        let piece = &self.task.pieces[index];
        self.states[index] = State::Packed;
        self.trail.push(index);
        self.account.profit += piece.profit;
        self.account.credit += self.repeated[index];
        self.account.owed -= usize::from(piece.required);
        piece.rivals.iter().all(|&rival| self.lose(rival))
    }

    /// Leaves a piece out for good, with its mates, if it is still open. Fails if the bin needs it.
    fn lose(&mut self, index: usize) -> bool {
        let pieces = &self.task.pieces;
        if self.states[index] != State::Open {
            return true;
        }
        if pieces[index].required || pieces[index].mates.iter().any(|&mate| self.states[mate] == State::Packed) {
            return false;
        }
        for &lost in pieces[index].mates.iter().chain([&index]) {
            self.states[lost] = State::Lost;
            self.trail.push(lost);
            self.account.credit -= pieces[lost].profit - self.repeated[lost];
        }
        true
    }

    fn mark(&self) -> (usize, Account) {
        (self.trail.len(), self.account)
    }

    fn undo(&mut self, (length, account): (usize, Account)) {
        self.trail.drain(length..).for_each(|index| self.states[index] = State::Open);
        self.account = account;
    }

    fn count_steps(&mut self, steps: u64) {
        self.steps += steps;
        if self.steps >= self.next_poll {
            self.next_poll = self.steps + POLL;
            if self.stop.is_due() {
                self.most_steps = 0;
            }
        }
    }
}
