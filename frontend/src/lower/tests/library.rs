//! The model library: its types, and its meaning by enumeration.

use rewrite_engine::Store;

use super::super::Lowerer;
use super::super::overloads::Role;
use super::super::types::{Base, Type};
use super::{evaluator, model};
use crate::read::{Library, Reader};
use crate::{Assignment, Datum};

/// The type with `int` for each type variable.
fn with_integers(ty: &Type) -> Type {
    match &ty.base {
        Base::Generic(..) => Type::INT.with_var(ty.is_var),
        Base::Set(member) => Type::set(with_integers(member)).with_var(ty.is_var),
        Base::Optional(present) => Type::optional(with_integers(present)).with_var(ty.is_var),
        Base::Array(indices, element) => Type::array(vec![Type::INT; indices.len()], with_integers(element)),
        _ => ty.clone(),
    }
}

#[test]
fn every_declaration_is_well_typed_and_each_global_has_one_body() {
    let (files, store) = (spelter_rules::library(), &mut Store::new());
    let mut lowerer = Lowerer::new(Reader::new(store, 100), Library::new(&files), false);
    let mut errors = Vec::new();
    for name in lowerer.library.names().collect::<Vec<_>>() {
        let symbol = lowerer.store().symbol(name);
        let mut arities = Vec::new();
        for overload in lowerer.signatures(symbol, true).unwrap() {
            if overload.role == Role::Global && !name.starts_with("colgen_") {
                assert!(!arities.contains(&overload.parameters.len()), "{name}");
                arities.push(overload.parameters.len());
            }
            if overload.item.head.value.is_some() {
                let resolution =
                    overload.fit(&overload.parameters.iter().map(with_integers).collect::<Vec<_>>()).unwrap();
                errors.extend(lowerer.instance(&resolution, overload.item.head.span).err().map(|it| it.to_string()));
            }
        }
    }
    assert!(errors.is_empty(), "{}", errors.join("\n"));
}

/// For each value of four variables in `0..4`, whether it passes the answer check.
fn verdicts(constraint: &str) -> Vec<bool> {
    let store = &mut Store::new();
    let model = model(&format!("array[1..4] of var 0..4: x; constraint {constraint};"), store).unwrap();
    let x = model.variables[0].term;
    let mut evaluator = evaluator(model, store).unwrap();
    let verdict = |code: i64| {
        let mut assignment = Assignment::new();
        assignment.set_array(x, (0..4).map(|place| Datum::Int(code / 5_i64.pow(place) % 5)).collect());
        evaluator.check(&assignment, store).is_ok()
    };
    (0..625).map(verdict).collect()
}

#[test]
fn constraints_have_the_solutions_that_minizinc_finds() {
    for line in include_str!("solutions.txt").lines().filter(|line| !line.starts_with('%')) {
        let (count, constraint) = line.trim_start().split_once("  ").unwrap();
        let holds = verdicts(constraint);
        assert_eq!(holds.iter().filter(|&&holds| holds).count().to_string(), count, "{constraint}");
        // These declare variables of their own, which a negation would have to try out.
        if !["{x[", "{y |"].iter().any(|form| constraint.contains(form)) {
            let fails = verdicts(&format!("not ({constraint})"));
            assert!(holds.iter().zip(&fails).all(|(holds, fails)| holds != fails), "not {constraint}");
        }
    }
}
