//! End-to-end tests. They are one binary, because each link takes long. `tests/README.md` says how to add one.

#[path = "../support/mod.rs"]
mod support;

mod browser;
mod cases;
mod command;
mod detection;
mod docs;
mod encodings;
mod experiment;
mod flat;
mod library;
mod minizinc;
mod paper;
mod rules;
mod slurm;
mod stopping;
mod verify;
