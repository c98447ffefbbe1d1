//! Checks values against a flat program as it was read, and names them.

use std::fmt::Write;
use std::path::Path;

use rustc_hash::FxHashMap;
use serde_json::{Map, Value};
use spelter_frontend::read_text;
use spelter_solvers::MipFile;

use crate::Error;
use crate::answer::CheckedSolution;

/// The answer with these values, or what they break.
pub(super) fn check(file: &MipFile, values: &[f64]) -> Result<CheckedSolution, String> {
    let variables = &file.part.variables;
    if let Some((variable, value)) = variables.iter().zip(values).find(|(variable, value)| !variable.admits(**value)) {
        let kind = if variable.integer { "a whole number" } else { "a number" };
        return Err(format!("{} = {value} is not {kind} in {}..{}", variable.name, variable.lower, variable.upper));
    }
    if let Some((row, name)) = file.part.rows.iter().zip(&file.row_names).find(|row| !row.0.holds(variables, values)) {
        let sum = row.terms.iter().map(|&(variable, a)| a * values[variable]).sum::<f64>() + 0.0;
        let (side, bound) = if sum < row.lower { ("least", row.lower) } else { ("most", row.upper) };
        return Err(format!("row {name} is broken: its sum is {sum}, and must be at {side} {bound}"));
    }
    let objective = file.objective.value(values) + 0.0;
    let (mut json, mut text) = (Map::new(), String::new());
    for (variable, &value) in variables.iter().zip(values) {
        let whole = variable.integer && value.abs() < i64::MAX as f64;
        json.insert(variable.name.clone(), if whole { Value::from(value as i64) } else { Value::from(value + 0.0) });
        if value != 0.0 {
            let _ = writeln!(text, "{} = {value};", variable.name);
        }
    }
    let _ = writeln!(text, "_objective = {objective};");
    CheckedSolution::new(Value::Object(json).to_string(), text, Some(objective)).map_err(|fault| fault.to_string())
}

/// The values in a solution file: the output of `solve`, as text or JSON. A variable that it leaves out is 0.
pub(super) fn read_values(file: &MipFile, path: &Path) -> Result<Vec<f64>, Error> {
    let text = read_text(path)?;
    let entries = if text.trim_start().starts_with('{') { json_entries(&text) } else { text_entries(&text) };
    let wrong = |problem: String| Error::input(format!("{}: {problem}", path.display()));
    let index: FxHashMap<&str, usize> = file.part.variables.iter().map(|v| v.name.as_str()).zip(0..).collect();
    let mut values = vec![0.0; index.len()];
    for (name, value) in entries.map_err(wrong)? {
        match index.get(name.as_str()) {
            Some(&variable) => values[variable] = value,
            None if name == "_objective" => {}
            None => return Err(wrong(format!("the model has no variable `{name}`"))),
        }
    }
    Ok(values)
}

fn json_entries(text: &str) -> Result<Vec<(String, f64)>, String> {
    let mut object: Map<String, Value> = serde_json::from_str(text).map_err(|cause| cause.to_string())?;
    match object.get_mut("solution") {
        Some(Value::Object(solution)) => object = std::mem::take(solution),
        Some(Value::Null) => return Err("its \"solution\" is null".to_owned()),
        _ => {}
    }
    let entry = |(name, value): (String, Value)| match value.as_f64() {
        Some(value) => Ok((name, value)),
        None => Err(format!("the value of `{name}` is not a number")),
    };
    object.into_iter().map(entry).collect()
}

/// The lines `name = value;` of the last solution.
fn text_entries(text: &str) -> Result<Vec<(String, f64)>, String> {
    let (mut entries, mut ended) = (Vec::new(), false);
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        if line.starts_with("-----") {
            ended = true;
        } else if !(line.is_empty() || line.starts_with(['%', '='])) {
            if std::mem::take(&mut ended) {
                entries.clear();
            }
            let entry = line.trim_end_matches(';').rsplit_once('=');
            let entry = entry.and_then(|(name, value)| Some((name.trim().to_owned(), value.trim().parse().ok()?)));
            entries.push(entry.ok_or_else(|| format!("line {number} is not of the form `name = value;`"))?);
        }
    }
    if entries.is_empty() { Err("it holds no solution".to_owned()) } else { Ok(entries) }
}
