//! Draws small models and ways to solve them.

use fastrand::Rng;
use spelter_solvers::*;

use crate::models::*;

fn whole(random: &mut Rng, range: std::ops::RangeInclusive<i32>) -> f64 {
    f64::from(random.i32(range))
}

fn chance(random: &mut Rng, one_in: u8) -> bool {
    random.u8(..one_in) == 0
}

fn terms(random: &mut Rng, count: usize, largest: i32) -> Terms {
    let terms =
        (0..count).map(|index| (index, if chance(random, 3) { 0.0 } else { whole(random, -largest..=largest) }));
    terms.filter(|term| term.1 != 0.0).collect()
}

/// A row that mostly holds at `point`.
fn row_near(random: &mut Rng, point: &[f64]) -> Row {
    let terms = terms(random, point.len(), 5);
    let at = terms.iter().map(|&(index, factor)| factor * point[index]).sum::<f64>() + f64::from(chance(random, 12));
    let (below, above) = (at - whole(random, 0..=2), at + whole(random, 0..=2));
    let sides =
        [(below, INFINITY), (below, INFINITY), (-INFINITY, above), (-INFINITY, above), (below, above), (at, at)];
    let (lower, upper) = sides[random.usize(..sides.len())];
    Row { terms, lower, upper }
}

fn variables(random: &mut Rng, count: usize) -> (Vec<Variable>, Vec<f64>) {
    let draw = |_| {
        let lower = if chance(random, 4) { random.i32(-2..=1) } else { 0 };
        let upper = lower + random.i32(1..=3);
        (integer(lower.into(), upper.into()), whole(random, lower..=upper))
    };
    (0..count).map(draw).unzip()
}

/// Blocks with any rows, links and multiplicities, and variables in no block.
pub fn general(random: &mut Rng) -> DesignModel {
    let mut model = empty([Sense::Minimise, Sense::Minimise, Sense::Maximise, Sense::Satisfy][random.usize(..4)]);
    let (mut point, blocks) = (Vec::new(), [0, 1, 1, 1, 2, 2, 2, 3][random.usize(..8)]);
    for _ in 0..blocks {
        let (size, copies) =
            (random.usize(..=if blocks == 1 { 4 } else { 5 - blocks }), random.usize(1..=(4 - blocks)));
        let (variables, own) = variables(random, size);
        let rows = (0..random.usize(..=2)).map(|_| row_near(random, &own)).collect();
        let pricer = ["auto", "auto", "mip", "fd"][random.usize(..4)];
        let first = add_block(&mut model, variables, rows, copies, pricer);
        point.extend(own.iter().map(|value| value * copies as f64));
        vary_block(random, &mut model, first, &point);
    }
    let count = if blocks == 0 { random.usize(..=6) } else { random.usize(..=2) };
    let (free, values) = variables(random, count);
    model.master.variables.extend(free);
    point.extend(values);
    for _ in 0..random.usize(..=4) {
        let row = row_near(random, &point);
        if chance(random, 5) { model.lazy_rows.push(row) } else { model.master.rows.push(row) }
    }
    if model.objective.sense != Sense::Satisfy {
        let unit = [1.0, 1.0, 1.0, 3.0, 0.25][random.usize(..5)];
        model.objective.terms =
            terms(random, point.len(), 9).into_iter().map(|(index, cost)| (index, unit * cost)).collect();
        model.objective.constant = whole(random, -5..=5);
    }
    model
}

/// Gives the last block a nonlinear constraint, a shared or hidden variable, or a tight bound on a sum.
fn vary_block(random: &mut Rng, model: &mut DesignModel, first: usize, point: &[f64]) {
    let block = model.blocks.last_mut().unwrap();
    if block.pricer == "fd" && block.links.len() > 1 {
        block
            .part
            .constraints
            .push(Constraint::NotEqual { terms: vec![(0, 1.0), (1, 2.0)], value: whole(random, 0..=4) });
    }
    if block.links.is_empty() {
        return;
    }
    let own = random.usize(..block.links.len());
    match random.u8(..8) {
        0 if first > 0 => block.links.push(Link { master: random.usize(..first), own }),
        1 => {
            block.links.remove(own);
            model.master.variables[first + own] = integer(point[first + own], point[first + own]);
        }
        2 => model.master.variables[first + own].upper = point[first + own],
        3 => model.master.variables[first + own].lower = point[first + own],
        _ => {}
    }
}

