//! From a JSON value to the expression that it stands for under a declared type.

use rewrite_engine::{Symbol, Term};
use serde_json::{Map, Value};

use super::type_insts::Declared;
use super::types::{Base, Type};
use super::{Lowerer, Result};
use crate::Diagnostic;
use crate::read::JsonEntry;
use crate::syntax::ast::{Expr, ExprId};

impl Lowerer<'_> {
    pub(super) fn json_value(&mut self, entry: &JsonEntry, ty: &Type) -> Result<ExprId> {
        Translator { lowerer: self, entry }.value(&entry.value, ty)
    }

    /// The definition of an enum: a list of names and constructors.
    pub(super) fn json_enum(&mut self, entry: &JsonEntry) -> Result<ExprId> {
        Translator { lowerer: self, entry }.enumeration()
    }

    /// The value of a parameter with several dimensions, which JSON may also give as one flat list.
    pub(super) fn json_array(&mut self, id: ExprId, declared: &Declared, name: Symbol) -> Result<Term> {
        let count = declared.ty.indices().len();
        let sets: Option<Vec<Term>> = (0..count).map(|dimension| declared.index_set(dimension)).collect();
        let (Expr::Array(_), Some(mut arguments)) = (self.get(id), sets) else {
            return Ok(self.value_of(id, declared, name)?.term);
        };
        let list = Declared::unrestricted(Type::list(declared.ty.element().clone()));
        let list = self.value_of(id, &list, name)?.term;
        let sizes: Vec<Term> = arguments.iter().map(|&set| self.term("card", &[set])).collect();
        let sizes = [self.term("length", &[list]), self.store().app(Symbol::TIMES, &sizes)];
        arguments.push(list);
        let (fits, array) = (self.term("=", &sizes), self.term(&format!("array{count}d"), &arguments));
        let message = format!("the value of `{}` does not have the size of its index sets", self.name(name));
        Ok(self.assertion(fits, &message, Some(array), self.span(id)))
    }
}

struct Translator<'a, 'b> {
    lowerer: &'a mut Lowerer<'b>,
    entry: &'a JsonEntry,
}

impl Translator<'_, '_> {
    fn add(&mut self, expression: Expr) -> ExprId {
        self.lowerer.reader.ast.add(expression, self.entry.span)
    }

    fn with_list(&mut self, form: impl FnOnce(crate::syntax::ast::List) -> Expr, items: &[ExprId]) -> ExprId {
        let list = self.lowerer.reader.ast.add_list(items);
        self.add(form(list))
    }

    fn symbol(&mut self, text: &str) -> Symbol {
        self.lowerer.store().symbol(text)
    }

    fn error(&self, problem: impl std::fmt::Display) -> Diagnostic {
        self.lowerer
            .error(self.entry.span, format!("in the value of `{}`: {problem}", self.lowerer.name(self.entry.name)))
    }

    fn misfit(&self, value: &Value, ty: &Type) -> Diagnostic {
        self.error(format!("expected `{}`, but found {:.60}", self.lowerer.spell(ty), value.to_string()))
    }

    fn value(&mut self, value: &Value, ty: &Type) -> Result<ExprId> {
        let expression = match (value, &ty.base) {
            (Value::Null, Base::Optional(_)) => Expr::Absent,
            (_, Base::Optional(present)) => return self.value(value, present),
            (Value::Null, _) => return Err(self.misfit(value, ty)),
            (Value::Array(items), Base::Array(indices, element)) => return self.array(items, indices.len(), element),
            (_, Base::Set(member)) => return self.set(value, member),
            (Value::Array(items), Base::Tuple(fields)) if items.len() == fields.len() => {
                let fields = items.iter().zip(&fields[..]).map(|(item, field)| self.value(item, field));
                let fields = fields.collect::<Result<Vec<_>>>()?;
                return Ok(self.with_list(Expr::Tuple, &fields));
            }
            (Value::Object(object), Base::Record(names, fields)) => return self.record(object, names, fields),
            (Value::Bool(value), _) => Expr::Bool(*value),
            (Value::Number(number), _) => match (number.as_i64(), number.as_f64()) {
                (Some(integer), _) => Expr::Int(integer),
                (_, Some(float)) if ty.base == Base::Float || float.abs() < i64::MAX as f64 => Expr::Float(float),
                _ => return Err(self.error(format!("integer overflow: {number} needs more than 64 bits"))),
            },
            (Value::String(text), Base::String) => Expr::String(self.symbol(text)),
            (Value::String(_) | Value::Object(_), Base::Enum(_) | Base::Int) => return self.member(value, ty),
            _ => return Err(self.misfit(value, ty)),
        };
        Ok(self.add(expression))
    }

