//! Small random models against enumeration. Each expression is drawn together with its meaning, in which an undefined
//! value makes the nearest Boolean false. `SPELTER_SEEDS=100..5000` tries other models.

use std::rc::Rc;

use crate::enumeration::{assignments, difference};
use crate::support::Folder;

const DECLARATIONS: &str = "var -2..2: x; var {-1, 0, 2}: y; var bool: p; var set of 1..2: s;
    function var int: half(var int: n) = let { constraint n mod 2 = 0 } in n div 2;
    output [show([x, y, bool2int(p), sum(fix(s))])];";

/// A value, given those of `x`, `y`, `p` and `s`. A set of numbers from 1 to 3 is its bits.
type Meaning<T> = Rc<dyn Fn(&[i64]) -> T>;

struct Drawn<T>(String, Meaning<T>);

type Number = Drawn<Option<i64>>;
type Set = Drawn<Option<i64>>;
type Truth = Drawn<bool>;

/// How an operation is written round `A` and `B`, and what it gives.
type Operation<I, O> = (&'static str, fn(I, I) -> O);

const ARITHMETIC: [Operation<i64, Option<i64>>; 14] = [
    ("(A + B)", |a, b| Some(a + b)),
    ("(A - 2 * B)", |a, b| Some(a - 2 * b)),
    ("(A * B)", |a, b| Some(a * b)),
    ("(A div B)", i64::checked_div),
    ("(A mod B)", i64::checked_rem),
    ("min(A, B)", |a, b| Some(a.min(b))),
    ("max([A, B, -1])", |a, b| Some(a.max(b).max(-1))),
    ("abs(A - B)", |a, b| Some((a - b).abs())),
    ("(pow(A, 2) - B)", |a, b| Some(a * a - b)),
    ("pow(A mod 3, B mod 3)", |a, b| match (a % 3, b % 3) {
        (0, ..0) => None,
        (-2 | 2, ..0) => Some(0),
        (base, exponent) => Some(base.pow(exponent.unsigned_abs() as u32)),
    }),
    ("(half(A) + B)", |a, b| (a % 2 == 0).then_some(a / 2 + b)),
    ("array1d(-1..1, [2, B, -1])[A]", |a, b| [2, b, -1].get(usize::try_from(a + 1).ok()?).copied()),
    ("[| 3, 0 | -1, 2 |][A, B + 1]", |a, b| {
        [[3, 0], [-1, 2]].get(usize::try_from(a - 1).ok()?)?.get(usize::try_from(b).ok()?).copied()
    }),
    ("(let { var 0..2: t = A } in t * t - B)", |a, b| (0..=2).contains(&a).then_some(a * a - b)),
];

const COMPARISONS: [Operation<i64, bool>; 10] = [
    ("(A = B)", |a, b| a == b),
    ("(A != B)", |a, b| a != b),
    ("(A < B)", |a, b| a < b),
    ("(A <= B)", |a, b| a <= b),
    ("(A > B)", |a, b| a > b),
    ("(A >= B)", |a, b| a >= b),
    ("(A - B in {-2, 0, 1})", |a, b| [-2, 0, 1].contains(&(a - b))),
    ("(A + B in 0..1)", |a, b| (0..=1).contains(&(a + b))),
    ("all_different([A, B, 1])", |a, b| a != b && a != 1 && b != 1),
    ("lex_less([A, 0], [0, B])", |a, b| [a, 0] < [0, b]),
];

const CONNECTIVES: [Operation<bool, bool>; 8] = [
    ("(A /\\ B)", |a, b| a && b),
    ("(A \\/ B)", |a, b| a || b),
    ("(A -> B)", |a, b| !a || b),
    ("(A <-> B)", |a, b| a == b),
    ("(A xor B)", |a, b| a != b),
    ("(not (A \\/ B))", |a, b| !(a || b)),
    ("(A < B)", |a, b| !a && b),
    ("(let { constraint A } in not B)", |a, b| a && !b),
];

const SET_OPERATIONS: [Operation<i64, Option<i64>>; 4] = [
    ("(A union B)", |a, b| Some(a | b)),
    ("(A intersect B)", |a, b| Some(a & b)),
    ("(A diff B)", |a, b| Some(a & !b)),
    ("(A symdiff B)", |a, b| Some(a ^ b)),
];

const SET_RELATIONS: [Operation<i64, bool>; 4] = [
    ("(A subset B)", |a, b| a & !b == 0),
    ("(A = B)", |a, b| a == b),
    ("(A != B)", |a, b| a != b),
    ("(A < B)", |a, b| members(a).lt(members(b))),
];

fn members(set: i64) -> impl Iterator<Item = i64> {
    (1..=3).filter(move |member| set >> (member - 1) & 1 == 1)
}

fn drawn<T>(text: impl Into<String>, meaning: impl Fn(&[i64]) -> T + 'static) -> Drawn<T> {
    Drawn(text.into(), Rc::new(meaning))
}

fn joined<A: 'static, B: 'static, T>(
    form: &str,
    a: Drawn<A>,
    b: Drawn<B>,
    of: impl Fn(A, B) -> T + 'static,
) -> Drawn<T> {
    drawn(form.replace('A', &a.0).replace('B', &b.0), move |values| of(a.1(values), b.1(values)))
}

fn conditional<T: 'static>(test: Truth, a: Drawn<T>, b: Drawn<T>) -> Drawn<T> {
    let text = format!("if {} then {} else {} endif", test.0, a.0, b.0);
    drawn(text, move |values| if test.1(values) { a.1(values) } else { b.1(values) })
}

