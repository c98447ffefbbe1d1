//! The model's own variables, over which solutions are compared. Each integer, Boolean or possible element of a set
//! is one number of a solution. Floats are not listed: like introduced variables, they need only have some value.

use rewrite_engine::Term;
use spelter_frontend::Kind;

use super::formula::{Formula, Range};
use super::reader::Reader;
use super::{Obstacle, Outcome};
use crate::builtins::{conjuncts, is_variable, shape};
use crate::compile::Compilation;

/// No model with more of them has few enough assignments.
const MOST_NUMBERS: usize = 500;

pub(super) struct Originals {
    variables: Vec<Original>,
    /// Whether some variable is a float.
    pub has_floats: bool,
    /// -1 if the model maximises, since a formula minimises.
    pub sign: f64,
}

struct Original {
    name: String,
    /// Its position among the model's variables, which is the same in every compilation.
    position: usize,
    is_array: bool,
    scalars: Vec<Scalar>,
}

enum Scalar {
    Integer,
    Boolean,
    /// With the numbers that it may hold.
    Set(Vec<i64>),
}

impl Scalar {
    fn width(&self) -> usize {
        if let Scalar::Set(universe) = self { universe.len() } else { 1 }
    }
}

impl Originals {
    /// Lists the variables of a model that no stage has touched.
    pub fn of(compilation: &mut Compilation) -> Outcome<Self> {
        let term = compilation.term();
        let mut reader = Reader::new(Formula::default(), &mut compilation.host, &mut compilation.store, false);
        let mut originals = Originals { variables: Vec::new(), has_floats: false, sign: sign(term, &reader) };
        for (position, variable) in reader.host.evaluator.model().variables.clone().into_iter().enumerate() {
            if !is_variable(variable.term, reader.store) {
                continue;
            }
            let is_array = reader.host.evaluator.type_of(variable.term, reader.store) == Kind::Array;
            let mut original = Original { name: variable.name, position, is_array, scalars: Vec::new() };
            for scalar in scalars(position, &mut reader)? {
                match reader.host.evaluator.type_of(scalar, reader.store) {
                    Kind::Bool => original.scalars.push(Scalar::Boolean),
                    Kind::Int => original.scalars.push(Scalar::Integer),
                    Kind::Set => original.scalars.push(Scalar::Set(reader.universe(scalar)?.into_iter().collect())),
                    _ => originals.has_floats = true,
                }
            }
            originals.variables.extend((!original.scalars.is_empty()).then_some(original));
        }
        if originals.len() > MOST_NUMBERS { Err(too_many()) } else { Ok(originals) }
    }

    /// How many numbers a solution has.
    pub fn len(&self) -> usize {
        self.variables.iter().flat_map(|variable| &variable.scalars).map(Scalar::width).sum()
    }

    /// The model as it now stands. Its first variables are the numbers of a solution, with the `values` if given.
    pub fn formula(&self, compilation: &mut Compilation, is_lowered: bool, values: Option<&[i64]>) -> Outcome<Formula> {
        let (mut formula, mut shown) = (Formula::default(), Vec::new());
        for variable in &self.variables {
            for _ in 0..variable.scalars.iter().map(Scalar::width).sum() {
                let range = values.map_or(Range::ANY, |values| Range::point(values[shown.len()] as f64));
                shown.push(formula.variable(variable.name.clone(), range, true));
            }
        }
        let term = compilation.term();
        let mut reader = Reader::new(formula, &mut compilation.host, &mut compilation.store, is_lowered);
        reader.read(term)?;
        let (mut read, no) = (Vec::new(), reader.formula.number(0.0));
        for variable in &self.variables {
            for (scalar, term) in variable.scalars.iter().zip(scalars(variable.position, &mut reader)?) {
                if let Scalar::Set(universe) = scalar {
                    let members = reader.set(term)?;
                    read.extend(universe.iter().map(|element| members.get(element).copied().unwrap_or(no)));
                } else {
                    read.push(reader.number(term)?);
                }
            }
        }
        let mut formula = reader.formula;
        for (shown, read) in shown.into_iter().zip(read) {
            let difference = formula.difference(shown, read);
            formula.require_within(difference, Range::point(0.0));
        }
        Ok(formula)
    }

    /// A solution as assignments. An array is shown flat.
    pub fn show(&self, values: &[i64]) -> String {
        let mut values = values.iter();
        let mut show = |scalar: &Scalar| match scalar {
            Scalar::Integer => values.next().map(i64::to_string).unwrap_or_default(),
            Scalar::Boolean => (values.next() == Some(&1)).to_string(),
            Scalar::Set(universe) => {
                let held = universe.iter().filter(|_| values.next() == Some(&1)).map(i64::to_string);
                format!("{{{}}}", held.collect::<Vec<_>>().join(", "))
            }
        };
        let assignments = self.variables.iter().map(|Original { name, is_array, scalars, .. }| {
            let value = scalars.iter().map(&mut show).collect::<Vec<_>>().join(", ");
            if *is_array { format!("{name} = [{value}];") } else { format!("{name} = {value};") }
        });
        assignments.collect::<Vec<_>>().join(" ")
    }
}

fn too_many() -> Obstacle {
    Obstacle::TooLarge(format!("it has more than {MOST_NUMBERS} variables"))
}

fn sign(model: Term, reader: &Reader) -> f64 {
    let maximises =
        |item| matches!(shape(item, reader.store), Some(("solve", &[goal])) if reader.parts(goal).0 == "maximize");
    if conjuncts(model, reader.store).into_iter().any(maximises) { -1.0 } else { 1.0 }
}

fn scalars(position: usize, reader: &mut Reader) -> Outcome<Vec<Term>> {
    let (evaluator, store) = (&mut reader.host.evaluator, &mut *reader.store);
    let variable = evaluator.model().variables[position].term;
    if evaluator.type_of(variable, store) != Kind::Array {
        return Ok(vec![variable]);
    }
    let elements = (0..=MOST_NUMBERS).map_while(|position| evaluator.element(variable, position, store));
    Some(elements.collect::<Vec<_>>()).filter(|elements| elements.len() <= MOST_NUMBERS).ok_or_else(too_many)
}
