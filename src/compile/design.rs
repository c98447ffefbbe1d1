//! Reading the design model off the lowered parts.

use rewrite_engine::{Location, Store, Term};
use rustc_hash::FxHashMap;
use spelter_frontend::{Diagnostic, Kind};
use spelter_solvers::{
    Block, Condition, DesignModel, Language, Link, Merged, Objective, Part, Row, Sense, merge_identical,
};

use super::method::{Method, solve_item};
use super::part_reader::{Context, PartReader, Scalars};
use super::parts::{BlockItems, ConditionItems, Parts, link};
use super::{strategy, warm_start};
use crate::builtins::{Linear, ModelHost, elements, is_variable, shape};

/// Where the variables of a design model came from.
#[derive(Default)]
pub(super) struct Layout {
    pub master: Scalars,
    /// The originals of the links that ended in no block, each with its master variable.
    pub unattached: Vec<(Term, usize)>,
    pub blocks: Vec<BlockLayout>,
    /// If ground blocks were merged, the way back to those above.
    pub merged: Option<Merged>,
    solver_location: Option<Location>,
}

pub(super) struct BlockLayout {
    pub scalars: Scalars,
    /// The array of original variables that each link lists, one for each copy, and the block's variable for them.
    pub originals: Vec<(Term, usize)>,
    solver_location: Option<Location>,
}

impl Layout {
    /// The annotation that chose the solver of a block, or of the model.
    pub fn chosen_at(&self, block: Option<usize>) -> Option<Location> {
        let first_member = |class| self.merged.as_ref().map_or(Some(class), |merged| merged.members(class).next());
        block.and_then(first_member).map_or(self.solver_location, |block| self.blocks[block].solver_location)
    }
}

struct Reader<'a> {
    context: Context<'a>,
    master: PartReader,
    model: DesignModel,
    layout: Layout,
}

pub(super) fn read(
    parts: &Parts,
    method: &Method,
    languages: impl Fn(&str) -> Language,
    mut context: Context,
) -> Result<(DesignModel, Layout), Diagnostic> {
    let solve =
        solve_item(&parts.master, context.store).ok_or_else(|| Diagnostic::new("the rules removed the solve item"))?;
    let layout = Layout { solver_location: method.location, ..Layout::default() };
    let mut master = PartReader::default();
    for &item in parts.blocks.iter().flat_map(|block| &block.items).chain(&parts.master) {
        alias_original(item, &mut master, &mut context);
    }
    let mut reader = Reader { context, master, model: DesignModel::default(), layout };
    for block in &parts.blocks {
        reader.block(block, languages(&block.solver))?;
    }
    reader.objective(solve)?;
    reader.master_items(&parts.master, method)?;
    reader.link_shared(parts)?;
    reader.alias_copies(parts)?;

    let Reader { mut context, mut master, mut model, mut layout } = reader;
    model.strategy = strategy::read(solve, method, &parts.listed, &mut master, &mut context)?;
    (model.master, layout.master) = (master.part, master.scalars);
    state_sums_as_rows(&mut model);
    model.strategy.warm_start = warm_start::read(solve, &model, &layout, &mut context)?;
    let asks_to_merge = |&annotation: &Term| matches!(shape(annotation, context.store), Some(("colgen_merge", _)));
    if context.store.annotations(solve).iter().any(asks_to_merge) && model.blocks.len() > 1 {
        model = merge(&model, parts, &mut layout, context.host, context.store);
    }
    Ok((model, layout))
}

fn only_original(originals: Term, store: &mut Store) -> Option<Term> {
    elements(originals, store).filter(|originals| originals.len() == 1).map(|originals| originals[0])
}

/// A recursive predicate may still name an original, which is its master variable if the block has one copy.
fn alias_original(item: Term, master: &mut PartReader, context: &mut Context) {
    let Some([originals, sum, _]) = link(item, context.store) else { return };
    master.aliases.extend(only_original(originals, context.store).map(|original| (original, sum)));
}

