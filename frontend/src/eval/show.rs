//! Values as text and as JSON, in MiniZinc's forms.

use std::fmt::Write;
use std::rc::Rc;

use serde_json::{Value as Json, json};

use super::set::{IntSet, NO_LOWER, NO_UPPER, Set};
use super::value::{Contents, Items, Value};

/// A set with gaps is listed member by member up to this size, and range by range above it.
const LONGEST_LISTING: usize = 10_000;
const LONGEST_IN_MESSAGE: usize = 80;

/// How a value is shown: a `Shape` term, evaluated. Sets and arrays are shown as their elements are.
#[derive(Clone, Debug, Default)]
pub(crate) enum Shape {
    #[default]
    Plain,
    Enum(Rc<Items>),
    /// 0 and 1 as Booleans.
    Truth,
    /// A pair of whether a value occurs and that value, or else an integer with the given code for absence.
    Optional(Box<Shape>, Option<i64>),
    /// A tuple, with the names of its fields if it is a record.
    Fields(Vec<String>, Vec<Shape>),
}

impl Shape {
    fn member_name(&self, value: i64) -> Option<&str> {
        let Shape::Enum(names) = self else { return None };
        match names.get(usize::try_from(value).ok()?.checked_sub(1)?)? {
            Value::Text(name) => Some(name),
            _ => None,
        }
    }

    /// Unwraps an optional value. Gives nothing if it is absent.
    fn unwrap<'a>(&'a self, value: &'a Value) -> Option<(&'a Value, &'a Shape)> {
        match (self, value) {
            (Shape::Optional(present, _), Value::Tuple(pair)) => {
                pair.last().filter(|_| pair[0] != Value::Bool(false)).map(|value| (value, &**present))
            }
            (Shape::Optional(present, absence), Value::Int(code)) => {
                (Some(*code) != *absence).then_some((value, present))
            }
            _ => Some((value, self)),
        }
    }

    fn field(&self, place: usize) -> (Option<&String>, &Shape) {
        match self {
            Shape::Fields(names, shapes) => (names.get(place), shapes.get(place).unwrap_or(&Shape::Plain)),
            _ => (None, &Shape::Plain),
        }
    }
}

pub(crate) fn plain(value: &Value) -> String {
    shown(value, &Shape::Plain)
}

pub(crate) fn shown(value: &Value, shape: &Shape) -> String {
    let mut text = String::new();
    write_value(&mut text, value, shape);
    text
}

pub(crate) fn plain_set(set: &Set) -> String {
    let mut text = String::new();
    write_set(&mut text, set, &Shape::Plain);
    text
}

/// Shortens a text to fit in a message.
pub(crate) fn clipped(text: String) -> String {
    match text.char_indices().nth(LONGEST_IN_MESSAGE) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

/// The shortest text that reads back as the same float.
pub(crate) fn float_text(value: f64) -> String {
    if value.is_infinite() {
        return if value < 0.0 { "-infinity" } else { "infinity" }.into();
    }
    let text = format!("{:?}", value + 0.0);
    match text.split_once('e').map(|(digits, exponent)| (digits, exponent.parse::<i32>())) {
        Some((digits, Ok(exponent))) => format!("{digits}e{exponent:+03}"),
        _ => text,
    }
}

pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\t', "\\t"))
}

#[inline(always)]
fn write_joined<T>(
    out: &mut String,
    items: impl IntoIterator<Item = T>,
    separator: &str,
    mut write: impl FnMut(&mut String, T),
) {
    for (place, item) in items.into_iter().enumerate() {
        if place > 0 {
            out.push_str(separator);
        }
        write(out, item);
    }
}

/// Most values of a large answer have one digit.
#[inline]
fn write_int(out: &mut String, number: i64) {
    match number {
        0..10 => out.push(char::from(b'0' + number as u8)),
        _ => out.push_str(itoa::Buffer::new().format(number)),
    }
}

pub(crate) fn write_values(out: &mut String, values: &[Value], shape: &Shape) {
    write_joined(out, values, ", ", |out, value| match (value, shape) {
        (Value::Int(number), Shape::Plain) => write_int(out, *number),
        _ => write_value(out, value, shape),
    });
}

pub(super) fn write_value(out: &mut String, value: &Value, shape: &Shape) {
    let Some((value, shape)) = shape.unwrap(value) else { return out.push_str("<>") };
    match value {
        Value::Int(number) if matches!(shape, Shape::Truth) => drop(write!(out, "{}", *number == 1)),
        Value::Bool(truth) => out.push_str(if *truth { "true" } else { "false" }),
        Value::Int(number) => match shape.member_name(*number) {
            Some(name) => out.push_str(name),
            None => write_int(out, *number),
        },
        Value::Float(number) => out.push_str(&float_text(*number)),
        Value::Open(..) => out.push('_'),
        Value::Text(text) => out.push_str(&quoted(text)),
        Value::Set(set) => write_set(out, set, shape),
        Value::Array(array) => {
            out.push('[');
            match &array.contents {
                Contents::Listed(items) => write_values(out, items, shape),
                Contents::Declared(_) => out.push_str("..."),
            }
            out.push(']');
        }
        Value::Tuple(fields) => {
            out.push('(');
            write_joined(out, fields.iter().enumerate(), ", ", |out, (place, field)| {
                let (name, shape) = shape.field(place);
                out.extend(name.map(|name| format!("{name}: ")));
                write_value(out, field, shape);
            });
            out.push_str(if fields.len() == 1 && shape.field(0).0.is_none() { ",)" } else { ")" });
        }
    }
}

