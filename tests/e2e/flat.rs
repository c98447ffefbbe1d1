//! LP, MPS and DEC files, and exports to them and to FlatZinc.

use std::fmt::Write;
use std::process::Command;

use crate::support::{Folder, run, skip};

/// Five items that need three bins, though their sizes would fit in two and a half.
pub fn with_bins() -> Folder {
    let (sizes, bins) = ([4, 4, 4, 4, 4], 1..=4);
    let mut lp = "Minimize\n obj: y1 + y2 + y3 + y4\nSubject To\n".to_owned();
    let (mut dec, mut names) = ("NBLOCKS 4\n".to_owned(), String::new());
    for bin in bins.clone() {
        let load: String = (1..).zip(sizes).map(|(item, size)| format!(" + {size} x{bin}_{item}")).collect();
        writeln!(lp, " room{bin}:{load} - 10 y{bin} <= 0").unwrap();
        writeln!(dec, "BLOCK {bin}\nroom{bin}").unwrap();
        names.extend((1..=sizes.len()).map(|item| format!(" x{bin}_{item}")).chain([format!(" y{bin}\n")]));
    }
    for item in 1..=sizes.len() {
        writeln!(lp, " place{item}:{} = 1", bins.clone().map(|bin| format!(" + x{bin}_{item}")).collect::<String>())
            .unwrap();
    }
    let folder = Folder::new();
    folder.write("bins.lp", format!("{lp}Binary\n{names}End\n")).write("bins.dec", dec);
    folder
}

/// The objective, and the numbers of blocks and of classes, of a run that must end with a proof.
pub fn optimum(folder: &Folder, arguments: &str) -> (f64, u64, u64) {
    let answer = folder.run(&format!("solve --json {arguments}")).json();
    assert_eq!(answer["status"], "optimal", "{arguments}");
    let count = |name: &str| answer["statistics"][name].as_u64().unwrap();
    (answer["objective"].as_f64().unwrap(), count("blocks"), count("block_classes"))
}

#[test]
fn a_dec_file_gives_branch_and_price() {
    let folder = with_bins();
    assert_eq!(optimum(&folder, "bins.lp bins.dec"), (3.0, 4, 1));
    assert_eq!(optimum(&folder, "bins.lp bins.dec --no-aggregate"), (3.0, 4, 4));
    assert_eq!(optimum(&folder, "bins.lp bins.dec --solver mip"), (3.0, 0, 0));
    assert_eq!(optimum(&folder, "bins.lp"), (3.0, 0, 0));
    assert_eq!(folder.run("solve bins.lp bins.dec --json").json()["statistics"]["root_bound"], 2.5);
}

#[test]
fn variables_may_lie_in_several_blocks_or_in_none() {
    let folder = Folder::new();
    folder.write("m.dec", "NBLOCKS 2 BLOCK 1 one BLOCK 2 two").write(
        "m.lp",
        "min\n 3 size + d + 5 hired\nst\n one: 3 a + 2 b - size <= 0\n two: 4 c + 2 d - size <= 0\n \
         a + c + 2 hired >= 3\n b + d >= 3\nbounds\n a <= 2\n b <= 2\n c <= 2\n d <= 2\ngeneral\n a b c d size hired\nend",
    );
    assert_eq!(optimum(&folder, "m.lp m.dec"), (22.0, 2, 2));
    assert_eq!(optimum(&folder, "m.lp").0, 22.0);
}

#[test]
fn solve_annotations_apply_to_a_matrix() {
    let folder = with_bins();
    for annotation in
        ["colgen_ph(1,2)", "lp_bb([y1,x1_1],most_frac,std_split)", "bp([],most_frac_master,special_split)"]
    {
        assert_eq!(optimum(&folder, &format!("bins.lp bins.dec --annotate {annotation}")), (3.0, 4, 1));
    }
    folder.run("solve bins.lp bins.dec --annotate colgen_solver(\"fd\")").exits(1).says("cannot solve the master");
    folder.run("solve bins.lp --annotate lp_bb([z],most_frac,std_split)").exits(1).says("no variable `z`");
    folder.run("solve bins.lp -D n=3").exits(2).says("-D applies to models");
}

#[test]
fn an_answer_is_checked_against_the_file() {
    let folder = with_bins();
    for format in ["", "--json"] {
        folder.write("answer", folder.run(&format!("solve bins.lp bins.dec {format}")).exits(0).stdout);
        folder.run("check bins.lp --solution answer").exits(0).prints("objective 3");
    }
    folder.write("answer", "x1_1 = 1;");
    folder.run("check bins.lp --solution answer").exits(1).says("row room1 is broken");
}

#[test]
fn an_export_keeps_the_optimum_and_the_blocks() {
    let folder = Folder::with_example();
    let expected = optimum(&folder, "model.mzn data.dzn");
    for format in ["lp", "mps"] {
        folder.run(&format!("rewrite model.mzn data.dzn --format {format} -o out.{format}")).exits(0);
        assert_eq!(optimum(&folder, &format!("out.{format} out.dec")), expected);
    }
}

#[test]
fn gecode_and_spelter_solve_exported_flatzinc() {
    let folder = Folder::new();
    folder.write(
        "m.mzn",
        "include \"globals.mzn\"; array[1..3] of var -2..4: x; constraint all_different(x);
         constraint x[1] * x[2] >= 3 \\/ abs(x[3]) = 1; constraint max(x) + x[2] <= 5;
         solve maximize 3 * x[1] + 2 * x[2] + x[3] + 100;",
    );
    for solver in ["fd", "mip"] {
        folder.run(&format!("rewrite m.mzn --solver {solver} -o m.fzn")).exits(0);
        assert_eq!(optimum(&folder, "m.fzn").0, 117.0);
        if Command::new("minizinc").arg("--version").output().is_err() {
            skip("gecode_and_spelter_solve_exported_flatzinc", "minizinc is not installed");
            continue;
        }
        let gecode = run(Command::new("minizinc").args(["-G", "std", "--solver", "gecode"]).arg(folder.path("m.fzn")));
        gecode.exits(0).prints("X_objective = 117;").prints("==========");
    }
    folder.run("rewrite m.mzn --solver fd --format lp").exits(1).says("--solver mip");
}
