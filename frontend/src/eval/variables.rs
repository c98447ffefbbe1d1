//! The table of decision variables: their types, their elements, and their domains as narrowed.

use std::rc::Rc;

use rewrite_engine::{Store, Term, TermMap, View};
use rustc_hash::FxHashMap;

use super::set::{IntSet, Set};
use super::show::{Shape, write_value};
use super::value::{Array, Contents, IndexSets, Kind, Value, indices_at, volume};

/// Elements get names such as `x[3,4]`, which help in traces, until this many have one. Each costs a string.
const NAMED_ELEMENTS: usize = 2_000;

const PAGE: usize = 32;
type Page = Box<[Option<Term>; PAGE]>;

/// Where a scalar decision variable comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// The model declares it at the top level.
    Scalar,
    /// It is an element of an array that the model or a rule declares.
    Element {
        /// The variable that stands for the whole array.
        array: Term,
        /// Its place in row-major order, from 0.
        position: usize,
    },
    /// It is an instance of a variable of a `let`, or an element of one.
    Local {
        /// The ground path of the instance.
        path: Term,
        /// Its place in row-major order, from 0; a scalar has 0.
        position: usize,
    },
    /// A rule made it.
    Introduced,
}

/// The type of a decision variable, evaluated.
#[derive(Clone, Debug)]
pub(crate) struct Type {
    /// Empty for a scalar.
    pub index_sets: IndexSets,
    /// The kind of the scalar, or of each element.
    pub kind: Kind,
    /// The values of a number or Boolean; the possible members of a set.
    pub domain: Rc<Set>,
}

impl Type {
    pub fn is_array(&self) -> bool {
        !self.index_sets.is_empty()
    }

    pub fn len(&self) -> usize {
        volume(&self.index_sets)
    }

    /// Whether no variable of this type has a value.
    pub fn is_empty(&self) -> bool {
        self.kind != Kind::Set && self.domain.len() == 0 && self.len() > 0
    }

    pub fn same_as(&self, other: &Type) -> bool {
        let same = |a: &Rc<Set>, b: &Rc<Set>| Rc::ptr_eq(a, b) || a.compare(b).is_eq();
        self.kind == other.kind
            && same(&self.domain, &other.domain)
            && self.index_sets.len() == other.index_sets.len()
            && self.index_sets.iter().zip(&other.index_sets).all(|(a, b)| same(a, b))
    }

