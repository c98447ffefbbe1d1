//! Any bytes as `.dzn` or JSON data, for a model with parameters of each kind.
#![no_main]

use spelter_frontend::{Source, decode};

const MODEL: &str = "
    int: n; float: f; string: s; enum E; set of int: S; array[int] of int: a; array[int, int] of float: m;
    array[E] of set of E: e; tuple(int, bool): t; record(int: p, E: q): r;
    var S: x; constraint x * n + sum(a) <= f + sum(m) + t.1 + r.p + card(e[r.q]) + string_length(s);
    solve satisfy;";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = decode(bytes.to_vec());
    let name = if text.starts_with('{') { "data.json" } else { "data.dzn" };
    spelter_fuzz::exercise(&Source::text("model.mzn", MODEL), &[Source::text(name, text)]);
});
