//! ACD term rewriting: associative-commutative matching with conjunctive context.
//!
//! Terms live in a [`Store`]. A [`RuleSet`] is compiled from `.acd` files, the language of Cadmium, and brings terms
//! to their normal form. `docs/rule-language.md` in the repository is the language's reference.
//!
//! ```
//! use rewrite_engine::{NoHost, NoImports, RuleFile, RuleSet, Run, Store};
//!
//! let text = r"
//!     substitute @ X = Value \ X <=> is_var(X) | Value.
//!     add @ A + B <=> is_int(A) /\ is_int(B) | A $+ B.
//! ";
//! let mut store = Store::new();
//! let rules = RuleSet::load(&[RuleFile::new("example.acd", text)], &NoImports, &mut store, &NoHost)?;
//! let goal = store.parse(r"X = 2 /\ p(1 + Y + X)")?;
//! let result = rules.normalise(goal, &mut store, &mut NoHost, &mut Run::default())?;
//! assert_eq!(store.display(result).to_string(), r"X = 2 /\ p(3 + Y)");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | add built-ins | [`Host`] |
//! | limit, stop, trace or profile a run | [`Run`], [`Observer`] |
//! | read rules as they were written | [`Program`] |
//! | choose among equal forms by `<==>` rules | [`Equivalences`] |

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
pub use store::{Location, Store, Symbol, Term, TermHashing, TermMap, TermSet, VarId, View};
#[doc(hidden)]
pub use syntax::ParsedFile;
pub use syntax::{Expr, ExprKind, LoadError, NoImports, Pragma, Program, Resolver, Rule, RuleFile, RuleKind};

/// Runs one level of a recursion over a term, on a new piece of stack if this one is nearly used up.
#[inline]
fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
