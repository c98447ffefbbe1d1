//! Reading the constraints that the rules have left in one part.

use indexmap::IndexSet;
use rewrite_engine::{Location, Store, Term, TermHashing, View};
use rustc_hash::FxHashMap;
use spelter_frontend::{Diagnostic, Kind, Origin};
use spelter_solvers::{Constraint, Language, Part, Row, Terms, Variable};

use crate::builtins::{Comparison, Linear, ModelHost, Relation, elements, is_variable, number, ranges, shape};

/// The term of each variable of a part, by its index.
pub(super) type Scalars = IndexSet<Term, TermHashing>;

/// A part, as far as it has been read.
#[derive(Default)]
pub(super) struct PartReader {
    pub part: Part,
    pub scalars: Scalars,
    /// Terms that mean another in this part.
    pub aliases: FxHashMap<Term, Term>,
}

/// What reading needs beside the part.
pub(super) struct Context<'a> {
    pub host: &'a mut ModelHost,
    pub store: &'a mut Store,
    /// One warning of wide coefficients is enough.
    pub has_warned: bool,
}

impl PartReader {
    /// The index of a variable, or of a fixed variable that stands for a number.
    pub fn index(&mut self, scalar: Term, context: &mut Context) -> usize {
        let scalar = context.store.bare(scalar);
        let scalar = self.aliases.get(&scalar).copied().unwrap_or(scalar);
        let (index, is_new) = self.scalars.insert_full(scalar);
        if is_new {
            self.part.variables.push(context.variable(scalar));
        }
        index
    }

    pub fn terms(&mut self, linear: &Linear, context: &mut Context) -> Terms {
        let mut terms: Terms =
            linear.terms.iter().map(|&(scalar, factor)| (self.index(scalar, context), factor)).collect();
        if !self.aliases.is_empty() {
            terms.sort_by_key(|&(index, _)| index);
            terms.dedup_by(|later, kept| {
                kept.1 += if later.0 == kept.0 { later.1 } else { 0.0 };
                later.0 == kept.0
            });
            terms.retain(|&(_, factor)| factor != 0.0);
        }
        terms
    }

    /// Adds a constraint, or says that the rules have not lowered it far enough for the solver.
    pub fn read(&mut self, item: Term, language: Language, context: &mut Context) -> Result<(), Diagnostic> {
        let (constraint, at) = (context.store.arguments(item)[0], context.store.location(item));
        if let Some(row) = self.row(constraint, at, context)? {
            if language == Language::Linear {
                context.warn_if_wide(&row.terms, at);
            }
            self.part.rows.push(row);
            return Ok(());
        }
        let native = (language == Language::FiniteDomain).then(|| self.native(constraint, at, context)).flatten();
        let native = native.ok_or_else(|| context.unlowered(constraint, at))?;
        self.part.constraints.push(native);
        Ok(())
    }

    pub fn row(
        &mut self,
        constraint: Term,
        at: Option<Location>,
        context: &mut Context,
    ) -> Result<Option<Row>, Diagnostic> {
        if constraint == Term::FALSE {
            return Ok(Some(Row { terms: Vec::new(), lower: 1.0, upper: f64::INFINITY }));
        }
        let Some(comparison) = Comparison::of(constraint, context.store) else { return Ok(None) };
        let is_row = matches!(comparison.relation, Relation::AtMost | Relation::Equal);
        if !is_row || !comparison.left.is_linear(context.store) {
            return Ok(None);
        }
        // A row keeps the direction in which it was written.
        let is_reversed = matches!(shape(constraint, context.store), Some((">=", _)));
        let left = comparison.left.exact(context.host, at)?;
        let (mut terms, upper) = (self.terms(&left, context), 0.0 - left.constant);
        let lower = if comparison.relation == Relation::Equal { upper } else { f64::NEG_INFINITY };
        if !is_reversed {
            return Ok(Some(Row { terms, lower, upper }));
        }
        terms.iter_mut().for_each(|(_, factor)| *factor = -*factor);
        Ok(Some(Row { terms, lower: 0.0 - upper, upper: -lower }))
    }

    fn native(&mut self, constraint: Term, at: Option<Location>, context: &mut Context) -> Option<Constraint> {
        let (name, arguments) = shape(constraint, context.store)?;
        let (name, arguments) = (name.to_owned(), arguments.to_vec());
        Some(match (name.as_str(), arguments.as_slice()) {
            ("->", &[test, row]) => {
                let (condition, value) = self.test(test, context)?;
                Constraint::Implies { condition, value, row: self.row(row, at, context).ok()?? }
            }
            ("<->", &[test, row]) => {
                let (truth, true) = self.test(test, context)? else { return None };
                Constraint::Reified { truth, row: self.row(row, at, context).ok()?? }
            }
            ("!=", _) => {
                let left = Comparison::of(constraint, context.store)?.left;
                left.is_linear(context.store).then_some(())?;
                Constraint::NotEqual { terms: self.terms(&left, context), value: -left.constant }
            }
            ("in", &[variable, set]) => {
                let ranges =
                    ranges(set, context.store)?.into_iter().map(|(low, high)| (low as i64, high as i64)).collect();
                Constraint::Domain { variable: self.atom(variable, context)?, ranges }
            }
            ("=", &[result, function]) => self.function(result, function, context)?,
            _ => self.global(&name, &arguments, context)?,
        })
    }

