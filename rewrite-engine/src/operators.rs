//! The operator table, which the lexer and the printer share. A lower priority binds tighter.

/// Which operand of an infix operator may have the operator's own priority.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    Neither,
}

pub(crate) const ANNOTATION: u16 = 99;
pub(crate) const BACKQUOTED: u16 = 100;
pub(crate) const NEGATION: u16 = 200;
pub(crate) const ARGUMENT: u16 = 1100;

pub(crate) fn infix(name: &str) -> Option<(u16, Associativity)> {
    use Associativity::{Left, Neither, Right};
    Some(match name {
        "@" => (90, Neither),
        "$::" => (98, Left),
        "::" => (ANNOTATION, Left),
        "^" => (101, Right),
        "**" => (200, Right),
        "$*" | "$/" => (399, Left),
        "*" | "/" | "div" | "mod" => (400, Left),
        "$+" | "$-" => (499, Left),
        "+" | "-" => (500, Left),
        "++" => (501, Right),
        ".." => (550, Neither),
        "$=" | "$!=" | "$<" | "$<=" | "$>" | "$>=" | "$<->" => (699, Neither),
        "=" | "!=" | "<" | "<=" | ">" | ">=" | "in" => (700, Neither),
        "<->" => (701, Neither),
        ":=" => (702, Neither),
        "$->" | "$<-" => (799, Neither),
        "=>" => (920, Right),
        "$/\\" => (999, Left),
        "/\\" => (1000, Left),
        "&" => (1025, Right),
        "->" => (1050, Right),
        "$\\/" | "$xor" => (1099, Left),
        "\\/" => (ARGUMENT, Left),
        _ => return None,
    })
}

pub(crate) fn prefix(name: &str) -> Option<u16> {
    Some(match name {
        "^" => 40,
        "$-" => 199,
        "-" => NEGATION,
        "+" => 500,
        "$not" => 899,
        "not" => 900,
        _ => return None,
    })
}
