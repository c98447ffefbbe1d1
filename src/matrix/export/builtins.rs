//! Says finite-domain constraints and rows over floats in FlatZinc's standard built-ins, which every solver has.

use std::fmt::{Arguments, Write};

use rustc_hash::FxHashMap;
use spelter_solvers::{Constraint, Row, Variable};

use super::flatzinc::{List, is_whole, sides};
use super::names::INTRODUCED;

/// Constraints, and the declarations of the variables that they introduce.
pub(super) struct Draft<'a> {
    pub variables: &'a [Variable],
    pub declarations: String,
    pub constraints: String,
    introduced: usize,
    /// The float that equals an integer variable.
    floats: FxHashMap<usize, String>,
}

/// A weighted sum of named variables, all integers or all floats.
pub(super) struct Sum {
    pub terms: Vec<(String, f64)>,
    whole: bool,
}

impl Sum {
    /// A comparison of `factor` times the sum with `bound`, up to its closing bracket.
    pub fn call(&self, relation: &str, factor: f64, bound: f64) -> String {
        let number = |value: f64| if self.whole { (value as i64).to_string() } else { format!("{:?}", value + 0.0) };
        let coefficients = List(self.terms.iter().map(|term| number(term.1 * factor)));
        let kind = if self.whole { "int" } else { "float" };
        format!("{kind}_lin_{relation}({coefficients},{},{}", List(self.terms.iter().map(|t| &t.0)), number(bound))
    }
}

impl<'a> Draft<'a> {
    pub fn new(variables: &'a [Variable]) -> Self {
        let (declarations, constraints, floats) = Default::default();
        Draft { variables, declarations, constraints, introduced: 0, floats }
    }

    pub fn post(&mut self, constraint: Arguments) {
        let _ = writeln!(self.constraints, "constraint {constraint};");
    }

    fn introduce(&mut self, domain: &str) -> String {
        self.introduced += 1;
        let name = format!("{INTRODUCED}t{}", self.introduced);
        let _ = writeln!(self.declarations, "var {domain}: {name} :: var_is_introduced;");
        name
    }

    /// A new variable, which is the last argument of `call`.
    fn define(&mut self, domain: &str, call: Arguments) -> String {
        let name = self.introduce(domain);
        self.post(format_args!("{call},{name})"));
        name
    }

    pub fn sum(&mut self, terms: &[(usize, f64)], whole: bool) -> Sum {
        let mut name = |at: usize| {
            let Variable { name, integer, .. } = &self.variables[at];
            if whole || !integer {
                return name.clone();
            }
            if !self.floats.contains_key(&at) {
                let float = self.define("float", format_args!("int2float({name}"));
                self.floats.insert(at, float);
            }
            self.floats[&at].clone()
        };
        Sum { terms: terms.iter().map(|&(at, a)| (name(at), a)).collect(), whole }
    }

    pub fn row(&mut self, row: &Row) {
        let sum = self.sum(&row.terms, is_whole(&row.terms, self.variables));
        for (relation, factor, bound) in sides(row, sum.whole) {
            self.post(format_args!("{})", sum.call(relation, factor, bound)));
        }
    }

    /// A Boolean that says whether `row` holds.
    fn truth(&mut self, row: &Row) -> String {
        let sum = self.sum(&row.terms, is_whole(&row.terms, self.variables));
        let reified = |(relation, factor, bound)| sum.call(&format!("{relation}_reif"), factor, bound);
        let parts = sides(row, sum.whole).map(reified).map(|call| self.define("bool", format_args!("{call}")));
        let parts: Vec<String> = parts.collect();
        self.all(&parts)
    }

    fn all(&mut self, truths: &[String]) -> String {
        match truths {
            [only] => only.clone(),
            _ => self.define("bool", format_args!("array_bool_and({}", List(truths.iter()))),
        }
    }

    /// A Boolean that says whether the sum of `plus`, less `minus`, is at most `bound`.
    fn at_most(&mut self, plus: &[usize], minus: usize, bound: i64) -> String {
        let terms = plus.iter().map(|&at| (at, 1.0)).chain([(minus, -1.0)]).collect();
        self.truth(&Row { terms, lower: f64::NEG_INFINITY, upper: bound as f64 })
    }

    fn any(&mut self, truths: &[String]) {
        self.post(format_args!("bool_clause({},[])", List(truths.iter())));
    }

