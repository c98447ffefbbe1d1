//! Reads a stored solution: MiniZinc's JSON form, the answer of `solve --json`, or assignments as in a `.dzn` file.

use std::rc::Rc;

use rewrite_engine::{Store, Term, View};
use serde_json::{Map, Value as Json, json};

use super::assignment::{Assignment, Datum};
use crate::eval::fault::{Fault, Outcome};
use crate::eval::machine::Machine;
use crate::eval::op::Op;
use crate::eval::set::Set;
use crate::eval::show::{Shape, clipped, enum_json};
use crate::eval::value::Value;
use crate::{Diagnostic, Evaluator, Source, Variable};

impl Evaluator {
    /// Reads a solution from the text of a file called `name`. Of several solutions in MiniZinc's output, the last.
    ///
    /// Every variable with no definition must have a value. Names that start with `_` and that the model lacks, such
    /// as `_objective`, are passed over.
    pub fn read_solution(&mut self, name: &str, text: &str, store: &mut Store) -> Result<Assignment, Diagnostic> {
        let text = last_solution(text);
        let mut values = if text.trim_start().starts_with('{') {
            read_json(name, &text)?
        } else {
            let assignments = crate::read_assignments(&Source::text(name, text), store)?;
            assignments.into_iter().map(|(name, value)| (name, self.json_of(value, store))).collect()
        };
        let given: Vec<_> = self.model.variables.iter().map(|variable| values.shift_remove(&variable.name)).collect();
        if let Some(unknown) = values.keys().find(|name| !name.starts_with('_')) {
            let known = self.model.variables.iter().map(|variable| variable.name.as_str());
            let message = format!("{name} gives a value to `{unknown}`, which is no variable of the model");
            return Err(Diagnostic::new(message).with_suggestion(unknown, known));
        }
        self.evaluate(store, None, |machine| {
            let mut assignment = Assignment::new();
            for (variable, value) in machine.evaluator.model.variables.clone().iter().zip(given) {
                let data = machine
                    .read_variable(name, variable, value)
                    .map_err(|fault| fault.located(Some(variable.location)))?;
                data.into_iter().for_each(|data| assignment.set_array(variable.term, data));
            }
            Ok(assignment)
        })
    }

    /// A literal of a `.dzn` file as JSON. Arrays are flat.
    fn json_of(&self, term: Term, store: &Store) -> Json {
        let all = |terms: &[Term]| {
            terms.iter().map(|&term| crate::eval::deep(|| self.json_of(term, store))).collect::<Vec<_>>()
        };
        match (store.view(term), self.vocabulary.split(term, store)) {
            (View::Int(value), _) => value.into(),
            (View::Float(value), _) => value.into(),
            (_, (op @ (Op::True | Op::False), _)) => (op == Op::True).into(),
            (_, (Op::Array, [_, elements @ ..])) => all(elements).into(),
            (_, (Op::Reshape, [.., array])) => self.json_of(*array, store),
            (_, (Op::Range, ends)) => json!({ "set": [all(ends)] }),
            (_, (Op::Set | Op::Union, parts)) => {
                let members =
                    |part: Json| part.get("set").and_then(Json::as_array).cloned().unwrap_or_else(|| vec![part]);
                json!({ "set": all(parts).into_iter().flat_map(members).collect::<Vec<_>>() })
            }
            (View::App(name, []), _) if store.name(name) == "<>" => Json::Null,
            (View::App(name, []), _) => json!({ "e": store.name(name) }),
            _ => enum_json(&format!("{:.200}", store.display(term)).replace('\'', "")),
        }
    }
}

/// The text with all but the last solution blanked, so that lines keep their numbers.
fn last_solution(text: &str) -> String {
    let lines: Vec<_> = text.lines().collect();
    let is_separator = |line: &str| line.trim() == "----------";
    let end = lines.iter().rposition(|line| is_separator(line)).unwrap_or(lines.len());
    let start = lines[..end].iter().rposition(|line| is_separator(line)).map_or(0, |separator| separator + 1);
    "\n".repeat(start) + &lines[start..end].join("\n")
}

fn read_json(name: &str, text: &str) -> Result<Map<String, Json>, Diagnostic> {
    let mut object: Map<String, Json> = serde_json::from_str(text).map_err(|error| {
        let line: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let at = text.floor_char_boundary(line + error.column().saturating_sub(1));
        Diagnostic::in_text(name, text, at..at, format!("this is not valid JSON: {error}"))
    })?;
    if !object.get("status").is_some_and(Json::is_string) {
        return Ok(object);
    }
    match object.remove("solution") {
        Some(Json::Object(solution)) => Ok(solution),
        _ => Err(Diagnostic::new(format!("{name} holds an answer with no solution"))),
    }
}

