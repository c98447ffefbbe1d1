//! Reads an equivalence as one or two directed rules.
//!
//! The side that is searched for becomes a [`Pattern`]. The guard and the other side become an ordinary rule,
//! `'<==>'(Number, Variables...) <=> Guard | '<==>'(Side)`, so that they mean just what they mean anywhere else.

use super::search::Pattern;
use crate::syntax::Mistake;
use crate::{Expr, ExprKind, Rule, RuleKind, Store};

/// The functor of the questions that the ordinary rules answer, and of their answers.
pub(super) const QUESTION: &str = "<==>";
pub(super) const ANSWER: &str = "<==> answer";

/// One way to apply an equivalence.
pub(super) struct Direction {
    /// The number of the equivalence in its program.
    pub rule: usize,
    /// Whether it goes from right to left.
    pub backwards: bool,
    pub pattern: Pattern,
    /// The name of each of the pattern's variables.
    pub variables: Vec<String>,
}

impl Direction {
    /// The ways in which `rule`, which has this `number`, can be applied.
    pub(super) fn of(number: usize, rule: &Rule, store: &mut Store) -> Result<Vec<Direction>, Mistake> {
        if let Some(context) = &rule.context {
            return Err(Mistake::new(&context.span, "an equivalence cannot have a context")
                .help("it would be applied wherever the same term stands; use `<=>` in another stage"));
        }
        let mut direction = |side: &Expr, backwards| {
            let mut variables = Vec::new();
            let pattern = pattern(side, &mut variables, store)?;
            Ok::<_, Mistake>(Direction { rule: number, backwards, pattern, variables })
        };
        let mut directions = Vec::new();
        if rule.head.as_var().is_none() {
            directions.push(direction(&rule.head, false)?);
        }
        if is_reversible(rule) {
            directions.extend(direction(&rule.body, true));
        }
        if directions.is_empty() {
            return Err(Mistake::new(&rule.head.span, "this equivalence has no side that can be searched for")
                .help("one side must be more than a variable, and mention every variable of the other"));
        }
        Ok(directions)
    }

    /// The ordinary rule that answers question `number`.
    pub(super) fn answering_rule(&self, number: usize, rule: &Rule) -> Rule {
        let (from, to) = if self.backwards { (&rule.body, &rule.head) } else { (&rule.head, &rule.body) };
        let expr = |kind| Expr { kind, span: from.span.clone() };
        let variables = self.variables.iter().map(|name| expr(ExprKind::Var(name.clone().into())));
        let question = [expr(ExprKind::Int(number as i64))].into_iter().chain(variables).collect();
        Rule {
            kind: RuleKind::Rewrite,
            head: Expr::app(QUESTION, question, from.span.clone()),
            body: Expr::app(ANSWER, vec![to.clone()], to.span.clone()),
            ..rule.clone()
        }
    }
}

fn variables(expr: &Expr) -> impl Iterator<Item = &str> {
    expr.subterms().filter_map(Expr::as_var)
}

/// Whether a match of the right side gives a value to all that the left side and the guard need.
fn is_reversible(rule: &Rule) -> bool {
    let mentions = |side: &Expr, name: &str| name != "_" && variables(side).any(|other| other == name);
    let names_a_match = rule.head.subterms().any(|part| matches!(part.as_app(), Some(("@", _))));
    rule.body.as_var().is_none()
        && !names_a_match
        && variables(&rule.head).all(|name| mentions(&rule.body, name))
        && variables(&rule.body).all(|name| mentions(&rule.head, name))
}

fn pattern(expr: &Expr, variables: &mut Vec<String>, store: &mut Store) -> Result<Pattern, Mistake> {
    let (name, arguments) = match &expr.kind {
        ExprKind::Var(name) => return Ok(Pattern::Variable(slot(name, variables))),
        ExprKind::App(name, arguments) => (&**name, &arguments[..]),
        _ => return Ok(Pattern::Constant(expr.to_term(store))),
    };
    if name.starts_with('$') || matches!(name, "::" | ":=" | "^" | "call") {
        return Err(Mistake::new(&expr.span, format!("`{name}` cannot stand on the left of an equivalence"))
            .help("saturation matches plain terms, and keeps annotated ones whole; put tests in the guard"));
    }
    if let ("@", [variable, inner]) = (name, arguments)
        && let Some(variable) = variable.as_var()
    {
        return Ok(Pattern::Named(slot(variable, variables), Box::new(pattern(inner, variables, store)?)));
    }
    if arguments.is_empty() {
        return Ok(Pattern::Constant(expr.to_term(store)));
    }
    let functor = store.symbol(name);
    let operands = if store.is_ac(functor) { expr.operands(name) } else { arguments.iter().collect() };
    let operands = operands.into_iter().map(|operand| crate::deep(|| pattern(operand, variables, store)));
    let call = Pattern::Call(functor, operands.collect::<Result<_, _>>()?);
    let is_ground = expr.subterms().all(|part| part.as_var().is_none());
    Ok(if is_ground { Pattern::Ground(expr.to_term(store), Box::new(call)) } else { call })
}

fn slot(name: &str, variables: &mut Vec<String>) -> usize {
    variables.iter().position(|known| known == name && name != "_").unwrap_or_else(|| {
        variables.push(name.to_owned());
        variables.len() - 1
    })
}