fn write_set(out: &mut String, set: &Set, shape: &Shape) {
    match (set, shape) {
        (Set::Interval(low, high), _) => drop(write!(out, "{}..{}", float_text(*low), float_text(*high))),
        (Set::Ints(ints), Shape::Plain) if ints.ranges().len() == 1 || ints.len() > LONGEST_LISTING => {
            write_joined(out, ints.ranges(), " union ", |out, &(low, high)| {
                let low = if low == NO_LOWER { "-infinity".into() } else { low.to_string() };
                let high = if high == NO_UPPER { "infinity".into() } else { high.to_string() };
                let _ = write!(out, "{low}..{high}");
            });
        }
        (Set::Ints(ints), _) if ints.len() > LONGEST_LISTING * 100 => write_set(out, set, &Shape::Plain),
        _ => {
            out.push('{');
            let separator = if matches!(shape, Shape::Plain) && set.ints().is_some() { "," } else { ", " };
            write_joined(out, set.members(), separator, |out, member| write_value(out, &member, shape));
            out.push('}');
        }
    }
}

pub(crate) fn to_json(value: &Value, shape: &Shape) -> Json {
    let Some((value, shape)) = shape.unwrap(value) else { return Json::Null };
    match value {
        Value::Int(number) if matches!(shape, Shape::Truth) => Json::Bool(*number == 1),
        Value::Bool(truth) => Json::Bool(*truth),
        Value::Int(number) => shape.member_name(*number).map_or(Json::from(*number), enum_json),
        Value::Float(number) => Json::from(*number + 0.0),
        Value::Open(..) => Json::Null,
        Value::Text(text) => Json::from(text.as_str()),
        Value::Set(set) => json!({ "set": members_json(set, shape) }),
        Value::Array(array) => match &array.contents {
            Contents::Listed(items) => nested_json(items, &array.index_sets, shape),
            Contents::Declared(_) => Json::Null,
        },
        Value::Tuple(fields) => {
            let values = fields.iter().enumerate().map(|(place, field)| to_json(field, shape.field(place).1));
            match shape {
                Shape::Fields(names, _) if !names.is_empty() => {
                    Json::Object(names.iter().cloned().zip(values).collect())
                }
                _ => values.collect(),
            }
        }
    }
}

/// A member of an enum: a name, `to_enum(Enum, Number)`, or `Constructor(Argument)`.
pub(crate) fn enum_json(name: &str) -> Json {
    let call = name.strip_suffix(')').and_then(|call| call.split_once('(')).filter(|_| !name.starts_with('\''));
    match call.map(|(function, argument)| (function, argument, argument.rsplit_once(','))) {
        Some(("to_enum", _, Some((name, number)))) => json!({ "e": name, "i": number.trim().parse::<i64>().ok() }),
        Some((constructor, argument, _)) => {
            json!({ "c": constructor, "e": argument.parse::<i64>().map_or_else(|_| enum_json(argument), Json::from) })
        }
        None => json!({ "e": name.trim_matches('\'') }),
    }
}

fn members_json(set: &Set, shape: &Shape) -> Json {
    let ranges = |ints: &IntSet| ints.ranges().iter().map(|&(low, high)| json!([low, high])).collect();
    match set {
        Set::Interval(low, high) => json!([[low, high]]),
        Set::Ints(ints) if ints.len() > LONGEST_LISTING => ranges(ints),
        _ => set.members().map(|member| to_json(&member, shape)).collect(),
    }
}

fn nested_json(items: &[Value], index_sets: &[Rc<Set>], shape: &Shape) -> Json {
    match index_sets {
        [outer, inner @ ..] if !inner.is_empty() && !items.is_empty() => {
            items.chunks(items.len() / outer.len()).map(|row| nested_json(row, inner, shape)).collect()
        }
        _ => items.iter().map(|item| to_json(item, shape)).collect(),
    }
}

/// Writes what [`to_json`] gives, with no spaces. A large array would take 25 times the memory as a tree.
pub(crate) fn write_json(out: &mut String, value: &Value, shape: &Shape) {
    match (value, shape) {
        (Value::Int(number), Shape::Plain) => write_int(out, *number),
        (Value::Bool(truth), _) => out.push_str(if *truth { "true" } else { "false" }),
        (Value::Array(array), _) => match &array.contents {
            Contents::Listed(items) => write_nested_json(out, items, &array.index_sets, shape),
            Contents::Declared(_) => out.push_str("null"),
        },
        _ => drop(write!(out, "{}", to_json(value, shape))),
    }
}

fn write_nested_json(out: &mut String, items: &[Value], index_sets: &[Rc<Set>], shape: &Shape) {
    out.push('[');
    match index_sets {
        [outer, inner @ ..] if !inner.is_empty() && !items.is_empty() => {
            let rows = items.chunks(items.len() / outer.len());
            write_joined(out, rows, ",", |out, row| write_nested_json(out, row, inner, shape));
        }
        _ => write_joined(out, items, ",", |out, item| write_json(out, item, shape)),
    }
    out.push(']');
}

/// JSON on one line, spaced as MiniZinc's `showJSON` does.
pub(crate) fn json_text(json: &Json) -> String {
    match json {
        Json::Array(items) => format!("[{}]", items.iter().map(json_text).collect::<Vec<_>>().join(", ")),
        Json::Object(fields) => {
            let fields: Vec<_> =
                fields.iter().map(|(name, value)| format!("{}: {}", quoted(name), json_text(value))).collect();
            format!("{{{}}}", fields.join(", "))
        }
        scalar => scalar.to_string(),
    }
}
