//! Decompositions from a model's own loops.
//!
//! A generator `k` of a top-level `forall` can key blocks if the body indexes each decision variable by `k`, always in
//! the same dimension: the bodies for two values of `k` then share no variable. Loops that slice their common arrays in
//! the same way belong to the same blocks, and all other constraints to the master. Nothing is unrolled to find this.

use rewrite_engine::{Store, Term, View};
use rustc_hash::FxHashMap;
use spelter_frontend::Evaluator;

use super::score::{Shape, share};
use super::survey::{Size, Survey, Use};
use super::{Candidate, Detection, Proposal};
use crate::builtins::conjuncts;

/// What a master row with unit coefficients weighs against a row of a block with other coefficients.
const COUNTING_WEIGHT: f64 = 1.0 / 3.0;

/// The body of a loop, and the variable whose values key its blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct KeyedLoop {
    pub body: Term,
    pub key: Term,
}

/// A way to cut one constraint into blocks.
struct Cut {
    constraint: usize,
    keyed: KeyedLoop,
    keys: f64,
    /// For each array, the dimension that the key indexes.
    slices: FxHashMap<Term, usize>,
}

/// Ranks the decompositions of a model, given as its conjunction of items.
pub(crate) fn in_loops(model: Term, store: &mut Store, evaluator: &mut Evaluator) -> Detection {
    let mut survey = Survey::new(store, evaluator);
    let (mut constraints, mut continuous) = (Vec::new(), Vec::new());
    for item in conjuncts(model, survey.store) {
        match (survey.parts(item).0.as_str(), survey.store.arguments(item)) {
            ("constraint", &[constraint]) => constraints.extend(conjuncts(constraint, survey.store)),
            ("var", &[variable, kind]) => continuous.extend(declare(variable, kind, &mut survey).then_some(variable)),
            _ => {}
        }
    }
    if constraints.iter().all(|&constraint| loop_of(constraint, &survey).is_none()) {
        return Detection::ranked(Vec::new());
    }
    let (mut sizes, mut cuts) = (Vec::new(), Vec::new());
    for (index, &constraint) in constraints.iter().enumerate() {
        let (size, uses) = survey.constraint(constraint);
        cuts.extend(cuts_of(index, constraint, &uses, &mut survey));
        sizes.push(size);
    }
    let mut families: Vec<Vec<usize>> = (0..cuts.len()).map(|seed| family(seed, &cuts)).collect();
    families.sort();
    families.dedup();
    let candidate = |family: Vec<usize>| {
        let family: Vec<&Cut> = family.into_iter().map(|cut| &cuts[cut]).collect();
        let blocks = family.iter().map(|cut| cut.keys).fold(0.0, f64::max);
        Candidate {
            origin: origin(&family, survey.store),
            blocks: blocks as usize,
            shape: shape(&family, blocks, &sizes, &survey.dimensions, &continuous),
            design: None,
            proposal: Proposal::Loops(family.iter().map(|cut| cut.keyed).collect()),
        }
    };
    Detection::ranked(families.into_iter().map(candidate).collect())
}

/// The model with `colgen_subproblem_constraint(key, "auto")` on the body of each loop, as a user would write it.
pub(crate) fn annotate(model: Term, loops: &[KeyedLoop], store: &mut Store) -> Term {
    let solver = store.string("auto");
    let annotated = |&KeyedLoop { body, key }: &KeyedLoop| {
        let annotation = store.call("colgen_subproblem_constraint", &[key, solver]);
        if let Some(location) = store.location(body) {
            store.locate(annotation, location);
        }
        (body, store.annotate(body, annotation))
    };
    let replacements: Vec<(Term, Term)> = loops.iter().map(annotated).collect();
    store.substitute(model, &replacements)
}

/// Records the dimensions of a variable, and returns whether it is continuous.
fn declare(variable: Term, mut kind: Term, survey: &mut Survey) -> bool {
    let mut dimensions = Vec::new();
    if let ("array_of", &[sets, element]) = (survey.parts(kind).0.as_str(), survey.store.arguments(kind)) {
        dimensions = survey.items(sets).into_iter().map(|set| survey.members(set).0).collect();
        kind = element;
    }
    survey.dimensions.insert(survey.store.bare(variable), dimensions);
    survey.parts(kind).0 == "float"
}

/// The body and the generators of a `forall`.
fn loop_of(term: Term, survey: &Survey) -> Option<(Term, Vec<Term>)> {
    let ("forall", &[inner]) = (survey.parts(term).0.as_str(), survey.store.arguments(term)) else { return None };
    let ("comprehension", &[body, generators]) = (survey.parts(inner).0.as_str(), survey.store.arguments(inner)) else {
        return None;
    };
    Some((body, survey.items(generators)))
}

