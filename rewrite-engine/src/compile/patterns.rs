//! Compiles patterns to instructions.
//!
//! Among the operands of an AC pattern each occurrence has a fixed role, whatever the order of matching: it is one
//! operand, or the collector of the rest, or a variable bound elsewhere whose operands are subtracted. Work that
//! cannot fail, such as building a collector that only the body uses, is put off until a guard or the body needs it.

use super::variables::{Variables, for_each_variable, named_variable};
use crate::code::{Code, Instruction, Lookup, Members, Pick, Projection, Register, Rest, RestSize};
use crate::syntax::Mistake;
use crate::{Expr, ExprKind, Store, Symbol, deep};

/// Writes one plan or projection.
pub(super) struct Builder<'a, 'b> {
    pub store: &'b mut Store,
    pub target: &'b mut Code,
    pub variables: &'b Variables<'a>,
    pub code: Vec<Instruction>,
    pub registers: Register,
    pub bound: Vec<(&'a str, Register)>,
    /// How many of `bound` were there before the present pattern of a guard.
    pub bound_before_guard: usize,
    pub fresh: Vec<(Register, Symbol)>,
    pub context: Vec<Register>,
    pub extracted: Vec<Register>,
    /// AC patterns that wait until the plain structure round them is checked.
    unopened: Vec<(&'a Expr, Register)>,
    /// Remainders that wait for variables which a later pattern binds.
    waiting: Vec<Remainder<'a>>,
    /// Remainders that cannot fail.
    deferred: Vec<Remainder<'a>>,
}

/// What an AC pattern still has to do after its constrained picks.
struct Remainder<'a> {
    members: Members,
    taken: Vec<Register>,
    singles: Vec<&'a Expr>,
    minus: Vec<&'a str>,
    collector: Option<&'a str>,
    size: RestSize,
}

/// The name under which the unmatched rest of an AC head is bound.
pub(super) const IMPLICIT_REST: &str = "the rest";

impl<'a, 'b> Builder<'a, 'b> {
    pub fn new(store: &'b mut Store, target: &'b mut Code, variables: &'b Variables<'a>) -> Self {
        Builder {
            store,
            target,
            variables,
            code: Vec::new(),
            registers: 0,
            bound: Vec::new(),
            bound_before_guard: 0,
            fresh: Vec::new(),
            context: Vec::new(),
            extracted: Vec::new(),
            unopened: Vec::new(),
            waiting: Vec::new(),
            deferred: Vec::new(),
        }
    }

    pub fn allocate(&mut self, count: usize) -> Register {
        self.registers += count as Register;
        self.registers - count as Register
    }

    pub fn register_of(&self, name: &str) -> Option<Register> {
        self.bound.iter().find(|bound| bound.0 == name).map(|bound| bound.1)
    }

    pub fn bind(&mut self, name: &'a str, source: Register) {
        if let Some(earlier) = self.register_of(name) {
            self.code.push(Instruction::Same(earlier, source));
        } else if name != "_" {
            self.bound.push((name, source));
            self.code.extend(self.variables.usage(name).test.map(|test| Instruction::Type(source, test)));
        }
    }

    /// Matches a pattern against the term in `source`.
    pub fn pattern(&mut self, pattern: &'a Expr, source: Register) -> Result<(), Mistake> {
        self.patterns(std::slice::from_ref(pattern), source)
    }

    /// Matches patterns against the registers from `first`.
    pub fn patterns(&mut self, patterns: &'a [Expr], first: Register) -> Result<(), Mistake> {
        patterns.iter().zip(first..).try_for_each(|(pattern, source)| self.structure(pattern, source))?;
        std::mem::take(&mut self.unopened).into_iter().try_for_each(|(pattern, source)| match pattern.as_app() {
            Some(("::", _)) => self.annotations(&pattern.operands("::")[1..], source).map(drop),
            _ => self.operands(pattern, source, false),
        })
    }

    /// The part of a pattern that offers no choice.
    fn structure(&mut self, pattern: &'a Expr, source: Register) -> Result<(), Mistake> {
        match &pattern.kind {
            ExprKind::Var(name) => self.bind(name, source),
            ExprKind::App(name, arguments) if !arguments.is_empty() && named_variable(pattern).is_none() => {
                return deep(|| self.compound(pattern, name, arguments, source));
            }
            _ => self.code.push(Instruction::Constant { source, term: pattern.to_term(self.store) }),
        }
        Ok(())
    }

