//! Column generation and search, through the public interface.

mod draw;
mod enumeration;
mod features;
mod masters;
mod misbehaving;
mod models;
mod random;
