//! The bodies of functions: one instance for each choice of the type variables.

use rewrite_engine::{Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::generics::Generics;
use super::overloads::{Origin, Resolution, Role};
use super::scope::Scope;
use super::type_insts::Declared;
use super::types::{Base, Type};
use super::{Lowerer, Result, Typed};
use crate::Function;
use crate::sources::Span;

/// A generic function that calls itself with ever larger types would have no end of instances.
const MOST_NESTED_INSTANCES: usize = 12;

struct Instance {
    function: Function,
    role: Role,
    /// Whether its last parameter is the path of the call.
    takes_path: bool,
    /// Whether it may declare variables though it is recursive. The library's functions, and fixed ones, may not.
    may_decide: bool,
}

#[derive(Default)]
pub struct Instances {
    all: Vec<Instance>,
    by_overload: FxHashMap<(usize, Generics), usize>,
    names: FxHashSet<String>,
    /// The instances whose bodies are being lowered, outermost first, each with its overload.
    open: Vec<(usize, usize)>,
}

impl Instances {
    fn add(&mut self, function: Function, role: Role, may_decide: bool) -> usize {
        self.all.push(Instance { function, role, takes_path: false, may_decide });
        if role == Role::Apply {
            self.call_by_name(self.all.len() - 1);
        }
        self.all.len() - 1
    }

    /// Gives an instance a name of its own for `apply`.
    fn call_by_name(&mut self, instance: usize) {
        let Instance { function, role, .. } = &mut self.all[instance];
        let mut names = std::iter::once(function.name.clone()).chain((2..).map(|n| format!("{}_{n}", function.name)));
        function.name = names.find(|name| !self.names.contains(name)).unwrap_or_default();
        self.names.insert(function.name.clone());
        *role = Role::Apply;
    }

    /// Keeps a name for a variable with a definition.
    pub fn reserve(&mut self, name: &str) {
        self.names.insert(name.to_owned());
    }

    /// Adds the definition of a variable, under the name that was kept for it.
    pub fn define(&mut self, function: Function) -> usize {
        self.all.push(Instance { function, role: Role::Apply, takes_path: false, may_decide: true });
        self.all.len() - 1
    }

    pub fn body_mut(&mut self, instance: usize) -> &mut Option<Term> {
        &mut self.all[instance].function.body
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// The functions that terms refer to, among the first `count` instances.
    pub fn into_functions(self, count: usize) -> Vec<Function> {
        let mut functions: Vec<Function> = Vec::new();
        let mut globals = FxHashMap::<_, usize>::default();
        for Instance { function, role, .. } in self.all.into_iter().take(count) {
            let key = (role == Role::Global).then(|| (function.name.clone(), function.parameters.len()));
            match key.map(|key| *globals.entry(key).or_insert(functions.len())) {
                // Only the design predicates have several instances, and no one body fits them all.
                Some(first) if first < functions.len() => {
                    functions[first].body = functions[first].body.and(Some(Term::TRUE))
                }
                _ if role == Role::Inline => {}
                _ => functions.push(function),
            }
        }
        functions
    }

    /// Notes that an instance is called. If its body is still open, then every open one from there on is recursive.
    fn note_call(&mut self, instance: usize) {
        let Some(position) = self.open.iter().position(|&(open, _)| open == instance) else { return };
        for &(open, _) in &self.open[position..] {
            // Its body is not yet known, so assume the most that its type allows.
            let open = &mut self.all[open];
            open.function.is_recursive = true;
            open.function.is_var |= open.may_decide;
            open.takes_path |= open.may_decide;
        }
    }
}

impl Lowerer<'_> {
    /// The term of a call, and whether it depends on variables besides its arguments.
    pub(super) fn call_instance(
        &mut self,
        resolution: &Resolution,
        mut arguments: Vec<Term>,
        span: Span,
    ) -> Result<(Term, bool)> {
        let number = self.instance(resolution, span)?;
        self.instances.note_call(number);
        let Instance { function, role, takes_path, .. } = &self.instances.all[number];
        let (role, is_var, takes_path) = (*role, function.is_var, *takes_path);
        let term = match (role, function.body) {
            (Role::Global, _) => self.store().app(resolution.overload.item.head.name, &arguments),
            (Role::Inline, Some(body)) => self.substitute(body, &function.parameters.clone(), &arguments, span),
            _ => {
                let name = function.name.clone();
                arguments.extend(takes_path.then(|| self.path()));
                self.apply(&name, &arguments)
            }
        };
        Ok((term, is_var))
    }

    pub(super) fn apply(&mut self, name: &str, arguments: &[Term]) -> Term {
        let parts = [self.store().string(name), self.store().list(arguments)];
        self.term("apply", &parts)
    }

    /// An entry for a function whose parameters and body are still to come.
    pub(super) fn function(&mut self, name: Symbol, result: &Type, span: Span) -> Function {
        Function {
            name: self.name(name).to_owned(),
            is_global: false,
            parameters: Vec::new(),
            parameter_types: Vec::new(),
            var_parameters: Vec::new(),
            var_result: result.is_var,
            result: self.type_term(&Declared::unrestricted(result.clone())),
            body: None,
            is_var: false,
            is_total: false,
            is_recursive: false,
            location: self.location(span),
        }
    }

    pub(super) fn instance(&mut self, resolution: &Resolution, call: Span) -> Result<usize> {
        let (overload, head) = (&resolution.overload, &resolution.overload.item.head);
        let key = (overload.id, resolution.generics.clone());
        if let Some(&known) = self.instances.by_overload.get(&key) {
            return Ok(known);
        }
        if head.value.is_none() && resolution.result != Type::VAR_BOOL {
            return Err(self.error(call, format!("`{}` is declared, but has no definition", self.name(head.name))));
        }
        if self.instances.open.iter().filter(|(_, open)| *open == overload.id).count() >= MOST_NESTED_INSTANCES {
            let (name, limit) = (self.name(head.name), MOST_NESTED_INSTANCES);
            return Err(self.error(call, format!("`{name}` calls itself with new types, past the limit of {limit}")));
        }
        let mut function = self.function(head.name, &resolution.result, head.span);
        function.is_global = overload.role == Role::Global;
        function.is_total = self.find_annotation(head.annotations, "promise_total").is_some();
        let number =
            self.instances.add(function, overload.role, resolution.result.is_var && overload.origin == Origin::Model);
        self.instances.by_overload.insert(key, number);
        self.instances.open.push((number, overload.id));
        let scope = Scope {
            generics: Some(resolution.generics.clone()),
            is_library: overload.origin != Origin::Model,
            caller: Some(self.store().fresh_variable("path")),
            ..Scope::default()
        };
        let (body, scope) = self.within(scope, |this| this.body(resolution))?;
        self.instances.open.pop();
        self.close(number, body, scope, head.span)?;
        Ok(number)
    }

    /// Binds the parameters, and lowers the body under the conditions that their types impose.
    fn body(&mut self, resolution: &Resolution) -> Result<Option<Term>> {
        let item = &resolution.overload.item;
        let mut conditions = Vec::new();
        for (parameter, ty) in item.parameters.iter().zip(&resolution.parameters) {
            let declared = self.declared(parameter.declared)?;
            let value = Typed::new(self.fresh(parameter.name, parameter.span), ty.clone());
            conditions.extend(self.argument_conditions(&value, &declared, parameter, item.head.name));
            self.require_new(parameter.name, parameter.span, 0)?;
            self.bind(parameter.name, value);
        }
        let Some(body) = item.head.value else { return Ok(None) };
        let declared = Declared { ty: resolution.result.clone(), ..self.declared(item.head.declared)? };
        let mut result = self.definition(body, &declared, item.head.name)?;
        if let Some(condition) = self.domain_condition_of(&declared) {
            let items = [self.term("=", &[condition.0, result]), self.constraint(condition.1, item.head.span)];
            result = self.let_term(&items, condition.0);
        }
        if resolution.overload.origin == Origin::Model {
            let annotations = self.annotations_except(item.head.annotations, &["promise_total"]);
            result = self.annotated(result, &annotations)?;
        }
        Ok(Some(if resolution.result.base == Base::Bool {
            conditions.push(result);
            self.store().app(Symbol::AND, &conditions)
        } else {
            let items: Vec<_> = conditions.into_iter().map(|it| self.constraint(it, item.head.span)).collect();
            self.let_term(&items, result)
        }))
    }

    fn close(&mut self, number: usize, body: Option<Term>, scope: Scope, span: Span) -> Result<()> {
        let takes_path = self.instances.all[number].takes_path || scope.paths > 0;
        let mut var_parameters: Vec<bool> = scope.locals.iter().map(|local| local.value.ty.is_var).collect();
        var_parameters.extend(takes_path.then_some(false));
        let mut parameters = Vec::new();
        for local in scope.locals {
            parameters.push((local.value.term, self.type_term(&Declared::unrestricted(local.value.ty))));
        }
        if takes_path {
            parameters.extend(scope.caller.map(|path| (path, self.term("path", &[]))));
        }
        let instance = &mut self.instances.all[number];
        let is_recursive = instance.function.is_recursive;
        (instance.function.parameters, instance.function.parameter_types) = parameters.into_iter().unzip();
        instance.function.is_var |= scope.mentions_variables || body.is_none();
        instance.function.var_parameters = var_parameters;
        instance.function.body = body;
        if takes_path && is_recursive && !instance.takes_path {
            return Err(
                self.error(span, "a recursive function that is fixed, or the library's, cannot declare variables")
            );
        }
        instance.takes_path = takes_path;
        match instance.role {
            Role::Global if takes_path => return Err(self.error(span, "a global constraint cannot declare variables")),
            Role::Inline if takes_path => self.instances.call_by_name(number),
            _ => {}
        }
        Ok(())
    }

    /// Checks the types in the model's functions that nothing calls. A generic one has no types until it is called.
    pub(super) fn check_uncalled_functions(&mut self) -> Result<()> {
        for name in self.overloads.declared_names().collect::<Vec<_>>() {
            for overload in self.signatures(name, false)? {
                let is_generic = overload.parameters.iter().any(|ty| ty.has(|base| matches!(base, Base::Generic(..))));
                if let Some(resolution) = overload.fit(&overload.parameters).filter(|_| !is_generic)
                    && overload.role == Role::Apply
                {
                    self.instance(&resolution, overload.item.head.span)?;
                }
            }
        }
        Ok(())
    }
}