    /// The value of a scalar that nothing constrains: the one nearest to 0, `false`, or the empty set.
    pub fn default_value(&self) -> Value {
        let least = self.domain.ints().and_then(IntSet::smallest_in_size).unwrap_or(0);
        match (self.kind, &*self.domain) {
            (Kind::Set, _) => Value::ints(IntSet::default()),
            (Kind::Bool, _) => Value::Bool(least != 0),
            (Kind::Float, Set::Interval(low, high)) => Value::Float(low.max(0.0).min(*high)),
            _ => Value::Int(least),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Provenance {
    Model,
    Local(Term),
    Rule,
}

pub(crate) struct Declaration {
    pub variable: Term,
    pub declared: Rc<Type>,
    pub provenance: Provenance,
    /// The variable as a value: a scalar, or an array whose elements are made on demand.
    pub value: Value,
}

/// What an engine variable stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    #[default]
    None,
    /// A parameter, by its place in the model.
    Parameter(u32),
    /// A variable of the model, by its place there, whose type is not evaluated yet.
    Awaited(u32),
    /// A scalar or a whole array, by its declaration.
    Declared(u32),
    /// An element, by its declaration and position.
    Element(u32, usize),
}

#[derive(Default)]
pub(crate) struct Variables {
    roles: Vec<Role>,
    pub declarations: Vec<Declaration>,
    /// For each declared array, the elements made so far, in pages of consecutive positions.
    elements: FxHashMap<u32, FxHashMap<usize, Page>>,
    /// The declaration of each instance of a local, by its path.
    pub locals: FxHashMap<Term, u32>,
    pub narrowed: TermMap<Rc<Set>>,
    named_elements: usize,
}

impl Variables {
    #[inline]
    pub fn role(&self, term: Term, store: &Store) -> Role {
        let View::Var(id) = store.view(term) else { return Role::None };
        self.roles.get(id.index()).copied().unwrap_or_default()
    }

    pub fn set_role(&mut self, term: Term, role: Role, store: &Store) {
        let View::Var(id) = store.view(term) else { return };
        if self.roles.len() <= id.index() {
            self.roles.resize(id.index() + 1, Role::None);
        }
        self.roles[id.index()] = role;
    }

    /// The type, shared with one of the latest declarations if it is the same. Introduced variables come in millions.
    pub fn shared(&self, declared: Type) -> Rc<Type> {
        let recent = self.declarations.iter().rev().take(4).find(|recent| recent.declared.same_as(&declared));
        recent.map_or_else(|| Rc::new(declared), |recent| recent.declared.clone())
    }

    pub fn declare(&mut self, variable: Term, declared: Rc<Type>, provenance: Provenance, store: &Store) -> u32 {
        let number = self.declarations.len() as u32;
        let value = if declared.is_array() {
            let index_sets = declared.index_sets.clone();
            Value::Array(Rc::new(Array { index_sets, contents: Contents::Declared(number) }))
        } else {
            Value::Open(variable, declared.kind)
        };
        self.declarations.push(Declaration { variable, declared, provenance, value });
        self.set_role(variable, Role::Declared(number), store);
        number
    }

    #[inline]
    pub fn declaration(&self, number: u32) -> &Declaration {
        &self.declarations[number as usize]
    }

    /// The number of the declaration of a scalar or a whole array.
    pub fn number_of(&self, term: Term, store: &Store) -> Option<u32> {
        if let Role::Declared(number) = self.role(term, store) { Some(number) } else { None }
    }

    /// The declaration and the position of a scalar variable or an element.
    #[inline]
    pub fn scalar(&self, term: Term, store: &Store) -> Option<(u32, usize)> {
        match self.role(term, store) {
            Role::Element(number, position) => Some((number, position)),
            Role::Declared(number) if !self.declaration(number).declared.is_array() => Some((number, 0)),
            _ => None,
        }
    }

    /// The kind and the present domain of a scalar variable or an element.
    #[inline]
    pub fn domain(&self, term: Term, store: &Store) -> Option<(Kind, &Rc<Set>)> {
        let declared = &self.declaration(self.scalar(term, store)?.0).declared;
        let narrowed = if self.narrowed.is_empty() { None } else { self.narrowed.get(&store.bare(term)) };
        Some((declared.kind, narrowed.unwrap_or(&declared.domain)))
    }

    /// The element of a declared array, made if it is new.
    #[inline]
    pub fn element(&mut self, number: u32, position: usize, store: &mut Store) -> Term {
        match self.elements.get(&number).and_then(|pages| pages.get(&(position / PAGE))?[position % PAGE]) {
            Some(element) => element,
            None => self.make_element(number, position, store),
        }
    }

    fn make_element(&mut self, number: u32, position: usize, store: &mut Store) -> Term {
        self.named_elements += 1;
        let name =
            if self.named_elements <= NAMED_ELEMENTS { self.name(number, position, store) } else { String::new() };
        let element = store.fresh_variable(&name);
        if let Some(location) = store.location(self.declaration(number).variable) {
            store.locate(element, location);
        }
        self.set_role(element, Role::Element(number, position), store);
        self.elements.entry(number).or_default().entry(position / PAGE).or_default()[position % PAGE] = Some(element);
        element
    }

    /// The elements of a declared array that have been made, by position.
    pub fn elements(&self, number: u32) -> Vec<(usize, Term)> {
        let mut made: Vec<_> = self
            .elements
            .get(&number)
            .into_iter()
            .flatten()
            .flat_map(|(page, elements)| {
                (page * PAGE..).zip(**elements).filter_map(|(position, element)| Some((position, element?)))
            })
            .collect();
        made.sort_unstable();
        made
    }

    /// The indices of an element, with the fields of a tuple one by one.
    pub fn flat_indices(&self, number: u32, position: usize) -> Vec<Value> {
        let indices = indices_at(&self.declaration(number).declared.index_sets, position);
        match indices.as_slice() {
            [Value::Tuple(fields)] => fields.to_vec(),
            _ => indices,
        }
    }

    /// A name such as `x[3,4]`.
    pub fn name(&self, number: u32, position: usize, store: &Store) -> String {
        let declaration = self.declaration(number);
        let mut name = variable_name(declaration.variable, store);
        if !declaration.declared.is_array() {
            return name;
        }
        name.reserve(16);
        for (place, index) in self.flat_indices(number, position).iter().enumerate() {
            name.push(if place == 0 { '[' } else { ',' });
            write_value(&mut name, index, &Shape::Plain);
        }
        name + "]"
    }

    pub fn origin(&self, term: Term, store: &Store) -> Origin {
        let Some((number, position)) = self.scalar(term, store) else { return Origin::Introduced };
        let declaration = self.declaration(number);
        match declaration.provenance {
            Provenance::Local(path) => Origin::Local { path, position },
            _ if declaration.declared.is_array() => Origin::Element { array: declaration.variable, position },
            Provenance::Model => Origin::Scalar,
            Provenance::Rule => Origin::Introduced,
        }
    }
}

pub(crate) fn has_name(variable: Term, store: &Store) -> bool {
    matches!(store.view(variable), View::Var(id) if !store.variable_name(id).is_empty())
}

/// The name that a variable was made with, or one from its number.
pub(crate) fn variable_name(variable: Term, store: &Store) -> String {
    match store.view(variable) {
        View::Var(id) if store.variable_name(id).is_empty() => format!("v{}", id.index()),
        View::Var(id) => store.variable_name(id).to_owned(),
        _ => format!("{:.60}", store.display(variable)),
    }
}