/// Items to cover in bins of one or two kinds, with conflicts. Some optimum covers each item once.
pub fn packing(random: &mut Rng) -> DesignModel {
    let mut model = empty(Sense::Minimise);
    let (kinds, is_stock) = (random.usize(1..=2), chance(random, 3));
    let items = if is_stock { 3 } else { 7 - 2 * (kinds - 1) - random.usize(..2) };
    let sizes: Vec<_> = (0..items).map(|_| whole(random, 2..=7)).collect();
    let mut covers = vec![Vec::new(); items];
    for _ in 0..kinds {
        let capacity: Terms = sizes.iter().copied().chain([-whole(random, 9..=13)]).enumerate().collect();
        let mut rows = vec![row(-INFINITY, &capacity, 0.0)];
        let conflicts = (1..items).flat_map(|b| (0..b).map(move |a| (a, b))).filter(|_| !is_stock && chance(random, 6));
        rows.extend(conflicts.map(|(a, b)| row(-INFINITY, &[(a, 1.0), (b, 1.0)], 1.0)));
        let mut variables = vec![integer(0.0, if is_stock { 3.0 } else { 1.0 }); items];
        variables.push(integer(0.0, 1.0));
        let pricer = if rows.len() == 1 { "knapsack" } else { "auto" };
        let first = add_block(&mut model, variables, rows, if kinds == 1 { 4 } else { random.usize(1..=2) }, pricer);
        model.objective.terms.push((first + items, whole(random, 2..=5)));
        covers.iter_mut().zip(first..).for_each(|(cover, sum)| cover.push((sum, 1.0)));
        if !is_stock && random.bool() {
            model.blocks.last_mut().unwrap().conditions =
                (1..items).flat_map(|b| (0..b).map(move |a| both(a, b, items + 1))).collect();
        }
    }
    let is_partition = random.bool();
    for cover in covers {
        let demand = if is_stock { whole(random, 1..=3) } else { 1.0 };
        model.master.rows.push(row(demand, &cover, if is_partition { demand } else { INFINITY }));
    }
    model
}

/// A general model in which some variables are continuous, and some have no upper bound.
pub fn loosened(random: &mut Rng) -> DesignModel {
    let mut model = general(random);
    let mut loosen = |variable: &mut Variable| {
        let is_continuous = chance(random, 3);
        variable.integer = !is_continuous;
        // Search need not end on unbounded integers that nothing else bounds.
        variable.upper = if is_continuous && chance(random, 3) { INFINITY } else { variable.upper };
    };
    model.master.variables.iter_mut().for_each(&mut loosen);
    for block in &mut model.blocks {
        block.part.variables.iter_mut().for_each(&mut loosen);
        (block.pricer, block.part.constraints) = ("mip".to_owned(), Vec::new());
    }
    model
}

/// The same model with a block for each copy.
pub fn disaggregated(model: &DesignModel) -> DesignModel {
    let mut split = DesignModel { blocks: Vec::new(), ..model.clone() };
    for block in &model.blocks {
        let mut sums: Vec<_> = block.links.iter().map(|link| row(0.0, &[(link.master, -1.0)], 0.0)).collect();
        for _ in 0..block.multiplicity {
            let first = add_block(&mut split, block.part.variables.clone(), block.part.rows.clone(), 1, &block.pricer);
            split.blocks.last_mut().unwrap().part.constraints.clone_from(&block.part.constraints);
            sums.iter_mut().zip(&block.links).for_each(|(sum, link)| sum.terms.push((first + link.own, 1.0)));
        }
        split.master.rows.extend(sums);
    }
    split
}

/// Chooses the master, the pricers, the rule, the hybrids and the switches.
pub fn method(random: &mut Rng, model: &mut DesignModel, rules: &[&str]) -> Settings {
    let cbc = if cfg!(feature = "cbc") { "cbc" } else { "highs" };
    let masters: &[&str] =
        if model.blocks.is_empty() { &["lp", "volume"] } else { &["lp", "lp", "highs", cbc, "volume"] };
    model.strategy.solver = masters[random.usize(..masters.len())].to_owned();
    for block in model.blocks.iter_mut().filter(|block| block.part.constraints.is_empty()) {
        match random.u8(..30) {
            0 => block.pricer = "highs".to_owned(),
            1 => block.pricer = cbc.to_owned(),
            _ => {}
        }
    }
    model.strategy.branching = rules.get(random.usize(..=rules.len())).and_then(|rule| branching(rule));
    model.strategy.propagator = chance(random, 6).then(|| "fd".to_owned());
    model.strategy.primal_heuristic =
        chance(random, 12).then(|| PrimalHeuristic { solver: "mip".to_owned(), every: 5, seconds: 10.0 });
    // Diving would leave little for the branching rules to do.
    let off =
        Switch::ALL.iter().copied().filter(|&switch| chance(random, if switch == Switch::Diving { 2 } else { 4 }));
    let settings = without(&off.collect::<Vec<_>>());
    Settings { threads: random.usize(1..=2), ..settings }
}
