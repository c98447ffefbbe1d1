//! Any bytes as the decomposition of a small matrix.
#![no_main]

// By path, so that fuzzing need not build the solvers.
#[path = "../../src/matrix/dec.rs"]
mod dec;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let matrix = dec::Matrix {
        rows: vec![("a", &[(0, 1.0)]), ("b", &[(1, 1.0), (2, 1.0)]), ("block", &[(0, 1.0), (2, 1.0)]), ("1", &[])],
        variables: vec!["x", "y", "z"],
    };
    match dec::read("model.dec", &spelter_frontend::decode(bytes.to_vec()), &matrix, &mut Vec::new()) {
        Ok(blocks) => {
            let mut rows: Vec<usize> = blocks.into_values().flatten().collect();
            rows.sort_unstable();
            assert!(rows.windows(2).all(|pair| pair[0] < pair[1]), "a row lies in two blocks");
        }
        Err(error) => assert!(!error.render(false).is_empty()),
    }
});