    pub fn constraint(&mut self, constraint: &Constraint) {
        use Constraint::*;
        let variables = self.variables;
        let name = |at: &usize| variables[*at].name.as_str();
        let list = |items: &[usize]| List(items.iter().map(name)).to_string();
        let mut call =
            |builtin: &str, arguments: &[&str]| self.post(format_args!("{builtin}({})", arguments.join(",")));
        match constraint {
            Times { left, right, result } => call("int_times", &[left, right, result].map(name)),
            Divide { left, right, result } => call("int_div", &[left, right, result].map(name)),
            Abs { argument, result } => call("int_abs", &[argument, result].map(name)),
            Maximum { items, result } => call("array_int_maximum", &[name(result), &list(items)]),
            Minimum { items, result } => call("array_int_minimum", &[name(result), &list(items)]),
            Element { index, items, result } => {
                call("array_var_int_element", &[name(index), &list(items), name(result)])
            }
            AllDifferent { items } => {
                pairs(items.len()).for_each(|(a, b)| call("int_ne", &[name(&items[a]), name(&items[b])]));
            }
            Implies { condition, value, row } => {
                let off = self.define("bool", format_args!("int_ne_reif({},{}", name(condition), u8::from(*value)));
                let holds = self.truth(row);
                self.any(&[off, holds]);
            }
            Reified { truth, row } => {
                let holds = self.truth(row);
                self.post(format_args!("bool2int({holds},{})", name(truth)));
            }
            NotEqual { terms, value } => {
                let sum = self.sum(terms, is_whole(terms, variables) && value.fract() == 0.0);
                self.post(format_args!("{})", sum.call("ne", 1.0, *value)));
            }
            Domain { variable, ranges } => self.domain(name(variable), ranges),
            Table { items, tuples } => self.table(items, tuples),
            Cumulative { starts, durations, usages, capacity } => self.cumulative(starts, durations, usages, *capacity),
            Disjunctive { starts, durations } => self.disjunctive(starts, durations),
            NoOverlap { origins, sizes } => self.no_overlap(origins, sizes),
        }
    }

    fn domain(&mut self, name: &str, ranges: &[(i64, i64)]) {
        /// A set literal lists every member.
        const LONGEST_LITERAL: u64 = 1000;
        if ranges.iter().all(|&(low, high)| high.abs_diff(low) < LONGEST_LITERAL) {
            let members: Vec<String> =
                ranges.iter().flat_map(|&(low, high)| low..=high).map(|m| m.to_string()).collect();
            return self.post(format_args!("set_in({name},{{{}}})", members.join(",")));
        }
        let within = |&(low, high): &(i64, i64)| self.define("bool", format_args!("set_in_reif({name},{low}..{high}"));
        let choices: Vec<String> = ranges.iter().map(within).collect();
        self.any(&choices);
    }

    /// One index picks the tuple.
    fn table(&mut self, items: &[usize], tuples: &[Vec<i64>]) {
        if tuples.is_empty() {
            return self.any(&[]);
        }
        let index = self.introduce(&format!("1..{}", tuples.len()));
        for (position, &item) in items.iter().enumerate() {
            let (column, name) = (List(tuples.iter().map(|tuple| tuple[position])), &self.variables[item].name);
            self.post(format_args!("array_int_element({index},{column},{name})"));
        }
    }

    /// The load is greatest at the start of some task.
    fn cumulative(&mut self, starts: &[usize], durations: &[usize], usages: &[usize], capacity: usize) {
        for &time in starts {
            let mut load = self.sum(&[(capacity, -1.0)], true);
            for ((&start, &duration), &usage) in starts.iter().zip(durations).zip(usages) {
                let begun = self.at_most(&[start], time, 0);
                let terms = vec![(start, 1.0), (duration, 1.0), (time, -1.0)];
                let unfinished = self.truth(&Row { terms, lower: 1.0, upper: f64::INFINITY });
                let runs = self.all(&[begun, unfinished]);
                let runs = self.define("0..1", format_args!("bool2int({runs}"));
                let usage = &self.variables[usage].name;
                load.terms.push((self.define("int", format_args!("int_times({runs},{usage}")), 1.0));
            }
            self.post(format_args!("{})", load.call("le", 1.0, 0.0)));
        }
    }

    fn disjunctive(&mut self, starts: &[usize], durations: &[i64]) {
        for (a, b) in pairs(starts.len()) {
            let orders = [(a, b), (b, a)].map(|(a, b)| self.at_most(&[starts[a]], starts[b], -durations[a]));
            self.any(&orders);
        }
    }

    fn no_overlap(&mut self, origins: &[Vec<usize>], sizes: &[Vec<usize>]) {
        for (a, b) in pairs(origins.len()) {
            let ways = (0..origins[a].len()).flat_map(|axis| [(a, b, axis), (b, a, axis)]);
            let before = |(a, b, axis): (usize, usize, usize)| {
                self.at_most(&[origins[a][axis], sizes[a][axis]], origins[b][axis], 0)
            };
            let apart: Vec<String> = ways.map(before).collect();
            self.any(&apart);
        }
    }
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|b| (0..b).map(move |a| (a, b)))
}
