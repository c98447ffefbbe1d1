//! Parses the built-in rule files, and writes them as Rust constants for `src/pipeline/parsed.rs`.
//!
//! Parsing them would take a tenth of a small run. A run needs no tests and no documentation, so those are left out.

use std::fs;
use std::path::Path;

use rewrite_engine::{Expr, ExprKind, ParsedFile, Pragma, Rule, RuleFile};

pub fn write(target: &Path) {
    let files = spelter_rules::FILES.iter().filter(|(name, _)| name.ends_with(".acd"));
    let files: String = files.map(|(name, text)| format!("({name:?}, {}),\n", file(name, text))).collect();
    fs::write(target, format!("&[\n{files}]")).expect("OUT_DIR is writable");
}

fn file(name: &str, text: &str) -> String {
    let parsed = ParsedFile::of(&RuleFile::new(format!("rules/{name}"), text));
    let parsed = parsed.unwrap_or_else(|error| panic!("{error}"));
    let (rules, imports) = (slice(&*parsed.rules, rule), slice(&*parsed.imports, expr));
    let pragmas = slice(parsed.pragmas.iter().filter(|pragma| pragma.name != "test"), pragma);
    format!("ParsedFile {{ rules: {rules}, pragmas: {pragmas}, imports: {imports} }}")
}

fn rule(Rule { name, line, span, kind, context, head, guard, body, .. }: &Rule) -> String {
    let name = option(name, |name| format!("Borrowed({name:?})"));
    let (context, head, guard, body) = (option(context, expr), expr(head), option(guard, expr), expr(body));
    format!(
        "Rule {{ name: {name}, doc: String::new(), file: 0, line: {line}, span: {span:?}, kind: RuleKind::{kind:?}, \
         context: {context}, head: {head}, guard: {guard}, body: {body} }}\n"
    )
}

fn pragma(Pragma { name, arguments, line, span, .. }: &Pragma) -> String {
    let arguments = slice(&**arguments, expr);
    format!("Pragma {{ name: Borrowed({name:?}), arguments: {arguments}, file: 0, line: {line}, span: {span:?} }}")
}

fn expr(Expr { kind, span }: &Expr) -> String {
    let kind = match kind {
        ExprKind::Int(value) => format!("Int({value})"),
        ExprKind::Float(value) => format!("Float(f64::from_bits({}))", value.to_bits()),
        ExprKind::Str(text) => format!("Str(Borrowed({text:?}))"),
        ExprKind::Var(name) => format!("Var(Borrowed({name:?}))"),
        ExprKind::App(name, arguments) => format!("App(Borrowed({name:?}), {})", slice(&**arguments, expr)),
    };
    format!("Expr {{ kind: ExprKind::{kind}, span: {span:?} }}")
}

fn slice<'a, T: 'a>(items: impl IntoIterator<Item = &'a T>, write: fn(&T) -> String) -> String {
    format!("Borrowed(&[{}])", items.into_iter().map(write).collect::<Vec<_>>().join(", "))
}

fn option<T>(value: &Option<T>, write: fn(&T) -> String) -> String {
    value.as_ref().map_or("None".to_owned(), |value| format!("Some({})", write(value)))
}
