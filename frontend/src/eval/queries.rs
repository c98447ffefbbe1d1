//! Declaring variables, and questions about variables and terms.

use std::rc::Rc;

use rewrite_engine::{Store, Term, View};

use super::Evaluator;
use super::fault::{Fault, Outcome};
use super::machine::Context;
use super::op::Op;
use super::reify::{int_set_term, set_term};
use super::set::{IntSet, Set};
use super::set_operations::interval;
use super::value::{Kind, Value};
use super::variables::{Origin, Provenance, Role, Type, has_name, variable_name};
use crate::Diagnostic;

impl Evaluator {
    /// Makes an engine variable a decision variable of a `Type`, whose parts need not be ground.
    ///
    /// A variable that has a type already keeps it.
    pub fn declare(&mut self, variable: Term, declared: Term, store: &mut Store) -> Result<(), Diagnostic> {
        let variable = store.bare(variable);
        self.evaluate(store, Some(declared), |machine| {
            if !matches!(machine.store.view(variable), View::Var(_)) {
                return Err(Fault::error(format!("`{:.60}` is no variable", machine.store.display(variable))));
            }
            if machine.evaluator.variables.role(variable, machine.store) != Role::None {
                return Ok(());
            }
            let declared = machine.type_of_term(declared)?;
            let evaluator = &mut *machine.evaluator;
            let declared = evaluator.variables.shared(declared);
            evaluator.variables.declare(variable, declared, Provenance::Rule, machine.store);
            if evaluator.code.has_slot(variable) {
                evaluator.code.forget();
            }
            Ok(())
        })
    }

    /// A new decision variable of a `Type`. The name may be empty.
    pub fn fresh(&mut self, name: &str, declared: Term, store: &mut Store) -> Result<Term, Diagnostic> {
        let variable = store.fresh_variable(name);
        // Rules ask for the same type again and again.
        let known = self.last_fresh.as_ref().filter(|(term, _)| *term == declared).map(|(_, known)| known.clone());
        let known = match known {
            Some(known) => known,
            None => {
                let evaluated = self.evaluate(store, Some(declared), |machine| machine.type_of_term(declared))?;
                self.variables.shared(evaluated)
            }
        };
        self.last_fresh = Some((declared, known.clone()));
        self.variables.declare(variable, known, Provenance::Rule, store);
        Ok(variable)
    }

    /// The ground `Type` of a decision variable, of an array of them or of an element, as narrowed so far.
    pub fn declared_type(&self, variable: Term, store: &mut Store) -> Option<Term> {
        let declared = match self.variables.domain(variable, store) {
            Some((kind, domain)) => Type { index_sets: <_>::default(), kind, domain: domain.clone() },
            None => Type::clone(self.array_type(variable, store)?),
        };
        Some(self.type_term(&declared, store))
    }

    fn array_type(&self, variable: Term, store: &Store) -> Option<&Type> {
        Some(&*self.variables.declaration(self.variables.number_of(variable, store)?).declared)
    }

    /// The broad type of any term, ground or not.
    pub fn type_of(&mut self, term: Term, store: &Store) -> Kind {
        self.facts(term, store).kind
    }

    /// Whether a term is surely the same in every solution. It may mention the variables of enclosing generators.
    ///
    /// The size, the index sets and the bounds of variables count as fixed.
    pub fn is_fixed(&mut self, term: Term, store: &Store) -> bool {
        self.facts(term, store).is_fixed
    }

    /// The number of elements of a closed array, quoted or not.
    ///
    /// The body of a comprehension is not evaluated, and generators that do not depend on each other do not run.
    pub fn size(&mut self, array: Term, store: &mut Store) -> Result<usize, Diagnostic> {
        if let (Op::Array, [_, elements @ ..]) = self.vocabulary.split(array, store) {
            return Ok(elements.len());
        }
        self.evaluate(store, Some(array), |machine| {
            let node = machine.compile(machine.store.bare(array));
            machine.count(&node)
        })
    }

    /// The values that a ground number may take, or the members that a ground set may have, as a constant set.
    ///
    /// An end that is not known is `infinity`.
    pub fn domain(&mut self, term: Term, store: &mut Store) -> Term {
        match self.type_of(term, store) {
            Kind::Set => int_set_term(&self.possible_members(term, store), store),
            Kind::Int | Kind::Bool => int_set_term(&self.integer_domain(term, store), store),
            _ => {
                let (low, high) = self.bounds(term, store);
                set_term(&interval(low, high), store)
            }
        }
    }

