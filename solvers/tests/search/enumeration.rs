//! The reference for small integer models: try everything.

use std::collections::BTreeSet;

use spelter_solvers::*;

/// Every point of a box.
fn points<'a>(variables: impl Iterator<Item = &'a Variable>) -> Vec<Vec<f64>> {
    variables.fold(vec![Vec::new()], |points, variable| {
        let values = || (variable.lower as i64..=variable.upper as i64).map(|value| value as f64);
        points.iter().flat_map(|point| values().map(move |value| [point.as_slice(), &[value]].concat())).collect()
    })
}

/// What the copies of a block can add up to, by link.
fn sums(block: &Block) -> BTreeSet<Vec<i64>> {
    let solutions = points(block.part.variables.iter()).into_iter().filter(|point| block.part.check(point).is_ok());
    let images: BTreeSet<Vec<i64>> =
        solutions.map(|point| block.links.iter().map(|link| point[link.own] as i64).collect()).collect();
    (0..block.multiplicity).fold(BTreeSet::from([vec![0; block.links.len()]]), |sums, _| {
        let add = |sum: &[i64], image: &[i64]| sum.iter().zip(image).map(|(a, b)| a + b).collect();
        sums.iter().flat_map(|sum| images.iter().map(move |image| add(sum, image))).collect()
    })
}

/// The values of the master's variables in every solution.
pub fn solutions(model: &DesignModel) -> Vec<Vec<f64>> {
    let variables = &model.master.variables;
    let mut partial = vec![vec![f64::NAN; variables.len()]];
    for block in &model.blocks {
        let sums = sums(block);
        let join = |values: &Vec<f64>, sum: &Vec<i64>| {
            let mut values = values.clone();
            let agrees = block.links.iter().zip(sum).all(|(link, &sum)| {
                let old = std::mem::replace(&mut values[link.master], sum as f64);
                (old.is_nan() || old == sum as f64) && variables[link.master].admits(sum as f64)
            });
            agrees.then_some(values)
        };
        partial = partial.iter().flat_map(|values| sums.iter().filter_map(|sum| join(values, sum))).collect();
    }
    let is_free = |index: &usize| !model.blocks.iter().flat_map(|block| &block.links).any(|link| link.master == *index);
    let free: Vec<_> = (0..variables.len()).filter(is_free).collect();
    let (choices, mut solutions) = (points(free.iter().map(|&index| &variables[index])), Vec::new());
    for mut values in partial {
        for choice in &choices {
            free.iter().zip(choice).for_each(|(&index, &value)| values[index] = value);
            if model.master.rows.iter().chain(&model.lazy_rows).all(|row| row.holds(variables, &values)) {
                solutions.push(values.clone());
            }
        }
    }
    solutions
}

/// The best value, if there is a solution.
pub fn optimum(model: &DesignModel) -> Option<f64> {
    let values = solutions(model).into_iter().map(|values| model.objective.value(&values));
    values.reduce(if model.objective.sense == Sense::Maximise { f64::max } else { f64::min })
}
