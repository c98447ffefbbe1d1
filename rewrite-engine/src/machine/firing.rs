//! Tries a rule on one term, and the bookkeeping of any firing.

use smallvec::SmallVec;

use super::history::PROBE;
use super::task::{Next, Task};
use super::{Flow, Machine};
use crate::code::{Plan, TermRule};
use crate::{Firing, Symbol, Term};

impl<'r> Machine<'r, '_> {
    /// Fires a rule if it applies, and says what to do next; `None` means to try the next rule.
    #[inline]
    pub(super) fn attempt(&mut self, rule: &'r TermRule, task: &mut Task<'r>) -> Flow<Option<Next>> {
        if !rule.consumed.is_empty() && !task.is_annotated() {
            return Ok(None);
        }
        let plan = &rule.plan;
        let frame = task.base + if rule.takes_arguments { 0 } else { task.arity };
        self.stack.resize(frame + plan.registers as usize, Term::NONE);
        if let Some(register) = rule.subject {
            let subject = self.intern(task);
            self.locate(subject);
            self.set(frame, register, subject);
        }
        if let Some(register) = rule.annotations {
            self.set(frame, register, task.annotations);
        }
        if let Some(entry) = rule.entry {
            return self.propagate(plan, frame, entry, task);
        }
        if !self.try_plan(plan, frame)? {
            return Ok(None);
        }
        self.fire(plan, frame)?;
        if !rule.consumed.is_empty() || self.observer.is_some() {
            self.consume_and_report(rule, frame, task);
        }
        Ok(Some(task.then_body(&plan.body, frame)))
    }

    #[inline(never)]
    fn consume_and_report(&mut self, rule: &TermRule, frame: usize, task: &mut Task<'r>) {
        let before = self.is_watched(&rule.plan).then(|| {
            let bare = self.intern(task);
            self.annotated(bare, task)
        });
        let annotations = self.store.annotations(task.annotations).iter().enumerate();
        let kept = annotations.filter(|&(position, _)| !self.is_taken(&rule.consumed, frame, position));
        let kept: SmallVec<[Term; 4]> = kept.map(|(_, &annotation)| annotation).collect();
        task.annotations = self.store.annotate_all(Term::NIL, &kept);
        if let Some(before) = before {
            let after = self.instantiate(&rule.plan.body, frame);
            let after = self.annotated(after, task);
            self.report(&rule.plan, frame, before, after);
        }
    }

    /// Tries a propagation rule with one head. A term that is no conjunct becomes one, if the rule has work for it.
    #[inline(never)]
    fn propagate(&mut self, plan: &'r Plan, frame: usize, entry: u32, task: &mut Task<'r>) -> Flow<Option<Next>> {
        // Whether it fires depends on where the term stands, so the term is not normal everywhere.
        self.context.uses += 1;
        let head = self.annotated(task.term, task);
        if task.parent == Some(Symbol::AND) {
            let current = Term(self.innermost().current);
            self.set(frame, entry, current);
            while self.try_plan(plan, frame)? {
                self.fire(plan, frame)?;
                self.add_propagated(plan, frame, &[head]);
            }
            return Ok(None);
        }
        self.set(frame, entry, PROBE);
        if self.histories.was_extracted(head) || !self.try_plan(plan, frame)? {
            return Ok(None);
        }
        let result = self.conjunction(Symbol::AND, head)?;
        if result == head {
            return Ok(Some(self.finish(task)));
        }
        task.annotations = Term::NIL;
        Ok(Some(self.after_joins(Symbol::AND, result, task)))
    }

    /// Sends the body of a propagation rule to the conjunction of its heads.
    pub(super) fn add_propagated(&mut self, plan: &Plan, frame: usize, heads: &[Term]) {
        let body = self.instantiate(&plan.body, frame);
        self.innermost().arrivals.push(body);
        if self.is_watched(plan) {
            let before = self.store.app(Symbol::AND, heads);
            let after = self.store.app(Symbol::AND, &[before, body]);
            self.report(plan, frame, before, after);
        }
    }

    /// Counts a firing and makes the variables of its body.
    #[inline]
    pub(super) fn fire(&mut self, plan: &Plan, frame: usize) -> Flow<()> {
        self.step()?;
        self.budget.remember(plan.rule);
        if let Some(profiler) = &mut self.profiler {
            profiler.rules[plan.rule as usize].firings += 1;
        }
        plan.fresh.iter().for_each(|&(target, name)| self.make_variable(name, frame, target));
        if self.code.uses_context {
            self.note_conjuncts(plan, frame);
        }
        Ok(())
    }

    #[inline(never)]
    fn note_conjuncts(&mut self, plan: &Plan, frame: usize) {
        for &target in &plan.context {
            let (entry, set) = (self.get(frame, target + 1).0, self.get(frame, target + 2).0);
            self.sets[set as usize].hurry(entry);
        }
        if self.code.propagates {
            plan.extracted
                .iter()
                .for_each(|&target| self.histories.note_extracted(self.stack[frame + target as usize]));
        }
    }

    pub(super) fn is_watched(&self, plan: &Plan) -> bool {
        self.observer.as_ref().is_some_and(|observer| observer.watches(plan.rule as usize))
    }

    pub(super) fn report(&mut self, plan: &Plan, frame: usize, before: Term, after: Term) {
        let context: Vec<Term> = plan.context.iter().map(|&target| self.get(frame, target)).collect();
        let firing = Firing { rule: plan.rule as usize, before, after, context: &context, location: self.at };
        if let Some(observer) = &mut self.observer {
            observer.fired(&firing, self.store);
        }
    }
}
