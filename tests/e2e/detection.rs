//! `spelter detect` and `solve --detect`.

use std::fs;

use crate::flat::{optimum, with_bins};
use crate::support::{Folder, repository};

/// A model of the repository with none of Spelter's annotations. None of them has brackets within its arguments.
fn stripped(model: &str) -> String {
    let text = fs::read_to_string(repository(model)).unwrap();
    let mut pieces = text.split("::");
    let mut bare = pieces.next().unwrap().to_owned();
    for piece in pieces.map(str::trim_start) {
        let rest = piece.trim_start_matches(|letter: char| letter.is_alphabetic() || letter == '_');
        bare += if rest.starts_with('(') { rest.split_once(')').unwrap().1 } else { rest };
    }
    bare
}

#[test]
fn stripped_models_get_their_blocks_back() {
    let example = |name: &str| fs::read_to_string(repository(&format!("examples/{name}.dzn"))).unwrap();
    let levels = "N = 5; W = 10; H = 10; ItemWidth = [6, 7, 3, 4, 8]; ItemHeight = [8, 6, 5, 3, 2];";
    let trucks =
        "T = 4; N = 4; Truck1 = 3; Truck2 = 4; Demand = [9, 14, 6, 11]; Cost = [5, 6, 4, 3]; Loads = [6, 8, 7, 5];";
    for (model, data) in [
        ("examples/cutting-stock.mzn", example("cutting-stock")),
        ("examples/p-median.mzn", example("p-median")),
        ("examples/trucking.zinc", example("trucking")),
        ("bench/models/level-packing.zinc", levels.to_owned()),
        ("bench/models/trucking.mzn", trucks.to_owned()),
    ] {
        let (folder, extension) = (Folder::new(), model.rsplit('.').next().unwrap());
        folder.write(&format!("annotated.{extension}"), fs::read(repository(model)).unwrap());
        folder.write(&format!("bare.{extension}"), stripped(model)).write("d.dzn", data);
        let expected = optimum(&folder, &format!("annotated.{extension} d.dzn"));
        assert_eq!(optimum(&folder, &format!("bare.{extension} d.dzn --detect")), expected, "{model}");
    }
}

const BINS: &str = "array[1..5] of int: size = [4, 4, 4, 4, 4];
array[1..4] of var 0..1: used;
array[1..5, 1..4] of var 0..1: holds;
predicate fits(int: k) = sum(i in 1..5)(size[i] * holds[i, k]) <= 10 * used[k];
constraint forall(i in 1..5)(sum(holds[i, ..]) = 1);
constraint forall(bin in 1..4)(fits(bin));
constraint forall(i in 1..5, k in 1..4)(holds[i, k] <= used[k]);
solve minimize sum(used);
";

#[test]
fn the_printed_annotations_can_be_pasted_in() {
    let folder = Folder::new();
    let printed = folder.write("m.mzn", BINS).run("detect m.mzn").exits(0).says("gains no bound").stdout;
    let lines: Vec<&str> = printed.lines().collect();
    assert!(lines[0].starts_with("% m.mzn:6:32:") && lines[2].starts_with("% m.mzn:7:41:"), "{printed}");
    folder.write("pasted.mzn", BINS.replace("fits(bin)", lines[1]).replace("holds[i, k] <= used[k]", lines[3]));
    assert_eq!(optimum(&folder, "pasted.mzn"), (3.0, 4, 1));
    assert_eq!(optimum(&folder, "m.mzn --detect --no-aggregate"), (3.0, 4, 4));
    folder.run("solve m.mzn --detect").exits(0).says("detected 4 blocks");
    folder.run("solve pasted.mzn --detect").exits(0).says("--detect is not needed");
}

#[test]
fn a_matrix_gets_a_dec_file_and_bounds() {
    let folder = with_bins();
    let ranking = folder.run("detect bins.lp --root-bound -o found.dec").exits(0).says("plain LP's bound: 2\n").stderr;
    let best: Vec<&str> = ranking.lines().nth(1).unwrap().split_whitespace().collect();
    assert_eq!([&best[..2], &best[3..]].concat(), ["1", "knapsack", "4", "1", "5", "2.5"]);
    assert_eq!(optimum(&folder, "bins.lp found.dec"), (3.0, 4, 1));
    assert_eq!(optimum(&folder, "bins.lp --detect"), (3.0, 4, 1));
    folder.run("detect bins.lp --candidate 9").exits(1).says("no candidate 9");
}

#[test]
fn flatzinc_is_searched_as_a_matrix() {
    let folder = with_bins();
    folder.run("rewrite bins.lp -o bins.fzn").exits(0);
    assert_eq!(optimum(&folder, "bins.fzn --detect"), (3.0, 4, 1));
}

#[test]
fn a_model_with_nothing_to_gain_is_solved_whole() {
    let folder = Folder::new();
    folder.write(
        "m.mzn",
        "array[1..4, 1..4] of var 0..1: x;
         constraint forall(i in 1..4)(sum(j in 1..4)(x[i, j]) = 1) /\\ forall(j in 1..4)(sum(i in 1..4)(x[i, j]) = 1);
         solve minimize sum(i, j in 1..4)(i * j * x[i, j]);",
    );
    assert_eq!(optimum(&folder, "m.mzn --detect"), (20.0, 0, 0));
    folder.run("solve m.mzn --detect").exits(0).says("nothing is worth decomposing");
    assert_eq!(folder.run("detect m.mzn").exits(0).says("Nothing is worth decomposing").stdout, "");
}
