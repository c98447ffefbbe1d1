//! Solve annotations for a flat program, which has no model to write them in.

use spelter_frontend::Diagnostic;
use spelter_solvers::{Branching, MipFile, PrimalHeuristic, Registry, Role, Strategy};

const FORMS: &str = "an LP or MPS file takes solver(\"mip\"), colgen_solver(\"cbc\"), colgen_ph(10, 5), \
    colgen_ph(\"cbc\", 10, 5), lp_bb([x, y], most_frac, std_split) and bp([], most_frac_master, generic_split)";

/// What `--annotate` asks for. Branching variables are those of the file.
#[derive(Default)]
pub(super) struct Annotations {
    /// From `solver(name)`.
    pub whole: Option<String>,
    /// Its solver is that of `colgen_solver(name)`, or empty.
    pub strategy: Strategy,
}

impl Annotations {
    pub fn parse(texts: &[String], file: &MipFile, registry: &Registry) -> Result<Self, Diagnostic> {
        let mut annotations = Annotations::default();
        for text in texts {
            for call in text.split("::").map(str::trim).filter(|call| !call.is_empty()) {
                Parser { text, file, registry }.add(call, &mut annotations)?;
            }
        }
        Ok(annotations)
    }
}

struct Parser<'a> {
    text: &'a str,
    file: &'a MipFile,
    registry: &'a Registry,
}

impl Parser<'_> {
    /// `part` is a slice of the text.
    fn error(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        Diagnostic::in_text("--annotate", self.text, start..start + part.len(), message.into())
    }

    fn add(&self, call: &str, annotations: &mut Annotations) -> Result<(), Diagnostic> {
        let unknown = || self.error(call, "this annotation does not apply to a flat program").with_help(FORMS);
        let (name, rest) = call.strip_suffix(')').and_then(|call| call.split_once('(')).ok_or_else(unknown)?;
        let strategy = &mut annotations.strategy;
        match (name.trim(), &split(rest)[..]) {
            ("solver", [name]) => annotations.whole = Some(self.solver(name, Role::Whole)?),
            ("colgen_solver", [name]) => strategy.solver = self.solver(name, Role::Master)?,
            ("colgen_ph", [solver @ .., every, seconds]) if solver.len() <= 1 => {
                strategy.primal_heuristic = Some(PrimalHeuristic {
                    solver: solver.first().map_or(Ok("mip".to_owned()), |name| self.solver(name, Role::Mip))?,
                    every: self.positive(every)?,
                    seconds: self.positive(seconds)?,
                });
            }
            ("lp_bb" | "bp", [variables, choice, rule]) => {
                strategy.branching = Some(Branching {
                    variables: self.variables(variables)?,
                    choice: choice.trim_matches('"').to_owned(),
                    rule: self.solver(rule, Role::Branching)?,
                });
            }
            _ => return Err(unknown()),
        }
        Ok(())
    }

    fn solver(&self, argument: &str, role: Role) -> Result<String, Diagnostic> {
        let name = argument.trim_matches('"');
        self.registry.require(name, role).map_err(|refusal| self.error(argument, refusal.0))?;
        Ok(name.to_owned())
    }

    fn positive<T: std::str::FromStr + PartialOrd + Default>(&self, argument: &str) -> Result<T, Diagnostic> {
        let number = argument.parse().ok().filter(|number| *number > T::default());
        number.ok_or_else(|| self.error(argument, "expected a positive number"))
    }

    fn variables(&self, argument: &str) -> Result<Vec<usize>, Diagnostic> {
        let list = argument.strip_prefix('[').and_then(|list| list.strip_suffix(']'));
        let list = list.ok_or_else(|| self.error(argument, "expected a list of variables, or [] for all"))?;
        let find = |name: &str| {
            let found = self.file.part.variables.iter().position(|variable| variable.name == name.trim_matches('"'));
            found.ok_or_else(|| self.error(name, format!("the model has no variable `{name}`")))
        };
        split(list).into_iter().map(find).collect()
    }
}

/// Splits at the commas that are outside all brackets.
fn split(arguments: &str) -> Vec<&str> {
    let mut depth = 0;
    let separates = |character: char| {
        depth += i32::from("([".contains(character)) - i32::from(")]".contains(character));
        character == ',' && depth == 0
    };
    arguments.split(separates).map(str::trim).filter(|argument| !argument.is_empty()).collect()
}
