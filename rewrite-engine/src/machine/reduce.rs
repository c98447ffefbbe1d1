//! The loop that brings one term or body to its normal form.

use smallvec::SmallVec;

use super::task::{Next, Parent, Task};
use super::{Flow, Machine};
use crate::builtins::Binary;
use crate::code::{Body, Procedure, Procedures};
use crate::store::Kind;
use crate::{Symbol, Term, deep};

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
        node.mark == self.normal || node.kind == Kind::Var && self.procedure(Procedures::VARIABLES).inert
    }

    #[inline]
    pub(super) fn normalise(&mut self, term: Term, parent: Parent) -> Flow<Term> {
        if self.is_normal(term) { Ok(term) } else { self.run_term(term, parent) }
    }

    #[inline]
    pub(super) fn new_task(&self, parent: Parent) -> Task<'r> {
        Task::new(self.stack.len(), parent, self.context.uses)
    }

    #[inline(never)]
    fn run_term(&mut self, term: Term, parent: Parent) -> Flow<Term> {
        let mut task = self.new_task(parent);
        let next = task.then_term(term);
        self.run(&mut task, next)
    }

    #[inline(never)]
    fn run_body(&mut self, body: &'r Body, frame: usize, parent: Parent) -> Flow<Term> {
        let mut task = self.new_task(parent);
        let next = task.then_body(body, frame);
        self.run(&mut task, next)
    }

    #[inline(always)]
    pub(super) fn evaluate(&mut self, body: &'r Body, frame: usize, parent: Parent) -> Flow<Term> {
        match self.at_once(body, frame) {
            Some(term) => self.normalise(term, parent),
            None => self.run_body(body, frame, parent),
        }
    }

    /// The term of a body that needs no building: a leaf, or a little arithmetic on small integers.
    #[inline]
    pub(super) fn at_once(&self, body: &Body, frame: usize) -> Option<Term> {
        match *body {
            Body::Register(register) => Some(self.stack[frame + register as usize]),
            Body::Term(term) => Some(term),
            Body::App { quick: Some(operator), ref arguments, .. } => self.arithmetic(operator, arguments, frame),
            _ => None,
        }
    }

    fn arithmetic(&self, operator: Binary, operands: &[Body], frame: usize) -> Option<Term> {
        operator.on_immediates(self.at_once(&operands[0], frame)?, self.at_once(&operands[1], frame)?)
    }

    pub(super) fn run(&mut self, task: &mut Task<'r>, mut next: Next) -> Flow<Term> {
        if self.budget.stack_is_low() {
            return self.on_new_stack(move |machine| machine.run(task, next));
        }
        let (at, caller) = (self.at, self.profiler.as_ref().map(|profiler| profiler.running));
        loop {
            next = match next {
                Next::Body => self.enter_body(task)?,
                Next::Term => self.enter_term(task)?,
                Next::Redex => self.rewrite(task)?,
                Next::Done => break,
            };
        }
        self.stack.truncate(task.base);
        self.at = at;
        if let (Some(profiler), Some(caller)) = (&mut self.profiler, caller) {
            profiler.switch_to(caller);
        }
        Ok(task.term)
    }

    #[inline]
    fn enter_body(&mut self, task: &mut Task<'r>) -> Flow<Next> {
        let (body, frame) = (task.body.expect("`then_body` set it"), task.frame);
        match *body {
            Body::Register(register) => Ok(task.then_term(self.stack[frame + register as usize])),
            Body::Term(term) => Ok(task.then_term(term)),
            Body::App { functor, procedure, ref arguments, .. } => {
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
                Ok(task.then_redex(procedure, functor, arguments.len(), Term::NONE))
            }
            Body::Ac { functor, .. } if self.gives_context(functor) => {
                Ok(task.then_term(self.instantiate(body, frame)))
            }
            Body::Ac { functor, procedure, ref operands } => {
                self.enter_ac_body(functor, procedure, operands, frame, task)
            }
            Body::Annotated(ref parts) => self.enter_annotated_body(parts, frame, task),
        }
    }

    #[inline(never)]
    fn enter_annotated_body(&mut self, parts: &'r [Body], frame: usize, task: &mut Task<'r>) -> Flow<Next> {
        let annotations = parts[1..].iter().map(|annotation| self.evaluate(annotation, frame, None));
        let annotations = annotations.collect::<Flow<SmallVec<[Term; 4]>>>()?;
        self.carry(&annotations, task)?;
        Ok(task.then_body(&parts[0], frame))
    }

    #[inline]
    fn enter_term(&mut self, task: &mut Task<'r>) -> Flow<Next> {
        let term = task.term;
        if !task.is_annotated() && self.is_normal(term) {
            return Ok(task.done(term));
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
            Kind::App => self.enter_arguments(functor, arity as usize, term, task),
            Kind::Annotated => self.enter_annotated_term(term, task),
            Kind::Var => Ok(task.then_whole(Procedures::VARIABLES, term)),
            Kind::Int | Kind::Float | Kind::Str => Ok(task.then_whole(Procedures::LITERALS, term)),
        }
    }

    #[inline]
    fn enter_arguments(&mut self, functor: Symbol, arity: usize, term: Term, task: &mut Task<'r>) -> Flow<Next> {
        let procedure = self.code.procedures.find(functor, arity);
        let eager = self.procedure(procedure).lazy_from.unwrap_or(usize::MAX);
        let next = task.then_redex(procedure, functor, arity, term);
        for position in 0..arity {
            let argument = self.store.children(term)[position];
            let value = if position < eager { self.normalise(argument, None)? } else { argument };
            if value != argument {
                task.term = Term::NONE;
            }
            self.stack.push(value);
        }
        Ok(next)
    }

    #[inline(never)]
    fn enter_annotated_term(&mut self, term: Term, task: &mut Task<'r>) -> Flow<Next> {
        let mut annotations = SmallVec::<[Term; 4]>::from_slice(self.store.annotations(term));
        for annotation in &mut annotations {
            *annotation = self.normalise(*annotation, None)?;
        }
        self.carry(&annotations, task)?;
        // The annotated term's location is the better one: the bare term may stand elsewhere too.
        let at = self.at;
        task.term = self.store.bare(term);
        let next = self.enter_term(task)?;
        self.at = at;
        Ok(next)
    }

    /// Adds normal annotations to those at the task's position.
    fn carry(&mut self, annotations: &[Term], task: &mut Task<'r>) -> Flow<()> {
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
    fn rewrite(&mut self, task: &mut Task<'r>) -> Flow<Next> {
        let procedure = self.procedure(task.procedure);
        if procedure.inert && !task.is_annotated() {
            return Ok(self.finish(task));
        }
        if procedure.memo && !std::mem::take(&mut task.is_memo_miss) {
            return self.memoised(task);
        }
        if let Some(builtin) = procedure.builtin
            && let Some(next) = self.builtin(builtin, task)?
        {
            return Ok(next);
        }
        for &rule in procedure.candidates(&self.stack[task.base..], self.store) {
            if let Some(next) = self.attempt(&self.code.term_rules[rule as usize], task)? {
                return Ok(next);
            }
        }
        Ok(self.finish(task))
    }

    /// The redex as a term, without its annotations.
    #[inline]
    pub(super) fn intern(&mut self, task: &mut Task<'r>) -> Term {
        if task.term == Term::NONE {
            task.term = self.store.app_as_given(task.functor, &self.stack[task.base..][..task.arity]);
        }
        task.term
    }

    /// The term with the annotations that the task carries.
    pub(super) fn annotated(&mut self, term: Term, task: &Task<'r>) -> Term {
        let annotations = SmallVec::<[Term; 4]>::from_slice(self.store.annotations(task.annotations));
        self.store.annotate_all(term, &annotations)
    }

    /// Accepts the redex as a normal form.
    #[inline]
    pub(super) fn finish(&mut self, task: &mut Task<'r>) -> Next {
        let mark = if self.context.uses == task.context_uses { self.normal } else { self.stamp() };
        let mut term = self.intern(task);
        self.store.set_mark(term, mark, self.normal);
        self.locate(term);
        if task.is_annotated() {
            term = self.annotated(term, task);
            self.store.set_mark(term, mark, self.normal);
            self.locate(term);
        }
        task.done(term)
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
