//! Decides from its head whether a rule is tried on single terms or on the working set of an AC term.

use super::body::{MOST_CHOICES, too_many_choices};
use super::dispatch::{Dispatch, Scope};
use super::patterns::{Builder, IMPLICIT_REST, alias};
use super::variables::{Variables, is_ac, named_variable};
use crate::builtins::TypeTest;
use crate::code::{Body, Code, Join, JoinPlan, JoinRest, Procedures, Register, TermRule, switch_key};
use crate::syntax::Mistake;
use crate::{Expr, Rule, RuleKind, Store};

pub(super) fn compile_rule(
    rule: &Rule,
    number: u32,
    store: &mut Store,
    code: &mut Code,
    dispatch: &mut Dispatch,
) -> Result<(), Mistake> {
    let variables = Variables::of(rule, store);
    match rule.head.as_app() {
        Some((name, [_, _, ..])) if is_join(name, rule.kind, store) => {
            let join = join(rule, number, name, store, code, &variables)?;
            code.procedures.entry(store.symbol(name), Procedures::AC).joins.push(join);
        }
        _ => {
            let (term_rule, scope) = term_rule(rule, number, Builder::new(store, code, &variables))?;
            code.term_rules.push(term_rule);
            dispatch.add(scope);
        }
    }
    Ok(())
}

/// Propagation adds a conjunct, so any other AC head of a propagation rule is one conjunct.
fn is_join(name: &str, kind: RuleKind, store: &Store) -> bool {
    name != "::" && is_ac(name, store) && (kind == RuleKind::Rewrite || name == "/\\")
}

/// A head without its `@` and `::`.
struct Head<'a> {
    core: &'a Expr,
    aliases: Vec<&'a str>,
    annotations: Vec<&'a Expr>,
}

impl<'a> Head<'a> {
    fn of(mut core: &'a Expr, store: &Store) -> Result<Self, Mistake> {
        let (mut aliases, mut annotations) = (Vec::new(), Vec::new());
        loop {
            core = match core.as_app() {
                Some(("@", [variable, inner])) => {
                    aliases.push(alias(variable)?);
                    inner
                }
                Some(("::", [inner, others @ ..])) => {
                    annotations.extend(others.iter().flat_map(|other| other.operands("::")));
                    inner
                }
                Some((name, [only])) if is_ac(name, store) => only,
                _ => return Ok(Head { core, aliases, annotations }),
            };
        }
    }
}

fn term_rule<'a>(rule: &'a Rule, number: u32, mut builder: Builder<'a, '_>) -> Result<(TermRule, Scope), Mistake> {
    let head = Head::of(&rule.head, builder.store)?;
    let propagates = rule.kind == RuleKind::Propagate;
    let application = head.core.as_app().filter(|_| named_variable(head.core).is_none());
    let plain = application.filter(|(name, arguments)| arguments.is_empty() || !is_ac(name, builder.store));
    let first = builder.allocate(plain.map_or(0, |(_, arguments)| arguments.len()));
    let subject = (plain.is_none() || propagates || !head.aliases.is_empty()).then(|| builder.allocate(1));
    let whole = subject.unwrap_or(first);
    head.aliases.iter().for_each(|name| builder.bind(name, whole));
    match (plain, application) {
        (Some((_, arguments)), _) => builder.patterns(arguments, first)?,
        (None, Some(_)) => builder.operands(head.core, whole, head.aliases.is_empty())?,
        (None, None) => builder.pattern(head.core, whole)?,
    }
    let annotations = (!head.annotations.is_empty()).then(|| builder.allocate(1));
    let consumed = annotations.map_or(Ok(Vec::new()), |carrier| builder.annotations(&head.annotations, carrier))?;
    let scope = scope(&head, !consumed.is_empty(), &mut builder)?;

    builder.conditions(rule)?;
    let entry = propagates.then(|| builder.allocate(1));
    builder.commit(rule, number, Vec::from_iter(entry), &[whole]);
    let mut body = builder.body(&rule.body)?;
    if let (Some(rest), Some(functor), false) =
        (builder.register_of(IMPLICIT_REST), builder.functor_of(head.core), propagates)
    {
        body = builder.ac_body(functor, Box::new([body, Body::Register(rest)]));
    }
    let (plan, takes_arguments) = (builder.into_plan(rule, number, body)?, plain.is_some());
    Ok((TermRule { plan, takes_arguments, subject, annotations, consumed: consumed.into(), entry }, scope))
}

