//! The functions of one name, and the choice among them.
//!
//! The overload that needs the least coercion wins. Among equals the model's own beats the library's, and then the
//! one with the tightest parameters. The model's own also beats the library's if it needs more coercion but gives the
//! same type, so that no name in the library can capture a call that the model meant for itself.

use std::rc::Rc;

use indexmap::IndexMap;
use rewrite_engine::Symbol;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::generics::{Generics, looseness};
use super::scope::Scope;
use super::types::{Base, Type};
use super::{Lowerer, Result};
use crate::Diagnostic;
use crate::sources::Span;
use crate::syntax::ast::{Expr, FunctionItem};

/// At most this many signatures are listed when none fits.
const MOST_SIGNATURES: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Model,
    Builtin,
    Library,
}

/// What a call becomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A term with this functor, which the evaluator or the rules know: a built-in or an annotation.
    Primitive(Symbol),
    /// A term with the function's own name, and an entry among the model's functions.
    Global,
    /// The body, with the arguments put in.
    Inline,
    /// `apply(Name, Arguments)`
    Apply,
}

/// One declaration of a function.
pub struct Overload {
    pub id: usize,
    pub item: Rc<FunctionItem>,
    pub origin: Origin,
    pub role: Role,
    pub parameters: Vec<Type>,
    pub result: Type,
}

/// An overload, with the types that it has in one call.
pub struct Resolution {
    pub overload: Rc<Overload>,
    pub generics: Generics,
    pub parameters: Vec<Type>,
    pub result: Type,
}

/// A name, whether it stands in the library, and the types of the arguments.
type Call = (Symbol, bool, SmallVec<[Type; 3]>);

#[derive(Default)]
pub struct Overloads {
    declared: IndexMap<Symbol, Vec<Rc<FunctionItem>>, FxBuildHasher>,
    /// By name, and whether they are the library's.
    signatures: FxHashMap<(Symbol, bool), Vec<Rc<Overload>>>,
    resolved: FxHashMap<Call, Option<Rc<Resolution>>>,
    count: usize,
}

impl Overloads {
    pub fn declare(&mut self, item: Rc<FunctionItem>) {
        self.declared.entry(item.head.name).or_default().push(item);
    }

    /// The names of the model's own functions.
    pub fn declared_names(&self) -> impl Iterator<Item = Symbol> {
        self.declared.keys().copied()
    }
}

impl Overload {
    pub fn fit(self: &Rc<Self>, arguments: &[Type]) -> Option<Resolution> {
        let generics =
            Generics::infer(&self.parameters, arguments).filter(|_| self.parameters.len() == arguments.len())?;
        let parameters = self.parameters.iter().map(|parameter| generics.apply(parameter)).collect::<Option<_>>()?;
        Some(Resolution { overload: self.clone(), parameters, result: generics.apply(&self.result)?, generics })
    }

    /// A declaration with no body, as FlatZinc has them, gives way to any definition.
    fn rank(&self) -> u32 {
        match self.origin {
            Origin::Model if self.item.head.value.is_none() => 2,
            Origin::Model | Origin::Builtin => 0,
            Origin::Library => 1,
        }
    }
}

impl Resolution {
    fn cost(&self, arguments: &[Type]) -> Option<(u32, u32, u32)> {
        let coercion =
            arguments.iter().zip(&self.parameters).map(|(from, to)| from.distance(to)).sum::<Option<u32>>()?;
        let looseness = self.overload.parameters.iter().zip(arguments).map(|(to, from)| looseness(to, from)).sum();
        Some((coercion, self.overload.rank(), looseness))
    }
}

fn cheapest<'a>(overloads: impl Iterator<Item = &'a Rc<Overload>>, arguments: &[Type]) -> Option<Resolution> {
    let fits = overloads.filter_map(|overload| overload.fit(arguments));
    fits.filter_map(|fit| Some((fit.cost(arguments)?, fit))).min_by_key(|(cost, _)| *cost).map(|(_, fit)| fit)
}

fn best(overloads: &[Rc<Overload>], arguments: &[Type]) -> Option<Resolution> {
    let best = cheapest(overloads.iter(), arguments)?;
    let own = overloads.iter().filter(|it| it.origin == Origin::Model && it.item.head.value.is_some());
    let replaces = |own: &Resolution| best.overload.origin == Origin::Library && own.result.base == best.result.base;
    Some(cheapest(own, arguments).filter(replaces).unwrap_or(best))
}

