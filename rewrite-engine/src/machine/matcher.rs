//! Runs the instructions of a plan.

use smallvec::SmallVec;

use super::index::key_hash;
use super::{Flow, Machine};
use crate::code::{HistoryKey, Instruction, Pick, Plan, Procedures, Register, Rest, RestSize};
use crate::store::Kind;
use crate::{Symbol, Term};

impl<'r> Machine<'r, '_> {
    #[inline]
    pub(super) fn get(&self, frame: usize, register: Register) -> Term {
        self.stack[frame + register as usize]
    }

    #[inline]
    pub(super) fn set(&mut self, frame: usize, register: Register, term: Term) {
        self.stack[frame + register as usize] = term;
    }

    /// Whether a plan matches and its guard holds. If so, the frame holds its variables.
    #[inline]
    pub(super) fn try_plan(&mut self, plan: &'r Plan, frame: usize) -> Flow<bool> {
        let interrupted = self.profiler.as_mut().map(|profiler| profiler.attempt(plan.rule));
        let matched = self.matches(&plan.code, frame).inspect_err(|_| self.budget.blame(plan.rule))?;
        if let (false, Some(profiler), Some(interrupted)) = (matched, &mut self.profiler, interrupted) {
            profiler.switch_to(interrupted);
        }
        Ok(matched)
    }

    pub(super) fn matches(&mut self, mut code: &'r [Instruction], frame: usize) -> Flow<bool> {
        while let [instruction, remaining @ ..] = code {
            code = remaining;
            let holds = match *instruction {
                Instruction::Unpack { source, functor, arity, first } => {
                    self.unpack(self.get(frame, source), functor, arity, frame + first as usize)
                }
                Instruction::Count { source, functor, least, most } => {
                    let operands = self.store.nested_operands(functor, self.store.bare(self.get(frame, source)));
                    operands.is_some_and(|operands| (least..=most).contains(&(operands.len() as u32)))
                }
                Instruction::Constant { source, term } => self.store.bare(self.get(frame, source)) == term,
                Instruction::Same(left, right) => self.store.equal(self.get(frame, left), self.get(frame, right)),
                Instruction::Type(source, test) => test.holds(self.store, self.get(frame, source)),
                Instruction::Pick(ref pick) => return self.pick(pick, code, frame),
                Instruction::Rest(ref rest) => self.rest(rest, frame),
                Instruction::Partner(ref lookup) => return self.partner(lookup, code, frame),
                Instruction::Context(ref lookup) => return self.conjunct(lookup, code, frame),
                Instruction::Fresh(target, name) => {
                    self.make_variable(name, frame, target);
                    true
                }
                Instruction::Test(ref test) => match self.at_once(test, frame) {
                    Some(Term::TRUE) => true,
                    Some(Term::FALSE) => false,
                    _ => self.evaluate(test, frame, None).map(|result| self.store.bare(result) == Term::TRUE)?,
                },
                Instruction::Evaluate(ref value, target) => {
                    let value = self.evaluate(value, frame, None)?;
                    self.set(frame, target, value);
                    !self.is_stuck_builtin(value)
                }
                Instruction::Commit(_, None) if self.observer.is_none() => true,
                Instruction::Commit(rule, ref history) => self.commit(rule, history.as_deref(), frame),
                Instruction::Emit(ref registers) => {
                    let hash = self.key_of(registers, frame);
                    self.keys.push(hash);
                    false
                }
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline]
    fn unpack(&mut self, term: Term, functor: Symbol, arity: u32, first: usize) -> bool {
        let term = self.store.bare(term);
        let fits = self
            .store
            .node(term)
            .is_some_and(|node| node.head == functor.0 && node.arity == arity && node.kind == Kind::App);
        if fits {
            match *self.store.children(term) {
                [only] => self.stack[first] = only,
                [left, right] => (self.stack[first], self.stack[first + 1]) = (left, right),
                ref arguments => self.stack[first..][..arguments.len()].copy_from_slice(arguments),
            }
        }
        fits
    }

    pub(super) fn make_variable(&mut self, name: Symbol, frame: usize, target: Register) {
        let variable = self.store.fresh_variable_named(name);
        self.at.into_iter().for_each(|at| self.store.locate(variable, at));
        self.set(frame, target, variable);
    }

    pub(super) fn key_of(&mut self, registers: &[Register], frame: usize) -> u32 {
        key_hash(registers.iter().map(|&register| self.store.strip(self.stack[frame + register as usize])))
    }

    /// Whether one of the picks with these targets chose the member at `position`.
    #[inline]
    pub(super) fn is_taken(&self, targets: &[Register], frame: usize, position: usize) -> bool {
        targets.iter().any(|&target| self.get(frame, target + 1).0 as usize == position)
    }

    #[inline(never)]
    fn pick(&mut self, pick: &Pick, then: &'r [Instruction], frame: usize) -> Flow<bool> {
        let source = self.get(frame, pick.members.source);
        // Equal members are neighbours, and one of them is as good as another.
        let mut tried = Term::NONE;
        for position in 0..pick.members.of(source, self.store).len() {
            let member = pick.members.of(source, self.store)[position];
            let fits = pick.functor.is_none() || pick.functor == self.store.functor(member);
            if !fits || member == tried || self.is_taken(&pick.taken, frame, position) {
                continue;
            }
            tried = member;
            self.set(frame, pick.target, member);
            self.set(frame, pick.target + 1, Term(position as u32));
            self.budget.tick()?;
            if self.matches(then, frame)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline(never)]
    fn rest(&mut self, rest: &Rest, frame: usize) -> bool {
        let (source, functor) = (self.get(frame, rest.members.source), rest.members.functor);
        let members = rest.members.of(source, self.store).iter().enumerate();
        let mut left: SmallVec<[Term; 16]> = members
            .filter(|&(position, _)| !self.is_taken(&rest.taken, frame, position))
            .map(|(_, &term)| term)
            .collect();
        let fits = rest.minus.iter().all(|&value| self.subtract(&mut left, self.get(frame, value), functor))
            && match rest.size {
                RestSize::Empty => left.is_empty(),
                RestSize::NotEmpty => !left.is_empty(),
                RestSize::Any => true,
            };
        if let (true, Some(target)) = (fits, rest.target) {
            let term = if let [only] = left[..] { only } else { self.part_of(source, functor, &left) };
            self.set(frame, target, term);
        }
        fits
    }

    /// Some of the members of `source` as one term.
    fn part_of(&mut self, source: Term, functor: Symbol, members: &[Term]) -> Term {
        let part = self.store.app_as_given(functor, members);
        self.store.location(source).into_iter().for_each(|at| self.store.locate(part, at));
        if functor == Symbol::AND && self.code.propagates {
            self.histories.inherit(part, self.store.bare(source));
        }
        // Fewer operands allow no further join, but a rule on the whole term may apply now.
        let procedure = self.procedure(self.code.procedures.find(functor, Procedures::AC));
        let mark = self.store.node(source).map_or(0, |node| node.mark);
        if procedure.inert && !members.is_empty() && (mark == self.normal || mark == self.context.stamp) {
            self.store.set_mark(part, mark, self.normal);
        }
        part
    }

    /// Removes a value from the operands of `functor`: itself if it is there, or else each of its own operands.
    fn subtract(&mut self, operands: &mut SmallVec<[Term; 16]>, value: Term, functor: Symbol) -> bool {
        let parts = self.store.nested_operands(functor, self.store.bare(value)).map(<[Term]>::to_vec);
        let mut remove = |term: Term| {
            let position = operands.iter().position(|&operand| self.store.equal(operand, term));
            position.map(|position| operands.remove(position)).is_some()
        };
        remove(value) || parts.is_some_and(|parts| parts.into_iter().all(remove))
    }

    #[inline(never)]
    fn commit(&mut self, rule: u32, history: Option<&HistoryKey>, frame: usize) -> bool {
        let mut record = None;
        if let Some(key) = history {
            // A term outside any conjunction is only being probed; it fires once it is in one.
            let Some(new) = self.record_of(rule, key, frame) else { return true };
            if self.innermost().history.contains(&new) {
                return false;
            }
            record = Some(new);
        }
        let allowed = self.observer.as_mut().is_none_or(|observer| observer.allow(rule as usize));
        if let (true, Some(record)) = (allowed, record) {
            self.innermost().history.insert(record);
            self.budget.entries += 1;
        }
        allowed
    }
}
