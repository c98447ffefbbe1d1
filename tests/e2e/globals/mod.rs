//! Each global constraint against enumeration: at the root, negated, reified and half-reified, for both solvers.

mod meanings;

use crate::enumeration::{assignments, difference};
use crate::support::Folder;

/// A call over the integers `v` and the sets `s`, and what it means. Its test sees `v`, then each set as bits.
struct Global {
    call: &'static str,
    integers: Vec<Vec<i64>>,
    sets: usize,
    holds: fn(&[i64]) -> bool,
}

/// A call on `count` integers between `low` and `high`.
fn on(count: usize, low: i64, high: i64, call: &'static str, holds: fn(&[i64]) -> bool) -> Global {
    Global { call, integers: vec![(low..=high).collect(); count], sets: 0, holds }
}

impl Global {
    /// With `count` subsets of `1..2` too.
    fn and_sets(self, count: usize) -> Global {
        Global { sets: count, ..self }
    }

    /// With other values for each integer.
    fn among(self, values: &[i64]) -> Global {
        Global { integers: vec![values.to_vec(); self.integers.len()], ..self }
    }

    fn model(&self, constraint: &str) -> String {
        let values = format!("{:?}", self.integers.first().unwrap_or(&vec![0])).replace('[', "{").replace(']', "}");
        format!(
            "include \"globals.mzn\";
             array[1..{}] of var {values}: v; array[1..{}] of var set of 1..2: s; var bool: b;
             constraint {};
             output [show(v ++ [sum(fix(t)) | t in s] ++ [bool2int(b)])];",
            self.integers.len(),
            self.sets,
            SHORTHANDS
                .iter()
                .fold(constraint.replace("CALL", self.call), |text, (short, long)| text.replace(short, long)),
        )
    }
}

const SHORTHANDS: [(&str, &str); 4] = [
    ("POSITIVE", "[x | x in v where x > 0]"),
    ("TRIANGLE", "[1, 2, 3], [2, 3, 1]"),
    ("NODES", "[v[i] = 1 | i in 1..3]"),
    ("EDGES", "[v[i] = 1 | i in 4..6]"),
];

/// A constraint round a call, and its truth from that of `b` and of the call.
type Context = (&'static str, fn(bool, bool) -> bool);

const CONTEXTS: [Context; 4] = [
    ("b /\\ CALL", |b, call| b && call),
    ("b /\\ not (CALL)", |b, call| b && !call),
    ("b <-> (CALL)", |b, call| b == call),
    ("b -> (CALL)", |b, call| !b || call),
];

fn hold_against_enumeration(globals: Vec<Global>) {
    let (folder, mut faults) = (Folder::new(), Vec::new());
    for global in globals {
        let domains = [global.integers.clone(), vec![vec![0, 1, 2, 3]; global.sets], vec![vec![0, 1]]].concat();
        faults.extend(CONTEXTS.iter().find_map(|(constraint, truth)| {
            let holds = |all: &Vec<i64>| all.split_last().is_some_and(|(&b, rest)| truth(b == 1, (global.holds)(rest)));
            let expected = assignments(&domains).into_iter().filter(holds).collect();
            difference(&folder, &global.model(constraint), &expected)
        }));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

macro_rules! families {
    ($($family:ident),*) => {
        $(#[test]
        fn $family() {
            hold_against_enumeration(meanings::$family());
        })*
    };
}

families!(distinct, counting, ordering, permutations, tables, scheduling, packing, sets, options, graphs);
