use fastrand::Rng;

use crate::pricing::reference::*;
use crate::{Effort, Pair, Part, Row};

/// A bin: variable 0 says that it is used, the next ones which items it holds, and the rest on which levels.
fn bin_block(sizes: &[(i64, i64)], width: i64, height: i64) -> Part {
    let count = sizes.len();
    let pairs: Vec<_> = (0..count).flat_map(|a| (a..count).map(move |b| (a, b))).collect();
    let on = |a: usize, b: usize| 1 + count + pairs.iter().position(|&pair| pair == (a, b)).unwrap();
    let mut rows =
        vec![at_most((0..count).map(|a| (on(a, a), sizes[a].1 as f64)).chain([(0, -height as f64)]).collect(), 0.0)];
    for item in 0..count {
        let terms = (0..=item).map(|leader| (on(leader, item), 1.0)).chain([(1 + item, -1.0)]).collect();
        rows.push(Row { terms, lower: 0.0, upper: 0.0 });
        let weight = |other: usize| (sizes[other].0 - if other == item { width } else { 0 }) as f64;
        rows.push(at_most(
            (item..count).map(|other| (on(item, other), weight(other))).filter(|it| it.1 != 0.0).collect(),
            0.0,
        ));
    }
    part(vec![integer(0.0, 1.0); 1 + count + pairs.len()], rows)
}

fn random_bin(random: &mut Rng, count: usize) -> (Vec<(i64, i64)>, i64, Part) {
    let side = [6, 30, 100_000][random.usize(..3)];
    let largest = side / random.i64(1..4);
    let mut sizes: Vec<_> = (0..count).map(|_| (random.i64(1..=largest), random.i64(1..=largest))).collect();
    sizes.sort_by_key(|size| -size.1);
    let mut block = bin_block(&sizes, side, side);
    random.shuffle(&mut block.rows);
    for row in &mut block.rows {
        random.shuffle(&mut row.terms);
        if random.bool() {
            row.terms.iter_mut().for_each(|term| term.1 = -term.1);
            (row.lower, row.upper) = (-row.upper, -row.lower);
        }
    }
    (sizes, side, block)
}

/// Whether each set of items fits in a square bin, by the least height of a first level and the rest.
fn fitting_sets(sizes: &[(i64, i64)], side: i64) -> Vec<bool> {
    let width =
        |set: usize| (0..sizes.len()).filter(|item| set >> item & 1 == 1).map(|item| sizes[item].0).sum::<i64>();
    let widths: Vec<_> = (0..1 << sizes.len()).map(width).collect();
    let mut heights = vec![0; widths.len()];
    for set in 1..widths.len() {
        let subsets = std::iter::successors(Some(set), |&subset| Some((subset - 1) & set).filter(|&next| next > 0));
        let levels = subsets.filter(|&level| widths[level] <= side);
        heights[set] =
            levels.map(|level| sizes[level.trailing_zeros() as usize].1 + heights[set ^ level]).min().unwrap();
    }
    heights.into_iter().map(|height| height <= side).collect()
}

#[test]
fn bins_agree_with_enumeration_of_the_item_sets() {
    for seed in seeds(250) {
        let mut random = Rng::with_seed(seed);
        let count = random.usize(3..11);
        let (sizes, side, block) = random_bin(&mut random, count);
        let mut pricer = pricer("auto", &block);
        assert_eq!(pricer.method(), "nested knapsacks", "{sizes:?} {side}");
        let fits = fitting_sets(&sizes, side);
        let point = |set: usize| (0..=count).map(|at| (set >> at & 1) as f64).collect::<Vec<_>>();
        let points: Vec<_> =
            (0..2 << count).filter(|&set| set == 0 || (set & 1 == 1 && fits[set >> 1])).map(point).collect();
        let visible = part(block.variables[..=count].to_vec(), Vec::new());
        for turn in 0..8 {
            let mut question = Question::random(&mut random, &visible);
            if turn % 2 == 0 {
                let area = |item: usize| (sizes[item].0 * sizes[item].1) as f64 / (side * side) as f64;
                (0..count).for_each(|item| question.costs[1 + item] = -area(item) * (9.0 + random.f64()));
            }
            let optimum = question.optimum(&points);
            if turn % 4 < 2 && optimum.is_finite() {
                question.threshold = optimum + if random.bool() { 1e-6 } else { -1e-6 };
            }
            question.effort = if turn == 7 { Effort::Relaxed } else { question.effort };
            let size = block.variables.len();
            question.costs.resize(size, 0.0);
            question.lower.resize(size, 0.0);
            question.upper.resize(size, 1.0);
            question.check_against(pricer.as_mut(), &block, optimum);
        }
    }
}

#[test]
fn requests_that_tell_levels_apart_are_answered_too() {
    check_pricer("auto", 15, |random| random_bin(random, 3).2);
}

#[test]
fn a_changed_row_is_not_mistaken_for_levels() {
    for seed in seeds(120) {
        let mut random = Rng::with_seed(seed);
        let mut block = random_bin(&mut random, 3).2;
        let row = &mut block.rows[random.usize(..7)];
        match random.u8(..3) {
            0 if !row.terms.is_empty() => row.terms[0].1 *= [2.0, 0.5, -1.0][random.usize(..3)],
            1 => _ = row.terms.pop(),
            _ => (row.lower, row.upper) = (row.lower + 1.0, row.upper + 1.0),
        }
        let costs = (0..block.variables.len()).map(|at| if at <= 3 { -random.f64() } else { 0.0 }).collect();
        Question::plain(&block, costs).check(pricer("auto", &block).as_mut(), &block, &solutions(&block));
    }
}

#[test]
fn scaled_rows_are_recognised_and_the_relaxation_repeats_items() {
    let mut block = bin_block(&[(6, 5), (6, 5), (5, 4), (4, 2), (3, 1)], 10, 10);
    for (row, scale) in block.rows.iter_mut().zip([0.1, 3.0, 0.25, 7.0].into_iter().cycle()) {
        row.terms.iter_mut().for_each(|term| term.1 *= scale);
    }
    let mut costs = vec![0.0; block.variables.len()];
    costs[1..=5].copy_from_slice(&[-3.0, -3.0, -1.0, -2.0, 0.0]);
    let (mut pricer, mut question) = (pricer("auto", &block), Question::plain(&block, costs));
    question.effort = Effort::Relaxed;
    let relaxed = pricer.price(&question.request()).unwrap();
    assert!(relaxed.bound == -10.0 && relaxed.relaxed[0].contains(&(4, 2.0)), "{relaxed:?}");
    (question.effort, question.pairs) = (Effort::Exact, vec![Pair::Apart(1, 2)]);
    question.check_against(pricer.as_mut(), &block, -6.0);
}
