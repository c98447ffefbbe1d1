//! Compiles what follows the head: context, guard and body.

use smallvec::SmallVec;

use super::patterns::Builder;
use super::variables::{Guard, named_variable};
use crate::builtins::Builtin;
use crate::code::{Body, HistoryKey, Instruction, Plan, Procedures, Register};
use crate::syntax::Mistake;
use crate::{Expr, ExprKind, Rule, RuleKind, Symbol, Term, deep};

/// Each choice takes a frame of the native stack, in the margin that the machine keeps free.
pub(super) const MOST_CHOICES: usize = 100;

/// How deep arithmetic may nest and still be done without the machine's loop.
const QUICK_DEPTH: u32 = 4;

fn are_quick(operands: &[Body], depth: u32) -> bool {
    operands.iter().all(|operand| match operand {
        Body::Register(_) | Body::Term(_) => true,
        Body::App { quick: Some(_), arguments, .. } => depth > 0 && are_quick(arguments, depth - 1),
        _ => false,
    })
}

pub(super) fn too_many_choices(rule: &Rule) -> Mistake {
    Mistake::new(&rule.span, format!("this rule matches more than {MOST_CHOICES} AC operands, which is the limit"))
        .help("split it into several rules")
}

impl<'a> Builder<'a, '_> {
    /// Adds the context and the guard. Afterwards every variable of a pattern is bound, if anything needs it.
    pub fn conditions(&mut self, rule: &'a Rule) -> Result<(), Mistake> {
        if let Some(context) = &rule.context {
            self.lookups(&context.operands("/\\"), true)?;
        }
        self.finish_waiting()?;
        for guard in &self.variables.guards {
            match *guard {
                Guard::Test(test) if test.as_app().is_none() && test.as_var().is_none() => {
                    return Err(Mistake::new(&test.span, "a guard must be able to reduce to `true`"));
                }
                Guard::Test(test) => {
                    let test = self.computation(test)?;
                    self.code.push(Instruction::Test(test));
                }
                Guard::Bind { pattern, value } => {
                    let (value, target) = (self.computation(value)?, self.allocate(1));
                    self.code.push(Instruction::Evaluate(value, target));
                    self.bound_before_guard = self.bound.len();
                    self.guard_pattern(pattern, target)?;
                }
            }
        }
        self.finish_deferred(None)
    }

    fn guard_pattern(&mut self, pattern: &'a Expr, source: Register) -> Result<(), Mistake> {
        self.pattern(pattern, source)?;
        self.finish_waiting()
    }

    /// A term that a guard reduces, after making the variables that are new in it.
    fn computation(&mut self, term: &'a Expr) -> Result<Box<Body>, Mistake> {
        self.finish_deferred(Some(term))?;
        let body = self.body(term)?;
        self.code.extend(self.fresh.drain(..).map(|(target, name)| Instruction::Fresh(target, name)));
        Ok(Box::new(body))
    }

    /// Ends the matching. A propagation rule's history tells matches apart by `entries`, `terms` and its variables.
    pub fn commit(&mut self, rule: &Rule, number: u32, entries: Vec<Register>, terms: &[Register]) {
        let history = (rule.kind == RuleKind::Propagate).then(|| {
            let used = self.variables.names().filter(|name| self.variables.usage(name).in_body > 0);
            let values = terms.iter().copied().chain(used.filter_map(|name| self.register_of(name)));
            Box::new(HistoryKey { entries: entries.into(), values: values.collect() })
        });
        self.code.push(Instruction::Commit(number, history));
    }

    pub fn into_plan(self, rule: &Rule, number: u32, body: Body) -> Result<Plan, Mistake> {
        if self.code.iter().filter(|step| step.is_choice()).count() > MOST_CHOICES {
            return Err(too_many_choices(rule));
        }
        Ok(Plan {
            rule: number,
            code: self.code.into(),
            body,
            registers: self.registers,
            propagates: rule.kind == RuleKind::Propagate,
            fresh: self.fresh.into(),
            context: self.context.into(),
            extracted: self.extracted.into(),
        })
    }

    pub fn body(&mut self, term: &'a Expr) -> Result<Body, Mistake> {
        match &term.kind {
            ExprKind::Var(name) => {
                Ok(Body::Register(self.register_of(name).unwrap_or_else(|| self.new_variable(name))))
            }
            ExprKind::App(name, arguments) if !arguments.is_empty() && named_variable(term).is_none() => {
                deep(|| self.compound_body(term, name, arguments))
            }
            _ => Ok(Body::Term(term.to_term(self.store))),
        }
    }

    fn new_variable(&mut self, name: &'a str) -> Register {
        let target = self.allocate(1);
        self.fresh.push((target, self.store.symbol(name)));
        self.bound.extend((name != "_").then_some((name, target)));
        target
    }

    pub fn bodies(&mut self, terms: impl IntoIterator<Item = &'a Expr>) -> Result<Box<[Body]>, Mistake> {
        let terms = terms.into_iter();
        // Sized beforehand, or boxing the list would move it.
        let mut bodies = Vec::with_capacity(terms.size_hint().0);
        for term in terms {
            bodies.push(self.body(term)?);
        }
        Ok(bodies.into())
    }

    fn compound_body(&mut self, term: &'a Expr, name: &str, arguments: &'a [Expr]) -> Result<Body, Mistake> {
        let functor = self.store.symbol(name);
        match (name, arguments) {
            ("@", [_, _]) => Err(Mistake::new(&term.span, "`@` names a match, so it belongs in a pattern")),
            ("::", _) => Ok(Body::Annotated(self.bodies(term.operands(name))?)),
            _ if self.store.is_ac(functor) => {
                let operands = self.bodies(term.operands(name))?;
                Ok(self.ac_body(functor, operands))
            }
            _ => {
                let arguments = self.bodies(arguments)?;
                Ok(self.app_body(functor, arguments))
            }
        }
    }

    fn app_body(&mut self, functor: Symbol, arguments: Box<[Body]>) -> Body {
        let ground = arguments.iter().map(|argument| if let Body::Term(term) = argument { Some(*term) } else { None });
        if let Some(terms) = ground.collect::<Option<SmallVec<[Term; 4]>>>() {
            return Body::Term(self.store.app(functor, &terms));
        }
        let procedure = self.target.procedures.find_or_add(functor, arguments.len());
        let quick = match self.target.procedures.all[procedure as usize].builtin {
            Some(Builtin::Binary(operator)) if are_quick(&arguments, QUICK_DEPTH) => Some(operator),
            _ => None,
        };
        Body::App { functor, procedure, arguments, quick }
    }

    pub fn ac_body(&mut self, functor: Symbol, operands: Box<[Body]>) -> Body {
        Body::Ac { functor, procedure: self.target.procedures.find_or_add(functor, Procedures::AC), operands }
    }
}
