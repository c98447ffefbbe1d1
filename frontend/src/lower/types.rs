//! Types, and which of them can stand for which.

use std::rc::Rc;

use rewrite_engine::{Store, Symbol};

pub const MOST_DEPTH: usize = 32;
pub const MOST_PARTS: usize = 2000;

/// The type of an expression, and whether its value depends on decisions. An array or a tuple does if a part does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    pub is_var: bool,
    pub base: Base,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    /// The elements of `[]` and `{}`, which fit any type.
    Bottom,
    Bool,
    Int,
    Enum(Symbol),
    Float,
    String,
    Ann,
    Set(Rc<Type>),
    /// A number or a Boolean that may be absent.
    Optional(Rc<Type>),
    /// The type of each index, and that of the elements.
    Array(Rc<[Type]>, Rc<Type>),
    Tuple(Rc<[Type]>),
    /// Its fields are in alphabetical order.
    Record(Rc<[Symbol]>, Rc<[Type]>),
    /// A type variable in a signature.
    Generic(Symbol, Genus),
    /// What `$X` stands for when `array[$X]` meets several dimensions.
    Indices(Rc<[Type]>),
}

/// What a type variable ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Genus {
    /// `$T`: any type but an array.
    Value,
    /// `any $T`: likewise, and it also stands for being a variable or not.
    Any,
    /// `$$E`: the integers or an enum.
    Enum,
}

impl Type {
    pub const BOTTOM: Type = Type::par(Base::Bottom);
    pub const BOOL: Type = Type::par(Base::Bool);
    pub const INT: Type = Type::par(Base::Int);
    pub const FLOAT: Type = Type::par(Base::Float);
    pub const STRING: Type = Type::par(Base::String);
    pub const ANN: Type = Type::par(Base::Ann);
    pub const VAR_BOOL: Type = Type { is_var: true, base: Base::Bool };

    pub const fn par(base: Base) -> Self {
        Type { is_var: false, base }
    }

    pub fn set(member: Type) -> Self {
        Type::par(Base::Set(Rc::new(member)))
    }

    pub fn optional(present: Type) -> Self {
        Type { is_var: present.is_var, base: Base::Optional(Rc::new(present.with_var(false))) }
    }

    /// The type of an optional value where it occurs.
    pub fn present(&self) -> Option<&Type> {
        if let Base::Optional(present) = &self.base { Some(present) } else { None }
    }

    pub fn can_be_optional(&self) -> bool {
        self.is_integral() || matches!(self.base, Base::Bool | Base::Float)
    }

    pub fn array(indices: impl Into<Rc<[Type]>>, element: Type) -> Self {
        Type { is_var: element.is_var, base: Base::Array(indices.into(), Rc::new(element)) }
    }

    /// An array with one dimension, indexed by integers.
    pub fn list(element: Type) -> Self {
        Type::array([Type::INT], element)
    }

    pub fn tuple(fields: Rc<[Type]>) -> Self {
        Type { is_var: fields.iter().any(|field| field.is_var), base: Base::Tuple(fields) }
    }

    pub fn record(names: Rc<[Symbol]>, fields: Rc<[Type]>) -> Self {
        Type { is_var: fields.iter().any(|field| field.is_var), base: Base::Record(names, fields) }
    }

    pub fn is_integral(&self) -> bool {
        matches!(self.base, Base::Int | Base::Enum(_) | Base::Bottom | Base::Generic(..))
    }

    pub fn is_array(&self) -> bool {
        matches!(self.base, Base::Array(..))
    }

    /// The type of an array's elements, or else the type itself.
    pub fn element(&self) -> &Type {
        if let Base::Array(_, element) = &self.base { element } else { self }
    }

    /// The types of an array's indices. Other types have none.
    pub fn indices(&self) -> &[Type] {
        if let Base::Array(indices, _) = &self.base { indices } else { &[] }
    }

    /// The types of the fields of a tuple or a record. Other types have none.
    pub fn fields(&self) -> &[Type] {
        if let Base::Tuple(fields) | Base::Record(_, fields) = &self.base { fields } else { &[] }
    }

    /// A tuple or a record like this one, with other types of field.
    pub fn with_fields(&self, fields: Rc<[Type]>) -> Type {
        if let Base::Record(names, _) = &self.base { Type::record(names.clone(), fields) } else { Type::tuple(fields) }
    }

    /// Whether a solver can decide a value of this type.
    pub fn can_be_decided(&self) -> bool {
        match &self.base {
            Base::Set(member) => member.is_integral(),
            _ => self.present().unwrap_or(self).can_be_optional(),
        }
    }

    /// The type with every part made a variable that can be one, or with every part made fixed.
    pub fn with_var(&self, is_var: bool) -> Type {
        match &self.base {
            _ if !is_var && !self.is_var => self.clone(),
            Base::Array(indices, element) => Type::array(indices.clone(), element.with_var(is_var)),
            Base::Tuple(fields) | Base::Record(_, fields) => {
                self.with_fields(fields.iter().map(|field| field.with_var(is_var)).collect())
            }
            base => Type { is_var: is_var && self.can_be_decided(), base: base.clone() },
        }
    }

    /// Whether the type or any part of it passes a test.
    pub fn has(&self, test: fn(&Base) -> bool) -> bool {
        test(&self.base)
            || match &self.base {
                Base::Set(member) | Base::Optional(member) => member.has(test),
                Base::Array(indices, element) => element.has(test) || indices.iter().any(|index| index.has(test)),
                _ => self.fields().iter().any(|field| field.has(test)),
            }
    }

