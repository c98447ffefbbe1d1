//! End-to-end tests. They are one binary, because each link takes long. `tests/README.md` says how to add one.

#[path = "../support/mod.rs"]
mod support;

mod browser;
mod cases;
mod command;
mod detection;
mod docs;
mod encodings;
mod enumeration;
mod experiment;
mod flat;
mod globals;
mod library;
mod minizinc;
mod paper;
mod random;
mod rules;
mod slurm;
mod stopping;
mod verify;
