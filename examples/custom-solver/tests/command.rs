//! The example's solvers, named from a model.

use std::process::Command;

fn printed(options: &[&str]) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_custom-solver"));
    let output = command.current_dir(env!("CARGO_MANIFEST_DIR")).args(options).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn statistic(printed: &str, name: &str) -> f64 {
    printed.lines().find_map(|line| line.strip_prefix(&format!("%%%mzn-stat: {name}="))).unwrap().parse().unwrap()
}

#[test]
fn the_solvers_are_listed() {
    let solvers = printed(&["solvers"]);
    assert!(solvers.contains("listing") && solvers.contains("rarest_split"), "{solvers}");
}

#[test]
fn they_prove_the_optimum_of_a_plain_mip() {
    let plain = printed(&["solve", "ring.mzn", "-s", "--solver", "mip"]);
    for options in [&["solve", "ring.mzn", "-s"][..], &["solve", "ring.mzn", "-s", "--switch", "diving=off"]] {
        let own = printed(options);
        assert!(own.contains("=========="), "{own}");
        assert!((statistic(&own, "objective") - statistic(&plain, "objective")).abs() < 1e-6, "{own}");
        assert!(statistic(&own, "nodes") > 1.0, "{own}");
    }
}
