//! ACD term rewriting: associative-commutative matching with conjunctive context.

mod builtins;
mod code;
mod compile;
mod display;
mod host;
mod lint;
mod machine;
mod operators;
mod order;
mod rule_set;
mod run;
mod saturate;
mod store;
mod syntax;

pub use host::{BuiltinId, Host, HostError, NoHost};
pub use lint::Warning;
pub use rule_set::{RuleInfo, RuleSet};
pub use run::{Firing, Limit, Limits, Observer, RewriteError, RewriteErrorKind, RuleProfile, Run};
pub use saturate::{Ending, Equivalences, Measure, Outcome, SaturationLimits, Step, TermSize};
pub use store::{Location, Store, Symbol, Term, VarId, View};
pub use syntax::{Expr, ExprKind, LoadError, NoImports, Pragma, Program, Resolver, Rule, RuleFile, RuleKind};

/// Runs one level of a recursion over a term, on a new piece of stack if this one is nearly used up.
#[inline]
fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