struct Draw(fastrand::Rng);

impl Draw {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())]
    }

    fn number(&mut self, depth: u32) -> Number {
        let inner = depth.saturating_sub(1);
        match self.0.u32(if depth == 0 { 0..3 } else { 0..14 }) {
            0 => drawn("x", |values| Some(values[0])),
            1 => drawn("y", |values| Some(values[1])),
            2 => {
                let constant = self.0.i64(-2..=3);
                drawn(format!("({constant})"), move |_| Some(constant))
            }
            3 => conditional(self.truth(inner), self.number(inner), self.number(inner)),
            4 => joined("(A + B)", self.truth(inner), self.number(inner), |a, b| Some(i64::from(a) + b?)),
            5 => joined("(A * B)", self.truth(inner), self.number(inner), |a, b| Some(i64::from(a) * b?)),
            6 => joined("(card(A) - sum(e in 1..3 where e in B)(e))", self.set(inner), self.set(inner), |a, b| {
                Some(members(a?).count() as i64 - members(b.unwrap_or(0)).sum::<i64>())
            }),
            _ => {
                let (form, of) = self.pick(&ARITHMETIC);
                joined(form, self.number(inner), self.number(inner), move |a, b| of(a?, b?))
            }
        }
    }

    fn set(&mut self, depth: u32) -> Set {
        let inner = depth.saturating_sub(1);
        match self.0.u32(if depth == 0 { 0..3 } else { 0..7 }) {
            0 | 1 => drawn("s", |values| Some(values[3])),
            2 => drawn("{1, 3}", |_| Some(5)),
            3 => conditional(self.truth(inner), self.set(inner), self.set(inner)),
            4 => joined("[{2}, A][B]", self.set(inner), self.number(inner), |a, b| {
                [2, a?].get(usize::try_from(b? - 1).ok()?).copied()
            }),
            _ => {
                let (form, of) = self.pick(&SET_OPERATIONS);
                joined(form, self.set(inner), self.set(inner), move |a, b| of(a?, b?))
            }
        }
    }

    fn truth(&mut self, depth: u32) -> Truth {
        let inner = depth.saturating_sub(1);
        match self.0.u32(if depth == 0 { 0..3 } else { 0..14 }) {
            0 => drawn("p", |values| values[2] == 1),
            1..=5 => {
                let (form, of) = self.pick(&COMPARISONS);
                joined(form, self.number(depth), self.number(inner), move |a, b| {
                    a.zip(b).is_some_and(|(a, b)| of(a, b))
                })
            }
            6 => conditional(self.truth(inner), self.truth(inner), self.truth(inner)),
            7 => joined("[A, not p, true][B]", self.truth(inner), self.number(inner), |a, b| (a, b)).with_p(),
            8 => joined("(A in B)", self.number(inner), self.set(inner), |a, b| {
                a.zip(b).is_some_and(|(a, b)| members(b).any(|member| member == a))
            }),
            9 => {
                let (form, of) = self.pick(&SET_RELATIONS);
                joined(form, self.set(inner), self.set(inner), move |a, b| a.zip(b).is_some_and(|(a, b)| of(a, b)))
            }
            _ => {
                let (form, of) = self.pick(&CONNECTIVES);
                joined(form, self.truth(inner), self.truth(inner), of)
            }
        }
    }
}

impl Drawn<(bool, Option<i64>)> {
    /// The element of `[A, not p, true]` at an index.
    fn with_p(self) -> Truth {
        drawn(self.0, move |values| {
            matches!((self.1(values), values[2]), ((true, Some(1)), _) | ((_, Some(2)), 0) | ((_, Some(3)), _))
        })
    }
}

#[test]
fn a_blank_in_a_definition_tells_solutions_apart() {
    let model = "array[1..2] of var 0..1: x = [1, _]; array[1..2] of var bool: b = [_, true];
        constraint not b[1]; output [show(x)];";
    assert_eq!(difference(&Folder::new(), model, &[vec![1, 0], vec![1, 1]].into()), None);
}

#[test]
fn random_models_have_the_solutions_that_enumeration_finds() {
    // With chronological backtracking on, the model of seed 304 crashes the SAT solver.
    let seeds = std::env::var("SPELTER_SEEDS").unwrap_or("250..350".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let all = assignments(&[vec![-2, -1, 0, 1, 2], vec![-1, 0, 2], vec![0, 1], vec![0, 1, 2, 3]]);
    let (folder, mut faults) = (Folder::new(), Vec::new());
    // That of 1027 has a bound in context whose sides are not yet normalised.
    for seed in (first.parse().unwrap()..end.parse().unwrap()).chain([1027]) {
        let mut draw = Draw(fastrand::Rng::with_seed(seed));
        let (one, other) = (draw.truth(3), draw.truth(1));
        // Under a connective, even a value that is never defined is no mistake.
        let both = joined("(A \\/ false) /\\ (B \\/ x = 0)", one, other, |a, b| (a, b));
        let holds = |values: &&Vec<i64>| matches!((both.1(values), values[0]), ((true, true), _) | ((true, _), 0));
        let model = format!("% seed {seed}\n{DECLARATIONS}\nconstraint {};", both.0);
        faults.extend(difference(&folder, &model, &all.iter().filter(holds).cloned().collect()));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
