//! Names that are valid in LP, MPS and FlatZinc alike: a letter, then letters, digits and underscores.

use rustc_hash::{FxHashMap, FxHashSet};
use spelter_solvers::Variable;

/// Names that an export makes up start with this, and no other name does.
pub(super) const INTRODUCED: &str = "X_";

/// Well below the 255 characters at which LP readers give up.
const LONGEST: usize = 200;

/// The keywords of LP and MPS files and of MiniZinc, and the annotations that a FlatZinc export may use.
const RESERVED: &str = "min minimize minimise minimum max maximize maximise maximum st subject such bound bounds gen \
    general generals integer integers bin binary binaries semi semis sos end free obj name rows columns rhs ranges \
    objsense endata marker lazy user ann annotation any array bool case constraint default diff div else elseif endif \
    enum false float function if in include int intersect let list mod not of op opt output par predicate record \
    satisfy set solve string subset superset symdiff test then true tuple type union var variant_record where xor \
    output_var complete input_order first_fail anti_first_fail smallest largest occurrence most_constrained \
    max_regret dom_w_deg impact indomain";

/// Renames the variables: `x[1,-2]` becomes `x_1_m2`. A name that is taken gets a number.
pub(super) fn make_valid(variables: &mut [Variable]) {
    let reserved: FxHashSet<&str> = RESERVED.split(' ').collect();
    // For each name in use, the last number that was tried after it.
    let mut taken: FxHashMap<String, usize> = FxHashMap::default();
    for (index, variable) in variables.iter_mut().enumerate() {
        if variable.name.is_empty() {
            variable.name = format!("{INTRODUCED}{index}");
            continue;
        }
        let stem = valid(&variable.name, &reserved);
        let mut name = stem.clone();
        while taken.contains_key(&name) {
            let number = taken.entry(stem.clone()).and_modify(|number| *number += 1).or_default();
            name = format!("{stem}_{number}");
        }
        taken.insert(name.clone(), 1);
        variable.name = name;
    }
}

fn valid(name: &str, reserved: &FxHashSet<&str>) -> String {
    let mut valid = String::with_capacity(name.len());
    for character in name.chars().take(LONGEST) {
        match character {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '_' => valid.push(character),
            '-' => valid.push('m'),
            ']' | ')' | ' ' | '\'' => {}
            _ => valid.push('_'),
        }
    }
    let lower = valid.to_ascii_lowercase();
    // Some readers take a name that starts like infinity or NaN for a number.
    let numeric = !valid.starts_with(|first: char| first.is_ascii_alphabetic())
        || lower.starts_with("inf")
        || lower.starts_with("nan");
    if numeric || valid == "X" || valid.starts_with(INTRODUCED) || reserved.contains(lower.as_str()) {
        valid.insert_str(0, "v_");
    }
    valid
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_valid_and_stay_apart() {
        let given = ["x[1,-2]", "x_1_m2", "x_1_m2_2", "", "X_3", "end", "inflow", "2nd", "größe"];
        let mut variables = given.map(|name| Variable { name: name.into(), lower: 0.0, upper: 1.0, integer: true });
        make_valid(&mut variables);
        let expected = ["x_1_m2", "x_1_m2_2", "x_1_m2_2_2", "X_3", "v_X_3", "v_end", "v_inflow", "v_2nd", "gr__e"];
        assert_eq!(variables.map(|variable| variable.name), expected);
    }
}