impl Reader<'_> {
    fn block(&mut self, items: &BlockItems, language: Language) -> Result<(), Diagnostic> {
        let context = &mut self.context;
        let (mut own, mut links, mut listed, mut copies) = (PartReader::default(), Vec::new(), Vec::new(), None);
        for &item in &items.items {
            let Some([originals, sum, variable]) = link(item, context.store) else { continue };
            let size = context.host.evaluator.size(originals, context.store)?;
            let is_scalar = |term| is_variable(term, context.store);
            if !is_scalar(sum)
                || !is_scalar(variable)
                || context.host.evaluator.type_of(variable, context.store) == Kind::Set
            {
                return Err(context.unlowered(context.store.arguments(item)[0], items.location));
            }
            if *copies.get_or_insert(size) != size || size == 0 {
                let message = "the links of this block disagree on how many copies it has";
                let help = "give every `colgen_link` of a block the same number of originals";
                return Err(context.host.diagnostic(items.location, message).with_help(help));
            }
            if let Some(original) = only_original(originals, context.store) {
                own.aliases.extend([(original, variable), (sum, variable)]);
            }
            let link = Link { master: self.master.index(sum, context), own: own.index(variable, context) };
            listed.push((originals, link.own));
            links.push(link);
        }
        read_constraints(&items.items, &mut own, language, context)?;
        for condition in &items.conditions {
            for scalar in super::parts::scalars(&[condition.condition], context.store) {
                if context.host.evaluator.type_of(scalar, context.store) != Kind::Set {
                    own.index(scalar, context);
                }
            }
        }
        let conditions = items.conditions.iter().map(|condition| read_condition(condition, &own, language, context));
        let conditions = conditions.collect::<Result<_, _>>()?;
        let (name, pricer) = (context.host.excerpt(items.key, context.store), items.solver.clone());
        let multiplicity = copies.unwrap_or(1);
        self.model.blocks.push(Block { name, part: own.part, multiplicity, pricer, links, conditions });
        self.layout.blocks.push(BlockLayout {
            scalars: own.scalars,
            originals: listed,
            solver_location: items.location,
        });
        Ok(())
    }

    fn objective(&mut self, solve: Term) -> Result<(), Diagnostic> {
        let context = &mut self.context;
        let (sense, expression) = match shape(context.store.arguments(solve)[0], context.store) {
            Some(("minimize", &[expression])) => (Sense::Minimise, expression),
            Some(("maximize", &[expression])) => (Sense::Maximise, expression),
            _ => return Ok(()),
        };
        let at = context.store.location(solve);
        let linear = Linear::of(expression, context.store).exact(context.host, at)?;
        if !linear.is_linear(context.store) {
            return Err(context.unlowered(expression, at));
        }
        self.model.objective =
            Objective { sense, terms: self.master.terms(&linear, context), constant: linear.constant };
        Ok(())
    }

    fn master_items(&mut self, items: &[Term], method: &Method) -> Result<(), Diagnostic> {
        let context = &mut self.context;
        let lazy_part = |item| match shape(*context.store.arguments(item).first()?, context.store)? {
            ("lazy", &[row]) => Some(row),
            _ => None,
        };
        let lazy: Vec<(Term, Term)> = items.iter().filter_map(|&item| Some((item, lazy_part(item)?))).collect();
        let eager: Vec<Term> = items.iter().copied().filter(|&item| lazy_part(item).is_none()).collect();
        read_constraints(&eager, &mut self.master, method.language, context)?;
        for (item, row) in lazy {
            let at = context.store.location(item);
            let row = self.master.row(row, at, context)?.ok_or_else(|| context.unlowered(row, at))?;
            if method.is_linear_search {
                self.model.lazy_rows.push(row);
            } else {
                let message = format!("\"{}\" takes lazy constraints from the start, like any other", method.solver);
                context.host.say(context.host.diagnostic(method.location, message).note());
                self.master.part.rows.push(row);
            }
        }
        for [originals, sum, own] in items.iter().filter_map(|&item| link(item, context.store)).collect::<Vec<_>>() {
            let (sum, own) = (self.master.index(sum, context), self.master.index(own, context));
            self.layout.unattached.push((originals, sum));
            self.master.part.rows.extend((sum != own).then(|| Row {
                terms: vec![(sum, 1.0), (own, -1.0)],
                lower: 0.0,
                upper: 0.0,
            }));
        }
        Ok(())
    }

    /// A search annotation may name the originals of a merged block, and then means their sum. Nothing else may.
    fn alias_copies(&mut self, parts: &Parts) -> Result<(), Diagnostic> {
        let Context { host, store, .. } = &mut self.context;
        for (block, items) in self.model.blocks.iter().zip(&parts.blocks).filter(|(block, _)| block.multiplicity > 1) {
            for [originals, sum, _] in items.items.iter().filter_map(|&item| link(item, store)).collect::<Vec<_>>() {
                for original in elements(originals, store).unwrap_or_default() {
                    let mut users = self.layout.blocks.iter().map(|other| &other.scalars).chain([&self.master.scalars]);
                    if is_variable(original, store) && users.any(|scalars| scalars.contains(&original)) {
                        let (name, copies) = (host.excerpt(original, store), block.multiplicity);
                        let message = format!("`{name}` is used alone, but this block merges it with {copies} copies");
                        let help = "use its master or subproblem variable, or leave the merging to Spelter";
                        return Err(host.diagnostic(items.location, message).with_help(help));
                    }
                    self.master.aliases.insert(original, sum);
                }
            }
        }
        Ok(())
    }

    /// A variable that a block shares with the master or with another block, and that has no link, is its own.
    fn link_shared(&mut self, parts: &Parts) -> Result<(), Diagnostic> {
        let mut owners = FxHashMap::<Term, usize>::default();
        for &scalar in self.layout.blocks.iter().flat_map(|block| &block.scalars) {
            *owners.entry(scalar).or_default() += 1;
        }
        for ((block, layout), items) in self.model.blocks.iter_mut().zip(&self.layout.blocks).zip(&parts.blocks) {
            let mut is_linked = vec![false; layout.scalars.len()];
            block.links.iter().for_each(|link| is_linked[link.own] = true);
            for (own, &scalar) in layout.scalars.iter().enumerate() {
                let is_shared = self.master.scalars.contains(&scalar) || owners[&scalar] > 1 && !is_linked[own];
                if !is_shared || !is_variable(scalar, self.context.store) {
                    continue;
                }
                if block.multiplicity > 1 {
                    let name = self.context.host.excerpt(scalar, self.context.store);
                    let message = format!("`{name}` is used outside this block, which stands for several copies");
                    return Err(self
                        .context
                        .host
                        .diagnostic(items.location, message)
                        .with_help("use its master variable there"));
                }
                block.links.push(Link { master: self.master.index(scalar, &mut self.context), own });
            }
        }
        Ok(())
    }
}

