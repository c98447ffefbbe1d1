//! Type variables: what they stand for in one call.

use rewrite_engine::Symbol;

use super::types::{Base, Genus, Type};

/// A type for each type variable of a signature.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Generics(Vec<(Symbol, Type)>);

impl Generics {
    /// The least types under which the arguments could fit the parameters. Whether they do is still to be checked.
    pub fn infer(parameters: &[Type], arguments: &[Type]) -> Option<Self> {
        let mut generics = Generics::default();
        generics.bind_all(parameters, arguments)?;
        Some(generics)
    }

    fn bind_all(&mut self, patterns: &[Type], actuals: &[Type]) -> Option<()> {
        patterns.iter().zip(actuals).try_for_each(|(pattern, actual)| self.bind(pattern, actual))
    }

    fn bind(&mut self, pattern: &Type, actual: &Type) -> Option<()> {
        match (&pattern.base, &actual.base) {
            (Base::Generic(..), Base::Array(..)) => None,
            (Base::Generic(name, Genus::Any), _) => self.widen(*name, actual.clone()),
            (Base::Generic(..), Base::Optional(_)) => None,
            (Base::Optional(pattern), _) => self.bind(pattern, actual.present().unwrap_or(actual)),
            (Base::Generic(name, Genus::Value), _)
            | (Base::Generic(name, Genus::Enum), Base::Enum(_) | Base::Bottom) => {
                self.widen(*name, actual.with_var(false))
            }
            (Base::Generic(name, Genus::Enum), _) => self.widen(*name, Type::INT),
            (Base::Set(pattern), Base::Set(actual)) => self.bind(pattern, actual),
            (Base::Array(..), Base::Set(member)) => self.bind(pattern, &Type::list(Type::clone(member))),
            (Base::Array(patterns, pattern), Base::Array(indices, element)) => {
                match &patterns[..] {
                    [Type { base: Base::Generic(name, Genus::Value), .. }] if indices.len() > 1 => {
                        self.widen(*name, Type::par(Base::Indices(indices.clone())))?;
                    }
                    _ => self.bind_all(patterns, indices)?,
                }
                self.bind(pattern, element)
            }
            _ => self.bind_all(pattern.fields(), actual.fields()),
        }
    }

    fn widen(&mut self, name: Symbol, to_hold: Type) -> Option<()> {
        match self.0.iter_mut().find(|(known, _)| *known == name) {
            Some((_, bound)) => *bound = bound.join(&to_hold)?,
            None => self.0.push((name, to_hold)),
        }
        Some(())
    }

    /// The pattern with its type variables replaced. `None` if several dimensions would stand for one value.
    pub fn apply(&self, pattern: &Type) -> Option<Type> {
        Some(match &pattern.base {
            Base::Generic(name, genus) => match (self.get(*name), genus) {
                (Base::Indices(_), _) => return None,
                (Base::Bottom, Genus::Enum) => Type::INT.with_var(pattern.is_var),
                (_, Genus::Any) => self.find(*name).cloned().unwrap_or(Type::BOTTOM),
                (base, _) => Type::par(base).with_var(true).with_var(pattern.is_var),
            },
            Base::Set(member) => Type::set(self.apply(member)?).with_var(pattern.is_var),
            Base::Optional(present) => Type::optional(self.apply(present)?).with_var(pattern.is_var),
            Base::Array(indices, element) => {
                let mut actual = Vec::new();
                for index in &indices[..] {
                    let bound =
                        if let Base::Generic(name, _) = index.base { self.get(name) } else { index.base.clone() };
                    match bound {
                        Base::Indices(several) => actual.extend_from_slice(&several),
                        Base::Bottom => actual.push(Type::INT),
                        one => actual.push(Type::par(one)),
                    }
                }
                Type::array(actual, self.apply(element)?)
            }
            Base::Tuple(fields) | Base::Record(_, fields) => {
                pattern.with_fields(fields.iter().map(|field| self.apply(field)).collect::<Option<_>>()?)
            }
            _ => pattern.clone(),
        })
    }

    fn find(&self, name: Symbol) -> Option<&Type> {
        self.0.iter().find(|(known, _)| *known == name).map(|(_, bound)| bound)
    }

    fn get(&self, name: Symbol) -> Base {
        self.find(name).map_or(Base::Bottom, |bound| bound.base.clone())
    }
}

/// How much more a parameter accepts than this argument. Among overloads that fit equally, the least loose wins.
pub fn looseness(parameter: &Type, argument: &Type) -> u32 {
    let is_generic = |base: &Base| matches!(base, Base::Generic(..));
    let forgets_enum = matches!((&argument.element().base, &parameter.element().base), (Base::Enum(_), Base::Int));
    4 * u32::from(parameter.is_var && !argument.is_var)
        + u32::from(parameter.indices().iter().any(|index| index.has(is_generic)))
        + u32::from(parameter.element().has(is_generic))
        + u32::from(forgets_enum)
}
