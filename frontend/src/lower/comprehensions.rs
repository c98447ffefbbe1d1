//! Comprehensions and their generators.
//!
//! In terms, every generator is fixed. A loop over a set variable runs over its upper bound, and its membership test
//! joins the `where` conditions on variables in a *guard*. The aggregate round the loop then says what a false guard
//! means: `true` for `forall`, 0 for `sum`. With no aggregate the element is absent.

use rewrite_engine::{Symbol, Term};

use super::sets::{FLOAT_SETS, SetOrRange};
use super::types::{Base, Type};
use super::{Lowerer, Result, Typed};
use crate::sources::Span;
use crate::syntax::ast::{Expr, ExprId, List};

/// A lowered comprehension, still in parts.
struct Loop {
    generators: Vec<Term>,
    guard: Option<Term>,
    body: Typed,
}

/// One variable of a comprehension.
struct Generator {
    variable: Term,
    source: Source,
    /// The number of locals in sight once it is bound.
    locals: usize,
    /// What follows it: the fields of a tuple pattern, and the fixed conditions that need no later variable.
    then: Vec<Term>,
}

#[derive(Clone, Copy)]
enum Source {
    Set(Term),
    /// Elements may repeat or be variables, so a path holds their `position`.
    Array {
        array: Term,
        position: Term,
    },
    Definition(Term),
}

#[derive(Default)]
struct Generators {
    bound: Vec<Generator>,
    guards: Vec<Term>,
}

