//! What can be told of a term without evaluating it.
//!
//! Terms carry no types, and rules build terms that no type checker has seen. So kinds are inferred from the leaves
//! up. A bound variable takes the facts of what its binder gives it, and keeps them, so that a term can be asked about
//! apart from its binders.

use rewrite_engine::{Store, Term, TermMap, View};
use rustc_hash::FxHashMap;

use super::op::{Op, items_of, list_prefix, named};
use super::value::Kind;
use super::variables::Role;
use super::{Evaluator, deep};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Facts {
    pub kind: Kind,
    /// The kind of the elements of an array, or the members of a set.
    pub element: Kind,
    /// Whether the value is surely the same in every solution.
    pub is_fixed: bool,
    /// Whether evaluation may ask what is known of a variable.
    pub reflects: bool,
    /// Whether evaluation may meet a `local`.
    pub has_locals: bool,
    /// Whether it mentions a variable of which nothing is known yet.
    is_guess: bool,
}

impl Facts {
    pub const fn fixed(kind: Kind) -> Facts {
        Facts { kind, element: Kind::Other, is_fixed: true, reflects: false, has_locals: false, is_guess: false }
    }

    /// The facts of something of a `Type`.
    pub fn of_type(declared: Term, is_fixed: bool, store: &Store) -> Facts {
        let (kind, element) = match named(declared, store) {
            ("bool", _) => (Kind::Bool, Kind::Other),
            ("int", _) => (Kind::Int, Kind::Other),
            ("float", _) => (Kind::Float, Kind::Other),
            ("set_of", &[member]) => match named(member, store).0 {
                "bool" | "float" | "tuple" | "string" => (Kind::Set, Facts::of_type(member, true, store).kind),
                _ => (Kind::Set, Kind::Int),
            },
            ("array_of", &[_, element]) => (Kind::Array, Facts::of_type(element, true, store).kind),
            _ => (Kind::Other, Kind::Other),
        };
        Facts { element, is_fixed, ..Facts::fixed(kind) }
    }

    fn of(self, kind: Kind, element: Kind) -> Facts {
        Facts { kind, element, ..self }
    }

    fn like(self, other: Facts) -> Facts {
        self.of(other.kind, other.element)
    }

    /// The facts of a member or an element of this.
    fn member(self) -> Facts {
        self.of(self.element, if self.element == Kind::Set { Kind::Int } else { Kind::Other })
    }

    /// These facts, for a term that also evaluates `part`.
    fn including(self, part: Facts) -> Facts {
        Facts {
            is_fixed: self.is_fixed && part.is_fixed,
            reflects: self.reflects || part.reflects,
            has_locals: self.has_locals || part.has_locals,
            is_guess: self.is_guess || part.is_guess,
            ..self
        }
    }
}

#[derive(Default)]
pub(crate) struct Inference {
    pub known: TermMap<Facts>,
    pub variables: FxHashMap<Term, Facts>,
}

impl Inference {
    /// Records what a binder gives a variable. A rule may bind one variable in several places.
    pub fn bind(&mut self, variable: Term, facts: Facts) {
        let given =
            Facts { is_fixed: facts.is_fixed, is_guess: facts.is_guess, ..Facts::fixed(Kind::Other) }.like(facts);
        let Some(before) = self.variables.get(&variable).copied().filter(|before| !before.is_guess) else {
            self.variables.insert(variable, given);
            return;
        };
        if before.is_fixed && !given.is_fixed {
            self.variables.insert(variable, Facts { is_fixed: false, ..before });
            self.known = TermMap::default();
        }
    }
}

impl Evaluator {
    pub(crate) fn facts(&mut self, term: Term, store: &Store) -> Facts {
        let term = store.bare(term);
        match store.view(term) {
            View::Int(_) => Facts::fixed(Kind::Int),
            View::Float(_) => Facts::fixed(Kind::Float),
            View::Str(_) => Facts::fixed(Kind::Other),
            View::Var(_) => self.facts_of_variable(term, store),
            View::App(..) => {
                if let Some(&known) = self.inference.known.get(&term) {
                    return known;
                }
                let facts = deep(|| self.infer(term, store));
                if !facts.is_guess {
                    self.inference.known.insert(term, facts);
                }
                facts
            }
        }
    }

    fn facts_of_variable(&self, variable: Term, store: &Store) -> Facts {
        let open = Facts { is_fixed: false, ..Facts::fixed(Kind::Other) };
        let scalar = |kind| open.of(kind, if kind == Kind::Set { Kind::Int } else { Kind::Other });
        match self.variables.role(variable, store) {
            Role::Element(number, _) => scalar(self.variables.declaration(number).declared.kind),
            Role::Declared(number) => {
                let declared = &self.variables.declaration(number).declared;
                if declared.is_array() { open.of(Kind::Array, declared.kind) } else { scalar(declared.kind) }
            }
            _ => {
                let guess = Facts { is_guess: true, ..Facts::fixed(Kind::Other) };
                self.inference.variables.get(&variable).copied().unwrap_or(guess)
            }
        }
    }

