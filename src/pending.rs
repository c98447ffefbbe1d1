//! Signatures that the command calls, until their modules arrive.
#![allow(unused)]

pub(crate) fn versions() -> Vec<(&'static str, String)> {
    Vec::new()
}