    fn compound(&mut self, whole: &'a Expr, name: &str, parts: &'a [Expr], source: Register) -> Result<(), Mistake> {
        let functor = self.store.symbol(name);
        match (name, parts) {
            ("@", [variable, pattern]) => {
                self.bind(alias(variable)?, source);
                self.structure(pattern, source)
            }
            ("::", _) => {
                self.unopened.push((whole, source));
                self.structure(whole.operands("::")[0], source)
            }
            (_, [only]) if self.store.is_ac(functor) => self.structure(only, source),
            _ if self.store.is_ac(functor) => {
                self.unopened.push((whole, source));
                Ok(())
            }
            _ => {
                let first = self.allocate(parts.len());
                self.code.push(Instruction::Unpack { source, functor, arity: parts.len() as u32, first });
                parts.iter().zip(first..).try_for_each(|(part, source)| self.structure(part, source))
            }
        }
    }

    /// Matches an AC pattern against a finished term. An `open` one may leave operands over, as [`IMPLICIT_REST`].
    pub fn operands(&mut self, pattern: &'a Expr, source: Register, open: bool) -> Result<(), Mistake> {
        let name = pattern.as_app().map_or("", |(name, _)| name);
        let functor = self.store.symbol(name);
        let mut singles = pattern.operands(name);
        let least = singles.len() as u32;
        let minus = singles.extract_if(.., |operand| self.is_subtracted(operand)).filter_map(Expr::as_var);
        let minus: Vec<&str> = minus.collect();
        let (collector, size) = match self.take_collector(&mut singles, !open) {
            Some(name) => (Some(name), RestSize::NotEmpty),
            None if open => (Some(IMPLICIT_REST), RestSize::Any),
            None => (None, RestSize::Empty),
        };
        let most = if size == RestSize::Empty && minus.is_empty() { least } else { u32::MAX };
        self.code.push(Instruction::Count { source, functor, least, most });
        let members = Members { source, functor, are_annotations: false };
        let mut remainder = Remainder { members, taken: Vec::new(), singles: Vec::new(), minus, collector, size };
        for single in singles {
            match single.as_var() {
                Some(name) if self.variables.usage(name).is_unconstrained() => remainder.singles.push(single),
                _ => self.pick(single, members, &mut remainder.taken)?,
            }
        }
        self.schedule(remainder)
    }

