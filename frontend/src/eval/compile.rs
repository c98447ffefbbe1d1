//! Turns a term into a tree that can be evaluated many times without looking anything up.
//!
//! Each bound variable gets a slot of its own in the environment. A binder saves the slot and restores it afterwards,
//! which is enough for recursion, since evaluation is strict.

use std::cell::RefCell;
use std::rc::Rc;

use rewrite_engine::{Location, Store, Term, View};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::facts::Facts;
use super::functions::FunctionId;
use super::machine::Cached;
use super::op::{Op, items_of, list_prefix, named};
use super::value::{Kind, Value};
use super::variables::Role;
use super::{Evaluator, deep};

pub(crate) type Slot = u32;

/// A slot that nothing binds. What has an effect depends on it, and so is never cached.
const EFFECT: Slot = Slot::MAX;

/// Compiled terms are kept for later calls until there are this many.
const KEPT_CALLS: usize = 20_000;

#[derive(Clone)]
pub(crate) enum Node {
    Constant(Value),
    Bound(Slot),
    /// A parameter or a decision variable.
    Global(Term),
    Call(Rc<Call>),
}

pub(crate) struct Call {
    pub op: Op,
    pub term: Term,
    /// Its place, if that is in the user's own files.
    pub at: Option<Location>,
    pub facts: Facts,
    pub arguments: Box<[Node]>,
    pub form: Form,
    /// Set if the short cut for integers can evaluate it.
    pub quick_height: Option<u8>,
    /// The slots that it reads and does not bind, sorted.
    pub free: SmallVec<[Slot; 4]>,
    /// The last result, if it reads no slot.
    pub cache: RefCell<Option<Box<Cached>>>,
}

impl Drop for Call {
    fn drop(&mut self) {
        let parts = (std::mem::take(&mut self.arguments), std::mem::replace(&mut self.form, Form::Plain));
        deep(|| drop(parts));
    }
}

pub(crate) enum Form {
    Plain,
    /// The generators of a comprehension or the items of a `let`. The only argument is the body.
    Binders(Box<[Binder]>),
    Function(FunctionId),
    /// An `array` term has this many index sets before its elements.
    Rank(usize),
}

pub(crate) enum Binder {
    Each(Slot, Node),
    Value(Slot, Node),
    Condition(Node),
    Local(Slot, Box<Local>),
}

pub(crate) struct Local {
    pub variable: Term,
    pub declared: TypeNode,
    pub path: Node,
    pub at: Option<Location>,
}

/// The `Type` of a decision variable.
pub(crate) struct TypeNode {
    pub index_sets: Vec<Node>,
    /// `Other` if the term is no such type.
    pub kind: Kind,
    /// Nothing, a set, or the two bounds of a float.
    pub domain: Vec<Node>,
}

#[derive(Default)]
pub(crate) struct Code {
    calls: FxHashMap<Term, Node>,
    slots: FxHashMap<Term, Slot>,
    /// The variable of each slot.
    pub variables: Vec<Term>,
}

impl Code {
    pub fn forget(&mut self) {
        self.calls = FxHashMap::default();
    }

    pub fn forget_if_large(&mut self) {
        if self.calls.len() > KEPT_CALLS {
            self.forget();
        }
    }

    /// Whether the variable was compiled as a bound one.
    pub fn has_slot(&self, variable: Term) -> bool {
        self.slots.contains_key(&variable)
    }

    pub fn slot(&mut self, variable: Term) -> Slot {
        *self.slots.entry(variable).or_insert_with(|| {
            self.variables.push(variable);
            self.variables.len() as Slot - 1
        })
    }
}

impl Node {
    pub fn free(&self) -> &[Slot] {
        match self {
            Node::Bound(slot) => std::slice::from_ref(slot),
            Node::Call(call) => &call.free,
            _ => &[],
        }
    }

    pub fn is_fixed(&self) -> bool {
        matches!(self, Node::Constant(_)) || matches!(self, Node::Call(call) if call.facts.is_fixed)
    }

