//! Does at build time what would otherwise be done at each start of the command.

mod link;
mod parsed_rules;

use std::env;
use std::path::PathBuf;

fn main() {
    println!("cargo::rerun-if-changed=build");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    parsed_rules::write(&out.join("parsed_rules.rs"));
    link::choose_flags(&out);
}
