//! Merging and flattening, against enumeration.

use std::collections::BTreeSet;

use fastrand::Rng;
use proptest::prelude::*;

use super::merge_identical;
use crate::design::*;

fn integer(upper: f64) -> Variable {
    Variable { name: String::new(), lower: 0.0, upper, integer: true }
}

fn at_most(terms: Terms, upper: f64) -> Row {
    Row { terms, lower: f64::NEG_INFINITY, upper }
}

fn total(terms: &Terms, values: &[f64]) -> f64 {
    terms.iter().map(|&(variable, a)| a * values[variable]).sum()
}

fn meets(row: &Row, values: &[f64]) -> bool {
    (row.lower..=row.upper).contains(&total(&row.terms, values))
}

fn holds(part: &Part, values: &[f64]) -> bool {
    part.variables.iter().zip(values).all(|(variable, value)| (variable.lower..=variable.upper).contains(value))
        && part.rows.iter().all(|row| meets(row, values))
        && part.constraints.iter().all(|constraint| match constraint {
            Constraint::NotEqual { terms, value } => total(terms, values) != *value,
            Constraint::Times { left, right, result } => values[*left] * values[*right] == values[*result],
            other => unreachable!("{other:?} is never generated"),
        })
}

fn is_solution(model: &DesignModel, solution: &Solution) -> bool {
    let block_holds = |(block, patterns): (&Block, &Vec<Pattern>)| {
        let sum = |own: usize| patterns.iter().map(|p| p.values[own] * p.copies as f64).sum::<f64>();
        patterns.iter().map(|pattern| pattern.copies).sum::<usize>() == block.multiplicity
            && patterns.iter().all(|pattern| holds(&block.part, &pattern.values))
            && block.links.iter().all(|link| solution.master[link.master] == sum(link.own))
    };
    holds(&model.master, &solution.master)
        && model.lazy_rows.iter().all(|row| meets(row, &solution.master))
        && model.blocks.iter().zip(&solution.blocks).all(block_holds)
}

fn points(part: &Part) -> Vec<Vec<f64>> {
    let mut points = vec![Vec::new()];
    for variable in &part.variables {
        let values = variable.lower as i64..=variable.upper as i64;
        points = points.iter().flat_map(|p| values.clone().map(move |v| [p, &[v as f64][..]].concat())).collect();
    }
    points.retain(|point| holds(part, point));
    points
}

/// Every solution of a model whose master variables all have links, found without flattening.
fn solutions(model: &DesignModel) -> Vec<Solution> {
    let mut all = vec![Solution { master: vec![0.0; model.master.variables.len()], blocks: Vec::new() }];
    for block in &model.blocks {
        let points = points(&block.part);
        all.iter_mut().for_each(|solution| solution.blocks.push(Vec::new()));
        for _ in 0..block.multiplicity {
            let extend = |solution: &Solution, values: &Vec<f64>| {
                let mut longer = solution.clone();
                longer.blocks.last_mut().unwrap().push(Pattern { values: values.clone(), copies: 1 });
                longer
            };
            all = all.iter().flat_map(|solution| points.iter().map(move |p| extend(solution, p))).collect();
        }
        for solution in &mut all {
            for link in &block.links {
                solution.master[link.master] = solution.blocks.last().unwrap().iter().map(|p| p.values[link.own]).sum();
            }
        }
    }
    all.retain(|solution| is_solution(model, solution));
    all
}

/// Bins of room 5 for items of the given sizes, each bin with its variables and rows in another order.
fn bins(multiplicities: &[usize], sizes: &[f64], rng: &mut Rng) -> DesignModel {
    let mut model = DesignModel::default();
    model.master.rows = vec![Row { terms: Vec::new(), lower: 1.0, upper: f64::INFINITY }; sizes.len()];
    for (number, &multiplicity) in multiplicities.iter().enumerate() {
        let mut own: Vec<usize> = (0..=sizes.len()).collect();
        rng.shuffle(&mut own);
        let (used, first) = (own[sizes.len()], model.master.variables.len());
        let mut load: Terms = own.iter().copied().zip(sizes.iter().copied()).chain([(used, -5.0)]).collect();
        rng.shuffle(&mut load);
        let mut rows = vec![at_most(load, 0.0), at_most(vec![(own[0], 1.0), (used, -1.0)], 0.0)];
        if rng.bool() {
            rows[1] = Row { terms: vec![(own[0], -1.0), (used, 1.0)], lower: 0.0, upper: f64::INFINITY };
            rows.reverse();
        }
        model.master.variables.extend(vec![integer(multiplicity as f64); own.len()]);
        model.master.rows.iter_mut().zip(first..).for_each(|(row, master)| row.terms.push((master, 1.0)));
        model.objective.terms.push((first + sizes.len(), 7.0));
        model.blocks.push(Block {
            name: (number + 1).to_string(),
            part: Part { variables: vec![integer(1.0); own.len()], rows, constraints: Vec::new() },
            multiplicity,
            pricer: "auto".to_string(),
            links: own.iter().zip(first..).map(|(&own, master)| Link { master, own }).collect(),
            conditions: Vec::new(),
        });
    }
    model
}

