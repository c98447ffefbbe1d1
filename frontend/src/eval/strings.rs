//! Functions that make strings.

use std::rc::Rc;

use rewrite_engine::Term;

use super::compile::{Call, Node};
use super::fault::{Fault, Outcome};
use super::machine::{Context, Machine};
use super::op::{Op, items_of, named};
use super::show::{Shape, clipped, json_text, plain, shown, to_json};
use super::value::{Contents, Value};

/// A double has no more decimal places than this.
const MOST_PLACES: usize = 1_100;

impl Machine<'_> {
    pub(super) fn string_function(&mut self, call: &Call) -> Outcome<Value> {
        let arguments = &*call.arguments;
        let text = match call.op {
            Op::StringLength => return Ok(Value::Int(self.text(&arguments[0])?.chars().count() as i64)),
            Op::Concat => self.joined("", &arguments[0])?,
            Op::Join => self.text(&arguments[0]).and_then(|separator| self.joined(&separator, &arguments[1]))?,
            Op::Justify => {
                let (width, text) = (self.integer(&arguments[0])?, self.text(&arguments[1])?);
                self.justified(width, Rc::unwrap_or_clone(text))?
            }
            Op::ShowFloat => self.show_float(arguments)?,
            _ => {
                let value = self.value(&arguments[0])?;
                let shape = self.store.arguments(call.term).get(1).copied();
                let shape = shape.map(|shape| self.shape(shape)).transpose()?.unwrap_or_default();
                let value = self.listed(value)?;
                if call.op == Op::ShowJson { json_text(&to_json(&value, &shape)) } else { self.show(&value, &shape)? }
            }
        };
        Ok(Value::text(text))
    }

    /// The value, with the elements of a declared array listed.
    pub fn listed(&mut self, value: Value) -> Outcome<Value> {
        let Value::Array(array) = &value else { return Ok(value) };
        let contents = Contents::Listed(self.items(array)?);
        Ok(Value::Array(Rc::new(super::value::Array { index_sets: array.index_sets.clone(), contents })))
    }

    /// What is not fixed is shown as an expression.
    fn show(&mut self, value: &Value, shape: &Shape) -> Outcome<String> {
        if value.is_fixed() {
            return Ok(shown(value, shape));
        }
        let term = self.term(value)?;
        Ok(self.evaluator.print_expression(term, self.store))
    }

    /// A value, short enough for a message.
    pub fn describe(&mut self, value: &Value) -> String {
        clipped(match value {
            Value::Open(term, _) => self.evaluator.print_expression(*term, self.store),
            _ => plain(value),
        })
    }

    pub fn shape(&mut self, shape: Term) -> Outcome<Shape> {
        let (names, shapes) = match named(shape, self.store) {
            ("set_of" | "array_of", &[.., element]) => return self.shape(element),
            ("enum", &[names]) => {
                let names = self.compile(names);
                return self.array(&names, Context::Mixed).and_then(|names| self.items(&names)).map(Shape::Enum);
            }
            ("bool", []) => return Ok(Shape::Truth),
            ("optional", &[present, ref absence @ ..]) => {
                let absence = absence.first().copied().map(|code| self.run(code, Context::Mixed)).transpose()?;
                return Ok(Shape::Optional(Box::new(self.shape(present)?), absence.and_then(|code| code.as_int())));
            }
            ("tuple", shapes) => (Vec::new(), shapes.to_vec()),
            ("record", &[names, shapes]) => (items_of(names, self.store), items_of(shapes, self.store)),
            _ => return Ok(Shape::Plain),
        };
        let names = names.into_iter().map(|name| match self.store.view(name) {
            rewrite_engine::View::Str(name) => name.to_owned(),
            _ => named(name, self.store).0.to_owned(),
        });
        Ok(Shape::Fields(names.collect(), shapes.into_iter().map(|shape| self.shape(shape)).collect::<Outcome<_>>()?))
    }

    pub fn joined(&mut self, separator: &str, parts: &Node) -> Outcome<String> {
        let parts = self.array(parts, Context::Mixed)?;
        let mut text = String::new();
        for (place, part) in self.items(&parts)?.iter().enumerate() {
            let Value::Text(part) = part else { return Err(self.mismatch("a string", part)) };
            text.extend([if place == 0 { "" } else { separator }, part]);
            self.allow_text(text.len())?;
        }
        Ok(text)
    }

    fn justified(&self, width: i64, text: String) -> Outcome<String> {
        let missing = (width.unsigned_abs() as usize).saturating_sub(text.chars().count());
        self.allow_text(missing)?;
        Ok(if width < 0 { text + &" ".repeat(missing) } else { " ".repeat(missing) + &text })
    }

    fn show_float(&mut self, arguments: &[Node]) -> Outcome<String> {
        let (width, places, value) =
            (self.integer(&arguments[0])?, self.integer(&arguments[1])?, self.value(&arguments[2])?);
        let places = usize::try_from(places).map_err(|_| Fault::error("the number of decimal places is negative"))?;
        let text = match value.as_float() {
            Some(number) => format!("{number:.*}", places.min(MOST_PLACES)),
            None => self.describe(&value),
        };
        self.justified(width, text)
    }
}
