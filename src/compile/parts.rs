//! A ground model as a master and blocks, so that each can be lowered for its own solver.

use indexmap::IndexMap;
use rewrite_engine::{Location, Store, Term, TermHashing, TermSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use spelter_frontend::{Diagnostic, Kind};

use super::conjunction;
use crate::builtins::{ModelHost, conjuncts, elements, is_variable, ranges, shape, text};

pub(super) struct Parts {
    /// The declarations, the solve item, and the constraints of no block.
    pub master: Vec<Term>,
    pub blocks: Vec<BlockItems>,
    /// The scalars of the model's own variables, if solutions are to be told apart.
    pub listed: Vec<Term>,
}

pub(super) struct BlockItems {
    pub key: Term,
    pub solver: String,
    /// Where the solver is named.
    pub location: Option<Location>,
    /// Its constraints, and the links of the variables that they mention.
    pub items: Vec<Term>,
    pub conditions: Vec<ConditionItems>,
}

/// One condition of a `colgen_branch_on`.
pub(super) struct ConditionItems {
    pub condition: Term,
    /// The Boolean that `items` make equal to it.
    pub truth: Term,
    pub items: Vec<Term>,
}

/// The items in a stage's result, with one `constraint` for each conjunct.
pub(super) fn items_of(result: Term, store: &mut Store) -> Vec<Term> {
    let mut items = Vec::new();
    for item in conjuncts(result, store) {
        match shape(item, store) {
            Some(("constraint" | "posted", &[constraint])) => {
                let location = store.location(item);
                let conjuncts = conjuncts(constraint, store).into_iter();
                items.extend(conjuncts.map(|conjunct| located("constraint", conjunct, location, store)));
            }
            _ => items.push(item),
        }
    }
    items
}

/// `functor(term)`, at the place of `term` if it has one.
fn located(functor: &str, term: Term, otherwise: Option<Location>, store: &mut Store) -> Term {
    let wrapped = store.call(functor, &[term]);
    if let Some(location) = store.location(term).filter(|_| !is_variable(term, store)).or(otherwise) {
        store.locate(wrapped, location);
    }
    wrapped
}

/// The originals, the master variable and the subproblem variable of a link.
pub(super) fn link(item: Term, store: &Store) -> Option<[Term; 3]> {
    let ("constraint", &[constraint]) = shape(item, store)? else { return None };
    let ("colgen_link", &[originals, master, own]) = shape(constraint, store)? else { return None };
    Some([originals, master, own])
}

/// The scalars that some items constrain. Those that a link only reports to are not among them.
pub(super) fn scalars(items: &[Term], store: &Store) -> Vec<Term> {
    let (mut found, mut pending) = (Vec::new(), items.to_vec());
    let mut seen = TermSet::with_capacity_and_hasher(4 * items.len() + 28, TermHashing::default());
    while let Some(term) = pending.pop().map(|term| store.bare(term)) {
        match shape(term, store) {
            None if is_variable(term, store) && seen.insert(term) => found.push(term),
            None | Some(("var" | "parameter", _)) => {}
            Some(("colgen_link", &[_, _, own])) => pending.push(own),
            Some((_, arguments)) if seen.insert(term) => pending.extend(arguments),
            Some(_) => {}
        }
    }
    found.sort_unstable();
    found
}

struct Sorter<'a> {
    host: &'a mut ModelHost,
    store: &'a mut Store,
    master: Vec<Term>,
    blocks: IndexMap<Term, BlockItems, FxBuildHasher>,
}

impl Parts {
    pub fn of(model: Term, lists_all: bool, host: &mut ModelHost, store: &mut Store) -> Result<Self, Diagnostic> {
        let items = conjuncts(model, store);
        let mut sorter = Sorter { host, store, master: Vec::new(), blocks: IndexMap::default() };
        for item in items {
            match shape(item, sorter.store) {
                Some(("constraint", &[constraint])) => sorter.sort(constraint, None, sorter.store.location(item))?,
                _ => sorter.master.push(item),
            }
        }
        let mut parts =
            Parts { master: sorter.master, blocks: sorter.blocks.into_values().collect(), listed: Vec::new() };
        if lists_all {
            parts.listed = declared_scalars(host, store)?;
        }
        parts.attach_links(store);
        parts.house_lone_links(host, store)?;
        parts.state_domains(host, store);
        Ok(parts)
    }

