//! One rule file, parsed.

use std::borrow::Cow;

use super::{Clause, Expr, ExprKind, LoadError, Mistake, Pragma, Rule, RuleFile, parse_file};

/// The clauses of one file. An application may keep these as constants, to spare parsing its own files.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct ParsedFile {
    pub rules: Cow<'static, [Rule]>,
    pub pragmas: Cow<'static, [Pragma]>,
    pub imports: Cow<'static, [Expr]>,
}

impl ParsedFile {
    pub fn of(file: &RuleFile) -> Result<ParsedFile, LoadError> {
        Self::read(&file.text).map_err(|mistake| mistake.in_file(file))
    }

    fn read(text: &str) -> Result<ParsedFile, Mistake> {
        let mut parsed = ParsedFile::default();
        let (mut line, mut counted) = (1, 0);
        let mut line_at = |offset: usize| {
            line += text[counted..offset].bytes().filter(|&byte| byte == b'\n').count();
            counted = offset;
            line
        };
        for clause in parse_file(text)? {
            match clause {
                Clause::Rule(rule) => {
                    let (line, doc) = (line_at(rule.span.start), comment_above(&text[..rule.span.start]));
                    parsed.rules.to_mut().push(Rule { line, doc, ..*rule });
                }
                Clause::Pragma(mut pragma, span) => {
                    let ExprKind::App(name, arguments) = &mut pragma.kind else {
                        return Err(Mistake::new(&span, "a pragma is written `pragma name(Arguments).`"));
                    };
                    let (name, arguments) = (std::mem::take(name), std::mem::take(arguments));
                    parsed.pragmas.to_mut().push(Pragma { name, arguments, file: 0, line: line_at(span.start), span });
                }
                Clause::Import(module) => parsed.imports.to_mut().push(module),
            }
        }
        Ok(parsed)
    }
}

/// The comment lines that end just above the last line of `before`, if that line is blank so far.
fn comment_above(before: &str) -> String {
    let mut lines = before.rsplit('\n').map(str::trim);
    if lines.next() != Some("") {
        return String::new();
    }
    let comments = lines.take_while(|line| line.starts_with('%'));
    let mut comments: Vec<&str> = comments.map(|line| line.trim_start_matches('%').trim_start()).collect();
    comments.reverse();
    comments.join("\n")
}
