//! Enums. In terms an enum is the set `1..n`; its names come back only when a value is shown.

use rewrite_engine::{Symbol, Term, View};
use rustc_hash::FxHashMap;

use super::declarations::{Meaning, Sort};
use super::type_insts::Declared;
use super::types::{Base, Type};
use super::{Lowerer, Result, Typed};
use crate::sources::Span;
use crate::syntax::ast::{Expr, ExprId, List};

/// What stands between two `++` in the definition of an enum.
#[derive(Clone, Copy)]
enum Part {
    /// `{a, b}`
    Names(List),
    /// `anon_enum(n)`
    Anonymous(ExprId),
    /// `F(S)`, or `_(S)` with no name.
    Constructor(Option<Symbol>, ExprId),
}

/// The number of an enum among the declarations, and of one of its parts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PartId(usize, usize);

#[derive(Clone)]
struct LoweredPart {
    /// How many members come before it.
    offset: Term,
    /// The set that a constructor takes its argument from.
    arguments: Option<Typed>,
}

#[derive(Default)]
pub struct Enums {
    parts: FxHashMap<usize, Vec<Part>>,
    /// Each with its position in its part, counted from 1.
    members: FxHashMap<Symbol, (PartId, usize, Span)>,
    constructors: FxHashMap<Symbol, PartId>,
    lowered: FxHashMap<PartId, LoweredPart>,
    /// The array of its members' names, for each enum.
    names: FxHashMap<Symbol, Term>,
}

impl Enums {
    pub fn has_member(&self, name: Symbol) -> bool {
        self.members.contains_key(&name)
    }

    pub fn members(&self) -> impl Iterator<Item = Symbol> {
        self.members.keys().copied()
    }
}

