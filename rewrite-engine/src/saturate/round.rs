//! The saturation loop: search, apply, restore the invariants.

use std::time::Instant;

use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cheapest::Cheapest;
use super::direction::{ANSWER, QUESTION};
use super::graph::Graph;
use super::search::{Match, Searcher};
use super::{Ending, Equivalences, Measure, Outcome, SaturationLimits, Step};
use crate::{Host, RewriteError, RewriteErrorKind, RuleProfile, Run, Store, Term};

/// How many classes one rule's search may visit in a round, for each node that the graph may have.
const FUEL_PER_NODE: usize = 8;

pub(super) struct Saturator<'a, 'r> {
    rules: &'a Equivalences,
    measure: &'a mut dyn Measure,
    limits: SaturationLimits,
    store: &'a mut Store,
    host: &'a mut dyn Host,
    run: &'a mut Run<'r>,
    graph: Graph,
    /// The directions that the observer allows.
    allowed: Vec<usize>,
    /// Each question with the term that it was asked about, so that a match is applied once.
    applied: FxHashSet<(Term, Term)>,
    costs: FxHashMap<Term, u64>,
    sizes: FxHashMap<Term, u64>,
    out_of_fuel: bool,
}

impl<'a, 'r> Saturator<'a, 'r> {
    pub(super) fn new(
        rules: &'a Equivalences,
        measure: &'a mut dyn Measure,
        limits: SaturationLimits,
        store: &'a mut Store,
        host: &'a mut dyn Host,
        run: &'a mut Run<'r>,
    ) -> Self {
        let mut allows = |rule| run.observer.as_mut().is_none_or(|observer| observer.allow(rule));
        let allowed = (0..rules.directions.len()).filter(|&number| allows(rules.directions[number].rule)).collect();
        let (graph, (applied, costs, sizes)) = (Graph::new(), Default::default());
        Saturator {
            rules,
            measure,
            limits,
            store,
            host,
            run,
            graph,
            allowed,
            applied,
            costs,
            sizes,
            out_of_fuel: false,
        }
    }

    pub(super) fn improve(mut self, term: Term) -> Result<Outcome, RewriteError> {
        let start = self.add(term);
        let ending = self.saturate(|_| false)?;
        let best = self.cheapest().of(self.graph.class_of(start)).clone();
        let mut cost = |term| self.measure.cost(term, self.store, self.host);
        let end = (best.term != term && cost(best.term) < cost(term)).then(|| self.graph.add_member(&best));
        Ok(self.outcome(term, start, end, ending))
    }

    pub(super) fn prove(mut self, from: Term, to: Term) -> Result<Outcome, RewriteError> {
        let (start, end) = (self.add(from), self.add(to));
        let ending = self.saturate(|graph| graph.class_of(start) == graph.class_of(end))?;
        Ok(self.outcome(from, start, (ending == Ending::Proved).then_some(end), ending))
    }

    fn add(&mut self, term: Term) -> Id {
        self.graph.add_term(term, self.store, &mut |term, store| self.measure.is_opaque(term, store, self.host))
    }

    fn cheapest(&mut self) -> Cheapest {
        Cheapest::find(&self.graph, self.store, |term, store| {
            let cost = *self.costs.entry(term).or_insert_with(|| self.measure.cost(term, store, self.host));
            (cost, size(term, store, &mut self.sizes))
        })
    }

    fn saturate(&mut self, is_proved: impl Fn(&Graph) -> bool) -> Result<Ending, RewriteError> {
        self.graph.sort();
        let (mut rounds, mut changed) = (0, true);
        loop {
            if is_proved(&self.graph) {
                return Ok(Ending::Proved);
            } else if self.room() == 0 || !changed && self.out_of_fuel {
                return Ok(Ending::Nodes);
            } else if !changed {
                return Ok(Ending::Saturated);
            } else if rounds == self.limits.iterations {
                return Ok(Ending::Iterations);
            }
            changed = self.round()?;
            rounds += 1;
        }
    }

    fn room(&self) -> usize {
        self.limits.nodes.saturating_sub(self.graph.size())
    }

