//! Benchmarks and instance generators for Spelter.