    fn function(&mut self, result: Term, function: Term, context: &mut Context) -> Option<Constraint> {
        let (result, (name, arguments)) = (self.atom(result, context)?, shape(function, context.store)?);
        Some(match (name.to_owned().as_str(), arguments.to_vec().as_slice()) {
            ("*", &[a, b]) => Constraint::Times { left: self.atom(a, context)?, right: self.atom(b, context)?, result },
            ("div", &[a, b]) => {
                Constraint::Divide { left: self.atom(a, context)?, right: self.atom(b, context)?, result }
            }
            ("abs", &[argument]) => Constraint::Abs { argument: self.atom(argument, context)?, result },
            ("max", &[items]) => Constraint::Maximum { items: self.atoms(items, context)?, result },
            ("min", &[items]) => Constraint::Minimum { items: self.atoms(items, context)?, result },
            ("element", &[index, items]) => {
                Constraint::Element { index: self.atom(index, context)?, items: self.atoms(items, context)?, result }
            }
            _ => return None,
        })
    }

    fn global(&mut self, name: &str, arguments: &[Term], context: &mut Context) -> Option<Constraint> {
        Some(match (name, arguments) {
            ("all_different", &[items]) => Constraint::AllDifferent { items: self.atoms(items, context)? },
            ("table", &[items, tuples]) => {
                let items = self.atoms(items, context).filter(|items| !items.is_empty())?;
                let tuples = context.integers(tuples)?.chunks(items.len()).map(<[i64]>::to_vec).collect();
                Constraint::Table { items, tuples }
            }
            ("cumulative", &[starts, durations, usages, capacity]) => Constraint::Cumulative {
                starts: self.atoms(starts, context)?,
                durations: self.atoms(durations, context)?,
                usages: self.atoms(usages, context)?,
                capacity: self.atom(capacity, context)?,
            },
            ("disjunctive", &[starts, durations]) => Constraint::Disjunctive {
                starts: self.atoms(starts, context)?,
                durations: context.integers(durations)?,
            },
            ("diffn", &[x, y, width, height]) => {
                let mut pairs = |first, second| {
                    let (first, second) = (self.atoms(first, context)?, self.atoms(second, context)?);
                    Some(first.into_iter().zip(second).map(|(first, second)| vec![first, second]).collect())
                };
                Constraint::NoOverlap { origins: pairs(x, y)?, sizes: pairs(width, height)? }
            }
            _ => return None,
        })
    }

    /// Reads `B = 0` or `B = 1`.
    fn test(&mut self, test: Term, context: &mut Context) -> Option<(usize, bool)> {
        let ("=", &[variable, value]) = shape(test, context.store)? else { return None };
        Some((self.atom(variable, context)?, number(value, context.store)? == 1.0))
    }

    fn atom(&mut self, term: Term, context: &mut Context) -> Option<usize> {
        (is_variable(term, context.store) || number(term, context.store).is_some()).then(|| self.index(term, context))
    }

    fn atoms(&mut self, array: Term, context: &mut Context) -> Option<Vec<usize>> {
        elements(array, context.store)?.into_iter().map(|item| self.atom(item, context)).collect()
    }
}

impl Context<'_> {
    fn variable(&mut self, scalar: Term) -> Variable {
        if let Some(value) = number(scalar, self.store) {
            return Variable { name: String::new(), lower: value, upper: value, integer: value.fract() == 0.0 };
        }
        let evaluator = &mut self.host.evaluator;
        let (lower, upper) = evaluator.bounds(scalar, self.store);
        let integer = evaluator.type_of(scalar, self.store) != Kind::Float;
        let named =
            if let Origin::Element { array, .. } = evaluator.origin(scalar, self.store) { array } else { scalar };
        let is_introduced = matches!(self.store.view(named), View::Var(id) if self.store.variable_name(id).is_empty());
        let name = if is_introduced { String::new() } else { evaluator.name(scalar, self.store) };
        Variable { name, lower, upper, integer }
    }

    fn integers(&mut self, array: Term) -> Option<Vec<i64>> {
        elements(array, self.store)?
            .into_iter()
            .map(|item| number(item, self.store).map(|value| value as i64))
            .collect()
    }

    pub fn warn_if_wide(&mut self, terms: &Terms, at: Option<Location>) {
        let warning = crate::numerics::wide_coefficients(terms, |message| self.host.diagnostic(at, message));
        if let Some(warning) = warning.filter(|_| !self.has_warned) {
            self.host.say(warning);
            self.has_warned = true;
        }
    }

    pub fn unlowered(&mut self, term: Term, at: Option<Location>) -> Diagnostic {
        let message =
            format!("no rule lowered `{}` to a form that its solver takes", self.host.excerpt(term, self.store));
        let help = "check the pipeline's `linearise` and `fd` stages, or add a rule with `--rules`";
        self.host.diagnostic(at.or(self.store.location(term)), message).with_help(help)
    }
}
