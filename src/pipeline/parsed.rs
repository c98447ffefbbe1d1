//! The built-in rule files, as `build/parsed_rules.rs` has parsed them: without their tests and documentation.

use std::borrow::Cow::Borrowed;

use rewrite_engine::{Expr, ExprKind, ParsedFile, Pragma, Rule, RuleKind};

static FILES: &[(&str, ParsedFile)] = include!(concat!(env!("OUT_DIR"), "/parsed_rules.rs"));

/// The built-in file at `path`, which is relative to the pipeline.
pub(super) fn file(path: &str) -> Option<ParsedFile> {
    FILES.iter().find(|(name, _)| *name == path).map(|(_, parsed)| parsed.clone())
}

#[cfg(test)]
mod tests {
    use rewrite_engine::RuleFile;

    use super::*;

    #[test]
    fn each_file_is_what_the_parser_gives_but_for_tests_and_documentation() {
        let files: Vec<_> = spelter_rules::FILES.iter().filter(|(name, _)| name.ends_with(".acd")).collect();
        assert_eq!(files.len(), FILES.len());
        for (name, text) in files {
            let mut expected = ParsedFile::of(&RuleFile::new(*name, *text)).unwrap();
            expected.rules.to_mut().iter_mut().for_each(|rule| rule.doc.clear());
            expected.pragmas.to_mut().retain(|pragma| pragma.name != "test");
            assert_eq!(format!("{:?}", file(name).unwrap()), format!("{expected:?}"), "{name}");
        }
    }
}