fn read_constraints(
    items: &[Term],
    reader: &mut PartReader,
    language: Language,
    context: &mut Context,
) -> Result<(), Diagnostic> {
    for &item in items {
        match shape(item, context.store) {
            Some(("constraint", [_])) if link(item, context.store).is_none() => reader.read(item, language, context)?,
            Some(("constraint" | "var" | "parameter" | "solve", _)) => {}
            _ => return Err(context.unlowered(item, context.store.location(item))),
        }
    }
    Ok(())
}

fn read_condition(
    items: &ConditionItems,
    block: &PartReader,
    language: Language,
    context: &mut Context,
) -> Result<Condition, Diagnostic> {
    let mut reader = PartReader::default();
    reader.index(items.truth, context);
    read_constraints(&items.items, &mut reader, language, context)?;
    let (mut variables, mut indices) = (Vec::new(), Vec::new());
    for (scalar, variable) in reader.scalars.iter().zip(reader.part.variables) {
        indices.push(block.scalars.get_index_of(block.aliases.get(scalar).unwrap_or(scalar)).unwrap_or_else(|| {
            variables.push(variable);
            block.scalars.len() + variables.len() - 1
        }));
    }
    let rows = reader.part.rows.iter().map(|row| row.map_variables(|index| indices[index])).collect();
    let constraints =
        reader.part.constraints.iter().map(|native| native.map_variables(|index| indices[index])).collect();
    Ok(Condition { extension: Part { variables, rows, constraints } })
}

/// A bound on the sum over several copies is a master row to the solvers, however the rules wrote it down.
fn state_sums_as_rows(model: &mut DesignModel) {
    for block in model.blocks.iter().filter(|block| block.multiplicity > 1) {
        for link in &block.links {
            let (own, sum) = (&block.part.variables[link.own], &mut model.master.variables[link.master]);
            let (least, most) = (own.lower * block.multiplicity as f64, own.upper * block.multiplicity as f64);
            let lower = if sum.lower > least { sum.lower } else { f64::NEG_INFINITY };
            let upper = if sum.upper < most { sum.upper } else { f64::INFINITY };
            (sum.lower, sum.upper) = (least, most);
            if lower.is_finite() || upper.is_finite() {
                model.master.rows.push(Row { terms: vec![(link.master, 1.0)], lower, upper });
            }
        }
    }
}

fn merge(model: &DesignModel, parts: &Parts, layout: &mut Layout, host: &mut ModelHost, store: &Store) -> DesignModel {
    let merged = merge_identical(model);
    let mut annotations = parts.master.iter().flat_map(|&item| store.annotations(item));
    // Only a user who claimed a symmetry needs to hear why it does not hold.
    if let Some(&claim) =
        annotations.find(|&&annotation| matches!(shape(annotation, store), Some(("colgen_symmetric", _))))
    {
        merged.notes.iter().for_each(|note| host.say(host.diagnostic(store.location(claim), note).note()));
    }
    std::mem::take(&mut layout.merged.insert(merged).model)
}
