//! Reads the model of a compilation, after any stage, as a formula.

use std::collections::{BTreeMap, BTreeSet};

use rewrite_engine::{Store, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use spelter_frontend::Kind;

use super::formula::{Formula, Id, Range};
use super::{Obstacle, Outcome};
use crate::builtins::{ModelHost, conjuncts, deep, elements, is_variable, number, owned_shape, ranges, shape, walk};

/// The most elements that a set of variables may range over.
const LARGEST_SET: f64 = 1000.0;

/// The key of an aggregated block and one of its copies. `None` is the rest of the model.
type BlockCopy = Option<(Term, usize)>;

/// For each number that a set may hold, whether it does.
pub(super) type Members = BTreeMap<i64, Id>;

pub(super) struct Reader<'a> {
    pub formula: Formula,
    pub host: &'a mut ModelHost,
    pub store: &'a mut Store,
    /// Whether the model is ready for its solvers, which know a variable's bounds but not the holes in its domain.
    is_lowered: bool,
    /// The variables whose holes the constraints must have taken care of.
    lowered: FxHashSet<Term>,
    copy: BlockCopy,
    numbers: FxHashMap<(Term, BlockCopy), Id>,
    sets: FxHashMap<(Term, BlockCopy), Members>,
}

impl<'a> Reader<'a> {
    pub fn new(formula: Formula, host: &'a mut ModelHost, store: &'a mut Store, is_lowered: bool) -> Self {
        let (lowered, numbers, sets) = Default::default();
        Reader { formula, host, store, is_lowered, lowered, copy: None, numbers, sets }
    }

    pub fn parts(&self, term: Term) -> (String, Vec<Term>) {
        owned_shape(term, self.store)
    }

    pub fn unreadable<T>(&self, term: Term) -> Outcome<T> {
        Err(Obstacle::Unreadable(format!("{:.200}", self.store.display(term))))
    }

    pub fn ground(&mut self, term: Term) -> Outcome<Term> {
        self.host.evaluator.ground(term, self.store).or_else(|_| self.unreadable(term))
    }

    /// Adds the constraints and the objective among the `items` of a model.
    pub fn read(&mut self, items: Term) -> Outcome<()> {
        let (mut placed, mut goal) = (Vec::new(), None);
        for item in conjuncts(items, self.store) {
            match shape(item, self.store) {
                Some(("constraint", _)) => {
                    // Grounding would drop the very constraints that state the holes, as entailed.
                    let ground = if self.is_lowered { item } else { self.ground(item)? };
                    self.place(ground, None, &mut placed);
                }
                Some(("solve", &[wanted])) => goal = Some(self.ground(wanted)?),
                Some(("var" | "parameter", _)) => {}
                Some(("false", [])) => placed.push((None, item)),
                _ => return self.unreadable(item),
            }
        }
        let mut copies = FxHashMap::default();
        for &(key, constraint) in &placed {
            match shape(constraint, self.store) {
                Some(("colgen_link", &[originals, _, _])) => {
                    copies.insert(key, self.originals(originals)?.len());
                }
                _ if self.is_lowered => walk(constraint, self.store, |part| self.lowered.insert(part)),
                _ => {}
            }
        }
        for (key, constraint) in placed {
            match key.zip(copies.get(&key).copied().filter(|&count| count > 1)) {
                Some((key, count)) => {
                    self.require(constraint, &Vec::from_iter((0..count).map(|at| Some((key, at)))))?
                }
                None => self.require(constraint, &[None])?,
            }
        }
        goal.map_or(Ok(()), |goal| self.aim_at(goal))
    }

    /// Lists the conjuncts of a constraint, each with the key of its block.
    fn place(&self, constraint: Term, key: Option<Term>, placed: &mut Vec<(Option<Term>, Term)>) {
        for conjunct in conjuncts(constraint, self.store) {
            match shape(conjunct, self.store) {
                Some(("block", &[key, _, inner])) => deep(|| self.place(inner, Some(key), placed)),
                Some(("constraint" | "lazy", &[inner])) => deep(|| self.place(inner, key, placed)),
                _ => placed.push((key, conjunct)),
            }
        }
    }

    fn aim_at(&mut self, goal: Term) -> Outcome<()> {
        let (sign, objective) = match shape(goal, self.store) {
            Some(("minimize", &[objective])) => (1.0, objective),
            Some(("maximize", &[objective])) => (-1.0, objective),
            _ => return Ok(()),
        };
        let objective = self.number(objective)?;
        let cost = self.formula.sum([(sign, objective)]);
        self.formula.minimise(cost);
        Ok(())
    }

    /// Makes `constraint` hold in each of the `copies` of its block.
    fn require(&mut self, constraint: Term, copies: &[BlockCopy]) -> Outcome<()> {
        if let Some(("colgen_link", &[originals, master, own])) = shape(constraint, self.store) {
            return self.link(originals, master, own, copies);
        }
        for &copy in copies {
            let truth = self.within_copy(copy, |reader| reader.number(constraint))?;
            self.formula.constraints.push(truth);
        }
        Ok(())
    }