impl Lowerer<'_> {
    pub(super) fn resolve(&mut self, name: Symbol, arguments: &[Type]) -> Result<Option<Rc<Resolution>>> {
        let call = (name, self.scope.is_library, arguments.into());
        self.resolve_call(call)
    }

    pub(super) fn resolve_call(&mut self, call: Call) -> Result<Option<Rc<Resolution>>> {
        if let Some(known) = self.overloads.resolved.get(&call) {
            return Ok(known.clone());
        }
        let resolution = best(&self.visible(call.0, call.1)?, &call.2).map(Rc::new);
        self.overloads.resolved.insert(call, resolution.clone());
        Ok(resolution)
    }

    pub(super) fn has_overloads(&mut self, name: Symbol) -> Result<bool> {
        match self.overloads.signatures.get(&(name, true)) {
            Some(known) if !known.is_empty() => Ok(true),
            _ => Ok(!self.visible(name, self.scope.is_library)?.is_empty()),
        }
    }

    /// The overloads that a call could mean.
    fn visible(&mut self, name: Symbol, in_library: bool) -> Result<Vec<Rc<Overload>>> {
        let mut overloads = if in_library { Vec::new() } else { self.signatures(name, false)? };
        overloads.extend(self.signatures(name, true)?);
        Ok(overloads)
    }

    pub(super) fn signatures(&mut self, name: Symbol, of_library: bool) -> Result<Vec<Rc<Overload>>> {
        if let Some(known) = self.overloads.signatures.get(&(name, of_library)) {
            return Ok(known.clone());
        }
        // A call in the domain of a parameter cannot mean the function that is being declared.
        self.overloads.signatures.insert((name, of_library), Vec::new());
        let mut overloads: Vec<Rc<Overload>> = Vec::new();
        for (item, origin) in self.declarations_of(name, of_library)? {
            let scope = Scope { is_library: of_library, ..Scope::default() };
            let (overload, _) = self.within(scope, |this| this.overload(item, origin))?;
            let defines = |it: &Overload| it.item.head.value.is_some() && it.parameters == overload.parameters;
            if let Some(earlier) = overloads.iter().find(|earlier| defines(earlier) && defines(&overload)) {
                let what = format!("`{}` is defined twice with these types of parameter", self.name(name));
                return Err(self.twice(overload.item.head.span, earlier.item.head.span, what));
            }
            overloads.push(Rc::new(overload));
        }
        self.overloads.resolved.retain(|call, _| call.0 != name);
        self.overloads.signatures.insert((name, of_library), overloads.clone());
        Ok(overloads)
    }

    fn declarations_of(&mut self, name: Symbol, of_library: bool) -> Result<Vec<(Rc<FunctionItem>, Origin)>> {
        if !of_library {
            let declared = self.overloads.declared.get(&name).into_iter().flatten();
            return Ok(declared.map(|item| (item.clone(), Origin::Model)).collect());
        }
        let name = self.name(name).to_owned();
        let items = self.library.declarations(&name, &mut self.reader)?.into_iter();
        Ok(items.map(|it| (it.function, if it.is_builtin { Origin::Builtin } else { Origin::Library })).collect())
    }

    fn overload(&mut self, item: Rc<FunctionItem>, origin: Origin) -> Result<Overload> {
        let mut parameters = Vec::new();
        for parameter in item.parameters.iter() {
            let ty = self.declared(parameter.declared)?.ty;
            // A later domain may mention this parameter. Only the type of that domain matters here.
            self.bind(parameter.name, super::Typed::new(rewrite_engine::Term::NIL, ty.clone()));
            parameters.push(ty);
        }
        let result = self.declared(item.head.declared)?.ty;
        let role = self.role(&item, origin, &result);
        self.overloads.count += 1;
        Ok(Overload { id: self.overloads.count, item, origin, role, parameters, result })
    }

    fn role(&self, item: &FunctionItem, origin: Origin, result: &Type) -> Role {
        let is_marked = |mark| origin == Origin::Library && self.find_annotation(item.head.annotations, mark).is_some();
        if origin == Origin::Builtin || (result.base == Base::Ann && item.head.value.is_none()) {
            let mark = self.find_annotation(item.head.annotations, "functor").filter(|_| origin == Origin::Builtin);
            let functor = mark.and_then(|mark| match self.get(mark) {
                Expr::Call(_, arguments) => self.reader.ast.list(arguments).first().map(|&first| self.get(first)),
                _ => None,
            });
            return Role::Primitive(if let Some(Expr::String(functor)) = functor { functor } else { item.head.name });
        }
        // `colgen.mzn` carries no marks, since MiniZinc reads it too.
        let is_design = origin == Origin::Library && self.name(item.head.name).starts_with("colgen_");
        if is_marked("inline") {
            Role::Inline
        } else if item.head.value.is_none() || is_design || is_marked("global") {
            Role::Global
        } else {
            Role::Apply
        }
    }

    /// The error for a call that no overload fits.
    pub(super) fn misfit(
        &mut self,
        name: Symbol,
        arguments: &[Type],
        in_library: bool,
        span: Span,
    ) -> Result<Diagnostic> {
        let overloads = self.visible(name, in_library)?;
        if overloads.is_empty() {
            return Ok(self.unknown_function(name, span));
        }
        let list = |types: &[Type]| types.iter().map(|ty| self.spell(ty)).collect::<Vec<_>>().join(", ");
        let error = self.error(span, format!("type error: `{}` cannot take ({})", self.name(name), list(arguments)));
        let fixed: Vec<Type> = arguments.iter().map(|argument| argument.with_var(false)).collect();
        if let Some(fit) = best(&overloads, &fixed) {
            let position =
                arguments.iter().zip(&fit.parameters).position(|(given, taken)| given.is_var && !taken.is_var);
            let position = position.map_or(1, |position| position + 1);
            return Ok(error.with_help(format!("argument {position} must be fixed: a variable is not supported there")));
        }
        let same_length = overloads.iter().any(|overload| overload.parameters.len() == arguments.len());
        let likely = overloads.iter().filter(|overload| !same_length || overload.parameters.len() == arguments.len());
        let signatures: Vec<_> = likely.take(MOST_SIGNATURES).map(|it| format!("({})", list(&it.parameters))).collect();
        Ok(error.with_help(format!("it takes {}", signatures.join("\nor "))))
    }
}
