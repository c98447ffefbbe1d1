//! Signatures that the command calls, until their modules arrive.
#![allow(unused)]

pub(crate) mod compile {
    use crate::*;
    use spelter_solvers::*;
    use std::path::*;
    pub(crate) struct Compilation(std::convert::Infallible);
    impl Compilation {
        pub fn load(_: &Path, _: &[PathBuf], _: &Options, _: Stop) -> Result<Self, Error> {
            Err(Error::Fault("no compiler yet".into()))
        }
        pub fn take_notes(&mut self) -> Vec<Diagnostic> {
            match self.0 {}
        }
        pub fn design(&mut self, _: &Registry) -> Result<DesignModel, Error> {
            match self.0 {}
        }
        pub fn check(&mut self, _: &Solution) -> Result<CheckedSolution, Error> {
            match self.0 {}
        }
        pub fn check_file(&mut self, _: &Path) -> Result<CheckedSolution, Error> {
            match self.0 {}
        }
        pub fn locate(&mut self, _: SolveError) -> Error {
            match self.0 {}
        }
        pub fn stages(&self) -> Vec<answer::StageSummary> {
            match self.0 {}
        }
        pub fn rewrite(&mut self, _: Option<&str>, _: &Registry) -> Result<(), Error> {
            match self.0 {}
        }
        pub fn print(&mut self) -> String {
            match self.0 {}
        }
        pub fn print_term(&mut self) -> String {
            match self.0 {}
        }
    }
}

impl crate::pipeline::Pipeline {
    pub(crate) fn check(&self) -> Result<(), crate::Error> {
        Ok(())
    }
}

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