    /// Returns whether the graph changed.
    fn round(&mut self) -> Result<bool, RewriteError> {
        let cheapest = self.cheapest();
        let mut matches = Vec::new();
        for number in self.allowed.clone() {
            if self.run.stop.is_some_and(|stop| stop()) {
                return Err(RewriteError { kind: RewriteErrorKind::Stopped, location: None });
            }
            let found = self.search(number, &cheapest);
            matches.extend(found.into_iter().enumerate().map(|(turn, found)| (turn, number, found)));
        }
        // The rules take turns, so that one with many matches cannot use up the room alone.
        matches.sort_by_key(|(turn, ..)| *turn);
        let mut changed = false;
        for (_, number, found) in matches {
            changed |= self.room() > 0 && self.apply(number, found)?;
        }
        self.graph.sort();
        changed |= self.graph.flatten(self.room());
        self.graph.sort();
        Ok(changed)
    }

    fn search(&mut self, number: usize, cheapest: &Cheapest) -> Vec<Match> {
        let direction = &self.rules.directions[number];
        let started = self.run.profile.is_some().then(Instant::now);
        let fuel = self.limits.nodes.saturating_mul(FUEL_PER_NODE);
        let mut searcher = Searcher { graph: &self.graph, cheapest, store: self.store, fuel };
        let matches = searcher.search(&direction.pattern, direction.variables.len());
        self.out_of_fuel |= searcher.fuel == 0;
        if let Some((profile, started)) = self.profile(number).zip(started) {
            profile.attempts += matches.len() as u64;
            profile.time += started.elapsed();
        }
        matches
    }

    fn profile(&mut self, direction: usize) -> Option<&mut RuleProfile> {
        let profile = self.run.profile.as_mut()?;
        profile.resize(profile.len().max(self.rules.rules), RuleProfile::default());
        Some(&mut profile[self.rules.directions[direction].rule])
    }

    fn apply(&mut self, number: usize, found: Match) -> Result<bool, RewriteError> {
        let mut question = vec![self.store.int(number as i64)];
        question.extend(found.bindings.iter().flatten());
        let question = self.store.call(QUESTION, &question);
        if !self.applied.insert((question, found.member.term)) {
            return Ok(false);
        }
        let Some(mut other) = self.answer(question)? else { return Ok(false) };
        if let Some(functor) = self.store.functor(found.member.term).filter(|_| !found.rest.is_empty()) {
            other = self.store.app(functor, &[&[other], &found.rest[..]].concat());
        }
        let (from, to) = (self.graph.add_member(&found.member), self.add(other));
        let is_news = self.graph.equate(from, to, number);
        if let Some(profile) = self.profile(number) {
            profile.firings += u64::from(is_news);
        }
        Ok(is_news)
    }

    /// The other side, if the guard holds.
    fn answer(&mut self, question: Term) -> Result<Option<Term>, RewriteError> {
        let mut run = Run { limits: self.run.limits, stop: self.run.stop, ..Run::default() };
        let answer = self.rules.answers.normalise(question, self.store, self.host, &mut run).map_err(|mut error| {
            if let RewriteErrorKind::Limit { rules, .. } = &mut error.kind {
                rules.retain(|&rule| rule < self.rules.rules);
            }
            error
        })?;
        let is_answer = self.store.functor(answer).is_some_and(|functor| self.store.name(functor) == ANSWER);
        Ok(is_answer.then(|| self.store.arguments(answer)[0]))
    }

    fn outcome(mut self, first: Term, start: Id, end: Option<Id>, ending: Ending) -> Outcome {
        let steps = end.map(|end| {
            let mut steps: Vec<Step> = Vec::new();
            for (number, undone, term) in self.graph.explain(start, end, self.store) {
                // A chain that comes back to a term, in another order of operands, has made a detour.
                let terms = [first].into_iter().chain(steps.iter().map(|step| step.term));
                let direction = &self.rules.directions[number];
                match terms.into_iter().position(|earlier| earlier == term) {
                    Some(position) => steps.truncate(position),
                    None => steps.push(Step { rule: direction.rule, backwards: direction.backwards != undone, term }),
                }
            }
            steps
        });
        Outcome { steps, ending, nodes: self.graph.size() }
    }
}

/// The number of functors and leaves.
pub(super) fn size(term: Term, store: &Store, known: &mut FxHashMap<Term, u64>) -> u64 {
    if let Some(&size) = known.get(&term) {
        return size;
    }
    let parts = store.arguments(term).iter().map(|&argument| crate::deep(|| size(argument, store, known)));
    let size = parts.fold(1, u64::saturating_add);
    known.insert(term, size);
    size
}