    /// Matches patterns against the annotations of the term in `source`, and returns the targets of its picks.
    pub fn annotations(&mut self, patterns: &[&'a Expr], source: Register) -> Result<Vec<Register>, Mistake> {
        let mut singles = patterns.to_vec();
        let collector = self.take_collector(&mut singles, false);
        let members = Members { source, functor: Symbol::ANNOTATIONS, are_annotations: true };
        let mut taken = Vec::new();
        singles.into_iter().try_for_each(|single| self.pick(single, members, &mut taken))?;
        let (singles, minus) = (Vec::new(), Vec::new());
        self.schedule(Remainder { members, taken: taken.clone(), singles, minus, collector, size: RestSize::Any })?;
        Ok(taken)
    }

    fn is_subtracted(&self, operand: &Expr) -> bool {
        operand.as_var().is_some_and(|name| {
            let usage = self.variables.usage(name);
            let bound_before = self.bound[..self.bound_before_guard].iter().any(|bound| bound.0 == name);
            !usage.single && (usage.stands_alone || bound_before)
        })
    }

    /// Takes out the last unconstrained variable, or failing that and if allowed, the last that need not be single.
    pub fn take_collector(&self, operands: &mut Vec<&'a Expr>, may_be_constrained: bool) -> Option<&'a str> {
        let last = |any: bool| {
            operands.iter().rposition(|operand| {
                let usage = operand.as_var().map(|name| self.variables.usage(name));
                usage.is_some_and(|usage| !usage.single && (any || usage.is_unconstrained()))
            })
        };
        let position = last(false).or_else(|| last(true).filter(|_| may_be_constrained))?;
        operands.remove(position).as_var()
    }

    fn pick(&mut self, pattern: &'a Expr, members: Members, taken: &mut Vec<Register>) -> Result<(), Mistake> {
        let (target, functor) = (self.allocate(2), self.functor_of(pattern));
        self.code.push(Instruction::Pick(Box::new(Pick { members, target, taken: taken[..].into(), functor })));
        taken.push(target);
        if members.functor == Symbol::AND {
            self.extracted.push(target);
        }
        self.pattern(pattern, target)
    }

    fn schedule(&mut self, remainder: Remainder<'a>) -> Result<(), Mistake> {
        let collector_recurs = remainder.collector.is_some_and(|name| self.variables.usage(name).in_patterns > 1);
        if remainder.minus.iter().any(|name| self.register_of(name).is_none()) {
            self.waiting.push(remainder);
        } else if remainder.minus.is_empty() && !collector_recurs {
            self.deferred.push(remainder);
        } else {
            self.finish(remainder)?;
        }
        Ok(())
    }

    fn finish(&mut self, remainder: Remainder<'a>) -> Result<(), Mistake> {
        let Remainder { members, mut taken, singles, minus, collector, size } = remainder;
        let is_needed = |name: &str| name == IMPLICIT_REST || self.variables.usage(name).is_needed();
        let collector = collector.filter(|name| is_needed(name));
        let has_rest = collector.is_some() || !minus.is_empty();
        for single in singles {
            if has_rest || single.as_var().is_some_and(is_needed) {
                self.pick(single, members, &mut taken)?;
            }
        }
        if has_rest {
            let minus = minus.iter().filter_map(|name| self.register_of(name)).collect();
            let target = collector.map(|_| self.allocate(1));
            self.code.push(Instruction::Rest(Box::new(Rest { members, taken: taken.into(), minus, size, target })));
            self.extracted.extend(target.filter(|_| members.functor == Symbol::AND));
            collector.zip(target).into_iter().for_each(|(name, target)| self.bind(name, target));
        }
        Ok(())
    }

    /// To be called once every pattern of the head and the context is compiled.
    pub fn finish_waiting(&mut self) -> Result<(), Mistake> {
        std::mem::take(&mut self.waiting).into_iter().try_for_each(|remainder| self.finish(remainder))
    }

    /// Finishes the deferred remainders that bind a variable of `term`, or all of them.
    pub fn finish_deferred(&mut self, term: Option<&Expr>) -> Result<(), Mistake> {
        let is_due = |remainder: &mut Remainder<'_>| {
            let mut due = term.is_none();
            term.inspect(|term| for_each_variable(term, &mut |name| due |= remainder.collector == Some(name)));
            due
        };
        let due: Vec<_> = self.deferred.extract_if(.., is_due).collect();
        due.into_iter().try_for_each(|remainder| self.finish(remainder))
    }

    /// The functor that a term must have to match.
    pub fn functor_of(&mut self, mut pattern: &Expr) -> Option<Symbol> {
        loop {
            pattern = match pattern.as_app().filter(|_| named_variable(pattern).is_none())? {
                ("@", [_, inner]) | ("::", [inner, ..]) => inner,
                ("::", []) => return Some(Symbol::ANNOTATIONS),
                (name, arguments) => match (self.store.symbol(name), arguments) {
                    (functor, [only]) if self.store.is_ac(functor) => only,
                    (functor, _) => return Some(functor),
                },
            };
        }
    }

    /// Finds each pattern a partner or a conjunct of the context, and returns their targets in the patterns' order.
    pub fn lookups(&mut self, patterns: &[&'a Expr], for_context: bool) -> Result<Vec<Register>, Mistake> {
        let mut targets = vec![0; patterns.len()];
        let mut left: Vec<usize> = (0..patterns.len()).collect();
        while !left.is_empty() {
            // A pattern that shares a variable with those before it has few candidates.
            let connected = left.iter().position(|&next| self.has_bound_variable(patterns[next]));
            let next = left.remove(connected.unwrap_or(0));
            targets[next] = self.lookup(patterns[next], for_context)?;
        }
        Ok(targets)
    }

    fn has_bound_variable(&self, pattern: &Expr) -> bool {
        let mut found = false;
        for_each_variable(pattern, &mut |name| found |= self.register_of(name).is_some());
        found
    }

    fn lookup(&mut self, pattern: &'a Expr, for_context: bool) -> Result<Register, Mistake> {
        let (projection, key) = self.project(pattern, for_context)?;
        let target = self.allocate(3);
        let resumes = !self.code.iter().any(Instruction::is_choice);
        let lookup = Box::new(Lookup { projection, key, target, earlier: self.context[..].into(), resumes });
        self.code.push(if for_context { Instruction::Context(lookup) } else { Instruction::Partner(lookup) });
        self.context.extend(for_context.then_some(target));
        self.pattern(pattern, target)?;
        Ok(target)
    }

    /// The projection for a pattern, and the registers that hold its key at this point.
    fn project(&mut self, pattern: &'a Expr, for_context: bool) -> Result<(u32, Box<[Register]>), Mistake> {
        let functor = self.functor_of(pattern);
        let mut alone = Builder::new(self.store, self.target, self.variables);
        let source = alone.allocate(1);
        alone.pattern(pattern, source)?;
        let Builder { mut code, registers, bound, .. } = alone;
        let shared = bound.iter().filter_map(|&(name, there)| Some((self.register_of(name)?, there)));
        let (here, there): (Vec<_>, Vec<_>) = shared.unzip();
        code.push(Instruction::Emit(there.into()));
        let projection = Projection { functor, code: code.into(), registers, for_context };
        let projections = &mut self.target.projections;
        let index = projections.iter().position(|known| *known == projection).unwrap_or_else(|| {
            projections.push(projection);
            projections.len() - 1
        });
        Ok((index as u32, here.into()))
    }
}

/// The variable of `Variable @ Pattern`.
pub(super) fn alias(variable: &Expr) -> Result<&str, Mistake> {
    variable.as_var().ok_or_else(|| {
        Mistake::new(&variable.span, "only a variable can name a match").help("write `Variable @ Pattern`")
    })
}
