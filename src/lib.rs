//! Spelter.
