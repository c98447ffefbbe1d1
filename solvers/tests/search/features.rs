//! One test for each thing that random models do not show.

use spelter_solvers::*;

use crate::models::*;

const ITEMS: [(f64, f64); 4] = [(45.0, 97.0), (36.0, 610.0), (31.0, 395.0), (14.0, 211.0)];

fn run(model: &DesignModel, registry: &Registry, settings: &Settings) -> (Outcome, Log) {
    let mut log = Log::default();
    (solve(model, registry, settings, &mut log).unwrap(), log)
}

#[test]
fn every_master_gives_the_converged_root_bound() {
    let mut model = cutting_stock(100.0, &ITEMS, 1000);
    let mut masters = vec![("lp", "simplex"), ("highs", "highs"), ("volume", "volume")];
    masters.extend(cfg!(feature = "cbc").then_some(("cbc", "cbc")));
    for (name, reported) in masters {
        model.strategy.solver = name.to_owned();
        let outcome = solved(&model);
        assert_optimum(&outcome, 453.0);
        assert!((outcome.statistics.root_bound.unwrap() - 452.25).abs() < 1e-6);
        assert_eq!((outcome.statistics.master_solver.as_str(), outcome.statistics.blocks), (reported, 1000));
    }
}

#[test]
fn work_does_not_grow_with_multiplicity() {
    let large = ITEMS.map(|(length, demand)| (length, 1e6 * demand));
    let outcome = solved(&cutting_stock(100.0, &large, 1_000_000_000));
    assert_optimum(&outcome, 452_250_000.0);
    assert!(count(&outcome, "lp_solves") < 50 && outcome.solution.unwrap().blocks[0].len() < 10);
}

#[test]
fn triplets_are_packed_without_the_root_whether_they_fit_in_many_ways_or_few() {
    for (width, needless) in [(1500, Switch::ExactCover), (80_000, Switch::Exchanges)] {
        let mut random = fastrand::Rng::with_seed(1);
        let triplet = |_| {
            let large = random.u32(width * 38 / 100..=width * 49 / 100);
            let small = random.u32(width / 4..=(width - large) / 2);
            [large, small, width - large - small].map(|length| (f64::from(length), 1.0))
        };
        let model = cutting_stock(width.into(), &(0..120).flat_map(triplet).collect::<Vec<_>>(), 360);
        let (outcome, _) = run(&model, &Registry::standard(), &without(&[needless]));
        assert_optimum(&outcome, 120.0);
        assert!(outcome.statistics.columns < 360, "the root needs a column for each row");
    }
}

#[test]
fn exchanges_change_no_optimum_and_overstate_no_bound() {
    for (seed, sizes) in (1..).zip([100..=10_000, 2000..=8000, 2000..=3500, 3000..=7000]) {
        let mut random = fastrand::Rng::with_seed(seed);
        let items: Vec<_> = (0..160).map(|_| (random.u32(sizes.clone()).into(), random.u32(1..=2).into())).collect();
        let (model, registry) = (cutting_stock(10_000.0, &items, 320), Registry::standard());
        let (plain, _) = run(&model, &registry, &without(&[Switch::Exchanges]));
        let (root, _) = run(&model, &registry, &Settings { root_only: true, ..Settings::default() });
        for switches in [&[][..], &[Switch::BlockBounds], &[Switch::EarlyStop]] {
            let (outcome, _) = run(&model, &registry, &without(switches));
            assert_optimum(&outcome, plain.objective.unwrap());
            assert!(outcome.statistics.root_bound.unwrap() <= root.statistics.root_bound.unwrap() + 1e-6, "{seed}");
        }
    }
}

