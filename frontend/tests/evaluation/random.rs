//! Random models must mean the same as written, ground, and printed at either stage and read back.

use fastrand::Rng;
use spelter_frontend::{Assignment, Datum};

use crate::Loaded;

const DECLARATIONS: &str =
    "var -2..2: x; var {0, 1, 3}: y; var bool: p; var set of 1..2: s; array[0..1] of var 0..2: v;
array[1..3] of int: a = [2, 0, -1]; array[0..1, 1..2] of int: m = array2d(0..1, 1..2, [3, 1, 0, 2]);
function var 0..3: near(var int: i, int: k) = i + k;
predicate apart(var int: i, var 0..9: j) = abs(i - j) > 1;
solve satisfy;
";

/// In a form, `I`, `B` and `S` stand for a random integer, Boolean and set, and `K` for a constant.
const INTEGERS: [&[&str]; 2] = [
    &["x", "y", "v[0]", "v[1]", "K", "x", "y"],
    &[
        "(I + I)",
        "(I - I)",
        "(I * I)",
        "(-I)",
        "(I div (I + x))",
        "(I mod (I - y))",
        "abs(I)",
        "min(I, I)",
        "max([I, I, I])",
        "a[I + x]",
        "v[I - y]",
        "m[I - x, y]",
        "[I, I][y]",
        "bool2int(B)",
        "card(S)",
        "near(I + x, K)",
        "pow(I, 2)",
        "(if B then I else I endif)",
        "sum(i in 1..2)(i * I)",
        "sum(i in S)(i)",
        "sum(i in 0..1 where B)(v[i])",
        "(let { var 0..2: t = I + x } in t * t)",
    ],
];
const BOOLEANS: [&[&str]; 2] = [
    &["p", "(x < y)", "(v[0] = v[1])", "(1 in s)"],
    &[
        "(I = I)",
        "(I != I)",
        "(I < I)",
        "(I <= I)",
        "(I >= I)",
        "(I in S)",
        "(S subset S)",
        "(S = S)",
        "(B /\\ B)",
        "(B \\/ B)",
        "(B -> B)",
        "(B <-> B)",
        "(B xor B)",
        "(not B)",
        "(if B then B else B endif)",
        "[B, B][I + x]",
        "forall(i in 0..1)(v[i] <= I)",
        "exists(i in S)(i = I)",
        "apart(I, I + y)",
        "all_different([I, I, y])",
        "(0.5 * I < I)",
        "(let { constraint B } in B)",
    ],
];
const SETS: [&[&str]; 2] = [&["s", "{0, 2}", "(1..3)", "s"], &["(S union S)", "(S intersect S)", "(S diff S)"]];

fn expand(form: &str, depth: usize, random: &mut Rng) -> String {
    let mut text = String::new();
    for letter in form.chars() {
        let forms = match letter {
            'I' => INTEGERS,
            'B' => BOOLEANS,
            'S' => SETS,
            _ => {
                text += &if letter == 'K' { format!("({})", random.i32(-1..4)) } else { letter.into() };
                continue;
            }
        };
        let forms = forms[usize::from(depth > 0 && random.u8(..4) > 0)];
        text += &expand(forms[random.usize(..forms.len())], depth.saturating_sub(1), random);
    }
    text
}

fn assignment(loaded: &Loaded, seed: u64) -> Assignment {
    let (mut random, mut assignment) = (Rng::with_seed(seed), Assignment::new());
    assignment.set(loaded.variable("x"), Datum::Int(random.i64(-2..=2)));
    assignment.set(loaded.variable("y"), Datum::Int([0, 1, 3][random.usize(..3)]));
    assignment.set(loaded.variable("p"), Datum::Int(random.i64(0..=1)));
    assignment.set(loaded.variable("s"), Datum::Set((1..=2).filter(|_| random.bool()).collect()));
    assignment.set_array(loaded.variable("v"), vec![Datum::Int(random.i64(0..=2)), Datum::Int(random.i64(0..=2))]);
    assignment
}

fn holds(loaded: &mut Loaded, seed: u64) -> bool {
    let result = loaded.evaluator.check(&assignment(loaded, seed), &mut loaded.store);
    result.inspect_err(|error| crate::assert_says(error, "breaks this constraint")).is_ok()
}

#[test]
fn grounding_and_printing_keep_the_meaning() {
    let mut verdicts = [0, 0];
    for seed in 0..std::env::var("SPELTER_RANDOM_MODELS").map_or(150, |count| count.parse().unwrap()) {
        // The disjunction keeps what folds to a fixed undefined value from being an error.
        let text = format!("{DECLARATIONS}constraint x + y = 5 \\/ {};", expand("B", 4, &mut Rng::with_seed(seed)));
        let mut original = Loaded::new(&text);
        let printed = original.print(original.evaluator.model().term);
        let ground = original.ground().unwrap_or_else(|error| panic!("{error}\n{text}"));
        original.evaluator.mark_unrolled(true);
        let printed_ground = original.print(ground);
        let mut copies = [&printed, &printed_ground].map(|text| (text, Loaded::new(text)));
        for trial in 0..40 {
            let expected = holds(&mut original, trial);
            let truth = original.evaluator.truth(ground, &assignment(&original, trial), &mut original.store);
            assert_eq!(truth.unwrap(), Some(expected), "assignment {trial}\n{text}\n{printed_ground}");
            for (printed, copy) in &mut copies {
                assert_eq!(holds(copy, trial), expected, "assignment {trial}\n{text}\n{printed}");
            }
            verdicts[usize::from(expected)] += 1;
        }
    }
    assert!(verdicts[0] > verdicts[1] / 4 && verdicts[1] > verdicts[0] / 4, "{verdicts:?}");
}
