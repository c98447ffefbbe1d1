//! Counts steps, terms and stack, and explains which rules used them up.

use std::cmp::Reverse;

use super::{Flow, Halt, Machine};
use crate::{Limit, Limits, Location, RewriteError, RewriteErrorKind, RuleSet, Store};

const TICKS_BETWEEN_POLLS: u32 = 4096;
const REMEMBERED_FIRINGS: usize = 256;
const NAMED_RULES: usize = 8;
/// Stack that is kept free, for the matcher and for the host's built-ins.
const STACK_MARGIN: usize = 512 << 10;
const STACK_SEGMENT: usize = 8 << 20;

enum Cause {
    Limit(Limit),
    Other(RewriteErrorKind),
}

pub(super) struct Budget<'a> {
    limits: Limits,
    stop: Option<&'a dyn Fn() -> bool>,
    pub steps: u64,
    ticks_left: u32,
    largest_size: usize,
    /// The entries of the open working sets and of their histories.
    pub entries: usize,
    /// Below this address the stack is too low to go on.
    stack_floor: usize,
    stack_added: usize,
    /// A ring of the latest rules to fire, of which `firings` have been written.
    recent: [u32; REMEMBERED_FIRINGS],
    firings: usize,
    blamed: usize,
    cause: Cause,
}

impl<'a> Budget<'a> {
    pub fn new(limits: Limits, stop: Option<&'a dyn Fn() -> bool>, store: &Store) -> Self {
        Budget {
            limits,
            stop,
            steps: 0,
            ticks_left: TICKS_BETWEEN_POLLS,
            largest_size: store.size().saturating_add(limits.terms),
            entries: 0,
            stack_floor: stack_floor(),
            stack_added: 0,
            recent: [0; REMEMBERED_FIRINGS],
            firings: 0,
            blamed: 0,
            cause: Cause::Other(RewriteErrorKind::Stopped),
        }
    }

    #[cold]
    pub fn fail(&mut self, kind: RewriteErrorKind) -> Halt {
        self.cause = Cause::Other(kind);
        Halt
    }

    #[cold]
    fn exceed(&mut self, limit: Limit) -> Halt {
        self.cause = Cause::Limit(limit);
        Halt
    }

    /// Counts a little work, and now and then asks whether to stop.
    #[inline]
    pub fn tick(&mut self) -> Flow<()> {
        self.ticks_left -= 1;
        if self.ticks_left == 0 { self.poll() } else { Ok(()) }
    }

    #[cold]
    fn poll(&mut self) -> Flow<()> {
        self.ticks_left = TICKS_BETWEEN_POLLS;
        if self.stop.is_some_and(|stop| stop()) { Err(self.fail(RewriteErrorKind::Stopped)) } else { Ok(()) }
    }

    #[inline]
    pub fn remember(&mut self, rule: u32) {
        self.recent[self.firings % REMEMBERED_FIRINGS] = rule;
        self.firings += 1;
    }

    /// Notes a rule whose guard was running when the run ended: guards can recurse without any rule firing.
    #[cold]
    pub fn blame(&mut self, rule: u32) {
        if matches!(self.cause, Cause::Limit(Limit::Stack)) && self.blamed < REMEMBERED_FIRINGS / 2 {
            self.blamed += 1;
            self.remember(rule);
        }
    }

    #[inline]
    pub fn stack_is_low(&self) -> bool {
        stack_address() < self.stack_floor
    }

    pub fn into_error(self, rule_set: &RuleSet, location: Option<Location>) -> RewriteError {
        let rules = self.busiest_rules();
        let limit = match self.cause {
            Cause::Limit(limit) => limit,
            Cause::Other(kind) => return RewriteError { kind, location },
        };
        let mut message = match limit {
            Limit::Steps => format!("rewriting reached the limit of {} steps", self.limits.steps),
            Limit::Terms => format!("rewriting reached the limit of {} terms", self.limits.terms),
            Limit::Stack => format!("rewriting reached the limit of {} MiB of stack", self.limits.stack >> 20),
        };
        let names: Vec<String> = rules.iter().take(NAMED_RULES).map(|&rule| rule_set.info(rule).to_string()).collect();
        if !names.is_empty() {
            message += &format!("; the rules that seem to cycle: {}", names.join(", "));
        }
        RewriteError { kind: RewriteErrorKind::Limit { limit, rules, message }, location }
    }

    /// A rule that fired once is not cycling, and is listed only if none fired more often.
    fn busiest_rules(&self) -> Vec<usize> {
        let mut recent = self.recent[..self.firings.min(REMEMBERED_FIRINGS)].to_vec();
        recent.sort_unstable();
        let mut runs: Vec<&[u32]> = recent.chunk_by(u32::eq).collect();
        runs.sort_by_key(|run| Reverse(run.len()));
        let least = runs.first().map_or(0, |run| run.len().min(2));
        runs.iter().filter(|run| run.len() >= least).map(|run| run[0] as usize).collect()
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let local = 0u8;
    (&raw const local).addr()
}

fn stack_floor() -> usize {
    stacker::remaining_stack().map_or(usize::MAX, |free| stack_address().saturating_sub(free) + STACK_MARGIN)
}

impl Machine<'_, '_> {
    /// Counts a step that could be one of an endless chain.
    #[inline]
    pub(super) fn step(&mut self) -> Flow<()> {
        if self.budget.steps >= self.budget.limits.steps {
            return Err(self.budget.exceed(Limit::Steps));
        }
        self.budget.steps += 1;
        if self.store.size() + self.budget.entries + self.operands.len() / 8 > self.budget.largest_size {
            return Err(self.budget.exceed(Limit::Terms));
        }
        self.budget.tick()
    }

    #[cold]
    #[inline(never)]
    pub(super) fn on_new_stack<T>(&mut self, work: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        if self.budget.stack_added > self.budget.limits.stack.saturating_sub(STACK_SEGMENT) {
            return Err(self.budget.exceed(Limit::Stack));
        }
        let floor = self.budget.stack_floor;
        self.budget.stack_added += STACK_SEGMENT;
        let result = stacker::grow(STACK_SEGMENT, || {
            self.budget.stack_floor = stack_floor();
            work(self)
        });
        self.budget.stack_added -= STACK_SEGMENT;
        self.budget.stack_floor = floor;
        result
    }
}