impl Lowerer<'_> {
    /// Declares the members and constructors of every enum. The data must have been assigned.
    pub(super) fn declare_enum_members(&mut self) -> Result<()> {
        for number in 0..self.declarations.all.len() {
            let entry = &mut self.declarations.all[number];
            if entry.sort != Sort::Enum {
                continue;
            }
            let (declaration, json) = (entry.declaration, entry.json.take());
            let json = json.map(|entry| self.json_enum(&entry)).transpose()?;
            let value = json.or(declaration.value).ok_or_else(|| self.missing_value(&declaration))?;
            self.declarations.all[number].trailing = self.reader.ast.take_last_annotations(value);
            let parts = self.enum_parts(value)?;
            for (position, part) in parts.iter().enumerate() {
                self.declare_part(*part, PartId(number, position))?;
            }
            self.declarations.enums.parts.insert(number, parts);
        }
        Ok(())
    }

    fn enum_parts(&self, whole: ExprId) -> Result<Vec<Part>> {
        let (mut parts, mut waiting) = (Vec::new(), vec![whole]);
        while let Some(id) = waiting.pop() {
            match self.get(id) {
                Expr::Binary(name, left, right) if self.name(name) == "++" => waiting.extend([right, left]),
                Expr::Set(names) | Expr::Array(names) => parts.push(Part::Names(names)),
                Expr::Call(name, arguments) if arguments.len() == 1 => {
                    let argument = self.list(arguments)[0];
                    parts.push(match self.name(name) {
                        "anon_enum" => Part::Anonymous(argument),
                        "_" | "anon_enum_set" => Part::Constructor(None, argument),
                        _ => Part::Constructor(Some(name), argument),
                    });
                }
                _ => {
                    let forms =
                        "an enum is `{a, b}`, `anon_enum(n)`, `_(1..n)` or `Name(Set)`, or such parts joined by `++`";
                    return Err(self.error(self.span(id), "this does not define an enum").with_help(forms));
                }
            }
        }
        Ok(parts)
    }

    fn declare_part(&mut self, part: Part, id: PartId) -> Result<()> {
        if let Part::Constructor(Some(name), argument) = part
            && self.declarations.enums.constructors.insert(name, id).is_some()
        {
            return Err(
                self.error(self.span(argument), format!("the constructor `{}` is declared twice", self.name(name)))
            );
        }
        let Part::Names(names) = part else { return Ok(()) };
        for (position, member) in self.list(names).into_iter().enumerate() {
            let span = self.span(member);
            let Expr::Name(name) = self.get(member) else {
                return Err(self.error(span, "a member of an enum must be a name"));
            };
            let declared = self.declarations.find(name).map(|other| self.declarations.all[other].declaration.span);
            let listed = self.declarations.enums.members.insert(name, (id, position + 1, span)).map(|other| other.2);
            if let Some(earlier) = declared.or(listed) {
                return Err(self.twice(span, earlier, format!("`{}` is declared twice", self.name(name))));
            }
        }
        Ok(())
    }

    pub(super) fn lower_enum(&mut self, number: usize) -> Result<Meaning> {
        let declaration = self.declarations.all[number].declaration;
        let (mut count, mut names) = (self.int(0), Vec::new());
        for (position, part) in self.declarations.enums.parts[&number].clone().into_iter().enumerate() {
            let (size, arguments) = match part {
                Part::Names(members) => (self.int(members.len()), None),
                Part::Anonymous(size) => (self.expression_as(size, &Type::INT, "the size of an enum")?.term, None),
                Part::Constructor(_, set) => {
                    let set = self.constructor_domain(set)?;
                    (self.term("card", &[set.term]), Some(set))
                }
            };
            let lowered = LoweredPart { offset: count, arguments };
            count = self.plus(count, size);
            names.push(self.names_of_part(part, &lowered, count, declaration.name));
            self.declarations.enums.lowered.insert(PartId(number, position), lowered);
        }
        let names = names.into_iter().reduce(|all, more| self.term("++", &[all, more]));
        self.declarations.enums.names.extend(names.map(|names| (declaration.name, names)));
        let ends = [self.int(1), count];
        let set = self.term("..", &ends);
        let declared = Declared::unrestricted(Type::set(Type::par(Base::Enum(declaration.name))));
        Ok(self.parameter(&declaration, &declared, set, declaration.span))
    }

    fn constructor_domain(&mut self, id: ExprId) -> Result<Typed> {
        let set = self.expression(id)?;
        if set.ty.distance(&Type::set(Type::INT)) != Some(0) {
            return Err(self.error(self.span(id), "type error: a constructor takes an enum or a range of integers"));
        }
        self.library_call("contiguous", vec![set], self.span(id))
    }

    fn plus(&mut self, one: Term, other: Term) -> Term {
        match (self.reader.store.view(one), self.reader.store.view(other)) {
            (View::Int(0), _) => other,
            (View::Int(a), View::Int(b)) if a.checked_add(b).is_some() => self.store().int(a + b),
            _ => self.term("+", &[one, other]),
        }
    }

    /// The array of the names of a part's members, the last of which is number `last`.
    fn names_of_part(&mut self, part: Part, lowered: &LoweredPart, last: Term, owner: Symbol) -> Term {
        let member = self.store().fresh_variable("member");
        let (opening, source, mut shown) = match (part, &lowered.arguments) {
            (Part::Names(members), _) => {
                let members = self.list(members);
                let name = |id| if let Expr::Name(name) = self.get(id) { Some(self.string(name)) } else { None };
                let names: Vec<Term> = members.into_iter().filter_map(name).collect();
                return self.list_term(&names);
            }
            (Part::Constructor(Some(name), _), Some(set)) => {
                let shape = Declared::unrestricted(set.ty.clone()).inner().and_then(|it| self.special_shape(&it.ty));
                (format!("{}(", self.name(name)), set.term, Vec::from_iter(shape))
            }
            _ => {
                let one = self.int(1);
                let first = self.plus(lowered.offset, one);
                (format!("to_enum({},", self.name(owner)), self.term("..", &[first, last]), Vec::new())
            }
        };
        shown.insert(0, member);
        let pieces = [self.store().string(&opening), self.term("show", &shown), self.store().string(")")];
        let pieces = self.list_term(&pieces);
        let name = self.term("concat", &[pieces]);
        self.each(member, source, name)
    }

    /// A part of an enum, and the type of its members.
    fn lowered_part(&mut self, id: PartId, span: Span) -> Result<(LoweredPart, Type)> {
        self.meaning(id.0, span)?;
        let ty = Type::par(Base::Enum(self.declarations.all[id.0].declaration.name));
        Ok((self.declarations.enums.lowered[&id].clone(), ty))
    }

    pub(super) fn enum_member(&mut self, name: Symbol, span: Span) -> Result<Option<Typed>> {
        let Some(&(id, position, _)) = self.declarations.enums.members.get(&name) else { return Ok(None) };
        let ((part, ty), position) = (self.lowered_part(id, span)?, self.int(position));
        Ok(Some(Typed::new(self.plus(part.offset, position), ty)))
    }

    pub(super) fn is_constructor(&self, name: Symbol) -> bool {
        !self.scope.is_library && self.declarations.enums.constructors.contains_key(&name)
    }

    /// `F(x)`
    pub(super) fn construct(&mut self, name: Symbol, argument: ExprId, span: Span) -> Result<Typed> {
        self.shift(name, argument, "into_enum", span)
    }

    /// `F^-1(x)`
    pub(super) fn deconstruct(&mut self, name: Symbol, argument: ExprId, span: Span) -> Result<Typed> {
        if !self.is_constructor(name) {
            return Err(self.error(span, format!("`{}` is not a constructor of an enum", self.name(name))));
        }
        self.shift(name, argument, "out_of_enum", span)
    }

    /// Takes a value or a set between a constructor's arguments and its enum, by the library's `function`.
    fn shift(&mut self, name: Symbol, argument: ExprId, function: &str, span: Span) -> Result<Typed> {
        let (part, outer) = self.lowered_part(self.declarations.enums.constructors[&name], span)?;
        let domain = part.arguments.expect("a constructor has a set of arguments");
        let inner = Declared::unrestricted(domain.ty.clone()).inner().map_or(Type::INT, |member| member.ty);
        let (from, to) = if function == "into_enum" { (inner, outer) } else { (outer, inner) };
        let value = self.expression(argument)?;
        let (from, to) =
            if matches!(value.ty.base, Base::Set(_)) { (Type::set(from), Type::set(to)) } else { (from, to) };
        let (from, to) = (from.with_var(value.ty.is_var), to.with_var(value.ty.is_var));
        let role = |this: &Self| format!("the argument of `{}`", this.name(name));
        let value = Typed::new(self.convert(value, &from, self.span(argument), &role)?, from);
        let shifted = self.library_call(function, vec![value, domain, Typed::new(part.offset, Type::INT)], span)?;
        Ok(Typed::new(shifted.term, to))
    }

    /// The `Shape` of `docs/terms.md`, unless it is `plain`.
    pub(super) fn special_shape(&mut self, ty: &Type) -> Option<Term> {
        ty.has(is_shown_specially).then(|| self.shape(ty))
    }

    pub(super) fn shape(&mut self, ty: &Type) -> Term {
        let mut shapes = |types: &[Type]| types.iter().map(|ty| self.shape(ty)).collect::<Vec<_>>();
        let (functor, parts) = match &ty.base {
            _ if !ty.has(is_shown_specially) => ("plain", Vec::new()),
            Base::Enum(name) => ("enum", vec![self.declarations.enums.names[name]]),
            Base::Optional(present) => ("optional", vec![self.shape(present)]),
            Base::Set(member) => ("set_of", vec![self.shape(member)]),
            Base::Array(indices, element) => {
                let indices = shapes(indices);
                ("array_of", vec![self.store().list(&indices), self.shape(element)])
            }
            Base::Record(names, fields) => {
                let fields = shapes(fields);
                let names: Vec<Term> = names.iter().map(|&name| self.string(name)).collect();
                ("record", vec![self.store().list(&names), self.store().list(&fields)])
            }
            _ => ("tuple", shapes(ty.fields())),
        };
        self.term(functor, &parts)
    }
}

fn is_shown_specially(base: &Base) -> bool {
    matches!(base, Base::Enum(_) | Base::Record(..) | Base::Optional(_))
}
