//! Writes FlatZinc: the variables, the rows and the solve item.
//!
//! FlatZinc declares all variables before the first constraint. The rows, which are most of a model, are written
//! straight out. Whatever needs variables of its own is drafted first, in memory.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, Write};

use spelter_solvers::{Labelling, Objective, Row, Sense, Variable};

use super::Export;
use super::builtins::Draft;
use super::names::INTRODUCED;

pub(super) fn write(export: &Export, out: &mut dyn Write) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    let (part, objective) = (&export.file.part, &export.file.objective);
    let mut draft = Draft::new(&part.variables);
    let whole: Vec<bool> = part.rows.iter().map(|row| is_whole(&row.terms, &part.variables)).collect();
    part.rows.iter().zip(&whole).filter(|row| !row.1).for_each(|(row, _)| draft.row(row));
    part.constraints.iter().for_each(|constraint| draft.constraint(constraint));
    let goal = goal(objective, &mut draft);

    for (variable, &shown) in part.variables.iter().zip(&export.shown) {
        let annotation = if shown { " :: output_var" } else { "" };
        writeln!(out, "var {}: {}{annotation};", domain(variable, &mut draft), variable.name)?;
    }
    out.write_all(draft.declarations.as_bytes())?;
    for (row, _) in part.rows.iter().zip(&whole).filter(|row| *row.1) {
        write_whole_row(row, &part.variables, &mut out)?;
    }
    out.write_all(draft.constraints.as_bytes())?;
    match export.search.as_slice() {
        [] => writeln!(out, "solve {goal};")?,
        phases => writeln!(out, "solve :: seq_search({}) {goal};", List(phases.iter()))?,
    }
    out.flush()
}

/// Whether `terms` has whole coefficients and integer variables only.
pub(super) fn is_whole(terms: &[(usize, f64)], variables: &[Variable]) -> bool {
    terms.iter().all(|&(variable, a)| variables[variable].integer && a == (a as i64) as f64)
}

/// The comparisons that make up a row: `eq` or `le`, the factor for its terms, and the right-hand side.
pub(super) fn sides(row: &Row, whole: bool) -> impl Iterator<Item = (&'static str, f64, f64)> + use<> {
    let (lower, upper) = if whole { (row.lower.ceil(), row.upper.floor()) } else { (row.lower, row.upper) };
    let sides = match lower == upper {
        true => [Some(("eq", 1.0, upper)), None],
        false => [Some(("le", 1.0, upper)), Some(("le", -1.0, -lower))],
    };
    sides.into_iter().flatten().filter(|side| side.2.is_finite())
}

fn write_whole_row(row: &Row, variables: &[Variable], out: &mut impl Write) -> io::Result<()> {
    for (relation, factor, bound) in sides(row, true) {
        let coefficients = List(row.terms.iter().map(|term| (term.1 * factor) as i64));
        let names = List(row.terms.iter().map(|term| &variables[term.0].name));
        writeln!(out, "constraint int_lin_{relation}({coefficients},{names},{});", bound as i64)?;
    }
    Ok(())
}

/// The type of a variable. FlatZinc has no domain with one end, or with none of its values: those become constraints.
fn domain(variable: &Variable, draft: &mut Draft) -> String {
    let Variable { name, integer, .. } = variable;
    let number = |value: f64| if *integer { (value as i64).to_string() } else { format!("{value:?}") };
    let (lower, upper) =
        if *integer { (variable.lower.ceil(), variable.upper.floor()) } else { (variable.lower, variable.upper) };
    if lower.is_finite() && upper.is_finite() && lower <= upper {
        return format!("{}..{}", number(lower), number(upper));
    }
    let kind = if *integer { "int" } else { "float" };
    if lower.is_finite() {
        draft.post(format_args!("{kind}_le({},{name})", number(lower)));
    }
    if upper.is_finite() {
        draft.post(format_args!("{kind}_le({name},{})", number(upper)));
    }
    kind.to_owned()
}

/// Declares the objective as a variable, and returns the words of the solve item.
fn goal(objective: &Objective, draft: &mut Draft) -> String {
    let verb = match objective.sense {
        Sense::Satisfy => return "satisfy".to_owned(),
        Sense::Minimise => "minimize",
        Sense::Maximise => "maximize",
    };
    let Objective { terms, constant, .. } = objective;
    let mut value = Variable {
        name: format!("{INTRODUCED}objective"),
        lower: *constant,
        upper: *constant,
        integer: is_whole(terms, draft.variables) && constant.fract() == 0.0,
    };
    for &(variable, cost) in terms {
        let ends = [draft.variables[variable].lower * cost, draft.variables[variable].upper * cost];
        value.lower += ends[0].min(ends[1]);
        value.upper += ends[0].max(ends[1]);
    }
    // Rounding could make these bounds cut off a float, and 32-bit solvers refuse integers beyond them.
    if !value.integer || value.upper.max(-value.lower) >= f64::from(i32::MAX) {
        (value.lower, value.upper) = (f64::NEG_INFINITY, f64::INFINITY);
    }
    let declaration = format!("var {}: {} :: output_var;\n", domain(&value, draft), value.name);
    draft.declarations.push_str(&declaration);
    let mut sum = draft.sum(terms, value.integer);
    sum.terms.push((value.name.clone(), -1.0));
    draft.post(format_args!("{})", sum.call("eq", 1.0, -constant)));
    format!("{verb} {}", value.name)
}

/// A phase of the search as an annotation. `sums` has the variables behind each variable of the phase.
pub(super) fn search(phase: &Labelling, sums: &[Vec<usize>], variables: &[Variable]) -> String {
    let flat = phase.groups.iter().flatten().flat_map(|&master| &sums[master]).map(|&at| &variables[at]);
    let names = List(flat.filter(|variable| variable.integer).map(|variable| &variable.name));
    format!("int_search({names},{},{},complete)", phase.variable_choice, phase.value_choice)
}

/// Shows its items as `[a,b,c]`.
pub(super) struct List<I>(pub I);

impl<I: Iterator<Item: Display> + Clone> Display for List<I> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("[")?;
        for (position, item) in self.0.clone().enumerate() {
            if position > 0 {
                out.write_str(",")?;
            }
            item.fmt(out)?;
        }
        out.write_str("]")
    }
}
