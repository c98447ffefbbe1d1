//! Building arrays and tuples, and reading declared variables.

use std::rc::Rc;

use rewrite_engine::Term;

use super::compile::Node;
use super::fault::{Fault, Outcome};
use super::machine::{Context, Machine};
use super::op::Op;
use super::set::Set;
use super::show::plain_set;
use super::value::{Array, Contents, Fields, IndexSets, Items, Value, from_one, volume};
use super::variables::Role;

/// Index sets as they stand between the brackets of a declaration.
pub(crate) fn describe_index_sets(index_sets: &[Rc<Set>]) -> String {
    let sets: Vec<_> = index_sets.iter().map(|set| super::show::clipped(plain_set(set))).collect();
    format!("[{}]", sets.join(", "))
}

fn shaped(index_sets: IndexSets, contents: Contents, length: usize) -> Outcome<Value> {
    if volume(&index_sets) != length {
        let (sets, wanted) = (describe_index_sets(&index_sets), volume(&index_sets));
        return Err(Fault::error(format!("the index sets {sets} need {wanted} elements, but there are {length}")));
    }
    Ok(Value::Array(Rc::new(Array { index_sets, contents })))
}

impl Machine<'_> {
    /// The value of a parameter or a decision variable.
    #[inline]
    pub(super) fn global(&mut self, variable: Term) -> Outcome<Value> {
        match self.evaluator.variables.role(variable, self.store) {
            Role::Declared(number) => Ok(self.declared_value(number)),
            Role::Element(number, position) => Ok(self.declared_element(number, position)),
            Role::Parameter(number) => self.parameter(number as usize),
            Role::Awaited(number) => {
                self.declare_model_variable(number as usize).map(|number| self.declared_value(number))
            }
            Role::None => Ok(Value::Open(variable, super::Kind::Other)),
        }
    }

    #[inline]
    pub fn declared_value(&self, number: u32) -> Value {
        let declaration = self.evaluator.variables.declaration(number);
        let given = self.valuation.as_ref().and_then(|valuation| valuation.whole(number, &declaration.declared));
        given.unwrap_or_else(|| declaration.value.clone())
    }

    fn declared_element(&mut self, number: u32, position: usize) -> Value {
        let declared = &self.evaluator.variables.declaration(number).declared;
        let given = self.valuation.as_ref().and_then(|valuation| valuation.element(number, position, declared));
        let kind = declared.kind;
        given.unwrap_or_else(|| Value::Open(self.evaluator.variables.element(number, position, self.store), kind))
    }

    #[inline]
    pub(super) fn item_at(&mut self, array: &Array, position: usize) -> Value {
        match &array.contents {
            Contents::Listed(items) => items[position].clone(),
            Contents::Declared(number) => self.declared_element(*number, position),
        }
    }

    /// All the elements. Those of a declared array are made now.
    pub fn items(&mut self, array: &Array) -> Outcome<Rc<Items>> {
        let number = match &array.contents {
            Contents::Listed(items) => return Ok(items.clone()),
            Contents::Declared(number) => *number,
        };
        if let Some(items) = self.world.elements.get(&number) {
            return Ok(items.clone());
        }
        self.allow_size(array.len())?;
        let mut values = Vec::with_capacity(array.len());
        for position in 0..array.len() {
            self.step()?;
            values.push(self.declared_element(number, position));
        }
        Ok(self.world.elements.entry(number).or_insert(Items::new(values)).clone())
    }

    /// A set serves as the array of its members.
    pub fn coerce_to_array(&mut self, value: Value) -> Outcome<Rc<Array>> {
        match value {
            Value::Array(array) => Ok(array),
            Value::Set(set) if set.is_finite() => {
                self.allow_size(set.len())?;
                self.coerce_to_array(Value::list(set.members().collect()))
            }
            other => Err(self.mismatch("an array", &other)),
        }
    }

    pub(super) fn index_sets(&mut self, nodes: &[Node]) -> Outcome<IndexSets> {
        let index_sets = nodes.iter().map(|node| self.fixed_set(node)).collect::<Outcome<IndexSets>>()?;
        if !index_sets.iter().all(|set| set.is_finite()) {
            return Err(Fault::error("an index set must be finite"));
        }
        if volume(&index_sets) == usize::MAX {
            return Err(Fault::overflow("the number of elements of an array"));
        }
        Ok(index_sets)
    }

    pub(super) fn array_literal(&mut self, rank: usize, parts: &[Node], context: Context) -> Outcome<Value> {
        let (index_sets, elements) = (self.index_sets(&parts[..rank])?, &parts[rank..]);
        let values = self.elements(elements, context)?;
        shaped(index_sets, Contents::Listed(Items::new(values)), elements.len())
    }

    fn elements(&mut self, nodes: &[Node], context: Context) -> Outcome<Vec<Value>> {
        let mut values = Vec::with_capacity(nodes.len());
        for node in nodes {
            values.push(self.evaluate(node, context)?);
        }
        Ok(values)
    }

    pub(super) fn tuple(&mut self, fields: &[Node]) -> Outcome<Value> {
        let mut values = Fields::new();
        for field in fields {
            values.push(self.value(field)?);
        }
        Ok(Value::Tuple(Rc::new(values)))
    }

    pub(super) fn array_function(&mut self, op: Op, arguments: &[Node], context: Context) -> Outcome<Value> {
        let (last, others) = arguments.split_last().expect("each of these functions has an argument");
        match op {
            Op::Append => self.append(&others[0], last, context),
            Op::Field => self.field(&others[0], last),
            Op::SortBy => self.sort_by(&others[0], last),
            Op::Cons => {
                let mut values = self.elements(others, context)?;
                let tail = self.array(last, context)?;
                values.extend_from_slice(&self.items(&tail)?);
                Ok(Value::list(values))
            }
            Op::Length => Ok(Value::Int(self.array(last, Context::Mixed)?.len() as i64)),
            Op::IndexSet(dimension) => {
                let index_set = self.array(last, Context::Mixed)?.index_sets.get(usize::from(dimension)).cloned();
                index_set.map(Value::Set).ok_or_else(|| Fault::error("the array has too few dimensions"))
            }
            _ => {
                let array = self.array(last, context)?;
                let index_sets = match others {
                    [] => from_one(array.len()),
                    [model] if op == Op::ReshapeLike => self.array(model, Context::Mixed)?.index_sets.clone(),
                    _ => self.index_sets(others)?,
                };
                shaped(index_sets, array.contents.clone(), array.len())
            }
        }
    }

    fn append(&mut self, left: &Node, right: &Node, context: Context) -> Outcome<Value> {
        match (self.evaluate(left, context)?, self.evaluate(right, context)?) {
            (Value::Text(left), Value::Text(right)) => {
                self.allow_text(left.len() + right.len())?;
                Ok(Value::text(Rc::unwrap_or_clone(left) + &right))
            }
            (left, right) => {
                let (left, right) = (self.coerce_to_array(left)?, self.coerce_to_array(right)?);
                self.allow_size(left.len().saturating_add(right.len()))?;
                Ok(Value::list([&self.items(&left)?[..], &self.items(&right)?[..]].concat()))
            }
        }
    }

    fn field(&mut self, tuple: &Node, number: &Node) -> Outcome<Value> {
        let (tuple, number) = (self.value(tuple)?, self.integer(number)?);
        let Value::Tuple(fields) = &tuple else { return Err(self.mismatch("a tuple", &tuple)) };
        let field = usize::try_from(number).ok().and_then(|number| fields.get(number.checked_sub(1)?));
        field.cloned().ok_or_else(|| Fault::error(format!("the tuple has no field {number}")))
    }

    fn sort_by(&mut self, array: &Node, keys: &Node) -> Outcome<Value> {
        let (array, keys) = (self.array(array, Context::Mixed)?, self.array(keys, Context::Mixed)?);
        if array.len() != keys.len() {
            return Err(Fault::error(format!("`sort_by` has {} elements but {} keys", array.len(), keys.len())));
        }
        let (items, keys) = (self.items(&array)?, self.items(&keys)?);
        let mut order: Vec<_> = (0..items.len()).collect();
        order.sort_by_key(|&position| &keys[position]);
        Ok(Value::list(order.into_iter().map(|position| items[position].clone()).collect()))
    }
}