#[test]
fn every_rule_closes_a_gap() {
    let mut model = colouring();
    model.blocks[0].conditions = (1..11).flat_map(|b| (0..b).map(move |a| both(a, b, 12))).collect();
    for rule in ["std_split", "special_split", "generic_split", "condition_split"] {
        model.strategy.branching = branching(rule);
        let outcome = solved(&model);
        assert_optimum(&outcome, 4.0);
        assert!(outcome.statistics.nodes > 1 && (outcome.statistics.root_bound.unwrap() - 2.9).abs() < 1e-6, "{rule}");
    }
}

#[test]
fn a_user_rule_may_add_rows_and_forbid_patterns() {
    let rule = |node: &NodeView| {
        let weight = |a, b| node.columns(0).map(|(column, weight)| weight * column.value(a) * column.value(b)).sum();
        let mut pairs = (1..11).flat_map(|b| (0..b).map(move |a| (a, b)));
        let (a, b) = pairs.find(|&(a, b)| (0.01..0.99).contains::<f64>(&weight(a, b)))?;
        let together =
            Decision::Restrict { block: 0, restriction: Restriction::Row(row(0.0, &[(a, 1.0), (b, -1.0)], 0.0)) };
        let apart = Decision::forbid(0, vec![Bound::at_least(a, 1.0), Bound::at_least(b, 1.0)]);
        Some(Branch::new(vec![vec![together], vec![apart]]))
    };
    let (mut model, mut registry) = (colouring(), Registry::standard());
    registry.register(Solver::new("mine", "").with_branching(rule));
    model.strategy.branching = branching("mine");
    assert_optimum(&run(&model, &registry, &Settings::default()).0, 4.0);
}

#[test]
fn integral_sums_need_not_split_into_solutions() {
    let mut model = empty(Sense::Minimise);
    add_block(&mut model, vec![integer(0.0, 6.0)], Vec::new(), 2, "fd");
    model.blocks[0].part.constraints.push(Constraint::Domain { variable: 0, ranges: vec![(0, 0), (5, 6)] });
    (model.master.rows, model.objective.terms) = (vec![row(7.0, &[(0, 1.0)], INFINITY)], vec![(0, 1.0)]);
    for rule in [None, branching("std_split")] {
        model.strategy.branching = rule;
        assert_optimum(&solved(&model), 10.0);
    }
}

#[test]
fn rays_serve_unbounded_integer_blocks() {
    let mut model = empty(Sense::Maximise);
    for side in [1.0, 2.0] {
        add_block(
            &mut model,
            vec![integer(0.0, INFINITY); 2],
            vec![row(-INFINITY, &[(0, 2.0), (1, -3.0)], side)],
            1,
            "mip",
        );
    }
    model.objective.terms = vec![(0, 3.0), (1, -1.0), (2, 5.0)];
    assert_eq!(solved(&model).status, Status::Unbounded);
    model.master.rows.push(row(-INFINITY, &[(1, 1.0), (3, 2.0)], 9.0));
    for settings in [Settings::default(), without(&[Switch::BlockBounds])] {
        assert_optimum(&run(&model, &Registry::standard(), &settings).0, 40.0);
    }
}

#[test]
fn an_unbounded_relaxation_may_have_no_solution() {
    let mut model = empty(Sense::Maximise);
    model.master.variables = vec![continuous(0.0, INFINITY), integer(0.0, 5.0), integer(0.0, 5.0)];
    (model.master.rows, model.objective.terms) = (vec![row(1.0, &[(1, 2.0), (2, -2.0)], 1.0)], vec![(0, 1.0)]);
    assert_eq!(solved(&model).status, Status::Infeasible);
}

#[test]
fn wide_rows_do_not_fool_the_search() {
    for big in [1e6, 1e8, 1e10, 1e12] {
        for domain in [integer(3.0, big), continuous(3.0, big)] {
            let mut model = empty(Sense::Minimise);
            model.master.variables = vec![domain.clone(), domain, integer(0.0, 1.0)];
            model.master.rows.push(row(-INFINITY, &[(0, 1.0), (1, -1.0), (2, -2.0 * big)], -7.0));
            model.master.rows.push(row(-INFINITY, &[(0, -1.0), (1, 1.0), (2, 2.0 * big)], 2.0 * big - 5.0));
            model.objective.terms = vec![(0, 1.0), (1, 1.0)];
            assert_optimum(&solved(&model), 11.0);
        }
    }
}

