//! The loop that brings one term or body to its normal form.

use smallvec::SmallVec;

use super::{Flow, Machine};
use crate::builtins::Builtin;
use crate::code::{Body, Procedure, Procedures};
use crate::store::Kind;
use crate::{Symbol, Term, deep};

/// The AC operator of which the result will be an operand.
///
/// A result with that same operator is not normalised as a term of its own, or a sum built one operand at a time
/// would be copied for each. Its operands are pushed on [`Machine::operands`] and the result is [`SPLICED`]; or, for
/// a conjunction that gives context, it is returned as it is, to be taken apart by the working set.
pub(super) type Parent = Option<Symbol>;

pub(super) const SPLICED: Term = Term::NONE;

/// One position of a term, through all its rewrites.
pub(super) struct Task {
    /// Where the redex's arguments start on the stack.
    pub base: usize,
    /// The annotations at this position, carried by an empty list.
    pub annotations: Term,
    pub parent: Parent,
    /// How often the context had been used when the task began.
    pub context_uses: u64,
}

#[derive(Clone, Copy)]
pub(super) enum Next<'r> {
    /// A body and its frame.
    Body(&'r Body, usize),
    Term(Term),
    Redex(Redex),
    Done(Term),
}

/// A term whose arguments are normal. A variable, a literal or an AC term has none on the stack.
#[derive(Clone, Copy)]
pub(super) struct Redex {
    pub procedure: u32,
    pub functor: Symbol,
    pub arity: u32,
    /// The term, or `NONE` if it has not been built.
    pub term: Term,
    /// Set when the memo has been consulted already.
    pub is_memo_miss: bool,
}

impl Redex {
    pub fn whole(procedure: u32, term: Term) -> Self {
        Redex { procedure, functor: Symbol::ANONYMOUS, arity: 0, term, is_memo_miss: false }
    }
}

