//! From a model to a design model, and from the solvers' values back to a checked solution.
//!
//! This module runs the pipeline's stages in order, gives each the whole model or one part at a time, and reads off
//! the rows that the rules have left.

mod annotations;
mod assignment;
mod definitions;
mod design;
mod method;
mod part_reader;
mod parts;
mod strategy;
mod warm_start;

use std::path::{Path, PathBuf};

use rewrite_engine::{Store, Symbol, Term};
use spelter_frontend::{Assignment, Checked, Diagnostic, EvalLimits, Evaluator, Input, Source, read_text};
use spelter_solvers::{DesignModel, Language, Registry, Solution, SolveError, Stop};

use self::design::Layout;
use self::method::Method;
use self::part_reader::Context;
use self::parts::Parts;
use crate::answer::StageSummary;
use crate::builtins::{ModelHost, conjuncts, shape};
use crate::pipeline::{self, CompiledStage, Pipeline, Tracing};
use crate::{CheckedSolution, Error, Options, files};

/// The stage that `--no-aggregate` leaves out.
const AGGREGATE: &str = "aggregate";

/// A model on its way through the pipeline.
pub(crate) struct Compilation {
    pub store: Store,
    pub host: ModelHost,
    pub tracing: Tracing,
    pipeline: Pipeline,
    options: Options,
    stop: Stop,
    state: State,
    /// The position of the first stage that has not run.
    next_stage: usize,
    /// Where the design model's variables came from, once it has been made.
    layout: Option<Layout>,
}

enum State {
    Whole(Term),
    Apart(Parts, Method),
}

impl Compilation {
    pub fn load(model: &Path, data: &[PathBuf], options: &Options, stop: Stop) -> Result<Self, Error> {
        let data: Vec<Source> = data.iter().cloned().map(Source::File).collect();
        Self::from_sources(&Source::File(model.into()), &data, options, Pipeline::load(options)?, stop)
    }

    pub fn from_sources(
        model: &Source,
        data: &[Source],
        options: &Options,
        pipeline: Pipeline,
        stop: Stop,
    ) -> Result<Self, Error> {
        let texts = options.data_text.iter().map(|text| Source::text("-D", text));
        let data: Vec<Source> = data.iter().cloned().chain(texts).collect();
        let whole = options.solver.iter().map(|name| format!("solver({name:?})"));
        let annotate: Vec<String> = options.annotate.iter().cloned().chain(whole).collect();
        let is_flatzinc = matches!(model, Source::File(path) if files::extension(path) == "fzn");
        let (library, mut store) = (pipeline.library(), Store::new());
        let input = Input {
            data: &data,
            annotate: &annotate,
            include: &options.include,
            nesting_limit: options.limits.nesting,
            ..Input::new(model, &library)
        };
        let mut model = spelter_frontend::load(input, &mut store)?;
        let (term, warnings) = (model.term, std::mem::take(&mut model.warnings));
        let limits = EvalLimits { recursion: options.limits.recursion, grounded_size: options.limits.grounded_size };
        let polled = stop.clone();
        let evaluator = Evaluator::new(model, &mut store, limits, Box::new(move || polled.is_due()));
        let mut host = ModelHost::new(evaluator.map_err(|error| stopped_or(error.into(), &stop))?);
        warnings.into_iter().for_each(|warning| host.say(warning));
        let term = annotations::drop_unread(term, &pipeline, &mut host, &mut store);
        let (tracing, state) = (Tracing::new(options, stop.clone()), State::Whole(term));
        let mut options = options.clone();
        // Merged blocks would hide the solutions that differ only in which block takes which part.
        options.aggregate &= !lists_all(term, &options, &store);
        let mut compilation =
            Compilation { store, host, tracing, pipeline, options, stop, state, next_stage: 0, layout: None };
        if is_flatzinc {
            definitions::annotate_definitions(&mut compilation);
        }
        Ok(compilation)
    }

    /// Runs the stages that have not run yet, up to and including `to`, or to the end.
    pub fn rewrite(&mut self, to: Option<&str>, registry: &Registry) -> Result<(), Error> {
        let end = to.map_or(Ok(self.pipeline.stages.len()), |name| self.pipeline.position(name).map(|at| at + 1))?;
        while self.next_stage < end {
            self.run_stage(self.next_stage, registry).map_err(|error| stopped_or(error, &self.stop))?;
            self.next_stage += 1;
        }
        self.tracing.finish();
        Ok(())
    }

    fn run_stage(&mut self, position: usize, registry: &Registry) -> Result<(), Error> {
        let stage = &self.pipeline.stages[position];
        if stage.name == AGGREGATE && !self.options.aggregate || stage.parts == pipeline::Parts::None {
            return Ok(());
        }
        if stage.parts == pipeline::Parts::Whole {
            return self.run_on_whole(position);
        }
        let (mut parts, method) = self.take_apart(registry)?;
        let master = (&mut parts.master, method.language);
        let blocks = parts.blocks.iter_mut().map(|block| (&mut block.items, registry.language(&block.solver)));
        self.run_on_parts(position, std::iter::once(master).chain(blocks))?;
        self.state = State::Apart(parts, method);
        Ok(())
    }

