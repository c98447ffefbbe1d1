//! Finds rules that load, but probably do not mean what their author meant.

mod shadowing;
mod spelling;

use std::ops::Range;

use crate::Program;

/// A likely mistake in a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    /// Its file, as an index into [`Program::files`].
    pub file: usize,
    /// The bytes at fault.
    pub span: Range<usize>,
    /// What looks wrong.
    pub message: String,
    /// How to mend it.
    pub help: String,
}

impl Program {
    /// Warns of rules that an earlier rule keeps from ever firing, and of variables that look misspelt.
    pub fn lint(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for (number, rule) in self.rules.iter().enumerate() {
            warnings.extend(shadowing::check(self, number));
            warnings.extend(spelling::check(rule));
        }
        warnings
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{NoImports, RuleFile};

    fn warnings(text: &str) -> Vec<Warning> {
        Program::load(&[RuleFile::new("test.acd", text)], &NoImports).unwrap().lint()
    }

    fn is_shadowed(text: &str) -> bool {
        warnings(text).iter().any(|warning| warning.message.contains("never fire"))
    }

    #[test]
    fn a_more_general_rule_shadows_a_later_one() {
        for text in [
            "f(X) <=> X. f(g(Y)) <=> Y.",
            "f(X, X) <=> X. f(g(Y), g(Y)) <=> Y.",
            "X + 0 <=> X. 0 + f(Y) + Z <=> g(Y, Z).",
            "f(a + X) <=> X. f(b + a + c) <=> d.",
            "f(X) <=> X $> 0 | a. f(Y) <=> is_int(Y) /\\ Y $> 0 | b.",
            "p(X) \\ f(X) <=> a. q /\\ p(Y) \\ f(Y) <=> b.",
            "f(_) <=> a. T@f(_) :: note <=> g(T).",
            "f(_) <=> a. f(X) ==> g(X).",
        ] {
            assert!(is_shadowed(text), "{text}");
        }
    }

    #[test]
    fn a_rule_that_can_still_fire_is_left_in_peace() {
        for text in [
            "f(g(Y)) <=> Y. f(X) <=> X.",
            "f(X, X) <=> X. f(_, _) <=> a.",
            "f(a + b) <=> c. f(a + b + d) <=> e.",
            "f(X) <=> X $> 0 | a. f(Y) <=> Y $< 0 | b.",
            "p \\ f(X) <=> X. f(X) <=> g(X).",
            "f(X) :: note <=> X. f(X) <=> g(X).",
            "f(X) ==> g(X). f(X) <=> X.",
            "f(X) <==> g(X). f(X) <==> h(X).",
            "X + X <=> g(X). f(Y) + f(Z) <=> g(Y, Z).",
            "f(X) <=> X $> 0 | a. f(Y) <=> Z := g(Y) /\\ Z $> 0 | b.",
        ] {
            assert!(!is_shadowed(text), "{text}");
        }
    }

    #[test]
    fn a_variable_that_occurs_once_is_suspect() {
        let text = "f(Limit, Other) <=> g(Limit, Limt, Other).";
        let [warning] = &warnings(text)[..] else { panic!("expected one warning") };
        assert_eq!((&text[warning.span.clone()], warning.help.contains("`Limit`")), ("Limt", true));
        assert_eq!(warnings("f(_, _Unused, X) <=> g(X, Fresh, Fresh)."), []);
    }

    #[test]
    fn a_guard_cannot_test_a_variable_that_nothing_binds() {
        assert_eq!(warnings("f(Size) <=> Size $> 0 /\\ Sise $< 9 | g(Sise).").len(), 1);
        assert_eq!(warnings("f(N) <=> M := N $+ 1 /\\ M $< 9 | sum(I in 1..M)(I)."), []);
    }
}