impl<'r> Machine<'r, '_> {
    #[inline]
    pub(super) fn procedure(&self, index: u32) -> &'r Procedure {
        &self.code.procedures.all[index as usize]
    }

    #[inline]
    pub(super) fn is_normal(&mut self, term: Term) -> bool {
        let Some(node) = self.store.node(term) else { return true };
        if node.mark == self.context.stamp {
            self.context.uses += 1;
            return true;
        }
        node.mark == self.normal
    }

    #[inline]
    pub(super) fn normalise(&mut self, term: Term, parent: Parent) -> Flow<Term> {
        if self.is_normal(term) { Ok(term) } else { self.run(Next::Term(term), parent) }
    }

    #[inline]
    pub(super) fn evaluate(&mut self, body: &'r Body, frame: usize, parent: Parent) -> Flow<Term> {
        match self.at_once(body, frame) {
            Some(term) => self.normalise(term, parent),
            None => self.run(Next::Body(body, frame), parent),
        }
    }

    #[inline]
    fn leaf(&self, body: &Body, frame: usize) -> Option<Term> {
        match *body {
            Body::Register(register) => Some(self.stack[frame + register as usize]),
            Body::Term(term) => Some(term),
            _ => None,
        }
    }

    /// The term of a body that needs no building: a leaf, or arithmetic on two small integers.
    #[inline]
    pub(super) fn at_once(&self, body: &Body, frame: usize) -> Option<Term> {
        if let Body::App { procedure, arguments, .. } = body
            && let Some(Builtin::Binary(operator)) = self.procedure(*procedure).builtin
        {
            return operator.on_immediates(self.leaf(&arguments[0], frame)?, self.leaf(&arguments[1], frame)?);
        }
        self.leaf(body, frame)
    }

    pub(super) fn run(&mut self, mut next: Next<'r>, parent: Parent) -> Flow<Term> {
        if self.budget.stack_is_low() {
            return self.on_new_stack(move |machine| machine.run(next, parent));
        }
        let base = self.stack.len() - if let Next::Redex(redex) = next { redex.arity as usize } else { 0 };
        let mut task = Task { base, annotations: Term::NIL, parent, context_uses: self.context.uses };
        let (at, caller) = (self.at, self.profiler.as_ref().map(|profiler| profiler.running));
        let result = loop {
            next = match next {
                Next::Body(body, frame) => self.enter_body(body, frame, &mut task)?,
                Next::Term(term) => self.enter_term(term, &mut task)?,
                Next::Redex(redex) => self.rewrite(redex, &mut task)?,
                Next::Done(term) => break term,
            };
        };
        self.stack.truncate(base);
        self.at = at;
        if let (Some(profiler), Some(caller)) = (&mut self.profiler, caller) {
            profiler.switch_to(caller);
        }
        Ok(result)
    }

    #[inline]
    fn enter_body(&mut self, body: &'r Body, frame: usize, task: &mut Task) -> Flow<Next<'r>> {
        match *body {
            Body::Register(register) => Ok(Next::Term(self.stack[frame + register as usize])),
            Body::Term(term) => Ok(Next::Term(term)),
            Body::App { functor, procedure, ref arguments } => {
                let (start, eager) = (self.stack.len(), self.procedure(procedure).lazy_from.unwrap_or(usize::MAX));
                for (position, argument) in arguments.iter().enumerate() {
                    let value = if position < eager {
                        self.evaluate(argument, frame, None)?
                    } else {
                        self.instantiate(argument, frame)
                    };
                    self.stack.push(value);
                }
                if start != task.base {
                    (0..arguments.len()).for_each(|offset| self.stack[task.base + offset] = self.stack[start + offset]);
                    self.stack.truncate(task.base + arguments.len());
                }
                let arity = arguments.len() as u32;
                Ok(Next::Redex(Redex { procedure, functor, arity, term: Term::NONE, is_memo_miss: false }))
            }
            Body::Ac { functor, .. } if self.gives_context(functor) => Ok(Next::Term(self.instantiate(body, frame))),
            Body::Ac { functor, procedure, ref operands } => {
                self.enter_ac_body(functor, procedure, operands, frame, task)
            }
            Body::Annotated(ref parts) => self.enter_annotated_body(parts, frame, task),
        }
    }

    #[inline(never)]
    fn enter_annotated_body(&mut self, parts: &'r [Body], frame: usize, task: &mut Task) -> Flow<Next<'r>> {
        let annotations = parts[1..].iter().map(|annotation| self.evaluate(annotation, frame, None));
        let annotations = annotations.collect::<Flow<SmallVec<[Term; 4]>>>()?;
        self.carry(&annotations, task)?;
        Ok(Next::Body(&parts[0], frame))
    }

    #[inline]
    fn enter_term(&mut self, term: Term, task: &mut Task) -> Flow<Next<'r>> {
        if task.annotations == Term::NIL && self.is_normal(term) {
            return Ok(Next::Done(term));
        }
        self.stack.truncate(task.base);
        self.at = self.store.location(term).or(self.at);
        self.budget.tick()?;
        let (kind, functor, arity) = match self.store.node(term) {
            Some(node) => (node.kind, Symbol(node.head), node.arity),
            None => (Kind::Int, Symbol::ANONYMOUS, 0),
        };
        match kind {
            Kind::App if arity > 0 && self.store.is_ac(functor) => self.enter_ac_term(functor, term, task),
            Kind::App => self.enter_arguments(functor, arity, term),
            Kind::Annotated => self.enter_annotated_term(term, task),
            Kind::Var => Ok(Next::Redex(Redex::whole(Procedures::VARIABLES, term))),
            Kind::Int | Kind::Float | Kind::Str => Ok(Next::Redex(Redex::whole(Procedures::LITERALS, term))),
        }
    }

    #[inline]
    fn enter_arguments(&mut self, functor: Symbol, arity: u32, term: Term) -> Flow<Next<'r>> {
        let procedure = self.code.procedures.find(functor, arity as usize);
        let eager = self.procedure(procedure).lazy_from.unwrap_or(usize::MAX);
        let mut redex = Redex { procedure, functor, arity, term, is_memo_miss: false };
        for position in 0..arity as usize {
            let argument = self.store.children(term)[position];
            let value = if position < eager { self.normalise(argument, None)? } else { argument };
            if value != argument {
                redex.term = Term::NONE;
            }
            self.stack.push(value);
        }
        Ok(Next::Redex(redex))
    }

    #[inline(never)]
    fn enter_annotated_term(&mut self, term: Term, task: &mut Task) -> Flow<Next<'r>> {
        let mut annotations = SmallVec::<[Term; 4]>::from_slice(self.store.annotations(term));
        for annotation in &mut annotations {
            *annotation = self.normalise(*annotation, None)?;
        }
        self.carry(&annotations, task)?;
        // The annotated term's location is the better one: the bare term may stand elsewhere too.
        let at = self.at;
        let next = self.enter_term(self.store.bare(term), task)?;
        self.at = at;
        Ok(next)
    }

    /// Adds normal annotations to those at the task's position.
    fn carry(&mut self, annotations: &[Term], task: &mut Task) -> Flow<()> {
        task.annotations = self.store.annotate_all(task.annotations, annotations);
        let set_rules = self.procedure(self.code.procedures.find(Symbol::ANNOTATIONS, Procedures::AC));
        if !set_rules.joins.is_empty() && self.store.annotations(task.annotations).len() > 1 {
            let members = self.store.annotations(task.annotations).to_vec();
            let set = self.store.app(Symbol::ANNOTATIONS, &members);
            let set = self.normalise(set, None)?;
            task.annotations = self.store.annotate(Term::NIL, set);
        }
        Ok(())
    }

    #[inline]
    fn rewrite(&mut self, mut redex: Redex, task: &mut Task) -> Flow<Next<'r>> {
        let procedure = self.procedure(redex.procedure);
        if procedure.inert && task.annotations == Term::NIL {
            return Ok(self.finish(redex, task));
        }
        if procedure.memo && !redex.is_memo_miss {
            return self.memoised(redex, task);
        }
        if let Some(builtin) = procedure.builtin
            && let Some(next) = self.builtin(builtin, &mut redex, task)?
        {
            return Ok(next);
        }
        for &rule in procedure.candidates(&self.stack[task.base..], self.store) {
            if let Some(next) = self.attempt(&self.code.term_rules[rule as usize], &mut redex, task)? {
                return Ok(next);
            }
        }
        Ok(self.finish(redex, task))
    }

    /// The redex as a term, without its annotations.
    #[inline]
    pub(super) fn intern(&mut self, redex: &mut Redex, task: &Task) -> Term {
        if redex.term == Term::NONE {
            redex.term = self.store.app_as_given(redex.functor, &self.stack[task.base..][..redex.arity as usize]);
        }
        redex.term
    }

    /// The term with the annotations that the task carries.
    pub(super) fn annotated(&mut self, term: Term, task: &Task) -> Term {
        let annotations = SmallVec::<[Term; 4]>::from_slice(self.store.annotations(task.annotations));
        self.store.annotate_all(term, &annotations)
    }

    /// Accepts the redex as a normal form.
    #[inline]
    pub(super) fn finish(&mut self, mut redex: Redex, task: &Task) -> Next<'r> {
        let mark = if self.context.uses == task.context_uses { self.normal } else { self.stamp() };
        let mut term = self.intern(&mut redex, task);
        self.store.set_mark(term, mark, self.normal);
        self.locate(term);
        if task.annotations != Term::NIL {
            term = self.annotated(term, task);
            self.store.set_mark(term, mark, self.normal);
            self.locate(term);
        }
        Next::Done(term)
    }

    /// Gives a compound term the present location. Atoms and literals are too widely shared to have one.
    #[inline]
    pub(super) fn locate(&mut self, term: Term) {
        if let Some(at) = self.at
            && !self.store.children(term).is_empty()
        {
            self.store.locate(term, at);
        }
    }

    /// Builds a body as it is written.
    pub(super) fn instantiate(&mut self, body: &Body, frame: usize) -> Term {
        let (functor, parts) = match body {
            Body::Register(register) => return self.stack[frame + *register as usize],
            Body::Term(term) => return *term,
            Body::App { functor, arguments: parts, .. } | Body::Ac { functor, operands: parts, .. } => {
                (Some(*functor), parts)
            }
            Body::Annotated(parts) => (None, parts),
        };
        let parts: SmallVec<[Term; 8]> = deep(|| parts.iter().map(|part| self.instantiate(part, frame)).collect());
        let term = match functor {
            Some(functor) => self.store.app(functor, &parts),
            None => self.store.annotate_all(parts[0], &parts[1..]),
        };
        if functor == Some(Symbol::AND) && self.code.propagates {
            parts.iter().for_each(|&part| self.histories.inherit(term, part));
        }
        self.locate(term);
        term
    }
}