    /// The call, if it is of this operation.
    #[inline]
    pub fn as_call(&self, op: Op) -> Option<&Call> {
        match self {
            Node::Call(call) if call.op == op => Some(call),
            _ => None,
        }
    }
}

impl Call {
    pub fn binders(&self) -> &[Binder] {
        if let Form::Binders(binders) = &self.form { binders } else { &[] }
    }
}

impl Binder {
    pub fn slot(&self) -> Option<Slot> {
        match self {
            Binder::Each(slot, _) | Binder::Value(slot, _) | Binder::Local(slot, _) => Some(*slot),
            Binder::Condition(_) => None,
        }
    }

    pub fn nodes(&self) -> Vec<&Node> {
        match self {
            Binder::Each(_, node) | Binder::Value(_, node) | Binder::Condition(node) => vec![node],
            Binder::Local(_, local) => {
                local.declared.index_sets.iter().chain(&local.declared.domain).chain([&local.path]).collect()
            }
        }
    }
}

impl Evaluator {
    pub(crate) fn compile(&mut self, term: Term, store: &Store) -> Node {
        if store.annotations(term).is_empty() {
            match store.view(term) {
                View::Int(value) => return Node::Constant(Value::Int(value)),
                View::Float(value) => return Node::Constant(Value::Float(value)),
                View::Str(text) => return Node::Constant(Value::text(text)),
                View::Var(_) => return self.compile_variable(term, store),
                _ if term == Term::TRUE || term == Term::FALSE => {
                    return Node::Constant(Value::Bool(term == Term::TRUE));
                }
                _ if term == Term::NIL => return Node::Constant(Value::list(Vec::new())),
                View::App(..) => {}
            }
        }
        if let Some(known) = self.code.calls.get(&term) {
            return known.clone();
        }
        let node = Node::Call(Rc::new(deep(|| self.compile_call(term, store))));
        self.code.calls.insert(term, node.clone());
        node
    }

    fn compile_variable(&mut self, variable: Term, store: &Store) -> Node {
        match self.variables.role(variable, store) {
            Role::None => Node::Bound(self.code.slot(variable)),
            Role::Parameter(number) => match &self.parameters[number as usize] {
                Some(value) => Node::Constant(value.clone()),
                None => Node::Global(variable),
            },
            _ => Node::Global(variable),
        }
    }

    fn compile_all(&mut self, terms: &[Term], store: &Store) -> Vec<Node> {
        terms.iter().map(|&term| self.compile(term, store)).collect()
    }

    /// The location of a term, unless that is in the model library.
    pub(crate) fn own_location(&self, term: Term, store: &Store) -> Option<Location> {
        store.location(term).filter(|&at| self.model.sources.place(at).is_some_and(|place| !place.is_library))
    }

    /// A key that sorts terms as they stand in the user's files. The others come last.
    pub(crate) fn source_order(&self, term: Term, store: &Store) -> usize {
        let place = store.location(term).and_then(|location| self.model.sources.place(location));
        place.filter(|place| !place.is_library).map_or(usize::MAX, |place| place.range.start)
    }

    fn compile_call(&mut self, term: Term, store: &Store) -> Call {
        let facts = self.facts(term, store);
        let (op, form, arguments) = match store.annotations(term) {
            [] => self.compile_parts(term, store),
            annotations => {
                let parts = [&[store.bare(term)], annotations].concat();
                (Op::Annotated, Form::Plain, self.compile_all(&parts, store))
            }
        };
        let mut free: SmallVec<[Slot; 4]> = arguments.iter().flat_map(Node::free).copied().collect();
        if let Form::Binders(binders) = &form {
            for binder in binders.iter().rev() {
                free.retain(|slot| Some(*slot) != binder.slot());
                free.extend(binder.nodes().into_iter().flat_map(Node::free).copied());
            }
        }
        free.extend((op == Op::Trace).then_some(EFFECT));
        free.sort_unstable();
        free.dedup();
        free.shrink_to_fit();
        let at = self.own_location(term, store);
        let quick_height = super::quick::height(op, facts.kind, &arguments);
        Call { op, term, at, facts, quick_height, arguments: arguments.into(), form, free, cache: RefCell::new(None) }
    }