    /// `"a"`, `{"e": "a"}`, `{"c": "F", "e": ...}` or `{"e": "Enum", "i": 2}`.
    fn member(&mut self, value: &Value, ty: &Type) -> Result<ExprId> {
        match (value, &value["e"], value["c"].as_str(), &value["i"]) {
            (Value::String(text), ..) => {
                let name = self.symbol(text);
                if ty.base == Base::Int && !self.lowerer.declarations.enums.has_member(name) {
                    return Err(self.misfit(value, ty));
                }
                Ok(self.add(Expr::Name(name)))
            }
            (_, Value::Null, ..) => Err(self.misfit(value, ty)),
            (_, _, _, position @ Value::Number(_)) => self.value(position, &Type::INT),
            (_, argument, Some(constructor), _) => {
                let (argument, constructor) = (self.value(argument, &Type::INT)?, self.symbol(constructor));
                Ok(self.with_list(|list| Expr::Call(constructor, list), &[argument]))
            }
            (_, member, ..) => self.value(member, ty),
        }
    }

    /// Nested lists, or one flat one.
    fn array(&mut self, items: &[Value], dimensions: usize, element: &Type) -> Result<ExprId> {
        let is_flat = dimensions == 1 || !items.first().is_some_and(Value::is_array);
        let (mut level, mut sizes): (Vec<&Value>, _) = (items.iter().collect(), vec![items.len()]);
        for _ in (1..dimensions).filter(|_| !is_flat) {
            let size = level.first().and_then(|row| row.as_array()).map_or(0, Vec::len);
            if !level.iter().all(|row| row.as_array().is_some_and(|row| row.len() == size)) {
                return Err(self.error(format!("expected {dimensions} levels of lists, with one length in each level")));
            }
            level = level.into_iter().filter_map(Value::as_array).flatten().collect();
            sizes.push(size);
        }
        let elements = level.into_iter().map(|item| self.value(item, element)).collect::<Result<Vec<_>>>()?;
        if is_flat {
            return Ok(self.with_list(Expr::Array, &elements));
        }
        let sizes: Vec<ExprId> = sizes.into_iter().map(|size| self.add(Expr::Int(size as i64))).collect();
        let sizes = self.with_list(Expr::Tuple, &sizes);
        Ok(self.with_list(|list| Expr::Grid(sizes, list), &elements))
    }

    /// `{"set": [...]}` or a list. A pair in the list is a range, unless the members are tuples.
    fn set(&mut self, value: &Value, member: &Type) -> Result<ExprId> {
        let items = value.as_array().or(value["set"].as_array());
        let items = items.ok_or_else(|| self.misfit(value, &Type::set(member.clone())))?;
        let (mut members, mut ranges) = (Vec::new(), Vec::new());
        for item in items {
            match item.as_array().map(Vec::as_slice) {
                Some([low, high]) if member.fields().is_empty() => {
                    let range = Expr::Binary(self.symbol(".."), self.value(low, member)?, self.value(high, member)?);
                    ranges.push(self.add(range));
                }
                Some([only]) if member.fields().is_empty() => members.push(self.value(only, member)?),
                _ => members.push(self.value(item, member)?),
            }
        }
        if !members.is_empty() || ranges.is_empty() {
            ranges.push(self.with_list(Expr::Set, &members));
        }
        Ok(self.joined("union", ranges))
    }

    fn joined(&mut self, operator: &str, parts: Vec<ExprId>) -> ExprId {
        let operator = self.symbol(operator);
        let whole = parts.into_iter().reduce(|all, more| self.add(Expr::Binary(operator, all, more)));
        whole.unwrap_or_else(|| self.with_list(Expr::Set, &[]))
    }

    fn record(&mut self, object: &Map<String, Value>, names: &[Symbol], types: &[Type]) -> Result<ExprId> {
        let mut fields = Vec::new();
        for (key, value) in object {
            let name = self.symbol(key);
            let position = names.iter().position(|&known| known == name);
            let position = position.ok_or_else(|| self.error(format!("the record has no field `{key}`")))?;
            let field = Expr::Labelled(self.add(Expr::Name(name)), self.value(value, &types[position])?);
            fields.push(self.add(field));
        }
        Ok(self.with_list(Expr::Tuple, &fields))
    }

    fn enumeration(&mut self) -> Result<ExprId> {
        let whole = &self.entry.value;
        let items = whole.as_array().or(whole["set"].as_array()).or(whole["enum"].as_array());
        let items = items.ok_or_else(|| self.error("expected a list of the enum's members"))?;
        let (mut parts, mut names) = (Vec::new(), Vec::new());
        for item in items {
            let constructor = item["c"].as_str().map(|name| self.symbol(name));
            match (constructor, item.as_str().or(item["e"].as_str()).map(|name| Expr::Name(self.symbol(name)))) {
                (None, Some(name)) => names.push(self.add(name)),
                (Some(constructor), set) => {
                    let set = match set {
                        Some(name) => self.add(name),
                        None => self.set(&item["e"], &Type::INT)?,
                    };
                    parts.push(self.with_list(Expr::Set, &std::mem::take(&mut names)));
                    parts.push(self.with_list(|list| Expr::Call(constructor, list), &[set]));
                }
                (None, None) => return Err(self.error(format!("expected a name, but found {:.60}", item.to_string()))),
            }
        }
        parts.push(self.with_list(Expr::Set, &names));
        Ok(self.joined("++", parts))
    }
}