    /// Whether the type is small enough for plain recursion. `(a, a)` doubles a type, so it can grow quickly.
    pub fn is_within_limits(&self) -> bool {
        fn parts(ty: &Type, depth: usize) -> usize {
            match &ty.base {
                _ if depth > MOST_DEPTH => MOST_PARTS,
                Base::Set(inner) | Base::Array(_, inner) => 1 + parts(inner, depth + 1),
                _ => 1 + ty.fields().iter().map(|field| parts(field, depth + 1)).sum::<usize>(),
            }
        }
        parts(self, 0) <= MOST_PARTS
    }

    /// The least type that can stand for both.
    pub fn join(&self, other: &Type) -> Option<Type> {
        use Base::*;
        let join_all = |ones: &[Type], others: &[Type]| -> Option<Rc<[Type]>> {
            (ones.len() == others.len()).then(|| ones.iter().zip(others).map(|(a, b)| a.join(b)).collect())?
        };
        let base = match (&self.base, &other.base) {
            _ if self == other => return Some(self.clone()),
            (Bottom, _) => return Some(if self.is_var { other.with_var(true) } else { other.clone() }),
            (_, Bottom) => return other.join(self),
            (Array(..), Array(..)) if self.element().base == Bottom && self.indices().len() < other.indices().len() => {
                return Some(other.clone());
            }
            (Array(..), Array(..))
                if other.element().base == Bottom && other.indices().len() < self.indices().len() =>
            {
                return Some(self.clone());
            }
            (Array(i, a), Array(j, b)) => return Some(Type::array(join_all(i, j)?, a.join(b)?)),
            (Array(..), Set(member)) if !other.is_var => return self.join(&Type::list(Type::clone(member))),
            (Set(_), Array(..)) => return other.join(self),
            (Tuple(a), Tuple(b)) => return Some(Type::tuple(join_all(a, b)?)),
            (Record(m, a), Record(n, b)) if m == n => return Some(self.with_fields(join_all(a, b)?)),
            (Indices(a), Indices(b)) => Indices(join_all(a, b)?),
            (Set(a), Set(b)) => Set(Rc::new(a.join(b)?)),
            (Optional(a), _) => {
                let both = a.join(other.present().unwrap_or(other)).filter(Type::can_be_optional)?;
                Type::optional(both).base
            }
            (_, Optional(_)) => return other.join(self),
            (one, other) if one == other => one.clone(),
            (Bool | Int | Enum(_), Bool | Int | Enum(_)) => Int,
            (Bool | Int | Enum(_) | Float, Bool | Int | Enum(_) | Float) => Float,
            (String | Ann, String | Ann) => Ann,
            _ => return None,
        };
        Some(Type { is_var: self.is_var || other.is_var, base })
    }

    /// How far a value must be converted to serve as a `wanted`: 0 if not at all, and `None` if it cannot.
    ///
    /// An integer may stand for a member of an enum, since a printed model has only integers.
    pub fn distance(&self, wanted: &Type) -> Option<u32> {
        use Base::*;
        let distance_all = |ones: &[Type], others: &[Type]| -> Option<u32> {
            (ones.len() == others.len()).then(|| ones.iter().zip(others).map(|(a, b)| a.distance(b)).sum())?
        };
        match (&self.base, &wanted.base) {
            _ if self.is_var && !wanted.is_var => None,
            (Array(..), Array(..))
                if self.element().base == Bottom && self.indices().len() < wanted.indices().len() =>
            {
                Some(16)
            }
            (Array(i, a), Array(j, b)) => distance_all(i, j).and(a.distance(b)),
            (Set(member), Array(..)) if !self.is_var => Some(8 + Type::list(Type::clone(member)).distance(wanted)?),
            (Set(a), Set(b)) if !self.is_var || b.is_integral() => a.distance(b),
            (Tuple(a), Tuple(b)) => distance_all(a, b),
            (Record(m, a), Record(n, b)) if m == n => distance_all(a, b),
            (one, other) if one == other => Some(0),
            (Optional(a), Optional(b)) => a.distance(b).filter(|_| b.can_be_optional()),
            (_, Optional(b)) => Some(20 + self.with_var(false).distance(b).filter(|_| b.can_be_optional())?),
            (Bottom, _) | (Enum(_), Int) => Some(0),
            (Bool, Int) | (Int, Enum(_)) => Some(1),
            (Int | Enum(_), Float) => Some(2),
            (Bool, Float) => Some(3),
            (String, Ann) => Some(4),
            _ => None,
        }
    }

    /// The type as a model would spell it.
    pub fn spelling(&self, store: &Store) -> String {
        let all = |types: &[Type]| types.iter().map(|it| it.spelling(store)).collect::<Vec<_>>().join(", ");
        let base = match &self.base {
            Base::Array(indices, element) => return format!("array[{}] of {}", all(indices), element.spelling(store)),
            Base::Tuple(fields) => return format!("tuple({})", all(fields)),
            Base::Record(names, fields) => {
                let field =
                    |(name, field): (&Symbol, &Type)| format!("{}: {}", field.spelling(store), store.name(*name));
                return format!("record({})", names.iter().zip(&fields[..]).map(field).collect::<Vec<_>>().join(", "));
            }
            Base::Generic(name, Genus::Any) => return format!("any {}", store.name(*name)),
            Base::Indices(indices) => all(indices),
            Base::Set(member) => format!("set of {}", member.spelling(store)),
            Base::Optional(present) => format!("opt {}", present.spelling(store)),
            Base::Enum(name) | Base::Generic(name, _) => store.name(*name).to_owned(),
            Base::Bottom => "anything".to_owned(),
            Base::Bool => "bool".to_owned(),
            Base::Int => "int".to_owned(),
            Base::Float => "float".to_owned(),
            Base::String => "string".to_owned(),
            Base::Ann => "ann".to_owned(),
        };
        if self.is_var { format!("var {base}") } else { base }
    }
}
