//! Assignments that stand apart from any model, such as a stored solution.

use rewrite_engine::{Store, Term};

use super::{Lowerer, Result};
use crate::Source;
use crate::read::{Library, Reader};
use crate::syntax::ast::{Expr, ExprId, Item};

/// Reads `name = value;` items whose values are literals. An identifier becomes an atom, and a call keeps its name.
pub fn read_assignments(source: &Source, store: &mut Store) -> Result<Vec<(String, Term)>> {
    let mut reader = Reader::new(store, crate::Input::new(source, &[]).nesting_limit);
    let items = reader.items(source)?;
    let mut lowerer = Lowerer::new(reader, Library::new(&[]), false);
    let assignment = |item| match item {
        Item::Assignment(it) => Ok((lowerer.name(it.name).to_owned(), lowerer.literal(it.value)?)),
        _ => Err(crate::Diagnostic::new(format!("{} can only give values, as in `x = 3;`", source.path().display()))),
    };
    items.into_iter().map(assignment).collect()
}

impl Lowerer<'_> {
    fn literal(&mut self, id: ExprId) -> Result<Term> {
        self.nested(self.span(id), |this| {
            let all = |this: &mut Self, list| {
                this.list(list).into_iter().map(|id| this.literal(id)).collect::<Result<Vec<_>>>()
            };
            Ok(match this.get(id) {
                Expr::Bool(_) | Expr::Int(_) | Expr::Float(_) | Expr::Infinity | Expr::String(_) => {
                    this.expression(id)?.term
                }
                Expr::Absent => this.store().atom("<>"),
                Expr::Name(name) => this.store().app(name, &[]),
                Expr::Call(name, arguments) => all(this, arguments).map(|terms| this.store().app(name, &terms))?,
                Expr::Binary(name, left, right) => {
                    let operands = [this.literal(left)?, this.literal(right)?];
                    this.store().app(name, &operands)
                }
                Expr::Set(members) => all(this, members).map(|terms| this.term("set", &terms))?,
                Expr::Tuple(fields) => all(this, fields).map(|terms| this.term("tuple", &terms))?,
                Expr::Array(elements) => all(this, elements).map(|terms| this.list_term(&terms))?,
                Expr::Grid(sizes, elements) => {
                    let (index_sets, elements) = (this.grid_index_sets(sizes), all(this, elements)?);
                    this.array_term(&index_sets, &elements)
                }
                _ => return Err(this.error(this.span(id), "expected a literal value")),
            })
        })
    }
}
