//! How an application adds built-ins.

use std::error::Error;
use std::fmt;

use crate::{Location, Store, Term};

/// A host's own number for one of its built-ins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BuiltinId(pub u32);

/// The application around the engine. Rules call its built-ins as `$name(Arguments)`.
///
/// ```
/// # use rewrite_engine::*;
/// struct Tickets(i64);
///
/// impl Host for Tickets {
///     fn builtin(&self, name: &str, arity: usize) -> Option<BuiltinId> {
///         ((name, arity) == ("ticket", 0)).then_some(BuiltinId(0))
///     }
///
///     fn call(&mut self, _: BuiltinId, _: &[Term], _: Option<Location>, store: &mut Store)
///     -> Result<Option<Term>, HostError> {
///         self.0 += 1;
///         Ok(Some(store.int(self.0)))
///     }
/// }
///
/// let (mut store, mut host) = (Store::new(), Tickets(0));
/// let file = RuleFile::new("queue.acd", "arrive(Who) <=> waiting(Who, $ticket).");
/// let rules = RuleSet::load(&[file], &NoImports, &mut store, &host)?;
/// let goal = store.parse("[arrive(a), arrive(b)]")?;
/// let result = rules.normalise(goal, &mut store, &mut host, &mut Run::default())?;
/// assert_eq!(store.display(result).to_string(), "[waiting(a, 1), waiting(b, 2)]");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Host {
    /// Looks up a built-in by its name, without the `$`. Asked when rules are loaded, after the engine's own.
    fn builtin(&self, name: &str, arity: usize) -> Option<BuiltinId>;

    /// Runs a built-in on normalised arguments; `at` is the location of the term being rewritten.
    ///
    /// The result is normalised in its turn. `None` means that the built-in does not apply: the call stays as it is,
    /// so a guard fails.
    fn call(
        &mut self,
        id: BuiltinId,
        arguments: &[Term],
        at: Option<Location>,
        store: &mut Store,
    ) -> Result<Option<Term>, HostError>;
}

/// The host with no built-ins.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoHost;

impl Host for NoHost {
    fn builtin(&self, _: &str, _: usize) -> Option<BuiltinId> {
        None
    }

    fn call(
        &mut self,
        _: BuiltinId,
        _: &[Term],
        _: Option<Location>,
        _: &mut Store,
    ) -> Result<Option<Term>, HostError> {
        Ok(None)
    }
}

/// Any error of a host's built-in. It ends the run, and the host can downcast it afterwards.
#[derive(Debug)]
pub struct HostError(pub Box<dyn Error + Send + Sync>);

impl HostError {
    /// Wraps an error or a message.
    pub fn new(error: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        HostError(error.into())
    }
}

impl<E: Error + Send + Sync + 'static> From<E> for HostError {
    fn from(error: E) -> Self {
        HostError(Box::new(error))
    }
}

impl fmt::Display for HostError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