    /// A link that stands in no block belongs to each block that mentions either of its ends.
    fn attach_links(&mut self, store: &Store) {
        let mut blocks_of = FxHashMap::<Term, Vec<usize>>::default();
        for (index, block) in self.blocks.iter().enumerate() {
            let conditions = block.conditions.iter().map(|condition| condition.condition);
            let terms: Vec<Term> = block.items.iter().copied().chain(conditions).collect();
            scalars(&terms, store).into_iter().for_each(|scalar| blocks_of.entry(scalar).or_default().push(index));
        }
        self.master.retain(|&item| {
            let ends = link(item, store).into_iter().flat_map(|[_, master, own]| [master, own]);
            let mut owners: Vec<usize> = ends.filter_map(|end| blocks_of.get(&end)).flatten().copied().collect();
            owners.sort_unstable();
            owners.dedup();
            owners.iter().for_each(|&owner| self.blocks[owner].items.push(item));
            owners.is_empty()
        });
    }

    /// A link of several originals that no block mentions stands for copies of a block with no constraints.
    fn house_lone_links(&mut self, host: &mut ModelHost, store: &mut Store) -> Result<(), Diagnostic> {
        for item in std::mem::take(&mut self.master) {
            let originals = link(item, store).map(|[originals, ..]| host.evaluator.size(originals, store));
            if originals.transpose()?.is_none_or(|count| count == 1) {
                self.master.push(item);
                continue;
            }
            let (key, location) = (store.string(&format!("link {}", self.blocks.len() + 1)), store.location(item));
            self.blocks.push(BlockItems {
                key,
                solver: "auto".into(),
                location,
                items: vec![item],
                conditions: vec![],
            });
        }
        Ok(())
    }

    /// A design model's variables have only bounds, so the rules must see the holes in each domain.
    fn state_domains(&mut self, host: &mut ModelHost, store: &mut Store) {
        let links = self.blocks.iter().flat_map(|block| &block.items).filter_map(|&item| link(item, store));
        let linked: FxHashSet<Term> = links.map(|[_, master, _]| master).collect();
        let searched = self.master.iter().filter(|&&item| matches!(shape(item, store), Some(("solve", _))));
        let searched = searched.flat_map(|&item| store.annotations(item)).copied();
        let mut also: Vec<Term> = searched.filter(|_| self.blocks.is_empty()).collect();
        also.extend(&self.listed);
        for items in std::iter::once(&mut self.master).chain(self.blocks.iter_mut().map(|block| &mut block.items)) {
            also.extend(items.iter());
            for scalar in scalars(&std::mem::take(&mut also), store) {
                if !linked.contains(&scalar) && has_holes(scalar, host, store) {
                    items.push(store.call("domain", &[scalar]));
                }
            }
        }
    }

    pub fn joined(&self, store: &mut Store) -> Term {
        let mut items = self.master.clone();
        for block in &self.blocks {
            let constraints =
                block.items.iter().filter(|&&item| matches!(shape(item, store), Some(("constraint", [_]))));
            let mut constraints: Vec<Term> = constraints.map(|&item| store.arguments(item)[0]).collect();
            for condition in &block.conditions {
                let conditions = store.list(&[condition.condition]);
                constraints.push(store.call("colgen_branch_on", &[conditions]));
            }
            let parts = [block.key, store.string(&block.solver), conjunction(&constraints, store)];
            let term = store.call("block", &parts);
            items.push(located("constraint", term, block.location, store));
        }
        items.retain(|&item| !matches!(shape(item, store), Some(("domain", _))));
        conjunction(&items, store)
    }
}

fn has_holes(scalar: Term, host: &mut ModelHost, store: &mut Store) -> bool {
    let (lower, upper) = host.evaluator.bounds(scalar, store);
    upper - lower != 1.0 && host.evaluator.type_of(scalar, store) == Kind::Int && {
        let domain = host.evaluator.domain(scalar, store);
        ranges(domain, store).is_some_and(|ranges| ranges.len() > 1)
    }
}

