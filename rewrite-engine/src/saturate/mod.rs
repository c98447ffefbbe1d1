//! Equality saturation with egg: the `<==>` rules.
//!
//! An e-graph holds many equal terms at once. Each round finds every match of every equivalence, in both directions
//! where it can, and adds the other side to the class of the match. Nothing is lost by a rewrite, so the order of the
//! rules does not matter. At the end the cheapest member of the first term's class is taken.
//!
//! All limits are counts, so a run is repeatable.

mod cheapest;
mod direction;
mod graph;
mod round;
mod search;
#[cfg(test)]
mod tests;

use direction::Direction;
use round::Saturator;

use crate::{Host, LoadError, Program, RewriteError, RuleKind, RuleSet, Run, Store, Term};

/// Says which of two equal terms is better. Of two with one cost, the smaller is.
pub trait Measure {
    /// The cost of a term.
    fn cost(&mut self, term: Term, store: &mut Store, host: &mut dyn Host) -> u64;

    /// Whether rules must leave the inside of this compound term alone. An annotated term is always opaque.
    fn is_opaque(&mut self, _term: Term, _store: &mut Store, _host: &mut dyn Host) -> bool {
        false
    }
}

/// The number of functors and leaves.
#[derive(Clone, Copy, Debug, Default)]
pub struct TermSize;

impl Measure for TermSize {
    fn cost(&mut self, term: Term, store: &mut Store, _: &mut dyn Host) -> u64 {
        round::size(term, store, &mut Default::default())
    }
}

/// Where a saturation gives up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SaturationLimits {
    /// No rule is applied once the e-graph has this many nodes.
    pub nodes: usize,
    /// How often all rules are tried.
    pub iterations: usize,
}

/// Why a saturation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// No rule adds anything.
    Saturated,
    /// The two terms of a proof met.
    Proved,
    /// [`SaturationLimits::nodes`] was reached, or there were too many matches for a graph of that size.
    Nodes,
    /// [`SaturationLimits::iterations`] was reached.
    Iterations,
}

/// One use of an equivalence in a chain of equal terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// The number of the rule in its [`Program`].
    pub rule: usize,
    /// Whether it is read from right to left.
    pub backwards: bool,
    /// The whole term after this step.
    pub term: Term,
}

/// What a saturation found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// The chain from the first term to the cheaper one, or to the goal. `None` if none was found.
    pub steps: Option<Vec<Step>>,
    /// Why the search ended.
    pub ending: Ending,
    /// The size of the e-graph then.
    pub nodes: usize,
}

/// The equivalences of a [`Program`], compiled. Its other rules are there for guards and right sides to call.
///
/// ```
/// # use rewrite_engine::*;
/// let file = RuleFile::new("factor.acd", "factor @ A * B + A * C <==> A * (B + C).");
/// let (program, mut store) = (Program::load(&[file], &NoImports)?, Store::new());
/// let rules = Equivalences::compile(&program, &mut store, &NoHost)?;
///
/// let term = store.parse("x * y + 1 + z * x")?;
/// let limits = SaturationLimits { nodes: 100, iterations: 5 };
/// let outcome = rules.improve(term, &mut TermSize, limits, &mut store, &mut NoHost, &mut Run::default())?;
/// assert_eq!(outcome.steps.unwrap()[0].term, store.parse("1 + x * (y + z)")?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Equivalences {
    directions: Vec<Direction>,
    /// The program's own rules, then one for each direction.
    answers: RuleSet,
    /// How many rules the program has.
    rules: usize,
}

impl Equivalences {
    /// Compiles every rule of `program`.
    pub fn compile(program: &Program, store: &mut Store, host: &dyn Host) -> Result<Self, LoadError> {
        // This declares the AC operators, which patterns must know.
        RuleSet::compile(&Program { rules: Vec::new(), ..program.clone() }, store, host)?;
        let (mut directions, mut extended) = (Vec::new(), program.clone());
        for (number, rule) in program.rules.iter().enumerate().filter(|(_, rule)| rule.kind == RuleKind::Equivalence) {
            for direction in Direction::of(number, rule, store).map_err(|it| it.in_file(&program.files[rule.file]))? {
                extended.rules.push(direction.answering_rule(directions.len(), rule));
                directions.push(direction);
            }
        }
        Ok(Equivalences { directions, answers: RuleSet::compile(&extended, store, host)?, rules: program.rules.len() })
    }

    /// Looks for a term that equals `term` and costs strictly less.
    ///
    /// The observer of `run` is asked to allow each equivalence once. The profile counts matches as attempts, and
    /// those that taught the e-graph something as firings.
    pub fn improve(
        &self,
        term: Term,
        measure: &mut dyn Measure,
        limits: SaturationLimits,
        store: &mut Store,
        host: &mut dyn Host,
        run: &mut Run<'_>,
    ) -> Result<Outcome, RewriteError> {
        Saturator::new(self, measure, limits, store, host, run).improve(term)
    }

    /// Looks for a chain of equivalences between two terms.
    pub fn prove(
        &self,
        [from, to]: [Term; 2],
        limits: SaturationLimits,
        store: &mut Store,
        host: &mut dyn Host,
        run: &mut Run<'_>,
    ) -> Result<Outcome, RewriteError> {
        Saturator::new(self, &mut TermSize, limits, store, host, run).prove(from, to)
    }
}