    /// The facts of evaluating all the terms, with the kind that they share.
    fn facts_of_all(&mut self, terms: &[Term], store: &Store) -> Facts {
        terms.iter().fold(Facts::fixed(Kind::Other), |all, &term| {
            let one = self.facts(term, store);
            all.including(one).of(all.kind.either(one.kind), all.element.either(one.element))
        })
    }

    fn infer(&mut self, term: Term, store: &Store) -> Facts {
        let (op, arguments) = self.vocabulary.split(term, store);
        if let Some(function) = self.functions.called_by(term, op, store) {
            let given = if op == Op::Apply { items_of(arguments[1], store) } else { arguments.to_vec() };
            let all = self.facts_of_all(&given, store);
            let facts = self.functions.facts(function).including(all);
            return Facts { is_fixed: facts.is_fixed || self.functions.has_fixed_result(function), ..facts };
        }
        match op {
            Op::Comprehension | Op::Let => {
                let (binders, body) = if op == Op::Let { (0, 1) } else { (1, 0) };
                let bound = items_of(arguments[binders], store)
                    .into_iter()
                    .fold(Facts::fixed(Kind::Other), |all, binder| all.including(self.infer_binder(binder, store)));
                let body = self.facts(arguments[body], store);
                let facts = body.including(bound);
                if op == Op::Let { facts } else { facts.of(Kind::Array, body.kind) }
            }
            Op::Cons => {
                let (items, tail) = list_prefix(term, store);
                let all = self.facts_of_all(&items, store);
                all.including(self.facts(tail, store)).of(Kind::Array, all.kind)
            }
            Op::Array => {
                let all = self.facts_of_all(&arguments[1..], store);
                all.including(self.facts(arguments[0], store)).of(Kind::Array, all.kind)
            }
            _ => self.infer_plain(op, arguments, store),
        }
    }

    /// Binds the variable of a generator or of an item of a `let`, and gives the facts of evaluating it.
    fn infer_binder(&mut self, binder: Term, store: &Store) -> Facts {
        let (variable, given, evaluated) = match self.vocabulary.split(binder, store) {
            (Op::In, &[variable, source]) => {
                let source = self.facts(source, store);
                (variable, Facts { is_fixed: source.is_fixed || source.kind == Kind::Set, ..source.member() }, source)
            }
            (Op::Equal, &[variable, value]) => {
                let value = self.facts(value, store);
                (variable, value, value)
            }
            (Op::Local, &[variable, declared, path]) => {
                let parts = self.facts_of_all(&[declared, path], store);
                (variable, Facts::of_type(declared, false, store), Facts { is_fixed: false, has_locals: true, ..parts })
            }
            _ => return self.facts(binder, store),
        };
        self.inference.bind(store.bare(variable), given);
        evaluated
    }

    fn infer_plain(&mut self, op: Op, arguments: &[Term], store: &Store) -> Facts {
        use Op::*;
        let all = self.facts_of_all(arguments, store);
        let [first, last] = [arguments.first(), arguments.last()]
            .map(|argument| argument.map_or(Facts::fixed(Kind::Other), |&argument| self.facts(argument, store)));
        let number = |kind: Kind| all.of(kind.arithmetic(Kind::Int), Kind::Other);
        let facts = match op {
            _ if op.is_boolean() => all.of(Kind::Bool, Kind::Other),
            Plus | Times | Minus | Pow | Abs => number(all.kind),
            Min | Max if arguments.len() == 2 => number(all.kind),
            Sum | Product | Min | Max | ScalarProduct => number(all.element),
            Div | Mod | Ceil | Floor | Round | BoolToInt | Card | Length | StringLength => number(Kind::Int),
            Divide | Log | Maths(_) | IntToFloat => number(Kind::Float),
            Range => all.of(Kind::Set, all.kind.arithmetic(Kind::Int)),
            Set => all.of(Kind::Set, if all.kind == Kind::Set { Kind::Int } else { all.kind }),
            Union | Intersect | Diff | SymDiff | ArrayToSet => all.of(Kind::Set, all.element),
            ArrayUnion | ArrayIntersect | Domain | IndexSet(_) => all.of(Kind::Set, Kind::Int),
            Access if arguments.is_empty() => all.of(Kind::Array, Kind::Other),
            Access if arguments.iter().any(|&index| self.vocabulary.split(index, store).0 == Slice) => all.like(first),
            Access => all.like(first.member()),
            Element => all.like(last.member()),
            SetToArray => all.of(Kind::Array, first.element),
            Append => all,
            SortBy | Lower | Upper | Fix | Quote => all.like(first),
            Assert if arguments.len() == 2 => all.of(Kind::Bool, Kind::Other),
            Reshape | ReshapeLike | Assert | Trace => all.like(last),
            If => all.like(self.facts_of_all(&arguments[1..], store)),
            _ => all.of(Kind::Other, Kind::Other),
        };
        match op {
            _ if op.is_reflection() => Facts { is_fixed: true, reflects: all.reflects || !all.is_fixed, ..facts },
            Length | IndexSet(_) => Facts { is_fixed: true, ..facts },
            Var | Parameter | Constraint | Solve | Block | Lazy | Link | BranchOn => Facts { is_fixed: false, ..facts },
            _ => facts,
        }
    }
}
