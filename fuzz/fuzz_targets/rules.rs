//! Any bytes as a rule file, which is then checked and run.
#![no_main]

use rewrite_engine::{Equivalences, Limits, NoHost, NoImports, Program, RuleFile, RuleSet, Run, Store};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = RuleFile::new("rules.acd", spelter_frontend::decode(bytes.to_vec()));
    let Ok(program) = Program::load(&[file], &NoImports) else { return };
    program.lint();
    let mut store = Store::new();
    let _ = Equivalences::compile(&program, &mut store, &NoHost);
    let Ok(rules) = RuleSet::compile(&program, &mut store, &NoHost) else { return };
    let goal = store.parse(r"X = 2 /\ f(1 + Y + X, [a, b]) /\ (p :: q \/ g(X) <= 2.5)").expect("the goal is valid");
    let mut run = Run { limits: Limits { steps: 20, terms: 10_000, ..Limits::default() }, ..Run::default() };
    let _ = rules.normalise(goal, &mut store, &mut NoHost, &mut run);
});
