//! Benchmarks and instance generators for Spelter.

pub mod rewriting;