    /// Narrows the domain of a scalar variable to a fixed set, and says whether a value is left.
    ///
    /// For a set variable it narrows the possible members, and for a float it takes the ends of the set.
    pub fn restrict(&mut self, variable: Term, set: Term, store: &mut Store) -> Result<bool, Diagnostic> {
        let allowed = self.evaluate(store, Some(set), |machine| {
            let node = machine.compile(set);
            machine.fixed_set(&node)
        })?;
        let Some((kind, domain)) = self.variables.domain(variable, store) else {
            let message = format!("`{:.60}` is no scalar decision variable", store.display(variable));
            return Err(Diagnostic::at(&self.model.sources, store.location(variable), message));
        };
        let narrowed = match (&**domain, &*allowed) {
            (Set::Ints(domain), Set::Ints(allowed)) => Set::Ints(domain.intersect(allowed)),
            (Set::Ints(domain), _) => Set::Ints(domain.intersect(&IntSet::within(allowed.bounds()))),
            _ => interval(domain.bounds().0.max(allowed.bounds().0), domain.bounds().1.min(allowed.bounds().1)),
        };
        let has_value = kind == Kind::Set || narrowed.len() > 0;
        if narrowed.compare(domain).is_ne() {
            self.variables.narrowed.insert(store.bare(variable), Rc::new(narrowed));
            self.cache = <_>::default();
        }
        Ok(has_value)
    }

    /// Where a scalar variable comes from. Any other term counts as introduced.
    pub fn origin(&self, variable: Term, store: &Store) -> Origin {
        self.variables.origin(variable, store)
    }

    /// The elements of a declared array that have been made so far, with their row-major positions, in order.
    pub fn elements(&self, array: Term, store: &Store) -> Vec<(usize, Term)> {
        self.variables.number_of(array, store).map_or_else(Vec::new, |number| self.variables.elements(number))
    }

    /// The element of a declared array at a row-major position, made if it is new.
    pub fn element(&mut self, array: Term, position: usize, store: &mut Store) -> Option<Term> {
        self.array_type(array, store).filter(|declared| declared.is_array() && position < declared.len())?;
        Some(self.variables.element(self.variables.number_of(array, store)?, position, store))
    }

    /// The row-major position in a declared array of the element with these fixed indices.
    pub fn position(&mut self, array: Term, indices: &[Term], store: &mut Store) -> Option<usize> {
        let is_int =
            |&index: &Term| if let View::Int(index) = store.view(index) { Some(Value::Int(index)) } else { None };
        let indices = indices.iter().map(is_int).collect::<Option<Vec<_>>>().or_else(|| {
            self.evaluate(store, None, |machine| {
                indices.iter().map(|&index| machine.run(index, Context::Mixed)).collect::<Outcome<_>>()
            })
            .ok()
        })?;
        let index_sets =
            &self.array_type(array, store).filter(|declared| declared.index_sets.len() == indices.len())?.index_sets;
        index_sets
            .iter()
            .zip(&indices)
            .try_fold(0, |position, (set, index)| Some(position * set.len() + set.position(index)?))
    }

    /// The number of elements of a declared array, made or not. A declared scalar has 1, and any other term 0.
    pub fn len(&self, array: Term, store: &Store) -> usize {
        self.array_type(array, store).map_or(0, Type::len)
    }

    /// The path and the variable of each instance of a `local` so far, in order of creation.
    pub fn locals(&self) -> impl Iterator<Item = (Term, Term)> + '_ {
        self.variables.declarations.iter().filter_map(|declaration| match declaration.provenance {
            Provenance::Local(path) => Some((path, declaration.variable)),
            _ => None,
        })
    }

    /// A name for a variable in messages, such as `x[3,4]`. Two variables can have one name.
    pub fn name(&self, variable: Term, store: &Store) -> String {
        match self.variables.role(variable, store) {
            Role::Element(number, position) if !has_name(variable, store) => {
                self.variables.name(number, position, store)
            }
            _ => variable_name(variable, store),
        }
    }

    /// What a message calls the subject of an access.
    pub(super) fn name_of_array(&self, array: Term, store: &Store) -> String {
        let defined = || self.model.variables.iter().find(|variable| variable.term == array);
        match (store.view(array), self.vocabulary.split(array, store).0) {
            (View::Var(_), _) => format!("`{}`", variable_name(array, store)),
            (_, Op::Apply) => defined().map_or("the array".into(), |variable| format!("`{}`", variable.name)),
            _ => "the array".into(),
        }
    }
}
