//! Array literals, accesses and slices.

use rewrite_engine::{Symbol, Term};

use super::type_insts::Declared;
use super::types::{Base, Type};
use super::{Lowerer, Result, Typed};
use crate::sources::Span;
use crate::syntax::ast::{Expr, ExprId, List};

impl Lowerer<'_> {
    pub(super) fn array_term(&mut self, index_sets: &[Term], elements: &[Term]) -> Term {
        let arguments = [&[self.store().list(index_sets)], elements].concat();
        self.term("array", &arguments)
    }

    /// An array that is counted from 1.
    pub(super) fn list_term(&mut self, elements: &[Term]) -> Term {
        let index_set = self.first_integers(elements.len());
        self.array_term(&[index_set], elements)
    }

    pub(super) fn array_literal(&mut self, id: ExprId, sizes: Option<ExprId>, elements: List) -> Result<Typed> {
        let (mut terms, element) = self.elements(elements, Some(id))?;
        // The variable of a Boolean `_` belongs to the array, since as an element it may be wanted false.
        let mut locals = Vec::new();
        for (term, id) in terms.iter_mut().zip(self.list(elements)).filter(|_| element.base == Base::Bool) {
            if let (Expr::Anonymous, Some(&[items, variable])) = (self.get(id), self.parts(*term, "let").as_deref()) {
                locals.extend(self.reader.store.list_items(items).unwrap_or_default());
                *term = variable;
            }
        }
        let index_sets = match sizes {
            Some(sizes) => self.grid_index_sets(sizes),
            None => vec![self.first_integers(terms.len())],
        };
        let array = self.array_term(&index_sets, &terms);
        Ok(Typed::new(self.let_term(&locals, array), Type::array(vec![Type::INT; index_sets.len()], element)))
    }

    pub(super) fn grid_index_sets(&mut self, sizes: ExprId) -> Vec<Term> {
        let sizes = if let Expr::Tuple(sizes) = self.get(sizes) { self.list(sizes) } else { Default::default() };
        let index_set =
            |size| if let Expr::Int(size) = self.get(size) { Some(self.first_integers(size as usize)) } else { None };
        sizes.into_iter().filter_map(index_set).collect()
    }

    /// The elements of a literal, coerced to their common type. Only an `array` may hold `_`.
    pub(super) fn elements(&mut self, elements: List, array: Option<ExprId>) -> Result<(Vec<Term>, Type)> {
        let ids = self.list(elements);
        let mut terms = Vec::with_capacity(ids.len());
        // Data have long runs of one type. Each entry is the end of a run, and its type; `None` is that of `_`.
        let mut runs: Vec<(usize, Option<Type>)> = Vec::new();
        let mut common = Type::BOTTOM;
        for &id in &ids {
            let is_blank = array.is_some() && matches!(self.get(id), Expr::Anonymous);
            let (term, ty) =
                if is_blank { (Term::NIL, None) } else { self.expression(id).map(|it| (it.term, Some(it.ty)))? };
            terms.push(term);
            match runs.last_mut() {
                Some((end, last)) if *last == ty => *end += 1,
                _ => {
                    common = self.admit(&common, ty.as_ref().unwrap_or(&Type::BOTTOM.with_var(true)), id)?;
                    runs.push((terms.len(), ty));
                }
            }
        }
        if let Some(array) = array.filter(|_| runs.iter().any(|(_, ty)| ty.is_none())) {
            let declared = self.blank_type(array, &common);
            common = self.admit(&common, &declared.ty, array)?;
        }
        let mut start = 0;
        for (end, ty) in runs {
            for at in (start..end).take_while(|_| ty.as_ref().is_none_or(|ty| ty.base != common.base)) {
                let value = match &ty {
                    Some(ty) => Typed::new(terms[at], ty.clone()),
                    None => self.blank(array.unwrap_or(ids[at]), &common)?,
                };
                terms[at] = self.coerce(value, &common, self.span(ids[at]))?;
            }
            start = end;
        }
        Ok((terms, common))
    }

    /// The common type of a literal's elements, once it has one more.
    fn admit(&self, common: &Type, ty: &Type, id: ExprId) -> Result<Type> {
        if ty.is_array() {
            let error = self.error(self.span(id), "type error: an array cannot be an element of an array or a set");
            return Err(error.with_help("write two dimensions as `[| 1, 2 | 3, 4 |]`, and join arrays with `++`"));
        }
        common.join(ty).ok_or_else(|| {
            let (own, others) = (self.spell(ty), self.spell(common));
            self.error(
                self.span(id),
                format!("type error: this element is `{own}`, but those before it are `{others}`"),
            )
        })
    }

    /// The type of `_` in a literal: as declared, or else that of the other elements.
    fn blank_type(&self, literal: ExprId, others: &Type) -> Declared {
        match &self.scope.blanks {
            Some((declared_for, declared)) if *declared_for == literal => declared.clone(),
            _ if others.base == Base::Bottom => Declared::unrestricted(Type::INT.with_var(true)),
            _ => Declared::unrestricted(others.with_var(true)),
        }
    }

    /// `_`, a new variable with no name.
    pub(super) fn blank(&mut self, literal: ExprId, others: &Type) -> Result<Typed> {
        let (declared, span) = (self.blank_type(literal, others), self.span(literal));
        let variable = self.fresh(Symbol::ANONYMOUS, span);
        let local = self.local_variable(variable, &declared, span)?;
        let value = self.decoded(variable, &declared, span)?;
        Ok(Typed::new(self.let_term(&[local], value.term), value.ty))
    }

    /// The index set of one dimension, counted from 0.
    pub(super) fn index_set(&mut self, array: &Typed, dimension: usize) -> Typed {
        let indices = array.ty.indices();
        let term = match indices.len() {
            1 => self.term("index_set", &[array.term]),
            count => self.term(&format!("index_set_{}of{count}", dimension + 1), &[array.term]),
        };
        Typed::new(term, Type::set(indices[dimension].clone()))
    }

    pub(super) fn access(&mut self, array: ExprId, indices: List, span: Span) -> Result<Typed> {
        let array = self.indexed(array)?;
        let (dimensions, ids) = (array.ty.indices(), self.list(indices));
        let mut terms = vec![array.term];
        let (mut kept, mut is_var) = (Vec::new(), false);
        match dimensions {
            [tuple] if ids.len() > 1 && tuple.fields().len() == ids.len() => terms.push(self.tuple_index(tuple, &ids)?),
            _ if dimensions.len() == ids.len() => {
                for (dimension, &id) in ids.iter().enumerate() {
                    let (index, is_slice) = self.index(&array, dimension, id)?;
                    if index.ty.present().is_some() {
                        return self.library_call("element", vec![index, array], span);
                    }
                    kept.extend(is_slice.then(|| dimensions[dimension].clone()));
                    is_var |= index.ty.is_var;
                    terms.push(index.term);
                }
            }
            _ => {
                let (ty, given) = (self.spell(&array.ty), ids.len());
                let indices = if given == 1 { "index does" } else { "indices do" };
                return Err(self.error(span, format!("type error: {given} {indices} not fit an `{ty}`")));
            }
        }
        let element = array.ty.element();
        if is_var && !kept.is_empty() {
            return Err(self.unsupported(span, "variable indices in a slice"));
        }
        if is_var && !element.can_be_decided() {
            return Err(self.unsupported(span, &format!("variable indices into an `{}`", self.spell(&array.ty))));
        }
        let element = if is_var { element.with_var(true) } else { element.clone() };
        let ty = if kept.is_empty() { element } else { Type::array(kept, element) };
        Ok(Typed::new(self.store().app(Symbol::BRACKETS, &terms), ty))
    }

    fn indexed(&mut self, id: ExprId) -> Result<Typed> {
        let value = self.expression(id)?;
        match &value.ty.base {
            Base::Array(..) => Ok(value),
            Base::Set(member) if !value.ty.is_var => {
                Ok(Typed::new(self.term("set2array", &[value.term]), Type::list(Type::clone(member))))
            }
            _ => {
                Err(self.error(self.span(id), format!("type error: this is `{}`, not an array", self.spell(&value.ty))))
            }
        }
    }

    /// `on[a, b]`, for an array over a set of tuples.
    fn tuple_index(&mut self, tuple: &Type, ids: &[ExprId]) -> Result<Term> {
        let fields = ids.iter().zip(tuple.fields());
        let fields =
            fields.map(|(&id, field)| Ok(self.expression_as(id, field, "an index into a set of tuples")?.term));
        let fields = fields.collect::<Result<Vec<_>>>()?;
        Ok(self.term("tuple", &fields))
    }

    /// An index, and whether it is a slice.
    fn index(&mut self, array: &Typed, dimension: usize, id: ExprId) -> Result<(Typed, bool)> {
        let (wanted, span) = (&array.ty.indices()[dimension], self.span(id));
        let is_omitted = |end| matches!(self.get(end), Expr::Omitted);
        let index = match self.get(id) {
            Expr::OpenRange { low, high, above: false, below: false } if is_omitted(low) && is_omitted(high) => {
                Typed::new(self.term("all", &[]), Type::set(wanted.clone()))
            }
            Expr::OpenRange { .. } => {
                let whole = self.index_set(array, dimension);
                self.open_range(id, Some(whole))?
            }
            _ => self.expression(id)?,
        };
        if matches!(index.ty.base, Base::Set(_)) {
            let set = self.convert(index, &Type::set(wanted.clone()), span, &|_| "a slice".to_owned())?;
            return Ok((Typed::new(self.term("slice", &[set]), Type::INT), true));
        }
        if index.ty.present().is_some() && array.ty.indices().len() == 1 {
            return Ok((index, false));
        }
        let wanted = wanted.with_var(index.ty.is_var && wanted.is_integral());
        let term = self.convert(index, &wanted, span, &|_| "this index".to_owned())?;
        Ok((Typed::new(term, wanted), false))
    }
}
