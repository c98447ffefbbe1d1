//! Generates the parser of the rule language.

fn main() {
    println!("cargo:rerun-if-changed=src/syntax/grammar.lalrpop");
    lalrpop::process_src().expect("the grammar is LR(1)");
}
