use fastrand::Rng;

use crate::pricing::reference::*;
use crate::{
    Constraint, DesignModel, Labelling, Objective, Observer, Outcome, Part, Registry, Sense, Settings, Solution,
    SolveError, Status,
};

/// Keeps what it hears.
#[derive(Default)]
struct Log {
    solutions: Vec<Vec<f64>>,
    notes: String,
}

impl Observer for Log {
    fn solution(&mut self, solution: &Solution, _: Option<f64>) {
        self.solutions.push(solution.master.clone());
    }

    fn note(&mut self, text: &str) {
        self.notes += text;
    }
}

fn solve(model: &DesignModel, all_solutions: bool) -> Result<(Outcome, Log), SolveError> {
    let (settings, mut log) = (Settings { all_solutions, ..Settings::default() }, Log::default());
    Ok((Registry::standard().whole("fd").unwrap().solve(model, &settings, &mut log)?, log))
}

fn optimisation(master: Part, sense: Sense, terms: &[(usize, f64)]) -> DesignModel {
    DesignModel {
        master,
        objective: Objective { sense, terms: terms.to_vec(), constant: 0.0 },
        ..DesignModel::default()
    }
}

#[test]
fn equations_that_close_a_cycle_end() {
    let variable = |_| crate::Variable { name: String::new(), lower: 0.0, upper: 9.0, integer: true };
    let row = |terms: &[(usize, f64)], side| crate::Row { terms: terms.to_vec(), lower: side, upper: side };
    let rows = vec![row(&[(0, 1.0), (1, 1.0), (2, 1.0)], 8.0), row(&[(0, 1.0), (1, -1.0)], 0.0), row(&[(2, 1.0)], 2.0)];
    let part = Part { variables: (0..3).map(variable).collect(), rows, constraints: Vec::new() };
    let (outcome, _) = solve(&optimisation(part, Sense::Minimise, &[(0, 1.0)]), false).unwrap();
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(3.0)));
}

/// Over variable 0, which is 0/1, and others of which 1 and 2 are not negative. A variable may occur twice.
fn random_constraint(random: &mut Rng, block: &Part) -> Constraint {
    let row = random_row(random, &block.variables, 3, 0.5);
    let mut some = |count: usize, among: usize| (0..count).map(|_| random.usize(..among)).collect::<Vec<_>>();
    let (items, sizes, other) = (some(3, block.variables.len()), some(7, 3), some(3, block.variables.len()));
    let [left, right, result] = other[..] else { unreachable!() };
    match random.u8(..15) {
        0 => Constraint::Implies { condition: 0, value: random.bool(), row },
        1 => Constraint::Reified { truth: 0, row },
        2 => Constraint::NotEqual { terms: row.terms, value: f64::from(random.i32(-2..4)) / 2.0 },
        3 => Constraint::Domain { variable: left, ranges: vec![(-2, random.i64(-2..1)), (random.i64(2..4), 3)] },
        4 => Constraint::Times { left, right, result },
        5 => Constraint::Divide { left, right, result },
        6 => Constraint::Abs { argument: left, result },
        7 => Constraint::Maximum { items, result },
        8 => Constraint::Minimum { items, result },
        9 => Constraint::Element { index: left, items, result },
        10 => Constraint::AllDifferent { items },
        11 => {
            Constraint::Table { items, tuples: (0..30).map(|_| (0..3).map(|_| random.i64(-1..3)).collect()).collect() }
        }
        12 => Constraint::Cumulative {
            starts: items,
            durations: sizes[..3].into(),
            usages: sizes[3..6].into(),
            capacity: sizes[6],
        },
        13 => Constraint::Disjunctive { starts: items, durations: (0..3).map(|_| random.i64(1..3)).collect() },
        _ => Constraint::NoOverlap {
            origins: (0..3).map(|at| vec![items[at], other[at]]).collect(),
            sizes: sizes[..6].chunks(2).map(Vec::from).collect(),
        },
    }
}

fn random_part(random: &mut Rng) -> Part {
    let mut variables = vec![integer(0.0, 1.0)];
    for index in 1..5 {
        let lower = f64::from(random.i32(if index < 3 { 0..2 } else { -3..2 }));
        variables.push(integer(lower, lower + f64::from(random.i32(0..5))));
    }
    let rows = (0..random.usize(..2)).map(|_| random_row(random, &variables, 5, 0.1)).collect();
    let mut block = part(variables, rows);
    block.constraints = (0..random.usize(1..3)).map(|_| random_constraint(random, &block)).collect();
    block
}

