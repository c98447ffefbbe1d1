//! A model after type checking, as the terms of `docs/terms.md`.

use std::path::{Path, PathBuf};

use rewrite_engine::{Location, Term};

use crate::{Diagnostic, Sources};

/// What to load.
#[derive(Clone, Copy, Debug)]
pub struct Input<'a> {
    /// The model: Zinc, MiniZinc or FlatZinc.
    pub model: &'a Source,
    /// Data: JSON if the name ends in `.json`, and otherwise assignments.
    pub data: &'a [Source],
    /// Annotations for the solve item. Each replaces the one of its name.
    pub annotate: &'a [String],
    /// Where `include` looks after the folder of the including file.
    pub include: &'a [PathBuf],
    /// The name and the text of each file of the model library.
    pub library: &'a [(&'a str, &'a str)],
    /// How deeply an expression may nest.
    pub nesting_limit: usize,
}

impl<'a> Input<'a> {
    /// A model with no data and the default limit.
    pub fn new(model: &'a Source, library: &'a [(&'a str, &'a str)]) -> Self {
        Input { model, data: &[], annotate: &[], include: &[], library, nesting_limit: 10_000 }
    }
}

/// A text to load.
#[derive(Clone, Debug)]
pub enum Source {
    /// The text of a file.
    File(PathBuf),
    /// A text in memory.
    Text {
        /// What messages call it, such as `-D`. Its extension counts as a file's does.
        name: String,
        /// The text itself.
        text: String,
    },
}

impl Source {
    /// A text in memory.
    pub fn text(name: impl Into<String>, text: impl Into<String>) -> Self {
        Source::Text { name: name.into(), text: text.into() }
    }

    pub(crate) fn path(&self) -> &Path {
        match self {
            Source::File(path) => path,
            Source::Text { name, .. } => Path::new(name),
        }
    }

    pub(crate) fn has_extension(&self, extension: &str) -> bool {
        self.path().extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
    }
}

/// A well-typed model with its data. Nothing in it has been evaluated.
#[derive(Clone, Debug)]
pub struct Model {
    /// What the locations of the terms stand for.
    pub sources: Sources,
    /// The conjunction of the items, exactly one of which is a solve item.
    pub term: Term,
    /// The parameters, enums and named sets. Each comes after those that it mentions.
    pub parameters: Vec<Parameter>,
    /// The decision variables, in order of declaration.
    pub variables: Vec<Variable>,
    /// Each instance of a function that the model calls, directly or not.
    pub functions: Vec<Function>,
    /// An array of strings: the output items, joined.
    pub output: Option<Term>,
    /// The text of each `annotation` item in the user's files, without its semicolon.
    pub annotations: Vec<String>,
    /// What the user should know about the text.
    pub warnings: Vec<Diagnostic>,
}

/// A parameter at the top level. Its type and value may ask for the bounds or the index sets of a variable.
#[derive(Clone, Debug)]
pub struct Parameter {
    /// Its name in the model.
    pub name: String,
    /// The engine variable that stands for it.
    pub variable: Term,
    /// Its defining expression.
    pub value: Term,
    /// The `Type` that the value must have. An array that is counted from 1 takes the declared index sets, if their
    /// sizes agree with its own.
    pub declared: Term,
    /// Where the value is given.
    pub location: Location,
}

/// A decision variable at the top level.
#[derive(Clone, Debug)]
pub struct Variable {
    /// Its name in the model.
    pub name: String,
    /// The engine variable that stands for it, or `apply(Name, [])` if it has a definition.
    pub term: Term,
    /// Its `Type`. With a definition, that already has the declared index sets, and a constraint imposes the domain.
    pub declared: Term,
    /// The `Shape` in which its value is shown.
    pub shape: Term,
    /// Whether it is printed when the model has no output item.
    pub is_output: bool,
    /// Where it is declared.
    pub location: Location,
}

/// A function or predicate, for one choice of its type variables.
#[derive(Clone, Debug)]
pub struct Function {
    /// The string in its `apply` terms, unique in the model; or the functor of a global constraint.
    pub name: String,
    /// Whether calls are `name(Args)`. Only the number of parameters tells apart global constraints of one name.
    pub is_global: bool,
    /// The engine variables that stand for the arguments in the body.
    pub parameters: Vec<Term>,
    /// The `Type` of each parameter, with no domains or index sets: the body checks those. A path has type `path`.
    pub parameter_types: Vec<Term>,
    /// Whether each parameter is `var`.
    pub var_parameters: Vec<bool>,
    /// Whether the result is `var`.
    pub var_result: bool,
    /// The `Type` of the result, likewise. The body ensures its domain.
    pub result: Term,
    /// What a call stands for. A predicate that the model declares without defining has none, and is global.
    pub body: Option<Term>,
    /// Whether the result can depend on a decision variable when every argument is fixed.
    pub is_var: bool,
    /// Whether it is annotated `promise_total`, so that the constraints of its `let` hold in any context.
    pub is_total: bool,
    /// Whether a call can lead to another call of the same function.
    pub is_recursive: bool,
    /// Where it is declared.
    pub location: Location,
}