    fn run_on_whole(&mut self, position: usize) -> Result<(), Error> {
        let term = self.term();
        // Annotations in the bodies of functions count, although the term holds only their calls.
        let bodies = self.host.evaluator.model().functions.iter().filter(|function| !function.is_global);
        let mut visible: Vec<Term> = bodies.filter_map(|function| function.body).collect();
        visible.retain(|&body| self.store.has_annotations(body));
        visible.push(term);
        let (visible, stage) = (self.store.call("model", &visible), &self.pipeline.stages[position]);
        if !stage.is_needed(visible, &self.store) || self.is_screened_out(position, term, &mut None)? {
            return Ok(());
        }
        let stage = &self.pipeline.stages[position];
        self.host.read_declarations(term, &self.store);
        let (compiled, model) = (stage.compile(&mut self.store, &self.host)?, self.store.call("model", &[term]));
        let result = compiled.run(model, &mut self.store, &mut self.host, &mut self.tracing)?;
        let unwrapped = |item| match shape(item, &self.store) {
            Some(("model", &[items])) => items,
            _ => item,
        };
        let items: Vec<Term> = conjuncts(result, &self.store).into_iter().map(unwrapped).collect();
        let term = conjunction(&items, &mut self.store);
        self.host.evaluator.mark_unrolled(self.host.has_unrolled);
        self.state = State::Whole(term);
        Ok(())
    }

    /// Runs a stage on each part whose solver it is meant for.
    fn run_on_parts<'a>(
        &mut self,
        position: usize,
        parts: impl Iterator<Item = (&'a mut Vec<Term>, Language)>,
    ) -> Result<(), Error> {
        let (mut compiled, mut screen): (Option<CompiledStage>, _) = (None, None);
        for (items, language) in parts {
            let stage = &self.pipeline.stages[position];
            let applies = match stage.parts {
                pipeline::Parts::Whole | pipeline::Parts::None => false,
                pipeline::Parts::Each => true,
                pipeline::Parts::Linear => language == Language::Linear,
                pipeline::Parts::FiniteDomain => language == Language::FiniteDomain,
            };
            let Some(term) = applies.then(|| conjunction(items, &mut self.store)) else { continue };
            if !stage.is_needed(term, &self.store) {
                continue;
            }
            // The screen spares only the loading of the stage.
            let is_left_alone = compiled.is_none() && self.is_screened_out(position, term, &mut screen)?;
            let result = if is_left_alone { term } else { self.run_compiled(position, term, &mut compiled)? };
            *items = parts::items_of(result, &mut self.store);
        }
        Ok(())
    }

    /// Whether the `unless` of the stage at `position` reduces every conjunct of `term` to `true`.
    fn is_screened_out(
        &mut self,
        position: usize,
        term: Term,
        screen: &mut Option<CompiledStage>,
    ) -> Result<bool, Error> {
        let Some(test) = self.pipeline.stages[position].unless else { return Ok(false) };
        let verdict = self.run_compiled(test, term, screen)?;
        Ok(conjuncts(verdict, &self.store).into_iter().all(|item| self.store.bare(item) == Term::TRUE))
    }

    /// Runs the stage at `position`, and compiles it first unless `compiled` holds it.
    fn run_compiled(
        &mut self,
        position: usize,
        term: Term,
        compiled: &mut Option<CompiledStage>,
    ) -> Result<Term, Error> {
        let compiled = match compiled {
            Some(compiled) => compiled,
            none => none.insert(self.pipeline.stages[position].compile(&mut self.store, &self.host)?),
        };
        compiled.run(term, &mut self.store, &mut self.host, &mut self.tracing)
    }

    fn take_apart(&mut self, registry: &Registry) -> Result<(Parts, Method), Error> {
        let term = match std::mem::replace(&mut self.state, State::Whole(Term::TRUE)) {
            State::Apart(parts, method) => return Ok((parts, method)),
            State::Whole(term) => term,
        };
        let (host, store) = (&mut self.host, &mut self.store);
        let parts = Parts::of(term, lists_all(term, &self.options, store), host, store)?;
        let method = Method::choose(&parts, registry, host, store)?;
        Ok((parts, method))
    }

    /// The whole model as it now stands.
    pub fn term(&mut self) -> Term {
        match &self.state {
            State::Whole(term) => *term,
            State::Apart(parts, _) => parts.joined(&mut self.store),
        }
    }

    /// Puts another term in the model's place, before any stage has run.
    pub fn set_term(&mut self, term: Term) {
        self.state = State::Whole(term);
    }

    pub fn print(&mut self) -> Result<String, Error> {
        let term = self.term();
        let items = parts::items_of(term, &mut self.store);
        let term = conjunction(&items, &mut self.store);
        Ok(self.host.evaluator.print(term, &mut self.store)?)
    }

