//! Spelter as a solver of the real MiniZinc.

use std::process::Command;

use crate::flat::optimum;
use crate::support::{Finished, Folder, run, skip};

/// A folder with the example, in which Spelter is installed. `None` if there is no MiniZinc.
fn installed(test: &str) -> Option<Folder> {
    if Command::new("minizinc").arg("--version").output().is_err() {
        skip(test, "minizinc is not installed");
        return None;
    }
    let folder = Folder::with_example();
    folder.run("minizinc install --dir solvers").exits(0);
    Some(folder)
}

fn minizinc(folder: &Folder, line: &str) -> Finished {
    let mut command = Command::new("minizinc");
    command.current_dir(folder.path("")).env("MZN_SOLVER_PATH", folder.path("solvers"));
    run(command.args(["--solver", "spelter"]).args(line.split_whitespace())).exits(0)
}

#[test]
fn an_annotated_model_runs_branch_and_price() {
    let Some(folder) = installed("an_annotated_model_runs_branch_and_price") else { return };
    let (objective, blocks, _) = optimum(&folder, "model.mzn data.dzn");
    let run = minizinc(&folder, "model.mzn data.dzn -s -f -p 2 -r 7 -t 60000 --output-mode dzn --output-objective");
    let run = run.prints(&format!("_objective = {objective};")).prints("==========");
    run.prints(&format!("%%%mzn-stat: blocks={blocks}\n")).prints("%%%mzn-stat: block_classes=1\n");
}

#[test]
fn definitions_stay_in_their_blocks() {
    let Some(folder) = installed("definitions_stay_in_their_blocks") else { return };
    folder.write(
        "m.mzn",
        "include \"colgen.mzn\"; include \"globals.mzn\";
         array[1..3, 1..3] of var 0..3: x;
         array[1..3] of var 0..1: high;
         constraint forall(k in 1..3)((all_different(x[k, ..]) /\\ (x[k, 1] * x[k, 2] >= 2 \\/ x[k, 3] = 0)
             /\\ high[k] = bool2int(max(x[k, ..]) = 3)) :: colgen_subproblem_constraint(k, \"fd\"));
         constraint sum(x[.., 1]) >= 7;
         solve :: lp_bb(x, most_frac, std_split) minimize sum(x) + 5 * sum(high);",
    );
    let objective = optimum(&folder, "m.mzn --solver fd").0;
    let run = minizinc(&folder, "m.mzn -s --output-mode dzn --output-objective");
    run.prints(&format!("_objective = {objective};")).prints("%%%mzn-stat: block_classes=1\n");
}

#[test]
fn globals_pass_through_whole() {
    let Some(folder) = installed("globals_pass_through_whole") else { return };
    for (constraint, passed, solutions) in [
        ("all_different(x)", "fzn_all_different_int", 6),
        ("circuit(x)", "spelter_circuit", 2),
        ("table(array1d(x), [| 0, 1, 2 | 2, 2, 0 | 3, 0, 0 |])", "spelter_table", 2),
        ("regular(x, 2, 2, [| 1, 2 | 1, 0 |], 1, {1, 2})", "spelter_regular", 5),
        ("cumulative([x[0], x[1], x[2]], [2, 2, 2], [1, 1, 1], 2)", "fzn_cumulative", 12),
        ("disjunctive([x[0], x[1], x[2]], [1, 1, 2])", "fzn_disjunctive_strict", 2),
        ("diffn([x[0], x[1]], [x[2], 0], [2, 2], [1, 1])", "fzn_diffn", 20),
    ] {
        let model =
            format!("include \"globals.mzn\"; array[0..2] of var 0..2: x; constraint {constraint}; solve satisfy;");
        let model = if passed == "spelter_regular" { model.replace("0..2", "1..3") } else { model };
        folder.write("m.mzn", model);
        minizinc(&folder, "-c m.mzn");
        assert!(folder.read("m.fzn").contains(&format!("constraint {passed}(")), "{constraint}");
        let all = minizinc(&folder, "-a m.mzn").prints("==========").stdout;
        assert_eq!(all.matches("----------").count(), solutions, "{constraint}");
    }
}

#[test]
fn verdicts_and_extra_flags_come_through() {
    let Some(folder) = installed("verdicts_and_extra_flags_come_through") else { return };
    minizinc(&folder, "model.mzn data.dzn -s --annotate solver(\"mip\")").prints("%%%mzn-stat: blocks=0\n");
    folder.write("m.mzn", "var 1..9: x; var 1..9: y; constraint 2 * x + 4 * y = 11; solve satisfy;");
    minizinc(&folder, "m.mzn").prints("=====UNSATISFIABLE=====");
    folder.write(
        "m.mzn",
        "var bool: b; var set of 1..3: s; var 0.0..2.5: f; constraint b /\\ card(s) = 3; solve maximize f;",
    );
    minizinc(&folder, "m.mzn").prints("s = 1..3;").prints("f = 2.5;");
}

#[test]
fn uninstalling_leaves_nothing() {
    let folder = Folder::new();
    folder.run("minizinc install --dir solvers").exits(0);
    assert!(folder.read("solvers/spelter-library/colgen.mzn").contains("colgen_subproblem_constraint"));
    folder.run("minizinc uninstall --dir solvers").exits(0).prints("Removed");
    assert_eq!(folder.path("solvers").read_dir().unwrap().count(), 0);
}
