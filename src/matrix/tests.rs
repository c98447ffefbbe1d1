//! Reading LP, MPS and DEC files, from their text to the design model.

use std::fs;
use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use spelter_solvers::{Pattern, Sense};

use super::*;

const BINS: &str = "Minimize\n obj: y1 + y2 + 3 z + 10\nSubject To\n\
    room1: 3 a1 + 4 b1 + s1 - 5 y1 = 0\n room2: 4 b2 + 3 a2 + s2 - 5 y2 = 0\n\
    a: a1 + a2 + z >= 1\n b: b1 + b2 >= 1\n\
    Binary\n a1 a2 b1 b2 y1 y2\nGeneral\n s1 s2 z\nEnd\n";
const DEC: &str = "\\ two bins\npresolved 0\nNBlocks\n2\nBLOCK 1 \\ the first\nroom1\nblock 2 room2\nMasterConss\na\n";

fn load_files(files: &[(&str, &[u8])]) -> Result<FlatProblem, Error> {
    let folder = tempfile::tempdir().unwrap();
    let paths: Vec<PathBuf> = files.iter().map(|file| folder.path().join(file.0)).collect();
    paths.iter().zip(files).for_each(|(path, file)| fs::write(path, file.1).unwrap());
    FlatProblem::load(&paths[0], &paths[1..], &Options::default(), Stop::default())
}

fn design(lp: &str, dec: &str) -> (FlatProblem, DesignModel) {
    let mut problem = load_files(&[("m.lp", lp.as_bytes()), ("m.dec", dec.as_bytes())]).unwrap();
    let design = problem.design(&Registry::standard()).unwrap();
    (problem, design)
}

/// The message of the error, after its line if it has one.
fn complaint(files: &[(&str, &str)]) -> String {
    let files: Vec<_> = files.iter().map(|&(name, text)| (name, text.as_bytes())).collect();
    match load_files(&files) {
        Err(Error::Input(error)) => format!("{}: {}", error.position().map_or(0, |place| place.1), error.message()),
        other => panic!("expected bad input, got {:?}", other.map(|problem| problem.file)),
    }
}

#[test]
fn identical_blocks_merge_and_answers_come_back_by_name() {
    let (problem, design) = design(BINS, DEC);
    assert_eq!(design.blocks.iter().map(|block| block.multiplicity).collect::<Vec<_>>(), [2]);
    let names: Vec<&str> = design.master.variables.iter().map(|variable| variable.name.as_str()).collect();
    assert_eq!(names, ["y1", "z", "a1", "b1"], "the slack stays within the block");
    let pattern = |values: [f64; 4]| Pattern { values: values.to_vec(), copies: 1 };
    let mut solution = Solution {
        master: vec![2.0, 0.0, 1.0, 1.0],
        blocks: vec![vec![pattern([1.0, 1.0, 0.0, 2.0]), pattern([1.0, 0.0, 1.0, 1.0])]],
    };
    let text = problem.check(&solution).unwrap().text;
    assert_eq!(text, "y1 = 1;\ny2 = 1;\na1 = 1;\ns1 = 2;\nb2 = 1;\ns2 = 1;\n_objective = 12;\n");
    solution.blocks[0][1].values[3] = 0.0;
    assert!(problem.check(&solution).unwrap_err().to_string().contains("row room2 is broken"));
}

#[test]
fn a_variable_in_two_blocks_has_a_link_from_each() {
    let (_, design) = design(&BINS.replace("y2", "y1"), &format!("{DEC}LINKINGVARS y1 MASTERVARS z BLOCKVARS 2 a2"));
    assert_eq!(design.blocks.len(), 2);
    assert!(design.blocks.iter().all(|block| block.links.iter().any(|link| link.master == 0)));
}

#[test]
fn open_rows_join_the_block_that_they_lie_in() {
    let lp = BINS.replace("Binary", "own: a1 + b1 <= 1\nBinary");
    assert_eq!(design(&lp, DEC).1.master.rows.len(), 3);
    assert_eq!(design(&lp, &format!("CONSDEFAULTMASTER 0 {DEC}")).1.master.rows.len(), 2);
}

#[test]
fn blocks_may_count_from_zero() {
    assert_eq!(design(BINS, "NBLOCKS 2 BLOCK 0 room1 BLOCK 1 room2").1.blocks[0].multiplicity, 2);
}

