//! Making decision variables, and finding the declared ones.

use rewrite_engine::{Store, Term, View};
use spelter_frontend::{Diagnostic, Kind};

use super::bounds::range_term;
use super::{Call, ModelHost, Reply, number, ranges, text, walk};

impl ModelHost {
    /// The Boolean that says whether a set variable holds `element`.
    pub fn member(&mut self, set: Term, element: i64, store: &mut Store) -> Result<Term, Diagnostic> {
        if let Some(&known) = self.members.get(&(set, element)) {
            return Ok(known);
        }
        let (name, boolean) = (self.evaluator.name(set, store), store.atom("bool"));
        let name: String =
            name.chars().filter(|&c| c != ']').map(|c| if c.is_alphanumeric() { c } else { '_' }).collect();
        let member = self.evaluator.fresh(&format!("{name}_has_{element}").replace('-', "minus_"), boolean, store)?;
        self.members.insert((set, element), member);
        Ok(member)
    }
}

impl Call<'_> {
    pub(super) fn member(&mut self, set: Term, element: Term) -> Reply {
        let Some(element) = number(element, self.store) else { return Ok(None) };
        let universe = self.host.evaluator.domain(set, self.store);
        let may_hold = |(low, high): &(f64, f64)| (*low..=*high).contains(&element);
        match ranges(universe, self.store).is_some_and(|ranges| ranges.iter().any(may_hold)) {
            true => self.host.member(self.store.bare(set), element as i64, self.store).map(Some),
            false => Ok(Some(Term::FALSE)),
        }
    }

    pub(super) fn fresh_for(&mut self, expression: Term) -> Result<Term, Diagnostic> {
        let kind = self.host.evaluator.type_of(expression, self.store);
        let declared = match kind {
            Kind::Bool => self.store.atom("bool"),
            Kind::Set => {
                let universe = self.host.evaluator.domain(expression, self.store);
                self.store.call("set_of", &[universe])
            }
            _ => {
                let linear = self.collect(expression)?;
                let (name, range) = match linear.is_integral(self.host, self.store) {
                    true => ("int", self.assumed_range(&linear)),
                    false => ("float", range_term(linear.bounds(self.host, self.store), self.store)),
                };
                self.store.call(name, &[range])
            }
        };
        let variable = self.host.evaluator.fresh("", declared, self.store)?;
        if self.host.lacks_bound(variable, self.store) {
            self.host.stands_for.insert(variable, expression);
        }
        Ok(variable)
    }

    pub(super) fn declare(&mut self, prefix: Term, model: Term, declared: Term) -> Reply {
        let (Some(prefix), View::Var(id)) = (text(prefix, self.store), self.store.view(model)) else { return Ok(None) };
        let name = format!("{prefix}{}", self.store.variable_name(id));
        let variable = self.store.fresh_variable(&name);
        self.host.evaluator.declare(variable, declared, self.store)?;
        self.host.stands_for.insert(variable, model);
        Ok(Some(variable))
    }

    pub(super) fn binder(&mut self, name: Term) -> Option<Term> {
        let name = text(name, self.store)?.to_owned();
        Some(self.store.fresh_variable(&name))
    }

    pub(super) fn instances(&mut self, variable: Term) -> Term {
        let scalars = match self.host.evaluator.type_of(variable, self.store) {
            Kind::Array => {
                self.host.evaluator.elements(variable, self.store).into_iter().map(|(_, scalar)| scalar).collect()
            }
            _ => vec![variable],
        };
        self.store.list(&scalars)
    }

    pub(super) fn decisions(&mut self, term: Term) -> Term {
        let mut found = Vec::new();
        walk(term, self.store, |part| {
            let bare = self.store.bare(part);
            found.extend(self.host.declarations.contains_key(&bare).then_some(bare));
            true
        });
        found.sort_unstable();
        found.dedup();
        self.store.list(&found)
    }
}