/// Makes one small change, of a kind that a careless merge would overlook.
fn disturb(model: &mut DesignModel, rng: &mut Rng) {
    let count = model.master.variables.len();
    let (master, other, block) = (rng.usize(..count), rng.usize(..count), rng.usize(..model.blocks.len()));
    let block = &mut model.blocks[block];
    let own = rng.usize(..3);
    match rng.u8(..11) {
        0 => model.master.variables[master].upper = 0.0,
        1 => model.master.variables[master].lower = 1.0,
        2 => model.master.rows.push(at_most(vec![(master, 1.0)], 0.0)),
        3 => model.lazy_rows.push(at_most(vec![(master, -1.0)], -1.0)),
        4 => model.master.constraints.push(Constraint::NotEqual { terms: vec![(master, 1.0)], value: 1.0 }),
        5 => model.master.constraints.push(Constraint::Times { left: master, right: master, result: other }),
        6 if !block.links.contains(&Link { master, own }) => block.links.push(Link { master, own }),
        7 => block.part.rows[0].terms[0].1 += 0.5,
        8 => block.part.constraints.push(Constraint::Times { left: own, right: (own + 1) % 3, result: (own + 2) % 3 }),
        9 => {
            block.links.push(Link { master: count, own });
            model.master.variables.push(integer(9.0));
            model.objective.terms.push((count, 2.0));
        }
        _ => model.objective.terms[0].1 += 1.0,
    }
}

fn random_model(seed: u64) -> DesignModel {
    let mut rng = Rng::with_seed(seed);
    let multiplicities = [&[1, 1, 1][..], &[2, 1], &[1, 2, 1], &[2, 2]][rng.usize(..4)];
    let sizes = [f64::from(rng.u8(2..5)), f64::from(rng.u8(2..5))];
    let mut model = bins(multiplicities, &sizes, &mut rng);
    for _ in 0..rng.usize(..3) {
        disturb(&mut model, &mut rng);
    }
    model
}

fn objectives(model: &DesignModel, solutions: &[Solution]) -> BTreeSet<i64> {
    solutions.iter().map(|solution| total(&model.objective.terms, &solution.master) as i64).collect()
}

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn merging_keeps_every_objective_value_and_expands_to_solutions(seed: u64) {
        let model = random_model(seed);
        let merged = merge_identical(&model);
        let found = solutions(&merged.model);
        prop_assert_eq!(objectives(&merged.model, &found), objectives(&model, &solutions(&model)));
        for solution in &found {
            let expanded = merged.expand(solution);
            prop_assert!(is_solution(&model, &expanded));
            let objective = total(&merged.model.objective.terms, &solution.master);
            prop_assert_eq!(total(&model.objective.terms, &expanded.master), objective);
        }
    }

    #[test]
    fn shuffled_copies_merge(seed: u64) {
        let merged = merge_identical(&bins(&[1, 3, 1, 2], &[2.0, 2.0, 3.0, 4.0], &mut Rng::with_seed(seed)));
        prop_assert_eq!(merged.model.blocks.iter().map(|block| block.multiplicity).collect::<Vec<_>>(), [7]);
        prop_assert_eq!(merged.model.master.variables.len(), 5);
        prop_assert!(merged.notes.is_empty());
    }
}

proptest! {
    #![proptest_config(seeded(48))]
    #[test]
    fn flattening_keeps_the_solutions(seed: u64) {
        let model = random_model(seed);
        let flat = model.flatten();
        prop_assume!(flat.part.variables.len() <= 13);
        let found: Vec<Solution> = points(&flat.part).iter().map(|point| flat.solution(point)).collect();
        prop_assert!(found.iter().all(|solution| is_solution(&model, solution)));
        prop_assert_eq!(found.len(), solutions(&model).len());
    }
}

fn notes_after(change: impl FnOnce(&mut DesignModel)) -> Vec<String> {
    let mut model = bins(&[1, 1, 1, 1], &[2.0, 3.0], &mut Rng::with_seed(1));
    change(&mut model);
    merge_identical(&model).notes
}

#[test]
fn notes_give_each_reason_once() {
    let note = |pair: &str, reason: &str| [format!("blocks {pair} look alike, but stay apart: {reason}")];
    assert_eq!(notes_after(|m| m.blocks[3].part.rows[0].terms[0].1 = 9.0), note("1 and 4", "their data differ"));
    assert_eq!(
        notes_after(|m| m.master.rows.push(at_most(vec![(3, 1.0)], 0.0))),
        note("1 and 2", "a master row tells them apart")
    );
    assert_eq!(
        notes_after(|m| m.objective.terms.iter_mut().for_each(|term| term.1 = term.0 as f64)),
        note("1 and 2", "their costs differ (and so for 2 more blocks)")
    );
}

#[test]
fn the_strategy_follows_the_variables() {
    let mut model = bins(&[1, 1], &[2.0, 4.0], &mut Rng::with_seed(3));
    let variables = vec![5, 2, 3, 0];
    model.strategy.branching = Some(Branching { rule: "std_split".into(), choice: "most_frac".into(), variables });
    model.strategy.warm_start = Some(Solution { master: vec![1.0, 0.0, 1.0, 0.0, 1.0, 1.0], blocks: Vec::new() });
    let merged = merge_identical(&model).model;
    assert_eq!(merged.strategy.branching.as_ref().unwrap().variables, [2, 0]);
    let start = merged.strategy.warm_start.as_ref().unwrap();
    assert_eq!(start.master, [1.0, 1.0, 2.0]);
    assert!(is_solution(&merged, start));
}