#[test]
fn the_pricer_agrees_with_enumeration() {
    check_pricer("fd", 150, random_part);
}

#[test]
fn every_labelling_lists_every_solution_once() {
    let variable_choices = ["input_order", "first_fail", "largest", "max_regret", "dom_w_deg", "random_order"];
    let value_choices = [
        "indomain",
        "indomain_max",
        "indomain_median",
        "indomain_middle",
        "outdomain_random",
        "indomain_interval",
        "indomain_split_random",
    ];
    for seed in seeds(400) {
        let mut random = Rng::with_seed(seed);
        let mut model = optimisation(random_part(&mut random), Sense::Satisfy, &[]);
        let (variable_choice, value_choice) =
            (random.choice(variable_choices).unwrap().into(), random.choice(value_choices).unwrap().into());
        let groups = (0..random.usize(..=5)).map(|index| vec![index]).collect();
        model.strategy.labelling.push(Labelling { groups, variable_choice, value_choice });
        let (outcome, mut log) = solve(&model, true).unwrap_or_else(|error| panic!("{error} {model:?}"));
        log.solutions.sort_by(|a, b| a.partial_cmp(b).unwrap());
        assert!(log.solutions == solutions(&model.master), "{model:?}");
        assert_eq!(outcome.status, Status::of(true, !log.solutions.is_empty()));
    }
}

#[test]
fn the_propagator_loses_no_solution() {
    let mut tightened = 0;
    for seed in seeds(300) {
        let mut random = Rng::with_seed(seed);
        let block = random_part(&mut random);
        let mut propagator = Registry::standard().propagator("fd", &block, &Settings::default()).unwrap();
        let Question { lower, upper, .. } = Question::random(&mut random, &block);
        let (mut least, mut most) = (lower.clone(), upper.clone());
        let feasible = propagator.propagate(&mut least, &mut most).unwrap();
        tightened += usize::from(least != lower || most != upper);
        for point in solutions(&block) {
            let within = |lower: &[f64], upper: &[f64]| (0..5).all(|at| (lower[at]..=upper[at]).contains(&point[at]));
            assert!(!within(&lower, &upper) || (feasible && within(&least, &most)), "{block:?} {lower:?} {upper:?}");
        }
    }
    assert!(tightened > 50);
}

#[test]
fn the_first_solution_follows_the_labelling() {
    let first = |master: &Part, groups: &[&[usize]], variable_choice: &str, value_choice: &str| {
        let mut model = optimisation(master.clone(), Sense::Satisfy, &[]);
        let groups = groups.iter().map(|group| group.to_vec()).collect();
        model.strategy.labelling.push(Labelling {
            groups,
            variable_choice: variable_choice.into(),
            value_choice: value_choice.into(),
        });
        solve(&model, false).map(|(_, log)| log.solutions[0].clone())
    };
    let pair = part(vec![integer(0.0, 8.0), integer(0.0, 4.0)], vec![at_most(vec![(0, 1.0), (1, 1.0)], 9.0)]);
    assert_eq!(first(&pair, &[&[0], &[1]], "input_order", "indomain_max"), Ok(vec![8.0, 1.0]));
    assert_eq!(first(&pair, &[&[0], &[1]], "first_fail", "indomain_max"), Ok(vec![5.0, 4.0]));
    assert_eq!(first(&pair, &[&[0], &[1]], "input_order", "indomain_median"), Ok(vec![4.0, 2.0]));
    let members = vec![(0, 1.0), (1, 1.0), (2, 1.0)];
    let set = part(vec![integer(0.0, 1.0); 3], vec![at_least(members.clone(), 1.0), at_most(members, 2.0)]);
    assert_eq!(first(&set, &[&[0, 1, 2]], "input_order", "indomain"), Ok(vec![0.0, 0.0, 1.0]));
    assert_eq!(first(&set, &[&[0, 1, 2]], "input_order", "indomain_min"), Ok(vec![1.0, 1.0, 0.0]));
    let misspelt = first(&pair, &[&[0]], "first_fall", "indomain").unwrap_err().to_string();
    assert!(misspelt.contains("did you mean \"first_fail\""), "{misspelt}");
}

#[test]
fn a_wide_objective_is_not_walked_step_by_step() {
    let wide = part(vec![integer(0.0, 1e12); 2], vec![at_most(vec![(0, 3.0), (1, 1.0)], 1e12)]);
    let (outcome, log) = solve(&optimisation(wide, Sense::Maximise, &[(0, 0.5)]), false).unwrap();
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(166_666_666_666.5)));
    assert!(log.solutions.len() < 500);
}

