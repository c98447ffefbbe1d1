//! The functions of the model, by the terms that call them.

use rewrite_engine::{Store, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Evaluator;
use super::compile::{Node, Slot};
use super::facts::Facts;
use super::op::Op;
use super::value::Kind;
use crate::Model;

/// A function's place in the model.
pub(crate) type FunctionId = usize;

/// A function, compiled when it is first called.
pub(crate) struct Compiled {
    pub parameters: Vec<Slot>,
    pub body: Node,
}

pub(crate) struct Callee {
    /// The facts of a call with fixed arguments.
    facts: Facts,
    has_fixed_result: bool,
    /// The place in the model of the variable that it defines. That holds at the root, wherever it is used.
    pub variable: Option<usize>,
    /// Whether its body asks what is known of a variable. Calls of a global do not count as doing so.
    pub reflects: bool,
    pub compiled: Option<std::rc::Rc<Compiled>>,
}

pub(crate) struct Functions {
    pub callees: Vec<Callee>,
    by_name: FxHashMap<Term, FunctionId>,
    globals: FxHashMap<(Symbol, usize), FunctionId>,
}

impl Functions {
    pub fn new(model: &Model, store: &mut Store) -> Self {
        let mut functions = Functions { callees: Vec::new(), by_name: <_>::default(), globals: <_>::default() };
        for (id, function) in model.functions.iter().enumerate() {
            if function.is_global {
                functions.globals.insert((store.symbol(&function.name), function.parameters.len()), id);
            } else {
                functions.by_name.insert(store.string(&function.name), id);
            }
            let facts = Facts::of_type(function.result, !function.is_var && function.body.is_some(), store);
            // An annotation can hold variables, and yet is not `var`.
            let scalar = if facts.kind == Kind::Array { facts.element } else { facts.kind };
            let has_fixed_result = !function.var_result && function.body.is_some() && scalar != Kind::Other;
            functions.callees.push(Callee { facts, has_fixed_result, variable: None, reflects: false, compiled: None });
        }
        for (place, variable) in model.variables.iter().enumerate() {
            if let Some(id) = functions.called_by(variable.term, Op::Apply, store) {
                functions.callees[id].variable = Some(place);
                functions.callees[id].facts.is_fixed = false;
                functions.callees[id].has_fixed_result = false;
            }
        }
        functions
    }

    /// The function that a term with this operation at its top calls.
    pub fn called_by(&self, term: Term, op: Op, store: &Store) -> Option<FunctionId> {
        match op {
            Op::Apply => self.by_name.get(store.arguments(term).first()?).copied(),
            Op::Unknown => self.globals.get(&(store.functor(term)?, store.arguments(term).len())).copied(),
            _ => None,
        }
    }

    /// Whether a call is fixed even if its arguments are not, as one that asks for their bounds is.
    pub fn has_fixed_result(&self, id: FunctionId) -> bool {
        self.callees[id].has_fixed_result
    }

    pub fn facts(&self, id: FunctionId) -> Facts {
        self.callees[id].facts
    }
}

impl Evaluator {
    /// Finds which functions reflect or have locals, themselves or through those that they call.
    pub(super) fn analyse_functions(&mut self, store: &Store) {
        let mut callers = vec![Vec::new(); self.model.functions.len()];
        let mut changed = Vec::new();
        for id in 0..self.model.functions.len() {
            let function = &self.model.functions[id];
            for (place, &parameter) in function.parameters.iter().enumerate() {
                let is_fixed = !function.var_parameters[place];
                self.inference.bind(parameter, Facts::of_type(function.parameter_types[place], is_fixed, store));
            }
            let Some(body) = function.body else { continue };
            self.callees_of(body, store).into_iter().for_each(|callee| callers[callee].push(id));
            let facts = self.facts(body, store);
            changed.push((id, facts.reflects, facts.has_locals));
        }
        while let Some((id, reflects, has_locals)) = changed.pop() {
            let callee = &mut self.functions.callees[id];
            let before = callee.facts;
            callee.reflects |= reflects;
            if callee.variable.is_none() {
                callee.facts.reflects |= reflects && !self.model.functions[id].is_global;
                callee.facts.has_locals |= has_locals;
            }
            if callee.facts != before {
                changed.extend(callers[id].iter().map(|&id| (id, callee.facts.reflects, callee.facts.has_locals)));
            }
        }
        self.inference.known = <_>::default();
    }

    fn callees_of(&self, body: Term, store: &Store) -> Vec<FunctionId> {
        let (mut callees, mut seen, mut waiting) = (Vec::new(), FxHashSet::default(), vec![body]);
        while let Some(term) = waiting.pop() {
            let (op, arguments) = self.vocabulary.split(term, store);
            if store.functor(term).is_some() && seen.insert(term) {
                callees.extend(self.functions.called_by(term, op, store));
                waiting.extend(arguments);
            }
        }
        callees
    }
}
