//! Spelter's pipeline, rule files and model library.