fn declared_scalars(host: &mut ModelHost, store: &mut Store) -> Result<Vec<Term>, Diagnostic> {
    let declared = host.evaluator.model().variables.iter().map(|variable| variable.term);
    // A definition can hold variables of its own, as `[1, _, 3]` does.
    let declared: Vec<Term> = declared.collect();
    let ground = declared.into_iter().filter_map(|variable| host.evaluator.try_ground(variable, store).transpose());
    let ground = ground.collect::<Result<Vec<Term>, _>>()?;
    Ok(scalars(&ground, store))
}

impl Sorter<'_> {
    /// Files each conjunct of a constraint under the innermost block that holds it.
    fn sort(&mut self, constraint: Term, block: Option<usize>, at: Option<Location>) -> Result<(), Diagnostic> {
        for conjunct in conjuncts(constraint, self.store) {
            let at = self.store.location(conjunct).filter(|_| !is_variable(conjunct, self.store)).or(at);
            match (shape(conjunct, self.store), block) {
                (Some(("block", &[key, solver, inner])), _) => {
                    let inner_block = self.block(key, solver, at)?;
                    if block.is_some_and(|outer| outer != inner_block) {
                        self.warn(at, "this constraint is annotated for two blocks: the inner annotation holds");
                    }
                    self.sort(inner, Some(inner_block), at)?;
                }
                (Some(("lazy", &[inner])), _) if block.is_some() || is_block(inner, self.store) => {
                    self.warn(at, "only a constraint of the master can be lazy: this one stays in its block");
                    self.sort(inner, block, at)?;
                }
                (Some(("colgen_branch_on", &[conditions])), Some(block)) => {
                    self.add_conditions(conditions, block, at)?
                }
                (Some(("colgen_branch_on", _)), None) => {
                    self.warn(at, "`colgen_branch_on` has no effect here: it is in no block of a decomposition");
                }
                _ => {
                    self.check_placed(conjunct, at);
                    let item = located("constraint", conjunct, at, self.store);
                    block.map_or(&mut self.master, |block| &mut self.blocks[block].items).push(item);
                }
            }
        }
        Ok(())
    }

    fn block(&mut self, key: Term, solver: Term, at: Option<Location>) -> Result<usize, Diagnostic> {
        let location = self.store.location(solver).or(at);
        let solver = text(solver, self.store).unwrap_or_default().to_owned();
        let entry = self.blocks.entry(key);
        let (index, new) = (entry.index(), solver.clone());
        let block =
            entry.or_insert(BlockItems { key, solver: new, location, items: Vec::new(), conditions: Vec::new() });
        if block.solver != solver {
            let (first, key) = (block.solver.clone(), self.host.excerpt(key, self.store));
            let message = format!("block {key} is given two solvers, \"{first}\" and \"{solver}\"");
            return Err(self
                .host
                .diagnostic(at, message)
                .with_help("name one solver, or give the blocks different keys"));
        }
        Ok(index)
    }

    fn add_conditions(&mut self, conditions: Term, block: usize, at: Option<Location>) -> Result<(), Diagnostic> {
        for condition in elements(conditions, self.store).unwrap_or_default() {
            if self.host.evaluator.is_fixed(condition, self.store) {
                continue;
            }
            let boolean = self.store.atom("bool");
            let truth = self.host.evaluator.fresh("", boolean, self.store)?;
            let definition = self.store.call("<->", &[truth, condition]);
            let items = vec![located("constraint", definition, at, self.store)];
            self.blocks[block].conditions.push(ConditionItems { condition, truth, items });
        }
        Ok(())
    }

    fn check_placed(&mut self, constraint: Term, at: Option<Location>) {
        let is_placing =
            |annotation: &Term| matches!(shape(*annotation, self.store), Some(("colgen_subproblem_constraint", _)));
        if self.store.annotations(constraint).iter().any(is_placing) {
            self.warn(at, "`colgen_subproblem_constraint` has no effect: no rule made a block of this constraint");
        }
    }

    fn warn(&mut self, at: Option<Location>, message: &str) {
        self.host.say(self.host.diagnostic(at, message).warning());
    }
}

fn is_block(term: Term, store: &Store) -> bool {
    matches!(shape(term, store), Some(("block", _)))
}
