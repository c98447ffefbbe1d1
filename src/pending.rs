//! Signatures that the command calls, until their modules arrive.
#![allow(unused)]

pub(crate) mod verify {
    use crate::*;
    use spelter_solvers::*;
    use std::path::*;
    pub fn verify(
        _: &Path,
        _: &[PathBuf],
        _: &Options,
        _: Option<&str>,
        _: &Registry,
        _: Stop,
    ) -> Result<String, Error> {
        Err(Error::Fault("no verifier yet".into()))
    }
}

pub(crate) fn versions() -> Vec<(&'static str, String)> {
    Vec::new()
}

impl crate::pipeline::Pipeline {
    pub(crate) fn check(&self) -> Result<(), crate::Error> {
        Ok(())
    }
}