#[test]
fn mistakes_in_a_dec_file_are_located() {
    for (dec, expected) in [
        ("", "1: the file has no `NBLOCKS`"),
        ("PRESOLVED\n1", "1: this decomposes the model as SCIP presolved it"),
        ("PRESOLVED\n2", "2: expected 0 or 1 after `PRESOLVED`"),
        ("NBLOCKS\n-1", "2: expected a whole number after `NBLOCKS`"),
        ("NBLOCKS 1\nNBLOCKS 1", "2: a second `NBLOCKS`"),
        ("NBLOCKS 1\nroom1", "2: expected a keyword, found `room1`"),
        ("BLOCK 1", "1: `NBLOCKS` must come before the first block"),
        ("NBLOCKS 1\nBLOCK 2", "2: there is no block 2: NBLOCKS is 1, counted from 1"),
        ("NBLOCKS 1\nBLOCK 1\nroom3", "3: the model has no row `room3`"),
        ("NBLOCKS 1\nBLOCK 1 a\nMASTERCONSS a", "3: row `a` is listed for block 1, and again for the master"),
        (
            "NBLOCKS 1\nBLOCK 1 room1\nMASTERVARS y1",
            "3: variable `y1` is listed for the master, but row `room1` of block 1 has it",
        ),
    ] {
        assert_eq!(complaint(&[("m.lp", BINS), ("m.dec", dec)]), expected);
    }
}

const MPS: &str = "NAME m\nOBJSENSE\n MAX\nROWS\n N gain\n L room\nCOLUMNS\n M 'MARKER' 'INTORG'\n x gain 2 room 3\n \
    M 'MARKER' 'INTEND'\nRHS\n R room 10\nRANGES\n R room 4\nBOUNDS\n UP B x 7.5\nENDATA\n";

#[test]
fn compressed_files_are_read_in_any_case() {
    let mut zipped = GzEncoder::new(Vec::new(), Compression::fast());
    zipped.write_all(MPS.replace('\n', "\r\n").as_bytes()).unwrap();
    let zipped = zipped.finish().unwrap();
    let file = load_files(&[("M.MPS.GZ", &zipped)]).unwrap().file;
    assert_eq!((file.objective.sense, file.part.variables[0].upper), (Sense::Maximise, 7.0));
    assert_eq!((file.part.rows[0].lower, file.part.rows[0].upper), (6.0, 10.0));
    let error = load_files(&[("m.mps.gz", &zipped[..30])]).err().unwrap();
    assert!(error.to_string().contains("cannot decompress"), "{error}");
}

#[test]
fn what_is_not_a_linear_program_is_refused_by_name() {
    let lp = |rest: &str| complaint(&[("m.lp", &format!("min\n x + y\n{rest}\nend\n"))]);
    assert!(lp("+ [ x^2 ] / 2").ends_with("a quadratic objective is not supported"));
    assert_eq!(lp("st\n c: [ x * y ] >= 1"), "4: quadratic constraints are not supported");
    assert_eq!(lp("st\n c: x = 1 -> y >= 1"), "4: indicator constraints are not supported");
    assert_eq!(lp("sos\n s: S1:: x:1 y:2"), "3: SOS constraints are not supported");
    assert_eq!(lp("bounds\n 1 <= y <= 5\nsemi\n y"), "2: semi-continuous variable \"y\" is not supported");
    assert_eq!(lp("st\n c: x + 3 >= 4"), "4: a constant on the left-hand side of a constraint is not supported");
    assert_eq!(lp("st\n c: x y >= 4"), "4: expected `+` or `-`, found `y`");
    assert!(complaint(&[("m.lp", "")]).contains("has no variables"));
}

#[test]
fn a_damaged_mps_file_is_not_solved() {
    let mps = |from: &str, to: &str| complaint(&[("m.mps", &MPS.replace(from, to))]);
    assert_eq!(mps("ENDATA\n", ""), "16: expected `ENDATA`, found the end of the file");
    assert_eq!(mps("room 10", "room 1O"), "12: expected a number, found `1O`");
    assert_eq!(mps("room 10", "rom 10"), "12: Row name \"rom\" in RHS section is not defined");
    assert!(mps("ENDATA", "SOS\n S1 SOS s\n x 1\nENDATA").ends_with("SOS not supported"));
}

#[test]
fn a_name_of_any_length_is_kept() {
    let name = "n".repeat(5000);
    let problem = load_files(&[("m.lp", format!("min\n {name}\nst\n {name} >= 1\nend").as_bytes())]).unwrap();
    assert_eq!(problem.file.part.variables[0].name, name);
}
