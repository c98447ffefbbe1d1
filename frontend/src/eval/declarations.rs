//! Evaluates the parameters of a model and the types of its variables, and checks data against declarations.

use std::rc::Rc;

use rewrite_engine::Term;

use super::arrays::describe_index_sets;
use super::compile::TypeNode;
use super::fault::{Fault, Outcome};
use super::machine::{Context, Machine};
use super::op::{items_of, named};
use super::set::{IntSet, Set};
use super::set_operations::{interval, is_subset};
use super::show::{clipped, plain, plain_set};
use super::value::{Array, IndexSets, Kind, Value, indices_at, volume};
use super::variables::{Provenance, Type};

/// The `Type` of a parameter, evaluated.
enum Expected {
    Anything,
    In(Rc<Set>),
    SetOf(Box<Expected>),
    /// An index set that the model leaves open is `None`.
    Array(Vec<Option<Rc<Set>>>, Box<Expected>),
    Tuple(Vec<Expected>),
}

impl Expected {
    /// The domain that a value leaves, if it does.
    fn broken_by(&self, value: &Value) -> Option<&Set> {
        match (self, value) {
            (Expected::In(domain), _) => (!domain.contains(value)).then_some(domain),
            (Expected::SetOf(member), Value::Set(set)) => match &**member {
                Expected::Anything => None,
                Expected::In(domain) => (!is_subset(set, domain)).then_some(domain),
                _ => set.members().find_map(|value| member.broken_by(&value)),
            },
            (Expected::Tuple(types), Value::Tuple(fields)) => {
                types.iter().zip(fields.iter()).find_map(|(expected, field)| expected.broken_by(field))
            }
            _ => None,
        }
    }
}

impl Machine<'_> {
    /// Evaluates a declaration apart from whatever asked for it, and refuses one that asks for itself.
    fn on_demand<T>(
        &mut self,
        variable: Term,
        name: &str,
        evaluate: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        if !self.evaluator.under_way.insert(variable) {
            return Err(Fault::error(format!("`{name}` is defined in terms of itself")));
        }
        let (outer, mark) = (std::mem::replace(&mut self.enclosing, Context::Root), self.pending.len());
        let result = super::deep(|| evaluate(self));
        self.enclosing = outer;
        self.pending.truncate(mark);
        self.evaluator.under_way.remove(&variable);
        result.map_err(Fault::fatal)
    }

    pub(super) fn parameter(&mut self, place: usize) -> Outcome<Value> {
        if let Some(value) = &self.evaluator.parameters[place] {
            return Ok(value.clone());
        }
        let parameter = self.evaluator.model.parameters[place].clone();
        let value = self.on_demand(parameter.variable, &parameter.name, |machine| {
            let context =
                if named(parameter.declared, machine.store).0 == "bool" { Context::Exact } else { Context::Mixed };
            let value = machine.run(parameter.value, context)?;
            let expected = machine.expected(parameter.declared)?;
            machine.conform(&parameter.name, value, &expected)
        });
        let value = value.map_err(|fault| fault.located(Some(parameter.location)))?;
        self.evaluator.parameters[place] = Some(value.clone());
        Ok(value)
    }

    pub(super) fn declare_model_variable(&mut self, place: usize) -> Outcome<u32> {
        let variable = self.evaluator.model.variables[place].clone();
        let declared = self.on_demand(variable.term, &variable.name, |machine| machine.type_of_term(variable.declared));
        let declared = declared.map_err(|fault| fault.located(Some(variable.location)))?;
        self.store.locate(variable.term, variable.location);
        Ok(self.evaluator.variables.declare(variable.term, Rc::new(declared), Provenance::Model, self.store))
    }

    pub fn type_of_term(&mut self, declared: Term) -> Outcome<Type> {
        let node = self.evaluator.compile_type(declared, self.store);
        self.variable_type(&node)
    }

    pub fn variable_type(&mut self, declared: &TypeNode) -> Outcome<Type> {
        let domain = match (declared.kind, declared.domain.as_slice()) {
            (Kind::Other, _) => {
                return Err(Fault::error("a variable is a `bool`, `int`, `float` or `set_of`, or an array of them"));
            }
            (Kind::Bool, _) => Rc::new(Set::Ints(IntSet::range(0, 1))),
            (Kind::Float, []) => Rc::new(Set::Interval(f64::NEG_INFINITY, f64::INFINITY)),
            (Kind::Float, [range]) => {
                self.fixed_set(range).map(|range| Rc::new(interval(range.bounds().0, range.bounds().1)))?
            }
            (_, [low, high]) => {
                let (low, high) = (self.value(low)?, self.value(high)?);
                Rc::new(interval(self.float(&low)?, self.float(&high)?))
            }
            (_, [domain]) => match self.fixed_set(domain)? {
                domain if domain.ints().is_some() => domain,
                domain if !domain.is_finite() => Rc::new(Set::Ints(IntSet::within(domain.bounds()))),
                domain => return Err(self.mismatch("a set of integers", &Value::Set(domain))),
            },
            _ => Rc::new(Set::Ints(IntSet::all())),
        };
        Ok(Type { index_sets: self.index_sets(&declared.index_sets)?, kind: declared.kind, domain })
    }

    fn set_at(&mut self, set: Term) -> Outcome<Rc<Set>> {
        let node = self.compile(set);
        self.fixed_set(&node)
    }

    fn expected(&mut self, declared: Term) -> Outcome<Expected> {
        Ok(match named(declared, self.store) {
            ("int" | "float", [_, ..]) => Expected::In(self.type_of_term(declared)?.domain),
            ("set_of", &[member]) => Expected::SetOf(Box::new(match named(member, self.store).0 {
                "int" | "float" | "bool" | "string" | "tuple" => self.expected(member)?,
                _ => Expected::In(self.set_at(member)?),
            })),
            ("array_of", &[index_sets, element]) => {
                let index_sets = items_of(index_sets, self.store);
                let index_set =
                    |set| if named(set, self.store).0 == "int" { Ok(None) } else { self.set_at(set).map(Some) };
                let index_sets = index_sets.into_iter().map(index_set).collect::<Outcome<_>>()?;
                Expected::Array(index_sets, Box::new(self.expected(element)?))
            }
            ("tuple", fields) => {
                let fields = fields.to_vec();
                Expected::Tuple(fields.into_iter().map(|field| self.expected(field)).collect::<Outcome<_>>()?)
            }
            _ => Expected::Anything,
        })
    }

    fn conform(&mut self, name: &str, value: Value, expected: &Expected) -> Outcome<Value> {
        let outside = |name: &str, value: &Value, domain: &Set| {
            let (value, domain) = (clipped(plain(value)), clipped(plain_set(domain)));
            Fault::error(format!("`{name}` is {value}, which is outside its declared domain {domain}"))
        };
        let (Expected::Array(declared, element), Value::Array(array)) = (expected, &value) else {
            return expected.broken_by(&value).map_or(Ok(value.clone()), |domain| Err(outside(name, &value, domain)));
        };
        let index_sets = agreed_index_sets(name, declared, array)?;
        if !matches!(**element, Expected::Anything) {
            for (position, item) in self.items(array)?.iter().enumerate() {
                if let Some(domain) = element.broken_by(item) {
                    let indices: Vec<_> = indices_at(&index_sets, position).iter().map(plain).collect();
                    return Err(outside(&format!("{name}[{}]", indices.join(",")), item, domain));
                }
            }
        }
        Ok(Value::Array(Rc::new(Array { index_sets, contents: array.contents.clone() })))
    }
}

