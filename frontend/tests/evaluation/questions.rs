//! What the built-ins of rules ask, on terms such as rules build.

use rewrite_engine::Term;
use spelter_frontend::{Assignment, Datum, Kind, Origin};

use crate::Loaded;

const MODEL: &str = "int: n = 1000000; array[1..n] of var 0..5: x; var set of 2..4: s; var int: free;
    predicate below(var int: v, int: k) = forall(i in 1..k)(v <= x[i]);
    constraint below(free + 1, 2); solve minimize sum([x[i] | i in 1..n]);";

#[test]
fn bounds_follow_narrowed_domains() {
    let mut loaded = Loaded::new(MODEL);
    let (x, free) = (loaded.variable("x"), loaded.variable("free"));
    let mut summands: Vec<_> = (0..20).map(|at| loaded.evaluator.element(x, at, &mut loaded.store).unwrap()).collect();
    summands.push(free);
    let (sum, few, none) = (loaded.store.call("+", &summands), loaded.range(-2, 3), loaded.range(7, 8));
    let Loaded { evaluator, store } = &mut loaded;
    assert_eq!(evaluator.bounds(sum, store), (f64::NEG_INFINITY, f64::INFINITY));
    assert!(evaluator.restrict(free, few, store).unwrap() && evaluator.restrict(summands[3], few, store).unwrap());
    assert_eq!(evaluator.bounds(sum, store), (-2.0, 101.0));
    assert!(!evaluator.restrict(free, none, store).unwrap());
    assert_eq!(evaluator.name(summands[3], store), "x[4]");
    assert_eq!(evaluator.origin(summands[3], store), Origin::Element { array: x, position: 3 });
}

#[test]
fn a_definition_binds_arguments_that_are_not_atomic() {
    let mut loaded = Loaded::new(MODEL);
    let call = loaded.find(loaded.evaluator.model().term, "apply").unwrap();
    let body = loaded.evaluator.definition(call, &mut loaded.store).unwrap();
    assert_eq!(loaded.show(body), "let { any: v = free + 1 } in forall(i in 1..2)(v <= x[i])");
    let Loaded { evaluator, store } = &mut loaded;
    assert_eq!(evaluator.ground(body, store).unwrap(), evaluator.ground(call, store).unwrap());
    assert_eq!(evaluator.type_of(body, store), Kind::Bool);
}

#[test]
fn a_quoted_loop_is_measured_and_not_unrolled() {
    let mut loaded = Loaded::new(MODEL);
    let objective = loaded.find(loaded.evaluator.model().term, "comprehension").unwrap();
    let (x, quoted) = (loaded.variable("x"), loaded.store.call("quote", &[objective]));
    let Loaded { evaluator, store } = &mut loaded;
    assert_eq!(evaluator.ground(quoted, store).unwrap(), quoted);
    assert_eq!(evaluator.size(quoted, store).unwrap(), 1_000_000);
    assert!(evaluator.elements(x, store).is_empty());
}

#[test]
fn a_generator_can_run_over_a_set_variable() {
    let mut loaded = Loaded::new(MODEL);
    let s = loaded.variable("s");
    let Loaded { evaluator, store } = &mut loaded;
    let member = store.fresh_variable("e");
    let generator = store.call("in", &[member, s]);
    let generators = store.list(&[generator]);
    let members = store.call("comprehension", &[member, generators]);
    let sum = store.call("sum", &[members]);
    let ground = evaluator.ground(sum, store).unwrap();
    assert_eq!(loaded.show(ground), "2 * bool2int(2 in s) + 3 * bool2int(3 in s) + 4 * bool2int(4 in s)");
}

#[test]
fn design_terms_are_kept_and_have_a_truth() {
    let mut loaded = Loaded::new(MODEL);
    let (free, domain) = (loaded.variable("free"), loaded.range(0, 9));
    let Loaded { evaluator, store } = &mut loaded;
    let (declared, key) = (store.call("int", &[domain]), store.fresh_variable("k"));
    let master = evaluator.fresh("m", declared, store).unwrap();
    let originals = store.list(&[free, key]);
    let (link, solver, two) =
        (store.call("colgen_link", &[originals, master, master]), store.string("mip"), store.int(2));
    let block = store.call("block", &[key, solver, link]);
    let ground = evaluator.ground_with(block, &[(key, two)], store).unwrap();
    let mut assignment = Assignment::new();
    assignment.set(free, Datum::Int(3));
    assert_eq!(evaluator.truth(ground, &assignment, store).unwrap(), None);
    for (value, expected) in [(5, true), (6, false)] {
        assignment.set(master, Datum::Int(value));
        assert_eq!(evaluator.truth(ground, &assignment, store).unwrap(), Some(expected));
    }
    let empty = store.call("block", &[two, solver, Term::TRUE]);
    assert_eq!(evaluator.ground(empty, store).unwrap(), empty);
    assert_eq!(loaded.show(ground), "colgen_link([free, 2], m, m) :: colgen_subproblem_constraint(2, \"mip\")");
}