    pub fn print_term(&mut self) -> String {
        let term = self.term();
        let items = parts::items_of(term, &mut self.store);
        items.into_iter().map(|item| self.store.display(item).to_string()).collect::<Vec<_>>().join(" /\\\n")
    }

    /// Finishes the pipeline, and gives what the solvers are to solve.
    pub fn design(&mut self, registry: &Registry) -> Result<DesignModel, Error> {
        self.allow_answer()?;
        self.rewrite(None, registry)?;
        let (mut parts, method) = self.take_apart(registry)?;
        for position in 0..self.pipeline.stages.len() {
            let conditions = parts.blocks.iter_mut().flat_map(|block| {
                let language = registry.language(&block.solver);
                block.conditions.iter_mut().map(move |condition| (&mut condition.items, language))
            });
            self.run_on_parts(position, conditions).map_err(|error| stopped_or(error, &self.stop))?;
        }
        let context = Context { host: &mut self.host, store: &mut self.store, has_warned: false };
        let (design, layout) = design::read(&parts, &method, |name| registry.language(name), context)?;
        (self.state, self.layout) = (State::Apart(parts, method), Some(layout));
        Ok(design)
    }

    /// Unused elements and merged blocks cost nothing until the answer, which spells out each of them.
    fn allow_answer(&self) -> Result<(), Diagnostic> {
        let (evaluator, limit) = (&self.host.evaluator, self.options.limits.grounded_size);
        let sizes = evaluator.model().variables.iter().map(|it| (it, evaluator.len(it.term, &self.store)));
        let Some((array, size)) = sizes.into_iter().find(|&(_, size)| size > limit) else { return Ok(()) };
        let message = format!("`{}` has {size} elements: the grounded-size limit is {limit}", array.name);
        let help = "check the sizes in the data, or raise the limit with `--limit grounded-size=N`";
        Err(self.host.diagnostic(self.store.location(array.term), message).with_help(help))
    }

    /// The values that a solution of the design model gives to the model's variables.
    pub fn assignment(&mut self, solution: &Solution) -> Result<Assignment, Error> {
        let layout = self.layout.as_ref().ok_or_else(|| Error::Fault("there is no design model yet".into()))?;
        Ok(assignment::of(solution, layout, &mut self.host, &mut self.store)?)
    }

    /// Checks a solver's solution against the model as it was written.
    pub fn check(&mut self, solution: &Solution) -> Result<CheckedSolution, Error> {
        let assignment = self.assignment(solution)?;
        let checked = self.host.evaluator.check(&assignment, &mut self.store).map_err(|violation| {
            let advice = "a rule or a solver is wrong; on a small model, `spelter rewrite --verify` finds a wrong rule";
            Error::Fault(format!("a solution failed its check: {advice}\n{}", violation.render(false).trim_end()))
        })?;
        self.accept(checked)
    }

    /// Checks a stored solution.
    pub fn check_file(&mut self, path: &Path) -> Result<CheckedSolution, Error> {
        let (name, text) = (path.display().to_string(), read_text(path)?);
        let assignment = self.host.evaluator.read_solution(&name, &text, &mut self.store)?;
        let checked = self.host.evaluator.check(&assignment, &mut self.store)?;
        self.accept(checked)
    }

    fn accept(&mut self, checked: Checked) -> Result<CheckedSolution, Error> {
        checked.warnings.into_iter().for_each(|warning| self.host.say(warning));
        CheckedSolution::new(checked.json, checked.text, checked.objective)
    }

    /// Puts a solver's refusal at the annotation that chose the solver.
    pub fn locate(&mut self, error: SolveError) -> Error {
        match (error, &self.layout) {
            (SolveError::Refused { block, reason }, Some(layout)) => {
                self.host.diagnostic(layout.chosen_at(block), reason).into()
            }
            (SolveError::Refused { reason, .. }, None) => Error::input(reason),
            (SolveError::Fault(fault), _) => Error::Fault(fault),
        }
    }

    pub fn take_notes(&mut self) -> Vec<Diagnostic> {
        self.host.take_notes()
    }

    pub fn stages(&self) -> Vec<StageSummary> {
        self.tracing.summaries()
    }
}

/// Whether every solution is wanted, and not only each better one.
fn lists_all(model: Term, options: &Options, store: &Store) -> bool {
    let is_satisfaction = |solve| matches!(shape(store.arguments(solve)[0], store), Some(("satisfy", _)));
    options.wants_several() && method::solve_item(&conjuncts(model, store), store).is_some_and(is_satisfaction)
}

fn conjunction(conjuncts: &[Term], store: &mut Store) -> Term {
    if conjuncts.is_empty() { Term::TRUE } else { store.app(Symbol::AND, conjuncts) }
}

/// The evaluator reports a stop as it reports any other failure.
fn stopped_or(error: Error, stop: &Stop) -> Error {
    if stop.is_due() { Error::Stopped } else { error }
}