#[test]
fn unbounded_variables_give_no_false_proof() {
    let free = || vec![integer(f64::NEG_INFINITY, f64::INFINITY); 3];
    let verdict = |master, sense, terms: &[(usize, f64)]| {
        let (outcome, log) = solve(&optimisation(master, sense, terms), false).unwrap();
        (outcome.status, outcome.objective, log.notes)
    };
    let square =
        |rows| Part { constraints: vec![Constraint::Times { left: 0, right: 0, result: 1 }], ..part(free(), rows) };
    let from_fifty = || vec![at_least(vec![(1, 1.0)], 50.0)];
    assert_eq!(
        verdict(square(from_fifty()), Sense::Minimise, &[(1, 1.0)]),
        (Status::Optimal, Some(64.0), String::new())
    );
    let (status, _, notes) = verdict(square(from_fifty()), Sense::Maximise, &[(1, 1.0)]);
    assert!(status == Status::Feasible && notes.contains("proves nothing"));
    let cycle = vec![at_most(vec![(0, 1.0), (1, -1.0)], -1.0), at_most(vec![(0, -1.0), (1, 1.0)], -1.0)];
    assert_eq!(verdict(part(free(), cycle), Sense::Satisfy, &[]).0, Status::Infeasible);
    assert_eq!(verdict(part(free(), Vec::new()), Sense::Maximise, &[(2, 1.0)]).0, Status::Unbounded);
}

#[test]
fn a_row_that_fails_once_equal_variables_are_merged_is_infeasible() {
    let equation = |terms, side| crate::Row { terms, lower: side, upper: side };
    let mut rows: Vec<_> = (0..3).map(|index| equation(vec![(index, 1.0), (index + 3, 1.0)], 1.0)).collect();
    rows.push(at_most((0..6).map(|index| (index, 1.0)).collect(), 2.0));
    let model = optimisation(part(vec![integer(0.0, 1.0); 6], rows), Sense::Satisfy, &[]);
    assert_eq!(solve(&model, false).unwrap().0.status, Status::Infeasible);
}

#[test]
fn floats_and_overflow_are_refused() {
    let mut master = part(vec![integer(0.0, 1e15); 2], vec![at_most(vec![(0, 1e6 + 1.0), (1, -1e6)], 0.0)]);
    let reason =
        |master: &Part| solve(&optimisation(master.clone(), Sense::Satisfy, &[]), false).err().unwrap().to_string();
    assert!(reason(&master).contains("overflow"));
    (master.variables[1].integer, master.variables[1].name) = (false, "share".to_owned());
    assert!(reason(&master).contains("share is a float"));
}

/// Large enough for the propagators' explanations to matter.
#[test]
fn scheduling_constraints_keep_every_solution() {
    for seed in seeds(12) {
        let mut random = Rng::with_seed(seed);
        let first = f64::from(random.i32(-3..1));
        let mut variables = vec![integer(first, first + 3.0); 6];
        variables.extend([
            integer(1.0, 1.0),
            integer(2.0, 2.0),
            integer(f64::from(random.i32(0..2)), 2.0),
            integer(2.0, 3.0),
        ]);
        let mut sizes = |count: usize, end: usize| (0..count).map(|_| random.usize(6..end)).collect::<Vec<_>>();
        let end = if seed % 2 == 0 { 8 } else { 9 };
        let constraint = match seed % 3 {
            0 => Constraint::Cumulative {
                starts: (0..6).collect(),
                durations: sizes(6, end),
                usages: sizes(6, 8),
                capacity: 9,
            },
            1 => Constraint::Disjunctive {
                starts: (0..3).collect(),
                durations: sizes(3, 8).iter().map(|&it| it as i64 - 5).collect(),
            },
            _ => Constraint::NoOverlap {
                origins: vec![vec![0, 1], vec![2, 3], vec![4, 5]],
                sizes: (0..3).map(|_| sizes(2, end + 1)).collect(),
            },
        };
        let rows = vec![random_row(&mut random, &variables, 4, 1.0), random_row(&mut random, &variables, 4, 1.0)];
        let model = optimisation(Part { constraints: vec![constraint], ..part(variables, rows) }, Sense::Satisfy, &[]);
        assert_eq!(solve(&model, true).unwrap().1.solutions.len(), solutions(&model.master).len(), "{model:?}");
    }
}
