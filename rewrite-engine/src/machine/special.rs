//! Redexes that rules do not rewrite: built-ins, and calls whose result is remembered.

use super::reduce::{Next, Redex, Task};
use super::{Flow, Machine};
use crate::builtins::Builtin;
use crate::{RewriteErrorKind, Term};

impl<'r> Machine<'r, '_> {
    /// Runs a built-in; `None` if it does not apply.
    #[inline(never)]
    pub(super) fn builtin(&mut self, builtin: Builtin, redex: &mut Redex, task: &Task) -> Flow<Option<Next<'r>>> {
        let arguments = &self.stack[task.base..][..redex.arity as usize];
        let outcome = match builtin {
            Builtin::Binary(operator) => match operator.on_immediates(arguments[0], arguments[1]) {
                Some(result) => return Ok(Some(Next::Term(result))),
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
                redex.term = Term::NONE;
                Ok(None)
            }
        };
        let Some(result) = outcome.map_err(|kind| self.budget.fail(kind))? else { return Ok(None) };
        if !self.is_normal(result) && self.store.functor(result).is_some() {
            self.step()?;
        }
        Ok(Some(Next::Term(result)))
    }

    /// Rewrites a call once in a run. It sees no context, since its result is used in others.
    #[inline(never)]
    pub(super) fn memoised(&mut self, mut redex: Redex, task: &Task) -> Flow<Next<'r>> {
        let call = self.intern(&mut redex, task);
        let result = match self.memo.get(&call) {
            Some(&result) => result,
            None => {
                self.stack.extend_from_within(task.base..task.base + redex.arity as usize);
                let miss = Next::Redex(Redex { is_memo_miss: true, ..redex });
                let result = self.without_context(|machine| machine.run(miss, None))?;
                self.memo.insert(call, result);
                result
            }
        };
        Ok(if result == call { self.finish(redex, task) } else { Next::Term(result) })
    }
}