fn scope<'a>(head: &Head<'a>, needs_annotations: bool, builder: &mut Builder<'a, '_>) -> Result<Scope, Mistake> {
    if let (Some(functor), Some((_, arguments))) = (builder.functor_of(head.core), head.core.as_app()) {
        let ac = builder.store.is_ac(functor) && !arguments.is_empty();
        let (arity, arguments) = if ac { (Procedures::AC, &[][..]) } else { (arguments.len(), arguments) };
        let keys = arguments.iter().map(|argument| argument_key(argument, builder)).collect();
        return Ok(Scope::Procedure(builder.target.procedures.find_or_add(functor, arity), keys));
    }
    match head.core.as_var().map(|name| builder.variables.usage(name).test) {
        Some(Some(TypeTest::Variable)) => Ok(Scope::Procedure(Procedures::VARIABLES, Vec::new())),
        None if named_variable(head.core).is_some() => Ok(Scope::Procedure(Procedures::VARIABLES, Vec::new())),
        _ if needs_annotations => Ok(Scope::Annotated),
        Some(None) => Ok(Scope::Any),
        _ => Err(Mistake::new(&head.core.span, "a number or a string cannot be the head of a rule")
            .help("match the term that contains it")),
    }
}

fn argument_key(argument: &Expr, builder: &mut Builder<'_, '_>) -> Option<u32> {
    let is_leaf = match argument.as_var() {
        Some(name) => builder.variables.usage(name).test.is_some(),
        None => argument.as_app().is_none(),
    };
    let functor = builder.functor_of(argument);
    (is_leaf || functor.is_some()).then(|| switch_key(functor))
}

fn join<'a>(
    rule: &'a Rule,
    number: u32,
    operator: &str,
    store: &mut Store,
    code: &mut Code,
    variables: &Variables<'a>,
) -> Result<Join, Mistake> {
    let mut patterns = rule.head.operands(operator);
    let mut least = patterns.len();
    if least > MOST_CHOICES {
        return Err(too_many_choices(rule));
    }
    let collector = match rule.kind {
        RuleKind::Rewrite => Builder::new(store, code, variables).take_collector(&mut patterns, false),
        _ => None,
    };
    // The collector of a set of annotations may be empty.
    least -= usize::from(collector.is_some() && operator == "$::");
    let head = JoinHead { rule, number, operator, patterns, collector };
    let plans = (0..head.patterns.len()).map(|active| head.plan(active, Builder::new(store, code, variables)));
    Ok(Join { plans: plans.collect::<Result<_, _>>()?, least })
}

struct JoinHead<'a, 'b> {
    rule: &'a Rule,
    number: u32,
    operator: &'b str,
    patterns: Vec<&'a Expr>,
    collector: Option<&'a str>,
}

impl<'a> JoinHead<'a, '_> {
    fn plan(&self, active: usize, mut builder: Builder<'a, '_>) -> Result<JoinPlan, Mistake> {
        let mut partners = self.patterns.clone();
        let (pattern, first) = (partners.remove(active), builder.allocate(JoinPlan::FIRST_PARTNER as usize + 1));
        builder.pattern(pattern, first)?;
        let mut operands = builder.lookups(&partners, false)?;
        operands.insert(active, first);
        builder.conditions(self.rule)?;
        builder.commit(self.rule, self.number, operands.iter().map(|operand| operand + 1).collect(), &operands);
        let (rest, body) = self.rest_and_body(&mut builder)?;
        let active = builder.functor_of(pattern);
        Ok(JoinPlan { plan: builder.into_plan(self.rule, self.number, body)?, active, operands: operands.into(), rest })
    }

    fn rest_and_body(&self, builder: &mut Builder<'a, '_>) -> Result<(JoinRest, Body), Mistake> {
        let body = &self.rule.body;
        let Some(collector) = self.collector else { return Ok((JoinRest::Kept(None), builder.body(body)?)) };
        let uses = builder.variables.usage(collector).in_body;
        let mut written = body.operands(self.operator);
        if let (1, Some(position)) = (uses, written.iter().position(|operand| operand.as_var() == Some(collector))) {
            // The collector goes back where it came from, so the operands need not move at all.
            written.remove(position);
            let (functor, operands) = (builder.store.symbol(self.operator), builder.bodies(written)?);
            return Ok((JoinRest::Kept(Some(builder.store.symbol(collector))), builder.ac_body(functor, operands)));
        }
        let target: Option<Register> = (uses > 0).then(|| builder.allocate(1));
        builder.bound.extend(target.map(|target| (collector, target)));
        Ok((JoinRest::Taken(target), builder.body(body)?))
    }
}