impl Machine<'_> {
    fn read_variable(&mut self, file: &str, variable: &Variable, value: Option<Json>) -> Outcome<Option<Vec<Datum>>> {
        let (name, number) = (&variable.name, self.evaluator.variables.number_of(variable.term, self.store));
        let (shape, absence) = match self.shape(variable.shape)? {
            // It follows from its definition.
            Shape::Optional(_, None) => return Ok(None),
            Shape::Optional(present, absence) => (*present, absence),
            shape => (shape, None),
        };
        let value = match value {
            Some(Json::Null) if absence.is_some() => Json::Null,
            None if number.is_some() => return Err(Fault::error(format!("{file} gives no value for `{name}`"))),
            None | Some(Json::Null) => return Ok(None),
            Some(value) => value,
        };
        if let Some(number) = number
            && !has_sizes(&value, &self.evaluator.variables.declaration(number).declared.index_sets)
        {
            return Err(Fault::error(format!("the value of `{name}` in {file} does not have the declared dimensions")));
        }
        let mut reader =
            Reader { members: Vec::new(), absence, data: Vec::new(), room: self.evaluator.limits.grounded_size };
        if let Shape::Enum(names) = shape {
            reader.members.extend(
                names.iter().map(|name| if let Value::Text(name) = name { enum_json(name) } else { Json::Null }),
            );
        }
        match reader.read(&value) {
            Ok(()) => Ok(Some(reader.data)),
            Err(part) => Err(Fault::error(format!(
                "`{name}` cannot take the value {} that {file} gives it",
                clipped(part.to_string())
            ))),
        }
    }
}

/// Whether nested lists have the sizes of the index sets. The length of a flat list is checked with its values.
fn has_sizes(value: &Json, index_sets: &[Rc<Set>]) -> bool {
    match (value.as_array(), index_sets.split_first()) {
        (Some(rows), Some((outer, inner))) if rows.iter().any(Json::is_array) => {
            let has_length = |row: &Json| row.as_array().map(Vec::len) == inner.first().map(|set| set.len());
            rows.len() == outer.len() && rows.iter().all(|row| has_length(row) && has_sizes(row, inner))
        }
        (list, first) => list.is_some() == first.is_some(),
    }
}

/// Reads values, or returns the part that is none.
struct Reader {
    /// The members of the variable's enum, if it has one.
    members: Vec<Json>,
    /// What stands for `null`, if the variable is optional.
    absence: Option<i64>,
    data: Vec<Datum>,
    /// How many more members of sets may be listed.
    room: usize,
}

impl Reader {
    fn read<'j>(&mut self, value: &'j Json) -> Result<(), &'j Json> {
        let datum = match value {
            Json::Array(items) => return items.iter().try_for_each(|item| self.read(item)),
            Json::Null => Datum::Int(self.absence.ok_or(value)?),
            Json::Bool(truth) => Datum::Int((*truth).into()),
            Json::Number(number) if !number.is_i64() => Datum::Float(number.as_f64().ok_or(value)?),
            _ => match value.get("set").and_then(Json::as_array) {
                Some(parts) => Datum::Set(self.members_of(parts)?),
                None => Datum::Int(self.integer(value)?),
            },
        };
        self.data.push(datum);
        Ok(())
    }

    fn members_of<'j>(&mut self, parts: &'j [Json]) -> Result<Vec<i64>, &'j Json> {
        let mut members = Vec::new();
        for part in parts {
            let (low, high) = match part.as_array().map(Vec::as_slice) {
                Some([low, high]) => (self.integer(low)?, self.integer(high)?),
                _ => self.integer(part).map(|member| (member, member))?,
            };
            self.room = self.room.checked_sub(high.saturating_sub(low).max(0) as usize).ok_or(part)?;
            members.extend(low..=high);
        }
        Ok(members)
    }

    fn integer<'j>(&self, value: &'j Json) -> Result<i64, &'j Json> {
        let is_it = |member: &Json| member == value || member.get("e") == Some(value);
        value.as_i64().or_else(|| self.members.iter().position(is_it).map(|place| place as i64 + 1)).ok_or(value)
    }
}