    fn compile_parts(&mut self, term: Term, store: &Store) -> (Op, Form, Vec<Node>) {
        let (op, arguments) = self.vocabulary.split(term, store);
        let (form, parts) = match (op, self.functions.called_by(term, op, store)) {
            (Op::Apply, Some(function)) => (Form::Function(function), items_of(arguments[1], store)),
            (_, Some(function)) => (Form::Function(function), arguments.to_vec()),
            (Op::Comprehension, _) => (self.compile_binders(arguments[1], store), vec![arguments[0]]),
            (Op::Let, _) => (self.compile_binders(arguments[0], store), vec![arguments[1]]),
            (Op::Array, _) => {
                let mut parts = items_of(arguments[0], store);
                let rank = parts.len();
                parts.extend(&arguments[1..]);
                (Form::Rank(rank), parts)
            }
            (Op::Cons, _) => {
                let (mut items, tail) = list_prefix(term, store);
                items.push(tail);
                (Form::Plain, items)
            }
            (Op::Var | Op::Parameter, _) => (Form::Plain, Vec::new()),
            (Op::And | Op::Or, _) => {
                // Sorting lost the order of the source, in which a test comes before what it guards.
                let mut operands = arguments.to_vec();
                operands.sort_by_cached_key(|&operand| {
                    (self.is_recursive_call(operand, store), self.source_order(operand, store))
                });
                (Form::Plain, operands)
            }
            _ => (Form::Plain, arguments.to_vec()),
        };
        (op, form, self.compile_all(&parts, store))
    }

    fn is_recursive_call(&self, term: Term, store: &Store) -> bool {
        let op = self.vocabulary.split(term, store).0;
        self.functions.called_by(term, op, store).is_some_and(|id| self.model.functions[id].is_recursive)
    }

    fn compile_binders(&mut self, list: Term, store: &Store) -> Form {
        Form::Binders(items_of(list, store).into_iter().map(|binder| self.compile_binder(binder, store)).collect())
    }

    fn compile_binder(&mut self, binder: Term, store: &Store) -> Binder {
        match self.vocabulary.split(binder, store) {
            (Op::In, &[variable, source]) => {
                Binder::Each(self.code.slot(store.bare(variable)), self.compile(source, store))
            }
            (Op::Equal, &[variable, value]) => {
                Binder::Value(self.code.slot(store.bare(variable)), self.compile(value, store))
            }
            (Op::Local, &[variable, declared, path]) => {
                let local = Local {
                    variable,
                    declared: self.compile_type(declared, store),
                    path: self.compile(path, store),
                    at: self.own_location(variable, store).or(self.own_location(binder, store)),
                };
                Binder::Local(self.code.slot(store.bare(variable)), Box::new(local))
            }
            (Op::Where | Op::Constraint, &[condition]) => Binder::Condition(self.compile(condition, store)),
            _ => Binder::Condition(self.compile(binder, store)),
        }
    }

    pub(crate) fn compile_type(&mut self, declared: Term, store: &Store) -> TypeNode {
        let (kind, domain) = match named(declared, store) {
            ("array_of", &[index_sets, element]) => {
                let index_sets = self.compile_all(&items_of(index_sets, store), store);
                return TypeNode { index_sets, ..self.compile_type(element, store) };
            }
            ("bool", []) => (Kind::Bool, &[][..]),
            ("int", domain @ ([] | [_])) => (Kind::Int, domain),
            ("float", domain @ ([] | [_] | [_, _])) => (Kind::Float, domain),
            ("set_of", &[member]) if named(member, store).0 == "int" => (Kind::Set, store.arguments(member)),
            ("set_of", domain @ [_]) => (Kind::Set, domain),
            _ => (Kind::Other, &[][..]),
        };
        TypeNode { index_sets: Vec::new(), kind, domain: self.compile_all(domain, store) }
    }
}