#[test]
fn a_warm_start_is_completed_and_comes_first() {
    let mut model = cutting_stock(10.0, &[(6.0, 2.0), (4.0, 2.0)], 4);
    let pattern = |a, b, copies| Pattern { values: vec![a, b, f64::NAN], copies };
    let start = |patterns| Some(Solution { master: vec![f64::NAN; 3], blocks: vec![patterns] });
    model.strategy.warm_start = start(vec![pattern(1.0, 0.0, 2), pattern(0.0, 1.0, 1)]);
    let (outcome, log) = run(&model, &Registry::standard(), &Settings::default());
    assert_optimum(&outcome, 2.0);
    assert_eq!((log.solutions[0].master[2], log.warnings.len()), (4.0, 0));

    for (patterns, broken) in [(vec![pattern(2.0, 0.0, 1)], "6*_0 + 4*_1"), (vec![pattern(1.0, 0.0, 4)], "m1 >= 2")] {
        model.strategy.warm_start = start(patterns);
        let (outcome, log) = run(&model, &Registry::standard(), &Settings::default());
        assert_optimum(&outcome, 2.0);
        assert!(log.warnings[0].contains(broken), "{:?}", log.warnings);
    }
}

#[test]
fn only_violated_lazy_rows_enter() {
    let mut model = cutting_stock(100.0, &ITEMS, 1000);
    model.lazy_rows = std::mem::take(&mut model.master.rows);
    model.lazy_rows.push(row(-INFINITY, &[(4, 1.0)], 900.0));
    let outcome = solved(&model);
    assert_optimum(&outcome, 453.0);
    assert_eq!(count(&outcome, "rows_added"), 4);
}

#[test]
fn a_separator_stands_for_rows_that_the_model_leaves_out() {
    let mut model = cutting_stock(100.0, &ITEMS, 1000);
    let (demands, mut registry) = (std::mem::take(&mut model.master.rows), Registry::standard());
    registry.register(Solver::new("demands", "").with_separator(move |_| {
        let demands = demands.clone();
        Some(Box::new(move |_: &[f64]| demands.clone()))
    }));
    assert_optimum(&run(&model, &registry, &Settings::default()).0, 453.0);
}

#[test]
fn the_restricted_master_finds_solutions() {
    let mut model = cutting_stock(100.0, &ITEMS, 1000);
    model.strategy.primal_heuristic = Some(PrimalHeuristic { solver: "mip".to_owned(), every: 1, seconds: 60.0 });
    let (outcome, _) = run(&model, &Registry::standard(), &without(&[Switch::Diving]));
    assert_optimum(&outcome, 453.0);
    assert_eq!((outcome.statistics.nodes, count(&outcome, "restricted_master_runs")), (1, 1));
}

#[test]
fn root_only_gives_the_bound_and_no_verdict() {
    let (outcome, _) = run(&colouring(), &Registry::standard(), &Settings { root_only: true, ..Settings::default() });
    assert_eq!((outcome.status, outcome.bound, outcome.statistics.nodes), (Status::Unknown, Some(3.0), 1));
}

#[test]
fn refusals_say_what_would_do() {
    let mut model = colouring();
    model.strategy.solver = "knapsack".to_owned();
    let refusal = solve(&model, &Registry::standard(), &Settings::default(), &mut ()).unwrap_err().to_string();
    assert!(refusal.contains("no duals") && refusal.contains("\"highs\""), "{refusal}");
    let refusal = Switches::default().set_by_name("smothing", false).unwrap_err();
    assert!(refusal.0.contains("did you mean \"smoothing\""), "{refusal}");
}
