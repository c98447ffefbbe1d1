//! Spelter.
#![allow(dead_code)]

mod options;

pub use options::{Limits, Options, TraceOptions};
