//! A checked solution as text and as JSON.

use super::Checked;
use super::valuation::Purpose;
use crate::Variable;
use crate::eval::fault::Outcome;
use crate::eval::machine::{Context, Machine};
use crate::eval::set::{IntSet, Set};
use crate::eval::show::{Shape, plain_set, shown, write_json, write_values};
use crate::eval::value::{Contents, Value};

impl Machine<'_> {
    pub(super) fn present(&mut self, objective: Option<f64>) -> Outcome<Checked> {
        self.valuation.iter_mut().for_each(|valuation| valuation.purpose = Purpose::Output);
        self.world.epoch = self.evaluator.new_world().epoch;
        let output = self.evaluator.model.output.map(|output| {
            let parts = self.compile(output);
            self.search_value(output, &|machine| machine.joined("", &parts).map(Value::text))
        });
        let (mut text, mut warnings, mut json) = (String::new(), Vec::new(), String::from("{"));
        let is_default = !matches!(output, Some(Ok(_)));
        match output {
            Some(Ok(Value::Text(output))) => text = std::rc::Rc::unwrap_or_clone(output),
            Some(Err(mut fault)) => {
                fault.message = format!("the output item fails: {}", fault.message);
                warnings.push(fault.into_diagnostic(&self.evaluator.model.sources).warning());
            }
            _ => {}
        }
        for place in 0..self.evaluator.model.variables.len() {
            let variable = self.evaluator.model.variables[place].clone();
            // The value of any other follows from its definition.
            if variable.is_output || self.store.functor(variable.term).is_none() {
                let (value, shape) = self.value_of(&variable)?;
                let separator = if json.len() > 1 { "," } else { "" };
                json.extend([separator, &serde_json::Value::from(variable.name.as_str()).to_string(), ":"]);
                write_json(&mut json, &value, &shape);
                if is_default && variable.is_output {
                    write_assignment(&mut text, &variable.name, &value, &shape);
                }
            }
        }
        Ok(Checked { objective, text, json: json + "}", warnings })
    }

    fn value_of(&mut self, variable: &Variable) -> Outcome<(Value, Shape)> {
        let value = self.run(variable.term, Context::Mixed)?;
        let is_too_large = matches!(&value, Value::Array(array) if self.allow_size(array.len()).is_err());
        Ok((if is_too_large { value } else { self.listed(value)? }, self.shape(variable.shape)?))
    }
}

fn write_assignment(out: &mut String, name: &str, value: &Value, shape: &Shape) {
    let name = crate::print::identifier(name);
    let Value::Array(array) = value else { return out.push_str(&format!("{name} = {};\n", shown(value, shape))) };
    let Contents::Listed(items) = &array.contents else {
        return out
            .push_str(&format!("% {name} has {} elements, which is above the grounded-size limit\n", array.len()));
    };
    let is_from_one = |set: &Set| set.ints().is_some_and(|ints| *ints == IntSet::range(1, ints.len() as i64));
    let is_plain = array.index_sets.iter().all(|set| is_from_one(set));
    out.extend([&name, " = "]);
    match array.index_sets.as_slice() {
        [_] if is_plain => out.push_str(&shown(value, shape)),
        [_, columns] if is_plain && !items.is_empty() => {
            for (place, row) in items.chunks(columns.len()).enumerate() {
                out.push_str(if place == 0 { "\n[| " } else { "\n | " });
                write_values(out, row, shape);
            }
            out.push_str("\n |]");
        }
        index_sets => {
            let sets: Vec<_> = index_sets.iter().map(|set| plain_set(set)).collect();
            out.push_str(&format!("array{}d({}, {})", sets.len(), sets.join(", "), shown(value, shape)));
        }
    }
    out.push_str(";\n");
}