/// The declared index sets, if the array has them, or is counted from 1 and has their sizes.
fn agreed_index_sets(name: &str, declared: &[Option<Rc<Set>>], array: &Array) -> Outcome<IndexSets> {
    let given = &array.index_sets;
    let fallback =
        |dimension: usize| given.get(dimension).cloned().unwrap_or_else(|| Rc::new(Set::Ints(IntSet::default())));
    let wanted: IndexSets =
        (0..).zip(declared).map(|(dimension, set)| set.clone().unwrap_or_else(|| fallback(dimension))).collect();
    let is_from_one = |set: &Set| set.ints().is_some_and(|ints| *ints == IntSet::range(1, ints.len() as i64));
    let agrees = |(wanted, given): (&Rc<Set>, &Rc<Set>)| {
        wanted.compare(given).is_eq() || (is_from_one(given) && wanted.len() == given.len())
    };
    let is_flat = given.len() == 1 && wanted.len() > 1 && is_from_one(&given[0]);
    if volume(&wanted) == array.len()
        && (array.len() == 0 || is_flat || (wanted.len() == given.len() && wanted.iter().zip(given).all(agrees)))
    {
        return Ok(wanted);
    }
    let sizes = |sets: &IndexSets| sets.iter().map(|set| set.len().to_string()).collect::<Vec<_>>().join(" x ");
    let declaration = describe_index_sets(&wanted);
    Err(Fault::error(if sizes(&wanted) == sizes(given) {
        format!(
            "`{name}` is declared with the index sets {declaration}, but its value has {}",
            describe_index_sets(given)
        )
    } else {
        format!("`{name}` has {} elements, but its index sets {declaration} need {}", sizes(given), sizes(&wanted))
    }))
}