/// A cut for each generator that can key blocks, in the constraint's loop or in those directly within it.
fn cuts_of(constraint: usize, mut term: Term, uses: &[Use], survey: &mut Survey) -> Vec<Cut> {
    let mut cuts = Vec::new();
    while let Some((body, generators)) = loop_of(term, survey) {
        for generator in generators {
            if let ("in", &[key, set]) = (survey.parts(generator).0.as_str(), survey.store.arguments(generator))
                && let Some(slices) = slices(key, uses)
                && let (keys @ 2.0.., Some(member)) = survey.members(set)
                && matches!(survey.store.view(member), View::Int(_))
            {
                cuts.push(Cut { constraint, keyed: KeyedLoop { body, key }, keys, slices });
            }
        }
        term = body;
    }
    cuts
}

fn slices(key: Term, uses: &[Use]) -> Option<FxHashMap<Term, usize>> {
    let mut slices = FxHashMap::default();
    for (array, indices) in uses {
        let first = indices.iter().position(|&index| index == key)?;
        if indices.get(*slices.entry(*array).or_insert(first)) != Some(&key) {
            return None;
        }
    }
    (!slices.is_empty()).then_some(slices)
}

/// The seed, and all cuts of other constraints that it reaches through arrays that they slice alike.
fn family(seed: usize, cuts: &[Cut]) -> Vec<usize> {
    let (mut family, mut slices) = (vec![seed], cuts[seed].slices.clone());
    loop {
        let joins = |cut: &Cut| {
            cut.slices.keys().any(|array| slices.contains_key(array))
                && cut.slices.iter().all(|(array, dimension)| slices.get(array).is_none_or(|known| known == dimension))
                && family.iter().all(|&member| cuts[member].constraint != cut.constraint)
        };
        let Some(next) = cuts.iter().position(joins) else { break };
        slices.extend(&cuts[next].slices);
        family.push(next);
    }
    family.sort_unstable();
    family
}

fn shape(
    family: &[&Cut],
    blocks: f64,
    sizes: &[Size],
    dimensions: &FxHashMap<Term, Vec<f64>>,
    continuous: &[Term],
) -> Shape {
    let in_blocks = |constraint: usize| family.iter().any(|cut| cut.constraint == constraint);
    let total = |wanted: &dyn Fn(usize, &Size) -> bool| {
        sizes
            .iter()
            .enumerate()
            .filter(|(at, size)| wanted(*at, size))
            .fold(Size::default(), |sum, (_, size)| sum + *size)
    };
    let (inner, master) = (total(&|at, _| in_blocks(at)), total(&|at, _| !in_blocks(at)));
    let counting = total(&|at, size| !(in_blocks(at) || size.weighted || size.non_linear));
    let non_linear = total(&|at, size| !in_blocks(at) && size.non_linear);
    let sliced = |array: &Term| family.iter().any(|cut| cut.slices.contains_key(array));
    let elements = |wanted: &dyn Fn(&Term) -> bool| {
        dimensions.iter().filter(|(array, _)| wanted(array)).map(|(_, sizes)| sizes.iter().product::<f64>()).sum()
    };
    let all_continuous = family.iter().flat_map(|cut| cut.slices.keys()).all(|array| continuous.contains(array));
    // Beside knapsacks, rows that only count add little to a model's difficulty.
    let master_rows = master.rows - if inner.weighted { counting.rows * (1.0 - COUNTING_WEIGHT) } else { 0.0 };
    Shape {
        integral: !inner.non_linear && (all_continuous || (!inner.weighted && inner.rows <= blocks)),
        non_linear: 1.0 - share(master.entries - non_linear.entries, master.entries),
        coverage: share(elements(&sliced), elements(&|_| true)),
        concentration: 1.0 / blocks,
        inside: share(inner.entries, inner.entries + master.entries).max(share(inner.rows, inner.rows + master_rows)),
        counting: share(counting.rows, master.rows),
        merged: 0.0,
    }
}

/// Names the key and the slices: "one for each k, along dimension 1 of cut".
fn origin(family: &[&Cut], store: &Store) -> String {
    let name = |variable: Term| match store.view(variable) {
        View::Var(variable) => store.variable_name(variable),
        _ => "_",
    };
    let key = name(family[0].keyed.key);
    let slices = family.iter().flat_map(|cut| &cut.slices);
    let mut slices: Vec<String> =
        slices.map(|(&array, at)| format!("dimension {} of {}", at + 1, name(array))).collect();
    slices.sort();
    slices.dedup();
    format!("one for each {key}, along {}", slices.join(", "))
}