    fn within_copy<T>(&mut self, copy: BlockCopy, read: impl FnOnce(&mut Self) -> T) -> T {
        self.copy = copy;
        let result = read(self);
        self.copy = None;
        result
    }

    fn originals(&mut self, originals: Term) -> Outcome<Vec<Term>> {
        let array = match shape(originals, self.store) {
            Some(("quote", &[quoted])) => self.ground(quoted)?,
            _ => originals,
        };
        self.items(array)
    }

    /// Each original is the block's variable in one copy, and the master's variable is their sum.
    fn link(&mut self, originals: Term, master: Term, own: Term, copies: &[BlockCopy]) -> Outcome<()> {
        let listed = self.originals(originals)?;
        if listed.len() != copies.len() {
            return self.unreadable(originals);
        }
        if self.host.evaluator.type_of(own, self.store) == Kind::Set {
            let truths = [self.same_sets(listed[0], own)?, self.same_sets(master, own)?];
            self.formula.constraints.extend(truths);
            return if copies.len() == 1 { Ok(()) } else { self.unreadable(originals) };
        }
        let mut balance = vec![(-1.0, self.number(master)?)];
        for (original, &copy) in listed.into_iter().zip(copies) {
            let (original, own) = (self.number(original)?, self.within_copy(copy, |reader| reader.number(own))?);
            let difference = self.formula.difference(original, own);
            self.formula.require_within(difference, Range::point(0.0));
            balance.push((1.0, own));
        }
        let balance = self.formula.sum(balance);
        self.formula.require_within(balance, Range::point(0.0));
        Ok(())
    }

    pub fn items(&mut self, array: Term) -> Outcome<Vec<Term>> {
        elements(array, self.store).map_or_else(|| self.unreadable(array), Ok)
    }

    /// The value of a number, or of a Boolean as 0 or 1.
    pub fn number(&mut self, term: Term) -> Outcome<Id> {
        let term = self.store.bare(term);
        if let Some(&known) = self.numbers.get(&(term, self.copy)) {
            return Ok(known);
        }
        let id = match number(term, self.store) {
            Some(value) => self.formula.number(value),
            None if is_variable(term, self.store) => self.variable(term)?,
            None => deep(|| self.operation(term))?,
        };
        self.numbers.insert((term, self.copy), id);
        Ok(id)
    }

    fn variable(&mut self, variable: Term) -> Outcome<Id> {
        let kind = self.host.evaluator.type_of(variable, self.store);
        if !matches!(kind, Kind::Bool | Kind::Int | Kind::Float) {
            return self.unreadable(variable);
        }
        let (low, high) = self.host.evaluator.bounds(variable, self.store);
        let id = self.formula.variable(String::new(), Range::new(low, high), kind != Kind::Float);
        if kind == Kind::Int && !self.lowered.contains(&variable) {
            let domain = self.host.evaluator.domain(variable, self.store);
            if let Some(ranges) = ranges(domain, self.store).filter(|ranges| ranges.len() != 1) {
                let truth = self.within_any(id, &ranges);
                self.formula.constraints.push(truth);
            }
        }
        Ok(id)
    }

    pub fn within_any(&mut self, id: Id, ranges: &[(f64, f64)]) -> Id {
        let truths = ranges.iter().map(|&(low, high)| self.formula.within(id, Range::new(low, high))).collect();
        self.formula.any(truths)
    }

    /// The numbers that a set variable or a constant set may hold.
    pub fn universe(&mut self, set: Term) -> Outcome<BTreeSet<i64>> {
        let constant = if is_variable(set, self.store) { self.host.evaluator.domain(set, self.store) } else { set };
        let Some(ranges) = ranges(constant, self.store) else { return self.unreadable(set) };
        if ranges.iter().map(|(low, high)| high - low + 1.0).sum::<f64>() > LARGEST_SET {
            return Err(Obstacle::TooLarge(format!("a set has more than {LARGEST_SET} possible elements")));
        }
        Ok(ranges.into_iter().flat_map(|(low, high)| low as i64..=high as i64).collect())
    }

    pub fn set(&mut self, term: Term) -> Outcome<Members> {
        let term = self.store.bare(term);
        if let Some(known) = self.sets.get(&(term, self.copy)) {
            return Ok(known.clone());
        }
        let members = match is_variable(term, self.store) {
            true => self.set_variable(term)?,
            false => deep(|| self.set_operation(term))?,
        };
        self.sets.insert((term, self.copy), members.clone());
        Ok(members)
    }

    fn set_variable(&mut self, set: Term) -> Outcome<Members> {
        let universe = self.universe(set)?;
        let member = |element| match self.host.members.get(&(set, element)) {
            Some(&boolean) => Ok((element, self.number(boolean)?)),
            None => Ok((element, self.formula.variable(String::new(), Range::BOOLEAN, true))),
        };
        universe.into_iter().map(member).collect()
    }
}
