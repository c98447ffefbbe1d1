//! Redexes that rules do not rewrite: built-ins, and calls whose result is remembered.

use super::task::{Next, Task};
use super::{Flow, Machine};
use crate::builtins::Builtin;
use crate::{RewriteErrorKind, Term, View};

impl<'r> Machine<'r, '_> {
    /// Runs a built-in; `None` if it does not apply.
    #[inline(never)]
    pub(super) fn builtin(&mut self, builtin: Builtin, task: &mut Task<'r>) -> Flow<Option<Next>> {
        let arguments = &self.stack[task.base..][..task.arity];
        let outcome = match builtin {
            Builtin::Binary(operator) => match operator.on_immediates(arguments[0], arguments[1]) {
                Some(result) => return Ok(Some(task.then_term(result))),
                None => operator.apply(self.store, arguments[0], arguments[1]).map_err(RewriteErrorKind::Builtin),
            },
            Builtin::Function(function) => function(self.store, arguments).map_err(RewriteErrorKind::Builtin),
            Builtin::Host(id) => self.host.call(id, arguments, self.at, self.store).map_err(RewriteErrorKind::Host),
            Builtin::TopLevel => {
                self.top_level.push(arguments[1]);
                Ok(Some(arguments[0]))
            }
            Builtin::WithContext => {
                self.stack[task.base + 1] = self.normalise_beside(arguments[1], arguments[0])?;
                task.term = Term::NONE;
                Ok(None)
            }
        };
        let Some(result) = outcome.map_err(|kind| self.budget.fail(kind))? else { return Ok(None) };
        if !self.is_normal(result) && self.store.functor(result).is_some() {
            self.step()?;
        }
        Ok(Some(task.then_term(result)))
    }

    /// Whether a normal form is the call of a `$` built-in that did not apply.
    pub(super) fn is_stuck_builtin(&self, term: Term) -> bool {
        let View::App(functor, arguments) = self.store.view(term) else { return false };
        let builtin = self.procedure(self.code.procedures.find(functor, arguments.len())).builtin;
        !matches!(builtin, None | Some(Builtin::WithContext)) && self.store.name(functor).starts_with('$')
    }

    /// Rewrites a call once in a run. It sees no context, since its result is used in others.
    #[inline(never)]
    pub(super) fn memoised(&mut self, task: &mut Task<'r>) -> Flow<Next> {
        let call = self.intern(task);
        let result = match self.memo.get(&call) {
            Some(&result) => result,
            None => {
                let mut miss = Task { is_memo_miss: true, ..self.new_task(None) };
                self.stack.extend_from_within(task.base..task.base + task.arity);
                let next = miss.then_redex(task.procedure, task.functor, task.arity, call);
                let result = self.without_context(|machine| machine.run(&mut miss, next))?;
                self.memo.insert(call, result);
                result
            }
        };
        Ok(if result == call { self.finish(task) } else { task.then_term(result) })
    }
}