impl Lowerer<'_> {
    pub(super) fn comprehension_term(&mut self, body: Term, generators: &[Term]) -> Term {
        let generators = self.store().list(generators);
        self.store().app(Symbol::COMPREHENSION, &[body, generators])
    }

    pub(super) fn comprehension(&mut self, body: ExprId, generators: List, is_set: bool, span: Span) -> Result<Typed> {
        let parts = self.parts_of_loop(body, generators, span)?;
        match parts.guard {
            Some(guard) if is_set => self.selection("set_where", &parts, guard, span),
            Some(guard) => {
                let body = self.absent_unless(guard, parts.body, span)?;
                Ok(self.collect(body, &parts.generators, span))
            }
            None if is_set && parts.body.ty.base == Base::Float => Err(self.unsupported(span, FLOAT_SETS)),
            None => {
                let array = self.collect(parts.body, &parts.generators, span);
                if is_set { self.library_call("array2set", vec![array], span) } else { Ok(array) }
            }
        }
    }

    /// A call whose one argument is a comprehension.
    pub(super) fn aggregate(&mut self, name: Symbol, body: ExprId, generators: List, span: Span) -> Result<Typed> {
        let Loop { generators, guard, mut body } = self.parts_of_loop(body, generators, span)?;
        if let Some(guard) = guard {
            let aggregate = if body.ty.present().is_some() { "" } else { self.name(name) };
            let term = match (aggregate, &body.ty.base) {
                ("forall" | "product", Base::Bool) => self.term("->", &[guard, body.term]),
                ("exists" | "xorall" | "iffall" | "count" | "sum", Base::Bool) => self.term("/\\", &[guard, body.term]),
                ("sum", _) => self.guarded(guard, &body, 0, span)?,
                ("product", _) => self.guarded(guard, &body, 1, span)?,
                ("array_union", Base::Set(_)) => {
                    let empty = self.term("set", &[]);
                    self.term("if", &[guard, body.term, empty])
                }
                (extreme @ ("min" | "max"), _) => {
                    return self.selection(
                        &format!("{extreme}_where"),
                        &Loop { generators, guard: None, body },
                        guard,
                        span,
                    );
                }
                _ => {
                    body = self.absent_unless(guard, body, span)?;
                    body.term
                }
            };
            body = Typed::new(self.locate(term, span), body.ty.with_var(true));
        }
        let array = self.collect(body, &generators, span);
        self.call_with(name, vec![array], span)
    }

    fn collect(&mut self, body: Typed, generators: &[Term], span: Span) -> Typed {
        let term = self.comprehension_term(body.term, generators);
        Typed::new(self.locate(term, span), Type::list(body.ty))
    }

    /// The body where the guard holds, and a constant elsewhere.
    fn guarded(&mut self, guard: Term, body: &Typed, otherwise: usize, span: Span) -> Result<Term> {
        let otherwise = match body.ty.base {
            Base::Bool => Term::FALSE,
            Base::Float => self.store().float(otherwise as f64),
            _ if body.ty.is_integral() => self.int(otherwise),
            _ => {
                return Err(
                    self.error(span, format!("type error: expected numbers, but found `{}`", self.spell(&body.ty)))
                );
            }
        };
        Ok(self.term("if", &[guard, body.term, otherwise]))
    }

    /// Calls a library function with the guards and the values of a loop.
    fn selection(&mut self, function: &str, parts: &Loop, guard: Term, span: Span) -> Result<Typed> {
        // A variable's term may be undefined where its guard is false. A generator's own variable cannot be.
        let is_total = matches!(self.reader.store.view(parts.body.term), rewrite_engine::View::Var(_));
        let value = match is_total {
            true => parts.body.clone(),
            false => Typed::new(self.guarded(guard, &parts.body, 0, span)?, parts.body.ty.with_var(true)),
        };
        let guards = self.collect(Typed::new(guard, Type::VAR_BOOL), &parts.generators, span);
        let values = self.collect(value, &parts.generators, span);
        self.library_call(function, vec![guards, values], span)
    }

    fn parts_of_loop(&mut self, body: ExprId, cells: List, span: Span) -> Result<Loop> {
        let (locals, loops, paths) = (self.scope.locals.len(), self.scope.loops.len(), self.scope.paths);
        let mut generators = Generators::default();
        let mut patterns = Vec::new();
        for cell in self.list(cells) {
            self.cell(cell, &mut patterns, &mut generators)?;
        }
        if generators.bound.is_empty() || !patterns.is_empty() {
            let span = patterns.first().map_or(span, |&pattern| self.span(pattern));
            return Err(self.error(span, "syntax error: expected a generator, such as `i in 1..n`"));
        }
        let (body_span, body) = (self.span(body), self.expression(body)?);
        if body.ty.is_array() {
            let error = self.error(body_span, "type error: an array cannot be an element of a comprehension");
            return Err(error.with_help("add a generator for its elements"));
        }
        self.scope.locals.truncate(locals);
        self.scope.loops.truncate(loops);
        let mut terms = Vec::new();
        for generator in generators.bound {
            self.generator_terms(generator, self.scope.paths > paths, &mut terms);
        }
        let guard = (!generators.guards.is_empty()).then(|| self.store().app(Symbol::AND, &generators.guards));
        Ok(Loop { generators: terms, guard, body })
    }

    /// Takes what stands between two commas. The `patterns` are waiting for their `in`.
    fn cell(&mut self, cell: ExprId, patterns: &mut Vec<ExprId>, generators: &mut Generators) -> Result<()> {
        match self.get(cell) {
            Expr::Where(generator, condition) => {
                self.cell(generator, patterns, generators)?;
                self.conditions(condition, generators)
            }
            Expr::Binary(Symbol::IN, pattern, source) => {
                patterns.push(pattern);
                let (span, source) = (self.span(source), self.set_or_range(source)?);
                patterns.drain(..).try_for_each(|pattern| self.iterate(pattern, &source, span, generators))
            }
            Expr::Binary(Symbol::EQUALS, pattern, value) if patterns.is_empty() => {
                let value = self.expression(value)?;
                self.bind_pattern(pattern, Source::Definition(value.term), value.ty, generators).map(drop)
            }
            _ => {
                patterns.push(cell);
                Ok(())
            }
        }
    }

    fn iterate(&mut self, pattern: ExprId, over: &SetOrRange, span: Span, generators: &mut Generators) -> Result<()> {
        let (whole, guard) = match over {
            SetOrRange::Between(low, high) => {
                let ends = vec![
                    self.library_call("lb", vec![low.clone()], span)?,
                    self.library_call("ub", vec![high.clone()], span)?,
                ];
                (self.library_call("..", ends, span)?, Some(("between", vec![low.clone(), high.clone()])))
            }
            SetOrRange::Value(set) if set.ty.is_var && matches!(set.ty.base, Base::Set(_)) => {
                (self.library_call("ub", vec![set.clone()], span)?, Some(("in", vec![set.clone()])))
            }
            SetOrRange::Value(whole) => (whole.clone(), None),
        };
        let (source, ty) = match &whole.ty.base {
            Base::Set(member) if member.base != Base::Float => (Source::Set(whole.term), member),
            Base::Array(_, element) => {
                (Source::Array { array: whole.term, position: self.store().fresh_variable("position") }, element)
            }
            _ => {
                let found = self.spell(&whole.ty);
                return Err(self.error(span, format!("type error: a generator cannot run over `{found}`")));
            }
        };
        let variable = self.bind_pattern(pattern, source, Type::clone(ty), generators)?;
        self.scope.loops.push(if let Source::Array { position, .. } = source { position } else { variable.term });
        if let Some((test, mut arguments)) = guard {
            arguments.insert(0, variable);
            generators.guards.push(self.library_call(test, arguments, span)?.term);
        }
        Ok(())
    }

    /// Binds a name, `_`, or a tuple of those.
    fn bind_pattern(
        &mut self,
        pattern: ExprId,
        source: Source,
        ty: Type,
        generators: &mut Generators,
    ) -> Result<Typed> {
        let mut then = Vec::new();
        let variable = match self.get(pattern) {
            Expr::Tuple(fields) if fields.len() == ty.fields().len() => {
                let whole = Typed::new(self.store().fresh_variable("member"), ty);
                for (position, field) in self.list(fields).into_iter().enumerate() {
                    let value = self.field_at(&whole, position);
                    let variable = self.bind_name(field, value.ty)?;
                    then.push(self.term("=", &[variable.term, value.term]));
                }
                whole
            }
            _ => self.bind_name(pattern, ty)?,
        };
        generators.bound.push(Generator { variable: variable.term, source, locals: self.scope.locals.len(), then });
        Ok(variable)
    }

    fn bind_name(&mut self, pattern: ExprId, ty: Type) -> Result<Typed> {
        let name = match self.get(pattern) {
            Expr::Name(name) => name,
            Expr::Anonymous => Symbol::ANONYMOUS,
            _ => return Err(self.error(self.span(pattern), format!("expected a name for each `{}`", self.spell(&ty)))),
        };
        let variable = Typed::new(self.fresh(name, self.span(pattern)), ty);
        self.bind(name, variable.clone());
        Ok(variable)
    }

    /// Takes each conjunct of a `where`. As in MiniZinc, a fixed one is tested as soon as its variables are bound.
    fn conditions(&mut self, whole: ExprId, generators: &mut Generators) -> Result<()> {
        let Some(first) = generators.bound.first().map(|generator| generator.locals) else { return Ok(()) };
        let mut waiting = vec![whole];
        while let Some(id) = waiting.pop() {
            if let Expr::Binary(Symbol::AND, left, right) = self.get(id) {
                waiting.extend([right, left]);
                continue;
            }
            self.scope.locals[first..].iter_mut().for_each(|local| local.is_mentioned = false);
            let paths = self.scope.paths;
            let condition = self.expression_as(id, &Type::VAR_BOOL, "the condition of `where`")?;
            if condition.ty.is_var {
                generators.guards.push(condition.term);
                continue;
            }
            let needed = match self.scope.paths > paths {
                true => self.scope.locals.len(),
                false => self.scope.locals.iter().rposition(|local| local.is_mentioned).map_or(0, |last| last + 1),
            };
            let earliest = generators.bound.partition_point(|generator| generator.locals < needed);
            generators.bound[earliest].then.push(self.reader.store.app(Symbol::WHERE, &[condition.term]));
        }
        Ok(())
    }

    fn generator_terms(&mut self, generator: Generator, has_paths: bool, terms: &mut Vec<Term>) {
        let Generator { variable, source, then, .. } = generator;
        match source {
            Source::Array { array, position } if has_paths => {
                let list = self.term("array1d", &[array]);
                let (positions, element) = (self.term("index_set", &[list]), self.term("[]", &[list, position]));
                terms.extend([self.term("in", &[position, positions]), self.term("=", &[variable, element])]);
            }
            Source::Set(whole) | Source::Array { array: whole, .. } => terms.push(self.term("in", &[variable, whole])),
            Source::Definition(value) => terms.push(self.term("=", &[variable, value])),
        }
        terms.extend(then);
    }
}
